"""What a day of closure costs road users, and when two amounts of money are equal.

A bridge's numbers may be arrays, with a value for each of many bridges.
"""

from typing import Any

import numpy as np

from bridgecp.errors import InternalError

from .parts import Hours
from .protocols import Road
from .queue import Closures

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


def traffic_growth(bridge: Road) -> np.ndarray:
    """[year] traffic as a multiple of today's, for years 0 to T."""
    return (1 + bridge.traffic_growth) ** np.arange(bridge.horizon + 1.0)


def day_costs_by_hours(bridge: Road, kinds: list[Hours], queues: bool = True) -> np.ndarray:
    """[bridge, hours, year] what a day of closure in each kind of hours costs road users."""
    traffic = bridge.traffic
    growth = traffic_growth(bridge)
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


def day_costs(bridge: Road, hours: Hours) -> np.ndarray:
    """[bridge, year] the same for one kind of hours. Neither is discounted."""
    return day_costs_by_hours(bridge, [hours])[:, 0]


def gap(lcc: float, bound: float) -> float:
    """The share of the LCC that a better plan could save, at most."""
    if np.isnan(bound) or exceeds(bound, lcc):
        raise InternalError(f"the lower bound {bound:,.2f} is above its plan's LCC, {lcc:,.2f}")
    if lcc - bound <= tolerance(lcc):
        return 0.0
    return (lcc - bound) / max(abs(lcc), abs(bound))
