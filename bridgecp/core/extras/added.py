"""A constraint that a user adds: its checks, its name, and whether a schedule keeps it."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import constraint as library
from constraint import Constraint, Domain, FunctionConstraint

from bridgecp.core.constraints import Assignments, Constrained, Domains, Variable, solver_order
from bridgecp.core.works import Work
from bridgecp.display import counted
from bridgecp.errors import InputError, shown, suggest, warn
from bridgecp.model.bridge import Bridge

from .rules import MaxYearlyCost, MinYearsBetween, WholeProjects

_OF_SETS = (
    library.InSetConstraint,
    library.NotInSetConstraint,
    library.SomeInSetConstraint,
    library.SomeNotInSetConstraint,
)
_OF_NUMBERS = tuple(
    kind
    for name, kind in vars(library).items()
    if name.endswith(("SumConstraint", "ProdConstraint"))
)
_OF_ANY_ORDER = (
    *_OF_SETS,
    library.AllDifferentConstraint,
    library.AllEqualConstraint,
    MaxYearlyCost,
    MinYearsBetween,
    WholeProjects,
)
_MANY_VARIABLES = 12


class Added(NamedTuple):
    constraint: Constraint
    variables: list[Variable]
    name: str | None

    @property
    def is_slow(self) -> bool:
        """Whether it is a function of many variables that judges only whole schedules."""
        is_plain = type(self.constraint) is FunctionConstraint and self.constraint._assigned
        return is_plain and len(self.variables) > _MANY_VARIABLES


class Names(NamedTuple):
    """What a result says about its added constraints. Constraints of one name count as one."""

    named: tuple[str, ...] = ()
    unnamed: int = 0

    @classmethod
    def of(cls, added: Sequence[Added]) -> "Names":
        named = dict.fromkeys(each.name for each in added if each.name)
        return cls(tuple(named), sum(each.name is None for each in added))

    def listed(self) -> str:
        """Such as: "apart", "few closures" and 3 unnamed constraints. Empty if there are none."""
        parts = [f'"{name}"' for name in self.named]
        if self.unnamed:
            parts.append(counted(self.unnamed, "unnamed constraint"))
        return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))

    def lines(self) -> list[str]:
        return [f"Added: {self.listed()}."] if self.listed() else []

    def to_dict(self) -> dict[str, object]:
        if not self.listed():
            return {}
        return {"constraints": list(self.named), "unnamed_constraints": self.unnamed}


def as_constraint(given: object, values_of_works: list[str | None]) -> Constraint:
    """A function or a `Constraint`, if it can judge variables that have these values."""
    if isinstance(given, type) and issubclass(given, Constraint):
        name = given.__name__
        raise InputError(f"the constraint is the class {name}; call it, as in {name}(...).")
    if not callable(given) or isinstance(given, library.CompilableFunctionConstraint):
        remedy = "give a function or a Constraint, since text cannot name these variables"
        raise InputError(
            f"the constraint is {'text' if callable(given) else shown(given)}; {remedy}."
        )
    if not isinstance(given, Constraint):
        return FunctionConstraint(given)
    if values_of_works and isinstance(given, _OF_NUMBERS):
        raise InputError(
            f"{type(given).__name__} needs numbers, but these values are treatments' names or "
            "None; use a function, or SomeInSetConstraint([None], n) for n years without a work."
        )
    if values_of_works and isinstance(given, _OF_SETS):
        _check_set(type(given).__name__, given._set, values_of_works)
    return given


def _check_set(kind: str, members: object, values: list[str | None]) -> None:
    if isinstance(members, str) or not isinstance(members, Iterable):
        raise InputError(f"the set of {kind} is {shown(members)}; give a list, such as [None].")
    for member in members:
        if member not in values:
            remedy = suggest(member, filter(None, values))
            warn(f"{kind} lists {member!r}, which none of its variables has as a value; {remedy}")


def prepared(constraints: list[Constrained], domains: Domains) -> list[Constrained]:
    """Constraints that can all be called. Some of the library's only strike out values."""
    own = {variable: Domain(values) for variable, values in domains.items()}
    left = list(constraints)
    by_variable = {variable: list[Constrained]() for variable in domains}
    for entry in constraints:
        for variable in entry[1]:
            by_variable[variable].append(entry)
    for constraint, variables in constraints:
        constraint.preProcess(variables, own, left, by_variable)
    narrowed = [variable for variable in own if len(own[variable]) < len(domains[variable])]
    return [(FunctionConstraint(own[each].__contains__), [each]) for each in narrowed] + left


class Judge:
    """Asks constraints about a whole schedule as the solver would: with its values year by year."""

    def __init__(self, bridge: Bridge, domains: Domains, given: list[Constrained]) -> None:
        self.bridge = bridge
        self.domains = domains
        self.given = given

    @cached_property
    def constraints(self) -> list[Constrained]:
        """The numbers that the methods take are places in this list."""
        return prepared(self.given, self.domains)

    @cached_property
    def _places(self) -> dict[Variable, int]:
        return {variable: place for place, variable in enumerate(solver_order(self.bridge))}

    def holds(self, number: int, values: Assignments) -> bool:
        """Ask once, with these values only."""
        constraint, variables = self.constraints[number]
        return bool(constraint(variables, self.domains, values, False))

    def takes_any_order(self, number: int) -> bool:
        """Whether the constraint is known to judge any of its values, not just the earliest."""
        constraint, _ = self.constraints[number]
        if type(constraint) is FunctionConstraint:
            return constraint._assigned
        return type(constraint) in _OF_ANY_ORDER

    def refusal(self, number: int, schedule: Assignments) -> list[Variable] | None:
        """The variables that have values when the constraint refuses; None if it never does."""
        _, variables = self.constraints[number]
        if self.takes_any_order(number):
            return None if self.holds(number, schedule) else variables
        so_far = {}
        for variable in sorted(set(variables), key=self._places.__getitem__):
            so_far[variable] = schedule[variable]
            if not self.holds(number, so_far):
                return list(so_far)
        return None

    def accepts(self, works: Iterable[Work]) -> bool:
        if not self.given:
            return True
        schedule: dict[Variable, str | None] = dict.fromkeys(self.domains)
        schedule |= {(element, year): treatment for element, year, treatment in works}
        return not any(self.refusal(number, schedule) for number in range(len(self.constraints)))

    def within_year(self, year: int) -> list[int]:
        """The constraints whose variables all lie in that year."""
        return [
            number
            for number, (_, variables) in enumerate(self.constraints)
            if all(own_year == year for _, own_year in variables)
        ]
