"""An element's states from year to year. States that behave alike from then on are one *kind*.

That is what makes the joint state small: under the paper's keys, a kind is just the years left.
"""

from typing import NamedTuple

import numpy as np

from .chance import true_wear
from .element import WAIT, WornElement

_DECIMALS = 12  # chances and costs that agree this far are alike


class Onward(NamedTuple):
    """From just after one year's choice to just before the next year's."""

    cost: np.ndarray  # [state] the expected overdue cost, less any residual value
    chances: np.ndarray  # [state, next year's kind]


class WearChain:
    """After a year's choice, an element is at a *place*.

    That is its kind if it waits. After the kinds comes one more place for each treatment.
    """

    def __init__(self, worn: WornElement, allowed: np.ndarray, variance: float) -> None:
        self.worn = worn
        self.variance = variance
        horizon = worn.bridge.horizon
        self.start, self.wear = np.indices((len(worn.starts), worn.size)).reshape(2, -1)
        self.kind = {horizon + 1: np.zeros(len(self.wear), np.int64)}  # by year: [state]
        self.allowed: dict[int, np.ndarray] = {}  # by year: [kind, choice]
        self.state_at = {0: np.array([0])}  # by year: [place] a state that stands for it
        for year in range(horizon, 0, -1):
            choices = allowed[year].reshape(len(self.wear), -1)
            examples = self._sort_into_kinds(year, choices)
            self.allowed[year] = choices[examples]
            just_treated = worn.start_after[year, 1:] * worn.size
            self.state_at[year] = np.r_[examples, just_treated]

    def _sort_into_kinds(self, year: int, choices: np.ndarray) -> np.ndarray:
        """Returns a state of each kind."""
        cost, chances = self._of_every_state(year)
        if_it_waits = np.column_stack([cost / (abs(cost).max() or 1), chances])
        if_it_waits[~choices[:, WAIT]] = 0
        behaviour = np.column_stack([choices, if_it_waits.round(_DECIMALS) + 0.0])
        kinds: dict[bytes, int] = {}
        self.kind[year] = np.array(
            [kinds.setdefault(row.tobytes(), len(kinds)) for row in behaviour]
        )
        return np.unique(self.kind[year], return_index=True)[1]

    def _of_every_state(self, year: int) -> Onward:
        worn = self.worn
        truth = true_wear(self.variance, worn.size, worn.settings.years_unseen(year + 1))
        overdue = worn.overdue_cost(year + 1, self.start, self.wear).reshape(-1, worn.size)
        cost = (overdue @ truth.T).ravel()
        if year == worn.bridge.horizon:
            cost -= worn.residual_value(self.start, self.wear)
        # With no inspection, the agency reckons on exactly one more year of wear.
        seen = truth if worn.settings.is_inspected(year + 1) else true_wear(0.0, worn.size, 1)
        next_kind = self.kind[year + 1].reshape(-1, worn.size)
        is_of_kind = next_kind[..., None] == np.arange(next_kind.max() + 1)
        chances = seen @ is_of_kind.astype(float)
        return Onward(cost, chances.reshape(len(cost), -1))

    def onward(self, year: int) -> Onward:
        """For each place."""
        cost, chances = self._of_every_state(year)
        return Onward(cost[self.state_at[year]], chances[self.state_at[year]])

    def kinds_of(self, year: int, start: np.ndarray, wear: np.ndarray) -> np.ndarray:
        return self.kind[year][start * self.worn.size + np.minimum(wear, self.worn.size - 1)]

    def place_of(self, year: int, kind: np.ndarray, choice: np.ndarray) -> np.ndarray:
        return np.where(choice == WAIT, kind, len(self.allowed[year]) + choice - 1)
