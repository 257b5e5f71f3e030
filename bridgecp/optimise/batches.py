"""From bridges to the arrays that the search takes, and from its plans back to works."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from bridgecp.model import money
from bridgecp.model.bridge import Bridge
from bridgecp.model.parts import Element, Start
from bridgecp.model.windows import next_window, years_left
from bridgecp.results.works import Work
from bridgecp.search.arrays import NO_WORK, Batch


def _tiers(element: Element) -> list[float | None]:
    given = {each.min_condition for each in element.treatments if each.min_condition is not None}
    return [None, *sorted(given)]


def day_prices(bridge: Bridge, queues: bool = True) -> np.ndarray:
    """[bridge, hours, year] the present value of a day of closure, in its `closure_hours`."""
    costs = money.day_costs_by_hours(bridge, bridge.closure_hours, queues)
    return costs * money.discount(bridge.discount_rate, np.arange(bridge.horizon + 1.0))


def _empty(count: int, bridges: Sequence[Bridge]) -> Batch:
    """A batch with room for these bridges, in which nothing is ever due."""
    parts, end = [each for bridge in bridges for each in bridge.elements], bridges[0].horizon + 1
    treatments = max(len(element.treatments) for element in parts)
    elements = count, max(len(bridge.elements) for bridge in bridges)
    works, states = (*elements, treatments), (*elements, 1 + treatments)
    return Batch(
        window=np.full((*states, 2), end),
        may_wait=np.zeros(elements, bool),
        tier=np.zeros(works, np.int64),
        usable=np.zeros((*states, max(len(_tiers(element)) for element in parts)), np.int64),
        committed=np.full((*elements, end), NO_WORK, np.int8),
        limit=np.full((count, end), np.inf),
        cost=np.full(works, np.inf),
        setup=np.zeros(count),
        days=np.zeros(works),
        hours=np.zeros(works, np.int64),
        day_price=np.zeros((count, max(len(bridge.closure_hours) for bridge in bridges), end)),
        residual=np.zeros((*works, end)),
        overdue=np.zeros((*states, end + 1)),
        discount=np.zeros((count, end)),
        agency_price=np.zeros((count, end)),
    )


def _add_element(batch: Batch, at: tuple[Any, int], bridge: Bridge, element: Element) -> None:
    wear, window, tiers = element.deterioration, bridge.range(element), _tiers(element)
    batch.may_wait[at] = element.overdue_price is not None
    now: Any = element.condition
    if many := isinstance(now, np.ndarray):
        absent, now = np.isnan(now), np.nan_to_num(now)
    for state, condition in enumerate([now, *(t.effect for t in element.treatments)]):
        grace = 1 if state else bridge.grace_years
        earliest, latest = next_window(wear, condition, *window, grace)
        batch.window[*at, state, 0], batch.window[*at, state, 1] = earliest, latest
        for tier in range(1, len(tiers)):
            batch.usable[*at, state, tier] = years_left(wear, condition, tiers[tier])
        if element.overdue_price is not None:
            batch.overdue[*at, state] = money.overdue_costs(
                bridge, element, Start(condition, 1.0), latest
            )
    if many:
        batch.window[*at, 0][absent], batch.overdue[*at, 0][absent] = bridge.horizon + 1, 0
    for k, treatment in enumerate(element.treatments):
        batch.cost[*at, k], batch.days[*at, k] = treatment.cost, treatment.days
        batch.tier[*at, k] = tiers.index(treatment.min_condition)
        for work in element.committed:
            if work.treatment == treatment.name:
                batch.committed[*at, work.year] = k


def _add_bridge(batch: Batch, rows: slice, bridge: Bridge) -> None:
    years = np.arange(bridge.horizon + 1.0)
    discount, kinds = money.discount(bridge.discount_rate, years), bridge.closure_hours
    batch.discount[rows] = batch.agency_price[rows] = discount
    batch.setup[rows] = bridge.setup_cost
    batch.usable[rows, :, :, 0] = bridge.horizon + 1
    for year in bridge.blackout_years:
        batch.limit[rows, year] = -1
    batch.day_price[rows, : len(kinds)] = day_prices(bridge)
    for e, element in enumerate(bridge.elements):
        _add_element(batch, (rows, e), bridge, element)
        if len(kinds) > 1:
            own = [kinds.index(treatment.hours) for treatment in element.treatments]
            batch.hours[rows, e, : len(own)] = own
    if bridge.residual_value:
        cost = np.nan_to_num(batch.cost[rows, :, :, None], posinf=0)
        latest = years + batch.window[rows.start, :, 1:, 1, None]
        batch.residual[rows] = money.residual_value(cost, years, latest, bridge.horizon)


def to_batch(bridges: Sequence[Bridge], copies: int = 1) -> Batch:
    """The arrays of bridges with one horizon.

    With `copies`, a bridge stands for that many: its conditions, costs, days, overdue prices and
    traffic may then be arrays, with a value for each. A condition of NaN is no element.
    """
    batch = _empty(copies * len(bridges), bridges)
    for b, bridge in enumerate(bridges):
        _add_bridge(batch, slice(b * copies, (b + 1) * copies), bridge)
    return batch


def works_of(bridge: Bridge, plan: np.ndarray) -> tuple[Work, ...]:
    """A plan's works, by element and then by year."""
    elements, years = np.nonzero(plan != NO_WORK)
    return tuple(
        Work(bridge.elements[e].name, t, bridge.elements[e].treatments[plan[e, t]].name)
        for e, t in zip(elements.tolist(), years.tolist(), strict=True)
    )
