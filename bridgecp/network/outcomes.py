"""What a plan for each bridge leads to: its costs, its works, and the condition of the whole."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from bridgecp.model import money, queue
from bridgecp.optimise.batches import day_prices
from bridgecp.parallel.cores import Mapper
from bridgecp.results.reasons import reasons
from bridgecp.search.arrays import NO_WORK, Batch, account

from .bridge_arrays import BridgeArrays
from .steps import Steps


class Outcome(NamedTuple):
    """Tables by bridge, by year and by step. Bridges, elements and treatments are numbers."""

    bridges: pd.DataFrame  # present values
    years: pd.DataFrame  # years 0..T: agency_cost, poor_area, backlog
    works: pd.DataFrame
    slips: pd.DataFrame  # each step that is late or left undone


def poor_area(fleet: BridgeArrays, steps: Steps) -> np.ndarray:
    """[year] deck area on bridges with a poor element, after that year's works."""
    size = len(fleet), fleet.policy.horizon + 2
    first = steps.first_below(fleet.years_above(fleet.policy.poor_below))
    starts, ends = (
        np.bincount(steps.bridge * size[1] + years, minlength=size[0] * size[1])
        for years in (first, steps.until)
    )
    poor = (starts - ends).reshape(size).cumsum(axis=1)[:, :-1] > 0
    return (poor * fleet.area[:, None]).sum(axis=0)


def _cheapest_usable(batch: Batch, steps: Steps, year: np.ndarray) -> np.ndarray:
    """The cost of the cheapest treatment that can still be used then; if none can, the dearest."""
    cost, tiers = (array[steps.bridge, steps.element] for array in (batch.cost, batch.tier))
    usable = (
        np.take_along_axis(steps.look_up(batch.usable), tiers, 1) >= (year - steps.since)[:, None]
    )
    dearest = np.nan_to_num(cost, posinf=0).max(axis=1, keepdims=True)
    return np.where(usable, cost, dearest).min(axis=1)


def _backlog(fleet: BridgeArrays, batch: Batch, steps: Steps) -> np.ndarray:
    """[year] what it would cost to work on every element that is below its window."""
    first = steps.first_below(fleet.years_above())
    counts = steps.until - first
    rows = np.repeat(np.arange(len(counts)), counts)
    years = first[rows] + np.arange(len(rows)) - (counts.cumsum() - counts)[rows]
    costs = _cheapest_usable(batch, steps.take(rows), years)
    return np.bincount(years, costs, fleet.policy.horizon + 1).astype(float)


def _works(
    fleet: BridgeArrays, batch: Batch, steps: Steps, plans: np.ndarray, free: np.ndarray
) -> pd.DataFrame:
    """By bridge, year and element. The first of a closure's works carries its set-up cost."""
    steps = steps.take(np.flatnonzero(steps.until < plans.shape[2]))
    steps = steps.take(np.lexsort((steps.element, steps.until, steps.bridge)))
    b, e, year = steps.bridge, steps.element, steps.until
    k, (earliest, latest) = plans[b, e, year], steps.since + steps.look_up(batch.window).T
    usable = steps.look_up(batch.usable)[np.arange(len(b)), batch.tier[b, e, k]]
    open_so_far = (batch.limit[0] >= 0).cumsum()
    why = reasons(
        year=year,
        earliest=earliest,
        latest=latest,
        committed=batch.committed[b, e, year] != NO_WORK,
        may_be_late=fleet.defers,
        overdue=(steps.since == 0) & (steps.look_up(fleet.years_above()) < 1),
        last_chance=year - steps.since == usable,
        before_blackout=open_so_far[year] == open_so_far[np.minimum(latest, len(open_so_far) - 1)],
        shares_closure=(plans != NO_WORK).sum(axis=1)[b, year] > 1,
        moved_for_budget=free[b, e, year] == NO_WORK,
    )
    opens_closure = np.diff(b * plans.shape[2] + year, prepend=-1) != 0
    cost = batch.cost[b, e, k] + money.setup_costs(fleet.policy, opens_closure)
    columns = {"bridge": b, "element": e, "year": year, "treatment": k, "cost": cost}
    return pd.DataFrame(columns | {"years_late": np.maximum(year - latest, 0), "reason": why})


