"""Choosing one plan for each bridge so that together they fit the budget.

Bridges take turns at choosing their cheapest plan, paying each row's price plus a penalty for
overloading it, and prices follow the overload (an augmented Lagrangian). The penalty stiffens pass
by pass. Large bridges feel it first and settle; small ones go on filling the gaps.
"""

from typing import NamedTuple

import numpy as np

from bridgecp.accelerator import QuietEntry, inlined
from bridgecp.core.costs import discount

from .budget import Runs
from .pool import BudgetPrices, Columns, Pool

# The values were tuned on real inventories; they bear on the gap alone.
_STIFFNESS = 0.2, 2000.0  # in the first pass and the last, as a multiple of the row's price
_LEAST_PRICE = 0.3  # for that purpose, as a share of the year's discount factor
_MARGIN = 0.003  # the last passes aim this far short of each limit, so that all rows fit
_MIDDLE = 0.3, 0.6  # the passes over which prices are averaged, as shares of all
_WORK = 1e7  # plans looked at in all passes together, if each use loads one row
_PASSES = 80, 600  # at least and at most
_FILLING_PASSES = 3
_RIGID = 1e30  # a stiffness that no overload can pay


class _Plans(NamedTuple):
    """Bridge b has the plans groups[b] to groups[b + 1] - 1."""

    groups: np.ndarray
    lcc: np.ndarray
    runs: Runs


class _Rows(NamedTuple):
    limit: np.ndarray
    load: np.ndarray  # of the plans that are chosen now
    free: np.ndarray  # the load above which the penalty starts
    stiffness: np.ndarray


@inlined
def book(load: np.ndarray, runs: Runs, plan: int, sign: float) -> None:
    for at in range(runs.starts[plan], runs.starts[plan + 1]):
        for row in range(runs.first[at], runs.ends[at]):
            load[row] += sign * runs.amounts[at]


@inlined
def _cheapest(plans: _Plans, rows: _Rows, b: int) -> int:
    """The bridge's best plan, when load above `free` is charged its square."""
    runs = plans.runs
    best = plans.groups[b]
    least = np.inf
    for plan in range(plans.groups[b], plans.groups[b + 1]):
        cost = plans.lcc[plan]
        for at in range(runs.starts[plan], runs.starts[plan + 1]):
            for row in range(runs.first[at], runs.ends[at]):
                over = rows.load[row] - rows.free[row]
                added = max(0.0, over + runs.amounts[at]) ** 2 - max(0.0, over) ** 2
                cost += rows.stiffness[row] / 2 * added
        if cost < least:
            best = plan
            least = cost
    return best


@QuietEntry
def _take_turns(plans: _Plans, rows: _Rows, choice: np.ndarray) -> float:
    """Let each bridge choose again. Returns the LCC of them all."""
    total = 0.0
    for b in range(len(choice)):
        if plans.groups[b + 1] - plans.groups[b] > 1:
            book(rows.load, plans.runs, choice[b], -1.0)
            choice[b] = _cheapest(plans, rows, b)
            book(rows.load, plans.runs, choice[b], 1.0)
        total += plans.lcc[choice[b]]
    return total


class _Settling:
    """The choice now, and the best so far: the cheapest within the limits, or else the closest."""

    def __init__(self, plans: _Plans, limit: np.ndarray, load: np.ndarray) -> None:
        self.plans = plans
        self.choice = plans.groups[:-1].copy()
        self.rows = _Rows(limit, load, np.zeros(len(limit)), np.zeros(len(limit)))
        self.best = np.inf, np.inf  # its excess, and its LCC
        self.best_choice = self.choice.copy()
        self.best_load = load.copy()

    def _pass(self) -> None:
        size = len(self.plans.runs.amounts)
        lcc = _take_turns.run(size, self.plans, self.rows, self.choice)
        excess = max(float((self.rows.load - self.rows.limit).max()), 0.0)
        if (excess, lcc) < self.best:
            self.best = excess, lcc
            self.best_choice = self.choice.copy()
            self.best_load = self.rows.load.copy()

    def stiffen(self, price: np.ndarray, scale: np.ndarray, passes: int) -> np.ndarray:
        """Returns what the rows are worth to small bridges, once the large ones have settled."""
        rows = self.rows
        middle = []
        for progress in np.arange(passes) / passes:
            rows.stiffness[:] = scale * _STIFFNESS[0] * (_STIFFNESS[1] / _STIFFNESS[0]) ** progress
            aim = rows.limit * (1 - _MARGIN * progress**3)
            if progress:
                price = np.maximum(price + rows.stiffness / 2 * (rows.load - aim), 0)
            rows.free[:] = aim - price / rows.stiffness
            if _MIDDLE[0] < progress < _MIDDLE[1]:
                middle.append(price)
            self._pass()
        return np.mean(middle, axis=0)

    def fill(self) -> None:
        """Spend what the best choice leaves, against a hard limit."""
        self.rows.stiffness[:] = _RIGID
        self.rows.free[:] = self.rows.limit * (1 - 1e-9)
        for _ in range(_FILLING_PASSES):
            self.choice[:] = self.best_choice
            self.rows.load[:] = self.best_load
            self._pass()


class Choice(NamedTuple):
    chosen: Columns
    price: np.ndarray  # that each row came to


def choose(pool: Pool, pricing: BudgetPrices) -> Choice:
    """A plan for each bridge, at low weight × LCC. The caller checks whether it fits."""
    budget = pricing.budget
    columns = pool.within(budget)
    unit = min(pool.unit, budget.amounts.max()) or pool.unit
    groups = np.append(columns.starts(), len(columns.lcc))
    runs = budget.runs(columns.uses / unit)
    load = budget.load(columns.take(groups[:-1]).total / unit)
    candidates = _Plans(groups, pricing.weight * columns.lcc / unit, runs)
    settling = _Settling(candidates, budget.most / unit, load)
    # A row that counts many uses has only a part of their price, and takes longer to check.
    counted = budget.matrix.T @ budget.matrix.sum(axis=1) / budget.matrix.sum(axis=0)
    years = np.minimum(np.arange(len(counted), dtype=float), pool.horizon)
    least = _LEAST_PRICE * discount(pool.bridges.policy.discount_rate, years)
    scale = (budget.matrix @ pricing.price + least) / counted
    passes = int(np.clip(_WORK / len(columns.lcc) / counted.mean() ** 0.5, *_PASSES))
    price = settling.stiffen(pricing.price, scale, passes)
    settling.fill()
    return Choice(columns.take(settling.best_choice), price)
