"""The cheapest schedules that have been found so far, and the order among equal costs."""

import bisect
import math
from dataclasses import dataclass

from bridgecp.core.works import Work
from bridgecp.model.bridge import Bridge
from bridgecp.model.parts import WHOLE_BRIDGE

MAX_TOP = 10_000
SAME_COST = 5e-14  # costs that differ by this share are one cost, added up in two orders

Place = tuple[int, int, int]


@dataclass(frozen=True)
class Candidate:
    """A schedule and its cost, with the tie rule's discount. Their `places` settle any last tie."""

    works: tuple[Work, ...]
    cost: float
    tolerance: float  # another cost that lies this near is the same
    places: tuple[Place, ...]

    def __lt__(self, other: "Candidate") -> bool:
        if abs(self.cost - other.cost) <= max(self.tolerance, other.tolerance):
            return self.places < other.places
        return self.cost < other.cost


class Shortlist:
    """The `top` cheapest schedules that have been offered, in order."""

    def __init__(self, bridge: Bridge, top: int) -> None:
        self.top = top
        self.best: list[Candidate] = []
        self.treatments = bridge.treatments
        self.rows = {WHOLE_BRIDGE: -1} | {each.name: n for n, each in enumerate(bridge.elements)}
        self.dearest_work = max(each.cost for own in self.treatments.values() for each in own)
        self.bound = -math.inf  # every schedule that costs less has been offered
        self.offered: set[tuple[Work, ...]] = set()

    def place(self, work: Work) -> Place:
        """Element by element, the later work comes first; then the treatment listed first."""
        names = [each.name for each in self.treatments[work.element]]
        return -self.rows[work.element], -work.year, names.index(work.treatment)

    def tolerance(self, cost: float) -> float:
        return SAME_COST * (abs(cost) + self.dearest_work)

    def offer(self, works: tuple[Work, ...], cost: float) -> None:
        if works in self.offered:
            return
        self.offered.add(works)
        places = tuple(sorted(map(self.place, works), reverse=True))
        bisect.insort(self.best, Candidate(works, cost, self.tolerance(cost), places))
        del self.best[self.top :]

    @property
    def works(self) -> list[tuple[Work, ...]]:
        return [each.works for each in self.best]

    @property
    def cap(self) -> float:
        """No schedule that costs more than this can get on the list."""
        if len(self.best) < self.top:
            return math.inf
        return self.best[-1].cost + 2 * self.best[-1].tolerance
