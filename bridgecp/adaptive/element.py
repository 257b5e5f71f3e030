"""One element under uncertain wear: its states, and its costs.

A state is a *start*, which is the element as it is now or just after one of its treatments, and the
whole years of *wear* since. Choice 0 is to wait, and choice 1 + k is treatment k.
"""


import numpy as np
from numpy.typing import NDArray

from bridgecp.core.costs import CostModel, discount, unused_value
from bridgecp.core.works import Work
from bridgecp.errors import InputError
from bridgecp.model.parts import Element, Start
from bridgecp.model.wear import condition_after, years_left

from .chance import most_wear, variance_of
from .settings import Settings

WAIT = 0
NO_WORK_YET = 0  # the first start
_MOST_STATES = 4000


class WornElement:
    def __init__(
        self,
        prices: CostModel,
        element: Element,
        settings: Settings,
        spread: float,
        least_size: int = 0,
    ) -> None:
        bridge = prices.bridge
        self.prices = prices
        self.spread = spread
        self.bridge = bridge
        self.element = element
        self.settings = settings
        self.variance = variance_of(spread)
        self.upper, self.lower = bridge.range(element)

        # By [year, choice]. A work that is committed at its own price is a start of its own.
        shape = bridge.horizon + 1, 1 + len(element.treatments)
        self.agency_cost = np.zeros(shape)
        self.user_cost = np.zeros(shape)
        self.start_after = np.zeros(shape, np.int64)
        self.treatments = list(element.treatments)  # of each start but the first
        for year in range(1, bridge.horizon + 1):
            for choice, treatment in enumerate(element.treatments, 1):
                work = Work(element.name, year, treatment.name)
                self.agency_cost[year, choice] = prices.agency_cost(work)
                self.user_cost[year, choice] = prices.user_cost(work)
                self.start_after[year, choice] = choice
                if prices.agency_cost(work) != treatment.cost:
                    self.treatments.append(bridge.treatment(*work))
                    self.start_after[year, choice] = len(self.treatments)

        self.starts = [Start(element.condition, 1.0), *(each.start for each in self.treatments)]
        self.life = self.years_above(self.lower)
        least_conditions = {each.min_condition for each in element.treatments}
        self.floors = [self.lower, *(least for least in least_conditions if least is not None)]
        self.longest = max(int(self.years_above(floor).max()) for floor in self.floors)
        self.size = max(self._most_wear_that_matters() + 1, least_size)
        if len(self.starts) * self.size > _MOST_STATES:
            raise InputError(
                f"{element.name} has {len(self.starts) * self.size:,} states of wear, over "
                f"{_MOST_STATES:,}; use fewer treatments, a shorter horizon or a smaller spread."
            )

    def years_above(self, least: float | None) -> NDArray[np.int64]:
        """[start] the most wear that leaves the condition at `least` or better."""
        wear = self.element.deterioration
        return np.array([years_left(wear, first, least, factor) for first, factor in self.starts])

    def _most_wear_that_matters(self) -> int:
        likely = most_wear(self.variance, self.bridge.horizon + 1)
        if self.element.overdue_price:
            return likely
        return min(likely, self.longest + self.settings.inspect_every + 2)

    @property
    def reaches_every_floor(self) -> bool:
        """Whether the most worn states are below the window and below every `min_condition`."""
        return self.size - 1 > self.longest

    def followed_further(self) -> "WornElement":
        """The same element with states that reach every floor, however unlikely they are."""
        size = self.longest + self.settings.inspect_every + 3
        return WornElement(self.prices, self.element, self.settings, self.spread, size)

    def conditions(self, start: NDArray[np.int64], wear: NDArray[np.int64]) -> NDArray[np.float64]:
        first, factor = np.array(self.starts)[start].T
        return condition_after(self.element.deterioration, first, wear, factor)

    def overdue_cost(
        self, year: int, start: NDArray[np.int64], wear: NDArray[np.int64]
    ) -> NDArray[np.float64]:
        """The present value of being below the window in that year, with that true wear."""
        if not self.element.overdue_price:
            return np.zeros(len(wear))
        is_charged = wear > self.life[start]
        if year <= self.bridge.grace_years:
            is_charged &= start != NO_WORK_YET
        points_below = np.where(is_charged, self.lower - self.conditions(start, wear), 0.0)
        return self.element.overdue_price * points_below * discount(self.bridge.discount_rate, year)

    def residual_value(
        self, start: NDArray[np.int64], wear: NDArray[np.int64]
    ) -> NDArray[np.float64]:
        """The present value of what is left of the last work, with that wear in year T."""
        bridge = self.bridge
        if not bridge.residual_value:
            return np.zeros(len(wear))
        cost = np.array([0.0, *(each.cost for each in self.treatments)])[start]
        life = np.maximum(self.life, 1)[start]
        value = unused_value(cost, bridge.horizon - wear, life, bridge.horizon)
        return value * discount(bridge.discount_rate, bridge.horizon)

    def committed_choice(self, year: int) -> int | None:
        for choice, treatment in enumerate(self.element.treatments, 1):
            if self.element.commitment_to(year, treatment.name):
                return choice
        return None
