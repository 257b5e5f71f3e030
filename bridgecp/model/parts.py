"""The elements of a bridge: their wear, windows and treatments."""

from itertools import pairwise
from typing import Annotated, Any, NamedTuple, Self

from pydantic import (
    AfterValidator,
    Discriminator,
    Tag,
    ValidationInfo,
    model_validator,
)

from .schema import Section, at_most, cell
from .values import Amount, Hour, Measure, Money, Name, Positive, Year

MAX_ELEMENTS = 100
MAX_TREATMENTS = 20

Hours = tuple[int, int]  # from and to, on the clock; they may pass midnight
ALL_DAY = (0, 0)

# The element and the treatment by which a plan names a replacement.
WHOLE_BRIDGE = "bridge"
REPLACEMENT = "replacement"


class Window(Section):
    """The range of condition in which an element may be repaired."""

    upper: Measure = cell("condition", "Work may start once condition has fallen to this.")
    lower: Measure = cell("condition", "Work must come before condition falls below this.")


class Curve(Section):
    """Condition against age in years: piecewise linear, extended straight at both ends."""

    ages: Annotated[tuple[Measure, ...], at_most(1000)]
    conditions: Annotated[tuple[Measure, ...], at_most(1000)]

    @model_validator(mode="after")
    def _falls(self) -> Self:
        ages = self.ages or ()
        conditions = self.conditions or ()
        if len(ages) != len(conditions) or len(ages) < 2:
            counts = f"{len(ages)} ages and {len(conditions)} conditions"
            raise ValueError(f"with {counts}; give as many of each, at least 2")
        for (young, good), (old, bad) in pairwise(zip(ages, conditions, strict=True)):
            if old - young < 1e-9 or good - bad < 1e-9:
                step = f"from {good:g} at age {young:g} to {bad:g} at age {old:g}"
                raise ValueError(f"whose curve goes {step}; ages must rise and conditions fall")
        return self


Deterioration = Annotated[
    Annotated[Positive, Tag("<rate>")] | Annotated[Curve, Tag("<curve>")],
    Discriminator(lambda value: "<curve>" if isinstance(value, dict | Curve) else "<rate>"),
]


class Treatment(Section):
    """A way to repair an element: the paper's "level"."""

    name: Name
    effect: Measure
    cost: Amount
    days: Amount
    min_condition: Measure | None = None
    from_hour: Hour | None = None
    to_hour: Hour | None = None
    wear_factor: Positive = 1.0  # until its next work, the element ages this many times as fast

    @property
    def start(self) -> "Start":
        return Start(self.effect, self.wear_factor)

    @property
    def hours(self) -> Hours:
        """The hours of each day for which it closes lanes."""
        start = (self.from_hour or 0) % 24
        end = (self.to_hour or 0) % 24
        return ALL_DAY if start == end else (start, end)


class Replacement(Section):
    """A new bridge in place of the old one, at most once in the horizon."""

    cost: Amount = cell("money", "To allow replacing the whole bridge: what a new one costs.")
    days: Amount = cell("days", "For how long that closes lanes, all day.")
    effect: Measure = cell("condition", "The condition of every element of the new bridge.")
    life_years: Positive = cell("years", "Its life, for the residual value.")
    year: Year | None = cell("year", "Optional: a year that it is committed to.", default=None)

    @property
    def treatment(self) -> Treatment:
        """What it is to each element."""
        return Treatment.model_construct(
            name=REPLACEMENT, effect=self.effect, cost=self.cost, days=self.days
        )


class Start(NamedTuple):
    """What an element wears from: its condition now, or after a work."""

    condition: Any
    wear_factor: float


class Commitment(Section):
    """A work already promised."""

    year: Year
    treatment: Name
    cost: Money | None = None  # in place of the treatment's; the set-up is added as usual


def _by_year(works: tuple[Commitment, ...], info: ValidationInfo) -> tuple[Commitment, ...]:
    # Faults are reported by position in the file, so the order stays while they are collected.
    return works if info.context == "salvage" else tuple(sorted(works, key=lambda work: work.year))


class Element(Section):
    """A part of the bridge that wears, and is repaired, as one."""

    name: Name
    condition: Measure
    deterioration: Deterioration
    window: Window | None = None
    treatments: Annotated[tuple[Treatment, ...], at_most(MAX_TREATMENTS)]
    committed: Annotated[tuple[Commitment, ...], AfterValidator(_by_year)] = ()
    overdue_price: Amount | None = None

    def commitment_after(self, year: int) -> Commitment | None:
        return next((work for work in self.committed if work.year > year), None)

    def commitment_to(self, year: int, treatment: str) -> Commitment | None:
        for work in self.committed:
            if (work.year, work.treatment) == (year, treatment):
                return work
        return None

    def treatment(self, year: int, name: str) -> Treatment:
        """The treatment of that name, at the price that it is committed at in that year, if any."""
        treatment = next(each for each in self.treatments if each.name == name)
        commitment = self.commitment_to(year, name)
        if commitment and commitment.cost is not None:
            return treatment.model_copy(update={"cost": commitment.cost})
        return treatment
