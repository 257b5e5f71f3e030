"""The library's other backtracking solvers, held to the order of years."""

from collections.abc import Callable, Iterator

from constraint import BacktrackingSolver, RecursiveBacktrackingSolver, Solver

from bridgecp.core.constraints import Assignments, Constrained, Domains, Variable
from bridgecp.model.parts import WHOLE_BRIDGE

ByVariable = dict[Variable, list[tuple[Callable[..., bool], list[Variable]]]]


def _always(*given: object) -> bool:
    return True


class InYearOrder(Solver):
    """Each of those solvers takes next the variable that has the most constraints.

    A solver that skipped years would meet a broken window only long after its cause, and stall. So
    earlier years get more constraints than later ones, by constraints that always hold.
    """

    def __init__(self, solver: Solver, variables: list[Variable], has_replacement: bool) -> None:
        self.given = solver
        # The recursive one is the same search, but cannot iterate in every release of the library.
        is_recursive = isinstance(solver, RecursiveBacktrackingSolver)
        self.solver = BacktrackingSolver() if is_recursive else solver
        horizon = max(year for _, year in variables)
        self.priority = {}
        for element, year in variables:
            comes_first = has_replacement and element == WHOLE_BRIDGE
            self.priority[element, year] = (2 if comes_first else 1) * horizon - year + 1

    def _padded(self, by_variable: ByVariable) -> ByVariable:
        most = max(len(constraints) for constraints in by_variable.values())
        padded = {}
        for variable, constraints in by_variable.items():
            missing = most + self.priority.get(variable, 0) - len(constraints)
            padded[variable] = constraints + missing * [(_always, [variable])]
        return padded

    def getSolution(
        self, domains: Domains, constraints: list[Constrained], by_variable: ByVariable
    ) -> Assignments | None:
        return self.solver.getSolution(domains, constraints, self._padded(by_variable))

    def getSolutions(
        self, domains: Domains, constraints: list[Constrained], by_variable: ByVariable
    ) -> list[Assignments]:
        return self.solver.getSolutions(domains, constraints, self._padded(by_variable))

    def getSolutionIter(
        self, domains: Domains, constraints: list[Constrained], by_variable: ByVariable
    ) -> Iterator[Assignments]:
        return self.solver.getSolutionIter(domains, constraints, self._padded(by_variable))
