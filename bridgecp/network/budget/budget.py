"""What a programme is held to: rows, each with a limit.

A plan *uses* money in each year. Each *row* adds up some of those uses: one year's or, if money is
carried over, all years' so far. A target is one more use and row: the deck area that is poor in its
year. Prices, rounding and exchanges know only uses, rows and prices on rows.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from bridgecp.accelerator import Batch
from bridgecp.model.money import FLOAT_ERROR, exceeds, tolerance
from bridgecp.network.accounts import is_poor
from bridgecp.network.bridge_arrays import BridgeArrays
from bridgecp.network.payments import instalments

_FLAT_YEARS = 10


class Runs(NamedTuple):
    """What plans load on the rows, for compiled code.

    A plan's entries go from its start to the next plan's. Each puts its amount on the rows from its
    `first` up to its `ends`.
    """

    starts: np.ndarray
    first: np.ndarray
    ends: np.ndarray
    amounts: np.ndarray


class Target(NamedTuple):
    share: float  # of the deck area that may be poor
    year: int  # from now
    area: float  # of all the bridges
    weight: float  # about what mending a m² costs; it gives this row the size of those of money

    @classmethod
    def of(cls, share: float, year: int, bridges: BridgeArrays) -> "Target":
        area = float(bridges.area.sum())
        elements = bridges.as_bridge().elements
        costs = [np.sum(each.cost) for element in elements for each in element.treatments]
        return cls(share, year, area, max(float(np.mean(costs)) / area, 100.0))


@dataclass(frozen=True, eq=False)
class Budget:
    amounts: np.ndarray  # [year] from 0, which has the savings, to T; in today's prices
    carry_over: bool = False  # whether what a year does not spend is kept
    inflation: float = 0.0  # a year
    given: tuple[float, ...] = ()  # the amounts as they were voted, each in its own year's money
    target: Target | None = None
    each_work: np.ndarray | None = None  # [row] other limits for a work or a plan on its own

    @property
    def years(self) -> int:
        """The first so many uses, and the first so many rows, are those of money."""
        return len(self.amounts)

    def voted(self, given: list[float]) -> "Budget":
        """The same terms, with these amounts from year 1 on. The last one repeats.

        It does so in money of the day up to year 10, and in buying power after that.
        """
        years = np.arange(1, self.years)
        voted = np.array(given)[np.minimum(years, len(given)) - 1]
        today = voted / (1 + self.inflation) ** np.minimum(years, max(_FLAT_YEARS, len(given)))
        return replace(self, amounts=np.r_[self.amounts[0], today], given=tuple(given))

    def level(self, amount: float) -> "Budget":
        return self.voted([amount])

    @property
    def is_level(self) -> bool:
        return bool((self.amounts == self.level(self.given[0]).amounts).all())

    @cached_property
    def limits(self) -> np.ndarray:
        """[row]"""
        target = self.target
        poor = [target.share * target.area * target.weight] if target else []
        return self.load(np.r_[self.amounts, poor])

    @cached_property
    def most(self) -> np.ndarray:
        """[row] the greatest load that is within the limit. Checks and bounds all use this."""
        return self.limits + tolerance(self.limits)

    @property
    def money_only(self) -> "Budget":
        """The same rows, but with a target that every programme meets."""
        return replace(self, target=self.target._replace(share=1.0)) if self.target else self

    def poor_charges(self, bridges: BridgeArrays, price: np.ndarray) -> np.ndarray:
        """[bridge] the price of being poor in the target's year; infinite if that alone misses."""
        assert self.target is not None
        loads = bridges.area * self.target.weight
        return np.where(loads > self.most[-1], np.inf, price[-1] * loads)

    @property
    def most_alone(self) -> np.ndarray:
        """[row] what one bridge may load on its own."""
        return self.most if self.each_work is None else self.each_work

    def load(self, uses: np.ndarray) -> np.ndarray:
        """[..., row] from [..., use]."""
        loads = uses.astype(float)
        if self.carry_over:
            loads[..., : self.years] = uses[..., : self.years].cumsum(axis=-1)
        return loads

    @cached_property
    def matrix(self) -> np.ndarray:
        """[use, row] 1 where the row counts that use."""
        return self.load(np.eye(len(self.limits)))

    def uses(self, bridges: BridgeArrays, plans: np.ndarray, spending: np.ndarray) -> np.ndarray:
        """[plan, use] from a plan for each bridge, and the cost of the works begun in each year."""
        paid = bridges.payments(spending)
        if self.target is None:
            return paid
        poor_area = is_poor(bridges, plans)[:, self.target.year] * bridges.area
        return np.column_stack([paid, poor_area * self.target.weight])

    def runs(self, uses: sparse.csr_array) -> Runs:
        starts = uses.indptr
        first = uses.indices
        amounts = uses.data
        ends = first + 1
        if self.carry_over:  # a running total, which lasts until the plan's next payment
            plan = np.repeat(np.arange(uses.shape[0]), np.diff(starts))
            is_money = first < self.years
            so_far = pd.Series(amounts).groupby(plan).cumsum().to_numpy()
            following = np.where(np.diff(plan, append=-1) == 0, np.roll(first, -1), self.years)
            amounts = np.where(is_money, so_far, amounts)
            ends = np.where(is_money, following, ends)
        starts, first, ends = (each.astype(np.uint32) for each in (starts, first, ends))
        return Runs(starts, first, ends, amounts)

    def shares(self, pay_years: int) -> np.ndarray:
        """[year, row] the load of one unit of a work of that year, paid over so many years."""
        return instalments(pay_years, self.years) @ self.matrix[: self.years]

    def priced(
        self, batch: Batch, bridges: BridgeArrays, weight: float, price: np.ndarray
    ) -> Batch:
        """The arrays with the aim weight × LCC + price · load, and no work over a limit."""
        kinds, kind = np.unique(bridges.pay_years, return_inverse=True)
        shares = np.array([self.shares(pay_years) for pay_years in kinds.tolist()])
        return batch._replace(
            agency_price=weight * batch.agency_price + (shares @ price)[kind],
            day_price=weight * batch.day_price,
            discount=weight * batch.discount,
            limit=np.minimum(batch.limit, most_affordable(shares, self.most_alone)[kind]),
        )

    def dearest_works(self, pay_years: np.ndarray, promised: np.ndarray) -> np.ndarray:
        """[bridge, year] the most that a work can cost, on top of the `promised` payments."""
        kinds, kind = np.unique(pay_years, return_inverse=True)
        room = self.most - promised @ self.matrix[: self.years]
        most = [most_affordable(self.shares(count), room) for count in kinds.tolist()]
        return np.reshape(most, (-1, self.years))[kind]

    def excess(self, uses: np.ndarray) -> float:
        """By how much these uses, of a whole programme, pass the limit that they pass most."""
        loads = self.load(uses)
        return float((loads - self.limits)[exceeds(loads, self.limits)].max(initial=0.0))

    def level_needed(self, uses: np.ndarray) -> float:
        """The least level amount that pays for them, in whole cents; none can miss a target."""
        if self.level(np.inf).excess(uses):
            return np.inf
        multiples = self.levels_by_year(uses)
        return float(np.ceil(100 * multiples * (1 - FLOAT_ERROR / 10)).max(initial=0)) / 100

    def levels_by_year(self, uses: np.ndarray) -> np.ndarray:
        """From year 1 on, the level amount that each year's row needs beside the savings."""
        paid = slice(1, self.years)
        saved = self.amounts[0]
        return (self.load(uses)[paid] - saved) / (self.level(1).limits[paid] - saved)

    def level_floor(self, multiple: float, amount: float) -> float:
        """A bound on the level amount, if `multiple` times all of `level(amount)` is needed.

        The multiple scales the savings too, but a smaller level budget keeps them whole.
        """
        kept = np.clip(1 - multiple, 0, 1) * self.amounts[0] * (1 + self.inflation)
        return float(multiple * amount - kept)


def most_affordable(shares: np.ndarray, room: np.ndarray) -> np.ndarray:
    """The dearest work that fits each row's room, if its cost falls on them in these shares."""
    fits = np.divide(room, shares, out=np.full(shares.shape, np.inf), where=shares > 0)
    return fits.min(axis=-1)
