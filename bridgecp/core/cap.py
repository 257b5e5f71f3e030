"""Eq. 16 as a constraint: a cap on the LCC. The paper's bridge has too many schedules to list all.

The solver assigns a year at a time. After each year, the cap works out the least that any schedule
which begins that way can cost. It is the sum of three parts:

1. what the works so far cost;
2. each element's cheapest works from here on, each at the least that it adds to any closure;
3. the most that any one element's closures add to that.

The cap only prices. To refuse a work outside its window is the job of the `Windows` constraints.
"""

import math
from collections.abc import Callable
from functools import cache, lru_cache
from itertools import compress
from typing import NamedTuple

from constraint import Constraint

from bridgecp.model.parts import REPLACEMENT

from .constraints import NEVER, NOW, Assignments, Choices, Stop, Variable, Windows, year_replaced
from .costs import by_year, new_bridge_value
from .ranking_prices import RankingPrices
from .works import Work


class CostToGo:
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
    """A schedule up to its latest work. For each element, its `CostToGo.after` that."""

    spent: float
    without_closures: list[dict[int, float]]
    with_closures: list[dict[int, float]]


class CostCap:
    """A schedule may cost `limit` or less. The limit may fall while the solver runs."""

    def __init__(self, prices: RankingPrices, windows: list[Windows]) -> None:
        self.bridge = prices.bridge
        self.prices = prices
        self.windows = windows
        self.limit = -math.inf
        self.least_refused = math.inf
        self.costs_to_go = cache(self._costs_to_go)
        self.progress = lru_cache(maxsize=10_000)(self._progress)

    def allows(self, assigned: Assignments, year: int) -> bool:
        least = self.least_cost(assigned, year)
        if least > self.limit:
            self.least_refused = min(least, self.least_refused)
        return least <= self.limit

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
        for without, alone in self.costs_to_go(replaced):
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

    def _costs_to_go(self, replaced: int) -> list[tuple[CostToGo, CostToGo]]:
        pairs = []
        for windows in self.windows:
            choices = windows.choices(replaced)
            without = CostToGo(choices, self.prices, self.prices.least_added)
            alone = CostToGo(choices, self.prices, self.prices.of_year)
            pairs.append((without, alone))
        return pairs


class EndOfYear(Constraint):
    """A constraint on a year's last variable, which asks `allows(assigned, year)`."""

    def __init__(self, year: int, allows: Callable[[Assignments, int], bool]) -> None:
        self.year = year
        self.allows = allows

    def __call__(
        self, variables: object, domains: object, assigned: Assignments, forward: bool = False
    ) -> bool:
        return self.allows(assigned, self.year)

    def preProcess(self, *given: object) -> None:
        """The library would judge a lone variable once and for all, but the limit moves."""
