"""Lower bounds under a budget, from a price on each of its rows (Lagrangian relaxation).

At any prices p ≥ 0, a programme within the limits costs at least
Σ over bridges of min (LCC + p · load) - p · limits, and the search gives each minimum.
Likewise, if Σ min (p · load) exceeds p · limits, no programme is within the limits.

A linear programme over the pool of plans chooses good prices. The bounds do not depend on it.
"""

import time
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from bridgecp.accelerator import NO_WORK

from .exact import solve_exactly
from .pool import BudgetPrices, Columns, Pool
from .sampling import Sample, draw

# The values were tuned on real inventories; they bear on the gap and the time alone.
_FALL = 0.5  # the least by which one round multiplies a price
_RISE = 1.6  # and the most
_STEP = 0.3  # and what it may add to that, as a share of a typical price
_NOISE = 0.3  # on the prices for new plans, in the first round
_NOISE_FALL = 0.75  # each round multiplies it by this
_LEAST_NOISE = 0.02
_SAMPLE_NOISES = (0.05, 0.15)  # for the plans that a large inventory is rounded with
_AMPLE = 3  # a limit of this many times all spending needs no price
_MOVES = 4000  # about so many variables in one linear programme
_FEWEST_MOVERS = 300  # bridges in it, if it has only a sample
_MOST_ALONE = 4  # bridges that get an integer programme of their own
_WORK_ALONE = 600_000  # for each of those, as `exact` counts it
_CLOSE = 0.002  # a bound this near to the one hoped for needs none


class PricedBound(NamedTuple):
    """A lower bound on the LCC or on the multiple of the money that is needed, as the aim is."""

    bound: float
    pricing: BudgetPrices  # that gave it


def _bound(total: float, pricing: BudgetPrices) -> float:
    """From the sum of the bridges' least priced costs."""
    budget = pricing.budget
    worth = np.multiply(pricing.price, budget.most, where=pricing.price > 0, out=0 * pricing.price)
    if pricing.aim == "least LCC":
        return total - float(worth.sum())
    money = float(worth[: budget.years].sum())
    total -= float(worth[budget.years :].sum())  # the target's row
    if money > 0:
        return total / money
    return np.inf if total > 0 else 0.0


def _of_all(pool: Pool, bounds: np.ndarray, pricing: BudgetPrices) -> float:
    """From the search's bounds, which leave out what is owed whatever the plan."""
    budget = pricing.budget
    owed = pool.bridges.owed(pool.weights) @ budget.matrix[: budget.years] @ pricing.price
    return _bound(float(bounds.sum() + owed), pricing)


