"""From bridges to the arrays that the search takes, and from its plans back to works."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from bridgecp.core.costs import discount, model_of, unused_value
from bridgecp.core.works import Work
from bridgecp.model import money
from bridgecp.model.bridge import Bridge
from bridgecp.model.parts import REPLACEMENT, WHOLE_BRIDGE, Element, Replacement, Start
from bridgecp.model.wear import condition_after, years_left
from bridgecp.model.window_years import Years, window_years

from .model_tables import fill_works, wait_costs, waits_differ_by_year
from .search.arrays import NEVER, NO_REPLACEMENT, NO_WORK, WINDOW_FLOOR, Batch
from .stacked import StackedElement


def _tiers(element: Element) -> list[float | None]:
    given = {each.min_condition for each in element.treatments if each.min_condition is not None}
    return [None, *sorted(given)]


def replacement_index(bridge: Any) -> int:
    """What a plan holds for every element in the year of replacement. For a policy too."""
    if bridge.replacement is None:
        return NO_REPLACEMENT
    return max(len(element.treatments) for element in bridge.elements)


def starts_of(bridge: Bridge, element: Element) -> dict[int, Start]:
    """What the element wears from in each of its states."""
    starts = {0: Start(element.condition, 1.0)}
    starts |= {1 + k: treatment.start for k, treatment in enumerate(element.treatments)}
    if bridge.replacement:
        starts[1 + replacement_index(bridge)] = Start(bridge.replacement.effect, 1.0)
    return starts


def day_prices(bridge: Bridge, queues: bool = True) -> np.ndarray:
    """[bridge, hours, year] the present value of a day of closure, in its `closure_hours`."""
    costs = money.day_costs_by_hours(bridge, bridge.closure_hours, queues)
    return costs * discount(bridge.discount_rate, np.arange(bridge.horizon + 1.0))


def _empty(count: int, bridges: Sequence[Bridge]) -> Batch:
    """A batch with room for these bridges, in which nothing is ever due."""
    parts = [each for bridge in bridges for each in bridge.elements]
    end = bridges[0].horizon + 1
    treatments = max(len(element.treatments) for element in parts)
    treatments = max(treatments, *(replacement_index(bridge) + 1 for bridge in bridges))
    elements = count, max(len(bridge.elements) for bridge in bridges)
    works = (*elements, treatments)
    states = (*elements, 1 + treatments)
    has_model = any(bridge.cost_model for bridge in bridges)
    kinds_of_hours = max(len(bridge.closure_hours) for bridge in bridges)
    day_price_rows = elements[1] * treatments if has_model else kinds_of_hours
    first_years = end if any(map(waits_differ_by_year, bridges)) else 1
    return Batch(
        window=np.full((*states, 2), end),
        may_wait=np.zeros(elements, bool),
        longest_wait=np.full(states, end, np.int16),
        tier=np.zeros(works, np.int64),
        usable=np.zeros((*states, max(len(_tiers(element)) for element in parts)), np.int64),
        committed=np.full((*elements, end), NO_WORK, np.int8),
        surcharge=np.zeros((*elements, end)),
        model_cost=np.zeros((*works, end if has_model else 0)),
        is_open=np.ones((count, end), bool),
        limit=np.full((count, end), np.inf),
        cost=np.full(works, np.inf),
        setup=np.zeros(count),
        days=np.zeros(works),
        hours=np.zeros(works, np.int64),
        day_price=np.zeros((count, day_price_rows, end)),
        residual=np.zeros((*works, end)),
        overdue=np.zeros((*states, first_years, end + 1)),
        discount=np.zeros((count, end)),
        agency_price=np.zeros((count, end)),
        overlap=np.ones(count),
        lasts=np.full((count, 2, *states[1:]), end),
        fix_by=np.zeros((count, 2), np.int64),
        whole_projects=np.zeros(count, bool),
        replacement=np.full(count, NO_REPLACEMENT),
        replace_in=np.zeros((count, end), bool),
    )


def _points_overdue(bridge: Bridge, element: Element, start: Start, latest: Years) -> np.ndarray:
    """The points below the window in each year of a wait. Its first `latest` years have none."""
    condition = np.asarray(start.condition)[..., None]
    years = np.arange(bridge.horizon + 2.0)
    _, lower = bridge.range(element)
    below = lower - condition_after(element.deterioration, condition, years, start.wear_factor)
    is_late = years > np.asarray(latest)[..., None]
    return np.where(is_late, below, 0)


def _add_model_waits(batch: Batch, rows: slice, bridge: Bridge) -> None:
    model = model_of(bridge)
    for e, element in enumerate(bridge.elements):
        for state, start in starts_of(bridge, element).items():
            longest = batch.window[rows.start, e, state, 1]
            overdue = np.zeros(bridge.horizon + 2)
            if element.overdue_price is not None:
                overdue = element.overdue_price * _points_overdue(bridge, element, start, longest)
                longest = bridge.horizon
            waits = wait_costs(model, element, start, overdue, longest, now=state == 0)
            batch.overdue[rows, e, state] = waits


def _add_state(
    batch: Batch, at: tuple[slice, int, int], bridge: Bridge, element: Element, start: Start
) -> None:
    """An element's window and its cost of waiting, in one state. `at` is (rows, element, state)."""
    rows, e, state = at
    wear = element.deterioration
    upper, lower = bridge.range(element)
    grace = 1 if state else bridge.grace_years
    earliest, latest = window_years(wear, start, upper, lower, not_due_before=grace)
    batch.window[*at, 0] = earliest
    batch.window[*at, 1] = latest
    condition, factor = start
    batch.lasts[rows, WINDOW_FLOOR, e, state] = years_left(wear, condition, lower, factor)
    for tier, least in enumerate(_tiers(element)):
        if least is not None:
            batch.usable[*at, tier] = years_left(wear, condition, least, factor)
    if element.overdue_price is not None:
        discounts = discount(bridge.discount_rate, np.arange(bridge.horizon + 2.0))
        yearly = _points_overdue(bridge, element, start, latest) * discounts
        # The price comes last. Another order changes last digits, and so stored budget programmes.
        price = np.asarray(element.overdue_price).reshape(-1, 1)
        batch.overdue[*at, 0] = price * yearly.cumsum(axis=-1)


