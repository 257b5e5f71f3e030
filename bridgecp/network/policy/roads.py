"""A policy's roads: from an inventory's lanes, trucks and traffic to a bridge's traffic block."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from bridgecp.model.schema import Section
from bridgecp.model.traffic import Detour, Queue, Traffic
from bridgecp.model.values import Amount, Capacity, Positive, Share


class LaneCapacities(Section):
    """In cars an hour."""

    lane_capacity_per_hour: Capacity
    normal_lane_capacity_per_hour: Capacity
    alternating_capacity_per_hour: Capacity
    truck_equivalent: Positive = 1.0
    max_wait_minutes: Amount = 20.0

    def queue(self, road: Mapping[str, Any]) -> Queue:
        """One lane closes in each direction. Of an odd number, the smaller share counts."""
        directions = road["directions"]
        lanes = np.maximum(road["lanes"] // directions, 1)
        lane = self.lane_capacity_per_hour
        alternating = self.alternating_capacity_per_hour
        single = np.where(directions == 2, alternating, lane)  # a one-way lane stays open, narrowed
        cars_each = 1 + road["truck_share"] * (self.truck_equivalent - 1)
        return Queue.model_construct(
            capacity_per_hour=np.where(lanes > 1, (lanes - 1) * lane, single) / cars_each,
            normal_capacity_per_hour=lanes * self.normal_lane_capacity_per_hour / cars_each,
            directions=directions,
            max_wait_minutes=self.max_wait_minutes,
            profile=np.where(road["urban"] == 1, "urban", "rural"),
        )


class RoadValues(Section):
    """What the user cost needs, beyond a bridge's own road."""

    approach_km: Amount
    normal_speed_kmh: Positive
    work_speed_kmh: Positive
    time_value_per_hour: Amount
    vehicle_cost_per_hour: Amount
    normal_accidents_per_million_km: Amount
    work_accidents_per_million_km: Amount
    accident_cost: Amount
    detour_share: Share = 0.0
    detour_speed_kmh: Positive = 50.0
    detour_max_km: Amount = 50.0
    truck_time_value_per_hour: Amount | None = None
    queue: LaneCapacities | None = None

    def traffic(self, road: Mapping[str, Any]) -> Traffic:
        """Not validated, so that the road's columns may be arrays as well as numbers."""
        usable = road["detour_km"] <= self.detour_max_km
        detour = Detour.model_construct(
            share=self.detour_share * usable,
            extra_km=np.minimum(road["detour_km"], self.detour_max_km) * usable,
            speed_kmh=self.detour_speed_kmh,
        )
        fields = {key: value for key, value in self if key in Traffic.model_fields}
        fields |= {
            "vehicles_per_day": road["vehicles_per_day"],
            "length_km": np.round(road["length_m"] / 1000 + self.approach_km, 9),
            "detour": detour,
            "queue": self.queue and self.queue.queue(road),
        }
        if self.truck_time_value_per_hour is not None:
            more = self.truck_time_value_per_hour - self.time_value_per_hour
            fields["time_value_per_hour"] = self.time_value_per_hour + road["truck_share"] * more
        return Traffic.model_construct(**fields)
