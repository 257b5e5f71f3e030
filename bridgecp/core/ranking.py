"""The cheapest schedules, in order (Eq. 16), as python-constraint enumerates them under a cap."""

import bisect
import math
from collections.abc import Callable
from dataclasses import dataclass

from bridgecp.errors import checked
from bridgecp.model.bridge import Bridge
from bridgecp.model.parts import WHOLE_BRIDGE
from bridgecp.model.values import whole

from .cap import CostCap
from .costs import lcc
from .problem import BridgeProblem, Terms, terms_of, works_in
from .works import Work

MAX_TOP = 10_000
WIDENING = 0.05  # each cap lies this share above the least cost that the one before it refused
SAME_COST = 5e-14  # costs that differ by this share are one cost, added up in two orders

Place = tuple[int, int, int]


@dataclass(frozen=True)
class Candidate:
    """A schedule and its cost, with the tie rule's discount. Their `places` settle any last tie."""

    works: tuple[Work, ...]
    cost: float
    blur: float  # another cost that lies this near is the same
    places: tuple[Place, ...]

    def __lt__(self, other: "Candidate") -> bool:
        if abs(self.cost - other.cost) <= max(self.blur, other.blur):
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
        self.offered: set[tuple[Work, ...]] = set()

    def place(self, work: Work) -> Place:
        """Element by element, the later work comes first; then the treatment listed first."""
        names = [each.name for each in self.treatments[work.element]]
        return -self.rows[work.element], -work.year, names.index(work.treatment)

    def blur(self, cost: float) -> float:
        return SAME_COST * (abs(cost) + self.dearest_work)

    def offer(self, works: tuple[Work, ...], cost: float) -> None:
        if works in self.offered:
            return
        self.offered.add(works)
        places = tuple(sorted(map(self.place, works), reverse=True))
        bisect.insort(self.best, Candidate(works, cost, self.blur(cost), places))
        del self.best[self.top :]

    @property
    def cap(self) -> float:
        """No schedule that costs more than this can get on the list."""
        if len(self.best) < self.top:
            return math.inf
        return self.best[-1].cost + 2 * self.best[-1].blur


def fill(shortlist: Shortlist, terms: Terms, on_steps: Callable[[int], None]) -> None:
    """Let the library list every schedule under a cap, which widens until the list is certain.

    `on_steps` is called with the count of steps so far, and may raise an exception to stop.
    """
    problem = BridgeProblem(*terms)
    cap = CostCap(problem, on_steps)
    problem.addConstraint(cap)
    limit = -math.inf  # so the first round only learns the least that a schedule might cost
    while True:
        cap.limit = min(limit, shortlist.cap)
        cap.least_refused = math.inf
        for solution in problem.getSolutionIter():
            cost = cap.least_cost(solution, terms.bridge.horizon)
            shortlist.offer(works_in(terms.bridge, solution), cost)
            cap.limit = min(limit, shortlist.cap)
        if cap.least_refused == math.inf or cap.least_refused > shortlist.cap:
            return
        limit = cap.least_refused + WIDENING * abs(cap.least_refused)


def rank(
    bridge: Bridge | BridgeProblem, top: int = 10, *, strategy: str | None = None
) -> list[tuple[float, tuple[Work, ...]]]:
    """The `top` cheapest schedules of a bridge or a problem, as (LCC, works), cheapest first.

    python-constraint does all the work, however long that takes. Among equal LCCs, the schedule
    that spends latest comes first. If no schedule is feasible, the list is empty.
    """
    terms = terms_of(bridge, strategy)
    shortlist = Shortlist(terms.bridge, checked("top", whole(1, MAX_TOP), top))
    fill(shortlist, terms, on_steps=lambda steps: None)
    return [(lcc(terms.bridge, each.works, terms.strategy), each.works) for each in shortlist.best]
