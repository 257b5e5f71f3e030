"""A few bridges under a budget as one integer programme, for the proofs that prices cannot give.

Nothing that HiGHS returns is taken on trust: a run that did not end in one of the known ways, or
whose plan does not check out, yields no plan and no bound.
"""

from collections import defaultdict
from typing import NamedTuple

import highspy
import numpy as np
from highspy import HighsModelStatus as Status

from bridgecp.search.arrays import NEVER, NO_WORK, Batch, account
from bridgecp.search.engine import tie_margin, year_replaced
from bridgecp.search.graph import graph_of, last_years

from .arcflow import ArcFlow
from .pool import Columns, Pool, Pricing

_MOST_BRIDGES = 40
_MOST_COLUMNS = 60_000
_OBJECTIVE = 1e6  # costs are scaled to about this, whatever the currency
_TOLERANCE = 1e-9

# Every column lies between 0 and 1, so "unbounded or infeasible" means infeasible.
_INFEASIBLE = (Status.kInfeasible, Status.kUnboundedOrInfeasible)
_STOPPED = (Status.kTimeLimit, Status.kIterationLimit, Status.kSolutionLimit, Status.kInterrupt)


class Exact(NamedTuple):
    """The bound is infinite if nothing fits, and minus infinity if nothing was learnt."""

    plans: Columns | None
    bound: float


_NOTHING_LEARNT = Exact(None, -np.inf)


def _follows_rules(batch: Batch, b: int, plan: np.ndarray) -> bool:
    end, replaced = plan.shape[1], year_replaced(batch, b, plan)
    if not batch.replace_in[b, replaced]:
        return False
    graph = graph_of(batch, b, True, replaced)
    for e, own in enumerate(plan.tolist()):
        last, before = last_years(graph, e), (0, 0)
        works = [(t, k) for t, k in enumerate(own) if k != NO_WORK]
        for t, k in works:
            is_open = graph.earliest[e, *before] <= t <= last[*before, graph.tier[e, t, k]]
            if not is_open or graph.cost[e, t, k] == np.inf:
                return False
            before = t, k
        if last[*before, 0] < end:
            return False
    return True


def _add_budget(
    model: ArcFlow, batch: Batch, budget: np.ndarray, share: int, carry_over: bool
) -> None:
    """Rows that hold each year's spending, or that so far, to its budget × the column `share`."""
    spending = defaultdict(list)
    for (b, e, t, k), column in model.works.items():
        spending[t].append((column, batch.cost[b, e, k]))
    for (b, t), column in model.closed.items():
        spending[t].append((column, batch.setup[b]))
    for (b, t), column in model.replaced.items():
        spending[t].append((column, batch.cost[b, 0, batch.replacement[b]] + batch.setup[b]))
    for t in sorted(spending):
        years = range(t + 1) if carry_over else [t]
        terms = [term for year in years for term in spending.get(year, ())]
        if budget[t] > 0:  # in a year without money, the graphs have only works that cost nothing
            model.row(-np.inf, 0, [*((c, cost / budget[t]) for c, cost in terms), (share, -1)])


def solve_exactly(pool: Pool, bridges: np.ndarray, pricing: Pricing, seconds: float) -> Exact:
    """The best plans that HiGHS finds with `pricing.limit` as their budget, and a lower bound.

    The aim is the priced cost or, at weight 0, the share of the budget that is needed.
    """
    if len(bridges) > _MOST_BRIDGES or pool.clock.is_up():
        return _NOTHING_LEARNT
    batch, model = pool.bridges.take(bridges).to_batch(), ArcFlow()
    budget, least_share = pricing.limit, not pricing.weight
    # At weight 0 closures would be free, and vanish, with the set-up costs that hang on them.
    priced = pricing._replace(weight=1.0).applied_to(batch)
    for b in range(len(bridges)):
        model.add_bridge(b, priced, graph_of(priced, b, True, NEVER), whole_works=True)
        if len(model.costs) > _MOST_COLUMNS:
            return _NOTHING_LEARNT
    if not model.works and not model.replaced:
        return _NOTHING_LEARNT
    size = max(account(priced, pool.own.plans[bridges], True).size.sum(), 1e-6 * max(model.costs))
    if least_share:
        size, model.costs = 1.0, [0.0] * len(model.costs)
    share = model.column(1.0 if least_share else 0.0)
    _add_budget(model, batch, budget, share, pool.limits.carry_over)
    scale = 1.0 if least_share else _OBJECTIVE / (size or 1.0)
    seconds = min(seconds, pool.limits.for_one_bridge())
    highs = model.to_highs(
        seconds, scale, mip_feasibility_tolerance=_TOLERANCE, mip_abs_gap=_TOLERANCE
    )
    failed = highs.run() == highspy.HighsStatus.kError
    status, info = highs.getModelStatus(), highs.getInfo()
    if failed or status not in (Status.kOptimal, *_STOPPED):
        return Exact(None, np.inf) if status in _INFEASIBLE and not failed else _NOTHING_LEARNT
    margin = 10 * _TOLERANCE * size + (0.0 if least_share else tie_margin(priced).sum())
    bound = info.mip_dual_bound / scale - margin if np.isfinite(info.mip_dual_bound) else -np.inf
    if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return _NOTHING_LEARNT if status == Status.kOptimal else Exact(None, bound)
    plans = model.plans(highs, batch)
    costs, valued = account(batch, plans, True), account(priced, plans, True)
    if not all(_follows_rules(priced, b, plan) for b, plan in enumerate(plans)):
        return _NOTHING_LEARNT
    spent = pool.so_far(costs.spending.sum(axis=0)).round(2)
    if (spent > budget).any():  # within HiGHS's tolerance, not ours
        return Exact(None, bound)
    if status == Status.kOptimal and not least_share:
        if abs(info.mip_dual_bound / scale - valued.lcc.sum()) > 1e-7 * valued.size.sum():
            return Exact(pool.priced(plans, bridges), -np.inf)
        bound = valued.lcc.sum()
    return Exact(pool.priced(plans, bridges), float(bound))
