"""The beam search's extra steps under `rules.whole_projects`.

Under that rule a closure ends the wait of every element that is below its window. A row does not
show which earlier work an entry comes from, so each node also remembers the works that its calendar
allowed, and its row is made again from those.
"""

from typing import NamedTuple

import numpy as np

from bridgecp.accelerator.compiling.compiler import compiled, inlined

from .graph import Graph, sound_until
from .rows import Layer, clear, enter_steps, lower_to_zero, worst_loss

NOW = 0  # the record of the elements as they are now


class Past(NamedTuple):
    """Node n's record of year t has the number t × width + n."""

    reach: np.ndarray  # [record, e, k] the least cost up to and with that work in the record's year
    before: np.ndarray  # [record] the node's last earlier record with any work; none before NOW
    width: int
    spare: np.ndarray  # [2, entry] room for two rows


@compiled
def new_past(graph: Graph, width: int, entries: int) -> Past:
    """It is empty unless some project must be whole."""
    elements, end, treatments = graph.cost.shape
    records = 0
    for t in range(end):
        records = end * width if graph.whole_projects[t] else records
    reach = np.empty((records, elements, treatments))
    past = Past(reach, np.empty(records, np.int64), width, np.empty((2, entries)))
    for e in range(elements if records else 0):
        past.before[NOW] = -1
        for k in range(treatments):
            past.reach[NOW, e, k] = np.inf if k else 0.0
    return past


@inlined
def _refill(
    graph: Graph,
    ahead: np.ndarray,
    start: np.ndarray,
    past: Past,
    record: int,
    e: int,
    base: float,
    row: np.ndarray,
    now: int,
    closed: int,
) -> None:
    """Make an element's entries again, less `base`, as a closure in year `closed` leaves them."""
    clear(start, e, row)
    while record >= NOW:
        for k in range(past.reach.shape[2]):
            if past.reach[record, e, k] < np.inf:
                work = (e, record // past.width, k)
                cost = past.reach[record, e, k] - base
                enter_steps(graph, ahead, start, work, cost, row, now, closed)
        record = past.before[record]


@inlined
def remember(
    graph: Graph,
    ahead: np.ndarray,
    start: np.ndarray,
    past: Past,
    closure: tuple[int, int],
    old: tuple[Layer, int],
    new: tuple[Layer, int],
) -> None:
    """Give the new node a record of the works that its closure, a year and a grade, allows."""
    t, grade = closure
    layer, parent = old
    kept, node = new
    record = t * past.width + node
    kept.record[node] = past.before[record] = layer.record[parent]
    for e in range(len(start)):
        for k in range(past.reach.shape[2]):
            past.reach[record, e, k] = np.inf
        for i in range(graph.choices[e, t]):
            k = graph.order[e, t, i]
            tier = graph.tier[e, t, k]
            now = layer.extra[parent, start[e, tier]]
            if graph.grade[e, t, k] <= grade and now + graph.cost[e, t, k] < np.inf:
                cost = now - ahead[e, tier, t] + graph.cost[e, t, k]
                past.reach[record, e, k] = layer.base[parent, e] + cost
                kept.record[node] = record


@inlined
def end_waits(
    graph: Graph, ahead: np.ndarray, start: np.ndarray, past: Past, t: int, layer: Layer, node: int
) -> float:
    """Make the node's row again, as a closure in year t leaves it. Returns its bound's rise."""
    risen = 0.0
    for e in range(len(start)):
        base = layer.base[node, e]
        _refill(graph, ahead, start, past, layer.record[node], e, base, layer.extra[node], t, t)
        risen += lower_to_zero(start, layer, node, e)
    return risen


@inlined
def still_dominates(
    graph: Graph,
    ahead: np.ndarray,
    start: np.ndarray,
    past: Past,
    layer: Layer,
    nodes: tuple[int, int],
    t: int,
    margins: tuple[float, float],
) -> bool:
    """Whether a node whose row dominates another's still does, if closures may end some waits.

    For as long as one of the other's earlier works keeps its element sound, closures may come. So
    that work's steps must be matched by steps that such closures leave.
    """
    one, other = nodes
    lead, slack = margins
    mine = past.spare[0]
    theirs = past.spare[1]
    for e in range(len(start)):
        worst = worst_loss(start, e, layer.extra[one], layer.extra[other])
        record = layer.record[other]
        base = layer.base[one, e]
        while record >= NOW:
            for k in range(past.reach.shape[2]):
                work = (e, record // past.width, k)
                cost = past.reach[record, e, k]
                sound = sound_until(graph, *work)
                if cost == np.inf or sound <= t:
                    continue
                clear(start, e, theirs)
                enter_steps(graph, ahead, start, work, cost - layer.base[other, e], theirs, t, 0)
                _refill(graph, ahead, start, past, layer.record[one], e, base, mine, t, sound)
                for i in range(start[e, 0], start[e, -1]):
                    if theirs[i] < slack:
                        worst = max(worst, mine[i] - theirs[i])
                if worst > lead:
                    return False
            record = past.before[record]
        lead -= worst
    return lead >= 0
