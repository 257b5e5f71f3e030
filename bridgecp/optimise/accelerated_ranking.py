"""The core's ranking, from the compiled search, for bridges on which the core is slow.

The search knows the exact cost of the cheapest way to finish any partial schedule. So it can list
them work by work, cheapest first, and never has to go back from a dead end.
"""

import math
from contextlib import suppress
from functools import partial

import numpy as np

from bridgecp.accelerator.batches import plan_of, to_batch
from bridgecp.accelerator.conflicts import conflicts_of
from bridgecp.accelerator.cross_check import CrossCheck
from bridgecp.accelerator.search.arrays import NO_WORK, Batch, account
from bridgecp.accelerator.search.branching import Space
from bridgecp.accelerator.search.completions import REPLACING, Completions, Option
from bridgecp.accelerator.search.engine import search_region, tie_margin
from bridgecp.accelerator.search.graph import count_plans
from bridgecp.accelerator.search.stopping import Stopped, stoppable
from bridgecp.core.extras.shortlist import Candidate
from bridgecp.core.extras.terms import Terms
from bridgecp.core.works import Work
from bridgecp.model.bridge import Bridge
from bridgecp.model.parts import REPLACEMENT, WHOLE_BRIDGE
from bridgecp.results.ranking import Ranking

from .causes import none_found
from .searching import why_no_schedule
from .wanted import STOPPED, Wanted

_FIRST_SLACK = 0.004  # the first cap lies this share above the optimum
_GROWTH = 3  # and each later one this many times as far


def _count(space: Space) -> int:
    """The schedules of a bridge without constraints, whose elements are independent."""
    total = 0
    for year in np.flatnonzero(space.batch.replace_in[0]).tolist():
        graph = space.graph(year)
        total += math.prod(count_plans(graph, e) for e in range(len(graph.cost)))
    return total


def _dearest(batch: Batch) -> float:
    """More than any plan costs. A cap above it leaves nothing to find."""
    agency = (np.nan_to_num(batch.cost, posinf=0).max(axis=2) + batch.setup[:, None]).sum()
    agency += abs(batch.surcharge).sum() + batch.model_cost.max(axis=(2, 3), initial=0).sum()
    yearly = agency * batch.agency_price + batch.days.sum() * batch.day_price.max(axis=1)
    overdue = batch.overdue.max(axis=(2, 3, 4)).sum() * batch.discount.sum()
    return float(yearly.sum() + overdue) + 1


def _extended(
    bridge: Bridge, wanted: Wanted, begun: Candidate, row: int, option: Option
) -> Candidate:
    """A partial schedule with one more step, at the cost of the cheapest way to finish it."""
    tolerance = wanted.tolerance(option.cost)
    if option.treatment == NO_WORK:
        return Candidate(begun.works, option.cost, tolerance, begun.places)
    if row == REPLACING:
        work = Work(WHOLE_BRIDGE, option.year, REPLACEMENT)
    else:
        element = bridge.elements[row]
        work = Work(element.name, option.year, element.treatments[option.treatment].name)
    return Candidate(
        (*begun.works, work), option.cost, tolerance, (*begun.places, wanted.place(work))
    )


def _list_under(limit: float, bridge: Bridge, everything: Completions, wanted: Wanted) -> None:
    """Offer each schedule under the limit that could get on the list. Depth first."""
    waiting = [(Candidate((), everything.best.bound, 0.0, ()), everything)]
    while waiting:
        begun, left = waiting.pop()
        cap = min(limit, wanted.cap)
        is_full = len(wanted.best) == wanted.top
        if begun.cost > cap or (is_full and wanted.best[-1] < begun):
            continue
        if left.element == len(bridge.elements):
            wanted.offer(begun.works, begun.cost)
            continue
        if everything.region.space.stop[0]:
            raise Stopped
        longer = [
            (_extended(bridge, wanted, begun, left.element, option), option.rest)
            for option in left.options(np.nextafter(cap, np.inf))
        ]
        waiting += sorted(longer, key=lambda pair: pair[0], reverse=True)


def _fill(
    bridge: Bridge, everything: Completions, wanted: Wanted, slack: float, most: float
) -> bool:
    """Widen the cap until the list is certain, or has `most`. Returns False if it was stopped."""
    dearest = _dearest(everything.region.space.batch)
    with suppress(Stopped):
        while True:
            limit = everything.best.bound + slack
            _list_under(limit, bridge, everything, wanted)
            if limit >= min(wanted.cap, dearest) or len(wanted.best) >= most:
                return True
            slack *= _GROWTH
    return False


def _ranking(terms: Terms, wanted: Wanted, stop: np.ndarray) -> Ranking:
    bridge = terms.bridge
    batch = to_batch([bridge])
    check = CrossCheck(terms, batch)
    region, best = search_region(batch, terms.flags, conflicts_of(terms), stop)
    feasible = None if terms.is_constrained else _count(region.space)
    if region.bound == np.inf:
        return Ranking((), feasible, True, "\n".join(why_no_schedule(terms, stop)), None, terms)
    floor = region.bound - float(tie_margin(batch)[0])
    if best is None or best.plan is None:
        return Ranking((), feasible, False, none_found(terms), floor, terms)
    [first] = check.schedules([best.plan])
    if region.bound < best.bound:
        return Ranking((first,), feasible, False, STOPPED, min(floor, first.lcc or 0), terms)
    size = float(account(batch, best.plan[None], terms.flags).size[0]) or 1.0
    everything = Completions(region, best)
    is_finished = _fill(bridge, everything, wanted, _FIRST_SLACK * size, feasible or math.inf)
    plans = [plan_of(bridge, works) for works in wanted.works]
    listed = check.schedules(plans) if plans else [first]
    return wanted.ranking(terms, listed, feasible, is_finished)


def accelerated_ranking(terms: Terms, wanted: Wanted, time_limit: float) -> Ranking:
    return stoppable(partial(_ranking, terms, wanted), time_limit)


def first_among_equals(terms: Terms, batch: Batch, stop: np.ndarray) -> np.ndarray | None:
    """Of the plans of least cost, the one that a ranking lists first; None if it is stopped."""
    region, best = search_region(batch, terms.flags, conflicts_of(terms), stop)
    if best is None or region.bound < best.bound:
        return None
    wanted = Wanted(terms.bridge, top=1, within=None)
    limit = best.bound + 2 * wanted.tolerance(best.bound)
    with suppress(Stopped):
        _list_under(limit, terms.bridge, Completions(region, best), wanted)
        return plan_of(terms.bridge, wanted.works[0])
    return None
