"""A lower bound for every year of replacement at once, so that few years need a search.

A plan costs at least what each element's cheapest works do, plus the closures of any one element.
Before the replacement that is a shortest path from now, and after it one to the horizon. Where only
one element needs work on each side, the bound is the cost itself.
"""

import numpy as np

from bridgecp.accelerator.compiling.compiler import compiled, inlined, lesser
from bridgecp.core.works import Strategy

from .arrays import NEVER, Batch
from .graph import Graph, last_year, replacement_cost, waiting, work_cost
from .paths import least_after, new_paths, update_paths


@inlined
def _least_before(
    graph: Graph,
    batch: Batch,
    b: int,
    e: int,
    strategy: Strategy,
    multiplier: np.ndarray,
    arrival: np.ndarray,
    ready: np.ndarray,
) -> None:
    """Write to ready[year] the least that it costs to bring the element to a replacement then."""
    tiers, end = arrival.shape
    for t in range(end):
        ready[t] = np.inf if t else 0.0
        for tier in range(tiers):
            arrival[tier, t] = np.inf
    for t in range(end - 1):
        for i in range(graph.choices[e, t]):
            k = graph.order[e, t, i]
            cost = 0.0
            if t:
                cost = arrival[graph.tier[e, t, k], t] + multiplier[e, t, k]
                cost += work_cost(batch, b, e, t, k, strategy.shares_closures)
            if cost == np.inf:
                continue
            for year in range(t + 1, min(graph.latest[e, t, k] + 1, end)):
                ready[year] = lesser(cost + waiting(graph, e, t, k, year), ready[year])
            for tier in range(tiers):
                last = min(last_year(graph, e, t, k, tier), end - 1)
                for year in range(graph.earliest[e, t, k], last + 1):
                    through = cost + waiting(graph, e, t, k, year)
                    arrival[tier, year] = lesser(through, arrival[tier, year])


@inlined
def _together(least: np.ndarray, t: int) -> float:
    """From least[with closures, e, t]: all elements' works, and the dearest one's closures."""
    works = closures = 0.0
    for e in range(least.shape[1]):
        if least[0, e, t] == np.inf:
            return np.inf
        works += least[0, e, t]
        closures = max(closures, least[1, e, t] - least[0, e, t])
    return works + closures


@compiled
def bound_years(graph: Graph, batch: Batch, b: int, strategy: Strategy, bounds: np.ndarray) -> None:
    """Write a bound for NEVER and for each year of replacement. The graph is that of NEVER."""
    elements, end, _ = graph.cost.shape
    before = np.empty((2, elements, end))
    after = np.empty((2, elements, end))
    multiplier = np.zeros(graph.cost.shape)
    paths = new_paths(graph)
    arrival = np.empty((graph.usable.shape[2], end))
    for with_closures in range(2):
        update_paths(graph, multiplier, paths)
        for e in range(elements):
            _least_before(
                graph, batch, b, e, strategy, multiplier, arrival, before[with_closures, e]
            )
            after[with_closures, e, NEVER] = paths.ahead[e, 0, 0]
            for t in range(1, end):
                if batch.replace_in[b, t]:
                    onward = least_after(graph, paths.ahead, e, t, batch.replacement[b])
                    after[with_closures, e, t] = onward
                for i in range(graph.choices[e, t]):
                    k = graph.order[e, t, i]
                    multiplier[e, t, k] = graph.closure[t, graph.grade[e, t, k]]
    for t in range(end):
        bounds[t] = np.inf
        if batch.replace_in[b, t]:
            bounds[t] = _together(before, t) + _together(after, t)
            bounds[t] += 0.0 if t == NEVER else replacement_cost(batch, b, t)
