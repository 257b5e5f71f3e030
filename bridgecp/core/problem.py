"""A bridge's schedules as a python-constraint problem: its variables and its constraints."""

from constraint import OptimizedBacktrackingSolver

from bridgecp.model.bridge import Bridge

from .constraints import (
    Assignments,
    Constrained,
    Domains,
    Variable,
    Windows,
    domains_of,
    replacement_domains,
    solver_order,
)
from .extras.added import Added
from .extras.audit import check_windows_follow_last_work
from .extras.open_problem import OpenProblem
from .extras.rules import OneReplacement
from .extras.terms import Terms, terms_of
from .works import Work


def works_in(bridge: Bridge, solution: Assignments) -> tuple[Work, ...]:
    """The works of a solution, by element and then by year. A replacement comes last."""
    rows = list(bridge.treatments)
    works = [Work(element, year, name) for (element, year), name in solution.items() if name]
    return tuple(sorted(works, key=lambda work: (rows.index(work.element), work.year)))


class YearByYear(OptimizedBacktrackingSolver):
    """The library's backtracking. It settles any replacement first, and then each year in turn."""

    def __init__(self, bridge: Bridge) -> None:
        super().__init__(forwardcheck=False)
        self.first = solver_order(bridge)

    def getSortedVariables(self, domains: Domains, vconstraints: object) -> list[Variable]:
        return list(dict.fromkeys([*self.first, *domains]))


class BridgeProblem(OpenProblem):
    """The library checks the constraints in the order in which they are added: windows first."""

    def __init__(self, bridge: Bridge, strategy: str, added: tuple[Added, ...] = ()) -> None:
        check_windows_follow_last_work(bridge)
        terms = Terms(bridge, strategy)
        self.bridge = bridge
        self.strategy = strategy
        self.windows = [Windows(bridge, element, terms.flags) for element in bridge.elements]
        domains = domains_of(bridge)
        replacing = list(replacement_domains(bridge))
        constraints: list[Constrained] = []
        if replacing:
            constraints.append((OneReplacement(), replacing))
        for windows in self.windows:
            constraints.append((windows, windows.variables + replacing))
        constraints += terms.constraints()
        super().__init__(YearByYear(bridge), domains, constraints, added)


def problem(bridge: Bridge, strategy: str = "concurrent") -> BridgeProblem:
    """The bridge's schedules as a python-constraint `Problem`, to which you may add constraints.

    Parameters
    ----------
    bridge : Bridge
        Its windows are constraints already, as are its `rules` under the concurrent strategy.
    strategy : str, default "concurrent"
        Or "traditional", or "independent".

    Returns
    -------
    constraint.Problem
        It has a variable (element, year) for years 1 to T, whose value is a treatment's name or
        None. With a replacement it also has ("bridge", year), which is "replacement" or None.

    Examples
    --------
    >>> problem = bridgecp.problem(bridgecp.load("params/paper.yaml"))
    >>> problem.addConstraint(lambda girder: girder is None, [("Girder", 20)])
    >>> bridgecp.solve(problem).works[0].year
    19
    """
    return BridgeProblem(*terms_of(bridge, strategy))
