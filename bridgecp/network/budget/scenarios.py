"""What a budget buys: the programme, other budgets, baselines, and other overdue prices."""

import math
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from bridgecp.model.money import NOISE, gap
from bridgecp.network.bridge_arrays import BridgeArrays
from bridgecp.network.outcomes import Outcome, outcome
from bridgecp.parallel.progress import progress
from bridgecp.search.arrays import NO_WORK
from bridgecp.search.engine import search_batch

from .allocation import AGAIN, QUICK, THOROUGH, Allocation, Allocator, BoundedPlans
from .amounts import level
from .limits import Limits
from .pool import SAMPLE
from .worst_first import worst_first

_TRADEOFF = (2, 1.5, 1.25, 1.1, 1)  # level budgets, as multiples of the smallest that works
_AMOUNTS = ["lcc", "agency_cost", "user_cost", "residual_value", "overdue_cost"]


@dataclass
class Budgeted:
    allocation: Allocation | None = None  # under the user's own budget
    smallest: float | None = None  # level budget found to work
    smallest_bound: float | None = None  # no level budget below this works
    tradeoff: pd.DataFrame | None = None
    scenarios: list[pd.DataFrame] = field(default_factory=list)  # by year
    totals: list[dict[str, Any]] = field(default_factory=list)
    price: np.ndarray | None = None

    def add(
        self,
        name: str,
        fleet: BridgeArrays,
        result: Outcome | None,
        status: str,
        bound: float = np.nan,
    ) -> None:
        """A scenario. Without overdue prices, one that leaves work late has no LCC to compare."""
        row: dict[str, Any] = {"scenario": name, "status": status}
        if result is not None:
            shares = result.years["poor_area"][1:] / fleet.area.sum()
            spending = result.years["agency_cost"][1:].round(2)
            columns = {"year": shares.index, "agency_cost": spending, "poor_share": shares}
            self.scenarios.append(pd.DataFrame({"scenario": name} | columns))
            row |= _totals(fleet, result)
            row["bound"] = row["lcc"] if status == "optimal" else bound
            if len(result.slips) and not fleet.defers:
                row |= {"status": "breaks rules", "lcc": np.nan}
        self.totals.append(row)


def _totals(fleet: BridgeArrays, result: Outcome) -> dict[str, float]:
    share = result.years["poor_area"][1:].mean() / fleet.area.sum()
    return {name: float(result.bridges[name].sum()) for name in _AMOUNTS} | {
        "mean_poor_share": share
    }


def _allocator(
    fleet: BridgeArrays, free: BoundedPlans, limits: Limits, *baselines: np.ndarray
) -> Allocator:
    allocator = Allocator(fleet, free, limits)
    for plans in baselines:
        allocator.must_beat(plans)
    return allocator


def _tradeoff(allocator: Allocator, amounts: list[float]) -> pd.DataFrame:
    free, rows = allocator.pool.own, []
    peak = allocator.level_needed(free)
    for amount in [*sorted({each for each in amounts if each < peak}), peak]:
        chosen, status, bound = allocator.result(level(amount, allocator.pool.horizon))
        if status in ("optimal", "feasible"):
            rows.append((amount, chosen.lcc.sum(), bound, chosen.lcc.sum() - free.lcc.sum()))
    return pd.DataFrame(rows, columns=["budget", "lcc", "bound", "extra_cost"])


def plan_budgets(
    fleet: BridgeArrays,
    free: BoundedPlans,
    budget: np.ndarray | None,
    scenarios: list[float],
    limits: Limits,
) -> Budgeted:
    horizon, clock, found = fleet.policy.horizon, limits.clock, Budgeted()
    baselines = {"no work": fleet.no_work()}
    if budget is not None:
        baselines["worst first"] = worst_first(fleet, budget, limits.carry_over, limits.run)
    allocator = _allocator(fleet, free, limits, *list(baselines.values())[1:])
    with clock.part(1 / 3):
        found.smallest, found.smallest_bound = allocator.smallest_level()
    own = [] if budget is None or np.ptp(budget[1:]) else [float(budget[1])]
    others = [] if fleet.defers else [math.ceil(n * found.smallest) for n in _TRADEOFF]
    jobs = [] if budget is None else [(budget, THOROUGH)]
    jobs += [(level(x, horizon), THOROUGH) for x in sorted({*scenarios} - {*own}, reverse=True)]
    jobs += [(level(amount, horizon), QUICK) for amount in others]
    for job in progress(jobs, len(jobs), "Budgets"):
        allocator.plan(*job)
        found.price = allocator.price if found.price is None else found.price
    if budget is not None:
        found.allocation = allocator.result(budget)
    found.tradeoff = _tradeoff(allocator, others + scenarios + (own if fleet.defers else []))
    for amount in sorted({*own, *scenarios}):
        chosen, status, bound = allocator.result(level(amount, horizon))
        fits = status in ("optimal", "feasible")
        result = outcome(fleet, chosen.plans, limits.run) if fits else None
        found.add(f"{amount:.15g}", fleet, result, status, bound)
    for name, plans in baselines.items():
        found.add(name, fleet, outcome(fleet, plans, limits.run), "baseline")
    return found


