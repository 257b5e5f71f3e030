"""One bridge as the solvers see it: which works may follow which, and what each costs.

A work is (element e, year t, treatment k). Year 0 with treatment 0 stands for the element as it
is now, and year T + 1 with tier 0 for "no further work". Each year's closure has a grade: 0 is
none, and higher grades are dearer. Grades are counted anew in each year, so works may change
places from one year to the next.

Each year of replacement has a graph of its own, in which every element passes through that work.
"""

import itertools
from typing import NamedTuple

import numpy as np

from bridgecp.accelerator.compiling.compiler import Entry, compiled, inlined
from bridgecp.core.costs import TIE_DISCOUNT
from bridgecp.core.works import Strategy

from .arrays import NEVER, NO_WORK, WINDOW_FLOOR, Batch, agency_cost, user_cost


class Graph(NamedTuple):
    earliest: np.ndarray  # [e, t, k] first year open to the next work
    latest: np.ndarray  # [e, t, k] last such year
    cost: np.ndarray  # [e, t, k] of the work; infinite where it is not allowed or not reachable
    tier: np.ndarray  # [e, t, k] of the work: see `last_year`
    grade: np.ndarray  # [e, t, k] the closure that the work needs
    closure: np.ndarray  # [t, grade] cost of the closure; unused grades repeat the dearest
    choices: np.ndarray  # [e, t] how many treatments can be reached
    order: np.ndarray  # [e, t, i] those treatments, lowest grade first
    plain: np.ndarray  # [e] whether every step within the years above is allowed, and free
    whole_projects: np.ndarray  # [t] whether a closure then must leave no element below its window
    lasts: np.ndarray  # [e, state] for how many years an element is not below it
    usable: np.ndarray  # as in a Batch, like the next two
    overdue: np.ndarray
    discount: np.ndarray


@inlined
def last_year(graph: Graph, e: int, t: int, k: int, tier: int) -> int:
    """The last year in which a work of this tier may follow the work (e, t, k)."""
    return min(graph.latest[e, t, k], t + graph.usable[e, k + 1 if t else 0, tier])


@inlined
def sound_until(graph: Graph, e: int, t: int, k: int) -> int:
    """The last year after the work (e, t, k) in which the element is not below its window."""
    return t + graph.lasts[e, k + 1 if t else 0]


@inlined
def waiting(graph: Graph, e: int, t: int, k: int, year: int) -> float:
    """The cost of the step from the work (e, t, k) to a next one in that year."""
    state = np.uint64(k + 1 if t else 0)
    row = np.uint64(min(t, graph.overdue.shape[2] - 1))  # as in `wait_cost`
    return graph.overdue[e, state, row, np.uint64(year - t)] * graph.discount[t]


@inlined
def _next_years(
    earliest: int,
    latest: int,
    promised: int,
    is_open: np.ndarray,
    strategy: Strategy,
    may_wait: bool,
) -> tuple[int, int]:
    """The years open to the next work, given its window and the next promised year (or T + 1)."""
    if promised <= latest:
        return promised, promised  # at T + 1, the element is finished (Eq. 9)
    if strategy.may_move:
        return earliest, promised if may_wait else latest
    while latest > earliest and not is_open[latest]:
        latest -= 1
    return latest, latest


@inlined
def _closure_cost(batch: Batch, b: int, e: int, t: int, k: int) -> float:
    """What a work can share with others: the set-up, and the user cost that overlaps."""
    hidden = batch.overlap[b] * user_cost(batch, b, e, t, k)
    return batch.setup[b] * batch.agency_price[b, t] + hidden


@inlined
def work_cost(batch: Batch, b: int, e: int, t: int, k: int, shares_closure: bool) -> float:
    """Before any residual value. Where closures are not shared, it includes its own."""
    cost = agency_cost(batch, b, e, t, k) * batch.agency_price[b, t]
    cost += (1 - batch.overlap[b]) * user_cost(batch, b, e, t, k)
    if not shares_closure:
        cost += _closure_cost(batch, b, e, t, k)
    return cost * (1 - TIE_DISCOUNT * t)


@inlined
def residual_value(batch: Batch, b: int, e: int, t: int, k: int) -> float:
    horizon = batch.limit.shape[1] - 1
    return batch.residual[b, e, k, t] * batch.discount[b, horizon] * (1 - TIE_DISCOUNT * horizon)


@inlined
def _is_barred(batch: Batch, b: int, e: int, t: int, k: int) -> bool:
    """Whether the year is closed, or the work passes its limit. A promise may cover the set-up."""
    if not batch.is_open[b, t]:
        return True
    setup = batch.setup[b]
    for other in range(batch.surcharge.shape[1]):
        setup = 0.0 if batch.surcharge[b, other, t] < 0 else setup
    cost = batch.cost[b, e, k] + batch.surcharge[b, e, t] + setup
    return cost == np.inf or cost > batch.limit[b, t]


