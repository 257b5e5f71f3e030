"""The schedules that a ranking asks for: so many, or all within a share of the best."""

import math

from bridgecp.core.problem import Terms
from bridgecp.core.ranking import MAX_TOP, Shortlist
from bridgecp.model.bridge import Bridge
from bridgecp.results.ranking import Ranking
from bridgecp.results.schedule import Schedule

STOPPED = "the search was stopped, so cheaper schedules may be missing; allow it more time."
_TIE_MARGIN = 1e6  # times a cost's blur: more than the tie rule's discount takes off any LCC


class Wanted(Shortlist):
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
        return min(super().cap, self.reach(first.cost) + _TIE_MARGIN * first.blur)

    def ranking(
        self, terms: Terms, listed: list[Schedule], feasible: int | None, is_finished: bool = True
    ) -> Ranking:
        """From the schedules on this list, at their true LCCs."""
        least = listed[0].lcc or 0.0
        most = self.reach(least) + 20 * self.blur(least)
        listed = [each for each in listed if (each.lcc or 0.0) <= most]
        note = "" if is_finished else STOPPED
        if is_finished and len(listed) > MAX_TOP:
            note = f"more than {MAX_TOP:,} schedules are that close; these are the cheapest."
        return Ranking(tuple(listed[:MAX_TOP]), feasible, not note, note, least, terms)