def _solve_some(
    time_limit: float, fleet: BridgeArrays, stop: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    found = search_batch(fleet.to_batch(), True, stop, time_limit)
    return found.plans, found.bound


def _plan_again(
    fleet: BridgeArrays, budget: np.ndarray | None, start: tuple[Any, np.ndarray], limits: Limits
) -> BoundedPlans:
    """From the prices and the plans of a like run."""
    task = partial(_solve_some, limits.time_limit)
    done = limits.run(task, [fleet.take(rows) for rows in fleet.parts()], "")
    plans, bounds = map(np.concatenate, zip(*done, strict=True))
    free = BoundedPlans(plans, float(bounds.sum()))
    if budget is None:
        return free
    allocator = _allocator(fleet, free, limits, start[1])
    allocator.price = start[0]
    allocator.plan(budget, AGAIN)
    chosen, _, bound = allocator.result(budget)
    return BoundedPlans(chosen.plans, bound)


def _movement(before: np.ndarray, after: np.ndarray) -> dict[str, float]:
    """Of the elements with work before: the share that keep some, and how far their first moves."""
    old, new = ((plans != NO_WORK).argmax(axis=2) for plans in (before, after))  # 0 for none
    kept = (old > 0) & (new > 0)
    return {
        "kept_share": kept.sum() / np.count_nonzero(old) if old.any() else 1.0,
        "mean_years_moved": abs(new - old)[kept].mean() if kept.any() else 0.0,
    }


def other_overdue_prices(
    fleet: BridgeArrays, chosen: BoundedPlans, budget: np.ndarray | None, price: Any, limits: Limits
) -> pd.DataFrame:
    """The programme at half and at twice the overdue price, beside the `chosen` one.

    Of a large inventory, an even sample by deck area is planned, with its share of the budget.
    """
    share, rows = 1.0, []
    if len(fleet) > 3 * SAMPLE:
        step = len(fleet) // SAMPLE
        drawn = np.sort(np.argsort(fleet.area, kind="stable")[step // 2 :: step])
        fleet, share = fleet.take(drawn), fleet.area[drawn].sum() / fleet.area.sum()
        if budget is not None:
            promised = outcome(fleet, fleet.no_work(), limits.run).years["agency_cost"]
            budget = np.maximum(budget * share, promised.to_numpy().round(2))
        chosen = _plan_again(fleet, budget, (price, fleet.no_work()), limits)
    for multiple in (0.5, 1.0, 2.0):
        if multiple != 1 and limits.clock.is_up():
            continue
        priced, start = fleet.with_overdue_price(multiple), (price, chosen.plans)
        plans, bound = chosen if multiple == 1 else _plan_again(priced, budget, start, limits)
        result = outcome(priced, plans, limits.run)
        totals = _totals(priced, result)
        undone = int((result.slips["year"] > fleet.policy.horizon).sum())
        rows.append(
            {"price_multiple": multiple}
            | totals
            | {name: totals[name] / share for name in _AMOUNTS}
            | {
                "late_works": round((len(result.slips) - undone) / share),
                "undone": round(undone / share),
                **_movement(chosen.plans, plans),
                "gap": gap(
                    totals["lcc"],
                    totals["lcc"] if math.isclose(totals["lcc"], bound, rel_tol=NOISE) else bound,
                ),
                "bridges_planned": len(fleet),
            }
        )
    return pd.DataFrame(rows)
