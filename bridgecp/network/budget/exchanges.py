"""Improving a programme that fits, by exchanges between bridges (simulated annealing).

Where single works take much of a year's money, rounding leaves some bridges with a poor plan that
no move of their own can mend. An exchange gives one bridge another plan and puts out the bridges
that then no longer fit. The largest of those may do the same in its turn. Each bridge that is
still out then gets the best plan that fits.
"""

from typing import NamedTuple

import numpy as np

from bridgecp.accelerator import QuietEntry, inlined

from .budget import Runs
from .pool import BudgetPrices, Columns, Pool
from .rounding import book

# The values were tuned on real inventories; they bear on the gap alone.
_HEAT = 0.15, 0.003  # the loss that is often accepted, first and last, in years' priced budgets
_LEAST_PRICE = 0.3  # of money, for that purpose
_MOST_MOVED = 30  # bridges in one exchange
_LONGEST_CHAIN = 3  # of them that put out others

_NONE = -1


class _Table(NamedTuple):
    """Bridge b has the plans groups[b] to groups[b + 1] - 1, in order of LCC plus worth."""

    groups: np.ndarray
    lcc: np.ndarray
    worth: np.ndarray  # of a plan's spending, at the prices of money
    runs: Runs
    limit: np.ndarray
    movable: np.ndarray  # the bridges that have a choice, shuffled


class _Exchange(NamedTuple):
    choice: np.ndarray  # by bridge, its plan; none while it is out
    before: np.ndarray  # by bridge, its plan before the exchange; none unless it was moved
    load: np.ndarray  # by row, what the chosen plans spend
    moved: np.ndarray  # a list of bridges, whose length is passed beside it as `count`


@inlined
def _give(table: _Table, now: _Exchange, b: int, plan: int) -> None:
    if now.choice[b] != _NONE:
        book(now.load, table.runs, now.choice[b], -1.0)
    now.choice[b] = plan
    if plan != _NONE:
        book(now.load, table.runs, plan, 1.0)


@inlined
def _some_good_plan(table: _Table, b: int) -> int:
    return table.groups[b] + int(np.random.random() ** 3 * (table.groups[b + 1] - table.groups[b]))


@inlined
def _someone_loading(table: _Table, now: _Exchange, row: int) -> int:
    """A bridge not yet moved whose plan counts against that row's limit, or none."""
    runs = table.runs
    start = int(np.random.random() * len(table.movable))
    for n in range(len(table.movable)):
        b = table.movable[(start + n) % len(table.movable)]
        if now.before[b] == _NONE:
            for at in range(runs.starts[now.choice[b]], runs.starts[now.choice[b] + 1]):
                if runs.first[at] <= row < runs.ends[at]:
                    return b
    return _NONE


@inlined
def _make_room(table: _Table, now: _Exchange, count: int) -> tuple[int, bool]:
    """Put out bridges until every row fits. Returns the new count, and whether that worked."""
    for row in range(len(table.limit)):
        while now.load[row] > table.limit[row]:
            b = _someone_loading(table, now, row)
            if b == _NONE or count == _MOST_MOVED:
                return count, False
            now.moved[count] = b
            now.before[b] = now.choice[b]
            count += 1
            _give(table, now, b, _NONE)
    return count, True


@inlined
def _largest_out(table: _Table, now: _Exchange, count: int) -> int:
    largest = _NONE
    most = -1.0
    for n in range(count):
        b = now.moved[n]
        if now.choice[b] == _NONE and table.worth[now.before[b]] > most:
            largest = b
            most = table.worth[now.before[b]]
    return largest


@inlined
def _fits(table: _Table, now: _Exchange, plan: int) -> bool:
    runs = table.runs
    for at in range(runs.starts[plan], runs.starts[plan + 1]):
        for row in range(runs.first[at], runs.ends[at]):
            if now.load[row] + runs.amounts[at] > table.limit[row]:
                return False
    return True


