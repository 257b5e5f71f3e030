"""One element under uncertain wear: its states, and their costs under the bridge's cost model.

A state is a *start*, which is the element as it is now or just after one of its treatments, and the
whole years of *wear* since. Choice 0 is to wait, and choice 1 + k is treatment k. The *plain*
starts have the same numbers as the choices. Under `residual_value`, what a work is worth in year T
depends on its price, so each other price of a treatment adds a start after those.
"""

import statistics

import numpy as np
from numpy.typing import NDArray

from bridgecp.core.costs import CostModel, unused_value
from bridgecp.core.works import Work
from bridgecp.errors import InputError
from bridgecp.model.parts import Element, Start
from bridgecp.model.wear import condition_after, years_left

from .chance import most_wear, variance_of
from .settings import Settings

WAIT = 0
NO_WORK_YET = 0  # the first start
_MOST_STATES = 4000
_MOST_IF_CERTAIN = 40_000  # with certain wear and no margin, starts of one treatment behave alike


class WornElement:
    def __init__(
        self,
        model: CostModel,
        element: Element,
        settings: Settings,
        spread: float,
        least_size: int = 0,
    ) -> None:
        self.model = model
        self.bridge = model.bridge
        self.element = element
        self.settings = settings
        self.spread = spread
        self.variance = variance_of(spread)
        self.upper, self.lower = self.bridge.range(element)
        self.has_condition_cost = self.bridge.overrides("condition_cost")
        self._fill_costs()
        self._list_starts()

        self.life = self.years_above(self.lower)
        least_conditions = {each.min_condition for each in element.treatments}
        self.floors = [self.lower, *(least for least in least_conditions if least is not None)]
        self.longest = max(int(self.years_above(floor).max()) for floor in self.floors)
        self.size = max(self._most_wear_that_matters() + 1, least_size)
        self._check_size()

    def _fill_costs(self) -> None:
        """By [year, choice], in the money of that year."""
        shape = (self.bridge.horizon + 1, 1 + len(self.element.treatments))
        self.agency_cost = np.zeros(shape)
        self.user_cost = np.zeros(shape)
        for year in range(1, self.bridge.horizon + 1):
            for choice, treatment in enumerate(self.element.treatments, 1):
                work = Work(self.element.name, year, treatment.name)
                self.agency_cost[year, choice] = self.model.agency_cost(work)
                self.user_cost[year, choice] = self.model.user_cost(work)

    def _list_starts(self) -> None:
        # Each start is a choice and its price. A plain one has the price that is most common.
        start_of = {(NO_WORK_YET, 0.0): NO_WORK_YET}
        for choice, prices in enumerate(self.agency_cost[1:, 1:].T.tolist(), 1):
            start_of[choice, statistics.mode(prices)] = choice
        self.start_after = np.indices(self.agency_cost.shape)[1]  # [year, choice]
        if self.bridge.residual_value:
            for (year, choice), price in np.ndenumerate(self.agency_cost):
                if year:
                    start = start_of.setdefault((choice, float(price)), len(start_of))
                    self.start_after[year, choice] = start
        self.plain_start = np.array([choice for choice, _ in start_of])  # [start]
        self.price = np.array([price for _, price in start_of])  # [start]
        plain = [Start(self.element.condition, 1.0)]
        plain += [treatment.start for treatment in self.element.treatments]
        self.starts = [plain[choice] for choice in self.plain_start]

    @property
    def has_yearly_prices(self) -> bool:
        """Whether the cost model's prices have added starts."""
        has_added_starts = len(self.starts) > 1 + len(self.element.treatments)
        return has_added_starts and self.bridge.overrides("agency_cost")

    def _check_size(self) -> None:
        is_certain = not (self.variance or self.settings.margin)
        most = _MOST_IF_CERTAIN if is_certain and self.has_yearly_prices else _MOST_STATES
        states = len(self.starts) * self.size
        if states <= most:
            return
        remedy = "use fewer treatments, a shorter horizon or a smaller spread"
        if self.has_yearly_prices:
            remedy = (
                "under residual_value, each year's price of a treatment adds states, so switch "
                "residual_value off or use a shorter horizon"
            )
        raise InputError(
            f"{self.element.name} has {states:,} states of wear, but adapt can follow at most "
            f"{most:,}; {remedy}."
        )

    def years_above(self, least: float | None) -> NDArray[np.int64]:
        """[start] the most wear that leaves the condition at `least` or better."""
        wear = self.element.deterioration
        return np.array([years_left(wear, first, least, factor) for first, factor in self.starts])

    def _most_wear_that_matters(self) -> int:
        """Below every floor, more wear matters only if it has a price."""
        likely = most_wear(self.variance, self.bridge.horizon + 1)
        if self.element.overdue_price or (self.has_condition_cost and self.variance):
            return likely
        # With certain wear, only grace years can leave an element waiting below its window.
        waits = self.bridge.grace_years if self.has_condition_cost else 0
        return min(likely, max(self.longest, waits) + self.settings.inspect_every + 2)

    @property
    def reaches_every_floor(self) -> bool:
        """Whether the most worn states are below the window and below every `min_condition`."""
        return self.size - 1 > self.longest

    def followed_further(self) -> "WornElement":
        """The same element with states that reach every floor, however unlikely they are."""
        size = self.longest + self.settings.inspect_every + 3
        return WornElement(self.model, self.element, self.settings, self.spread, size)

    def conditions(self, start: NDArray[np.int64], wear: NDArray[np.int64]) -> NDArray[np.float64]:
        first, factor = np.array(self.starts)[start].T
        return condition_after(self.element.deterioration, first, wear, factor)

    def waiting_cost(
        self, year: int, start: NDArray[np.int64], wear: NDArray[np.int64]
    ) -> NDArray[np.float64]:
        """The present value of that year's overdue cost and condition cost, with that true wear."""
        cost = np.zeros(len(wear))
        if self.element.overdue_price:
            is_charged = wear > self.life[start]
            if year <= self.bridge.grace_years:
                is_charged &= start != NO_WORK_YET
            points_below = np.where(is_charged, self.lower - self.conditions(start, wear), 0.0)
            cost += self.element.overdue_price * points_below
        if self.has_condition_cost and year <= self.bridge.horizon:
            distinct, which = np.unique(self.conditions(start, wear), return_inverse=True)
            name = self.element.name
            prices = [self.model.condition_cost(name, year, each) for each in distinct.tolist()]
            cost += np.array(prices)[which]
        return cost * self.model.discount(year)

    def residual_value(
        self, start: NDArray[np.int64], wear: NDArray[np.int64]
    ) -> NDArray[np.float64]:
        """The present value of what is left of the last work, with that wear in year T."""
        if not self.bridge.residual_value:
            return np.zeros(len(wear))
        horizon = self.bridge.horizon
        life = np.maximum(self.life, 1)[start]
        value = unused_value(self.price[start], horizon - wear, life, horizon)
        return value * self.model.discount(horizon)

    def committed_choice(self, year: int) -> int | None:
        for choice, treatment in enumerate(self.element.treatments, 1):
            if self.element.commitment_to(year, treatment.name):
                return choice
        return None
