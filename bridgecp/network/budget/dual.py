"""Lower bounds under a budget, from a price on each year's spending (Lagrangian relaxation).

At any prices p ≥ 0, a programme within the budget costs at least
Σ over bridges of min (LCC + p · spending) - p · budget, and the search gives each minimum.
Likewise, if Σ min (p · spending) exceeds p · budget, no programme is within the budget.
If money is carried over, what has a price is the spending up to each year. A year's own price is
the sum of those from then on, so it is never below a later year's, and the same bounds hold.
The pool only helps to choose good prices; the bounds do not depend on it.
"""

import time
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import lsq_linear

from .exact import solve_exactly
from .pool import Pool, Pricing

_NEWTON_STEPS = 8
_MOST_ALONE = 12  # bridges that get an integer programme of their own
_SECONDS_ALONE = 2
_CLOSE = 0.002
_NOISES = (0.05, 0.15)  # on the prices, for the plans that a large inventory is rounded with


class PricedBound(NamedTuple):
    """A lower bound on the LCC or, at weight 0, on the multiple of the budget that is needed."""

    bound: float
    pricing: Pricing  # that gave it


class _SoftDual:
    """Minus the bound that prices would give if the pool held every plan, in the pool's units.

    Each bridge's minimum is blurred into a soft minimum, so that Newton's method applies.
    With weight 0 the aim is the least multiple z of the budget that is enough: minimising z² / 2
    has the dual Σ min (p · spending) - (p · budget)² / 2.
    """

    def __init__(self, pool: Pool, budget: np.ndarray, last: Pricing, blur: float) -> None:
        columns = pool.within(last.limit)
        self.starts, self.bridge, self.weight = columns.starts(), columns.bridge, last.weight
        self.spending, self.budget = columns.spending / pool.unit, budget / pool.unit
        self.lcc = last.weight * columns.lcc / pool.unit
        self.softness = blur * (pool.size / pool.unit + 1e-12)

    def least(self, price: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each bridge's minimum, and each plan's excess over it."""
        values = self.lcc + self.spending @ price
        least = np.minimum.reduceat(values, self.starts)
        return least, values - least[self.bridge]

    def loss(self, price: np.ndarray) -> tuple[float, np.ndarray]:
        """The value, and the share that each plan has in its bridge's soft minimum."""
        least, excess = self.least(price)
        odds = np.exp(-np.minimum(excess / self.softness[self.bridge], 40))
        total, worth = np.add.reduceat(odds, self.starts), price @ self.budget
        soft = (least - self.softness * np.log(total)).sum()
        return (worth if self.weight else worth**2 / 2) - soft, odds / total[self.bridge]

    def derivatives(self, price: np.ndarray, shares: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        live = np.flatnonzero(shares > 1e-6)
        spending, shares, bridge = self.spending[live], shares[live], self.bridge[live]
        means = (sparse.csr_array((shares, (bridge, np.arange(len(live))))) @ spending).tocsr()
        curvature = (spending.T @ (spending * (shares / self.softness[bridge])[:, None])).toarray()
        curvature -= (means.T @ (means / self.softness[:, None])).toarray()
        if self.weight:
            return self.budget - means.sum(axis=0), curvature
        slope = (price @ self.budget) * self.budget - means.sum(axis=0)
        return slope, curvature + np.outer(self.budget, self.budget)


def _best_prices(
    pool: Pool, budget: np.ndarray, last: Pricing, blur: float
) -> tuple[Pricing, float]:
    """The best prices for the pool, near the last ones, and the bound that it promises for them.

    What is varied is the price of each year's limit; `spread` turns those into prices of spending.
    """
    scale, carries = 0.5 * last.weight + last.price.mean() + 1e-9, pool.limits.carry_over
    spread = np.triu(np.ones((len(budget), len(budget)))) if carries else np.eye(len(budget))
    # A year with money for everything needs no price, and its budget would swamp the arithmetic.
    ample = pool.so_far(budget) > 3 * pool.size.sum()
    dual = _SoftDual(pool, np.where(ample, 0, budget), last, blur * scale)
    price = np.where(ample, 0, np.linalg.solve(spread, last.price).clip(min=0))
    low, high = np.maximum(0.6 * price - 0.01 * scale, 0), 1.6 * price + 0.3 * scale
    value, shares = dual.loss(spread @ price)
    damping = 0.1 / scale
    for _ in range(_NEWTON_STEPS):
        slope, curvature = dual.derivatives(spread @ price, shares)
        curvature = spread.T @ (curvature + damping * np.eye(len(budget))) @ spread
        slope = np.where(ample, 0, spread.T @ slope)
        curvature[ample] = curvature[:, ample] = 0
        sizes, axes = np.linalg.eigh(curvature)
        roots = np.sqrt(np.maximum(sizes, damping / 4))
        box = low - price, high - price
        step = lsq_linear(roots[:, None] * axes.T, -(axes.T @ slope) / roots, box, "bvls").x
        for length in (1, 0.3, 0.1, 0.03):
            trial = np.clip(price + length * step, low, high) * ~ample
            trial_value, trial_shares = dual.loss(spread @ trial)
            if trial_value < value:
                price, value, shares = trial, trial_value, trial_shares
                break
        damping *= 0.5 if length == 1 else 1 / length
        if -slope @ step < 1e-6 * abs(value):
            break
    pricing = last._replace(price=spread @ price)
    minima, _ = dual.least(pricing.price)
    return pricing, _bound(minima.sum() * pool.unit, budget, pricing)


def _bound(total: float, budget: np.ndarray, pricing: Pricing) -> float:
    worth = float(pricing.price @ budget)
    if pricing.weight:
        return total - worth
    if worth > 0:
        return total / worth
    return np.inf if total > 0 else 0.0


def _searched_bound(pool: Pool, budget: np.ndarray, pricing: Pricing, hoped: float) -> float:
    """The bound of these prices, from each bridge's best plan.

    The search holds each work to the limit, but not a closure of several. Where that may be why the
    bound is below what was `hoped` for, HiGHS plans the bridges that overspend on their own.
    """
    bounds, plans = pool.add_best(pricing)
    if pricing.weight and _bound(float(bounds.sum()), budget, pricing) < (1 - _CLOSE) * hoped:
        shares = plans.spending / np.maximum(pricing.limit, 0.01)
        over = shares.max(axis=1).toarray().ravel()
        worst = np.argsort(-over, kind="stable")[:_MOST_ALONE]
        for alone in worst[over[worst] > 1, None]:
            exact = solve_exactly(pool, alone, pricing, _SECONDS_ALONE)
            bounds[alone] = np.maximum(bounds[alone], exact.bound * pool.weights[alone])
            if exact.plans:
                pool.add(exact.plans)
    return _bound(float(bounds.sum()), budget, pricing)


def _from_sample(
    pool: Pool, budget: np.ndarray, start: Pricing, tolerance: float, rounds: int
) -> PricedBound:
    """Prices from the sample, and then the bound and a few plans from every bridge."""
    assert pool.sample is not None
    pricing = raise_bound(pool.sample, budget, start, tolerance / 2, 2 * rounds).pricing
    if pool.clock.is_up():
        return PricedBound(-np.inf, pricing)
    bound = _bound(float(pool.add_best(pricing).bounds.sum()), budget, pricing)
    for noise in _NOISES:
        if not pool.clock.is_up():
            pool.add_good(pricing, noise)
    return PricedBound(bound, pricing)


def raise_bound(
    pool: Pool, budget: np.ndarray, start: Pricing, tolerance: float, rounds: int
) -> PricedBound:
    """Alternate between choosing prices and searching at them, until the two agree.

    The bound is infinite if some bridge has no plan under the limits.
    """
    if pool.sample is not None:
        return _from_sample(pool, budget, start, tolerance, rounds)
    best, best_pricing = -np.inf, start
    pricing, hoped_before = start, np.inf
    stalls = 0  # searches that did not raise the bound; one may only have found missing plans
    began, left = time.monotonic(), pool.clock.left()
    for turn in range(rounds):
        if pool.clock.is_up():
            break
        blur = max(0.05 * 0.75**turn, 0.003)
        pricing, hoped = _best_prices(pool, budget, pricing, blur)
        pool.prune(pricing)
        settled = abs(hoped - hoped_before) < tolerance * abs(hoped)
        hurried = time.monotonic() - began > left / 2  # the other half is for rounding
        pool.clock.cut_short |= hurried
        if settled or hurried or turn == rounds - 1:
            bound = _searched_bound(pool, budget, pricing, hoped)
            stalls += bound < best + tolerance * abs(bound) / 2
            if bound > best:
                best, best_pricing = bound, pricing
            if stalls == 2 or hurried or hoped - best < tolerance * abs(hoped):
                break
        else:
            pool.add_good(pricing, 6 * blur)
        hoped_before = hoped
    return PricedBound(best, best_pricing)
