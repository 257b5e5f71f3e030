"""A policy's treatments and its replacement, whose cost and duration grow with deck area."""

from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator

from bridgecp.accelerator import StackedReplacement, StackedTreatment
from bridgecp.errors import suggest
from bridgecp.model.parts import Treatment
from bridgecp.model.schema import Section
from bridgecp.model.values import Amount, Hour, Measure, Name, Positive, text

# Those of a US state's investment plan (23 CFR 515.5), the lightest first.
WORK_TYPES = ("maintenance", "preservation", "rehabilitation", "reconstruction")


def _work_type(value: object) -> str:
    if (word := text(value).casefold()) not in WORK_TYPES:
        raise ValueError(f"no work type; {suggest(word, WORK_TYPES).rstrip('.')}")
    return word


def _cost_and_days(work: Any, area: np.ndarray, price_factor: float) -> dict[str, Any]:
    """Cost to the cent and days to a tenth, for one area or an array of them."""
    days = np.round(work.days + work.days_per_1000_m2 * area / 1000, 1)
    longest = np.inf if work.max_days is None else work.max_days
    cost = np.round(price_factor * ((work.cost or 0.0) + (work.cost_per_m2 or 0.0) * area), 2)
    return {"cost": cost, "days": np.minimum(days, longest)}


class UnitTreatment(Section):
    name: Name
    effect: Measure
    cost: Amount | None = None
    cost_per_m2: Amount | None = None
    days: Amount
    days_per_1000_m2: Amount = 0.0
    max_days: Amount | None = None
    min_condition: Measure | None = None
    from_hour: Hour | None = None
    to_hour: Hour | None = None
    wear_factor: Positive = 1.0
    work_type: Annotated[str, BeforeValidator(_work_type)] | None = None

    def sized(self, area: np.ndarray, price_factor: float) -> StackedTreatment:
        fields = {key: value for key, value in self if key in Treatment.model_fields}
        return StackedTreatment.model_construct(**fields | _cost_and_days(self, area, price_factor))


class UnitReplacement(Section):
    effect: Measure
    life_years: Positive
    cost: Amount | None = None
    cost_per_m2: Amount | None = None
    days: Amount
    days_per_1000_m2: Amount = 0.0
    max_days: Amount | None = None

    def sized(self, area: np.ndarray, price_factor: float) -> StackedReplacement:
        sized = _cost_and_days(self, area, price_factor)
        return StackedReplacement.model_construct(
            effect=self.effect, life_years=self.life_years, **sized
        )