def _never_due(batch: Batch, at: tuple[slice, int, int], is_absent: np.ndarray) -> None:
    rows, e, state = at
    end = batch.limit.shape[1]
    batch.window[at][is_absent] = end
    batch.lasts[rows, WINDOW_FLOOR, e, state][is_absent] = end
    batch.overdue[at][is_absent] = 0


def _add_element(batch: Batch, at: tuple[slice, int], bridge: Bridge, element: Element) -> None:
    batch.may_wait[at] = element.overdue_price is not None
    starts = starts_of(bridge, element)
    if isinstance(element, StackedElement):
        starts[0] = Start(np.nan_to_num(element.condition), 1.0)
    for state, start in starts.items():
        _add_state(batch, (*at, state), bridge, element, start)
        # An element that a bridge lacks is never due, neither now nor after a replacement.
        follows_own_work = 1 <= state <= len(element.treatments)
        if isinstance(element, StackedElement) and not follows_own_work:
            _never_due(batch, (*at, state), element.is_absent)
    tiers = _tiers(element)
    for k, treatment in enumerate(element.treatments):
        batch.cost[*at, k] = treatment.cost
        batch.days[*at, k] = treatment.days
        batch.tier[*at, k] = tiers.index(treatment.min_condition)
        for work in element.committed:
            if work.treatment == treatment.name:
                batch.committed[*at, work.year] = k


def _add_replacement(batch: Batch, rows: slice, bridge: Bridge, new: Replacement) -> None:
    """It is a treatment of every element, whose cost and closure the first element carries."""
    k = replacement_index(bridge)
    years = np.arange(bridge.horizon + 1)
    batch.replacement[rows] = k
    batch.cost[rows, :, k] = 0
    batch.cost[rows, 0, k] = new.cost
    batch.days[rows, 0, k] = new.days
    if bridge.residual_value:
        left = unused_value(new.cost, years[:, None], new.life_years, bridge.horizon)
        batch.residual[rows, 0, k] = left.T
    batch.replace_in[rows] = True if new.year is None else years == new.year


