"""What a plan for each bridge leads to: its costs, its works, and the condition of the whole."""

from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from bridgecp.accelerator import NO_REPLACEMENT, NO_WORK, Batch, PlanCosts, account, day_prices
from bridgecp.core.works import CONCURRENT
from bridgecp.model import money, queue
from bridgecp.parallel.cores import Mapper

from .bridge_arrays import BridgeArrays
from .steps import Steps
from .work_list import list_works

# The present values of a plan: each one's column, and its name in the search's `PlanCosts`.
AMOUNTS = {"lcc": "lcc", "agency_cost": "agency", "user_cost": "user"}
AMOUNTS |= {"residual_value": "residual", "overdue_cost": "overdue"}


class Accounts(NamedTuple):
    """Bridges, elements and treatments are numbers in these tables."""

    bridges: pd.DataFrame  # present values
    years: pd.DataFrame  # 0..T: agency_cost (paid), started, the areas and, in detail, backlog
    slips: pd.DataFrame  # each step that is late or left undone
    works: pd.DataFrame  # empty unless in detail

    def shares(self, bridges: BridgeArrays) -> pd.DataFrame:
        """By year, the shares of all deck area that are poor and good."""
        shares = self.years[["poor_area", "good_area"]] / bridges.area.sum()
        return shares.set_axis(["poor_share", "good_share"], axis=1)

    def totals(self, bridges: BridgeArrays) -> dict[str, float]:
        """The present values of all bridges together, and their poor share over years 1..T."""
        totals = {name: float(self.bridges[name].sum()) for name in AMOUNTS}
        return totals | {"mean_poor_share": self.shares(bridges)["poor_share"][1:].mean()}


def present_values(costs: PlanCosts) -> pd.DataFrame:
    return pd.DataFrame({name: getattr(costs, field) for name, field in AMOUNTS.items()})


