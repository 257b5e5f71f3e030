"""The programme of least LCC that keeps within a budget."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bridgecp.core.costs import TIE_DISCOUNT
from bridgecp.errors import InternalError
from bridgecp.model.money import tolerance
from bridgecp.network.accounts import misses_its_year
from bridgecp.network.bridge_arrays import BridgeArrays

from .budget import Budget
from .dual import PricedBound, raise_bound
from .exact import solve_exactly
from .exchanges import exchanged
from .limits import Limits
from .pool import BudgetPrices, Columns, Pool
from .rounding import choose

# The values were tuned on real inventories; they bear on the gap and the time alone.
_LOOSE = 1.004  # a level budget this far above its bound is worth more effort
_TURNS = 3000  # exchanges in a round, for each bridge with work
_MOST_TURNS = 800_000  # and in all
_STALLED = 2  # exchanges end if so many rounds
_WORTH_IT = 0.03  # close less than this share of the gap
_THRIFT = 0.02  # weight of the LCC while the only aim is to fit
_WEIGHTS = (1, 0.5, 0.25, 0.1)  # of the LCC, for rounding near the smallest budget
_FITTING = 0.002, 40  # the tolerance and the rounds of prices, while the only aim is to fit
_LEVELS_TRIED = 8  # in the search for the smallest level budget
_FEW = 8  # bridges
_LARGEST = 4  # bridges that may be too large for a year's budget
_MARGIN = 1e-5  # a share by which a proof must hold, to allow for HiGHS's and money's tolerances


class Effort(NamedTuple):
    """More gives a smaller gap, and takes longer."""

    tolerance: float  # prices are good enough once their bound is this near to the best hoped for
    price_rounds: int
    roundings: int
    exchange_rounds: int
    proving: int  # work for HiGHS, which is handed a network of a few bridges; see `exact`
    enough: float  # an LCC within this multiple of its bound needs no more work


QUICK = Effort(0.002, price_rounds=12, roundings=1, exchange_rounds=1, proving=0, enough=1.008)
AGAIN = Effort(0.004, price_rounds=8, roundings=1, exchange_rounds=1, proving=500_000, enough=1.03)
THOROUGH = Effort(
    0.001, price_rounds=36, roundings=3, exchange_rounds=9, proving=4_000_000, enough=1.008
)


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
    bound: float | None  # None if the status is "infeasible"

    @property
    def fits(self) -> bool:
        return self.status in ("optimal", "feasible")


def _best_of(candidates: list[Columns], budget: Budget) -> Columns:
    return min(candidates, key=lambda each: (budget.excess(each.total), each.lcc.sum()))


def _is_within(budget: Budget, larger: Budget) -> bool:
    return bool((budget.limits <= larger.limits).all())


class Allocator:
    """Plans one inventory under one budget after another, all on the same terms.

    Each budget starts from the plans, prices and programmes of those before it, and `result`
    draws on all of them. So more money never gives a dearer programme.
    """

    def __init__(
        self, bridges: BridgeArrays, own: BoundedPlans, terms: Budget, limits: Limits
    ) -> None:
        self.pool = Pool(bridges, own.plans, terms, limits)
        self.terms = terms
        self.clock = limits.clock
        self.own_bound = own.bound
        self.known = [self.pool.own]  # programmes that keep every rule but the budget
        self.no_work = self.least_spending = None
        if bridges.defers:  # a bridge that must be fixed keeps its own plan here
            must_be_fixed = misses_its_year(bridges, bridges.no_work())
            plans = np.where(must_be_fixed[:, None, None], own.plans, bridges.no_work())
            self.no_work = self.pool.priced(plans)
            self.least_spending = None if must_be_fixed.any() else self.no_work
            self.known.append(self.no_work)
        self.bounds: list[tuple[Budget, float]] = []  # each holds for its budget and less
        self.too_small: list[Budget] = []  # it is proven that nothing fits these
        self.price = np.zeros(len(terms.limits))

    def must_beat(self, plans: np.ndarray) -> None:
        """Take in another programme. It can keep the rules only where work may be late."""
        if self.no_work and not misses_its_year(self.pool.bridges, plans).any():
            self.known.append(self.pool.priced(plans))

    def _best(self, budget: Budget) -> Columns:
        return _best_of(self.known, budget)

    def has_programme(self, budget: Budget) -> bool:
        return not budget.excess(self._best(budget).total)

    def _fitting_prices(self, budget: Budget, each_work: Budget) -> PricedBound:
        """A lower bound on the multiple of the money that is needed, and prices that spread works.

        The bound holds where no single work is over the limits of `each_work`.
        """
        price_of_each_use = np.linalg.solve(budget.matrix, np.ones(len(budget.limits)))
        start = BudgetPrices.of_money(price_of_each_use, replace(budget, each_work=each_work.most))
        multiple, pricing = raise_bound(self.pool, start, *_FITTING)
        typical = (budget.matrix @ pricing.price)[: budget.years].mean() or 1
        return PricedBound(multiple, BudgetPrices(_THRIFT, pricing.price / typical, budget))

    def _round(
        self, pricing: BudgetPrices, tries: int = 1, until_one_fits: bool = False
    ) -> Columns:
        """Choose programmes from the pool, each after adding plans that suit the one before.

        Returns the best of them, and keeps it if no known one is better for this budget.
        """
        pool = self.pool
        price = pricing.price
        found: list[Columns] = []
        if self.no_work:
            pool.add(self.no_work)
        for _ in range(tries):
            if self.clock.has_time():
                pool.add_variety(pricing._replace(price=price))
            chosen, price = choose(pool, pricing)
            found.append(chosen)
            fits = not pricing.budget.excess(chosen.total)
            if (fits and until_one_fits) or not self.clock.has_time():
                break
        best = _best_of(found, pricing.budget)
        if _best_of([*self.known, best], pricing.budget) is best:
            self.known.append(best)
        return best

    def peak(self, terms: Budget | None = None) -> float:
        """The least level budget that a known programme needs."""
        return min((terms or self.terms).level_needed(each.total) for each in self.known)

    def share_needed(self, budget: Budget) -> float:
        """For a few bridges, let HiGHS find the least share of a budget that works, and a bound."""
        everyone = np.arange(self.pool.count)
        lowest = BudgetPrices.of_money(0 * self.price, budget)
        exact, share = solve_exactly(self.pool, everyone, lowest, THOROUGH.proving)
        self.known += [exact] if exact else []
        return share

    def _lower_the_peak(self) -> float:
        """Round at ever lower level budgets. Returns a lower bound on the least that works."""
        unit = self.pool.unit
        level = self.terms.level
        multiple, pricing = self._fitting_prices(level(unit), level(np.inf))
        bound = failed = max(self.terms.level_floor(multiple, unit), 0.0)
        aim = 1.01 * bound
        for _ in range(_LEVELS_TRIED if bound else 0):
            rounded = self._round(pricing._replace(budget=level(aim)))
            if self.terms.level_needed(rounded.total) > aim:
                failed = aim
            if self.peak() < _LOOSE * failed or not self.clock.has_time():
                break
            aim = (failed + self.peak()) / 2
        return bound

    def _floor_from_highs(self, known: float) -> float:
        """A lower bound on the level budgets that work, from all bridges or else the largest."""
        enough = self.peak() * (1 + _MARGIN)
        budget = self.terms.level(enough)
        share = self.share_needed(budget)
        if share == -np.inf and self.peak() > _LOOSE * known:
            lowest = BudgetPrices.of_money(0 * self.price, budget)
            for alone in np.argsort(-self.pool.size, kind="stable")[:_LARGEST, None]:
                share = max(share, solve_exactly(self.pool, alone, lowest, THOROUGH.proving).bound)
        return max(known, self.terms.level_floor(share, enough))

    def smallest_level(self) -> SmallestBudget:
        """The lowest level budget found to work, and a lower bound on it.

        It is sought before the user's budget is looked at, so a run with that level finds it again.
        """
        if self.least_spending or not self.peak():
            return SmallestBudget(math.ceil(self.peak()), self.peak())
        is_few = self.pool.count <= _FEW  # HiGHS is quicker then, and needs no compiled search
        bound = self._floor_from_highs(0.0 if is_few else self._lower_the_peak())
        if is_few and self.peak() > _LOOSE * bound:
            bound = max(bound, self._lower_the_peak())
        return SmallestBudget(math.ceil(self.peak()), self.checked_floor(self.terms, bound))

    def checked_floor(self, terms: Budget, bound: float) -> float:
        """Take in a lower bound on the level budgets that work on these terms."""
        floor = self._checked(self.peak(terms), bound, self.peak(terms))
        if floor > 0:
            self.too_small.append(terms.level(floor * (1 - _MARGIN)))
        return floor

    def _is_too_small(self, budget: Budget) -> bool:
        return any(_is_within(budget, larger) for larger in self.too_small)

    def try_to_fit(self, budget: Budget, closest: bool = True) -> float:
        """Seek a programme within the budget or, if there is none, the `closest` ones.

        Returns a lower bound on the multiple of its money that they need; above 1, none can fit.
        """
        money_alone = BudgetPrices.of_money(np.ones(len(budget.limits)), budget)
        least_spending = self.pool.add_best(money_alone)
        is_hopeless = bool(np.isposinf(least_spending.bounds).any())  # some bridge has no plan
        multiple = 0.0
        if budget.amounts.any() and (closest or not is_hopeless):
            each_work = budget.level(np.inf) if is_hopeless else budget
            multiple, pricing = self._fitting_prices(budget, each_work)
            if closest or multiple <= 1:
                self._round(pricing, THOROUGH.roundings, until_one_fits=True)
        return np.inf if is_hopeless else multiple

    def _cannot_fit(self, budget: Budget) -> bool:
        if self.least_spending and budget.money_only.excess(self.least_spending.total):
            return True
        return self.clock.has_time() and self.try_to_fit(budget) > 1 + _MARGIN

    def _exchange(self, pricing: BudgetPrices, bound: float, effort: Effort) -> None:
        pool = self.pool
        lccs: list[float] = []
        for _ in range(0 if pool.sample else effort.exchange_rounds):
            best = self._best(pricing.budget)
            lccs.append(best.lcc.sum())
            before = lccs[-1 - _STALLED] if len(lccs) > _STALLED else np.inf
            has_stalled = before - lccs[-1] < _WORTH_IT * (lccs[-1] - bound)
            if lccs[-1] <= effort.enough * bound or has_stalled or not self.clock.has_time():
                return
            pool.add_variety(pricing)
            turns = min(_TURNS * int(np.count_nonzero(pool.size)), _MOST_TURNS)
            turns *= effort.roundings * min(len(lccs), 3)  # later rounds cool more slowly
            self.known.append(exchanged(pool, best, pricing, turns))

    def _improve(self, budget: Budget, effort: Effort) -> float:
        """Seek cheaper programmes than the known one that fits. Returns a lower bound."""
        pool = self.pool
        tries = 1 if self.pool.sample else effort.roundings
        pool.add(self._best(budget))
        start = BudgetPrices(1.0, self.price, budget)
        bound, pricing = raise_bound(pool, start, effort.tolerance, effort.price_rounds)
        if not np.isfinite(bound):
            return bound
        self.price = pricing.price
        self._round(pricing)
        if self._best(budget).lcc.sum() > effort.enough * bound and self.clock.has_time():
            # Near the smallest budget, rounding may fit only if it cares less about the LCC.
            for weight in _WEIGHTS:
                found = self._round(pricing._replace(weight=weight), tries)
                if not budget.excess(found.total) or not self.clock.has_time():
                    break
            self._exchange(pricing, bound, effort)
        return bound

    def plan(self, budget: Budget, effort: Effort) -> None:
        """Work on one budget."""
        pool = self.pool
        bound = -np.inf
        if not budget.excess(pool.own.total):
            return
        if effort.proving:
            unpriced = BudgetPrices(1.0, 0 * self.price, budget)
            exact = solve_exactly(pool, np.arange(pool.count), unpriced, effort.proving)
            self.known += [exact.plans] if exact.plans else []
            self.too_small += [budget] if exact.proves_infeasible else []
            bound = -np.inf if exact.proves_infeasible else exact.bound
        is_open = not self.has_programme(budget) and not self._is_too_small(budget)
        if is_open and self._cannot_fit(budget):
            self.too_small.append(budget)
        lccs = self._best(budget).lcc
        if self.has_programme(budget) and bound < lccs.sum() - 1e-9 * abs(lccs).sum():
            bound = max(bound, self._improve(budget, effort))
        self.bounds.append((budget, bound))

    def _checked(self, found: float, bound: float, size: float) -> float:
        """The bound, or the value itself if the two are equal but for the tie rule's discount."""
        margin = tolerance(found) + TIE_DISCOUNT * (self.pool.horizon + 1) * size
        if not bound <= found + margin:
            raise InternalError(f"a lower bound of {bound:,.2f} lies above a plan's {found:,.2f}")
        return found if bound >= found - margin else bound

    def result(self, budget: Budget) -> Allocation:
        """Of the best programme that is known for this budget."""
        chosen = self._best(budget)
        bounds = [bound for larger, bound in self.bounds if _is_within(budget, larger)]
        bound = max([self.own_bound, *bounds])
        is_too_small = self._is_too_small(budget)
        if budget.excess(chosen.total):
            if is_too_small:
                return Allocation(chosen, "infeasible", None)
            return Allocation(chosen, "unknown", bound)
        if is_too_small and not budget.excess(chosen.total * (1 + _MARGIN)):
            raise InternalError("a programme fits a budget that was proven too small")
        lcc = float(chosen.lcc.sum())
        bound = self._checked(lcc, bound, abs(chosen.lcc).sum() + chosen.total.sum())
        return Allocation(chosen, "optimal" if bound == lcc else "feasible", bound)
