"""Candidate plans for each bridge, found by putting a price on each year's spending."""

import math
from collections.abc import Callable
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from bridgecp.network.bridge_arrays import PART_SIZE, BridgeArrays
from bridgecp.search.arrays import Batch, account
from bridgecp.search.engine import guess_batch, search_batch

from .amounts import so_far
from .limits import Limits

SAMPLE = 5000  # bridges that stand for an inventory of more than three times as many
_TRIES = 60  # for a bridge whose plan overspends on its own


class Columns(NamedTuple):
    """Plans, grouped by bridge."""

    bridge: np.ndarray
    lcc: np.ndarray
    spending: sparse.csr_array  # [plan, year] undiscounted
    plans: np.ndarray
    key: np.ndarray  # a hash of bridge and plan

    def take(self, rows: np.ndarray) -> "Columns":
        return Columns(*(array[rows] for array in self))

    def starts(self) -> np.ndarray:
        return np.flatnonzero(np.diff(self.bridge, prepend=-1))

    def running_totals(self) -> np.ndarray:
        """For each amount in `spending.data`, what its plan has spent by then."""
        spending = self.spending.tocoo()
        return pd.Series(spending.data).groupby(spending.row).cumsum().to_numpy()


class Pricing(NamedTuple):
    """Minimise weight × LCC + Σ price × spending, with no single work above the year's limit.

    The limit is the year's budget or, if money is carried over, the budget so far.
    """

    weight: float
    price: np.ndarray
    limit: np.ndarray

    def applied_to(self, batch: Batch) -> Batch:
        return batch._replace(
            agency_price=self.weight * batch.agency_price + self.price,
            day_price=self.weight * batch.day_price,
            discount=self.weight * batch.discount,
            limit=np.minimum(batch.limit, self.limit),
        )


class _Priced(NamedTuple):
    """A plan for each bridge. Its bound is infinite if the bridge has none."""

    bound: np.ndarray
    plans: np.ndarray
    lcc: np.ndarray
    spending: sparse.csr_array

    @classmethod
    def of(cls, batch: Batch, plans: np.ndarray, bound: np.ndarray) -> "_Priced":
        costs = account(batch, plans, True)
        return cls(bound, plans, costs.lcc, sparse.csr_array(costs.spending))


class BestPlans(NamedTuple):
    bounds: np.ndarray  # for each bridge, on its priced cost
    columns: Columns


def _narrowed(batch: Batch, random: np.random.Generator) -> Batch:
    """Windows cut down at random, which pulls works apart that prices would keep together."""
    low, high = batch.window[..., 0], batch.window[..., 1].copy()
    low = np.where(random.random(low.shape) < 0.4, random.integers(low, high + 1), low)
    # A first deadline inside the horizon may come forward too; one beyond it would add a work.
    first, end = high[..., 0], batch.limit.shape[1]
    is_free = (first < end) & (batch.committed < 0).all(axis=2)
    sooner = is_free & (random.random(first.shape) < 0.3)
    high[..., 0] = np.where(sooner, random.integers(low[..., 0], first + 1), first)
    # An element that may be late can be held back, even beyond its deadline.
    held_back = is_free & batch.may_wait & (random.random(first.shape) < 0.2)
    until = 1 + (random.random(first.shape) ** 2 * (end - 1)).astype(int)
    low[..., 0] = np.where(held_back, np.maximum(low[..., 0], until), low[..., 0])
    # Closing some years moves works to their next best.
    is_closed = random.random(batch.limit.shape) < random.random((len(low), 1)) ** 2
    is_closed &= (batch.committed < 0).all(axis=1)
    limit = np.where(is_closed, -1.0, batch.limit)
    return batch._replace(window=np.stack([low, high], axis=-1), limit=limit)


def _solve_part(
    pricing: Pricing, time_limit: float, bridges: BridgeArrays, seeds: np.ndarray, stop: np.ndarray
) -> _Priced:
    batch = bridges.to_batch()
    found = search_batch(pricing.applied_to(batch), True, stop, time_limit)
    return _Priced.of(batch, found.plans, found.bound)


def _guess_part(
    pricing: Pricing,
    noise: float,
    narrow: bool,
    bridges: BridgeArrays,
    seeds: np.ndarray,
    stop: np.ndarray,
) -> _Priced:
    """Good plans, at prices that `noise` blurs for each bridge, perhaps in narrowed windows."""
    batch, random = bridges.to_batch(), np.random.default_rng(seeds[0])
    priced = pricing.applied_to(batch)
    spread = noise * random.random((len(bridges), 1))
    priced.agency_price[:] *= np.exp(spread * random.standard_normal(batch.limit.shape))
    plans, exists = guess_batch(_narrowed(priced, random) if narrow else priced, stop)
    return _Priced.of(batch, plans, np.where(exists, -np.inf, np.inf))


def _account_part(bridges: BridgeArrays, plans: np.ndarray, stop: np.ndarray) -> _Priced:
    return _Priced.of(bridges.to_batch(), plans, np.zeros(len(plans)))


