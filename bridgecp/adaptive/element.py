"""One element under uncertain wear: its states, its costs, and what it may do in each state.

A state is a *start*, which is the element as it is now or just after one of its treatments, and the
whole years of *wear* since. Choice 0 is to wait, and choice 1 + k is treatment k.
"""

from functools import cached_property
from typing import Any

import numpy as np

from bridgecp.core import windows
from bridgecp.core.costs import CostModel, discount, unused_value
from bridgecp.core.windows import State, Step
from bridgecp.core.works import CONCURRENT, TRADITIONAL, Work
from bridgecp.errors import InputError
from bridgecp.model.parts import Element, Start
from bridgecp.model.wear import condition_after, years_left, years_until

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

    def years_above(self, least: float | None) -> np.ndarray:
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

    def conditions(self, start: Any, wear: Any) -> np.ndarray:
        first, factor = np.array(self.starts)[start].T
        return condition_after(self.element.deterioration, first, wear, factor)

    def overdue_cost(self, year: int, start: Any, wear: Any) -> np.ndarray:
        """The present value of being below the window in that year, with that true wear."""
        if not self.element.overdue_price:
            return np.zeros(len(wear))
        is_charged = wear > self.life[start]
        if year <= self.bridge.grace_years:
            is_charged &= start != NO_WORK_YET
        points_below = np.where(is_charged, self.lower - self.conditions(start, wear), 0.0)
        return self.element.overdue_price * points_below * discount(self.bridge.discount_rate, year)

    def residual_value(self, start: Any, wear: Any) -> np.ndarray:
        """The present value of what is left of the last work, with that wear in year T."""
        bridge = self.bridge
        if not bridge.residual_value:
            return np.zeros(len(wear))
        cost = np.array([0.0, *(each.cost for each in self.treatments)])[start]
        life = np.maximum(self.life, 1)[start]
        value = unused_value(cost, bridge.horizon - wear, life, bridge.horizon)
        return value * discount(bridge.discount_rate, bridge.horizon)

    def _state(self, year: int, start: int) -> State:
        """As the core would have it, if the last work lay `wear` years back: for each wear."""
        since: Any = year - np.arange(self.size)
        condition, factor = self.starts[start]
        life = self.life[start] - self.settings.margin
        latest: Any
        if start == NO_WORK_YET:
            latest = np.maximum(since + life, self.bridge.grace_years)
        else:
            latest = since + max(life, 1)
        opens = since + years_until(self.element.deterioration, condition, self.upper, factor)
        commitment = self.element.commitment_after(year - 1)
        earliest = np.minimum(opens, latest)
        return State(since, self.starts[start], earliest, latest, commitment, treatment=None)

    def _keeps_rules(self, state: State, year: int, choice: int, shared: bool) -> np.ndarray:
        treatment = None if choice == WAIT else self.element.treatments[choice - 1]
        step = Step(self.bridge, self.element, state, year, treatment)
        kept = np.ones(self.size, bool)
        for rule in windows.rules_for(step, CONCURRENT if shared else TRADITIONAL):
            kept &= rule(step)
        return kept

    def allowed_choices(self, shared: bool) -> np.ndarray:
        """[year, start, wear, choice] those from which it could finish, at ordinary wear."""
        horizon = self.bridge.horizon
        starts = range(len(self.starts))
        choices = range(1 + len(self.element.treatments))
        allowed = np.zeros((horizon + 1, len(starts), self.size, len(choices)), bool)
        a_year_on = np.minimum(np.arange(self.size) + 1, self.size - 1)
        ends = [self._state(horizon + 1, start) for start in starts]
        can_finish = np.array([self._keeps_rules(end, horizon + 1, WAIT, shared) for end in ends])
        for year in range(horizon, 0, -1):
            states = [self._state(year, start) for start in starts]
            if self.committed_choice(year) is None:
                allowed[year, :, :, WAIT] = can_finish[:, a_year_on]
            for choice in choices[1:]:
                if can_finish[self.start_after[year, choice], 1]:
                    for start, state in enumerate(states):
                        allowed[year, start, :, choice] = self._keeps_rules(
                            state, year, choice, shared
                        )
            can_finish = allowed[year].any(axis=-1)
            for start, state in enumerate(states):
                has_slipped = ~can_finish[start]
                if has_slipped.any():
                    forced = self._after_slipping(year, state)
                    allowed[year, start, has_slipped] = forced[has_slipped]
        return allowed

    @cached_property
    def allowed_if_moved(self) -> np.ndarray:
        """Those of a strategy that may move works within their windows."""
        return self.allowed_choices(shared=True)

    def committed_choice(self, year: int) -> int | None:
        for choice, treatment in enumerate(self.element.treatments, 1):
            if self.element.commitment_to(year, treatment.name):
                return choice
        return None

    def _after_slipping(self, year: int, state: State) -> np.ndarray:
        """[wear, choice] what it does when wear has left it no way to keep all the rules."""
        treatments = self.element.treatments
        allowed = np.zeros((self.size, 1 + len(treatments)), bool)
        committed = self.committed_choice(year)
        if committed is not None or year in self.bridge.blackout_years:
            allowed[:, committed or WAIT] = True
            return allowed
        step = Step(self.bridge, self.element, state, year, treatment=None)
        for choice, treatment in enumerate(treatments, 1):
            allowed[:, choice] = windows.not_too_worn(step._replace(treatment=treatment))
        floors = np.array([each.min_condition for each in treatments], float)
        allowed[~allowed.any(axis=1), 1:] = floors == floors.min()
        is_last_open_year: Any = windows.not_early(step)
        allowed[~is_last_open_year] = np.arange(allowed.shape[1]) == WAIT
        return allowed
