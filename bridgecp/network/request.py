"""The money that `plan` is asked to plan for: a budget or a target, and other budgets."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np

from bridgecp.errors import InputError, checked, shown, warn
from bridgecp.model import values

from .bridge_arrays import BridgeArrays
from .budget.amounts import BudgetLike, read_budget
from .budget.budget import Budget, Target
from .policy import Policy

_SHORT_HORIZON = 12  # years; a shorter one has not even ten before its run-out


def _target_share(value: object) -> float:
    if "%" not in str(value) and values.number(value) >= 1:
        raise ValueError("without a percent sign; write 10 percent as 10%")
    return values.share(value)


@dataclass(frozen=True)
class Funding:
    budget: BudgetLike | None  # as given, like `target_year`: calendar years need year 0
    target: float | None
    target_year: int
    scenarios: list[float]  # other level budgets
    defer: bool
    carry_over: bool
    inflation: float | None
    saved: float = 0.0  # by earlier runs, in today's prices

    @classmethod
    def of(
        cls,
        budget: BudgetLike | None,
        target: float | str | None,
        target_year: int | None,
        scenarios: float | str | Iterable[float | str] | None,
        defer: bool,
        carry_over: bool,
        inflation: float | str | None,
    ) -> "Funding":
        if target is None and target_year is not None:
            problem = f"--target-year is {shown(target_year)}, with no target"
            raise InputError(f"{problem}; add --target.")
        if isinstance(scenarios, str) or not isinstance(scenarios, Iterable):
            scenarios = [] if scenarios is None else [scenarios]
        if target_year is None:
            target_year = 10
        funding = cls(
            budget=budget,
            target=None if target is None else checked("target", _target_share, target),
            target_year=checked("target_year", values.year, target_year),
            scenarios=[checked("scenario", values.money, amount) for amount in scenarios],
            defer=checked("defer", values.switch, defer) or target is not None,
            carry_over=checked("carry_over", values.switch, carry_over),
            inflation=None if inflation is None else checked("inflation", values.rate, inflation),
        )
        if funding.carry_over and budget is None and target is None and not funding.scenarios:
            raise InputError("--carry-over has no money to carry; add --budget or --target.")
        return funding

    def check(self, policy: Policy, policy_name: object) -> None:
        """Refuse a policy that lacks what this funding needs."""
        if policy.horizon < _SHORT_HORIZON:
            warn(
                f"{policy_name}: horizon is {policy.horizon}, and the plan ignores all that "
                "follows it, so work is put off or left out. To plan a few years' money, keep a "
                "horizon of 30 or more and give --budget a short list, such as 3M,4M,5M."
            )
        if self.defer and policy.overdue is None:
            flag = "--defer" if self.target is None else "--target"
            raise InputError(
                f"{policy_name}: overdue is missing, and {flag} needs it; "
                "add what it costs a year for an element to be one point below its window, "
                "such as:\n"
                "overdue: {price_per_m2: 400, price_per_daily_vehicle: 20}"
            )

    def terms(self, bridges: BridgeArrays) -> Budget:
        """A budget of the savings alone, on the terms that every budget of this run has."""
        policy = bridges.policy
        target = None
        if self.target is not None:
            from_now = partial(values.from_now, start_year=policy.start_year)
            year = checked("target_year", from_now, self.target_year)
            policy.within_horizon("target_year", self.target_year, year)
            target = Target.of(self.target, year, bridges)
        amounts = np.r_[self.saved, np.zeros(policy.horizon)]
        return Budget(amounts, self.carry_over, self.inflation or 0.0, target=target)

    def voted(self, policy: Policy) -> list[float] | None:
        """The budget by year. The policy must have its `start_year` by now."""
        return None if self.budget is None else read_budget(self.budget, policy)
