"""One year's cost (Eqs. 10, 11 and 15), and the life-cycle cost of a schedule (Eqs. 1 and 16)."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache, cached_property
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from bridgecp.model.bridge import Bridge
from bridgecp.model.cost_methods import CostModelBase
from bridgecp.model.money import day_costs_by_hours
from bridgecp.model.parts import Hours, Treatment

from .windows import Step, all_steps
from .works import Strategy, Work, is_replacement, strategy_named

# The tie rule: among equal LCCs, this extra yearly discount prefers the plan that spends latest.
TIE_DISCOUNT = 1e-10

Number = TypeVar("Number", float, np.ndarray)  # an equation takes one number, or an array of them


class Costs(NamedTuple):
    """The parts of a life-cycle cost. The paper has the first two."""

    agency: float = 0.0
    user: float = 0.0
    residual: float = 0.0
    overdue: float = 0.0


def discount(rate: float, year: Number) -> Number:
    """Eq. 1: the present value of one unit of money in that year."""
    return (1 + rate) ** -year


def together(largest: Number | float, total: Number, overlap: float) -> Number:
    """Eq. 15: works that share a closure cost road users the largest of their user costs.

    That is at the paper's `overlap` of 1. With less, a part of the other works' cost is added.
    """
    return largest + (1 - overlap) * (total - largest)


def life_cycle_cost(agency: Number, user: Number, residual: Number, overdue: Number) -> Number:
    """Eq. 16, from present values."""
    return agency + user + overdue - residual


class CostModel(CostModelBase):
    """The paper's cost equations. Subclass it, and override any of its five methods.

    Amounts are in the money of their own year. `self.bridge` is the bridge that is being priced,
    and `self.bridge.parameters` holds numbers for a model to read.

    Parameters
    ----------
    bridge : Bridge
        bridgecp passes it. You give the class itself to `Bridge.with_costs`.

    Examples
    --------
    >>> class Dearer(bridgecp.CostModel):
    ...     def agency_cost(self, work):
    ...         return super().agency_cost(work) * 1.02**work.year
    >>> round(bridgecp.solve(bridgecp.load("params/paper.yaml").with_costs(Dearer)).lcc)
    6354698
    """

    bridge: Bridge

    # These five inherit their help, with parameters and examples, from model/cost_methods.py.

    def discount(self, year: int) -> float:
        # Eq. 1: the present value of one unit of money in a year from 0 to T + 1.
        return discount(self.bridge.discount_rate, year)

    def agency_cost(self, work: Work) -> float:
        # Eq. 10: the price of the work's treatment, without the set-up of its closure.
        return self._treatment(*work).cost

    def user_cost(self, work: Work) -> float:
        # Eq. 11: the days of the work's closure, times what a day costs road users.
        treatment = self._treatment(*work)
        return treatment.days * self._day_costs[treatment.hours][work.year]

    def closure_cost(self, works: Sequence[Work]) -> float:
        # Eq. 15: what one closure costs road users, given the one or more works in it.
        user_costs = [self.user_cost(work) for work in works]
        return together(max(user_costs), sum(user_costs), self.bridge.overlap)

    def condition_cost(self, element: str, year: int, condition: float) -> float:
        # Beyond the paper: a price on an element's condition before the works of that year.
        return 0.0

    @cached_property
    def _treatment(self) -> Callable[[str, int, str], Treatment]:
        return cache(self.bridge.treatment)

    @cached_property
    def _day_costs(self) -> dict[Hours, list[float]]:
        """Eqs. 12-14 and the traffic: a day of closure, by its hours and then by year."""
        kinds = self.bridge.closure_hours
        return dict(zip(kinds, day_costs_by_hours(self.bridge, kinds)[0].tolist(), strict=True))


def model_of(bridge: Bridge) -> CostModel:
    """The cost model that the bridge carries, with its results checked; or else the paper's."""
    return bridge.cost_model.for_bridge(bridge) if bridge.cost_model else CostModel(bridge)


class Pricing:
    """Adds up the amounts of a bridge's cost model, under one strategy."""

    def __init__(self, bridge: Bridge, strategy: Strategy) -> None:
        self.bridge = bridge
        self.strategy = strategy
        self.model = model_of(bridge)

    def year_cost(self, works: Sequence[Work]) -> Costs:
        """Eqs. 10 and 15, for the works of one year. Each closure has a `setup_cost`."""
        closures = [works] if self.strategy.shares_closures else [[work] for work in works]
        agency = sum(map(self.model.agency_cost, works)) + len(closures) * self.bridge.setup_cost
        return Costs(agency, sum(map(self.model.closure_cost, closures)))

    def present_values(self, works: Sequence[Work], steps: Sequence[Step] = ()) -> Costs:
        """Eq. 1: the sum of each year's cost, discounted. The works' steps may be known already."""
        agency = 0.0
        user = 0.0
        for year, works_of_year in by_year(works).items():
            costs = self.year_cost(works_of_year)
            agency += costs.agency * self.model.discount(year)
            user += costs.user * self.model.discount(year)

        steps = steps or all_steps(self.bridge, works)
        residual = math.fsum(residual_value(self.model, step) for step in steps)
        residual += sum(new_bridge_value(self.model, work) for work in works)
        overdue = math.fsum(waiting_cost(self.model, step) for step in steps)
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
    pricing = Pricing(bridge, strategy_named(strategy))
    return life_cycle_cost(*pricing.present_values([Work(*work) for work in works]))


# Beyond the paper: two more terms of the LCC. Both are 0 unless the bridge has their keys.


def unused_value(
    cost: ArrayLike, year: float | np.ndarray, life: float | np.ndarray, horizon: int
) -> np.ndarray:
    """What a work of that year is still worth in year T: the share of its life that is left."""
    years_left = np.maximum(year + life - horizon, 0)
    return np.maximum(cost, 0) * (years_left / life)


def residual_value(model: CostModel, step: Step) -> float:
    """The present value of what is left of an element's last work, under `residual_value`."""
    bridge = step.bridge
    last = step.before
    is_last_step = step.year > bridge.horizon
    if not (bridge.residual_value and is_last_step and last.treatment):
        return 0.0
    cost = model.agency_cost(Work(step.element.name, last.year, last.treatment.name))
    value = unused_value(cost, last.year, last.latest - last.year, bridge.horizon)
    return float(value) * model.discount(bridge.horizon)


def new_bridge_value(model: CostModel, work: Work) -> float:
    """The same for a replacement, whatever works follow it."""
    bridge = model.bridge
    if not (bridge.residual_value and bridge.replacement and is_replacement(bridge, work)):
        return 0.0
    life = bridge.replacement.life_years
    value = unused_value(model.agency_cost(work), work.year, life, bridge.horizon)
    return float(value) * model.discount(bridge.horizon)


def waiting_cost(model: CostModel, step: Step) -> float:
    """The present value of a step's condition cost, and of each year and point below the window."""
    bridge = step.bridge
    element = step.element
    cost = 0.0
    if element.overdue_price:
        _, lower = bridge.range(element)
        for year in range(step.before.latest + 1, step.year + 1):
            points_below = lower - step.before.condition_in(element, year)
            cost += element.overdue_price * points_below * model.discount(year)
    if bridge.overrides("condition_cost"):
        for year in range(step.before.year + 1, min(step.year, bridge.horizon) + 1):
            condition = step.before.condition_in(element, year)
            cost += model.condition_cost(element.name, year, condition) * model.discount(year)
    return cost