def by_year(**columns: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame(columns).rename_axis("year")


def _is_below(bridges: BridgeArrays, steps: Steps, least: float | None) -> np.ndarray:
    """[bridge, year] whether an element is below `least`, or its window, after any works."""
    count = len(bridges)
    years = bridges.policy.horizon + 2
    first_below = steps.first_below(bridges.years_above(least))
    falling = np.bincount(steps.bridge * years + first_below, minlength=count * years)
    mended = np.bincount(steps.bridge * years + steps.until, minlength=count * years)
    return (falling - mended).reshape(count, years).cumsum(axis=1)[:, :-1] > 0


def is_poor(bridges: BridgeArrays, plans: np.ndarray) -> np.ndarray:
    """[bridge, year] after that year's works."""
    return _is_below(bridges, Steps.of(plans), bridges.policy.poor_below)


def misses_its_year(bridges: BridgeArrays, plans: np.ndarray) -> np.ndarray:
    """[bridge] whether it is still below a window after the year that it is to be fixed by."""
    years = bridges.columns["fix_by"].astype(int)
    rows = np.flatnonzero(years)
    misses = np.zeros(len(years), bool)
    if len(rows):
        is_below = _is_below(bridges.take(rows), Steps.of(plans[rows]), None)
        misses[rows] = is_below[np.arange(len(rows)), years[rows]]
    return misses


def condition_areas(bridges: BridgeArrays, plans: np.ndarray) -> pd.DataFrame:
    """By year, the `poor_area` and the `good_area`, which is unknown without `good_from`."""
    steps = Steps.of(plans)
    policy = bridges.policy
    area = bridges.area[:, None]
    poor = (_is_below(bridges, steps, policy.poor_below) * area).sum(axis=0)
    good = np.full(len(poor), np.nan)
    if policy.good_from is not None:
        good = (~_is_below(bridges, steps, policy.good_from) * area).sum(axis=0)
    return by_year(poor_area=poor, good_area=good)


def cheapest_usable(batch: Batch, steps: Steps, year: np.ndarray) -> np.ndarray:
    """The cost of the cheapest treatment that can still be used then; if none can, the dearest.

    A replacement can always be used.
    """
    cost = batch.cost[steps.bridge, steps.element]
    if (k := batch.replacement[0]) != NO_REPLACEMENT:
        cost[:, k] = batch.cost[steps.bridge, 0, k]
    tiers = batch.tier[steps.bridge, steps.element]
    years_usable = np.take_along_axis(steps.look_up(batch.usable), tiers, axis=1)
    usable = years_usable >= (year - steps.since)[:, None]
    dearest = np.nan_to_num(cost, posinf=0).max(axis=1, keepdims=True)
    return np.where(usable, cost, dearest).min(axis=1)


def _backlog(bridges: BridgeArrays, batch: Batch, steps: Steps) -> np.ndarray:
    """[year] what it would cost to work on every element that is below its window."""
    first = steps.first_below(bridges.years_above())
    counts = steps.until - first
    # Each step is repeated once for each of its years below the window.
    rows = np.repeat(np.arange(len(counts)), counts)
    first_repeat = counts.cumsum() - counts
    years = first[rows] + np.arange(len(rows)) - first_repeat[rows]
    costs = cheapest_usable(batch, steps.take(rows), years)
    count, end = batch.limit.shape
    sums = np.bincount(steps.bridge[rows] * end + years, costs, count * end)
    by_bridge = sums.reshape(count, end)
    if (k := batch.replacement[0]) != NO_REPLACEMENT:  # one new bridge mends all of its elements
        by_bridge = np.minimum(by_bridge, batch.cost[:, 0, k, None])
    return by_bridge.sum(axis=0, dtype=float)


def _slips(batch: Batch, steps: Steps) -> pd.DataFrame:
    due = steps.since + steps.look_up(batch.window)[:, 1]
    is_late = steps.until > due
    steps = steps.take(is_late)
    due = due[is_late]
    cost = cheapest_usable(batch, steps, due) + batch.setup[steps.bridge]
    columns = {"bridge": steps.bridge, "element": steps.element, "due_year": due}
    return pd.DataFrame(columns | {"since": steps.since, "year": steps.until, "least_cost": cost})


def _longest_waits(bridges: BridgeArrays, batch: Batch, plans: np.ndarray) -> np.ndarray:
    """[bridge] the longest wait at any of its works, in minutes."""
    bridge = bridges.as_bridge()
    assert bridge.traffic is not None
    growth = money.traffic_growth(bridge)
    if not bridge.traffic_growth:
        growth = growth[:1]  # every year is alike
    waits = queue.Closures(bridge.traffic, bridge.closure_hours, growth).longest_waits()
    b, e, year = np.nonzero(plans != NO_WORK)
    k = plans[b, e, year]
    at_work = waits[batch.hours[b, e, k], np.minimum(year, len(growth) - 1), b]
    longest = np.zeros(len(bridges))
    np.maximum.at(longest, b, np.where(batch.days[b, e, k] > 0, at_work, 0))
    return longest


def account_batch(
    bridges: BridgeArrays,
    batch: Batch,
    numbers: np.ndarray,
    plans: np.ndarray,
    own_plans: np.ndarray | None,
) -> Accounts:
    """Of some bridges, which have these `numbers` in the whole inventory."""
    costs = account(batch, plans, CONCURRENT)
    steps = Steps.of(plans)
    totals = present_values(costs)
    years = condition_areas(bridges, plans).assign(
        agency_cost=bridges.payments(costs.spending).sum(axis=0), started=costs.spending.sum(axis=0)
    )
    slips = _slips(batch, steps)
    works = pd.DataFrame({"bridge": np.zeros(0, int)})
    if own_plans is not None:
        years["backlog"] = _backlog(bridges, batch, steps)
        works = list_works(bridges, batch, steps, plans, own_plans)
        if bridges.policy.traffic.queue:
            prices = day_prices(bridges.as_bridge(), queues=False)
            flowing = batch._replace(day_price=np.ascontiguousarray(prices))  # as it was compiled
            totals["free_flow_cost"] = account(flowing, plans, CONCURRENT).user
            totals["longest_wait_minutes"] = _longest_waits(bridges, batch, plans)
    for table in (slips, works):
        table["bridge"] = numbers[table["bridge"]]
    return Accounts(totals, years, slips, works)


def _account_part(
    in_detail: bool,
    bridges: BridgeArrays,
    numbers: np.ndarray,
    plans: np.ndarray,
    own_plans: np.ndarray,
    stop: np.ndarray,
) -> Accounts:
    compared = own_plans if in_detail else None
    return account_batch(bridges, bridges.to_batch(), numbers, plans, compared)


def accounts_of(
    bridges: BridgeArrays, plans: np.ndarray, run: Mapper, own_plans: np.ndarray | None = None
) -> Accounts:
    """In detail if given `own_plans`, each bridge's best with no budget, to tell what has moved."""
    task = partial(_account_part, own_plans is not None)
    compared = plans if own_plans is None else own_plans
    return bridges.in_parts(run, task, np.arange(len(bridges)), plans, compared)