class Pool:
    """Starts from each bridge's own best plan.

    A typical year's spending is its `unit` of money, and a bridge's `size` is all that its own plan
    spends. In a sample, each bridge's amounts are multiplied by its weight, the number of bridges
    that it stands for.
    """

    def __init__(
        self,
        bridges: BridgeArrays,
        own_plans: np.ndarray,
        limits: Limits,
        weights: np.ndarray | None = None,
    ) -> None:
        self.bridges, self.limits, self.clock = bridges, limits, limits.clock
        self.count, self.horizon = len(bridges), bridges.policy.horizon
        self.weights = np.ones(self.count) if weights is None else weights
        self.random = np.random.default_rng(0)
        self.salt = self.random.integers(2**62, size=own_plans[0].size)
        self.columns = self.own = self.priced(own_plans)
        self.size = self.own.spending.sum(axis=1)
        self.unit = float(self.size.sum()) / self.horizon or 1.0

    @cached_property
    def sample(self) -> "Pool | None":
        """For a large inventory, a small one that has nearly the same prices.

        Bridges are drawn in proportion to their spending, at even steps through the years.
        """
        if self.count <= 3 * SAMPLE or not self.size.any():
            return None
        size = self.size + 0.05 * self.size.mean()  # prices can bring work to a bridge with none
        chance = np.minimum(SAMPLE * size / size.sum(), 1)
        first_year = (self.own.plans >= 0).any(axis=1).argmax(axis=1)
        order = np.lexsort((self.own.lcc / np.maximum(self.size, 1), first_year))
        drawn_so_far = np.floor(chance[order].cumsum() + 0.5)
        drawn = np.sort(order[np.diff(drawn_so_far, prepend=0) > 0])
        return Pool(self.bridges.take(drawn), self.own.plans[drawn], self.limits, 1 / chance[drawn])

    def so_far(self, by_year: np.ndarray) -> np.ndarray:
        return so_far(by_year, self.limits.carry_over)

    def _columns(self, rows: np.ndarray, priced: _Priced) -> Columns:
        weights, spending = self.weights[rows], priced.spending
        spending.data *= np.repeat(weights, np.diff(spending.indptr))
        keys = np.einsum("ij,j->i", priced.plans.reshape(len(rows), -1), self.salt) + rows
        return Columns(rows, priced.lcc * weights, spending, priced.plans, keys)

    def priced(self, plans: np.ndarray, rows: np.ndarray | None = None) -> Columns:
        """A given plan for each bridge, or for those in `rows`."""
        rows = np.arange(self.count) if rows is None else rows
        priced = self.bridges.take(rows).in_parts(self.limits.run, _account_part, plans)
        return self._columns(rows, priced)

    def _add_found(self, rows: np.ndarray, task: Callable[..., _Priced]) -> BestPlans:
        seeds = self.random.integers(2**62, size=math.ceil(len(rows) / PART_SIZE))
        seed_of_part = np.repeat(seeds, PART_SIZE)
        priced = self.bridges.take(rows).in_parts(self.limits.run, task, seed_of_part)
        found = self._columns(rows, priced)
        self.add(found.take(np.flatnonzero(priced.bound < np.inf)))
        return BestPlans(priced.bound * self.weights[rows], found)

    def add(self, new: Columns) -> None:
        joined = Columns._make(
            sparse.vstack(pair, format="csr") if sparse.issparse(pair[0]) else np.concatenate(pair)
            for pair in zip(self.columns, new, strict=True)
        )
        _, first_of_each = np.unique(joined.key, return_index=True)
        distinct = np.sort(first_of_each)
        self.columns = joined.take(distinct[np.argsort(joined.bridge[distinct], kind="stable")])

    def add_best(self, pricing: Pricing) -> BestPlans:
        """Add each bridge's best plan at these prices."""
        task = partial(_solve_part, pricing, self.limits.for_one_bridge())
        return self._add_found(np.arange(self.count), task)

    def add_good(self, pricing: Pricing, noise: float) -> None:
        """Add a good plan for each bridge. Noise keeps like bridges from picking the same years."""
        found = self._add_found(np.arange(self.count), partial(_guess_part, pricing, noise, False))
        # Works that each fit a year's money may not fit together. Such bridges get more tries.
        too_dear = np.flatnonzero(~self._fits(found.columns, pricing.limit))
        if len(too_dear):
            tries = min(_TRIES, math.ceil(PART_SIZE / len(too_dear)))
            self._add_found(too_dear.repeat(tries), partial(_guess_part, pricing, noise, True))

    def add_variety(self, pricing: Pricing) -> None:
        """Add other plans for the large bridges, which cannot be split the way prices assume."""
        weights = self.size + 1e-200
        count = min(2 * PART_SIZE, 100 * self.count)
        drawn = self.random.choice(self.count, count, p=weights / weights.sum())
        self._add_found(drawn, partial(_guess_part, pricing, 0.3, True))

    def prune(self, pricing: Pricing) -> None:
        """Keep each bridge's best plans at these prices: a dozen, and more for large bridges."""
        columns = self.columns
        values = pricing.weight * columns.lcc + columns.spending @ pricing.price
        order = np.lexsort((values, columns.bridge))
        places = np.arange(len(order)) - columns.starts()[columns.bridge]
        room = 12 + 20_000 * self.size / (self.unit * self.horizon)
        self.columns = columns.take(order[places < room[columns.bridge]])

    def _fits(self, columns: Columns, limit: np.ndarray) -> np.ndarray:
        """Whether each plan keeps to the limits on its own."""
        spending = columns.spending.tocoo()
        amounts = columns.running_totals() if self.limits.carry_over else spending.data
        fits = np.ones(len(columns.lcc), bool)
        fits[spending.row[amounts > limit[spending.col] + 0.005]] = False
        return fits

    def within(self, limit: np.ndarray) -> Columns:
        """The plans that keep to the limits on their own; all of a bridge's, if none does."""
        columns = self.columns
        fits = self._fits(columns, limit)
        served = np.bincount(columns.bridge, fits, self.count) > 0
        return columns.take(np.flatnonzero(fits | ~served[columns.bridge]))
