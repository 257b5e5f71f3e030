"""Eq. 16 as a constraint: a cap on the LCC. The paper's bridge has too many schedules to list all.

The solver assigns a year at a time. After each year, the cap works out the least that any schedule
which begins that way can cost. It is the sum of three parts:

1. what the works so far cost;
2. each element's cheapest works from here on, as if their closures were paid for already;
3. the most that any one element's closures add to that.

The cap only prices. To refuse a work outside its window is the job of the `Windows` constraints.
"""

import math
from collections.abc import Callable
from functools import cache, lru_cache
from itertools import compress
from typing import Any, NamedTuple

from constraint import Constraint

from bridgecp.model.bridge import Bridge
from bridgecp.model.parts import REPLACEMENT

from .constraints import NEVER, NOW, Assignments, Choices, Stop, Variable, year_replaced
from .costs import (
    TIE_DISCOUNT,
    Pricing,
    by_year,
    new_bridge_value,
    residual_value,
    waiting_cost,
)
from .problem import BridgeProblem
from .works import Work, strategy_named

STEPS_BETWEEN_CALLS = 1000


class RankingPrices:
    """Present values, with the tie rule's discount."""

    def __init__(self, bridge: Bridge, strategy: str) -> None:
        self.bridge = bridge
        self.pricing = Pricing(bridge, strategy_named(strategy))
        self.model = self.pricing.model
        self.in_last_year = 1 - TIE_DISCOUNT * bridge.horizon
        self.of_year = cache(self._of_year)
        self.of_wait = cache(self._of_wait)

    def _of_year(self, *works: Work) -> float:
        """Eqs. 1, 10 and 15, for the works of one year."""
        year = works[0].year
        costs = self.pricing.year_cost(works)
        worth = self.model.discount(year) * (1 - TIE_DISCOUNT * year)
        return (costs.agency + costs.user) * worth

    def with_closure(self, work: Work) -> float:
        return self.of_year(work)

    def without_closure(self, work: Work) -> float:
        """What a work adds to a closure that is as long as its own."""
        return self.of_year(work, work) - self.of_year(work)

    def _of_wait(self, choices: Choices, last: Stop, year: int) -> float:
        """Beyond the paper: the cost of waiting until then, less any residual value."""
        step = choices.step(last, (year, None))
        return waiting_cost(self.model, step) - residual_value(self.model, step) * self.in_last_year


class Outlook:
    """The least that one element can still cost, if each of its works has the given price."""

    def __init__(
        self, choices: Choices, prices: RankingPrices, of_work: Callable[[Work], float]
    ) -> None:
        self.choices = choices
        self.prices = prices
        self.of_work = of_work
        self._tables: dict[Stop, dict[int, float]] = {}

    def after(self, last: Stop) -> dict[int, float]:
        """By year: the least cost still to come, if the element has had no work since `last`."""
        if last in self._tables:
            return self._tables[last]
        least: dict[int, float] = {}
        for stop in self.choices.next_stops(last):
            year, treatment = stop
            cost = self.prices.of_wait(self.choices, last, year)
            if treatment:
                cost += self.after(stop)[year]
                if year != self.choices.replaced:  # a replacement is among the works so far
                    cost += self.of_work(Work(self.choices.element.name, year, treatment))
            least[year - 1] = min(cost, least.get(year - 1, math.inf))
        # What can be done after some year can also be done after the year before.
        for year in range(max(least, default=0), last[0], -1):
            least[year - 1] = min(least[year], least.get(year - 1, math.inf))
        self._tables[last] = least
        return least


class Progress(NamedTuple):
    """A schedule up to its latest work. For each element, its `Outlook.after` that."""

    spent: float
    without_closures: list[dict[int, float]]
    with_closures: list[dict[int, float]]


class CostCap(Constraint):
    """Some schedule that begins with the values so far may cost `limit` or less.

    It needs the variables in the order of `YearByYear`. The limit may fall while the solver runs.
    Every so many steps it calls `on_steps`, which can end the search by raising an exception.
    """

    def __init__(self, problem: BridgeProblem, on_steps: Callable[[int], None]) -> None:
        self.bridge = problem.bridge
        self.windows = problem.windows
        self.prices = RankingPrices(problem.bridge, problem.strategy)
        self.on_steps = on_steps
        self.steps = 0
        self.limit = -math.inf
        self.least_refused = math.inf
        self.replacement_variables = self.bridge.horizon if self.bridge.replacement else 0
        self.outlooks = cache(self._outlooks)
        self.progress = lru_cache(maxsize=10_000)(self._progress)

    def __call__(self, variables: Any, domains: Any, assigned: Any, forward: Any = False) -> bool:
        self.steps += 1
        if self.steps % STEPS_BETWEEN_CALLS == 0:
            self.on_steps(self.steps)
        element_variables = len(assigned) - self.replacement_variables
        year, into_next_year = divmod(element_variables, len(self.bridge.elements))
        if year < 0 or into_next_year:
            return True
        least = self.least_cost(assigned, year)
        if least > self.limit:
            self.least_refused = min(least, self.least_refused)
            return False
        return True

    def preProcess(self, *given: Any) -> None:
        """The library would judge a lone variable once and for all, but the limit moves."""

    def least_cost(self, assigned: Assignments, year: int) -> float:
        """The sum of the three parts, at the end of that year. In year T it is the exact cost."""
        chosen = tuple(compress(assigned.items(), assigned.values()))  # leaves out each None
        replaced = year_replaced(self.bridge, assigned) or NEVER
        progress = self.progress(chosen, replaced, NEVER < replaced <= year)
        works_to_come = 0.0
        closures_to_come = 0.0
        for without, alone in zip(progress.without_closures, progress.with_closures, strict=True):
            works = without.get(year, 0.0)
            works_to_come += works
            closures_to_come = max(closures_to_come, alone.get(year, 0.0) - works)
        return progress.spent + works_to_come + closures_to_come

    def _progress(
        self, chosen: tuple[tuple[Variable, str], ...], replaced: int, is_replaced: bool
    ) -> Progress:
        works = [Work(element, year, treatment) for (element, year), treatment in chosen]
        spent = sum(self.prices.of_year(*own) for own in by_year(works).values())
        if replaced:
            spent -= new_bridge_value(self.prices.model, works[0]) * self.prices.in_last_year
        without_closures = []
        with_closures = []
        for without, alone in self.outlooks(replaced):
            name = without.choices.element.name
            stops: list[Stop] = [(year, own) for element, year, own in works if element == name]
            if is_replaced:
                stops = sorted([*stops, (replaced, REPLACEMENT)])
            last = NOW
            for stop in stops:
                spent += self.prices.of_wait(without.choices, last, stop[0])
                last = stop
            without_closures.append(without.after(last))
            with_closures.append(alone.after(last))
        return Progress(spent, without_closures, with_closures)

    def _outlooks(self, replaced: int) -> list[tuple[Outlook, Outlook]]:
        pairs = []
        for windows in self.windows:
            choices = windows.choices(replaced)
            without = Outlook(choices, self.prices, self.prices.without_closure)
            alone = Outlook(choices, self.prices, self.prices.with_closure)
            pairs.append((without, alone))
        return pairs
