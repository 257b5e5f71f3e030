"""A beam search over calendars of closures, a year at a time.

A node is a calendar up to the present year. Elements are not branched on: for each, the node
holds a row that says, for every year and tier that its next work could have, how much that choice
would add to the node's lower bound. The row is all that the future needs to know of the past:
what the wait until then costs is in the entry already.

Three rules drop a node. The first two lose no better plan; the third is recorded in the bound.
1. Its lower bound is not below the cap: the cost of the incumbent, the best plan known.
2. Another node dominates it (see `_dominates`).
3. The year already holds `width` nodes with lower bounds.

`rules.whole_projects` adds a step to making a node, and to rule 2: see `whole_projects.py`.
"""

from typing import NamedTuple, cast

import numpy as np

from bridgecp.accelerator.compiling.compiler import compiled, inlined, lesser

from .graph import Graph, last_year, waiting
from .multipliers import Multipliers
from .paths import least
from .rows import Layer, clear, enter_steps, least_now, lower_to_zero, worst_loss
from .whole_projects import NOW, Past, end_waits, new_past, remember, still_dominates

_FIRST = cast(int, np.int64(0))  # for a plain 0, Numba would compile a function twice


class Children(NamedTuple):
    bound: np.ndarray
    parent: np.ndarray
    grade: np.ndarray
    heap: np.ndarray  # their indices, least bound on top


class Gains(NamedTuple):
    """By grade, what a closure in one year does for the elements of one node.

    A closure that no work fills is never better than a cheaper one, so `filling` counts too.
    """

    bound: np.ndarray  # the change in the elements' share of the bound, from the grade below
    stranded: np.ndarray  # the change in the number of elements that have no way on
    filling: np.ndarray  # the least that a treatment of exactly that grade adds to the bound


class Beam(NamedTuple):
    """What one beam search works with, in every year."""

    graph: Graph
    multipliers: Multipliers
    start: np.ndarray  # see `_row_starts`
    cap: float
    tolerance: float
    past: Past
    children: Children  # of the present year
    history: np.ndarray  # [t, node, 2] each node's parent, and the grade of its closure
    stop: np.ndarray


@compiled
def _row_starts(graph: Graph, multipliers: Multipliers, slack: float) -> np.ndarray:
    """[e, tier] where the entries start in a node's row; [e, -1] is where the element's end.

    There is one for each year of look-ahead. A step that is `slack` dearer than the best one from
    the same work is in no plan below the cap, and needs none.
    """
    elements, end, _ = graph.cost.shape
    ahead, after = multipliers.paths
    tiers = ahead.shape[1]
    entries = 0
    start = np.zeros((elements, tiers + 1), np.uint32)
    for e in range(elements):
        for tier in range(tiers):
            span = 1
            for t in range(end):
                for i in range(graph.choices[e, t]):
                    k = graph.order[e, t, i]
                    first = max(graph.earliest[e, t, k], t + span + 1)
                    for year in range(last_year(graph, e, t, k, tier), first - 1, -1):
                        if (
                            waiting(graph, e, t, k, year) + ahead[e, tier, year] - after[e, t, k]
                            < slack
                        ):
                            span = year - t
                            break
            start[e, tier] = entries
            entries = entries + span
        start[e, tiers] = entries
    return start


