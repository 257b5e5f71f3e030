"""The schedules that a ranking asks for: so many, or all within a share of the best."""

import math

from bridgecp.core.costs import Pricing
from bridgecp.core.extras.audit import audited_costs
from bridgecp.core.extras.open_problem import count_schedules
from bridgecp.core.extras.shortlist import MAX_TOP, Shortlist
from bridgecp.core.extras.terms import Terms
from bridgecp.core.problem import BridgeProblem
from bridgecp.core.works import Work
from bridgecp.model.bridge import Bridge
from bridgecp.results.ranking import Ranking
from bridgecp.results.schedule import Schedule

STOPPED = "the search was stopped, so cheaper schedules may be missing; allow it more time."
_TIE_MARGIN = 1e6  # times a cost's tolerance: more than the tie rule's discount takes off any LCC


def audited(terms: Terms, every: list[tuple[Work, ...]]) -> list[Schedule]:
    """Schedules that the core has priced and checked."""
    pricing = Pricing(terms.bridge, terms.flags)
    judge = terms.judge()
    return [Schedule.priced(terms, works, audited_costs(pricing, judge, works)) for works in every]


class RankingShortlist(Shortlist):
    """The `top` cheapest schedules, of those that cost at most a share `within` above the best."""

    def __init__(self, bridge: Bridge, top: int, within: float | None) -> None:
        super().__init__(bridge, top)
        self.within = within

    def reach(self, least: float) -> float:
        """The most that a schedule may cost, if the best one costs so much."""
        return math.inf if self.within is None else least + self.within * abs(least)

    @property
    def cap(self) -> float:
        if not self.best:
            return math.inf
        first = self.best[0]
        return min(super().cap, self.reach(first.cost) + _TIE_MARGIN * first.tolerance)

    def ranking(
        self, terms: Terms, listed: list[Schedule], feasible: int | None, is_finished: bool = True
    ) -> Ranking:
        """From the schedules on this list, at their true LCCs."""
        least = listed[0].lcc or 0.0
        most = self.reach(least) + 20 * self.tolerance(least)
        listed = [each for each in listed if (each.lcc or 0.0) <= most]
        note = "" if is_finished else STOPPED
        if is_finished and len(listed) > MAX_TOP:
            note = f"more than {MAX_TOP:,} schedules are in range; these are the cheapest."
        return Ranking(tuple(listed[:MAX_TOP]), feasible, not note, note, least, terms)


def finished_ranking(terms: Terms, shortlist: RankingShortlist, problem: BridgeProblem) -> Ranking:
    """After the core has filled the list, with at least one schedule."""
    count = None if terms.is_constrained else count_schedules(terms.bridge, problem.windows)
    return shortlist.ranking(terms, audited(terms, shortlist.works), count)
