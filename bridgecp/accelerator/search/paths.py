"""One element's cheapest works, when each work pays a multiplier in place of its closure."""

from typing import NamedTuple

import numpy as np

from bridgecp.accelerator.compiling.compiler import compiled, inlined, lesser

from .arrays import NO_WORK
from .graph import Graph, last_year, sound_until, waiting


class Paths(NamedTuple):
    """The cost-to-go: the least cost to the horizon, multipliers included."""

    ahead: np.ndarray  # [e, tier, t] if the next work is of that tier and year; [e, 0, 0] in all
    after: np.ndarray  # [e, t, k] of what follows that work


@compiled
def new_paths(graph: Graph) -> Paths:
    elements, end, _ = graph.cost.shape
    ahead = np.full((elements, graph.usable.shape[2], end + 1), np.inf)
    for e in range(elements):
        ahead[e, 0, end] = 0.0
    return Paths(ahead, np.full(graph.cost.shape, np.inf))


@inlined
def least(row: np.ndarray, low: int, high: int) -> float:
    """The least of row[low:high]. This is the innermost loop of the whole search."""
    one = other = np.inf
    front = np.uint64(low)
    back = np.uint64(high)  # unsigned, so it is lowered only while it lies above `front`
    while front < back:  # from both ends, so that the processor has two things to do at once
        back -= np.uint64(1)
        one = lesser(row[front], one)
        other = lesser(row[back], other)
        front += np.uint64(1)
    return lesser(one, other)


@inlined
def least_after(graph: Graph, ahead: np.ndarray, e: int, t: int, k: int) -> float:
    best = np.inf
    first = graph.earliest[e, t, k]
    for tier in range(ahead.shape[1]):
        for year in range(first, last_year(graph, e, t, k, tier) + 1):
            best = lesser(waiting(graph, e, t, k, year) + ahead[e, tier, np.uint64(year)], best)
    return best


@inlined
def _update_element(graph: Graph, multiplier: np.ndarray, paths: Paths, e: int) -> None:
    ahead = paths.ahead
    for t in range(graph.cost.shape[1] - 1, -1, -1):
        for tier in range(ahead.shape[1]):
            ahead[e, tier, t] = np.inf
        for i in range(graph.choices[e, t]):
            k = graph.order[e, t, i]
            after = paths.after[e, t, k] = least_after(graph, ahead, e, t, k)
            tier = graph.tier[e, t, k]
            through = graph.cost[e, t, k] + multiplier[e, t, k] + after
            ahead[e, tier, t] = lesser(through, ahead[e, tier, t])


@inlined
def _update_plain_element(graph: Graph, multiplier: np.ndarray, paths: Paths, e: int) -> None:
    """The same, twice as fast, for an element with one tier and no cost of waiting."""
    ahead = paths.ahead[e, 0]
    end = graph.cost.shape[1]
    for back in range(end):
        t = np.uint64(end - 1 - back)
        best = np.inf
        for i in range(graph.choices[e, t]):
            k = graph.order[e, t, i]
            after = least(ahead, graph.earliest[e, t, k], graph.latest[e, t, k] + 1)
            paths.after[e, t, k] = after
            best = lesser(graph.cost[e, t, k] + multiplier[e, t, k] + after, best)
        ahead[t] = best


@inlined
def update_paths(graph: Graph, multiplier: np.ndarray, paths: Paths) -> float:
    """Shortest paths, backwards in time. Returns their sum over the elements."""
    total = 0.0
    for e in range(len(graph.cost)):
        if graph.plain[e]:
            _update_plain_element(graph, multiplier, paths, e)
        else:
            _update_element(graph, multiplier, paths, e)
        total += paths.ahead[e, 0, 0]
    return total


@inlined
def _best_step(graph: Graph, ahead: np.ndarray, e: int, t: int, k: int) -> tuple[int, int]:
    """The year and tier of the next work on a shortest path; ties go to the later year."""
    least = np.inf
    best = (0, 0)
    for tier in range(ahead.shape[1]):
        for year in range(graph.earliest[e, t, k], last_year(graph, e, t, k, tier) + 1):
            through = waiting(graph, e, t, k, year) + ahead[e, tier, np.uint64(year)]
            if through < least or (through == least and year > best[0]):
                least = through
                best = (year, tier)
    return best


@inlined
def trace(graph: Graph, multiplier: np.ndarray, paths: Paths, plan: np.ndarray) -> None:
    """Write the shortest paths into `plan`; ties go to the first treatment."""
    elements, end, treatments = graph.cost.shape
    for e in range(elements):
        for t in range(end):
            plan[e, t] = NO_WORK
        t = k = 0
        while True:
            t, tier = _best_step(graph, paths.ahead, e, t, k)
            if t == end:
                break
            least = np.inf
            for j in range(treatments):
                through = graph.cost[e, t, j] + multiplier[e, t, j] + paths.after[e, t, j]
                if graph.tier[e, t, j] == tier and through < least:
                    k = j
                    least = through
            plan[e, t] = k


@inlined
def _next_whole_closure(graph: Graph, calendar: np.ndarray, e: int, t: int, k: int) -> int:
    """The first closure after the work (e, t, k) that the element may not sit out; or T + 1."""
    year = max(sound_until(graph, e, t, k), t) + 1
    while year < len(calendar) and not (graph.whole_projects[year] and calendar[year]):
        year += 1
    return min(year, len(calendar))


@compiled
def plan_cost(graph: Graph, plan: np.ndarray) -> float:
    """Infinite if a closure that has to be a whole project is not."""
    elements, end = plan.shape
    total = 0.0
    calendar = np.zeros(end, np.int64)
    for t in range(1, end):
        for e in range(elements):
            if plan[e, t] != NO_WORK:
                calendar[t] = max(calendar[t], graph.grade[e, t, plan[e, t]])
    for e in range(elements):
        since = before = 0
        for t in range(1, end + 1):
            if t < end and plan[e, t] == NO_WORK:
                continue
            if t > _next_whole_closure(graph, calendar, e, since, before):
                return np.inf
            total += waiting(graph, e, since, before, t)
            if t < end:
                since = t
                before = int(plan[e, t])
                total += graph.cost[e, t, before]
    for t in range(1, end):
        total += graph.closure[t, calendar[t]]
    return total


@compiled
def plan_within(graph: Graph, calendar: np.ndarray, plan: np.ndarray) -> None:
    """The cheapest plan whose works fit the calendar's closures: elements are then independent."""
    multiplier = np.zeros(graph.cost.shape)
    latest = graph.latest.copy()
    for e in range(len(multiplier)):
        for t in range(len(calendar)):
            for i in range(graph.choices[e, t]):
                k = graph.order[e, t, i]
                if graph.grade[e, t, k] > calendar[t]:
                    multiplier[e, t, k] = np.inf
                else:
                    closure = _next_whole_closure(graph, calendar, e, t, k)
                    latest[e, t, k] = min(latest[e, t, k], closure)
    graph = Graph(graph.earliest, latest, *graph[2:])
    paths = new_paths(graph)
    update_paths(graph, multiplier, paths)
    trace(graph, multiplier, paths, plan)
