"""The policy: how a row of an inventory becomes a bridge."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import pandas as pd
from pydantic import BaseModel, BeforeValidator

from bridgecp import examples
from bridgecp.accelerator import NO_WORK, StackedElement, replacement_index
from bridgecp.errors import InputError, shown
from bridgecp.files.output import write_text
from bridgecp.files.table import heading_key
from bridgecp.files.yaml_file import dump_yaml, read_yaml
from bridgecp.model import checks, values
from bridgecp.model.bridge import Bridge
from bridgecp.model.parts import MAX_ELEMENTS, MAX_TREATMENTS, Deterioration, Window
from bridgecp.model.rules import Rules
from bridgecp.model.schema import FORMAT, Document, Fault, Format, Origin, Place, Section, at_most
from bridgecp.model.values import (
    Amount,
    CalendarYear,
    Measure,
    Name,
    Positive,
    Rate,
    Share,
    Switch,
    Text,
    Year,
)

from .roads import RoadValues
from .treatments import UnitReplacement, UnitTreatment

# Columns of an inventory after which no element may be named.
_RESERVED = (
    "", "bridge_id", "name", "state", "owner", "county", "length_m", "width_m", "deck_area_m2",
    "vehicles_per_day", "detour_km", "year", "year_built", "year_reconstructed", "line",
    "inspected", "approach_width_m",
)  # fmt: skip
OwnPrices = Mapping[tuple[int, int], float]  # of committed works, by element and year; no set-up


def rating_column(element: str) -> str:
    """Where the records of an inventory hold an element's ratings, apart from all other columns."""
    return f"rating of {element}"


def inspected_column(element: str) -> str:
    """Where they hold its rating as inspected, once it has been placed within that rating."""
    return f"inspected rating of {element}"


class RatedElement(Section):
    """An element that the inventory rates, in the column of the same name."""

    name: Name
    deterioration: Deterioration
    window: Window | None = None
    treatments: Annotated[tuple[UnitTreatment, ...], at_most(MAX_TREATMENTS)]


class Defaults(Section):
    width_m: Positive
    vehicles_per_day: Amount
    detour_km: Amount
    lanes: Annotated[int, BeforeValidator(values.whole_number(1, 99))] = 2
    directions: Annotated[int, BeforeValidator(values.whole_number(1, 2))] = 2
    truck_share: Share = 0.0
    urban: Switch = False


class Severe(Section):
    """The overdue price is multiplied for a bridge that has an element at this rating or below."""

    rating: Measure
    factor: Positive


class OverduePrices(Section):
    """Money a year for each point by which an element is below its window."""

    price_per_m2: Amount = 0.0
    price_per_daily_vehicle: Amount = 0.0
    grace_years: Year | None = None  # in place of the policy's own, where work may be late
    severe: Severe | None = None


class PolicyRules(Section):
    """The rules of a bridge that the search keeps for a whole inventory at once."""

    whole_projects: Switch = False


class PayYears(Section):
    """A bridge with at least this much deck pays for each project over so many years."""

    from_m2: Amount
    years: Year


def _scale(value: object) -> tuple[float, float]:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError("not two numbers; write the lowest and the highest rating, as [0, 9]")
    lowest, highest = map(values.measure, value)
    if lowest >= highest:
        raise ValueError("that does not rise; write the lowest rating first, as [0, 9]")
    return lowest, highest


