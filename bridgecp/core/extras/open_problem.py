"""What makes a bridge's problem behave like python-constraint's own."""

import math
from collections.abc import Callable, Hashable, Iterable
from functools import cache
from itertools import islice
from typing import Any

from constraint import Constraint, MinConflictsSolver, ParallelSolver, Problem, Solver

from bridgecp.core.constraints import (
    NEVER,
    NOW,
    Choices,
    Constrained,
    Stop,
    Variable,
    Windows,
    replacement_domains,
)
from bridgecp.core.works import strategy_named
from bridgecp.errors import InputError, checked, suggest
from bridgecp.model import values
from bridgecp.model.bridge import Bridge
from bridgecp.model.parts import REPLACEMENT

from .added import Added, as_constraint
from .solvers import InYearOrder

_MOST_LISTED = 10_000_000  # schedules; more would not fit in memory
_MOST_VALUES = 6_000_000  # that are listed in the hope that constraints leave few schedules

_OwnDomains = dict[Hashable, list[object]]  # of the variables that a user adds


class OpenProblem(Problem):
    """A `Problem` that keeps what a user adds apart from the model's own."""

    bridge: Bridge
    strategy: str
    windows: list[Windows]

    def __init__(
        self,
        solver: Solver,
        domains: dict[Variable, list[str | None]],
        constraints: list[Constrained],
        added: tuple[Added, ...],
    ) -> None:
        super().__init__(solver)
        self.domains = domains
        self.variables = {variable: variable for variable in domains}
        self.own_domains: _OwnDomains = {}
        self.added: list[Added] = []
        for variable, domain in domains.items():
            super().addVariable(variable, domain)
        for constraint, variables in constraints:
            super().addConstraint(constraint, list(variables))
        for each in added:
            self._add(each)

    def __reduce__(self) -> tuple[object, ...]:
        """A copy is built anew from the bridge, so that it shares no list with this problem."""
        state = self.own_domains, self.added, super().getSolver()
        return type(self), (self.bridge, self.strategy), state

    def __setstate__(self, state: tuple[_OwnDomains, list[Added], Solver]) -> None:
        own_domains, added, solver = state
        for variable, domain in own_domains.items():
            self.addVariable(variable, domain)
        for each in added:
            self._add(each)
        super().setSolver(solver)

    def reset(self) -> None:
        remedy = "call bridgecp.problem(bridge) for a new problem"
        raise InputError(f"reset() would remove the bridge's variables and windows; {remedy}.")

    def setSolver(self, solver: Solver) -> None:
        if not isinstance(solver, Solver) or isinstance(
            solver, MinConflictsSolver | ParallelSolver
        ):
            raise InputError(
                f"the solver is {type(solver).__name__}, which cannot follow windows year by year; "
                "give a backtracking solver, such as BacktrackingSolver(), or use bridgecp.solve."
            )
        super().setSolver(InYearOrder(solver, list(self.domains), bool(self.bridge.replacement)))

    def getSolver(self) -> Solver:
        solver = super().getSolver()
        return solver.given if isinstance(solver, InYearOrder) else solver

    def getSolutions(self) -> list[dict[Variable, str | None]]:
        strategy = strategy_named(self.strategy)
        count = count_schedules(self.bridge, self.windows)
        if count <= _MOST_LISTED:
            return super().getSolutions()
        amount = f"{count:,}"
        if self.added or (self.bridge.rules.names and strategy.keeps_rules):
            most = min(_MOST_LISTED, _MOST_VALUES // len(self.variables))
            solutions = list(islice(self.getSolutionIter(), most + 1))
            if len(solutions) <= most:
                return solutions
            del solutions  # or a notebook would keep them with the error
            amount = f"more than {most:,}"
        remedy = "take them one by one from getSolutionIter(), or use bridgecp.rank"
        raise InputError(f"the problem has {amount} solutions; {remedy}.")

    def addVariable(self, variable: Any, domain: Iterable[object]) -> None:
        domain = list(domain)
        super().addVariable(variable, domain)
        self.variables[variable] = variable
        self.own_domains[variable] = domain

    def addConstraint(
        self,
        constraint: Constraint | Callable[..., object],
        variables: Iterable[Variable] | None = None,
        name: str | None = None,
    ) -> None:
        """Add a constraint, as in python-constraint.

        Parameters
        ----------
        constraint : function or constraint.Constraint
            A function gets one value for each variable: a treatment's name, or None for no work.
            It returns whether those values are allowed.
        variables : list of (element, year), optional
            The default is all the problem's variables.
        name : str, optional
            Results list the constraint under this name. Constraints of one name count as one.

        Examples
        --------
        >>> problem = bridgecp.problem(bridgecp.load("params/paper.yaml"))
        >>> problem.addConstraint(lambda girder: girder is None, [("Girder", 20)], "not in 20")
        >>> bridgecp.solve(problem).to_dict()["constraints"]
        ['not in 20']
        """
        name = None if name is None else checked("name", values.name, name)
        given = list(self.variables if variables is None else variables)
        faults = [self._unknown(each) for each in given if not self._has(each)]
        if faults or not given:
            raise InputError(*faults or ["the constraint has no variables; list at least one."])
        # The problem's own pair takes the place of an equal one, such as ("Girder", 20.0).
        own = [self.variables[each] for each in given]
        treatments = dict.fromkeys(value for each in own for value in self.domains.get(each, ()))
        self._add(Added(as_constraint(constraint, list(treatments)), own, name))

    def _add(self, added: Added) -> None:
        super().addConstraint(added.constraint, list(added.variables))
        self.added.append(added)

    def _has(self, variable: object) -> bool:
        try:
            return variable in self.variables
        except TypeError:  # a list, say, where a tuple belongs
            return False

    def _unknown(self, variable: object) -> str:
        bridge = self.bridge
        names = list(bridge.treatments)
        if not isinstance(variable, tuple) or len(variable) != 2:
            remedy = f'give a list of (element, year) pairs, such as [("{names[0]}", 1)].'
        elif variable[0] not in names:
            remedy = f'"{variable[0]}" is no element; {suggest(variable[0], names)}'
        else:
            remedy = f"years are whole numbers from 1 (next year) to {bridge.horizon}."
        return f"{bridge.name or 'bridge'}: the problem has no variable {variable!r}; {remedy}"

    def refuse_own_variables(self) -> None:
        """The library can list their values, but they are no part of a schedule or its cost."""
        for extra in self.own_domains:
            remedy = "work its value out inside your constraint's function"
            raise InputError(f"the problem has the variable {extra!r}, which is no work; {remedy}.")


def count_schedules(bridge: Bridge, elements: list[Windows]) -> int:
    """If nothing but their windows binds the elements."""

    @cache
    def ways_on(choices: Choices, last: Stop) -> int:
        count = 0
        for stop in choices.next_stops(last):
            count += 1 if stop == choices.end else ways_on(choices, stop)
        return count

    years = [year for (_, year), own in replacement_domains(bridge).items() if REPLACEMENT in own]
    if not (bridge.replacement and bridge.replacement.year):
        years.append(NEVER)
    return sum(
        math.prod(ways_on(windows.choices(year), NOW) for windows in elements) for year in years
    )
