"""A few bridges under a budget as one integer programme, for the proofs that prices cannot give.

Nothing that HiGHS returns is taken on trust: a run that did not end in one of the known ways, or
whose plan does not check out, yields no plan and no bound.
"""

from collections import defaultdict

import highspy
import numpy as np
from highspy import HighsModelStatus as Status

from bridgecp.search.arrays import NO_WORK, Batch, account
from bridgecp.search.engine import tie_margin
from bridgecp.search.graph import Graph, graph_of, last_years

from .arcflow import ArcFlow
from .pool import Columns, Pool, Pricing

_MOST_BRIDGES = 40
_MOST_COLUMNS = 60_000
_SECONDS = 20
_OBJECTIVE = 1e6  # costs are scaled to about this, whatever the currency
_TOLERANCE = 1e-9

# Every column lies between 0 and 1, so "unbounded or infeasible" means infeasible.
_INFEASIBLE = (Status.kInfeasible, Status.kUnboundedOrInfeasible)
_STOPPED = (Status.kTimeLimit, Status.kIterationLimit, Status.kSolutionLimit, Status.kInterrupt)


def _follows_rules(graph: Graph, plan: np.ndarray) -> bool:
    end = plan.shape[1]
    for e, own in enumerate(plan.tolist()):
        last, before = last_years(graph, e), (0, 0)
        for t, k in [*((t, k) for t, k in enumerate(own) if k != NO_WORK), (end, 0)]:
            if t < end and graph.cost[e, t, k] == np.inf:
                return False
            if (
                not graph.earliest[e, *before]
                <= t
                <= last[*before, graph.tier[e, t, k] if t < end else 0]
            ):
                return False
            before = t, k
    return True


def _add_budget(model: ArcFlow, batch: Batch, budget: np.ndarray, share: int) -> None:
    """Each year's spending, as a share of its budget, is at most the column `share`."""
    spending = defaultdict(list)
    for (b, e, t, k), column in model.works.items():
        spending[t].append((column, batch.cost[b, e, k]))
    for (b, t), column in model.closed.items():
        spending[t].append((column, batch.setup[b]))
    for t, terms in spending.items():
        if budget[t] > 0:  # in a year without money, the graphs have only works that cost nothing
            model.row(-np.inf, 0, [*((c, cost / budget[t]) for c, cost in terms), (share, -1)])


def solve_exactly(
    pool: Pool, bridges: np.ndarray, pricing: Pricing
) -> tuple[Columns | None, float]:
    """The best plans that HiGHS finds with `pricing.limit` as their budget, and a lower bound.

    The aim is the priced cost or, at weight 0, the share of the budget that is needed. The bound is
    infinite if nothing fits, and minus infinity if nothing was learnt.
    """
    if len(bridges) > _MOST_BRIDGES or pool.clock.is_up():
        return None, -np.inf
    batch, model, graphs = pool.fleet.take(bridges).to_batch(), ArcFlow(), []
    budget, least_share = pricing.limit, not pricing.weight
    # At weight 0 closures would be free, and vanish, with the set-up costs that hang on them.
    priced = pricing._replace(weight=1.0).applied_to(batch)
    for b in range(len(bridges)):
        graphs.append(graph_of(priced, b, True, 0))
        model.add_bridge(b, graphs[-1], whole_works=True)
        if len(model.costs) > _MOST_COLUMNS:
            return None, -np.inf
    if not model.works:
        return None, -np.inf
    size = max(account(priced, pool.free.plans[bridges], True).size.sum(), 1e-6 * max(model.costs))
    if least_share:
        size, model.costs = 1.0, [0.0] * len(model.costs)
    _add_budget(model, batch, budget, model.column(1.0 if least_share else 0.0))
    scale = 1.0 if least_share else _OBJECTIVE / (size or 1.0)
    seconds = min(_SECONDS, pool.time_limit, pool.clock.left())
    highs = model.to_highs(
        seconds, scale, mip_feasibility_tolerance=_TOLERANCE, mip_abs_gap=_TOLERANCE
    )
    failed = highs.run() == highspy.HighsStatus.kError
    status, info = highs.getModelStatus(), highs.getInfo()
    if failed or status not in (Status.kOptimal, *_STOPPED):
        return None, np.inf if status in _INFEASIBLE and not failed else -np.inf
    margin = 10 * _TOLERANCE * size + (0.0 if least_share else tie_margin(priced).sum())
    bound = info.mip_dual_bound / scale - margin if np.isfinite(info.mip_dual_bound) else -np.inf
    if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return None, -np.inf if status == Status.kOptimal else bound
    plans = model.plans(highs, batch.committed.shape)
    costs, valued = account(batch, plans, True), account(priced, plans, True)
    if not all(map(_follows_rules, graphs, plans)):
        return None, -np.inf
    if (costs.spending.sum(axis=0).round(2) > budget).any():  # within HiGHS's tolerance, not ours
        return None, bound
    if status == Status.kOptimal and not least_share:
        if abs(info.mip_dual_bound / scale - valued.lcc.sum()) > 1e-7 * valued.size.sum():
            return pool.columns_of(bridges, plans, costs), -np.inf
        bound = valued.lcc.sum()
    return pool.columns_of(bridges, plans, costs), float(bound)
