"""What money buys: the programme under the user's budget, under others, and two baselines."""

import math
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from bridgecp.network.accounts import Accounts, accounts_of, misses_its_year
from bridgecp.network.bridge_arrays import BridgeArrays
from bridgecp.parallel.progress import progress

from .allocation import QUICK, THOROUGH, Allocation, Allocator, BoundedPlans, SmallestBudget
from .budget import Budget
from .limits import Limits
from .target import least_budget
from .worst_first import worst_first

_TRADEOFF = (2, 1.5, 1.25, 1.1, 1)  # level budgets, as multiples of the smallest that works


@dataclass
class BudgetStudy:
    budget: Budget | None = None  # the user's own, or that found for their target
    allocation: Allocation | None = None  # under that budget
    price: np.ndarray | None = None  # of each year's money, under that budget
    smallest: SmallestBudget | None = None
    for_target: SmallestBudget | None = None  # the least that meets the target
    tradeoff: pd.DataFrame | None = None
    years: list[pd.DataFrame] = field(default_factory=list)  # of each scenario that has a plan
    totals: list[dict[str, object]] = field(default_factory=list)  # of each scenario

    def add(
        self, name: str, bridges: BridgeArrays, accounts: Accounts, status: str, bound: float | None
    ) -> None:
        """A scenario. Without overdue prices, one that leaves work late has no LCC to compare."""
        years = accounts.shares(bridges).drop(index=0).reset_index()
        years.insert(0, "scenario", name)
        years.insert(2, "agency_cost", accounts.years["agency_cost"].to_numpy()[1:].round(2))
        self.years.append(years)
        row: dict[str, object] = {"scenario": name, "status": status, **accounts.totals(bridges)}
        row["bound"] = row["lcc"] if status == "optimal" else bound
        if status == "breaks rules" or (len(accounts.slips) and not bridges.defers):
            row |= {"status": "breaks rules", "lcc": np.nan}
        self.totals.append(row)


def _tradeoff(
    allocator: Allocator, amounts: list[float], known: dict[float, Allocation]
) -> pd.DataFrame:
    """The LCC under each level budget, and last under one that holds no bridge back."""
    own_plans = allocator.pool.own
    rows = []
    peak = allocator.terms.level_needed(own_plans.total)
    binding = sorted({amount for amount in amounts if amount < peak})
    for amount in [*binding, peak]:
        allocation = known.get(amount) or allocator.result(allocator.terms.level(amount))
        if allocation.fits:
            lcc = allocation.chosen.lcc.sum()
            rows.append((amount, lcc, allocation.bound, lcc - own_plans.lcc.sum()))
    return pd.DataFrame(rows, columns=["budget", "lcc", "bound", "extra_cost"])


def _add_scenarios(
    study: BudgetStudy, allocator: Allocator, allocations: dict[float, Allocation]
) -> None:
    bridges = allocator.pool.bridges
    limits = allocator.pool.limits
    for amount, allocation in sorted(allocations.items()):
        if allocation.fits:
            accounts = accounts_of(bridges, allocation.chosen.plans, limits.run)
            study.add(f"{amount:.15g}", bridges, accounts, allocation.status, allocation.bound)
        else:
            study.totals.append({"scenario": f"{amount:.15g}", "status": allocation.status})


def study_budgets(
    bridges: BridgeArrays,
    ids: np.ndarray,
    own: BoundedPlans,
    budget: Budget | None,
    terms: Budget,
    scenarios: list[float],
    limits: Limits,
) -> BudgetStudy:
    """With a target in the `terms` and no `budget`, the least one is found. Scenarios have none."""
    allocator = Allocator(bridges, own, terms.money_only, limits)
    study = BudgetStudy()
    with limits.clock.part(1 / 3):
        study.smallest = allocator.smallest_level()
    if terms.target:
        with limits.clock.part(2 / 3):
            study.for_target = least_budget(allocator, terms, ids)
        budget = budget or terms.level(study.for_target.found)
    study.budget = budget
    terms = allocator.terms

    baselines = {"no work": bridges.no_work()}
    jobs = []
    own_level = []  # the budget's amount, if it is the same in every year
    if budget is not None:
        baselines["worst first"] = worst_first(bridges, budget, limits.run)
        allocator.must_beat(baselines["worst first"])
        jobs.append((budget, THOROUGH))
        own_level = [budget.given[0]] if budget.is_level else []
    for amount in sorted(set(scenarios) - set(own_level), reverse=True):
        jobs.append((terms.level(amount), THOROUGH))
    multiples = [] if bridges.defers else [math.ceil(n * study.smallest.found) for n in _TRADEOFF]
    jobs += [(terms.level(amount), QUICK) for amount in multiples]
    for amounts, effort in progress(jobs, len(jobs), "Budgets"):
        allocator.plan(amounts, effort)
        if study.price is None:
            study.price = allocator.price

    allocations = {amount: allocator.result(terms.level(amount)) for amount in scenarios}
    if budget is not None:
        study.allocation = allocator.result(budget)
        allocations |= dict.fromkeys(own_level, study.allocation)
    compared = multiples + scenarios + (own_level if bridges.defers else [])
    study.tradeoff = _tradeoff(allocator, compared, allocations)
    _add_scenarios(study, allocator, allocations)
    for name, plans in baselines.items():
        status = "breaks rules" if misses_its_year(bridges, plans).any() else "baseline"
        study.add(name, bridges, accounts_of(bridges, plans, limits.run), status, np.nan)
    return study
