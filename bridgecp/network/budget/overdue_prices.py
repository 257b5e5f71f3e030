"""How much a programme depends on its assumed overdue price: it is planned at half and twice it."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from bridgecp.accelerator import NO_WORK, Found, replacement_index, search_batch
from bridgecp.core.works import CONCURRENT
from bridgecp.model.money import gap
from bridgecp.network.accounts import AMOUNTS, accounts_of
from bridgecp.network.bridge_arrays import BridgeArrays

from .allocation import AGAIN, Allocator, BoundedPlans
from .budget import Budget
from .limits import Limits
from .sampling import sample


class FinishedPlans(NamedTuple):
    """A finished programme."""

    bridges: BridgeArrays
    chosen: BoundedPlans
    budget: Budget | None
    price: np.ndarray | None  # of each row of the budget


def _solve_part(time_limit: float, bridges: BridgeArrays, stop: np.ndarray) -> Found:
    return search_batch(bridges.to_batch(), CONCURRENT, stop, time_limit)


def _plan_again(
    bridges: BridgeArrays,
    budget: Budget | None,
    price: np.ndarray | None,
    head_start: np.ndarray,
    limits: Limits,
) -> BoundedPlans:
    """Starting from the prices of money and the plans of a like run."""
    found = bridges.in_parts(limits.run, partial(_solve_part, limits.time_limit))
    limits.clock.cut_short |= bool(found.is_stopped.any())
    own = BoundedPlans(found.plans, float(found.bound.sum()))
    if budget is None or price is None:
        return own
    allocator = Allocator(bridges, own, budget, limits)
    allocator.must_beat(head_start)
    allocator.price = price
    allocator.plan(budget, AGAIN)
    allocation = allocator.result(budget)
    return BoundedPlans(allocation.chosen.plans, allocation.bound or own.bound)


def _movement(before: np.ndarray, after: np.ndarray) -> dict[str, float]:
    """Of the elements with work before: the share that keep some, and how far their first moves."""
    old_year = (before != NO_WORK).argmax(axis=2)  # 0 for none
    new_year = (after != NO_WORK).argmax(axis=2)
    kept = (old_year > 0) & (new_year > 0)
    return {
        "kept_share": kept.sum() / np.count_nonzero(old_year) if old_year.any() else 1.0,
        "mean_years_moved": abs(new_year - old_year)[kept].mean() if kept.any() else 0.0,
    }


def _late_works(slips: pd.DataFrame, plans: np.ndarray, bridges: BridgeArrays) -> int:
    """A replacement is one work, however many elements waited for it."""
    late = slips[slips["year"] <= bridges.policy.horizon]
    treatments = plans[late["bridge"], late["element"], late["year"]]
    is_replacement = treatments == replacement_index(bridges.policy)
    return int((~is_replacement).sum()) + late["bridge"][is_replacement].nunique()


def other_overdue_prices(start: FinishedPlans, limits: Limits) -> pd.DataFrame:
    """The programme at half and at twice the overdue price, beside the `chosen` one.

    Of a large inventory, an even sample by deck area is planned, with its share of the budget.
    """
    bridges, chosen, budget, price = start
    share = 1.0
    rows = []
    if even := sample(np.ones(len(bridges)), np.argsort(bridges.area, kind="stable")):
        drawn = even.rows
        share = bridges.area[drawn].sum() / bridges.area.sum()
        bridges = bridges.take(drawn)
        if budget is not None:
            amounts = np.maximum(budget.amounts * share, bridges.promised_payments())
            target = budget.target and budget.target._replace(area=bridges.area.sum())
            budget = replace(budget, amounts=amounts, target=target)
        chosen = _plan_again(bridges, budget, price, bridges.no_work(), limits)
    for multiple in (0.5, 1.0, 2.0):
        repriced = bridges.with_overdue_price(multiple)
        planned = chosen
        if multiple != 1:
            if not limits.clock.has_time():
                continue
            planned = _plan_again(repriced, budget, price, chosen.plans, limits)
        accounts = accounts_of(repriced, planned.plans, limits.run)
        totals = accounts.totals(repriced)
        undone = int((accounts.slips["year"] > bridges.policy.horizon).sum())
        rows.append({
            "price_multiple": multiple,
            **totals | {name: totals[name] / share for name in AMOUNTS},
            "late_works": round(_late_works(accounts.slips, planned.plans, bridges) / share),
            "undone": round(undone / share),
            **_movement(chosen.plans, planned.plans),
            "gap": gap(totals["lcc"], planned.bound),
            "bridges_planned": len(bridges),
        })  # fmt: skip
    table = pd.DataFrame(rows)
    table.attrs["cut_short"] = limits.clock.cut_short or not limits.clock.has_time()
    return table