@inlined
def _take_back(table: _Table, now: _Exchange, count: int) -> bool:
    """Give each bridge that is out its best plan that fits. Returns False if one has none."""
    for n in range(count):
        b = now.moved[n]
        plan = table.groups[b]
        while now.choice[b] == _NONE:
            if plan == table.groups[b + 1]:
                return False
            if _fits(table, now, plan):
                _give(table, now, b, plan)
            plan += 1
    return True


@inlined
def _exchange(table: _Table, now: _Exchange, b: int, plan: int) -> tuple[int, bool]:
    """Returns how many bridges were moved, and whether all have a plan within the limits."""
    now.moved[0] = b
    now.before[b] = now.choice[b]
    count = 1
    for link in range(1 + int(np.random.random() * _LONGEST_CHAIN)):
        if link > 0:
            b = _largest_out(table, now, count)
            if b == _NONE:
                break
            plan = _some_good_plan(table, b)
        _give(table, now, b, plan)
        count, has_room = _make_room(table, now, count)
        if not has_room:
            return count, False
    return count, _take_back(table, now, count)


@QuietEntry
def _anneal(table: _Table, best: np.ndarray, heat: float, turns: int) -> None:
    """Improve `best`, which holds a plan for each bridge.

    At first money that is freed counts at nearly its worth, since later exchanges will use it.
    At last only the LCC counts.
    """
    lcc = table.lcc
    worth = table.worth
    choice = best.copy()
    before = np.full(len(best), _NONE)
    now = _Exchange(choice, before, np.zeros(len(table.limit)), np.zeros(_MOST_MOVED, np.int64))
    for plan in choice:
        book(now.load, table.runs, plan, 1.0)
    gain = best_gain = 0.0
    np.random.seed(turns)
    for turn in range(turns):
        progress = turn / turns
        weight = min(1.0, 4 * (1 - progress)) * 0.95
        temperature = heat * _HEAT[0] * (_HEAT[1] / _HEAT[0]) ** progress
        allowed = -temperature * np.log(1 - np.random.random())
        b = table.movable[int(np.random.random() * len(table.movable))]
        plan = _some_good_plan(table, b)
        own_loss = lcc[plan] - lcc[choice[b]] + weight * (worth[plan] - worth[choice[b]])
        if plan == choice[b] or own_loss > 3 * allowed:
            continue

        count, fits = _exchange(table, now, b, plan)
        dearer = spent = 0.0
        for n in range(count if fits else 0):
            b = now.moved[n]
            dearer += lcc[choice[b]] - lcc[before[b]]
            spent += worth[choice[b]] - worth[before[b]]
        is_kept = fits and dearer + weight * spent <= allowed
        for n in range(count):
            b = now.moved[n]
            if not is_kept:
                _give(table, now, b, before[b])
            before[b] = _NONE
        if is_kept:
            gain -= dearer
        if gain > best_gain:
            best_gain = gain
            for b in range(len(choice)):
                best[b] = choice[b]


def exchanged(pool: Pool, start: Columns, pricing: BudgetPrices, turns: int) -> Columns:
    """A programme within the limits that is no dearer than `start`, which keeps to them."""
    pool.add(start)
    columns = pool.within(pricing.budget)
    worth = pricing.worth(columns)
    by_merit = np.lexsort((columns.lcc + worth, columns.bridge))
    columns = columns.take(by_merit)
    worth = worth[by_merit]
    groups = np.append(columns.starts(), len(worth))
    chosen = np.flatnonzero(columns.key == start.key[columns.bridge])
    movable = pool.random.permutation(np.flatnonzero(np.diff(groups) > 1))
    if len(movable):
        runs = pricing.budget.runs(columns.uses)
        spent = start.total[: pricing.budget.years].sum()
        heat = float(worth[chosen].sum() + _LEAST_PRICE * spent) / pool.horizon
        table = _Table(groups, columns.lcc, worth, runs, pricing.budget.most, movable)
        _anneal(table, chosen, heat, turns)
    return columns.take(chosen)
