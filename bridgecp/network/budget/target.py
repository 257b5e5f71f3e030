"""The least level budget that has a programme within a target for poor deck area."""

import math
from collections.abc import Iterator

import numpy as np

from bridgecp.display import counted
from bridgecp.errors import Infeasible
from bridgecp.parallel.progress import progress

from .allocation import Allocator, SmallestBudget
from .budget import Budget
from .pool import BudgetPrices

_WITHIN = 1.02
_USUAL_TRIALS = 4
_MOST_TRIALS = 40
_FIRST_STEP = 0.018
_AT_ANY_COST = 1e30  # as the price of being poor
_NAMED = 10  # bridges


def _mend_all(allocator: Allocator, terms: Budget, ids: np.ndarray) -> None:
    """Start from the programme with the least poor area. If even that has too much, say where."""
    assert terms.target is not None
    unlimited = terms.level(np.inf)
    (share, year, area, weight) = terms.target
    price = np.r_[np.zeros(terms.years), _AT_ANY_COST]
    mended = allocator.pool.add_best(BudgetPrices(1.0, price, unlimited)).columns
    allocator.known.append(mended)
    if unlimited.excess(mended.total):
        poor = mended.uses[:, [terms.years]].toarray()[:, 0] / weight / area
        rows = np.argsort(-poor, kind="stable")[: np.count_nonzero(poor)]
        named = ", ".join(f"{ids[row]} ({poor[row]:.2%})" for row in rows[:_NAMED])
        when = allocator.pool.bridges.as_bridge().year_name(year)
        raise Infeasible(
            f"No budget meets the target of {100 * share:g}%: in {when}, {poor.sum():.2%} of the "
            f"deck area is poor whatever is spent, on {counted(len(rows), 'bridge')}. The largest "
            f"first: {named}. Lift the decisions or blackout years that hold them back, give the "
            "policy a treatment for them, or choose a higher target or a later year."
        )


class _Search:
    """Narrows the range between a budget that has `failed` and the least that is known to work."""

    def __init__(self, allocator: Allocator, terms: Budget) -> None:
        self.allocator = allocator
        self.terms = terms
        promised = allocator.least_spending
        self.bound = self.failed = allocator.terms.level_needed(promised.total) if promised else 0.0

    @property
    def enough(self) -> int:
        """Rounded up to the three figures that people are shown, so that it can be typed back."""
        peak = self.allocator.peak(self.terms)
        unit = 10 ** max(len(str(int(peak))) - 3, 0)
        return math.ceil(peak / unit) * unit

    @property
    def is_open(self) -> bool:
        return self.enough > _WITHIN * self.failed + 1 and self.allocator.clock.has_time()

    def _learn(self, amount: float, multiple: float) -> None:
        """The multiple bounds what any budget up to that amount needs."""
        self.bound = max(self.bound, self.terms.level_floor(min(multiple, 1), amount))
        has_failed = self.allocator.peak(self.terms) > amount
        self.failed = max(self.failed, self.bound, amount if has_failed else 0)

    def trials(self) -> Iterator[None]:
        if self.is_open:
            amount: float = self.enough
            self._learn(amount, self.allocator.share_needed(self.terms.level(amount)))
        amount = min(self.enough, max(self.allocator.pool.unit, self.failed))
        step = _FIRST_STEP
        for _ in range(_MOST_TRIALS):
            if not self.is_open:
                return
            multiple = self.allocator.try_to_fit(self.terms.level(amount), closest=False)
            self._learn(amount, multiple)
            needed = max(self.failed, multiple * amount)  # infinite if some work does not fit
            amount = math.sqrt(self.enough * max(self.failed, self.enough / 4))
            if 0 < needed * (1 + step) < amount:  # that is often nearly enough
                amount = needed * (1 + step)
                step = 3 * step
            yield


def least_budget(allocator: Allocator, terms: Budget, ids: np.ndarray) -> SmallestBudget:
    """It is sought before any given budget is looked at, so a run with that amount finds it too."""
    _mend_all(allocator, terms, ids)
    search = _Search(allocator, terms)
    for _ in progress(search.trials(), _USUAL_TRIALS, "Target"):
        pass
    bound = allocator.checked_floor(terms, search.bound)
    return SmallestBudget(search.enough, bound)
