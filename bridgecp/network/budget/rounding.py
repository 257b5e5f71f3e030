"""Choosing one plan for each bridge so that together they fit the budget.

Bridges take turns at choosing their cheapest plan, paying each year's price plus a penalty for
overspending, and prices follow the overspending (an augmented Lagrangian). The penalty stiffens
pass by pass. Large bridges feel it first and settle; small ones go on filling the gaps.
"""

import numpy as np

from bridgecp.model.money import discount
from bridgecp.search.compiler import Entry, inlined

from .pool import Columns, Pool, Pricing

# The values were tuned on real inventories; they bear on the gap alone.
_STIFFNESS = 0.2, 2000.0  # in the first pass and the last, as a multiple of the year's price
_WORK = 2e7  # plans looked at in all passes together
_PASSES = 80, 1500  # at least and at most


@inlined
def _book(load: np.ndarray, spending: tuple[np.ndarray, ...], plan: int, sign: float) -> None:
    starts, years, amounts = spending
    for at in range(starts[plan], starts[plan + 1]):
        load[years[at]] += sign * amounts[at]


@inlined
def _cheapest(
    first: int,
    last: int,
    lcc: np.ndarray,
    spending: tuple[np.ndarray, ...],
    load: np.ndarray,
    free: np.ndarray,
    stiffness: np.ndarray,
) -> int:
    """The best of the plans first..last - 1, when spending above `free` is charged its square."""
    starts, years, amounts = spending
    best, least = first, np.inf
    for plan in range(first, last):
        cost = lcc[plan]
        for at in range(starts[plan], starts[plan + 1]):
            year = years[at]
            over = load[year] - free[year]
            cost += stiffness[year] / 2 * (max(0.0, over + amounts[at]) ** 2 - max(0.0, over) ** 2)
        if cost < least:
            best, least = plan, cost
    return best


@Entry
def _settle(
    groups: np.ndarray,
    lcc: np.ndarray,
    spending: tuple[np.ndarray, ...],
    budget: np.ndarray,
    scale: np.ndarray,
    price: np.ndarray,
    kept: np.ndarray,
    passes: int,
) -> None:
    """Leave in `kept` the cheapest choice seen within the budget, or else the closest to it.

    `price` is left at its mean over the middle passes: what money is worth to the small bridges,
    once the large ones have settled.
    """
    choice, load = kept.copy(), np.zeros(len(budget))
    for plan in choice:
        _book(load, spending, plan, 1.0)
    best, free, stiffness = (np.inf, np.inf), budget.copy(), np.zeros(len(budget))
    moving, middle = price.copy(), 0
    for turn in range(passes + 3):
        progress = turn / passes
        multiple = _STIFFNESS[0] * (_STIFFNESS[1] / _STIFFNESS[0]) ** progress
        middle += 0.3 < progress < 0.6
        for t in range(len(budget)):
            stiffness[t] = multiple * scale[t]
            aim = budget[t] * (1 - 0.003 * progress**3)  # a little short, so that all years fit
            if turn > 0:
                moving[t] = max(0.0, moving[t] + 0.5 * stiffness[t] * (load[t] - aim))
            free[t] = aim - moving[t] / stiffness[t]
            if 0.3 < progress < 0.6:
                price[t] += (moving[t] - price[t]) / middle
        if turn >= passes:  # at last, spend what the best choice leaves, against a hard limit
            for t in range(len(budget)):
                stiffness[t], free[t] = 1e30, budget[t] * (1 - 1e-9)
            for b in range(len(choice)):
                _book(load, spending, choice[b], -1.0)
                _book(load, spending, kept[b], 1.0)
                choice[b] = kept[b]
        total = 0.0
        for b in range(len(choice)):
            if groups[b + 1] - groups[b] > 1:
                _book(load, spending, choice[b], -1.0)
                choice[b] = _cheapest(
                    groups[b], groups[b + 1], lcc, spending, load, free, stiffness
                )
                _book(load, spending, choice[b], 1.0)
            total += lcc[choice[b]]
        excess = 0.0
        for t in range(len(budget)):
            excess = max(excess, load[t] - budget[t] - 1e-12)
        if (excess, total) < best:
            best = excess, total
            for b in range(len(choice)):
                kept[b] = choice[b]


def choose(pool: Pool, budget: np.ndarray, pricing: Pricing) -> tuple[Columns, np.ndarray]:
    """A plan for each bridge, at low weight × LCC, and the prices that it came to.

    The caller checks whether it fits.
    """
    columns, unit = pool.within(budget), min(pool.unit, budget.max()) or pool.unit
    matrix, starts = columns.spending, columns.starts()
    spending = matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32), matrix.data / unit
    groups, lcc = np.append(starts, len(columns.lcc)), pricing.weight * columns.lcc / unit
    scale = pricing.price + 0.3 * discount(
        pool.fleet.policy.discount_rate, np.arange(len(budget), dtype=float)
    )
    passes, price = int(np.clip(_WORK / len(lcc), *_PASSES)), pricing.price.copy()
    _settle(groups, lcc, spending, budget / unit, scale, price, starts, passes)
    return columns.take(starts), price
