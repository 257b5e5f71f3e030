"""Rankings under a model's own `closure_cost`, which only the core can follow.

The accelerator knows the paper's Eq. 15 alone. But which schedules are feasible does not depend on
what closures cost, so it can still say that there is none, or give one to fall back on.
"""

import time
from contextlib import suppress
from functools import partial

import numpy as np

from bridgecp.accelerator import Found, Stopped, new_stop, stoppable, to_batch, works_of
from bridgecp.core.costs import TIE_DISCOUNT
from bridgecp.core.extras.terms import Terms
from bridgecp.core.ranking import Enumeration
from bridgecp.core.works import Work
from bridgecp.model.rules import Rules
from bridgecp.results.ranking import Ranking

from .causes import none_found
from .searching import search, why_no_schedule
from .shortlists import STOPPED, RankingShortlist, audited, finished_ranking


def _fallbacks(terms: Terms) -> tuple[list[tuple[Work, ...]], float]:
    """Schedules that keep their windows, and a bound: no closure costs road users less than 0."""
    free = Terms(terms.bridge.model_copy(update={"rules": Rules()}), terms.strategy)
    batch = to_batch([free.bridge])
    stand_ins = [batch.weighted(1, 0), batch, batch._replace(overlap=np.zeros(1))]
    found = [search(free, each, new_stop(), 0) for each in stand_ins]
    plans = [works_of(free.bridge, each.plans[0]) for each in found if each.has_plan[0]]
    return plans, float(found[0].bound[0])


def _when_stopped(terms: Terms, shortlist: RankingShortlist, known: Found | None) -> Ranking:
    """What was listed, or else the cheapest of some stand-ins, with a true bound."""
    plans, bound = _fallbacks(terms)
    plans = list(filter(terms.judge().accepts, plans))
    if known is not None and known.has_plan[0]:
        plans.append(works_of(terms.bridge, known.plans[0]))
    listed = audited(terms, shortlist.works)
    first_is_proven = bool(listed) and shortlist.best[0].cost < shortlist.bound
    if first_is_proven:
        return shortlist.ranking(terms, listed, None, is_finished=False)
    # The tie rule lowers residual values too, and so can raise a bound by a little.
    most_residual = (len(terms.bridge.elements) + 1) * shortlist.dearest_work
    bound = max(bound, shortlist.bound - TIE_DISCOUNT * terms.bridge.horizon * most_residual)
    candidates = [*listed, *audited(terms, plans)]
    if not candidates:
        return Ranking((), None, False, none_found(terms), bound, terms)
    best = min(candidates, key=lambda schedule: schedule.lcc or 0.0)
    return Ranking((best,), None, False, STOPPED, min(bound, best.lcc or 0.0), terms)


def ranking_by_the_core(
    terms: Terms, shortlist: RankingShortlist, time_limit: float, stop: np.ndarray | None = None
) -> Ranking:
    """It ends at the time limit, when `stop` is raised, or on Ctrl-C, which has its `best`."""
    deadline = time.monotonic() + time_limit

    def check_time(steps: int) -> None:
        if time.monotonic() >= deadline or (stop is not None and stop[0]):
            raise Stopped

    enumeration = Enumeration(terms, shortlist, check_time)
    known = None
    try:
        # The core would be slow to learn that constraints leave no schedule.
        if terms.is_constrained:
            task = partial(search, terms, to_batch([terms.bridge]), seconds=time_limit / 2)
            known = stoppable(task, time_limit / 2)
        with suppress(Stopped):
            if known is None or known.status[0] != "infeasible":
                enumeration.run()
            if shortlist.best:
                return finished_ranking(terms, shortlist, enumeration.problem)
            reasons = stoppable(partial(why_no_schedule, terms), time_limit)
            return Ranking(
                (), None if terms.is_constrained else 0, True, "\n".join(reasons), None, terms
            )
    except KeyboardInterrupt as interrupt:
        vars(interrupt)["best"] = _when_stopped(terms, shortlist, known)
        raise
    return _when_stopped(terms, shortlist, known)
