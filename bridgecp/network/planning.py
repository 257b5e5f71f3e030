"""From an inventory to a programme."""

from typing import Any

import numpy as np
import pandas as pd

from bridgecp.errors import Infeasible, InputError, checked
from bridgecp.model import values
from bridgecp.model.money import NOISE
from bridgecp.parallel.cores import Mapper, mapper

from . import tables
from .bridge_arrays import BridgeArrays
from .budget.allocation import BoundedPlans
from .budget.amounts import read_budget
from .budget.limits import Clock, Limits
from .budget.scenarios import Budgeted, other_overdue_prices, plan_budgets
from .commitments import read_commitments
from .inventory.choosing_rows import Filters, choose_bridges
from .inventory.defaults import count_filled, fill_gaps
from .inventory.mapping import MappingLike, load_mapping
from .inventory.reading import read_inventory
from .inventory.rows import Cause, because
from .inventory.sources import InventoryLike
from .outcomes import outcome
from .policy import Policy, PolicyLike, load_policy
from .programme import Programme
from .unbudgeted import Unbudgeted, solve_each, why_stuck


def _budgeted(
    fleet: BridgeArrays,
    solved: Unbudgeted,
    budget: np.ndarray | None,
    scenarios: list[float],
    limits: Limits,
) -> tuple[Budgeted, pd.DataFrame | None]:
    """All that goes beyond each bridge's own best plan."""
    chosen = BoundedPlans(solved.plans, float(solved.bound.sum()))
    found = Budgeted()
    if budget is not None or scenarios:
        found = plan_budgets(fleet, chosen, budget, scenarios, limits)
    if found.allocation:
        chosen = BoundedPlans(found.allocation.chosen.plans, found.allocation.bound)
    if not fleet.defers:
        return found, None
    return found, other_overdue_prices(fleet, chosen, budget, found.price, limits)


def _results(
    fleet: BridgeArrays, solved: Unbudgeted, found: Budgeted, run: Mapper
) -> tuple[Any, ...]:
    """The programme's outcome, status and bound, and each bridge's status and LCCs."""
    result, own = solved.outcome, solved.outcome.bridges["lcc"]
    columns = {
        "status": solved.status,
        "concurrent_lcc": own,
        "traditional_lcc": solved.traditional_lcc,
    }
    bridges, bound = pd.DataFrame(columns), float(solved.bound.sum())
    status = "optimal" if (solved.status == "optimal").all() else "feasible"
    if found.allocation:
        chosen, status, bound = found.allocation
        result = outcome(fleet, chosen.plans, run, solved.plans)
        lcc = result.bridges["lcc"]
        bridges = bridges.assign(unconstrained_lcc=own, concurrent_lcc=lcc)
        bridges["status"] = bridges["status"].mask(lcc > own + NOISE * abs(lcc), "feasible")
    if status == "optimal":
        bound = float(bridges["concurrent_lcc"].sum())
    elif status != "feasible":
        bridges = bridges.assign(status=status, concurrent_lcc=np.nan)
        result = result._replace(works=result.works[:0], bridges=result.bridges * np.nan)
    return result, status, bound, bridges


def plan(
    inventory: InventoryLike,
    policy: PolicyLike = None,
    budget: Any = None,
    *,
    owner: Any = None,
    county: Any = None,
    ids: Any = None,
    time_limit: float = 60,
    workers: int | None = None,
    scheduler: str | None = None,
    mapping: MappingLike = None,
    state: Any = None,
    nhs: bool = False,
    defer: bool = False,
    scenarios: Any = None,
    committed: InventoryLike | None = None,
    budget_time_limit: float | None = None,
) -> Programme:
    """Plan every bridge of a file or DataFrame, under both strategies.

    `budget` caps each year's undiscounted spending: one amount, one per year, or a table's path.
    `state`, `owner`, `county`, `ids` and `scenarios` each take a value or a list. `time_limit` is
    in seconds per bridge, and `budget_time_limit` for all the work on budgets.
    """
    name = "policy" if isinstance(policy, Policy | None) else policy
    policy, time_limit = load_policy(policy), checked("time_limit", values.seconds, time_limit)
    budget_time_limit = checked("budget_time_limit", values.seconds, budget_time_limit)
    defer, nhs = checked("defer", values.switch, defer), checked("nhs", values.switch, nhs)
    scenarios = [] if scenarios is None else [scenarios] if np.isscalar(scenarios) else scenarios
    levels = [checked("scenario", values.amount, amount) for amount in scenarios]
    if defer and policy.overdue is None:
        raise InputError(
            f"{name}: overdue is missing, and --defer needs it; add what it costs a year for an "
            "element to be one point below its window, such as:\n"
            "overdue: {price_per_m2: 100, price_per_daily_vehicle: 5}"
        )
    filters = Filters(state, owner, county, ids, nhs)
    rows = read_inventory(inventory, policy, load_mapping(mapping, policy))
    chosen = fill_gaps(choose_bridges(rows, policy, filters), policy, defer)
    policy = policy.model_copy(update={"start_year": policy.start_year or chosen.last_year})
    amounts = None if budget is None else read_budget(budget, policy.horizon, policy.start_year)
    records = chosen.table
    promised = None
    if committed is not None:
        promised = read_commitments(committed, chosen, policy, amounts)
    fleet = BridgeArrays.of(records, policy, promised)
    with mapper(workers, scheduler) as run:
        solved = solve_each(fleet, run, time_limit)
        if (stuck := solved.status == "infeasible").any():
            reasons = why_stuck(records, fleet, stuck)
            if stuck.all():
                raise Infeasible(
                    f"{chosen.file}: no bridge has a feasible schedule.", reasons.iloc[0]
                )
            chosen, fleet = chosen.without(because(Cause.INFEASIBLE, reasons)), fleet.take(~stuck)
            records = chosen.table
            solved = solve_each(fleet, run, time_limit)
        limits = Limits(run, time_limit, Clock(budget_time_limit), carry_over=False)
        found, overdue_prices = _budgeted(fleet, solved, amounts, levels, limits)
        result, status, bound, results = _results(fleet, solved, found, run)
    area = float(fleet.area.sum())
    undone, unaffordable = tables.slips_tables(result.slips, records, policy, amounts)
    shares = zip(
        ("concurrent", "traditional", "no_work"),
        (result.years["poor_area"], *solved.poor_areas),
        strict=True,
    )
    poor = {"year": range(policy.horizon + 1)} | {f"{n}_share": poor / area for n, poor in shares}
    return Programme(
        source=chosen.file,
        reading=chosen.reading,
        policy=policy,
        status=status,
        bound=bound if bound < np.inf else None,
        cut_short=limits.clock.cut_short,
        bridges=tables.bridges_table(results, result, records, policy),
        works=tables.works_table(result.works, records, policy),
        years=tables.years_table(result, area, policy, amounts),
        undone=undone,
        unaffordable=unaffordable,
        skipped=chosen.skipped_lines()[["line", "bridge_id", "reason"]],
        filled=count_filled(chosen),
        poor=pd.DataFrame(poor),
        tradeoff=found.tradeoff,
        scenarios=pd.concat(found.scenarios, ignore_index=True) if found.scenarios else None,
        scenario_totals=pd.DataFrame(found.totals) if found.totals else None,
        overdue_prices=overdue_prices,
        smallest_budget=found.smallest,
        smallest_budget_bound=found.smallest_bound,
        _totals={k: float(v) for k, v in result.bridges.sum(min_count=1).dropna().items()},
        _records=records,
        _committed=fleet.committed,
    )
