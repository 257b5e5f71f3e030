"""Bridges as plain arrays, and the sums of a plan on them.

A plan is an int8 array [element, year] of treatment indices, NO_WORK where there is none. An
element's state is 0 as it is now, and 1 + k after treatment k. A replacement is one more
treatment, which every element has in the same year; the first element carries its amounts.
"""

from typing import NamedTuple

import numpy as np

from bridgecp.accelerator.compiling.compiler import Entry, inlined
from bridgecp.core.costs import life_cycle_cost
from bridgecp.core.works import Strategy

NO_WORK = -1
NO_REPLACEMENT = -2  # the index of the replacement of a bridge that has none
NEVER = 0  # the year of replacement of a plan without one
WINDOW_FLOOR = 0  # a floor is a least condition; this one is the window's `lower`
OTHER_FLOOR = 1  # any other that is set, such as a target's


class Batch(NamedTuple):
    """Bridges with one horizon T. The first axis is the bridge; year axes run from 0 to T.

    A bridge with fewer elements is padded with ones that are never due, and an element with
    fewer treatments with ones of infinite cost.
    """

    window: np.ndarray  # [element, state, 2] years to the earliest and the latest next work
    may_wait: np.ndarray  # [element] whether a work may come after its window
    longest_wait: np.ndarray  # [element, state] the most years until the next work or year T
    tier: np.ndarray  # [element, treatment] treatments of one tier are usable equally long
    usable: np.ndarray  # [element, state, tier] for how many years; tier 0 always is
    committed: np.ndarray  # [element, year] a plan of the promised works
    surcharge: np.ndarray  # [element, year] a promised work's own price, less its treatment's
    model_cost: np.ndarray  # [element, treatment, year] under a cost model: see `agency_cost`
    is_open: np.ndarray  # [year] whether any work may fall in it
    limit: np.ndarray  # [year] the most that one work may cost
    cost: np.ndarray  # [element, treatment] to the agency
    setup: np.ndarray  # [] to the agency, for each closure
    days: np.ndarray  # [element, treatment] of closure
    hours: np.ndarray  # [element, treatment] the row of `day_price` for those days
    day_price: np.ndarray  # [hours, year] present value of a day of closure to road users
    residual: np.ndarray  # [element, treatment, year] what a last work is still worth in year T
    overdue: np.ndarray  # [element, state, first year, years] of a wait: see `wait_cost`
    discount: np.ndarray  # [year] present value of one unit of overdue cost or residual value
    agency_price: np.ndarray  # [year] the same for one unit that the agency spends
    overlap: np.ndarray  # [] the share of a work's user cost that a dearer closure hides
    lasts: np.ndarray  # [floor, element, state] for how many years it stays at or above a floor
    fix_by: np.ndarray  # [floor] after this year's works no element is below it; 0 for no year
    whole_projects: np.ndarray  # [] whether a closure must leave no element below its window
    replacement: np.ndarray  # [] its index among the treatments
    replace_in: np.ndarray  # [year] whether it may fall then; at NEVER, whether it may be left out

    def take(self, rows: np.ndarray | slice) -> "Batch":
        return Batch(*(np.ascontiguousarray(array[rows]) for array in self))

    def weighted(self, agency: float, users: float) -> "Batch":
        """The arrays whose aim is `users` × the user cost + `agency` × the rest of the LCC."""
        return self._replace(
            agency_price=agency * self.agency_price,
            discount=agency * self.discount,
            day_price=users * self.day_price,
        )


@inlined
def agency_cost(batch: Batch, b: int, e: int, t: int, k: int) -> float:
    """Of a work, without the set-up. Without a cost model, `model_cost` has no years."""
    if batch.model_cost.shape[3]:
        return batch.model_cost[b, e, k, t]
    return batch.cost[b, e, k] + batch.surcharge[b, e, t]


@inlined
def user_cost(batch: Batch, b: int, e: int, t: int, k: int) -> float:
    """The present value of a work's own closure to road users."""
    return batch.days[b, e, k] * batch.day_price[b, batch.hours[b, e, k], t]


@inlined
def wait_cost(batch: Batch, b: int, e: int, state: int, first: int, last: int) -> float:
    """The present value of an element's wait from one year to another.

    The table has each wait valued at its start. Under the paper's model that is the same for every
    first year, so the table has only one.
    """
    row = min(first, batch.overdue.shape[3] - 1)
    return batch.overdue[b, e, state, row, last - first] * batch.discount[b, first]


class PlanCosts(NamedTuple):
    """Per plan: present values, and the agency's undiscounted spending by year."""

    agency: np.ndarray
    user: np.ndarray
    residual: np.ndarray
    overdue: np.ndarray
    spending: np.ndarray

    @property
    def lcc(self) -> np.ndarray:
        return life_cycle_cost(self.agency, self.user, self.residual, self.overdue)

    @property
    def size(self) -> np.ndarray:
        """What rounding errors are relative to."""
        return self.agency + self.user + self.residual + self.overdue


@Entry
def tally(
    batch: Batch, plans: np.ndarray, strategy: Strategy, yearly: np.ndarray, totals: np.ndarray
) -> None:
    """Add up yearly spending and user cost, and the totals of residual value and overdue cost."""
    count, elements, end = plans.shape
    for n in range(count):
        b = n if len(batch.cost) == count else 0
        spending = yearly[0, n]
        users = yearly[1, n]
        closures = np.zeros(end)
        dearest = np.zeros(end)
        replacement = batch.replacement[b]
        hidden = batch.overlap[b] if strategy.shares_closures else 0.0
        for e in range(elements):
            since = state = 0
            for t in range(1, end):
                k = int(plans[n, e, t])
                if k == NO_WORK:
                    continue
                own = user_cost(batch, b, e, t, k)
                spending[t] += agency_cost(batch, b, e, t, k)
                users[t] += (1 - hidden) * own
                dearest[t] = max(dearest[t], own)
                closures[t] = 1 if strategy.shares_closures or k == replacement else closures[t] + 1
                if k == replacement:
                    totals[0, n] += batch.residual[b, e, k, t] * batch.discount[b, end - 1]
                totals[1, n] += wait_cost(batch, b, e, state, since, t)
                since = t
                state = 1 + k
            totals[1, n] += wait_cost(batch, b, e, state, since, end)
            if state and state - 1 != replacement:
                totals[0, n] += batch.residual[b, e, state - 1, since] * batch.discount[b, end - 1]
        for t in range(end):
            spending[t] += closures[t] * batch.setup[b]
            users[t] += hidden * dearest[t]


def account(batch: Batch, plans: np.ndarray, strategy: Strategy) -> PlanCosts:
    """The costs of a plan for each bridge, or of many plans for a batch of one."""
    yearly = np.zeros((2, len(plans), plans.shape[2]))
    totals = np.zeros((2, len(plans)))
    tally.run(plans.size, batch, np.ascontiguousarray(plans), strategy, yearly, totals)
    spending, users = yearly
    agency = (spending * batch.agency_price).sum(axis=1)
    return PlanCosts(agency, users.sum(axis=1), totals[0], totals[1], spending)
