"""A bridge's schedules in order of cost, for bridges on which the core's ranking is slow.

The search knows the exact cost of the cheapest way to finish any partial schedule. So it can list
them work by work, cheapest first, and never has to go back from a dead end.
"""

import math
from contextlib import suppress

import numpy as np

from bridgecp.core.extras.shortlist import Candidate, Shortlist
from bridgecp.core.extras.terms import Terms
from bridgecp.core.works import Work
from bridgecp.model.bridge import Bridge
from bridgecp.model.parts import REPLACEMENT, WHOLE_BRIDGE

from .conflicts import conflicts_of
from .search.arrays import NO_WORK, Batch, account
from .search.branching import Space
from .search.completions import REPLACING, Completions, Option
from .search.engine import search_region, tie_margin
from .search.graph import count_plans
from .search.stopping import Stopped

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
    bridge: Bridge, shortlist: Shortlist, begun: Candidate, row: int, option: Option
) -> Candidate:
    """A partial schedule with one more step, at the cost of the cheapest way to finish it."""
    tolerance = shortlist.tolerance(option.cost)
    if option.treatment == NO_WORK:
        return Candidate(begun.works, option.cost, tolerance, begun.places)
    if row == REPLACING:
        work = Work(WHOLE_BRIDGE, option.year, REPLACEMENT)
    else:
        element = bridge.elements[row]
        work = Work(element.name, option.year, element.treatments[option.treatment].name)
    return Candidate(
        (*begun.works, work), option.cost, tolerance, (*begun.places, shortlist.place(work))
    )


def _list_under(
    limit: float, bridge: Bridge, everything: Completions, shortlist: Shortlist
) -> None:
    """Offer each schedule under the limit that could get on the list. Depth first."""
    waiting = [(Candidate((), everything.best.bound, 0.0, ()), everything)]
    while waiting:
        begun, left = waiting.pop()
        cap = min(limit, shortlist.cap)
        is_full = len(shortlist.best) == shortlist.top
        if begun.cost > cap or (is_full and shortlist.best[-1] < begun):
            continue
        if left.element == len(bridge.elements):
            shortlist.offer(begun.works, begun.cost)
            continue
        if everything.region.space.stop[0]:
            raise Stopped
        longer = [
            (_extended(bridge, shortlist, begun, left.element, option), option.rest)
            for option in left.options(np.nextafter(cap, np.inf))
        ]
        waiting += sorted(longer, key=lambda pair: pair[0], reverse=True)


class Listing:
    """Making one searches for the bridge's best plan. `fill` then lists the next best."""

    def __init__(self, terms: Terms, batch: Batch, stop: np.ndarray) -> None:
        self._terms = terms
        self._batch = batch
        self._region, self._best = search_region(batch, terms.flags, conflicts_of(terms), stop)

    @property
    def best_plan(self) -> np.ndarray | None:
        return None if self._best is None else self._best.plan

    @property
    def is_proven(self) -> bool:
        return self._best is not None and self._region.bound >= self._best.bound

    @property
    def bound(self) -> float:
        """No schedule has a lower LCC. It is infinite if there is no schedule."""
        return self._region.bound - float(tie_margin(self._batch)[0])

    def count(self) -> int | None:
        """How many schedules are feasible; None under constraints."""
        return None if self._terms.is_constrained else _count(self._region.space)

    def fill(self, shortlist: Shortlist, most: float) -> bool:
        """Widen a cap above the proven best until the list is certain, or has `most` schedules.

        Returns False if the search was stopped first.
        """
        assert self._best is not None and self._best.plan is not None
        everything = Completions(self._region, self._best)
        size = float(account(self._batch, self._best.plan[None], self._terms.flags).size[0])
        slack = _FIRST_SLACK * (size or 1.0)
        dearest = _dearest(self._batch)
        with suppress(Stopped):
            while True:
                limit = self._best.bound + slack
                _list_under(limit, self._terms.bridge, everything, shortlist)
                if limit >= min(shortlist.cap, dearest) or len(shortlist.best) >= most:
                    return True
                slack *= _GROWTH
        return False

    def first_among_equals(self) -> tuple[Work, ...] | None:
        """Of the schedules of least cost, the one that a ranking lists first; None if stopped."""
        if self._best is None or not self.is_proven:
            return None
        bridge = self._terms.bridge
        shortlist = Shortlist(bridge, top=1)
        limit = self._best.bound + 2 * shortlist.tolerance(self._best.bound)
        with suppress(Stopped):
            _list_under(limit, bridge, Completions(self._region, self._best), shortlist)
            return shortlist.works[0]
        return None