def _slips(batch: Batch, steps: Steps) -> pd.DataFrame:
    due = steps.since + steps.look_up(batch.window)[:, 1]
    steps, due = steps.take(steps.until > due), due[steps.until > due]
    cost = _cheapest_usable(batch, steps, due) + batch.setup[steps.bridge]
    columns = {"bridge": steps.bridge, "element": steps.element, "due_year": due}
    return pd.DataFrame(columns | {"year": steps.until, "least_cost": cost})


def _queues(
    fleet: BridgeArrays, batch: Batch, plans: np.ndarray, works: pd.DataFrame
) -> dict[str, Any]:
    """By bridge: its user cost if nobody queued, and the longest wait at any of its works."""
    bridges: Any = fleet.as_bridge()
    flowing = batch._replace(day_price=day_prices(bridges, queues=False))
    growth = money.traffic_growth(bridges)[: None if bridges.traffic_growth else 1]
    waits = queue.Closures(bridges.traffic, bridges.closure_hours, growth).longest_waits()
    b, e, year, k = (works[name].to_numpy() for name in ("bridge", "element", "year", "treatment"))
    longest = np.zeros(len(fleet))
    own = waits[batch.hours[b, e, k], np.minimum(year, len(growth) - 1), b]
    np.maximum.at(longest, b, np.where(batch.days[b, e, k] > 0, own, 0))
    return {"free_flow_cost": account(flowing, plans, True).user, "longest_wait_minutes": longest}


def outcome_of(
    fleet: BridgeArrays, batch: Batch, plans: np.ndarray, free: np.ndarray | None
) -> Outcome:
    """Of one batch. `free` is the plans without a budget; without them, works are not listed."""
    costs, steps = account(batch, plans, True), Steps.of(plans)
    bridges = dict(
        zip(("agency_cost", "user_cost", "residual_value", "overdue_cost"), costs, strict=False)
    )
    bridges["lcc"] = costs.lcc
    years = {"agency_cost": costs.spending.sum(axis=0), "poor_area": poor_area(fleet, steps)}
    works = pd.DataFrame({"bridge": np.zeros(0, int)})
    if free is not None:
        years["backlog"], works = (
            _backlog(fleet, batch, steps),
            _works(fleet, batch, steps, plans, free),
        )
        bridges |= _queues(fleet, batch, plans, works) if fleet.policy.traffic.queue else {}
    return Outcome(pd.DataFrame(bridges), pd.DataFrame(years), works, _slips(batch, steps))


def joined(parts: list[Outcome]) -> Outcome:
    sizes = np.array([len(part.bridges) for part in parts])

    def stacked(tables: list[pd.DataFrame]) -> pd.DataFrame:
        table = pd.concat(tables, ignore_index=True)
        table["bridge"] += np.repeat(sizes.cumsum() - sizes, [len(each) for each in tables])
        return table

    bridges, years, works, slips = map(list, zip(*parts, strict=True))
    total = pd.DataFrame(np.sum(years, axis=0), columns=years[0].columns)
    return Outcome(pd.concat(bridges, ignore_index=True), total, stacked(works), stacked(slips))


def _of_some(job: tuple[BridgeArrays, np.ndarray, np.ndarray | None], stop: np.ndarray) -> Outcome:
    return outcome_of(job[0], job[0].to_batch(), *job[1:])


def outcome(
    fleet: BridgeArrays, plans: np.ndarray, run: Mapper, free: np.ndarray | None = None
) -> Outcome:
    jobs = [
        (fleet.take(rows), plans[rows], None if free is None else free[rows])
        for rows in fleet.parts()
    ]
    return joined(run(_of_some, jobs, ""))
