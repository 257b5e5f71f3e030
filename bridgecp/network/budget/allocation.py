"""The programme of least LCC whose spending stays within a yearly budget."""

import math
from typing import NamedTuple

import numpy as np

from bridgecp.errors import InternalError
from bridgecp.network.bridge_arrays import BridgeArrays
from bridgecp.search.graph import TIE_DISCOUNT

from .amounts import level
from .dual import raise_bound
from .exact import solve_exactly
from .exchanges import exchanged
from .limits import Limits
from .pool import Columns, Pool, Pricing
from .rounding import choose

_LOOSE = 1.004  # a plan this far above its bound is worth more effort
_TURNS = 3000  # exchanges tried at a time, for each bridge with work and each level of effort
_MOST_TURNS = 800_000
_THRIFT = 0.02  # weight of the LCC while the only aim is to fit


class Effort(NamedTuple):
    level: int  # more gives a smaller gap, and takes longer
    proving: float  # seconds for HiGHS, which is handed a network of a few bridges


QUICK, AGAIN, THOROUGH = Effort(1, 0), Effort(2, 3), Effort(3, 20)


class BoundedPlans(NamedTuple):
    """A plan for each bridge, and a lower bound on the LCC of any that keep the same rules."""

    plans: np.ndarray
    bound: float


class SmallestBudget(NamedTuple):
    found: int  # a level budget that has a programme
    bound: float  # no level budget below this has one


class Allocation(NamedTuple):
    """Unless the status is "optimal" or "feasible", `chosen` is the closest programme found."""

    chosen: Columns
    status: str
    bound: float  # infinite if it is proven that nothing fits

    @property
    def fits(self) -> bool:
        return self.status in ("optimal", "feasible")


