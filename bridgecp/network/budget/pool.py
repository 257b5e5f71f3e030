"""Candidate plans for each bridge, found by putting a price on each year's spending."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from scipy import sparse

from bridgecp.network.bridge_arrays import PART_SIZE, BridgeArrays
from bridgecp.parallel.cores import Mapper, chunks
from bridgecp.search.arrays import Batch, Costs, account
from bridgecp.search.engine import guess_batch, search_batch

SAMPLE = 5000  # bridges that stand for an inventory of more than three times as many


class Clock:
    """The time that a budget run has left. `cut_short` says whether anything was given up."""

    def __init__(self, seconds: float) -> None:
        self.deadline, self.cut_short = time.monotonic() + seconds, False

    def left(self) -> float:
        return max(self.deadline - time.monotonic(), 0.0)

    @contextmanager
    def part(self, share: float) -> Iterator[None]:
        """Within this, only a share of the time that is left counts."""
        deadline, self.deadline = self.deadline, time.monotonic() + share * self.left()
        yield
        self.deadline = deadline

    def is_up(self) -> bool:
        self.cut_short |= not self.left()
        return not self.left()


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


class Pricing(NamedTuple):
    """Minimise weight × LCC + Σ price × spending, with no single work above the year's limit."""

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


class _Job(NamedTuple):
    fleet: BridgeArrays
    noise: float | None  # on each bridge's prices; None asks for the exact search instead
    narrow: bool  # whether to narrow windows at random
    seed: int


def _narrowed(batch: Batch, random: np.random.Generator) -> Batch:
    """Some windows cut down at random, which pulls works apart that prices would keep together."""
    low, high = batch.window[..., 0], batch.window[..., 1].copy()
    low = np.where(random.random(low.shape) < 0.4, random.integers(low, high + 1), low)
    # A first deadline inside the horizon may come forward too; one beyond it would add a work.
    first = high[..., 0]
    sooner = (first < batch.limit.shape[1]) & (random.random(first.shape) < 0.3)
    sooner &= (batch.committed < 0).all(axis=2)
    high[..., 0] = np.where(sooner, random.integers(low[..., 0], first + 1), first)
    return batch._replace(window=np.stack([low, high], axis=-1))


def _price_some(
    pricing: Pricing, time_limit: float, job: _Job, stop: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray, sparse.csr_array]:
    batch, random = job.fleet.to_batch(), np.random.default_rng(job.seed)
    priced = pricing.applied_to(batch)
    if job.noise is None:
        plans, _, bound, _ = search_batch(priced, True, stop, time_limit)
    else:
        spread = job.noise * random.random((len(batch.cost), 1))
        priced.agency_price[:] *= np.exp(spread * random.standard_normal(batch.limit.shape))
        plans, exists = guess_batch(_narrowed(priced, random) if job.narrow else priced, stop)
        bound = np.where(exists, -np.inf, np.inf)
    costs = account(batch, plans, True)
    return bound, plans, costs.lcc, sparse.csr_array(costs.spending)


def _account_some(
    job: tuple[BridgeArrays, np.ndarray], stop: np.ndarray
) -> tuple[np.ndarray, sparse.csr_array]:
    costs = account(job[0].to_batch(), job[1], True)
    return costs.lcc, sparse.csr_array(costs.spending)


