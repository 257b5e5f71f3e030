"""The cheapest schedules in order: by the core where that is quick, and else by the accelerator."""

import time
from collections.abc import Iterator
from functools import partial

from bridgecp.core.costs import Pricing
from bridgecp.core.extras.shortlist import MAX_TOP
from bridgecp.core.extras.terms import Terms, terms_of
from bridgecp.core.problem import BridgeProblem, works_in
from bridgecp.core.ranking import PATIENCE, Enumeration
from bridgecp.errors import checked
from bridgecp.model import values
from bridgecp.model.bridge import Bridge
from bridgecp.results.infeasibility import why_infeasible
from bridgecp.results.ranking import Ranking
from bridgecp.results.schedule import Schedule

from .shortlists import RankingShortlist, finished_ranking

# The core is tried on a bridge of about the paper's size, which has 3 elements and 450 works.
_MOST_ELEMENTS = 4
_MOST_WORKS = 600  # years × treatments
_MOST_STEPS = PATIENCE


class _HandOver(Exception):
    """The core has had its steps, or the user's time."""


def schedules(bridge: Bridge | BridgeProblem, strategy: str | None = None) -> Iterator[Schedule]:
    """Iterate over every feasible schedule, in no order of cost.

    There can be very many: the paper's bridge has about 9e16. Use `rank` for the cheapest ones.

    Parameters
    ----------
    bridge : Bridge or problem
        What `load` returns, or what `problem` returns if you add constraints.
    strategy : {"concurrent", "traditional", "independent"}, optional
        By default "concurrent", or the problem's own strategy.

    Returns
    -------
    iterator of Schedule
        Each schedule is found and priced only when it is asked for.

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml")
    >>> short = bridge.replace({"horizon": 10})
    >>> sorted({schedule.works[0].year for schedule in bridgecp.schedules(short)})
    [3, 4, 5, 6, 7, 8]
    """
    terms = terms_of(bridge, strategy)
    pricing = Pricing(terms.bridge, terms.flags)
    solutions = BridgeProblem(*terms).getSolutionIter()
    every = (works_in(terms.bridge, solution) for solution in solutions)
    return (Schedule.priced(terms, works, pricing.present_values(works)) for works in every)


def _suits_the_core(terms: Terms) -> bool:
    bridge = terms.bridge
    if terms.is_constrained or bridge.replacement:
        return False
    works = bridge.horizon * sum(len(element.treatments) for element in bridge.elements)
    return len(bridge.elements) <= _MOST_ELEMENTS and works <= _MOST_WORKS


def _check_limits(deadline: float, steps: int) -> None:
    if steps >= _MOST_STEPS or time.monotonic() >= deadline:
        raise _HandOver


def _by_the_core(terms: Terms, shortlist: RankingShortlist, deadline: float) -> Ranking:
    bridge = terms.bridge
    enumeration = Enumeration(terms, shortlist, partial(_check_limits, deadline))
    enumeration.run()
    if not shortlist.best:
        return Ranking((), 0, True, "\n".join(why_infeasible(bridge, terms.strategy)), None, terms)
    return finished_ranking(terms, shortlist, enumeration.problem)


def _by_the_accelerator(terms: Terms, shortlist: RankingShortlist, time_limit: float) -> Ranking:
    from .accelerated_ranking import (
        accelerated_ranking,  # the core's rankings load none of the search
    )

    return accelerated_ranking(terms, shortlist, time_limit)


def rank(
    bridge: Bridge | BridgeProblem,
    top: int | None = None,
    *,
    within: float | str | None = None,
    strategy: str | None = None,
    time_limit: float = 60,
) -> Ranking:
    """List the cheapest schedules in order of life-cycle cost (LCC).

    Among schedules of equal LCC, the one that spends later ranks first.

    Parameters
    ----------
    bridge : Bridge or problem
        What `load` returns, or what `problem` returns if you add constraints.
    top : int, optional
        The most schedules to list, up to 10,000. The default is 10, unless `within` is given.
    within : float or str, optional
        List only the schedules whose LCC is at most this share above the best, as 0.02 or "2%".
        Without `top`, all of those are listed, up to 10,000.
    strategy : {"concurrent", "traditional", "independent"}, optional
        By default "concurrent", or the problem's own strategy.
    time_limit : float, default 60
        Seconds. A ranking that reaches the limit is not `complete`.

    Returns
    -------
    Ranking
        A sequence of schedules, cheapest first. It is empty if no schedule is feasible.

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml")
    >>> [round(schedule.lcc) for schedule in bridgecp.rank(bridge, top=5)]
    [4808179, 4808179, 4808179, 4808179, 4828179]
    >>> len(bridgecp.rank(bridge, within="0.1%"))
    4
    """
    terms = terms_of(bridge, strategy)
    time_limit = checked("time_limit", values.seconds, time_limit)
    share = None if within is None else checked("within", values.share, within)
    default = 10 if share is None else MAX_TOP + 1
    count = default if top is None else checked("top", values.whole_number(1, MAX_TOP), top)
    new_shortlist = partial(RankingShortlist, terms.bridge, count, share)
    if terms.needs_the_core:
        from .own_closures import ranking_by_the_core

        return ranking_by_the_core(terms, new_shortlist(), time_limit)
    if _suits_the_core(terms):
        deadline = time.monotonic() + time_limit
        try:
            return _by_the_core(terms, new_shortlist(), deadline)
        except _HandOver:
            time_limit = max(deadline - time.monotonic(), 0)
        except KeyboardInterrupt as interrupt:  # the accelerator has a bound at once
            vars(interrupt)["best"] = _by_the_accelerator(terms, new_shortlist(), time_limit=0)
            raise
    return _by_the_accelerator(terms, new_shortlist(), time_limit)
