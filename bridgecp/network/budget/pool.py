"""Candidate plans for each bridge, found by putting a price on each year's spending."""

import math
from collections.abc import Callable
from functools import cached_property, partial
from typing import Literal, NamedTuple

import numpy as np
from scipy import sparse

from bridgecp.accelerator import Batch, account, guess_batch, search_batch
from bridgecp.core.works import CONCURRENT
from bridgecp.network.bridge_arrays import PART_SIZE, BridgeArrays

from .budget import Budget
from .limits import Limits
from .sampling import sample
from .second_try import Searched, with_second_try
from .variety import narrowed

_TRIES = 60  # for a bridge whose plan overspends on its own
_VARIETY_NOISE = 0.3  # on the prices at which large bridges get other plans
_KEPT = 12  # plans for each bridge
_KEPT_BY_SIZE = 20_000  # more plans for all bridges together, by their share of spending


class Columns(NamedTuple):
    """Plans, grouped by bridge."""

    bridge: np.ndarray
    lcc: np.ndarray
    uses: sparse.csr_array  # [plan, use] as the budget counts them
    plans: np.ndarray
    key: np.ndarray  # a hash of bridge and plan

    def take(self, rows: np.ndarray) -> "Columns":
        return Columns(*(array[rows] for array in self))

    def starts(self) -> np.ndarray:
        return np.flatnonzero(np.diff(self.bridge, prepend=-1))

    @property
    def total(self) -> np.ndarray:
        """[use] of all the plans together."""
        return self.uses.sum(axis=0)


class BudgetPrices(NamedTuple):
    """Each bridge minimises weight × LCC + Σ price × load, with no work above the limits.

    The `aim` says what prices and bounds are sought for: the least LCC of a programme within the
    budget, or the least multiple of the budget's money that has a programme.
    """

    weight: float
    price: np.ndarray  # [row]
    budget: Budget
    aim: Literal["least LCC", "least money"] = "least LCC"

    @classmethod
    def of_money(cls, price: np.ndarray, budget: Budget) -> "BudgetPrices":
        return cls(0.0, price, budget, "least money")

    def applied_to(self, batch: Batch, bridges: BridgeArrays) -> Batch:
        return self.budget.priced(batch, bridges, self.weight, self.price)

    def search(
        self,
        search: Callable[[Batch], Searched],
        priced: Batch,
        bridges: BridgeArrays,
        perturbation: float | np.ndarray = 1.0,
    ) -> Searched:
        """Run a search on the priced arrays, with the target's price times `perturbation`."""
        if self.budget.target is None:
            return search(priced)
        charges = perturbation * self.budget.poor_charges(bridges, self.price)
        return with_second_try(search, priced, bridges, self.budget.target.year, charges)

    def worth(self, columns: Columns) -> np.ndarray:
        """What each plan's uses cost at these prices."""
        return columns.uses @ (self.budget.matrix @ self.price)


class _Priced(NamedTuple):
    """A plan for each bridge, with its sums."""

    found: Searched
    lcc: np.ndarray
    uses: sparse.csr_array

    @classmethod
    def of(cls, budget: Budget, bridges: BridgeArrays, batch: Batch, found: Searched) -> "_Priced":
        costs = account(batch, found.plans, CONCURRENT)
        uses = budget.uses(bridges, found.plans, costs.spending)
        return cls(found, costs.lcc, sparse.csr_array(uses))


class BestPlans(NamedTuple):
    bounds: np.ndarray  # for each bridge, on its priced cost
    columns: Columns


def _solve_part(
    pricing: BudgetPrices,
    time_limit: float,
    bridges: BridgeArrays,
    seeds: np.ndarray,
    stop: np.ndarray,
) -> _Priced:
    def search(priced: Batch) -> Searched:
        found = search_batch(priced, CONCURRENT, stop, time_limit)
        return Searched(found.plans, found.has_plan, found.bound, found.is_stopped)

    batch = bridges.to_batch()
    found = pricing.search(search, pricing.applied_to(batch, bridges), bridges)
    return _Priced.of(pricing.budget, bridges, batch, found)


def _guess_part(
    pricing: BudgetPrices,
    noise: float,
    narrow: bool,
    bridges: BridgeArrays,
    seeds: np.ndarray,
    stop: np.ndarray,
) -> _Priced:
    """Good plans, at prices that `noise` perturbs for each bridge, perhaps in narrowed windows."""

    def guess(priced: Batch) -> Searched:
        plans, exists = guess_batch(priced, stop)
        return Searched(plans, exists, np.where(exists, -np.inf, np.inf), np.zeros_like(exists))

    batch = bridges.to_batch()
    random = np.random.default_rng(seeds[0])
    priced = pricing.applied_to(batch, bridges)
    spread = noise * random.random((len(bridges), 1))
    priced.agency_price[:] *= np.exp(spread * random.standard_normal(batch.limit.shape))
    priced = narrowed(priced, random) if narrow else priced
    perturbation = np.exp(3 * spread[:, 0] * random.standard_normal(len(bridges)))
    found = pricing.search(guess, priced, bridges, perturbation)
    return _Priced.of(pricing.budget, bridges, batch, found)