@compiled
def _new_layer(width: int, entries: int, elements: int) -> Layer:
    size = np.zeros(1, np.int64)
    mark = np.empty((width, (entries + 63) // 64), np.uint64)
    base = np.empty((width, elements))
    record = np.empty(width, np.int64)
    return Layer(size, np.empty(width), np.empty((width, entries)), mark, base, record)


@inlined
def _sift(children: Children, at: int, count: int) -> None:
    """Restore the heap below one place. A heap, since most children are never looked at."""
    heap = children.heap
    bound = children.bound
    while 2 * at + 1 < count:
        below = 2 * at + 1
        below += below + 1 < count and bound[heap[below + 1]] < bound[heap[below]]
        if bound[heap[at]] <= bound[heap[below]]:
            return
        heap[at], heap[below] = heap[below], heap[at]
        at = below


@inlined
def _plant_root(
    graph: Graph, multipliers: Multipliers, start: np.ndarray, root: float, layer: Layer
) -> None:
    ahead = multipliers.paths.ahead
    row = layer.extra[0]
    layer.size[0] = 1
    layer.bound[0] = root
    layer.record[0] = NOW
    for e in range(len(start)):
        clear(start, e, row)
        layer.base[0, e] = ahead[e, 0, 0]
        enter_steps(graph, ahead, start, (e, 0, 0), -ahead[e, 0, 0], row, 0, 0)


@inlined
def _add_up_gains(
    graph: Graph, multipliers: Multipliers, start: np.ndarray, t: int, row: np.ndarray, gains: Gains
) -> None:
    """Fill `gains` for the node with this row, and a closure in year t."""
    ahead, after = multipliers.paths
    for grade in range(len(gains.bound)):
        gains.bound[grade] = 0.0
        gains.stranded[grade] = 0.0
        gains.filling[grade] = np.inf if grade else 0.0
    for e in range(len(start)):
        at_once = least_now(start, row, e)
        if at_once == np.inf:
            continue
        best = 0.0  # by waiting; the row's least entry is 0, so it is one for a later year
        if at_once == 0:
            best = np.inf
            for tier in range(start.shape[1] - 1):
                best = min(best, least(row, start[e, tier] + 1, start[e, tier + 1]))
        if best == np.inf:
            gains.stranded[0] += 1
        else:
            gains.bound[0] += best
        for i in range(graph.choices[e, t]):
            k = graph.order[e, t, i]
            tier = graph.tier[e, t, k]
            grade = graph.grade[e, t, k]
            now = row[start[e, tier]]
            if now == np.inf:
                continue
            through = now - ahead[e, tier, t] + graph.cost[e, t, k] + after[e, t, k]
            if through < best:
                gains.bound[grade] += through - (best if best < np.inf else 0.0)
                gains.stranded[grade] -= best == np.inf
                best = through
            if through < np.inf:
                gains.filling[grade] = lesser(through - best, gains.filling[grade])


@inlined
def _branch(beam: Beam, t: int, layer: Layer, gains: Gains) -> int:
    """List the layer's children for year t that could beat the cap; return their number."""
    graph = beam.graph
    children = beam.children
    count = 0
    for node in range(layer.size[0]):
        _add_up_gains(graph, beam.multipliers, beam.start, t, layer.extra[node], gains)
        base = layer.bound[node] - beam.multipliers.remainder[t]
        stranded = 0.0
        for grade in range(len(gains.bound)):
            base += gains.bound[grade]
            stranded += gains.stranded[grade]
            bound = base + graph.closure[t, grade]
            if stranded == 0 and bound + gains.filling[grade] < beam.cap:
                children.bound[count] = bound
                children.parent[count] = node
                children.grade[count] = grade
                children.heap[count] = count
                count += 1
    return count


@inlined
def _advance(
    graph: Graph,
    multipliers: Multipliers,
    start: np.ndarray,
    t: int,
    grade: int,
    old: tuple[Layer, int],
    new: tuple[Layer, int],
) -> float:
    """Write the node that follows `old` after a closure in year t.

    Returns what the elements' share of the bound rises by.
    """
    layer, parent = old
    kept, node = new
    ahead = multipliers.paths.ahead
    before = layer.extra[parent]
    row = kept.extra[node]
    for i in range(len(row) - 1):
        row[i] = before[i + 1]
    risen = 0.0
    for e in range(len(start)):
        kept.base[node, e] = layer.base[parent, e]
        for tier in range(1, start.shape[1]):
            row[start[e, tier] - 1] = np.inf
        if least_now(start, before, e) == np.inf:
            continue
        for i in range(graph.choices[e, t]):
            k = graph.order[e, t, i]
            tier = graph.tier[e, t, k]
            now = before[start[e, tier]]
            if graph.grade[e, t, k] <= grade and now + graph.cost[e, t, k] < np.inf:
                cost = now - ahead[e, tier, t] + graph.cost[e, t, k]
                enter_steps(graph, ahead, start, (e, t, k), cost, row, t, 0)
        risen += lower_to_zero(start, kept, node, e)
    return risen


@inlined
def _strike_and_mark(row: np.ndarray, slack: float, mark: np.ndarray) -> None:
    """Strike out the entries that would take the bound to the cap, and mark those that are left."""
    for word in range(len(mark)):
        bits = np.uint64(0)
        for bit in range(min(64, len(row) - 64 * word)):
            at = np.uint64(64 * word + bit)
            usable = row[at] < slack
            row[at] = row[at] if usable else np.inf
            bits |= np.uint64(usable) << np.uint64(bit)
        mark[word] = bits


@inlined
def _dominates(start: np.ndarray, one: np.ndarray, other: np.ndarray, lead: float) -> bool:
    """Whether a node that is `lead` ahead can copy any future of the other at no more cost.

    Whichever year and tier each element's next work takes after `other`, it can take after `one`
    too, at a loss of at most the largest difference in its entries. From there on the costs are
    the same.
    """
    for e in range(len(start)):
        lead -= worst_loss(start, e, one, other)
        if lead < 0:
            return False
    return True


@inlined
def _next_dominating(
    start: np.ndarray, layer: Layer, node: int, first: int, tolerance: float
) -> int:
    """The first rival from `first` on whose row dominates the node's; the node itself if none."""
    mark = layer.mark
    words = layer.mark.shape[1]
    for rival in range(first, node):
        word = 0
        while word < words and mark[node, word] & ~mark[rival, word] == 0:
            word += 1
        if word == words:  # otherwise the node has a year that the rival lacks
            lead = layer.bound[node] - layer.bound[rival] + tolerance
            if _dominates(start, layer.extra[rival], layer.extra[node], lead):
                return rival
    return node


@inlined
def _is_dominated(beam: Beam, layer: Layer, node: int, t: int) -> bool:
    """Whether one of the layer's nodes before this one dominates it."""
    ahead = beam.multipliers.paths.ahead
    start = beam.start
    rival = _next_dominating(start, layer, node, _FIRST, beam.tolerance)
    while rival < node and len(beam.past.before):
        lead = layer.bound[node] - layer.bound[rival] + beam.tolerance
        slack = beam.cap - layer.bound[node]
        nodes = rival, node
        if still_dominates(beam.graph, ahead, start, beam.past, layer, nodes, t, (lead, slack)):
            break
        rival = _next_dominating(start, layer, node, rival + 1, beam.tolerance)
    return rival < node


@inlined
def _keep_best(beam: Beam, t: int, layer: Layer, count: int, kept: Layer) -> float:
    """Fill `kept` with the best of the layer's `count` children, and note where they come from.

    Returns the least bound below the cap that found no room; infinite if there is none.
    """
    graph = beam.graph
    children = beam.children
    ahead = beam.multipliers.paths.ahead
    for at in range(count // 2 - 1, -1, -1):
        _sift(children, at, count)
    kept.size[0] = size = _FIRST
    while count > 0 and children.bound[children.heap[0]] < beam.cap:
        child = children.heap[0]
        bound = children.bound[child]
        if size == len(kept.bound) or beam.stop[0]:
            return bound
        parent = children.parent[child]
        grade = children.grade[child]
        old = layer, parent
        new = kept, size
        risen = _advance(graph, beam.multipliers, beam.start, t, grade, old, new)
        if len(beam.past.before):
            remember(graph, ahead, beam.start, beam.past, (t, grade), old, new)
        if grade and graph.whole_projects[t]:
            risen += end_waits(graph, ahead, beam.start, beam.past, t, kept, size)
            risen += layer.bound[parent] - beam.multipliers.remainder[t] + graph.closure[t, grade]
            if risen > bound + beam.tolerance:  # ended waits cost more, so its turn comes later
                children.bound[child] = risen
                _sift(children, 0, count)
                continue
        count -= 1
        children.heap[0] = children.heap[count]
        _sift(children, 0, count)
        kept.bound[size] = bound
        _strike_and_mark(kept.extra[size], beam.cap - bound, kept.mark[size])
        if not _is_dominated(beam, kept, size, t):
            beam.history[t, size, 0] = parent
            beam.history[t, size, 1] = grade
            size += 1
            kept.size[0] = size
    return np.inf


@compiled
def beam_search(
    graph: Graph,
    multipliers: Multipliers,
    root: float,
    cap: float,
    tolerance: float,
    width: int,
    calendar: np.ndarray,
    stop: np.ndarray,
) -> tuple[bool, float]:
    """Look for the best calendar below the cap, starting from the bound `root` of the multipliers.

    Returns whether one was written to `calendar`, and a lower bound on whatever was passed over
    for lack of width or time: infinite if nothing was.
    """
    end, grades = graph.closure.shape
    start = _row_starts(graph, multipliers, cap - root)
    layer = _new_layer(width, start[-1, -1], len(start))
    kept = _new_layer(width, start[-1, -1], len(start))
    past = new_past(graph, width, start[-1, -1])
    indices = np.empty((3, width * grades), np.int64)
    children = Children(np.empty(width * grades), indices[0], indices[1], indices[2])
    history = np.empty((end, width, 2), np.int64)
    beam = Beam(graph, multipliers, start, cap, tolerance, past, children, history, stop)
    gains = Gains(np.empty(grades), np.empty(grades), np.empty(grades))
    _plant_root(graph, multipliers, start, root, layer)
    dropped = np.inf
    for t in range(1, end):
        count = _branch(beam, t, layer, gains)
        left_out = _keep_best(beam, t, layer, count, kept)
        if stop[0]:
            return False, min(dropped, layer.bound[0])
        dropped = min(dropped, left_out)
        if kept.size[0] == 0:
            return False, dropped
        layer, kept = kept, layer
    node = 0  # past the horizon a bound is a cost, so the first node is the best
    for t in range(end - 1, 0, -1):
        calendar[t] = history[t, node, 1]
        node = history[t, node, 0]
    return True, dropped
