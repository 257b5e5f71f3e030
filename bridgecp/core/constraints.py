"""The windows as constraints of python-constraint (Eq. 4).

The paper's Work01(j, t, m) is 1 if element j has treatment m in year t. Here there is one variable
for each (element, year), whose value is a treatment's name, or None for no work.
"""

from collections.abc import Iterator, Mapping
from functools import cache, lru_cache, partial
from itertools import repeat

from constraint import Constraint

from bridgecp.model.bridge import Bridge
from bridgecp.model.parts import REPLACEMENT, WHOLE_BRIDGE, Element, Treatment

from . import windows
from .windows import State, Step
from .works import Strategy

Variable = tuple[str, int]
Variables = list[Variable]
Domains = Mapping[Variable, list[str | None]]
Assignments = Mapping[Variable, str | None]
Constrained = tuple[Constraint, Variables]

Stop = tuple[int, str | None]  # where an element's step begins or ends: a year and a treatment
NOW: Stop = (0, None)
UNASSIGNED = ""  # no treatment has this name
NEVER = 0  # the year of replacement of a bridge that is not replaced


def domains_of(bridge: Bridge) -> dict[Variable, list[str | None]]:
    """Eq. 4: each (element, year) has one of the element's treatments, or None."""
    domains = replacement_domains(bridge)
    for element in bridge.elements:
        names = [treatment.name for treatment in element.treatments]
        for year in range(1, bridge.horizon + 1):
            domains[element.name, year] = [*names, None]
    return domains


def solver_order(bridge: Bridge) -> list[Variable]:
    """The variables as the solver takes them: any replacement first, and then year by year."""
    years = range(1, bridge.horizon + 1)
    order = [(WHOLE_BRIDGE, year) for year in years] if bridge.replacement else []
    return order + [(element.name, year) for year in years for element in bridge.elements]


class Choices:
    """The steps that one element may take. The solver asks often, so answers are remembered."""

    def __init__(self, bridge: Bridge, element: Element, strategy: Strategy, replaced: int) -> None:
        self.bridge = bridge
        self.element = element
        self.strategy = strategy
        self.replaced = replaced
        self.end: Stop = (bridge.horizon + 1, None)
        self._states = {NOW: windows.state_now(bridge, element)}
        self._treatments: dict[Stop, Treatment | None] = {}
        self._allowed: dict[tuple[Stop, Stop], bool] = {}
        self._last_chances: dict[Stop, int] = {}

    def state(self, stop: Stop) -> State:
        """Eqs. 5-8: it depends on the element's last work alone."""
        if stop not in self._states:
            self._states[stop] = windows.state_after(self.step(NOW, stop))
        return self._states[stop]

    def step(self, last: Stop, following: Stop) -> Step:
        year, name = following
        replaces = year == self.replaced
        if following not in self._treatments:
            owner = WHOLE_BRIDGE if replaces else self.element.name
            self._treatments[following] = self.bridge.treatment(owner, year, name) if name else None
        treatment = self._treatments[following]
        return Step(self.bridge, self.element, self.state(last), year, treatment, replaces)

    def allows(self, last: Stop, following: Stop) -> bool:
        if (last, following) not in self._allowed:
            is_allowed = windows.is_allowed(self.step(last, following), self.strategy)
            self._allowed[last, following] = is_allowed
        return self._allowed[last, following]

    def later_stops(self, last: Stop) -> Iterator[Stop]:
        """All that might come next, the latest first. No step passes over a replacement."""
        final = (self.replaced, REPLACEMENT) if last[0] < self.replaced else self.end
        yield final
        for year in range(final[0] - 1, last[0], -1):
            for treatment in self.element.treatments:
                yield year, treatment.name

    def next_stops(self, last: Stop) -> Iterator[Stop]:
        """Those that the rules allow, and from which the horizon can be reached."""
        for stop in self.later_stops(last):
            if self.allows(last, stop) and (stop == self.end or self.last_chance(stop)):
                yield stop

    def last_chance(self, last: Stop) -> int:
        """The latest year in which the next step can end; 0 if there is no way on."""
        if last not in self._last_chances:
            year, _ = next(self.next_stops(last), NOW)
            self._last_chances[last] = year
        return self._last_chances[last]


class Windows(Constraint):
    """Eq. 4: each window of one element holds exactly one work, and no work lies outside them."""

    def __init__(self, bridge: Bridge, element: Element, strategy: Strategy) -> None:
        self.bridge = bridge
        self.variables = [(element.name, year) for year in range(1, bridge.horizon + 1)]
        self.choices = cache(partial(Choices, bridge, element, strategy))  # by year of replacement
        self.is_kept = lru_cache(maxsize=10_000)(self._is_kept)

    def __call__(
        self, variables: Variables, domains: Domains, assigned: Assignments, forward: bool = False
    ) -> bool:
        """The solver calls this with the values so far, each time that it tries one more."""
        replaced = year_replaced(self.bridge, assigned)
        if replaced is None:
            return True
        values = tuple(map(assigned.get, self.variables, repeat(UNASSIGNED)))
        return self.is_kept(values, replaced)

    def _is_kept(self, values: tuple[str | None, ...], replaced: int) -> bool:
        """Whether the years up to the first with no value keep the rules, and have a way on."""
        choices = self.choices(replaced)
        last = NOW
        year = 0
        for treatment in values:
            if treatment == UNASSIGNED:
                break
            year += 1
            if year == replaced:
                if treatment:  # no other work falls in the year of replacement
                    return False
                treatment = REPLACEMENT
            if treatment:
                if not choices.allows(last, (year, treatment)):
                    return False
                last = (year, treatment)
        return year < choices.last_chance(last)


# Beyond the paper: a bridge with a `replacement` also has a variable ("bridge", year).


def replacement_domains(bridge: Bridge) -> dict[Variable, list[str | None]]:
    """The years in which the bridge may be replaced, or is committed to be."""
    domains: dict[Variable, list[str | None]] = {}
    if bridge.replacement is None:
        return domains
    for year in range(1, bridge.horizon + 1):
        if year == bridge.replacement.year:
            domains[WHOLE_BRIDGE, year] = [REPLACEMENT]
        elif bridge.replacement.year or year in bridge.blackout_years:
            domains[WHOLE_BRIDGE, year] = [None]
        else:
            domains[WHOLE_BRIDGE, year] = [REPLACEMENT, None]
    return domains


def year_replaced(bridge: Bridge, assigned: Assignments) -> int | None:
    """The year of replacement, or NEVER; None while that is still open."""
    if bridge.replacement is None:
        return NEVER
    for year in range(1, bridge.horizon + 1):
        if (WHOLE_BRIDGE, year) not in assigned:
            return None
        if assigned[WHOLE_BRIDGE, year]:
            return year
    return NEVER
