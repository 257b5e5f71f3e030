"""A few bridges under a budget as one integer programme, for the proofs that prices cannot give.

Nothing that HiGHS returns is taken on trust: a run that did not end in one of the known ways, or
whose plan does not check out, yields no plan and no bound.
"""

from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import highspy
import numpy as np
from highspy import HighsModelStatus as Status

from bridgecp.accelerator import (
    NEVER,
    NO_WORK,
    ArcFlow,
    Batch,
    account,
    cost_of,
    graph_of,
    last_years,
    tie_margin,
    year_replaced,
)
from bridgecp.core.works import CONCURRENT
from bridgecp.network.bridge_arrays import BridgeArrays
from bridgecp.parallel.cores import result_of

from .budget import Budget
from .pool import BudgetPrices, Columns, Pool

_MOST_BRIDGES = 40
_MOST_COLUMNS = 60_000
_OBJECTIVE = 1e6  # costs are scaled to about this, whatever the currency
_TOLERANCE = 1e-9
_PROBING = 1 << 15 | 1 << 16  # rules of its presolve that take long here, and cannot be stopped
_OPTIONS = {"mip_abs_gap": _TOLERANCE, "presolve_rule_off": _PROBING, "threads": 1}

# Every column lies between 0 and 1, so "unbounded or infeasible" means infeasible.
_INFEASIBLE = (Status.kInfeasible, Status.kUnboundedOrInfeasible)
_STOPPED = (Status.kTimeLimit, Status.kIterationLimit, Status.kSolutionLimit, Status.kInterrupt)


class Exact(NamedTuple):
    plans: Columns | None
    bound: float  # minus infinity if nothing was learnt

    @property
    def proves_infeasible(self) -> bool:
        return self.bound == np.inf


_NOTHING_LEARNT = Exact(None, -np.inf)
_NOTHING_FITS = Exact(None, np.inf)


def _follows_rules(batch: Batch, b: int, plan: np.ndarray) -> bool:
    end = plan.shape[1]
    replaced = year_replaced(batch, b, plan)
    if not batch.replace_in[b, replaced]:
        return False
    graph = graph_of.run(batch.residual[b].size, batch, b, CONCURRENT, replaced)
    for e, own in enumerate(plan.tolist()):
        last = last_years(graph, e)
        before = (0, 0)
        works = [(t, k) for t, k in enumerate(own) if k != NO_WORK]
        for t, k in works:
            is_open = graph.earliest[e, *before] <= t <= last[*before, graph.tier[e, t, k]]
            if not is_open or graph.cost[e, t, k] == np.inf:
                return False
            before = t, k
        if last[*before, 0] < end:
            return False
    return bool(cost_of.run(plan.size, graph, plan) < np.inf)


def _add_budget(
    model: ArcFlow, bridges: BridgeArrays, batch: Batch, budget: Budget, share: int
) -> None:
    """Rows that hold each load to its limit; for money, to its limit × the column `share`."""
    columns, b, year, cost = model.spending(batch)
    shares = np.array([budget.shares(pay_years) for pay_years in bridges.pay_years.tolist()])
    loads = cost[:, None] * shares[b, year]
    owed = budget.load(bridges.owed())
    for row, limit in enumerate(budget.most[: budget.years].tolist()):
        terms = [(columns[n], loads[n, row]) for n in np.flatnonzero(loads[:, row]).tolist()]
        has_money = budget.limits[row] > 0  # without, the graphs have only works that cost nothing
        if (terms or owed[row]) and has_money:
            model.row(
                -np.inf,
                -owed[row] / limit,
                [*((c, load / limit) for c, load in terms), (share, -1)],
            )


def _add_target(model: ArcFlow, bridges: BridgeArrays, pricing: BudgetPrices) -> None:
    """A column for each bridge, which is 1 if any element is poor in the target's year."""
    budget = pricing.budget
    assert budget.target is not None
    year = budget.target.year
    lasts = bridges.years_above(bridges.policy.poor_below)
    loads = bridges.area * budget.target.weight
    price = pricing.price[-1] if pricing.aim == "least LCC" else 0.0
    poor = [model.column(price * load) for load in loads.tolist()]
    for (b, e), steps in model.steps.items():
        below = [
            (step.column, 1.0)
            for step in steps
            if step.since + max(lasts[b, e, step.state], -1) < year < step.until
        ]
        model.row(-np.inf, 0, [*below, (poor[b], -1)])
    limit = budget.most[-1]
    model.row(-np.inf, limit / loads.max(), zip(poor, loads / loads.max(), strict=True))


