"""The search's arrays for a bridge that carries a cost model, filled by asking the model."""

import numpy as np

from bridgecp.core.costs import CostModel, model_of, unused_value
from bridgecp.core.works import Work
from bridgecp.model.bridge import Bridge
from bridgecp.model.parts import REPLACEMENT, WHOLE_BRIDGE, Element, Start
from bridgecp.model.wear import condition_after

from .search.arrays import Batch


def waits_differ_by_year(bridge: Bridge) -> bool:
    """Whether what a wait costs, valued at its start, depends on the year in which it starts."""
    has_own_discount = bridge.overrides("discount") and bridge.prices_overdue
    return has_own_discount or bridge.overrides("condition_cost")


def fill_works(batch: Batch, rows: slice, bridge: Bridge) -> None:
    """Each treatment counts as one day, and has a row of `day_price` to itself."""
    model = model_of(bridge)
    years = range(1, bridge.horizon + 1)
    discounts = np.array([model.discount(year) for year in (0, *years)])
    batch.discount[rows] = discounts
    batch.agency_price[rows] = discounts
    elements, treatments = batch.cost.shape[1:]
    batch.days[rows] = 1
    batch.hours[rows] = np.arange(elements * treatments).reshape(elements, treatments)
    batch.day_price[rows] = 0

    def fill(e: int, k: int, works: list[Work], life: float) -> None:
        costs = np.array([0, *map(model.agency_cost, works)])
        user_costs = np.array([0, *(model.closure_cost([work]) for work in works)])
        batch.model_cost[rows, e, k] = costs
        batch.day_price[rows, e * treatments + k] = user_costs * discounts
        if bridge.residual_value:
            every_year = np.arange(bridge.horizon + 1)
            batch.residual[rows, e, k] = unused_value(costs, every_year, life, bridge.horizon)

    for e, element in enumerate(bridge.elements):
        for k, treatment in enumerate(element.treatments):
            works = [Work(element.name, year, treatment.name) for year in years]
            fill(e, k, works, life=batch.window[rows.start, e, 1 + k, 1])
    if bridge.replacement:
        works = [Work(WHOLE_BRIDGE, year, REPLACEMENT) for year in years]
        fill(0, batch.replacement[rows.start], works, bridge.replacement.life_years)


def wait_costs(
    model: CostModel, element: Element, start: Start, overdue: np.ndarray, longest: int, now: bool
) -> np.ndarray:
    """[first year, years] the cost of a wait, valued in its first year.

    `overdue` has the overdue cost of each year of the wait, not discounted. The model is asked only
    about conditions that can occur: those of a wait of at most `longest` years. A wait that starts
    `now` has no other first year.
    """
    horizon = model.bridge.horizon
    discounts = np.array([model.discount(year) for year in range(horizon + 2)])
    conditions = [
        condition_after(element.deterioration, start.condition, years, start.wear_factor)
        for years in range(1, min(longest, horizon) + 1)
    ]
    prices_condition = model.bridge.overrides("condition_cost")
    costs = np.zeros((horizon + 1, horizon + 2))
    for first in [0] if now else range(1, horizon + 1):
        yearly = overdue[: horizon + 2 - first].copy()
        if prices_condition:
            dated = zip(range(first + 1, horizon + 1), conditions, strict=False)
            charges = [model.condition_cost(element.name, year, each) for year, each in dated]
            yearly[1 : 1 + len(charges)] += charges
        costs[first, : len(yearly)] = np.cumsum(yearly * discounts[first:]) / discounts[first]
    return costs
