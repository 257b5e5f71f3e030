"""From the condition that an inspector reports to the state of an element.

A state has whole years of wear, so a reading is rounded. The rounding keeps the reading on its own
side of each *edge*: the two ends of the window, the start of the window's last year, and each
treatment's `min_condition`.
"""

import math
from fractions import Fraction

from bridgecp.errors import InputError, warn
from bridgecp.model.wear import years_left, years_to_fall, years_until

from .chain import WearChain


class Reading:
    """One element's reported condition in one year."""

    def __init__(self, chain: WearChain, year: int, condition: float) -> None:
        self.worn = chain.worn
        self.allowed = chain.choices[year]  # [start, wear, choice]
        self.year = year
        self.condition = round(condition, 9)  # so that 59.99999999999999 is not below 60
        self.said = f"the condition of {self.worn.element.name} is {condition:g}"
        self._check_scale()

    def _check_scale(self) -> None:
        worn = self.worn
        best = max(start.condition for start in worn.starts)
        usual_range = best - worn.lower
        if self.condition > max(best, worn.upper) + usual_range / 2:
            raise InputError(
                f"{self.said}, but it can be at most {best:g}, even just after a work; give it on "
                "the scale of the bridge file."
            )
        if self.condition < worn.lower - usual_range or self.condition < 0 <= worn.lower:
            warn(
                f"{self.said}, far below its window of {worn.lower:g} to {worn.upper:g}; check "
                "that it is on the scale of the bridge file."
            )

    def forbids(self, choice: int) -> bool:
        """Whether the reading is below that treatment's `min_condition`. A commitment holds."""
        least = self.worn.element.treatments[choice - 1].min_condition
        is_committed = choice == self.worn.committed_choice(self.year)
        return least is not None and self.condition < least and not is_committed

    def _years_since(self, start: int) -> float | Fraction:
        first, factor = self.worn.starts[start]
        return years_to_fall(self.worn.element.deterioration, first, self.condition, factor)

    def _crossings(self, start: int, wear: int) -> tuple[bool, int]:
        """Whether that state opens the window too soon, and how many edges lie between the two."""
        worn = self.worn
        first, factor = worn.starts[start]
        rate = worn.element.deterioration
        is_due = wear >= worn.life[start]
        reads_as_due = years_left(rate, self.condition, worn.lower, factor) < 1
        is_open = is_due or wear >= years_until(rate, first, worn.upper, factor)
        reads_as_open = reads_as_due or self.condition <= worn.upper
        crossed_floors = sum(
            (wear <= worn.years_above(floor)[start]) != (self.condition >= floor)
            for floor in worn.floors
        )
        crossed_ends = int(is_open != reads_as_open) + int(is_due != reads_as_due)
        return bool(is_open and not reads_as_open), int(crossed_ends + crossed_floors)

    def _offers_forbidden_work(self, start: int, wear: int) -> bool:
        allowed = self.allowed[start, min(wear, self.worn.size - 1)]
        return any(allowed[choice] and self.forbids(choice) for choice in range(1, len(allowed)))

    def _wear(self, start: int) -> int:
        """The nearest whole years that cross no edge.

        If two edges lie within one year's wear, a reading between them has no such state. It then
        gets the state that allows less.
        """
        years = max(self._years_since(start), 0)
        less = math.floor(years)
        more = math.ceil(years)
        if self._offers_forbidden_work(start, less):
            return more
        return min((more, less), key=lambda wear: (self._crossings(start, wear), abs(wear - years)))

    def _can_follow(self, start: int) -> bool:
        """Whether the reading is no better than that start, apart from rounding."""
        years = self._years_since(start)
        return years >= 0 or (years >= -0.5 and not any(self._crossings(start, 0)))

    def _priced(self, start: int, wear: int) -> tuple[int, int]:
        """A last work is taken to have had the price of the year that its wear points back to."""
        year = max(self.year - max(wear, 1), 1)
        return int(self.worn.start_after[year, start]), wear

    def states(self, starts: list[int]) -> list[tuple[int, int]]:
        """A (start, wear) for each of those plain starts from which the reading can have come."""
        worn = self.worn
        best = max(starts, key=lambda start: worn.starts[start].condition)
        fitting = [start for start in starts if self._can_follow(start)] or [best]
        most = worn.starts[best].condition
        if self.condition > most:
            taken_as = "the advice assumes that it has no wear"
            if any(self._crossings(best, 0)):
                fitting = [
                    max(range(len(worn.starts)), key=lambda each: worn.starts[each].condition)
                ]
                taken_as = "the advice assumes that it has had another work"
            warn(
                f"{self.said}, above the {most:g} that it can have in "
                f"{worn.bridge.year_name(self.year)}, so {taken_as}; check the condition, and the "
                "element's last treatment."
            )
        return [self._priced(start, self._wear(start)) for start in fitting]