def _account_part(
    budget: Budget, bridges: BridgeArrays, plans: np.ndarray, stop: np.ndarray
) -> _Priced:
    exists = np.ones(len(plans), bool)
    given = Searched(plans, exists, np.zeros(len(plans)), ~exists)
    return _Priced.of(budget, bridges, bridges.to_batch(), given)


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
        terms: Budget,
        limits: Limits,
        weights: np.ndarray | None = None,
    ) -> None:
        self.bridges = bridges
        self.limits = limits
        self.clock = limits.clock
        self.terms = terms  # a budget of any amount: it says what the uses and the rows are
        self.count = len(bridges)
        self.horizon = bridges.policy.horizon
        self.weights = np.ones(self.count) if weights is None else weights
        self.random = np.random.default_rng(0)
        self.salt = self.random.integers(2**62, size=own_plans[0].size)
        self.columns = self.own = self.priced(own_plans)
        self.size = self.own.uses[:, : terms.years].sum(axis=1)
        self.unit = float(self.size.sum()) / self.horizon or 1.0

    @cached_property
    def sample(self) -> "Pool | None":
        """For a large inventory, a small one that has nearly the same prices.

        Bridges are drawn in proportion to their spending, at even steps through the years.
        """
        size = self.size + 0.05 * self.size.mean()  # prices can bring work to a bridge with none
        first_year = (self.own.plans >= 0).any(axis=1).argmax(axis=1)
        drawn = sample(size, np.lexsort((self.own.lcc / np.maximum(self.size, 1), first_year)))
        if drawn is None:
            return None
        bridges = self.bridges.take(drawn.rows)
        plans = self.own.plans[drawn.rows]
        return Pool(bridges, plans, self.terms, self.limits, drawn.weights)

    def _columns(self, rows: np.ndarray, priced: _Priced) -> Columns:
        weights = self.weights[rows]
        uses = priced.uses
        plans = priced.found.plans
        uses.data *= np.repeat(weights, np.diff(uses.indptr))
        keys = np.einsum("ij,j->i", plans.reshape(len(rows), -1), self.salt) + rows
        return Columns(rows, priced.lcc * weights, uses, plans, keys)

    def priced(self, plans: np.ndarray, rows: np.ndarray | None = None) -> Columns:
        """A given plan for each bridge, or for those in `rows`."""
        rows = np.arange(self.count) if rows is None else rows
        task = partial(_account_part, self.terms)
        priced = self.bridges.take(rows).in_parts(self.limits.run, task, plans)
        return self._columns(rows, priced)

    def _add_found(self, rows: np.ndarray, task: Callable[..., _Priced]) -> BestPlans:
        seeds = self.random.integers(2**62, size=math.ceil(len(rows) / PART_SIZE))
        seed_of_part = np.repeat(seeds, PART_SIZE)
        priced = self.bridges.take(rows).in_parts(self.limits.run, task, seed_of_part)
        self.clock.cut_short |= bool(priced.found.is_stopped.any())
        found = self._columns(rows, priced)
        self.add(found.take(np.flatnonzero(priced.found.exists)))
        return BestPlans(priced.found.bound * self.weights[rows], found)

    def add(self, new: Columns) -> None:
        joined = Columns._make(
            sparse.vstack(pair, format="csr") if sparse.issparse(pair[0]) else np.concatenate(pair)
            for pair in zip(self.columns, new, strict=True)
        )
        _, first_of_each = np.unique(joined.key, return_index=True)
        distinct = np.sort(first_of_each)
        self.columns = joined.take(distinct[np.argsort(joined.bridge[distinct], kind="stable")])

    def add_best(self, pricing: BudgetPrices) -> BestPlans:
        """Add each bridge's best plan at these prices."""
        task = partial(_solve_part, pricing, self.limits.seconds_for(1))
        return self._add_found(np.arange(self.count), task)

    def add_good(self, pricing: BudgetPrices, noise: float) -> None:
        """Add a good plan for each bridge. Noise keeps like bridges from picking the same years."""
        found = self._add_found(np.arange(self.count), partial(_guess_part, pricing, noise, False))
        # Works that each fit a year's money may not fit together. Such bridges get more tries.
        too_dear = np.flatnonzero(~self._fits(found.columns, pricing.budget))
        if len(too_dear):
            tries = min(_TRIES, math.ceil(PART_SIZE / len(too_dear)))
            self._add_found(too_dear.repeat(tries), partial(_guess_part, pricing, noise, True))

    def add_variety(self, pricing: BudgetPrices) -> None:
        """Add other plans for the large bridges, which cannot be split the way prices assume."""
        weights = self.size + 1e-200
        count = min(2 * PART_SIZE, 100 * self.count, 400 + 3 * self.count)
        drawn = self.random.choice(self.count, count, p=weights / weights.sum())
        self._add_found(drawn, partial(_guess_part, pricing, _VARIETY_NOISE, True))

    def prune(self, pricing: BudgetPrices) -> None:
        """Keep each bridge's best plans at these prices: a dozen, and more for large bridges."""
        columns = self.columns
        values = pricing.weight * columns.lcc + pricing.worth(columns)
        order = np.lexsort((values, columns.bridge))
        places = np.arange(len(order)) - columns.starts()[columns.bridge]
        room = _KEPT + _KEPT_BY_SIZE * self.size / (self.unit * self.horizon)
        self.columns = columns.take(order[places < room[columns.bridge]])

    def _fits(self, columns: Columns, budget: Budget) -> np.ndarray:
        """Whether each plan keeps to the limits on its own. No limit falls within a run."""
        runs = budget.runs(columns.uses)
        plan = np.repeat(np.arange(len(columns.lcc)), np.diff(runs.starts))
        fits = np.ones(len(columns.lcc), bool)
        fits[plan[runs.amounts > budget.most_alone[runs.first]]] = False
        return fits

    def within(self, budget: Budget) -> Columns:
        """The plans that keep to the limits on their own; all of a bridge's, if none does."""
        columns = self.columns
        fits = self._fits(columns, budget)
        served = np.bincount(columns.bridge, fits, self.count) > 0
        return columns.take(np.flatnonzero(fits | ~served[columns.bridge]))