class Allocator:
    """Plans one inventory under one budget after another.

    Each budget starts from the plans, prices and programmes of those before it, and `result`
    draws on all of them. So more money never gives a dearer programme.
    """

    def __init__(self, bridges: BridgeArrays, own: BoundedPlans, limits: Limits) -> None:
        self.pool = Pool(bridges, own.plans, limits)
        self.known = [self.pool.own]  # programmes that keep every rule but the budget
        self.no_work = self.pool.priced(bridges.no_work()) if bridges.defers else None
        if self.no_work:
            self.known.append(self.no_work)
        self.bounds = [(self._level(np.inf), own.bound)]  # each holds for its budget and less
        self.price = self._level(0)
        self.floor = 0.0  # no level budget below this works

    def must_beat(self, plans: np.ndarray) -> None:
        """Take in another programme. It is sure to keep the rules only where work may be late."""
        if self.no_work:
            self.known.append(self.pool.priced(plans))

    def _level(self, amount: float) -> np.ndarray:
        return level(amount, self.pool.horizon)

    def _spent(self, columns: Columns) -> np.ndarray:
        return self.pool.so_far(columns.spending.sum(axis=0)).round(2)

    def _excess(self, columns: Columns, budget: np.ndarray) -> float:
        return max(float((self._spent(columns) - self.pool.so_far(budget).round(2)).max()), 0.0)

    def _best_of(self, candidates: list[Columns], budget: np.ndarray) -> Columns:
        return min(candidates, key=lambda each: (self._excess(each, budget), each.lcc.sum()))

    def level_needed(self, columns: Columns) -> float:
        """The least level budget that pays for this programme."""
        years_paid = self.pool.so_far(self._level(1))
        return float(np.ceil(100 * self._spent(columns)[1:] / years_paid[1:] - 1e-4).max()) / 100

    def _largest(self) -> np.ndarray:
        """The few bridges that may be too large for a year's budget, each as an array."""
        return np.argsort(-self.pool.size, kind="stable")[:4, None]

    def _fitting_prices(self, budget: np.ndarray, limit: np.ndarray) -> tuple[float, Pricing]:
        """A lower bound on the multiple of the budget needed, and prices that spread works."""
        pool = self.pool
        even = self._level(pool.unit / np.minimum(budget, 10 * pool.unit).sum())
        multiple, pricing = raise_bound(pool, budget, Pricing(0.0, even, limit), 0.002, 40)
        return multiple, Pricing(_THRIFT, pricing.price / (pricing.price.mean() or 1), limit)

    def _round(self, budget: np.ndarray, pricing: Pricing, tries: int = 1) -> Columns:
        """Choose programmes from the pool, each after adding plans that suit the one before.

        Returns the best of them, and keeps it if no known one is better for this budget.
        """
        pool, price, found = self.pool, pricing.price, list[Columns]()
        if self.no_work:
            pool.add(self.no_work)
        while len(found) < tries and not (found and pool.clock.is_up()):
            if not pool.clock.is_up():
                pool.add_variety(pricing._replace(price=price, limit=pool.so_far(budget)))
            chosen, price = choose(pool, budget, pricing)
            found.append(chosen)
        best = self._best_of(found, budget)
        if self._best_of([*self.known, best], budget) is best:
            self.known.append(best)
        return best

    def smallest_level(self) -> SmallestBudget:
        """The lowest peak of spending found, and a lower bound on it.

        It is sought before the user's budget is looked at, so a run with that peak finds it again.
        """
        pool = self.pool

        def peak() -> float:
            return min(map(self.level_needed, self.known))

        if self.no_work or not peak():  # no programme spends less than what is committed
            return SmallestBudget(math.ceil(peak()), peak())
        multiple, pricing = self._fitting_prices(self._level(pool.unit), self._level(np.inf))
        bound = failed = max(multiple * pool.unit, 0.0)
        aim = 1.01 * bound
        for _ in range(8 if bound else 0):
            if self.level_needed(self._round(self._level(aim), pricing)) > aim:
                failed = aim
            if peak() < 1.004 * failed or pool.clock.is_up():
                break
            aim = (failed + peak()) / 2
        enough = peak() * (1 + 1e-6)
        lowest = Pricing(0.0, self._level(0), pool.so_far(self._level(enough)))
        exact, share = solve_exactly(pool, np.arange(pool.count), lowest, THOROUGH.proving)
        if exact is None and peak() > _LOOSE * bound:
            share = max(
                solve_exactly(pool, alone, lowest, THOROUGH.proving).bound
                for alone in self._largest()
            )
        self.known += [exact] if exact else []
        self.floor = self._checked(peak(), max(bound, share * enough), peak())
        return SmallestBudget(math.ceil(peak()), self.floor)

    def _try_to_fit(self, budget: np.ndarray) -> bool:
        """Seek the programmes closest to the budget. Returns True if none can fit."""
        limit = self.pool.so_far(budget)
        least_spending = self.pool.add_best(Pricing(0.0, self._level(1), limit))
        hopeless = least_spending.bounds.max() == np.inf  # some bridge has no plan at all
        if not budget.any():
            return bool(hopeless)
        multiple, pricing = self._fitting_prices(budget, self._level(np.inf) if hopeless else limit)
        self._round(budget, pricing, tries=3)
        return bool(hopeless or multiple > 1 + 1e-6)

    def _exchange(self, budget: np.ndarray, pricing: Pricing, bound: float, effort: int) -> None:
        pool, lccs = self.pool, list[float]()
        for _ in range(0 if pool.sample else effort**2):
            best = self._best_of(self.known, budget)
            lccs.append(best.lcc.sum())
            has_stalled = len(lccs) > 3 and lccs[-1] == lccs[-4]
            if lccs[-1] <= _LOOSE * bound or has_stalled or pool.clock.is_up():
                return
            pool.add_variety(pricing)
            turns = effort * min(_TURNS * int(np.count_nonzero(pool.size)), _MOST_TURNS)
            self.known.append(exchanged(pool, best, pricing, turns))

    def _improve(self, budget: np.ndarray, effort: int) -> float:
        """Seek cheaper programmes than the known one that fits. Returns a lower bound."""
        pool = self.pool
        pool.add(self._best_of(self.known, budget))
        start = Pricing(1.0, self.price, pool.so_far(budget))
        bound, pricing = raise_bound(pool, budget, start, 0.002 / effort, 12 * effort)
        if bound == -np.inf:
            return bound
        self.price = pricing.price
        self._round(budget, pricing, 1 if pool.sample else effort)
        if self._best_of(self.known, budget).lcc.sum() > _LOOSE * bound and not pool.clock.is_up():
            # Near the smallest budget, rounding may fit only if it cares less about the LCC.
            for weight in (1, 0.5, 0.25, 0.1):
                tries = 1 if pool.sample else effort
                found = self._round(budget, pricing._replace(weight=weight), tries)
                if not self._excess(found, budget) or pool.clock.is_up():
                    break
            self._exchange(budget, pricing, bound, effort)
        return bound

    def plan(self, budget: np.ndarray, effort: Effort) -> None:
        """Work on one budget."""
        pool, bound = self.pool, -np.inf
        if not self._excess(pool.own, budget):
            return
        if effort.proving:
            unpriced = Pricing(1.0, self._level(0), pool.so_far(budget))
            exact, bound = solve_exactly(pool, np.arange(pool.count), unpriced, effort.proving)
            self.known += [exact] if exact else []
        if bound < np.inf and self._excess(self._best_of(self.known, budget), budget):
            below = bool(self.no_work) or budget.max() < self.floor * (1 - 1e-6)
            if below or (not pool.clock.is_up() and self._try_to_fit(budget)):
                bound = np.inf
        best = self._best_of(self.known, budget)
        if not self._excess(best, budget) and bound < best.lcc.sum() - 1e-9 * abs(best.lcc).sum():
            bound = max(bound, self._improve(budget, effort.level))
        self.bounds.append((budget, bound))

    def _checked(self, found: float, bound: float, size: float) -> float:
        """The bound, or the value itself if the two agree to within the tie rule's tolerance."""
        tolerance = TIE_DISCOUNT * (self.pool.horizon + 1) * size
        if not bound <= found + tolerance:
            raise InternalError(f"a lower bound of {bound:,.2f} lies above a plan's {found:,.2f}")
        return found if bound >= found - tolerance else bound

    def result(self, budget: np.ndarray, chosen: Columns | None = None) -> Allocation:
        """Of the best programme that is known for this budget, or of a `chosen` one."""
        chosen = chosen or self._best_of(self.known, budget)
        bound = max(bound for larger, bound in self.bounds if (larger >= budget).all())
        if self._excess(chosen, budget):
            return Allocation(chosen, "infeasible" if bound == np.inf else "unknown", bound)
        lcc = float(chosen.lcc.sum())
        bound = self._checked(lcc, bound, abs(chosen.lcc).sum() + chosen.spending.sum())
        return Allocation(chosen, "optimal" if bound == lcc else "feasible", bound)
