"""The constraints that a user adds to a problem, and the checks of what they give."""

from typing import Any

from constraint import Constraint, FunctionConstraint, Problem, Solver

from bridgecp.core.constraints import Constrained, Variable
from bridgecp.errors import InputError, shown, suggest
from bridgecp.model.bridge import Bridge


class OpenProblem(Problem):
    """A `Problem` that keeps what a user adds apart from the model's own."""

    def __init__(
        self,
        bridge: Bridge,
        solver: Solver,
        domains: dict[Variable, list[str | None]],
        constraints: list[Constrained],
    ) -> None:
        super().__init__(solver)
        self.bridge = bridge
        self.variables = domains.keys()
        self.own_variables: list[Any] = []
        self.added: list[Constrained] = []
        for variable, values in domains.items():
            super().addVariable(variable, values)
        for constraint, variables in constraints:
            super().addConstraint(constraint, list(variables))

    def addVariable(self, variable: Any, domain: Any) -> None:
        super().addVariable(variable, domain)
        self.own_variables.append(variable)

    def addConstraint(self, constraint: Any, variables: Any = None) -> None:
        """As in the library, but a variable that the problem lacks is named at once."""
        if not callable(constraint):
            remedy = "give a function or a Constraint, since text cannot name these variables"
            raise InputError(f"the constraint is {shown(constraint)}; {remedy}.")
        named = list([*self.variables, *self.own_variables] if variables is None else variables)
        faults = [self._unknown(each) for each in named if not self._has(each)]
        if faults or not named:
            raise InputError(*faults or ["the constraint has no variables; list at least one."])
        if not isinstance(constraint, Constraint):
            constraint = FunctionConstraint(constraint)
        super().addConstraint(constraint, list(named))
        self.added.append((constraint, named))

    def _has(self, variable: Any) -> bool:
        try:
            return variable in self.variables or variable in self.own_variables
        except TypeError:  # a list, say, where a tuple belongs
            return False

    def _unknown(self, variable: Any) -> str:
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
        if self.own_variables:
            extra = self.own_variables[0]
            remedy = "work its value out inside your constraint's function"
            raise InputError(f"the problem has the variable {extra!r}, which is no work; {remedy}.")
