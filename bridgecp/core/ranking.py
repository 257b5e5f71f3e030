"""The cheapest schedules, in order (Eq. 16), as python-constraint enumerates them under a cap."""

import math
from collections.abc import Callable

from bridgecp.errors import checked
from bridgecp.model.bridge import Bridge
from bridgecp.model.parts import WHOLE_BRIDGE
from bridgecp.model.values import whole_number

from .cap import CostCap, EndOfYear
from .constraints import Assignments
from .costs import Pricing, life_cycle_cost
from .extras.audit import audited_costs, check_cap
from .extras.notices import Notices
from .extras.shares import TightCap
from .extras.shortlist import MAX_TOP, Shortlist
from .extras.terms import Terms, terms_of
from .problem import BridgeProblem, works_in
from .ranking_prices import MOST_SETS, RankingPrices, count_sets
from .works import Work

# Each cap lies this share above the least cost that the one before it refused.
WIDENING = {CostCap: 0.05, TightCap: 0.002}
STEPS_BETWEEN_CALLS = 200  # a step is one set of a year's works that the solver tries
PATIENCE = 15_000  # steps before a ranking counts as hard; the paper's own take fewer
PATIENCE_BEYOND_THE_PAPER = 1000  # under constraints, or a model's own `closure_cost`


class _Hard(Exception):
    """The simple cap has had its steps."""


class Enumeration:
    """`on_steps` is called with the count of steps so far, and may raise an exception to stop."""

    def __init__(self, terms: Terms, shortlist: Shortlist, on_steps: Callable[[int], None]) -> None:
        self.terms = terms
        self.shortlist = shortlist
        self.on_steps = on_steps
        self.steps = 0
        self.patience = math.inf
        bridge = terms.bridge
        self.problem = BridgeProblem(*terms)
        prices = RankingPrices(bridge, terms.flags, lambda: on_steps(self.steps))
        check_cap(prices)
        self.cap = CostCap(prices, self.problem.windows)
        for year in range(1, bridge.horizon + 1):
            last_variable = bridge.elements[-1].name, year
            self.problem.addConstraint(EndOfYear(year, self._allows), [last_variable])
        if bridge.replacement:  # which is settled before year 1
            self.problem.addConstraint(EndOfYear(0, self._allows), [(WHOLE_BRIDGE, bridge.horizon)])

    def _allows(self, assigned: Assignments, year: int) -> bool:
        self.steps += 1
        if self.steps % STEPS_BETWEEN_CALLS == 0:
            self.on_steps(self.steps)
        if self.steps > self.patience:
            raise _Hard
        return self.cap.allows(assigned, year)

    def _widen_until_certain(self) -> None:
        """Let the library list every schedule under the cap, and then under a wider one."""
        bridge = self.terms.bridge
        cap = self.cap
        shortlist = self.shortlist
        limit = shortlist.bound  # so the first round only learns the least that one might cost
        while True:
            cap.limit = min(limit, shortlist.cap)
            cap.least_refused = math.inf
            for solution in self.problem.getSolutionIter():
                shortlist.offer(
                    works_in(bridge, solution), cap.least_cost(solution, bridge.horizon)
                )
                cap.limit = min(limit, shortlist.cap)
            shortlist.bound = cap.least_refused
            if cap.least_refused == math.inf or cap.least_refused > shortlist.cap:
                return
            limit = cap.least_refused + WIDENING[type(cap)] * abs(cap.least_refused)

    def run(self) -> None:
        """Fill the shortlist."""
        terms = self.terms
        if count_sets(terms.bridge) <= MOST_SETS:
            is_beyond = terms.is_constrained or terms.needs_the_core
            self.patience = PATIENCE_BEYOND_THE_PAPER if is_beyond else PATIENCE
        try:
            self._widen_until_certain()
        except _Hard:
            self.patience = math.inf
            self.cap = TightCap(self.cap, terms.judge())
            self._widen_until_certain()


def rank(
    bridge: Bridge | BridgeProblem, top: int = 10, *, strategy: str | None = None
) -> list[tuple[float, tuple[Work, ...]]]:
    """The cheapest schedules. python-constraint does all the work, however long that takes.

    Parameters
    ----------
    bridge : Bridge, or what `problem` returns
        The constraints that were added to a problem are kept.
    top : int, default 10
        How many schedules to list.
    strategy : str, optional
        The default is a problem's own strategy, or "concurrent" for a bridge.

    Returns
    -------
    list of (float, tuple of Work)
        The LCC and the works of each schedule, cheapest first. Among equal LCCs, the schedule that
        spends latest comes first. If no schedule is feasible, the list is empty.

    Examples
    --------
    >>> [lcc for lcc, works in bridgecp.core.rank(bridgecp.load("params/paper.yaml"), top=1)]
    [4808179.0]
    """
    terms = terms_of(bridge, strategy)
    shortlist = Shortlist(terms.bridge, checked("top", whole_number(1, MAX_TOP), top))
    Enumeration(terms, shortlist, Notices(shortlist)).run()
    pricing = Pricing(terms.bridge, terms.flags)
    judge = terms.judge()
    every = shortlist.works
    return [(life_cycle_cost(*audited_costs(pricing, judge, works)), works) for works in every]