@inlined
def replacement_cost(batch: Batch, b: int, t: int) -> float:
    """With its closure and less its residual value; infinite in a year that it may not fall in."""
    k = batch.replacement[b]
    if not batch.replace_in[b, t] or _is_barred(batch, b, 0, t, k):
        return np.inf
    for e in range(batch.committed.shape[1]):
        if batch.committed[b, e, t] != NO_WORK and batch.committed[b, e, t] != k:
            return np.inf
    return work_cost(batch, b, 0, t, k, False) - residual_value(batch, b, 0, t, k)


@inlined
def _link(
    graph: Graph,
    batch: Batch,
    b: int,
    work: tuple[int, int, int],
    promised: int,
    strategy: Strategy,
    replaced: int,
    opened: np.ndarray,
) -> None:
    """Open the years that may follow a work: opened[tier, year] is the change in their count."""
    e, t, k = work
    state = k + 1 if t else 0
    earliest = t + batch.window[b, e, state, 0]
    latest = t + batch.window[b, e, state, 1]
    low, high = _next_years(
        earliest, latest, promised, batch.is_open[b], strategy, batch.may_wait[b, e]
    )
    for floor in range(batch.fix_by.shape[1] if strategy.keeps_rules else 0):
        year = batch.fix_by[b, floor]
        if year and t <= year and t + batch.lasts[b, floor, e, state] < year:
            high = min(high, year)
    deadline = t + batch.longest_wait[b, e, state]
    if deadline < batch.limit.shape[1] - 1:
        high = min(high, deadline)
    if t < replaced <= high:  # a replacement waits for no window, and no step passes over it
        low = min(low, replaced)
        high = replaced
    graph.earliest[e, t, k] = low
    graph.latest[e, t, k] = high
    for tier in range(len(opened)):
        last = last_year(graph, e, t, k, tier)
        if last >= low:
            opened[tier, low] += 1
            opened[tier, last + 1] -= 1


@compiled
def _add_element(
    graph: Graph, batch: Batch, b: int, e: int, strategy: Strategy, replaced: int
) -> None:
    """Walk forward from now, filling in the works that the element can reach.

    The graph of NEVER also holds what could follow a replacement in any year. No plan in it gets
    there, but it is from there that the other years are bounded.
    """
    end, treatments = graph.cost.shape[1:]
    promises = batch.committed[b, e]
    opened = np.zeros((graph.usable.shape[2], end + 2), np.int64)
    promised = 0
    replacement = batch.replacement[b]
    for t in range(end):
        while promised < end and (
            promised <= t or promises[promised] == NO_WORK or promises[promised] == replacement
        ):
            promised += 1
        if t == 0:
            graph.cost[e, 0, 0] = 0.0
            graph.choices[e, 0] = 1
            _link(graph, batch, b, (e, 0, 0), promised, strategy, replaced, opened)
            continue
        for tier in range(len(opened)):
            opened[tier, t] += opened[tier, t - 1]
        if t == replaced or (replaced == NEVER and batch.replace_in[b, t]):
            _link(graph, batch, b, (e, t, replacement), promised, strategy, replaced, opened)
        if t == replaced:
            graph.cost[e, t, replacement] = replacement_cost(batch, b, t) if e == 0 else 0.0
            graph.tier[e, t, replacement] = batch.tier[b, e, replacement]
            continue
        for k in range(treatments):
            tier = 0 if promises[t] == k else batch.tier[b, e, k]
            displaced = promises[t] != NO_WORK and promises[t] != k
            if (
                not opened[tier, t]
                or displaced
                or k == replacement
                or _is_barred(batch, b, e, t, k)
            ):
                continue
            _link(graph, batch, b, (e, t, k), promised, strategy, replaced, opened)
            cost = work_cost(batch, b, e, t, k, strategy.shares_closures)
            if graph.earliest[e, t, k] == end:
                cost -= residual_value(batch, b, e, t, k)
            graph.cost[e, t, k] = cost
            graph.tier[e, t, k] = tier


