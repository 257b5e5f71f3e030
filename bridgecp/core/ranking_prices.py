"""What the cap adds up: present values of a year's works and of waits, under the tie rule."""

import math
from collections.abc import Callable
from functools import cache
from itertools import product

import numpy as np

from bridgecp.model.bridge import Bridge

from .constraints import Choices, Stop
from .costs import TIE_DISCOUNT, Pricing, residual_value, waiting_cost
from .works import Strategy, Work

MOST_SETS = 4096  # of works that one year could hold; more are not listed


def count_sets(bridge: Bridge) -> int:
    return math.prod(1 + len(element.treatments) for element in bridge.elements)


class RankingPrices:
    """`on_year` is called before each year's sets are listed, and may raise an error to stop."""

    def __init__(self, bridge: Bridge, strategy: Strategy, on_year: Callable[[], None]) -> None:
        self.bridge = bridge
        self.pricing = Pricing(bridge, strategy)
        self.model = self.pricing.model
        self.on_year = on_year
        self.in_last_year = 1 - TIE_DISCOUNT * bridge.horizon
        self.of_year = cache(self._of_year)
        self.of_wait = cache(self._of_wait)
        self.of_sets = cache(self._of_sets)
        self.least_added = cache(self._least_added)

    def _of_year(self, *works: Work) -> float:
        """Eqs. 1, 10 and 15, for the works of one year."""
        if not works:
            return 0.0
        year = works[0].year
        costs = self.pricing.year_cost(works)
        return (costs.agency + costs.user) * (self.model.discount(year) * (1 - TIE_DISCOUNT * year))

    def options(self, year: int) -> list[list[Work | None]]:
        """For each element: no work, and then a work of each treatment."""
        return [
            [None, *(Work(element.name, year, each.name) for each in element.treatments)]
            for element in self.bridge.elements
        ]

    def _of_sets(self, year: int) -> np.ndarray:
        """The cost of every set of the year's works, with an axis for each element's `options`."""
        self.on_year()
        options = self.options(year)
        costs = [self._of_year(*filter(None, works)) for works in product(*options)]
        return np.reshape(costs, [len(own) for own in options])

    def _least_added(self, work: Work) -> float:
        """The least that a work adds to any set of the other elements' works in its year."""
        if not self.pricing.strategy.shares_closures:
            return self.of_year(work)
        if count_sets(self.bridge) > MOST_SETS:
            # Under the paper's Eq. 15, it adds least to a closure that is as long as its own.
            return self.of_year(work, work) - self.of_year(work)
        row = list(self.bridge.treatments).index(work.element)
        costs = np.moveaxis(self.of_sets(work.year), row, 0)
        return float(np.min(costs[self.options(work.year)[row].index(work)] - costs[0]))

    def _of_wait(self, choices: Choices, last: Stop, year: int) -> float:
        """Beyond the paper: the cost of waiting until then, less any residual value."""
        step = choices.step(last, (year, None))
        return waiting_cost(self.model, step) - residual_value(self.model, step) * self.in_last_year
