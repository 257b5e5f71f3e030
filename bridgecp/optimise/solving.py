"""The best schedule of one bridge."""

from functools import partial

import numpy as np

from bridgecp.accelerator import CrossCheck, Listing, new_stop, plan_of, stoppable, to_batch
from bridgecp.core.extras.terms import Terms, terms_of
from bridgecp.core.problem import BridgeProblem
from bridgecp.errors import checked
from bridgecp.model.bridge import Bridge
from bridgecp.model.values import seconds
from bridgecp.results.ranking import Ranking
from bridgecp.results.schedule import Result, Schedule

from .causes import none_found
from .own_closures import ranking_by_the_core
from .searching import Adjust, search, why_no_schedule
from .shortlists import RankingShortlist

_SMALL = 2500  # works; on such a graph the first rounds end within a few hundredths of a second
_TINY = 300


def _result(terms: Terms, adjust: Adjust | None, stop: np.ndarray, seconds: float) -> Result:
    batch = to_batch([terms.bridge])
    check = CrossCheck(terms, batch)
    found = search(terms, adjust(batch) if adjust else batch, stop, seconds)
    status = str(found.status[0])
    if status == "infeasible":
        return Result.of(Schedule.none(terms), status, None, why_no_schedule(terms, stop, adjust))
    if status == "unknown":
        return Result.of(Schedule.none(terms), status, float(found.bound[0]), [none_found(terms)])
    [best] = check.schedules(found.plans)
    return Result.of(best, status, best.lcc if status == "optimal" else float(found.bound[0]))


def _count_works(bridge: Bridge) -> int:
    return (bridge.horizon + 1) * sum(len(element.treatments) for element in bridge.elements)


def _may_tie(bridge: Bridge) -> bool:
    """Whether to look for schedules that cost the same in every year as the best one.

    Looking takes several times as long as the search. It is done where that is still quick, and
    where a treatment is free or costs the same as another.
    """
    works = _count_works(bridge)
    costs = [[0, *(each.cost for each in element.treatments)] for element in bridge.elements]
    return works <= _TINY or (works <= _SMALL and any(len(set(own)) < len(own) for own in costs))


def _as_ranked(terms: Terms, result: Result, stop: np.ndarray) -> Result:
    """The proven result with the schedule that `rank` lists first among its equals."""
    batch = to_batch([terms.bridge])
    works = Listing(terms, batch, stop).first_among_equals()
    if works is None or set(works) == set(result.works):
        return result
    [best] = CrossCheck(terms, batch).schedules([plan_of(terms.bridge, works)])
    return Result.of(best, "optimal", best.lcc)


def solve(
    bridge: Bridge | BridgeProblem, strategy: str | None = None, time_limit: float = 60
) -> Result:
    """Find the schedule with the least life-cycle cost (LCC).

    Among schedules of equal LCC, the one that spends latest is chosen.

    Parameters
    ----------
    bridge : Bridge or problem
        What `load` returns, or what `problem` returns if you add constraints.
    strategy : {"concurrent", "traditional", "independent"}, optional
        By default "concurrent", or the problem's own strategy.
        Under "concurrent", the works of one year share a closure. Under "traditional", each work
        waits for the last year of its window and has its own closure. Under "independent", each
        work has its own closure but may move within its window.
    time_limit : float, default 60
        Seconds. At the limit, the result has the best schedule so far and a lower bound.

    Returns
    -------
    Result
        Its `status` is "optimal" only if that is proven. A bridge with no feasible schedule gives
        the status "infeasible", and raises no error.

    Raises
    ------
    KeyboardInterrupt
        On Ctrl-C. The exception's attribute `best` holds the best result so far.

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml")
    >>> result = bridgecp.solve(bridge)
    >>> result.status, result.lcc
    ('optimal', 4808179.0)
    >>> bridgecp.solve(bridge, "traditional").lcc
    6633954.0
    """
    return solve_terms(terms_of(bridge, strategy), time_limit)


def solve_terms(terms: Terms, time_limit: float, adjust: Adjust | None = None) -> Result:
    time_limit = checked("time_limit", seconds, time_limit)
    if terms.needs_the_core:
        return _by_the_core(terms, time_limit)
    result = _by_the_accelerator(terms, time_limit, adjust)
    if result.status == "optimal" and adjust is None and _may_tie(terms.bridge):
        return stoppable(partial(_as_ranked, terms, result), time_limit)
    return result


def _by_the_core(terms: Terms, time_limit: float) -> Result:
    try:
        return ranking_by_the_core(
            terms, RankingShortlist(terms.bridge, 1, None), time_limit
        ).first()
    except KeyboardInterrupt as interrupt:
        if isinstance(ranking := vars(interrupt).get("best"), Ranking):
            vars(interrupt)["best"] = ranking.first()
        raise


def _by_the_accelerator(terms: Terms, time_limit: float, adjust: Adjust | None) -> Result:
    is_easy = _count_works(terms.bridge) <= _SMALL or not terms.flags.shares_closures
    if is_easy and not terms.is_constrained:  # starting a thread would take longer
        result = _result(terms, adjust, new_stop(), 0)
        if result.status in ("optimal", "infeasible"):
            return result
    return stoppable(lambda stop: _result(terms, adjust, stop, time_limit), time_limit)
