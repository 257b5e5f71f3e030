"""The compiled entry points: rounds of tuning multipliers and searching calendars."""

from typing import Any

import numpy as np

from bridgecp.accelerator.compiling.compiler import Entry, compiled, spliced
from bridgecp.core.works import Strategy

from .arrays import NEVER, NO_REPLACEMENT, Batch
from .beam import beam_search
from .graph import Graph, build
from .multipliers import Multipliers, new_multipliers, tune
from .paths import plan_cost, plan_within, trace
from .replacing import bound_years

# Costs that differ by less than this share are the same cost, added up in another order.
_LAST_DIGITS = 4e-15

# A round is (steps of tuning, first step size, last step size, width of the beam).
# The values were tuned on the benchmark; they bear on speed alone.
GLANCE = np.array([(0.0, 1, 1, 3)])
QUICK = np.array(
    [
        (0, 1, 1, 1),
        (25, 0.3, 0.12, 6),
        (12, 0.15, 0.02, 20),
        (45, 0.18, 0.008, 56),
        (150, 0.06, 0.004, 256),
    ]
)


@compiled
def _keep_if_better(graph: Graph, trial: np.ndarray, plan: np.ndarray, cap: float) -> float:
    cost = plan_cost(graph, trial)
    if cost < cap:
        for e, t in np.ndindex(plan.shape):
            plan[e, t] = trial[e, t]
    return min(cost, cap)


@spliced
def _run_rounds(
    graph: Graph,
    multipliers: Multipliers,
    rounds: np.ndarray,
    cap: float,
    plan: np.ndarray,
    stop: np.ndarray,
) -> tuple[float, float]:
    """Seek the best plan below the cap, until that is settled or the rounds run out.

    Returns the cost of the plan written to `plan` (the cap if there is none), and a lower bound.
    The two are equal when nothing cheaper exists.
    """
    calendar = np.zeros(graph.cost.shape[1], np.int64)
    trial = np.empty_like(plan)
    bound = -np.inf
    for steps, first, last, width in rounds:
        root = tune(graph, multipliers, int(steps), first, last, cap, stop)
        if root == np.inf:
            return cap, cap  # some element has no way to the horizon
        bound = max(bound, root)
        tolerance = _LAST_DIGITS * abs(root)
        trace(graph, multipliers.value, multipliers.paths, trial)
        cap = _keep_if_better(graph, trial, plan, cap)
        if bound < cap - 2 * tolerance:
            found, dropped = beam_search(
                graph, multipliers, root, cap - 2 * tolerance, tolerance, int(width), calendar, stop
            )
            if found:
                plan_within(graph, calendar, trial)
                cap = _keep_if_better(graph, trial, plan, cap)
            bound = max(bound, dropped)
        if bound >= cap - 2 * tolerance:
            return cap, cap
        if stop[0]:
            break
    return cap, bound


@spliced
def _search_bridge(
    batch: Batch,
    b: int,
    strategy: Strategy,
    rounds: np.ndarray,
    plan: np.ndarray,
    bounds: np.ndarray,
    stop: np.ndarray,
) -> float:
    """Search the years of replacement, least bound first, while one could beat the best plan."""
    year: Any = np.int64(NEVER)  # not a constant, for which Numba would compile `build` twice
    never = build(batch, b, strategy, year)
    cost = np.inf
    bounds[NEVER] = -np.inf
    if batch.replacement[b] != NO_REPLACEMENT:
        bound_years(never, batch, b, strategy, bounds)
    waiting = bounds.copy()
    while True:
        year = waiting.argmin()
        if waiting[year] >= cost or (stop[0] and cost < np.inf):
            return cost
        graph = never if year == NEVER else build(batch, b, strategy, year)
        cost, bound = _run_rounds(graph, new_multipliers(graph), rounds, cost, plan, stop)
        bounds[year] = max(bounds[year], bound)
        waiting[year] = np.inf


@Entry
def search_rows(
    batch: Batch,
    strategy: Strategy,
    rounds: np.ndarray,
    plans: np.ndarray,
    costs: np.ndarray,
    bounds: np.ndarray,
    stop: np.ndarray,
) -> None:
    """Search each bridge. bounds[b, year], infinite at first, is for that year of replacement."""
    for b in range(len(plans)):
        costs[b] = _search_bridge(batch, b, strategy, rounds, plans[b], bounds[b], stop)


@Entry
def search_graph(
    graph: Graph,
    multiplier: np.ndarray,
    rounds: np.ndarray,
    cap: float,
    plan: np.ndarray,
    stop: np.ndarray,
) -> tuple[float, float, np.ndarray, np.ndarray]:
    """Search one graph from given multipliers. Also returns the tuned ones, and recent plans."""
    multipliers = new_multipliers(graph)
    for e, t, k in np.ndindex(multiplier.shape):
        multipliers.value[e, t, k] = multiplier[e, t, k]
    cost, bound = _run_rounds(graph, multipliers, rounds, cap, plan, stop)
    return cost, bound, multipliers.value, multipliers.recent


@Entry
def cost_of(graph: Graph, plan: np.ndarray) -> float:
    return plan_cost(graph, plan)