def _run_for(highs: highspy.Highs, steps: int) -> highspy.HighsStatus:
    """Stop it when it has asked so many times whether to go on. No clock bears on that count."""

    def count(event: "highspy.HighsCallbackEvent") -> None:
        nonlocal steps
        steps -= 1
        if steps < 0:
            event.interrupt()

    highs.cbMipInterrupt.subscribe(count)
    with ThreadPoolExecutor(1) as beside:  # on this thread, a callback would swallow Ctrl-C
        try:
            return result_of(beside.submit(highs.run))
        finally:
            steps = 0


def _run(model: ArcFlow, work: int, seconds: float, scale: float) -> highspy.Highs | None:
    """HiGHS after its run; None if that failed.

    At our tight tolerance it can call a model infeasible wrongly, so its own has to confirm that.
    """
    for options in ({"mip_feasibility_tolerance": _TOLERANCE}, {}):
        highs = model.to_highs(seconds, scale, **_OPTIONS, **options)
        if _run_for(highs, work // len(model.costs)) == highspy.HighsStatus.kError:
            return None
        if highs.getModelStatus() not in _INFEASIBLE:
            break
    return highs


def solve_exactly(pool: Pool, bridges: np.ndarray, pricing: BudgetPrices, work: int) -> Exact:
    """The best plans that HiGHS finds within the pricing's budget, and a lower bound.

    The bound is on the priced cost or, for the least money, on the share of the budget.
    `work` limits HiGHS's steps times the model's columns. A second has about 200,000.
    """
    if len(bridges) > _MOST_BRIDGES or not pool.clock.has_time():
        return _NOTHING_LEARNT
    some = pool.bridges.take(bridges)
    batch = some.to_batch()
    model = ArcFlow()
    budget = pricing.budget
    least_share = pricing.aim == "least money"
    # With no weight closures would be free, and vanish, with the set-up costs that hang on them.
    priced = pricing._replace(weight=1.0).applied_to(batch, some)
    for b in range(len(bridges)):
        graph = graph_of.run(priced.residual[b].size, priced, b, CONCURRENT, NEVER)
        model.add_bridge(b, priced, graph, binary_works=True)
        if len(model.costs) > _MOST_COLUMNS:
            return _NOTHING_LEARNT
    if not model.works and not model.replaced:
        return _NOTHING_LEARNT
    own_size = account(priced, pool.own.plans[bridges], CONCURRENT).size.sum()
    size = max(own_size, 1e-6 * max(model.costs))
    if least_share:
        size = 1.0
        model.costs = [0.0] * len(model.costs)
    share = model.column(1.0 if least_share else 0.0)
    _add_budget(model, some, batch, budget, share)
    if budget.target:
        _add_target(model, some, pricing)
    scale = 1.0 if least_share else _OBJECTIVE / (size or 1.0)
    if (highs := _run(model, work, pool.limits.seconds_for(len(bridges)), scale)) is None:
        return _NOTHING_LEARNT
    status = highs.getModelStatus()
    info = highs.getInfo()
    pool.clock.cut_short |= status == Status.kTimeLimit
    if status not in (Status.kOptimal, *_STOPPED):
        return _NOTHING_FITS if status in _INFEASIBLE else _NOTHING_LEARNT
    margin = 10 * _TOLERANCE * size + (0.0 if least_share else tie_margin(priced).sum())
    bound = info.mip_dual_bound / scale - margin if np.isfinite(info.mip_dual_bound) else -np.inf
    if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return _NOTHING_LEARNT if status == Status.kOptimal else Exact(None, bound)
    plans = model.plans(highs, batch)
    costs = account(batch, plans, CONCURRENT)
    valued = account(priced, plans, CONCURRENT)
    if not all(_follows_rules(priced, b, plan) for b, plan in enumerate(plans)):
        return _NOTHING_LEARNT
    uses = budget.uses(some, plans, costs.spending).sum(axis=0)
    if budget.excess(uses):  # within HiGHS's tolerance, not ours
        return Exact(None, bound)
    if status == Status.kOptimal and not least_share:
        value = valued.lcc.sum() + pricing.price[budget.years :] @ uses[budget.years :]
        if abs(info.mip_dual_bound / scale - value) > 1e-7 * valued.size.sum():
            return Exact(pool.priced(plans, bridges), -np.inf)
        bound = value
    return Exact(pool.priced(plans, bridges), float(bound))
