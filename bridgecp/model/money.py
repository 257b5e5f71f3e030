"""Every rule that puts money on a schedule. The ledger and the search's arrays both draw on it.

A bridge's numbers may be arrays, with a value for each of many bridges.
"""

from typing import Any

import numpy as np

from bridgecp.errors import InternalError

from .parts import Hours, Start
from .queue import Closures
from .wear import condition_after

FLOAT_ERROR = 1e-11  # of a sum, as a share of it: the order of adding may change it by this much
_HALF_A_CENT = 0.005


def tolerance(amount: Any) -> Any:
    """How far another amount of money may lie from this one, and still be equal to it.

    That is half a cent. It is less for small numbers, which may be millions, and more for sums so
    large that floats cannot hold their cents.
    """
    size = np.abs(amount)
    for_small_numbers = 1e-6 * (size + 0.01)
    return np.maximum(np.minimum(_HALF_A_CENT, for_small_numbers), FLOAT_ERROR * size)


def exceeds(amount: Any, limit: Any) -> Any:
    """Whether the amount is more than the limit, and not equal to it within the tolerance."""
    return amount > limit + tolerance(limit)


def discount(rate: Any, year: Any) -> Any:
    """The present value of one unit of money in that year."""
    return (1 + rate) ** -year


def life_cycle_cost(agency: Any, user: Any, residual: Any, overdue: Any) -> Any:
    """Eq. 16, from present values."""
    return agency + user + overdue - residual


def residual_value(cost: Any, year: Any, latest: Any, horizon: int) -> Any:
    """What an element's last work is still worth in year T: the share of its life that is left."""
    return np.maximum(cost, 0) * (np.maximum(latest - horizon, 0) / (latest - year))


def replacement_residual(replacement: Any, year: Any, horizon: int) -> Any:
    """What a new bridge is still worth in year T, whatever works follow it."""
    life = replacement.life_years
    return replacement.cost * (np.maximum(year + life - horizon, 0) / life)


def setup_costs(bridge: Any, opens_closure: Any) -> Any:
    """The cost of mobilising, which the agency pays once for each closure."""
    return np.where(opens_closure, bridge.setup_cost, 0.0)


def together(largest: Any, total: Any, overlap: Any) -> Any:
    """The user cost, or the days, of works that share a closure. An overlap of 1 is Eq. 15."""
    return largest + (1 - overlap) * (total - largest)


def traffic_growth(bridge: Any) -> np.ndarray:
    """[year] traffic as a multiple of today's, for years 0 to T."""
    return (1 + bridge.traffic_growth) ** np.arange(bridge.horizon + 1.0)


def day_costs_by_hours(bridge: Any, kinds: list[Hours], queues: bool = True) -> np.ndarray:
    """[bridge, hours, year] what a day of closure in each kind of hours costs road users."""
    traffic, growth = bridge.traffic, traffic_growth(bridge)
    per_day = traffic.cost_per_day() if traffic else bridge.user_cost_per_day
    all_day = np.asarray(per_day).reshape(-1, 1, 1) * growth
    if not (traffic and traffic.queue):
        return all_day.repeat(len(kinds), axis=1)
    closures = Closures(traffic, [None, *kinds], growth if bridge.traffic_growth else growth[:1])
    costs = all_day * closures.affected[1:].T[:, :, None]
    if not queues:
        return costs
    lost = closures.lost_hours()
    added = np.maximum(lost[1:] - lost[0], 0).sum(axis=1)  # beyond a day without works
    hourly_cost = traffic.time_value_per_hour + traffic.vehicle_cost_per_hour
    return costs + (added * hourly_cost).transpose(2, 0, 1)


def day_costs(bridge: Any, hours: Hours) -> np.ndarray:
    """[bridge, year] the same for one kind of hours. Neither is discounted."""
    return day_costs_by_hours(bridge, [hours])[:, 0]


def overdue_costs(bridge: Any, element: Any, start: Start, latest: Any) -> np.ndarray:
    """[bridge, years] the overdue cost of waiting 0 to T + 1 years for the element's next work.

    The wait's first `latest` years are free. The cost is discounted to the start of the wait.
    """
    condition, latest = np.asarray(start.condition)[..., None], np.asarray(latest)[..., None]
    years = np.arange(bridge.horizon + 2.0)
    _, lower = bridge.range(element)
    below = lower - condition_after(element.deterioration, condition, years, start.wear_factor)
    yearly = np.where(years > latest, below, 0) * discount(bridge.discount_rate, years)
    return np.asarray(element.overdue_price).reshape(-1, 1) * yearly.cumsum(axis=-1)


def gap(lcc: float, bound: float) -> float:
    """The share of the LCC that a better plan could save, at most."""
    if np.isnan(bound) or exceeds(bound, lcc):
        raise InternalError(f"the lower bound {bound:,.2f} is above its plan's LCC, {lcc:,.2f}")
    if lcc - bound <= tolerance(lcc):
        return 0.0
    return (lcc - bound) / max(abs(lcc), abs(bound))
