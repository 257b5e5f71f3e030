"""A bridge's `rules` as constraints of python-constraint. Copy one to write your own."""

from collections.abc import Iterator
from itertools import combinations, pairwise

from constraint import Constraint, FunctionConstraint

from bridgecp.core.constraints import (
    NOW,
    Assignments,
    Constrained,
    Domains,
    Variables,
    Windows,
    year_replaced,
)
from bridgecp.core.costs import model_of
from bridgecp.core.windows import sound_until
from bridgecp.core.works import CONCURRENT, Work
from bridgecp.model.bridge import Bridge
from bridgecp.model.money import exceeds
from bridgecp.model.parts import REPLACEMENT, Element


def apart(one: str | None, other: str | None) -> bool:
    """Two elements do not both have a work in a year."""
    return not (one and other)


def needs(first: str | None, other: str | None) -> bool:
    """A work on the first element needs a work on the other in that year."""
    return bool(other) or not first


class MaxYearlyCost(Constraint):
    """The works of one year, with their set-up, cost the agency at most so much."""

    def __init__(self, bridge: Bridge, most: float) -> None:
        self.most = most
        self.setup = bridge.setup_cost
        model = model_of(bridge)
        every_work = [
            Work(element, year, treatment.name)
            for element, treatments in bridge.treatments.items()
            for treatment in treatments
            for year in range(1, bridge.horizon + 1)
        ]
        self.costs = {work: model.agency_cost(work) for work in every_work}
        # A commitment's own cost may be negative, so it counts before the solver has come to it.
        self.at_own_cost = {
            (element.name, work.year): work.treatment
            for element in bridge.elements
            for work in element.committed
            if work.cost is not None
        }

    def __call__(
        self, variables: Variables, domains: Domains, assigned: Assignments, forward: bool = False
    ) -> bool:
        costs = []
        for element, year in variables:
            if treatment := self.at_own_cost.get((element, year)) or assigned.get((element, year)):
                costs.append(self.costs[Work(element, year, treatment)])
        return not (costs and exceeds(self.setup + sum(costs), self.most))


class MinYearsBetween(Constraint):
    """Years with any work lie at least so far apart."""

    def __init__(self, years: int) -> None:
        self.years = years

    def too_close(self, variables: Variables, assigned: Assignments) -> tuple[int, int] | None:
        years = sorted({year for _, year in filter(assigned.get, variables)})
        return next(((a, b) for a, b in pairwise(years) if b - a < self.years), None)

    def __call__(
        self, variables: Variables, domains: Domains, assigned: Assignments, forward: bool = False
    ) -> bool:
        return self.too_close(variables, assigned) is None


class OneReplacement(Constraint):
    """The bridge is replaced at most once."""

    def __call__(
        self, variables: Variables, domains: Domains, assigned: Assignments, forward: bool = False
    ) -> bool:
        return sum(1 for variable in variables if assigned.get(variable)) <= 1


class WholeProjects(Constraint):
    """A year's works do not leave this element below its window, unless one is committed."""

    def __init__(self, bridge: Bridge, element: Element) -> None:
        self.bridge = bridge
        self.element = element
        self.windows = Windows(bridge, element, CONCURRENT)
        self.exempt = {work.year for each in bridge.elements for work in each.committed}

    def __call__(
        self, variables: Variables, domains: Domains, assigned: Assignments, forward: bool = False
    ) -> bool:
        replaced = year_replaced(self.bridge, assigned)
        if replaced is None:
            return True
        choices = self.windows.choices(replaced)
        sound = sound_until(self.bridge, self.element, choices.state(NOW))
        for name, year in self.windows.variables:
            if (name, year) not in assigned:
                break
            treatment = REPLACEMENT if year == replaced else assigned[name, year]
            if treatment:
                sound = sound_until(self.bridge, self.element, choices.state((year, treatment)))
            is_below = year > sound and year not in self.exempt
            if is_below and any(assigned.get((each.name, year)) for each in self.bridge.elements):
                return False
        return True


def whole_projects(bridge: Bridge, variables: Variables) -> list[Constrained]:
    return [(WholeProjects(bridge, element), variables) for element in bridge.elements]


def rule_constraints(bridge: Bridge) -> Iterator[Constrained]:
    """All the rules but `fix_by` and `whole_projects`, which are about one element at a time."""
    rules = bridge.rules
    years = range(1, bridge.horizon + 1)
    everything = list(bridge.treatments)  # the elements and any replacement
    for year in years:
        for group in rules.apart:
            for one, other in combinations(group, 2):
                yield FunctionConstraint(apart), [(one, year), (other, year)]
        for first, others in rules.needs.items():
            for other in others:
                yield FunctionConstraint(needs), [(first, year), (other, year)]
    if rules.max_yearly_cost is not None:
        limit = MaxYearlyCost(bridge, rules.max_yearly_cost)
        for year in years:
            yield limit, [(name, year) for name in everything]
    if rules.min_years_between:
        variables = [(name, year) for name in everything for year in years]
        yield MinYearsBetween(rules.min_years_between), variables