class Pool:
    """Starts from the `free` plans, each bridge's own optimum.

    A typical year's spending is its `unit` of money. In a sample, each bridge's amounts are
    multiplied by its weight, the number of bridges that it stands for.
    """

    def __init__(
        self,
        fleet: BridgeArrays,
        free: np.ndarray,
        run: Mapper,
        time_limit: float,
        clock: Clock,
        weights: np.ndarray | None = None,
    ) -> None:
        self.fleet, self.run, self.time_limit, self.clock = fleet, run, time_limit, clock
        self.count, self.horizon = len(fleet), fleet.policy.horizon
        self.weights = np.ones(self.count) if weights is None else weights
        self.random = np.random.default_rng(0)
        self.salt = self.random.integers(2**62, size=free[0].size)
        self.columns = self.free = self.priced(free)
        self.size = self.free.spending.sum(axis=1)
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
        first_year = (self.free.plans >= 0).any(axis=1).argmax(axis=1)
        order = np.lexsort((self.free.lcc / np.maximum(self.size, 1), first_year))
        drawn = np.sort(order[np.diff(np.floor(chance[order].cumsum() + 0.5), prepend=0) > 0])
        rest = self.run, self.time_limit, self.clock, 1 / chance[drawn]
        return Pool(self.fleet.take(drawn), self.free.plans[drawn], *rest)

    def _columns(
        self, bridges: np.ndarray, plans: np.ndarray, lcc: np.ndarray, spending: sparse.csr_array
    ) -> Columns:
        weights = self.weights[bridges]
        spending.data *= np.repeat(weights, np.diff(spending.indptr))
        keys = np.einsum("ij,j->i", plans.reshape(len(plans), -1), self.salt) + bridges
        return Columns(bridges, lcc * weights, spending, plans, keys)

    def columns_of(self, bridges: np.ndarray, plans: np.ndarray, costs: Costs) -> Columns:
        return self._columns(bridges, plans, costs.lcc, sparse.csr_array(costs.spending))

    def priced(self, plans: np.ndarray) -> Columns:
        """A given plan for each bridge."""
        jobs = [(self.fleet.take(rows), plans[rows]) for rows in self.fleet.parts()]
        lcc, spending = zip(*self.run(_account_some, jobs, ""), strict=True)
        stacked = sparse.vstack(spending, format="csr")
        return self._columns(np.arange(self.count), plans, np.concatenate(lcc), stacked)

    def _search(
        self, bridges: np.ndarray, pricing: Pricing, noise: float | None, narrow: bool
    ) -> tuple[np.ndarray, Columns]:
        jobs = [
            _Job(self.fleet.take(bridges[part]), noise, narrow, int(self.random.integers(2**62)))
            for part in chunks(len(bridges), PART_SIZE)
        ]
        task = partial(_price_some, pricing, min(self.time_limit, self.clock.left()))
        *arrays, spending = zip(*self.run(task, jobs, ""), strict=True)
        bound, plans, lcc = map(np.concatenate, arrays)
        found = self._columns(bridges, plans, lcc, sparse.vstack(spending, format="csr"))
        self.add(found.take(np.flatnonzero(bound < np.inf)))
        return bound * self.weights[bridges], found

    def add(self, new: Columns) -> None:
        joined = Columns._make(
            sparse.vstack(pair, format="csr") if sparse.issparse(pair[0]) else np.concatenate(pair)
            for pair in zip(self.columns, new, strict=True)
        )
        distinct = np.sort(np.unique(joined.key, return_index=True)[1])
        self.columns = joined.take(distinct[np.argsort(joined.bridge[distinct], kind="stable")])

    def add_best(self, pricing: Pricing) -> tuple[np.ndarray, Columns]:
        """Add each bridge's best plan at these prices. Returns their lower bounds, and them."""
        return self._search(np.arange(self.count), pricing, None, False)

    def add_good(self, pricing: Pricing, noise: float) -> None:
        """Add a good plan for each bridge. Noise keeps like bridges from picking the same years."""
        self._search(np.arange(self.count), pricing, noise, False)

    def add_variety(self, pricing: Pricing) -> None:
        """Add other plans for the large bridges, which cannot be split the way prices assume."""
        weights = self.size + 1e-200
        count = min(2 * PART_SIZE, 100 * self.count)
        self._search(
            self.random.choice(self.count, count, p=weights / weights.sum()), pricing, 0.3, True
        )

    def prune(self, pricing: Pricing) -> None:
        """Keep each bridge's best plans at these prices: a dozen, and more for large bridges."""
        columns = self.columns
        values = pricing.weight * columns.lcc + columns.spending @ pricing.price
        order = np.lexsort((values, columns.bridge))
        places = np.arange(len(order)) - columns.starts()[columns.bridge]
        room = 12 + 20_000 * self.size / (self.unit * self.horizon)
        self.columns = columns.take(order[places < room[columns.bridge]])

    def within(self, budget: np.ndarray) -> Columns:
        """The plans that fit the budget on their own; all of a bridge's, if none does."""
        columns = self.columns
        spending = columns.spending.tocoo()
        fits = np.ones(len(columns.lcc), bool)
        fits[spending.row[spending.data > budget[spending.col]]] = False
        served = np.bincount(columns.bridge, fits, self.count) > 0
        return columns.take(np.flatnonzero(fits | ~served[columns.bridge]))
