"""The road over a bridge, and what passing a work zone costs each vehicle."""

from collections.abc import Collection
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import Annotated

from pydantic import BeforeValidator

from . import values
from .schema import Section, cell
from .values import Amount, Capacity, Positive, Share


def _profile(value: object) -> str | tuple[float, ...]:
    remedy = "write urban, rural, or 24 counts or shares, one for each hour from 00-01 on"
    if isinstance(value, str) and value.strip().lower() in ("urban", "rural"):
        return value.strip().lower()
    if isinstance(value, str | dict) or not isinstance(value, Collection):
        raise ValueError(f"not a profile; {remedy}")
    if len(value) != 24:
        raise ValueError(f"with {len(value)} entries; {remedy}")
    try:
        counts = tuple(map(values.number_or_percent, value))
    except ValueError:
        raise ValueError(f"with an entry that is not a number; {remedy}") from None
    if min(counts) < 0 or sum(counts) < 1e-9:
        raise ValueError(f"with a negative entry or none above 0; {remedy}")
    return counts


class Queue(Section):
    """How many vehicles the road lets through, and when they come."""

    capacity_per_hour: Capacity = cell(
        "vehicles/h", "For queues: what the work zone lets through, in each direction."
    )
    normal_capacity_per_hour: Capacity = cell("vehicles/h", "The same with no closure.")
    directions: Annotated[int, BeforeValidator(values.whole_number(1, 2))] = cell(
        "1 or 2", "Directions that share the daily traffic; 1 if empty.", default=1
    )
    max_wait_minutes: Amount = cell(
        "minutes", "Beyond this wait, drivers find another way; 20 if empty.", default=20.0
    )
    profile: Annotated[str | tuple[float, ...], BeforeValidator(_profile)] = cell(
        "by hour", "urban (also if empty), rural, or 24 counts from 00-01 on.", default="urban"
    )


class Detour(Section):
    """The vehicles that go round the work zone."""

    share: Share = cell("fraction", "Share of vehicles that take the detour, as 0.1 or 10%.")
    extra_km: Amount = cell("km", "How much longer the detour is than the usual route.")
    speed_kmh: Positive = cell("km/h", "Speed on the detour.")


class Traffic(Section):
    """What a day of closure costs road users."""

    vehicles_per_day: Amount = cell("vehicles/day", "Average daily traffic over the bridge.")
    length_km: Positive = cell("km", "Length of the work zone.")
    normal_speed_kmh: Positive = cell("km/h", "Speed without works.")
    work_speed_kmh: Positive = cell("km/h", "Speed through the work zone.")
    time_value_per_hour: Amount = cell("money/hour", "Value of time, per vehicle.")
    vehicle_cost_per_hour: Amount = cell("money/hour", "Cost of running a vehicle.")
    normal_accidents_per_million_km: Amount = cell("per million km", "Accidents without works.")
    work_accidents_per_million_km: Amount = cell("per million km", "Accidents in the work zone.")
    accident_cost: Amount = cell("money", "Cost of one accident.")
    round_unit_costs: Annotated[int, BeforeValidator(values.whole_number(0, 10))] | None = cell(
        "decimals", "Optional: round each cost per vehicle, as the paper does.", default=None
    )
    detour: Detour | None = None
    queue: Queue | None = None

    def cost_per_day(self) -> float:
        """User cost of one day of closure in year 0, without queues (Eqs. 11-14)."""
        hours_lost = self.length_km * (1 / self.work_speed_kmh - 1 / self.normal_speed_kmh)
        added_rate = self.work_accidents_per_million_km - self.normal_accidents_per_million_km
        per_vehicle = [
            hours_lost * self.time_value_per_hour,
            hours_lost * self.vehicle_cost_per_hour,
            self.length_km * added_rate / 1e6 * self.accident_cost,
        ]
        through = sum(per_vehicle)
        if self.round_unit_costs is not None:
            step = Decimal(10) ** -self.round_unit_costs
            wide = Context(prec=80)
            costs = (Decimal(f"{cost:.14g}") for cost in per_vehicle)
            through = float(sum(cost.quantize(step, ROUND_HALF_UP, wide) for cost in costs))
        if self.detour is None:
            return self.vehicles_per_day * through
        per_km = (self.time_value_per_hour + self.vehicle_cost_per_hour) / self.detour.speed_kmh
        per_km += self.normal_accidents_per_million_km / 1e6 * self.accident_cost
        around = self.detour.extra_km * per_km
        share = self.detour.share
        return self.vehicles_per_day * ((1 - share) * through + share * around)
