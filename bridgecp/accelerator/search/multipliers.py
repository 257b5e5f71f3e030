"""Lower bounds, from splitting the cost of each closure among the works that could share it.

Charge each work any amount towards its closure: its Lagrange multiplier. A plan then costs what its
elements pay, multipliers included, plus each year's closure less the multipliers paid in that year.
The first part is at least the sum of the elements' shortest paths; the second is at least each
year's `remainder`. So any multipliers give a true bound, and tuning them only makes it tighter.
"""

from typing import NamedTuple

import numpy as np

from bridgecp.accelerator.compiling.compiler import compiled, inlined, lesser

from .arrays import NO_WORK
from .graph import Graph
from .paths import Paths, new_paths, trace, update_paths

_MEMORY = 0.9  # weight of earlier steps in the direction of ascent
_RECENT = 64


class Multipliers(NamedTuple):
    value: np.ndarray  # [e, t, k] never negative, and never less for a higher grade
    remainder: np.ndarray  # [t] least of closure cost less the most that works could pay for it
    paths: Paths
    drift: np.ndarray  # [e, t, k] the direction in which the multiplier has been moving
    recent: np.ndarray  # [i, e, t] the last steps' plans: where they differ, the bound is weak


@compiled
def new_multipliers(graph: Graph) -> Multipliers:
    """To begin with, the elements that could work in a year pay equal shares of its closure."""
    elements, end, treatments = graph.cost.shape
    multiplier = np.zeros(graph.cost.shape)
    for t in range(1, end):
        sharers = 0
        for e in range(elements):
            sharers += graph.choices[e, t] > 0
        if sharers:
            for e, k in np.ndindex(elements, treatments):
                multiplier[e, t, k] = graph.closure[t, graph.grade[e, t, k]] / sharers
    recent = np.zeros((_RECENT, elements, end), np.int8)
    return Multipliers(
        multiplier, np.zeros(end), new_paths(graph), np.zeros(multiplier.shape), recent
    )


@inlined
def _update_remainders(
    graph: Graph, multipliers: Multipliers, paid: np.ndarray, calendar: np.ndarray
) -> float:
    """Each year's remainder and, in `calendar`, the grade that attains it. Returns their sum."""
    elements, end, _ = graph.cost.shape
    total = 0.0
    for t in range(1, end):
        for e in range(elements):
            below = 0.0
            for i in range(graph.choices[e, t]):
                k = graph.order[e, t, i]
                paid[graph.grade[e, t, k]] += multipliers.value[e, t, k] - below
                below = multipliers.value[e, t, k]
        best = np.inf
        income = 0.0
        for grade in range(len(paid)):
            income += paid[grade]
            paid[grade] = 0.0
            if graph.closure[t, grade] - income < best:
                best = graph.closure[t, grade] - income
                calendar[t] = grade
        multipliers.remainder[t] = best
        total += best
    return total


@inlined
def _step(
    graph: Graph, multipliers: Multipliers, plan: np.ndarray, calendar: np.ndarray, size: float
) -> None:
    """Raise multipliers where works lack their closure, and lower them where closures lack works.

    What moves is each treatment's surcharge over that of the next lower grade. Steps scale with
    the cost of the work's own closure, so that a night's closure in a heavily discounted year
    converges as fast as the dearest.
    """
    elements, end, _ = graph.cost.shape
    for e in range(elements):
        for t in range(1, end):
            used = 0 if plan[e, t] == NO_WORK else graph.grade[e, t, plan[e, t]]
            old = new = 0.0
            for i in range(graph.choices[e, t]):
                k = graph.order[e, t, i]
                grade = graph.grade[e, t, k]
                slope = int(used >= grade) - int(calendar[t] >= grade)
                drift = _MEMORY * multipliers.drift[e, t, k] + (1 - _MEMORY) * slope
                step = size * graph.closure[t, grade]
                new -= lesser(old - multipliers.value[e, t, k] - step * drift, 0.0)
                old = multipliers.value[e, t, k]
                multipliers.value[e, t, k] = new
                multipliers.drift[e, t, k] = drift


@compiled
def tune(
    graph: Graph,
    multipliers: Multipliers,
    steps: int,
    first: float,
    last: float,
    cap: float,
    stop: np.ndarray,
) -> float:
    """Subgradient ascent with momentum and shrinking steps. Returns the bound at its end.

    It ends early once the bound reaches the cap.
    """
    calendar = np.zeros(graph.cost.shape[1], np.int64)
    paid = np.zeros(graph.closure.shape[1])
    step = 0
    while True:
        bound = update_paths(graph, multipliers.value, multipliers.paths)
        bound += _update_remainders(graph, multipliers, paid, calendar)
        if step == steps or bound >= cap or stop[0]:
            return bound
        plan = multipliers.recent[step % _RECENT]
        trace(graph, multipliers.value, multipliers.paths, plan)
        _step(graph, multipliers, plan, calendar, first * (last / first) ** (step / steps))
        step += 1
