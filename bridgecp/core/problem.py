"""A bridge's schedules as a python-constraint problem: its variables and its constraints."""

from typing import Any, NamedTuple

from constraint import OptimizedBacktrackingSolver

from bridgecp.errors import InputError, shown
from bridgecp.model.bridge import Bridge
from bridgecp.model.parts import REPLACEMENT, WHOLE_BRIDGE

from .constraints import Assignments, Constrained, OneReplacement, Variable, Windows
from .extras.added import Added
from .extras.open_problem import OpenProblem
from .extras.rules import rule_constraints, whole_projects
from .works import Strategy, Work, strategy_named


class Terms(NamedTuple):
    """What is to be solved: a bridge, a strategy, and the constraints that the user added."""

    bridge: Bridge
    strategy: str
    added: tuple[Added, ...] = ()

    @property
    def flags(self) -> Strategy:
        return strategy_named(self.strategy)

    @property
    def rules(self) -> list[str]:
        """The names of the bridge's rules that bind this strategy. The paper has none."""
        return self.bridge.rules.names if self.flags.keeps_rules else []

    def other_constraints(self) -> list[Constrained]:
        """Those that tie elements together, or that the user added."""
        of_rules = rule_constraints(self.bridge) if self.rules else []
        return [*of_rules, *((each.constraint, each.variables) for each in self.added)]


def domains_of(bridge: Bridge) -> dict[Variable, list[str | None]]:
    """Eq. 4: each (element, year) has one of the element's treatments, or None."""
    domains = _replacement_domains(bridge)
    for element in bridge.elements:
        names = [treatment.name for treatment in element.treatments]
        for year in range(1, bridge.horizon + 1):
            domains[element.name, year] = [*names, None]
    return domains


def works_in(bridge: Bridge, solution: Assignments) -> tuple[Work, ...]:
    """The works of a solution, by element and then by year. A replacement comes last."""
    rows = list(bridge.treatments)
    works = [Work(element, year, name) for (element, year), name in solution.items() if name]
    return tuple(sorted(works, key=lambda work: (rows.index(work.element), work.year)))


class YearByYear(OptimizedBacktrackingSolver):
    """The library's backtracking. It settles any replacement first, and then each year in turn."""

    def __init__(self, bridge: Bridge) -> None:
        super().__init__(forwardcheck=False)
        self.first = list(_replacement_domains(bridge))
        for year in range(1, bridge.horizon + 1):
            self.first += [(element.name, year) for element in bridge.elements]

    def getSortedVariables(self, domains: Any, vconstraints: Any) -> list[Any]:
        return list(dict.fromkeys([*self.first, *domains]))


class BridgeProblem(OpenProblem):
    """The library checks the constraints in the order in which they are added: windows first."""

    def __init__(self, bridge: Bridge, strategy: str, added: tuple[Added, ...] = ()) -> None:
        terms = Terms(bridge, strategy)
        self.bridge = bridge
        self.strategy = strategy
        self.windows = [Windows(bridge, element, terms.flags) for element in bridge.elements]
        domains = domains_of(bridge)
        replacing = list(_replacement_domains(bridge))
        constraints: list[Constrained] = []
        if replacing:
            constraints.append((OneReplacement(), replacing))
        for windows in self.windows:
            constraints.append((windows, windows.variables + replacing))
        if "whole_projects" in terms.rules:
            constraints += whole_projects(bridge, list(domains))
        constraints += terms.other_constraints()
        super().__init__(YearByYear(bridge), domains, constraints, added)


def problem(bridge: Bridge, strategy: str = "concurrent") -> BridgeProblem:
    """The bridge's schedules as a python-constraint `Problem`, to which you may add constraints.

    There is a variable (element, year) for years 1 to T, whose value is a treatment's name or
    None. With a replacement there is also ("bridge", year), which is "replacement" or None.
    """
    return BridgeProblem(*terms_of(bridge, strategy))


def terms_of(given: Bridge | BridgeProblem, strategy: str | None) -> Terms:
    """A problem has its own strategy. That of a bridge is the concurrent one unless given."""
    if isinstance(given, Bridge):
        strategy = strategy or "concurrent"
        strategy_named(strategy)  # refuses an unknown one
        return Terms(given, strategy)
    if not isinstance(given, BridgeProblem):
        remedy = "give what bridgecp.load or bridgecp.problem returns"
        raise InputError(f"the bridge is {shown(given)}; {remedy}.")
    if strategy not in (None, given.strategy):
        made = f'the problem is of the {given.strategy} one; make it with "{strategy}"'
        raise InputError(f'strategy is "{strategy}", but {made}.')
    given.refuse_own_variables()
    return Terms(given.bridge, given.strategy, tuple(given.added))


def _replacement_domains(bridge: Bridge) -> dict[Variable, list[str | None]]:
    """Beyond the paper: the years in which the bridge may be replaced, or is committed to be."""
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