class Policy(Document):
    """The prices, wear and rules that turn each row of an inventory into a bridge.

    Attributes
    ----------
    horizon, discount_rate, window, setup_cost
        These, and the other keys that a bridge file has too, mean the same as there.
    elements, replacement
        Wear in rating points a year or as a curve, and costs in `currency` for each m² of deck.
    traffic, defaults, overdue
        Road users' prices, values for gaps in the inventory, and the yearly price of late work.

    Examples
    --------
    >>> [element.name for element in bridgecp.network.load_policy().elements]
    ['deck', 'superstructure', 'substructure', 'culvert']
    """

    format: Format = FORMAT
    name: Text = ""
    example: Switch = False
    currency: Text = ""
    horizon: Year
    start_year: CalendarYear | None = None
    discount_rate: Rate
    window: Window
    poor_below: Measure
    good_from: Measure | None = None
    scale: Annotated[tuple[float, float], BeforeValidator(_scale)] | None = None
    rating_step: Positive | None = None
    traffic_growth: Rate = 0.0
    setup_cost: Amount = 0.0
    price_factor: Positive = 1.0  # multiplies every price that the agency pays
    pay_years: tuple[PayYears, ...] = ()
    residual_value: Switch = False
    grace_years: Year = 1
    blackout_years: tuple[Year, ...] = ()
    overlap: Share = 1.0
    rules: PolicyRules = PolicyRules()
    traffic: RoadValues
    defaults: Defaults
    overdue: OverduePrices | None = None
    replacement: UnitReplacement | None = None
    elements: Annotated[tuple[RatedElement, ...], at_most(MAX_ELEMENTS)]

    def _faults(self, data: Mapping[str, object]) -> Iterator[Fault]:
        yield from checks.window_faults(self.window, ("window",))
        yield from checks.blackout_faults(self.blackout_years, self.horizon)
        if self.traffic and checks.is_complete(self.traffic):
            given = {key: value for key, value in self.traffic if value is not None}
            road = {"vehicles_per_day": 1.0, "length_m": 1.0, "detour_km": np.inf, "truck_share": 0}
            free_flowing = RoadValues.model_validate(given | {"queue": None})
            yield from checks.traffic_faults(free_flowing.traffic(road))
        if self.good_from is not None and self.good_from < (self.poor_below or -np.inf):
            problem = f"is {shown(self.good_from)}, below poor_below ({shown(self.poor_below)})"
            yield ("good_from",), f"{problem}; raise it, so that no bridge is both good and poor."
        yield from checks.repeated_names(self.elements or (), ("elements",))
        for index, element in enumerate(self.elements or ()):
            at = "elements", index
            yield from checks.element_faults(element, self.window, at)
            yield from checks.hours_faults(element, data, at)
            yield from checks.unusable_faults(element, self, at)
            if heading_key(element.name or "x") in _RESERVED:
                yield (*at, "name"), "cannot name a column of ratings; choose another."
            for k, treatment in enumerate(element.treatments or ()):
                yield from self._work_faults(treatment, (*at, "treatments", k))
        areas = [step.from_m2 for step in self.pay_years or ()]
        for index in (n for n, area in enumerate(areas) if area in areas[:n]):
            yield ("pay_years", index, "from_m2"), f"is {shown(areas[index])} again; keep one."
        if self.replacement:
            yield from checks.replacement_faults(self)
            yield from self._work_faults(self.replacement, ("replacement",))

    def _work_faults(self, work: UnitTreatment | UnitReplacement, at: Place) -> Iterator[Fault]:
        if work.cost is None and work.cost_per_m2 is None:
            yield at, "has no usable cost; give cost_per_m2, cost or both."
        if self.scale and (work.effect or 0) > self.scale[1]:
            problem = f"is {shown(work.effect)}, above the scale's {self.scale[1]:g}"
            yield (*at, "effect"), f"{problem}; correct one of the two."

    def grades(self, ratings: np.ndarray | pd.Series) -> np.ndarray:
        """0 for poor, 1 for fair and 2 for good. Without `good_from`, good is above the window."""
        if self.good_from is None:
            is_good = ratings > self.window.upper
        else:
            is_good = ratings >= self.good_from
        return np.select([ratings < self.poor_below, is_good], [0, 2], 1)

    @property
    def rating_columns(self) -> list[str]:
        return [rating_column(element.name) for element in self.elements]

    @property
    def inspected_columns(self) -> list[str]:
        return [inspected_column(element.name) for element in self.elements]

    @property
    def mended_columns(self) -> list[str]:
        return [f"mended {element.name}" for element in self.elements]

    @property
    def likely_scale(self) -> tuple[float, float]:
        """Its scale or, without one, from 0 to the best condition that it names."""
        best = max(treatment.effect for each in self.elements for treatment in each.treatments)
        return self.scale or (min(0, self.window.lower), best)

    @property
    def run_out(self) -> range:
        """The last years, in which a plan stops caring for what comes after its horizon."""
        return range(self.horizon + 1 - min(10, self.horizon // 5), self.horizon + 1)

    @property
    def first_years(self) -> int:
        """How many years the headlines are about: ten, or fewer to keep out of the run-out."""
        return min(10, self.run_out.start - 1)

    def dated(self, year: Any) -> Any:
        """Years from now as people are shown them: as calendar years, if those are known."""
        return year + (self.start_year or 0)

    def within_horizon(self, name: str, typed: object, year: int, may_be_past: bool = False) -> int:
        """The year from now that was typed so, unless it lies outside the horizon."""
        start = self.start_year
        if year > self.horizon or (year < 1 and not may_be_past):
            dated = f", or {start + 1} to {start + self.horizon}" if start else ""
            remedy = f"write 1 to {self.horizon}{dated}"
            raise InputError(f"{name} is {typed}, outside the horizon; {remedy}.")
        return year

    def standing_ratings(self, columns: Mapping[str, np.ndarray] | pd.DataFrame) -> np.ndarray:
        """[bridge, element] as inspected; NaN where there is none, or a work was done since."""
        ratings = np.column_stack([columns[name] for name in self.inspected_columns])
        is_mended = np.column_stack([columns[name] for name in self.mended_columns]) == 1
        return np.where(is_mended, np.nan, ratings)

    def is_severe(self, columns: Mapping[str, np.ndarray] | pd.DataFrame) -> np.ndarray:
        """[bridge]"""
        severe = self.overdue and self.overdue.severe
        limit = severe.rating if severe else -np.inf
        return np.asarray((self.standing_ratings(columns) <= limit).any(axis=1))

    def years_to_pay(self, area: np.ndarray) -> np.ndarray:
        years = np.ones(len(area), int)
        for step in sorted(self.pay_years, key=lambda step: step.from_m2):
            years[area.round(6) >= step.from_m2] = step.years
        return years

    def grace_in_force(self, defer: bool) -> int:
        own = self.overdue.grace_years if defer and self.overdue else None
        return own or self.grace_years

    def lower(self, element: RatedElement) -> float:
        return (element.window or self.window).lower

    def bridges(self, columns: Mapping[str, Any]) -> Bridge:
        """The bridge of one row without gaps or, from arrays, one that stands for many.

        It is not validated. An element that a bridge lacks has the condition NaN.
        """
        area = columns["deck_area_m2"]
        factor = self.price_factor
        elements = tuple(
            StackedElement.model_construct(
                name=element.name,
                condition=columns[rating_column(element.name)],
                deterioration=element.deterioration,
                window=element.window,
                treatments=tuple(each.sized(area, factor) for each in element.treatments),
                overdue_price=columns.get("overdue_price"),
            )
            for element in self.elements
        )
        fields = {key: value for key, value in self if key in Bridge.model_fields}
        fields |= {"traffic": self.traffic.traffic(columns), "elements": elements}
        fields["replacement"] = self.replacement and self.replacement.sized(area, factor)
        fields["setup_cost"] = round(self.setup_cost * factor, 2)
        fields["rules"] = Rules(whole_projects=self.rules.whole_projects)
        fields["grace_years"] = self.grace_in_force("overdue_price" in columns)
        return Bridge.model_construct(**fields)

    def bridge(
        self, row: Mapping[str, Any], committed: np.ndarray, prices: OwnPrices | None = None
    ) -> Bridge:
        """The ordinary bridge for one row, with its decisions and its `committed` plan."""
        data = _plain(self.bridges(row)) | {"name": row["bridge_id"]}
        data["blackout_years"] = sorted({*self.blackout_years, *range(1, int(row["not_before"]))})
        data["rules"]["fix_by"] = int(row["fix_by"]) or None
        for e, year in np.argwhere(committed != NO_WORK).tolist():
            element = data["elements"][e]
            k = committed[e, year]
            cost = prices.get((e, year)) if prices else None
            if k == replacement_index(self):
                data["replacement"] |= {"year": year} | ({} if cost is None else {"cost": cost})
            else:
                name = element["treatments"][k]["name"]
                element["committed"].append({"year": year, "treatment": name, "cost": cost})
        data["elements"] = [each for each in data["elements"] if not np.isnan(each["condition"])]
        if not data["traffic"]["detour"]["share"]:
            data["traffic"]["detour"] = None
        return Bridge.from_dict(data, {(): Origin(f"bridge {row['bridge_id']}")})

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the policy as YAML.

        Parameters
        ----------
        path : path
            The file to write.

        Examples
        --------
        >>> bridgecp.network.load_policy().save("my-policy.yaml")
        """
        data = {"format": FORMAT} | self.model_dump(exclude_defaults=True)
        write_text(Path(path), dump_yaml(data))


def _plain(value: Any) -> Any:
    if isinstance(value, BaseModel):
        return {key: _plain(inner) for key, inner in value}
    if isinstance(value, tuple):
        return [_plain(inner) for inner in value]
    return value.item() if isinstance(value, np.generic | np.ndarray) else value


PolicyLike = Policy | str | os.PathLike[str] | None


def load_policy(path: PolicyLike = None) -> Policy:
    """Read and check a policy.

    Parameters
    ----------
    path : path, optional
        A YAML file. By default, the US example that comes with bridgecp.

    Returns
    -------
    Policy

    Examples
    --------
    >>> bridgecp.network.load_policy("params/us-policy.yaml").horizon
    50
    """
    if isinstance(path, Policy):
        return path
    return Policy.from_dict(*read_yaml(Path(path or examples.ROOT / "params" / "us-policy.yaml")))
