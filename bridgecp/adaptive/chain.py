"""An element's states from year to year. States that behave alike from then on are one *kind*.

That is what makes the joint state small: under the paper's keys, a kind is just the years left.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .chance import most_in_a_year, true_wear
from .element import WAIT, WornElement

_DECIMALS = 12  # chances and costs that agree this far are alike


class Onward(NamedTuple):
    """From just after one year's choice to just before the next year's."""

    cost: NDArray[np.float64]  # [state] the expected cost of waiting, less any residual value
    chances: NDArray[np.float64]  # [state, next year's kind]


def _numbered(rows: NDArray[np.generic]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """A number for each row, which equal rows share, and the first row that has each number."""
    number_of: dict[bytes, int] = {}
    numbers = np.array([number_of.setdefault(row.tobytes(), len(number_of)) for row in rows])
    _, examples = np.unique(numbers, return_index=True)
    return numbers, examples


class WearChain:
    """After a year's choice, an element is at a *place*.

    That is its kind if it waits. After the kinds comes one more place for each treatment.
    """

    def __init__(
        self,
        worn: WornElement,
        allowed: NDArray[np.bool_],
        variance: float,
        correlation: float = 0.0,
    ) -> None:
        self.worn = worn
        self.choices = allowed  # [year, start, wear, choice]
        self.variance = variance
        self.correlation = correlation
        horizon = worn.bridge.horizon
        self.start, self.wear = np.indices((len(worn.starts), worn.size)).reshape(2, -1)
        self.kind = {horizon + 1: np.zeros(len(self.wear), np.int64)}  # by year: [state]
        self.allowed: dict[int, NDArray[np.bool_]] = {}  # by year: [kind, choice]
        self.state_at = {0: np.array([0])}  # by year: [place] a state that stands for it
        self.settled = {horizon + 1: np.zeros(len(self.wear))}  # by year: [state]; see `_settle`
        for year in range(horizon, 0, -1):
            choices = allowed[year].reshape(len(self.wear), -1)
            cost, chances = self._of_every_state(year)
            self.settled[year] = self._settle(cost, choices)
            unsettled = Onward(cost - self.settled[year], chances)
            self.kind[year], examples = _numbered(self._behaviour(year, choices, unsettled))
            self.allowed[year] = choices[examples]
            just_treated = worn.start_after[year, 1:] * worn.size
            self.state_at[year] = np.r_[examples, just_treated]

    def reveals_shared_wear(self, year: int) -> bool:
        """Whether next year's inspection shows wear that is correlated with other elements'."""
        return self.correlation > 0 and self.worn.settings.is_inspected(year + 1)

    def _settle(self, cost: NDArray[np.float64], choices: NDArray[np.bool_]) -> NDArray[np.float64]:
        """[state] the cost that is counted on the way into a state, and not on the way out.

        With a price for each year, states that can only wait differ in their residual value and in
        nothing else. Once that value has been counted, they are one kind.
        """
        can_only_wait = ~choices[:, 1:].any(axis=1)
        return np.where(can_only_wait & self.worn.has_yearly_prices, cost, 0.0)

    def _behaviour(
        self, year: int, choices: NDArray[np.bool_], onward: Onward
    ) -> NDArray[np.float64]:
        """[state] a row that is the same for states of one kind."""
        cost, chances = onward
        columns = [cost / (abs(cost).max() or 1), chances]
        if self.reveals_shared_wear(year):  # equal chances are not enough: each draw must agree
            _, course = self._moves_of_every_state(year)
            columns.append(course)
        if_it_waits = np.column_stack(columns)
        if_it_waits[~choices[:, WAIT]] = 0
        return np.column_stack([choices, if_it_waits.round(_DECIMALS) + 0.0])

    def _of_every_state(self, year: int) -> Onward:
        worn = self.worn
        truth = true_wear(self.variance, worn.size, worn.settings.years_unseen(year + 1))
        waiting = worn.waiting_cost(year + 1, self.start, self.wear).reshape(-1, worn.size)
        cost = (waiting @ truth.T).ravel()
        if year == worn.bridge.horizon:
            cost -= worn.residual_value(self.start, self.wear)
        # With no inspection, the agency reckons on exactly one more year of wear.
        seen = truth if worn.settings.is_inspected(year + 1) else true_wear(0.0, worn.size, 1)
        cost += (self.settled[year + 1].reshape(-1, worn.size) @ seen.T).ravel()
        next_kind = self.kind[year + 1].reshape(-1, worn.size)
        is_of_kind = next_kind[..., None] == np.arange(next_kind.max() + 1)
        chances = seen @ is_of_kind.astype(float)
        return Onward(cost, chances.reshape(len(cost), -1))

    def onward(self, year: int) -> Onward:
        """For each place."""
        cost, chances = self._of_every_state(year)
        states = self.state_at[year]
        cost = cost[states]
        if year:
            kinds = len(self.allowed[year])
            cost[:kinds] -= self.settled[year][states[:kinds]]
        return Onward(cost, chances[states])

    def _moves_of_every_state(self, year: int) -> tuple[list[NDArray[np.int64]], NDArray[np.int64]]:
        """How the years that next year's inspection reveals move each state, the last year first.

        States that every run of draws takes to the same kinds share a *course*. Returns a table
        for each year, [course before it, amount of wear] the course after it, and each state's
        course before the first year. After the last year, a course is a kind.
        """
        size = self.worn.size
        amounts = np.arange(min(most_in_a_year(self.variance) + 1, size))
        course = self.kind[year + 1].reshape(-1, size)  # [start, wear as reckoned]
        tables = []
        for years_to_draw in range(1, self.worn.settings.years_unseen(year + 1) + 1):
            # A year that is not yet drawn is reckoned as one year of wear.
            reckoned = np.arange(size + years_to_draw)[:, None]
            drawn = np.minimum(reckoned - 1 + amounts, course.shape[1] - 1)
            is_treated_later = reckoned < years_to_draw
            rows = course[:, np.where(is_treated_later, reckoned, drawn)].reshape(-1, len(amounts))
            numbers, examples = _numbered(rows)
            tables.append(rows[examples])
            course = numbers.reshape(-1, len(reckoned))
        return tables, course[:, 1 : size + 1].ravel()

    def moves(self, year: int) -> list[NDArray[np.int64]]:
        """Those tables, from this year's places and only for the courses that they can lead to."""
        tables, course = self._moves_of_every_state(year)
        reached = course[self.state_at[year]]
        moves = []
        for table in reversed(tables[1:]):
            rows = table[reached]
            reached = np.unique(rows)
            moves.append(np.searchsorted(reached, rows))
        moves.append(tables[0][reached])
        return moves[::-1]

    def kinds_of(
        self, year: int, start: NDArray[np.int64], wear: NDArray[np.int64]
    ) -> NDArray[np.int64]:
        return self.kind[year][start * self.worn.size + np.minimum(wear, self.worn.size - 1)]

    def place_of(
        self, year: int, kind: NDArray[np.int64], choice: NDArray[np.int64]
    ) -> NDArray[np.int64]:
        return np.where(choice == WAIT, kind, len(self.allowed[year]) + choice - 1)