def set_own_price(
    batch: Batch, bridge: Bridge, work: tuple[int | slice, int, int, int], cost: float
) -> None:
    """Price a promised work (bridge, element, treatment, year) at its own cost."""
    b, e, k, year = work
    batch.surcharge[b, e, year] = cost - batch.cost[b, e, k]
    if bridge.residual_value and k == replacement_index(bridge) and bridge.replacement:
        life = bridge.replacement.life_years
        batch.residual[work] = unused_value(cost, year, life, bridge.horizon)
    elif bridge.residual_value:
        lives = batch.window[b, e, 1 + k, 1]
        batch.residual[work] = unused_value(cost, year, lives, bridge.horizon)


def _add_bridge(batch: Batch, rows: slice, bridge: Bridge) -> None:
    years = np.arange(bridge.horizon + 1.0)
    kinds = bridge.closure_hours
    batch.discount[rows] = batch.agency_price[rows] = discount(bridge.discount_rate, years)
    batch.setup[rows] = bridge.setup_cost
    batch.overlap[rows] = bridge.overlap
    batch.whole_projects[rows] = bridge.rules.whole_projects
    batch.fix_by[rows, WINDOW_FLOOR] = bridge.rules.fix_by or 0
    batch.usable[rows, :, :, 0] = bridge.horizon + 1
    batch.replace_in[rows, NEVER] = True
    for year in bridge.blackout_years:
        batch.is_open[rows, year] = False
    batch.day_price[rows, : len(kinds)] = day_prices(bridge)
    for e, element in enumerate(bridge.elements):
        _add_element(batch, (rows, e), bridge, element)
        if len(kinds) > 1:
            own = [kinds.index(treatment.hours) for treatment in element.treatments]
            batch.hours[rows, e, : len(own)] = own
    if bridge.residual_value:
        cost = np.nan_to_num(batch.cost[rows, :, :, None], posinf=0)
        life = batch.window[rows.start, :, 1:, 1, None]
        batch.residual[rows] = unused_value(cost, years, life, bridge.horizon)
    if bridge.replacement:
        _add_replacement(batch, rows, bridge, bridge.replacement)
    for e, element in enumerate(bridge.elements):
        for year, cost in ((work.year, work.cost) for work in element.committed):
            if cost is not None:
                k = batch.committed[rows.start, e, year]
                set_own_price(batch, bridge, (rows, e, k, year), cost)
    if bridge.cost_model:
        fill_works(batch, rows, bridge)
    if waits_differ_by_year(bridge):
        _add_model_waits(batch, rows, bridge)


def to_batch(bridges: Sequence[Bridge], copies: int = 1) -> Batch:
    """The arrays of bridges with one horizon and one cost model.

    With `copies`, a bridge stands for that many. They differ if it is stacked: see `stacked.py`.
    """
    batch = _empty(copies * len(bridges), bridges)
    for b, bridge in enumerate(bridges):
        _add_bridge(batch, slice(b * copies, (b + 1) * copies), bridge)
    return batch


def plan_of(bridge: Bridge, works: Iterable[tuple[str, int, str]]) -> np.ndarray:
    plan = np.full((len(bridge.elements), bridge.horizon + 1), NO_WORK, np.int8)
    rows = {element.name: e for e, element in enumerate(bridge.elements)}
    for element, year, treatment in works:
        if element in rows:
            names = [each.name for each in bridge.elements[rows[element]].treatments]
            plan[rows[element], year] = names.index(treatment)
        else:
            plan[:, year] = replacement_index(bridge)
    return plan


def works_of(bridge: Bridge, plan: np.ndarray) -> tuple[Work, ...]:
    """A plan's works, by element and then by year. A replacement comes last."""
    replaced = plan == replacement_index(bridge)
    elements, years = np.nonzero((plan != NO_WORK) & ~replaced)
    works = [
        Work(bridge.elements[e].name, t, bridge.elements[e].treatments[plan[e, t]].name)
        for e, t in zip(elements.tolist(), years.tolist(), strict=True)
    ]
    works += [Work(WHOLE_BRIDGE, t, REPLACEMENT) for t in replaced[0].nonzero()[0].tolist()]
    return tuple(works)
