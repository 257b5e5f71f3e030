"""The queue at a work zone over one average day, as a fluid.

An axis of bridges has one entry, unless the traffic holds arrays with a value for each of many.
"""

from collections.abc import Callable, Sequence
from functools import cache
from types import EllipsisType
from typing import NamedTuple

import numpy as np

from .parts import Hours
from .traffic import Queue, Traffic

# FHWA-HOP-12-005, Table 34: each hour's percentage of the day, and the percentage of it inbound.
_URBAN = np.array([
    (1.2, 0.8, 0.7, 0.5, 0.7, 1.7, 5.1, 7.8, 6.3, 5.2, 4.7, 5.3,
     5.6, 5.7, 5.9, 6.5, 7.9, 8.5, 5.9, 3.9, 3.3, 2.8, 2.3, 1.7),
    (47, 43, 46, 48, 57, 58, 63, 60, 59, 55, 46, 49,
     50, 50, 49, 46, 45, 40, 46, 48, 47, 47, 48, 45),
])  # fmt: skip
_RURAL = np.array([
    (1.8, 1.5, 1.3, 1.3, 1.5, 1.8, 2.5, 3.5, 4.2, 5.0, 5.4, 5.6,
     5.7, 6.4, 6.8, 7.3, 9.3, 7.0, 5.5, 4.7, 3.8, 3.2, 2.6, 2.3),
    (48, 48, 45, 53, 53, 53, 57, 56, 56, 54, 51, 51,
     50, 52, 51, 53, 49, 43, 47, 47, 46, 48, 48, 47),
])  # fmt: skip


class Day(NamedTuple):
    """Vehicles, hour by hour. The first axis is the hour, and the others tell roads apart."""

    demand: np.ndarray
    capacity: np.ndarray
    start: np.ndarray  # in the queue as the hour begins
    end: np.ndarray  # and as it ends
    turned_away: np.ndarray
    max_wait: float  # hours

    def moving(self) -> np.ndarray:
        """The part of each hour that passes before the queue is empty or at its limit."""
        surplus = self.demand - self.capacity
        return (self.end - self.start) / np.where(surplus == 0, 1, surplus)

    def lost_hours(self) -> np.ndarray:
        """The area under the queue, and the waits of those who left."""
        area = self.end - self.moving() * (self.end - self.start) / 2
        return (area + self.turned_away * self.max_wait).sum(axis=0)

    def longest_wait(self) -> np.ndarray:
        """In minutes."""
        return 60 * (np.maximum(self.start, self.end) / self.capacity).max(axis=0)


@cache
def closed_hours(hours: Hours | None) -> tuple[bool, ...]:
    """[hour] whether lanes are closed. None is a day without works."""
    if hours is None:
        return (False,) * 24
    start, end = hours
    length = (end - start) % 24 or 24
    return tuple((hour - start) % 24 < length for hour in range(24))


def _traffic_shares(queue: Queue) -> np.ndarray:
    """[hour, direction, bridge] shares of the day's vehicles."""
    if isinstance(queue.profile, tuple):
        counts = np.array(queue.profile)[:, None]
        inbound = np.full((24, 1), 50.0)
    else:
        counts, inbound = np.where(queue.profile == "urban", _URBAN[..., None], _RURAL[..., None])
    inbound = np.where(queue.directions == 1, 1.0, inbound / 100)
    return np.stack([inbound, 1 - inbound], axis=1) * (counts / counts.sum(axis=0))[:, None]


def _repeating_queues(surplus: np.ndarray, limit: np.ndarray) -> np.ndarray:
    """The queue at the end of each hour.

    A day moves any queue by the day's surplus, within fixed limits. So one day from a full queue,
    or from an empty one if there is no surplus, ends at the queue that repeats.
    """
    waiting = np.where(surplus.sum(axis=0) > 0, np.inf, 0.0)
    end = np.empty(surplus.shape)
    longest = np.maximum(limit + np.minimum(surplus, 0), 0)  # what a full queue comes to
    hours = list(zip(surplus, longest, end, strict=True))
    for added, most, at_end in 2 * hours if surplus.size else ():
        waiting = np.minimum(np.maximum(waiting + added, 0.0), most, out=at_end)
    return end


class Closures:
    """A day under each of several `kinds` of hours, for each multiple of today's traffic."""

    def __init__(self, traffic: Traffic, kinds: Sequence[Hours | None], growth: np.ndarray) -> None:
        queue = traffic.queue
        assert queue is not None
        closed = np.array([closed_hours(hours) for hours in kinds])
        shares = _traffic_shares(queue)
        # [kind, bridge] the share of vehicles that meet the closure
        self.affected = (closed[:, :, None] * shares.sum(axis=1)).sum(axis=1)
        self.max_wait = queue.max_wait_minutes / 60
        # The rest have the axes [hour, kind, direction, year, bridge].
        closed = closed.T[:, :, None, None, None]
        staying = 1 - closed * (traffic.detour.share if traffic.detour else 0.0)
        vehicles = growth[:, None] * traffic.vehicles_per_day
        self.demand = shares[:, None, :, None] * vehicles * staying
        capacity = np.where(closed, queue.capacity_per_hour, queue.normal_capacity_per_hour)
        self.capacity = np.broadcast_to(capacity, self.demand.shape)

    def day(self, roads: np.ndarray | EllipsisType = ...) -> Day:
        """The daily steady state: the queue is as long at the end of the day as at its start.

        `roads` indexes all axes but the hour.
        """
        demand = self.demand[:, roads]
        capacity = self.capacity[:, roads]
        surplus = demand - capacity
        limit = self.max_wait * capacity
        end = _repeating_queues(surplus, limit)
        before = np.concatenate([end[-1:], end[:-1]])
        start = np.minimum(before, limit)  # a closure shortens the queue that drivers will bear
        turned_away = before - start + np.maximum(start + surplus - limit, 0)
        return Day(demand, capacity, start, end, turned_away, self.max_wait)

    def _of_queues(self, measure: Callable[[Day], np.ndarray]) -> np.ndarray:
        """[kind, direction, year, bridge] 0 where no queue forms, as on most roads."""
        has_queue = (self.demand > self.capacity).any(axis=0)
        values = np.zeros(has_queue.shape)
        values[has_queue] = measure(self.day(has_queue))
        return values

    def lost_hours(self) -> np.ndarray:
        """[kind, direction, year, bridge]"""
        return self._of_queues(Day.lost_hours)

    def longest_waits(self) -> np.ndarray:
        """[kind, year, bridge] in minutes."""
        return self._of_queues(Day.longest_wait).max(axis=1)
