"""Programmes to compare with: no work, and worst first."""

import numpy as np

from bridgecp.model.windows import condition_after
from bridgecp.network.bridge_arrays import BridgeArrays
from bridgecp.network.policy import rating_column
from bridgecp.parallel.cores import Mapper
from bridgecp.search.arrays import NO_WORK
from bridgecp.search.compiler import Entry


def no_work(fleet: BridgeArrays) -> np.ndarray:
    """Nothing beyond what is committed."""
    if fleet.committed is not None:
        return fleet.committed
    shape = len(fleet), len(fleet.policy.elements), fleet.policy.horizon + 1
    return np.full(shape, NO_WORK, np.int8)


@Entry
def _afford(
    bridges: np.ndarray,
    costs: np.ndarray,
    setup: float,
    closed: np.ndarray,
    left: float,
    taken: np.ndarray,
) -> None:
    """Take works in turn. One that does not fit is passed over, and blocks none behind it."""
    for n in range(len(costs)):
        cost = costs[n] + (0.0 if closed[bridges[n]] else setup)
        if cost <= left + 1e-6:
            left, taken[n], closed[bridges[n]] = left - cost, True, True


def _rules(fleet: BridgeArrays, stop: np.ndarray) -> tuple[np.ndarray, ...]:
    """Windows, how long each treatment is usable, its cost, and that per year of life."""
    batch = fleet.to_batch()
    usable = np.take_along_axis(batch.usable, batch.tier[:, :, None, :], axis=3)
    years = (np.clip(array, -1, 999).astype(np.int16) for array in (batch.window, usable))
    return *years, batch.cost, batch.cost / batch.window[:, :, 1:, 1]


def _conditions(
    fleet: BridgeArrays, b: np.ndarray, e: np.ndarray, state: np.ndarray, age: np.ndarray
) -> np.ndarray:
    conditions = np.zeros(len(b))
    for at, element in enumerate(fleet.policy.elements):
        own = e == at
        effects = np.array([0, *(treatment.effect for treatment in element.treatments)])
        now = fleet.columns[rating_column(element.name)][b[own]]
        start = np.where(state[own] == 0, now, effects[state[own]])
        conditions[own] = condition_after(element.deterioration, start, age[own])
    return conditions.round(9)


def worst_first(fleet: BridgeArrays, budget: np.ndarray, run: Mapper) -> np.ndarray:
    """Each year: the elements whose window has opened, lowest condition first, while money lasts.

    Each gets its usable treatment of least cost per year of life. Committed works come first.
    """
    policy, plans = fleet.policy, no_work(fleet).copy()
    parts = run(_rules, [fleet.take(rows) for rows in fleet.parts()], "")
    window, usable, cost, yearly = map(np.concatenate, zip(*parts, strict=True))
    since, state = np.zeros((2, *plans.shape[:2]), np.int16)
    earliest, latest = window[:, :, 0, 0].copy(), window[:, :, 0, 1].copy()
    promises = np.argwhere(plans != NO_WORK)
    for t in range(1, policy.horizon + 1):
        b, e, year = promises[promises[:, 2] >= t].T
        ready = (earliest <= t) & (latest <= policy.horizon) & (t not in policy.blackout_years)
        next_is_promised = (year <= latest[b, e]) | (year == t)
        ready[b[next_is_promised], e[next_is_promised]] = False
        closed = np.zeros(len(plans), bool)
        b, e = b[year == t], e[year == t]
        closed[b] = True
        left = budget[t] - cost[b, e, plans[b, e, t]].sum() - policy.setup_cost * closed.sum()
        b, e = np.nonzero(ready)
        age = t - since[b, e]
        scores = np.where(usable[b, e, state[b, e]] >= age[:, None], yearly[b, e], np.inf)
        order = np.argsort(_conditions(fleet, b, e, state[b, e], age), kind="stable")
        order = order[scores.min(axis=1)[order] < np.inf]
        b, e, k, taken = (
            b[order],
            e[order],
            scores.argmin(axis=1)[order],
            np.zeros(len(order), bool),
        )
        _afford(b, cost[b, e, k], policy.setup_cost, closed, float(left), taken)
        plans[b[taken], e[taken], t] = k[taken]
        b, e = np.nonzero(plans[:, :, t] != NO_WORK)
        since[b, e], state[b, e] = t, plans[b, e, t] + 1
        earliest[b, e], latest[b, e] = t + window[b, e, state[b, e]].T
    return plans
