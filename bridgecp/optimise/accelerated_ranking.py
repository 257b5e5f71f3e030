"""A ranking from the accelerator, checked by the core."""

import math
from functools import partial

import numpy as np

from bridgecp.accelerator import CrossCheck, Listing, plan_of, stoppable, to_batch
from bridgecp.core.extras.terms import Terms
from bridgecp.results.ranking import Ranking

from .causes import none_found
from .searching import why_no_schedule
from .shortlists import STOPPED, RankingShortlist


def _ranking(terms: Terms, shortlist: RankingShortlist, stop: np.ndarray) -> Ranking:
    batch = to_batch([terms.bridge])
    check = CrossCheck(terms, batch)
    listing = Listing(terms, batch, stop)
    feasible = listing.count()
    if listing.bound == math.inf:
        return Ranking((), feasible, True, "\n".join(why_no_schedule(terms, stop)), None, terms)
    if listing.best_plan is None:
        return Ranking((), feasible, False, none_found(terms), listing.bound, terms)
    [first] = check.schedules([listing.best_plan])
    if not listing.is_proven:
        bound = min(listing.bound, first.lcc or 0)
        return Ranking((first,), feasible, False, STOPPED, bound, terms)
    is_finished = listing.fill(shortlist, most=feasible or math.inf)
    plans = [plan_of(terms.bridge, works) for works in shortlist.works]
    listed = check.schedules(plans) if plans else [first]
    return shortlist.ranking(terms, listed, feasible, is_finished)


def accelerated_ranking(terms: Terms, shortlist: RankingShortlist, time_limit: float) -> Ranking:
    return stoppable(partial(_ranking, terms, shortlist), time_limit)
