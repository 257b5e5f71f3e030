"""A beam node's row: what each choice of an element's next work adds to the node's bound."""

from typing import NamedTuple

import numpy as np

from bridgecp.accelerator.compiling.compiler import inlined, lesser

from .graph import Graph, last_year, sound_until, waiting
from .paths import least


class Layer(NamedTuple):
    """The nodes before year t, in order of bound."""

    size: np.ndarray  # [1] how many there are
    bound: np.ndarray  # [node]
    extra: np.ndarray  # [node, start[e, tier] + i] added to the bound by a next work in year t + i
    mark: np.ndarray  # [node, word] a bit for each finite entry of `extra`
    base: np.ndarray  # [node, e] what has been taken off the element's entries, to make the least 0
    record: np.ndarray  # [node] for whole projects: its latest in the `Past`


@inlined
def enter_steps(
    graph: Graph,
    ahead: np.ndarray,
    start: np.ndarray,
    work: tuple[int, int, int],
    cost: float,
    row: np.ndarray,
    now: int,
    closed: int,
) -> None:
    """Offer the row of year `now` + 1 each step from a work that has cost this much to reach.

    If the element is below its window by the year `closed`, it gets no step that waits there.
    """
    e, t, k = work
    sound = sound_until(graph, e, t, k)
    limit = sound + 1 if closed and sound < closed else ahead.shape[2]
    for tier in range(ahead.shape[1]):
        low = start[e, tier]
        span = start[e, tier + 1] - start[e, tier]
        last = min(last_year(graph, e, t, k, tier), now + span, limit)
        for year in range(max(graph.earliest[e, t, k], now + 1), last + 1):
            at = np.uint64(low + year - now - 1)
            step = waiting(graph, e, t, k, year) + ahead[e, tier, np.uint64(year)]
            row[at] = lesser(cost + step, row[at])


@inlined
def clear(start: np.ndarray, e: int, row: np.ndarray) -> None:
    for i in range(start[e, 0], start[e, -1]):
        row[np.uint64(i)] = np.inf


@inlined
def least_now(start: np.ndarray, row: np.ndarray, e: int) -> float:
    """The element's least entry for a work in the present year."""
    now = np.inf
    for tier in range(start.shape[1] - 1):
        now = lesser(row[start[e, tier]], now)
    return now


@inlined
def lower_to_zero(start: np.ndarray, layer: Layer, node: int, e: int) -> float:
    """Take the least of an element's entries off them all, and return it."""
    row = layer.extra[node]
    best = least(row, start[e, 0], start[e, -1])
    for i in range(start[e, 0], start[e, -1]):
        row[np.uint64(i)] -= best
    layer.base[node, e] += best
    return best


@inlined
def worst_loss(start: np.ndarray, e: int, one: np.ndarray, other: np.ndarray) -> float:
    worst = 0.0
    for i in range(start[e, 0], start[e, -1]):
        loss = one[np.uint64(i)] - other[np.uint64(i)]
        worst = loss if loss > worst else worst
    return worst