def _movers(columns: Columns, best: np.ndarray) -> Sample:
    """The bridges that may move in the linear programme, and how many each stands for.

    Its time grows with the square of their number, so of many it takes a sample. Only the moves
    are then estimated, and they shrink as the prices settle.
    """
    starts = columns.starts()
    rows = np.flatnonzero(np.diff(starts, append=len(columns.lcc)) > 1)
    moves = len(columns.lcc) - len(starts)
    count = max(_MOVES * len(rows) // max(moves, 1), _FEWEST_MOVERS)
    if len(rows) <= count:
        return Sample(rows, np.ones(len(rows)))
    size = np.maximum.reduceat(columns.uses.sum(axis=1), starts)[rows] + 1e-200
    closures = (columns.plans[best[rows]] != NO_WORK).any(axis=1)
    drawn = draw(size, np.lexsort(closures.T[::-1]), count)  # like bridges side by side
    return Sample(rows[drawn.rows], drawn.weights)


def _best_prices(pool: Pool, last: BudgetPrices) -> PricedBound:
    """The best prices for the pool, near the last ones, and the bound that it promises for them.

    The variables are how far each bridge moves from its best plan at the last prices to each other
    plan, the uses that result, and room that is bought or sold at the ends of the prices' range. If
    the aim is the least money, one more is the multiple of the money.
    """
    budget = last.budget
    columns = pool.within(last.budget)
    values = last.weight * columns.lcc + last.worth(columns)
    best = np.lexsort((values, columns.bridge))[columns.starts()]
    movers = _movers(columns, best)
    others = np.setdiff1d(np.flatnonzero(np.isin(columns.bridge, movers.rows)), best)
    bridge = columns.bridge[others]
    from_best = best[columns.bridge[others]]
    moves = (columns.uses[others] - columns.uses[from_best]).T / pool.unit
    ones = np.ones(len(others)), (np.searchsorted(movers.rows, bridge), np.arange(len(others)))
    one_move_each = sparse.csr_array(ones, (len(movers.rows), len(others)))

    rows = np.flatnonzero(budget.limits <= _AMPLE * (pool.size.sum() + columns.uses.sum()))
    counted = budget.matrix[:, rows].T
    limits = budget.limits[rows] / pool.unit
    scaled = np.where((rows < budget.years) & (last.aim == "least money"), limits, 0)
    typical = (0.5 * last.weight + (budget.matrix @ last.price).mean()) / counted.sum(axis=0).max()
    low = _FALL * last.price[rows]
    high = _RISE * last.price[rows] + _STEP * typical
    room = sparse.eye_array(len(rows))
    each_use = sparse.eye_array(len(budget.limits))
    blocks = [
        [None, counted, -room, room, -scaled[:, None]],
        [one_move_each, None, None, None, None],
        [moves, -each_use, None, None, None],
    ]
    matrix = sparse.block_array(blocks, format="csr")
    equations = len(budget.limits)
    gains = last.weight * (columns.lcc[others] - columns.lcc[from_best]) / pool.unit
    solved = linprog(
        np.r_[gains, np.zeros(equations), high, -low, last.price[rows] @ scaled],
        matrix[:-equations],
        np.r_[limits - scaled, movers.weights],
        matrix[-equations:],
        -columns.take(best).total / pool.unit,
        options={"presolve": False},
    )
    price = np.zeros(len(last.price))
    price[rows] = -solved.ineqlin.marginals[: len(rows)] if solved.success else last.price[rows]
    pricing = last._replace(price=price.clip(min=0))
    values = pricing.weight * columns.lcc + pricing.worth(columns)
    total = float(np.minimum.reduceat(values, columns.starts()).sum())
    return PricedBound(_bound(total, pricing), pricing)


def _searched_bound(pool: Pool, pricing: BudgetPrices, hoped: float) -> float:
    """The bound of these prices, from each bridge's best plan.

    The search holds each work to the limits, but not a closure of several. Where that may be why
    the bound is below what was `hoped` for, HiGHS plans the bridges that overspend on their own.
    """
    bounds, plans = pool.add_best(pricing)
    falls_short = _of_all(pool, bounds, pricing) < (1 - _CLOSE) * hoped
    if pricing.aim == "least LCC" and falls_short:
        loads = pricing.budget.load(plans.uses[:, : pricing.budget.years].toarray())
        over = (loads / np.maximum(pricing.budget.limits[: loads.shape[1]], 0.01)).max(axis=1)
        worst = np.argsort(-over, kind="stable")[:_MOST_ALONE]
        for alone in worst[over[worst] > 1, None]:
            exact = solve_exactly(pool, alone, pricing, _WORK_ALONE)
            bounds[alone] = np.maximum(bounds[alone], exact.bound * pool.weights[alone])
            if exact.plans:
                pool.add(exact.plans)
    return _of_all(pool, bounds, pricing)


def _from_sample(pool: Pool, start: BudgetPrices, tolerance: float, rounds: int) -> PricedBound:
    """Prices from the sample, and then the bound and a few plans from every bridge."""
    assert pool.sample is not None
    pricing = raise_bound(pool.sample, start, tolerance / 2, 2 * rounds).pricing
    if not pool.clock.has_time():
        return PricedBound(-np.inf, pricing)
    bound = _of_all(pool, pool.add_best(pricing).bounds, pricing)
    for noise in _SAMPLE_NOISES:
        if pool.clock.has_time():
            pool.add_good(pricing, noise)
    return PricedBound(bound, pricing)


def raise_bound(pool: Pool, start: BudgetPrices, tolerance: float, rounds: int) -> PricedBound:
    """Alternate between choosing prices and searching at them, until the two agree.

    The bound is infinite if some bridge has no plan under the limits.
    """
    if pool.sample is not None:
        return _from_sample(pool, start, tolerance, rounds)
    best = PricedBound(-np.inf, start)
    pricing = start
    hoped_before = np.inf
    stalls = 0  # searches that did not raise the bound; one may only have found missing plans
    began = time.monotonic()
    left = pool.clock.left()
    for turn in range(rounds):
        if not pool.clock.has_time():
            break
        hoped, pricing = _best_prices(pool, pricing)
        pool.prune(pricing)
        settled = abs(hoped - hoped_before) < tolerance * abs(hoped)
        hurried = time.monotonic() - began > left / 2  # the other half is for rounding
        pool.clock.cut_short |= hurried
        if settled or hurried or turn == rounds - 1:
            bound = _searched_bound(pool, pricing, hoped)
            stalls += bound < best.bound + tolerance * abs(bound) / 2
            if bound > best.bound:
                best = PricedBound(bound, pricing)
            if stalls == 2 or hurried or hoped - best.bound < tolerance * abs(hoped):
                break
        else:
            pool.add_good(pricing, max(_NOISE * _NOISE_FALL**turn, _LEAST_NOISE))
        hoped_before = hoped
    return best
