"""What is to be solved, as every solver is given it."""

from typing import NamedTuple

from bridgecp.core.constraints import Constrained, domains_of, solver_order
from bridgecp.core.works import Strategy, strategy_named
from bridgecp.errors import InputError, shown
from bridgecp.model.bridge import Bridge

from .added import Added, Judge
from .open_problem import OpenProblem
from .rules import rule_constraints, whole_projects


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

    @property
    def is_constrained(self) -> bool:
        return bool(self.rules or self.added)

    @property
    def needs_the_core(self) -> bool:
        """Whether works share closures under a model's own `closure_cost`."""
        return self.flags.shares_closures and self.bridge.overrides("closure_cost")

    def other_constraints(self) -> list[Constrained]:
        """Those that tie elements together, or that the user added."""
        of_rules = rule_constraints(self.bridge) if self.rules else []
        return [*of_rules, *((each.constraint, each.variables) for each in self.added)]

    def constraints(self) -> list[Constrained]:
        """All but the windows. The accelerator has `whole_projects` in its arrays."""
        if "whole_projects" not in self.rules:
            return self.other_constraints()
        return whole_projects(self.bridge, solver_order(self.bridge)) + self.other_constraints()

    def judge(self) -> Judge:
        constraints = self.constraints()
        return Judge(self.bridge, domains_of(self.bridge) if constraints else {}, constraints)


def terms_of(given: Bridge | OpenProblem, strategy: str | None) -> Terms:
    """A problem has its own strategy. That of a bridge is the concurrent one unless given."""
    if isinstance(given, Bridge):
        strategy = strategy or "concurrent"
        strategy_named(strategy)  # refuses an unknown one
        return Terms(given, strategy)
    if not isinstance(given, OpenProblem):
        remedy = "give what bridgecp.load or bridgecp.problem returns"
        raise InputError(f"the bridge is {shown(given)}; {remedy}.")
    if strategy not in (None, given.strategy):
        made = f'the problem is of the {given.strategy} one; make it with "{strategy}"'
        raise InputError(f'strategy is "{strategy}", but {made}.')
    given.refuse_own_variables()
    return Terms(given.bridge, given.strategy, tuple(given.added))