@compiled
def _add_grades(graph: Graph, batch: Batch, b: int, strategy: Strategy) -> np.ndarray:
    """Give each year a grade for each distinct cost of closure. Returns their costs."""
    elements, end, treatments = graph.cost.shape
    closure = np.zeros((end, elements * treatments + 1))
    most = 0
    costs = np.zeros(elements * treatments)
    works = np.zeros(elements * treatments, np.int64)
    for t in range(1, end):
        count = 0
        for e in range(elements):
            for k in range(treatments):
                if graph.cost[e, t, k] == np.inf:
                    continue
                needs_closure = (
                    strategy.shares_closures and k != batch.replacement[b]
                )  # which carries its own
                cost = _closure_cost(batch, b, e, t, k) if needs_closure else 0.0
                at = count
                while at and costs[at - 1] > cost:  # cheapest closure first
                    costs[at] = costs[at - 1]
                    works[at] = works[at - 1]
                    at -= 1
                costs[at] = cost
                works[at] = e * treatments + k
                count += 1
        grade = 0
        for n in range(count):
            e = works[n] // treatments
            k = works[n] % treatments
            cost = costs[n] * (1 - TIE_DISCOUNT * t)
            # Where projects must be whole, even a closure that costs nothing is one.
            grade += cost > closure[t, grade] or (graph.whole_projects[t] and grade == 0)
            closure[t, grade] = cost
            graph.grade[e, t, k] = grade
            graph.order[e, t, graph.choices[e, t]] = k
            graph.choices[e, t] += 1
        for unused in range(grade + 1, closure.shape[1]):
            closure[t, unused] = closure[t, grade]
        most = max(most, grade)
    return closure[:, : most + 1].copy()


@compiled
def build(batch: Batch, b: int, strategy: Strategy, replaced: int) -> Graph:
    """The graph of bridge b, if it is `replaced` in that year."""
    elements, treatments = batch.cost.shape[1:]
    end = batch.limit.shape[1]
    integers = np.zeros((5, elements, end, treatments), np.uint16)  # Numba indexes faster unsigned
    earliest = integers[0]
    latest = integers[1]
    tier = integers[2]
    grade = integers[3]
    order = integers[4]
    cost = np.full(tier.shape, np.inf)
    choices = np.zeros((elements, end), np.uint16)
    plain = np.zeros(elements, np.bool_)
    for e in range(elements):
        plain[e] = not batch.may_wait[b, e] and batch.overdue.shape[3] == 1
        for k in range(treatments):
            plain[e] &= batch.tier[b, e, k] == 0
    is_whole = np.zeros(end, np.bool_)
    for t in range(1, end if strategy.keeps_rules and batch.whole_projects[b] else 1):
        is_whole[t] = t != replaced
        for e in range(elements):
            is_whole[t] &= batch.committed[b, e, t] == NO_WORK
    lasts = batch.lasts[b, WINDOW_FLOOR]
    steps = plain, is_whole, lasts, batch.usable[b], batch.overdue[b], batch.discount[b]
    graph = Graph(earliest, latest, cost, tier, grade, np.zeros((0, 0)), choices, order, *steps)
    for e in range(elements):
        _add_element(graph, batch, b, e, strategy, replaced)
    closure = _add_grades(graph, batch, b, strategy)
    return Graph(earliest, latest, cost, tier, grade, closure, choices, order, *steps)


@Entry
def graph_of(batch: Batch, b: int, strategy: Strategy, replaced: int) -> Graph:
    return build(batch, b, strategy, replaced)


def last_years(graph: Graph, e: int) -> np.ndarray:
    """[t, k, tier] `last_year` for all of an element's works, for use in Python."""
    years = np.arange(graph.cost.shape[1])[:, None, None]
    usable = np.where(years > 0, graph.usable[e, 1:], graph.usable[e, :1])
    return np.minimum(graph.latest[e, :, :, None], years + usable)


def count_plans(graph: Graph, e: int) -> int:
    """In how many ways an element can reach the horizon."""
    end = graph.cost.shape[1]
    last = last_years(graph, e).tolist()
    earliest = graph.earliest[e].tolist()
    tiers = graph.tier[e].tolist()
    allowed = np.isfinite(graph.cost[e]).tolist()
    # [tier][year] the ways on, if the next work is of that tier and in that year or later
    ways = [[0] * (end + 2) for _ in range(graph.usable.shape[2])]
    ways[0][end] = 1
    for t in reversed(range(end)):
        for later in ways:
            later[t] = later[t + 1]
        for k in itertools.compress(itertools.count(), allowed[t]):
            for later, final in zip(ways, last[t][k], strict=True):
                if earliest[t][k] <= final:
                    ways[tiers[t][k]][t] += later[earliest[t][k]] - later[final + 1]
    return ways[0][0] - ways[0][1]


def calendar_of(graph: Graph, plan: np.ndarray) -> np.ndarray:
    """[t] the grade of closure that the plan needs."""
    grades = np.take_along_axis(graph.grade, plan[..., None], axis=2)[..., 0]
    return np.where(plan == NO_WORK, 0, grades).max(axis=0)
