"""One year's cost (Eqs. 10, 11 and 15), and the life-cycle cost of a schedule (Eqs. 1 and 16)."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from bridgecp.model.bridge import Bridge
from bridgecp.model.money import day_costs

from .windows import Step, steps_of
from .works import Strategy, Work, is_replacement, strategy_named

# The tie rule: among equal LCCs, this extra yearly discount prefers the plan that spends latest.
TIE_DISCOUNT = 1e-10


class Costs(NamedTuple):
    """The parts of a life-cycle cost. The paper has the first two."""

    agency: float = 0.0
    user: float = 0.0
    residual: float = 0.0
    overdue: float = 0.0


def discount(rate: Any, year: Any) -> Any:
    """Eq. 1: the present value of one unit of money in that year."""
    return (1 + rate) ** -year


def together(largest: Any, total: Any, overlap: Any) -> Any:
    """Eq. 15: works that share a closure cost road users the largest of their user costs.

    That is at the paper's `overlap` of 1. With less, a part of the other works' cost is added.
    """
    return largest + (1 - overlap) * (total - largest)


def life_cycle_cost(agency: Any, user: Any, residual: Any, overdue: Any) -> Any:
    """Eq. 16, from present values."""
    return agency + user + overdue - residual


class Prices:
    """What works cost in their own year, on one bridge and under one strategy."""

    def __init__(self, bridge: Bridge, strategy: Strategy) -> None:
        self.bridge = bridge
        self.strategy = strategy
        # Eqs. 12-14 and the traffic: a day of closure, by its hours and then by year.
        self.day_cost = {
            hours: day_costs(bridge, hours)[0].tolist() for hours in bridge.closure_hours
        }

    def agency_cost(self, work: Work) -> float:
        """Eq. 10: the price of the work's treatment."""
        return self.bridge.treatment(*work).cost

    def user_cost(self, work: Work) -> float:
        """Eq. 11: the days of the work's closure, times the cost of a day."""
        treatment = self.bridge.treatment(*work)
        return treatment.days * self.day_cost[treatment.hours][work.year]

    def year_cost(self, works: Sequence[Work]) -> Costs:
        """Eqs. 10 and 15, for the works of one year. Each closure has a `setup_cost`."""
        agency = sum(self.agency_cost(work) for work in works)
        user_costs = [self.user_cost(work) for work in works]
        if self.strategy.shares_closures:
            closures = 1
            user = together(max(user_costs), sum(user_costs), self.bridge.overlap)
        else:
            closures = len(works)
            user = sum(user_costs)
        return Costs(agency + closures * self.bridge.setup_cost, user)

    def present_values(self, works: Sequence[Work]) -> Costs:
        """Eq. 1: the sum of each year's cost, discounted."""
        bridge = self.bridge
        agency = 0.0
        user = 0.0
        for year, works_of_year in by_year(works).items():
            costs = self.year_cost(works_of_year)
            agency += costs.agency * discount(bridge.discount_rate, year)
            user += costs.user * discount(bridge.discount_rate, year)

        steps = [step for element in bridge.elements for step in steps_of(bridge, element, works)]
        residual = math.fsum(residual_value(step) for step in steps)
        residual += sum(new_bridge_value(bridge, work) for work in works)
        overdue = math.fsum(overdue_cost(step) for step in steps)
        return Costs(agency, user, residual, overdue)


def by_year(works: Iterable[Work]) -> dict[int, list[Work]]:
    years = defaultdict(list)
    for work in works:
        years[work.year].append(work)
    return years


def lcc(
    bridge: Bridge, works: Iterable[tuple[str, int, str]], strategy: str = "concurrent"
) -> float:
    """Eqs. 1 and 16: the life-cycle cost of works, each an (element, year, treatment)."""
    prices = Prices(bridge, strategy_named(strategy))
    return life_cycle_cost(*prices.present_values([Work(*work) for work in works]))


# Beyond the paper: two more terms of the LCC. Both are 0 unless the bridge has their keys.


def unused_value(cost: Any, year: Any, life: Any, horizon: int) -> Any:
    """What a work of that year is still worth in year T: the share of its life that is left."""
    years_left = np.maximum(year + life - horizon, 0)
    return np.maximum(cost, 0) * (years_left / life)


def residual_value(step: Step) -> float:
    """The present value of what is left of an element's last work, under `residual_value`."""
    bridge = step.bridge
    last = step.before
    is_last_step = step.year > bridge.horizon
    if not (bridge.residual_value and is_last_step and last.treatment):
        return 0.0
    value = unused_value(last.treatment.cost, last.year, last.latest - last.year, bridge.horizon)
    return float(value) * discount(bridge.discount_rate, bridge.horizon)


def new_bridge_value(bridge: Bridge, work: Work) -> float:
    """The same for a replacement, whatever works follow it."""
    new = bridge.replacement
    if not (bridge.residual_value and new and is_replacement(bridge, work)):
        return 0.0
    value = unused_value(new.cost, work.year, new.life_years, bridge.horizon)
    return float(value) * discount(bridge.discount_rate, bridge.horizon)


def overdue_cost(step: Step) -> float:
    """The present value of waiting past the window: a price for each year and point below it."""
    bridge = step.bridge
    element = step.element
    if not element.overdue_price:
        return 0.0
    _, lower = bridge.range(element)
    cost = 0.0
    for year in range(step.before.latest + 1, step.year + 1):
        points_below = lower - step.before.condition_in(element, year)
        cost += element.overdue_price * points_below * discount(bridge.discount_rate, year)
    return cost
