"""The validated, frozen bridge."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import Field

from bridgecp.display import Tabular, frame, money
from bridgecp.errors import warn

from . import checks, dotted, wear
from .distributions import Distribution
from .money import day_costs
from .own_costs import OwnModel, own_model
from .parts import (
    ALL_DAY,
    MAX_ELEMENTS,
    REPLACEMENT,
    WHOLE_BRIDGE,
    Curve,
    Element,
    Hours,
    Replacement,
    Treatment,
    Window,
)
from .rules import Rules
from .schema import FORMAT, Document, Fault, Format, Origin, Place, at_most, cell
from .traffic import Traffic
from .values import Amount, CalendarYear, Name, Parameter, Rate, Share, Switch, Text, Year

if TYPE_CHECKING:
    import pandas as pd


class Bridge(Tabular, Document):
    """A bridge, its traffic and the rules of its planning. It is validated, and cannot be changed.

    Make one with `load` or `Bridge.from_dict`, and a changed copy with `replace`. Each key of the
    bridge file is an attribute; docs/bridge-file.md lists them all.

    Attributes
    ----------
    horizon : int
        T, in years. Works are planned for years 1 to T, and year 0 is now.
    discount_rate : float
        The real rate for a year, as a fraction.
    elements : tuple
        Each element has a `name`, a `condition`, a `deterioration` and `treatments`.
    parameters : dict of str to float
        Numbers for a cost model to read.
    daily_user_cost : float
        What a day of closure costs road users in year 0, in the bridge's currency.
    overdue : tuple of str
        The names of the elements that will be below their window in year 1.

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml")
    >>> bridge.horizon, bridge.daily_user_cost, bridge.overdue
    (50, 11193.0, ())
    """

    format: Format = cell("", "Version of this file's layout. Leave it as it is.", default=FORMAT)
    name: Text = cell("text", "Optional: shown in titles.", default="")
    currency: Text = cell("text", "Optional: shown beside amounts of money.", default="")
    horizon: Year = cell("years", "Works are planned for years 1 to this; year 0 is now.")
    start_year: CalendarYear | None = cell(
        "calendar year", "Optional: the calendar year of year 0.", default=None
    )
    discount_rate: Rate = cell("per year", "Real rate, net of inflation, as 0.03 or 3%.")
    window: Window | None = None
    user_cost_per_day: Amount | None = cell(
        "money/day", "Cost of a day of closure. Give this or the traffic rows.", default=None
    )
    traffic: Traffic | None = None
    traffic_growth: Rate = cell("per year", "Optional: growth of user cost.", default=0.0)
    setup_cost: Amount = cell("money", "Optional: cost of mobilising for a closure.", default=0.0)
    residual_value: Switch = cell(
        "true/false", "Optional: credit the life that last works have left.", default=False
    )
    grace_years: Year = cell("year", "Optional: no first work is due before it.", default=1)
    blackout_years: tuple[Year, ...] = cell(
        "years from now", "Optional: years without work, such as 4, 9.", default=()
    )
    overlap: Share = cell(
        "fraction",
        "Optional: how far a year's works hide behind the longest.",
        default=1.0,
    )
    description: Text = cell("text", "Optional: shown at the top of a report.", default="")
    elements: Annotated[tuple[Element, ...], at_most(MAX_ELEMENTS)]
    replacement: Replacement | None = None
    rules: Rules = Rules()
    uncertainty: dict[Name, Distribution] = Field(default_factory=dict)
    parameters: dict[Name, Parameter] = Field(default_factory=dict)

    _cost_model: OwnModel | None = None  # no key of the file, which never names code

    def __hash__(self) -> int:
        return hash((self.name, self.horizon, self.elements))

    def _faults(self, data: Mapping[str, object]) -> Iterator[Fault]:
        return checks.bridge_faults(self, data)

    @classmethod
    def from_dict(
        cls, data: object, origins: Mapping[Place, Origin] | None = None, known: Sequence[str] = ()
    ) -> Self:
        """Build a bridge from plain data, and warn of what is allowed but unlikely to be meant.

        Parameters
        ----------
        data : dict
            The keys of a bridge file, with their values.
        origins : mapping, optional
            For `load`: the file and the line of each value, which error messages name.
        known : sequence of str, optional
            For `load`: faults that were found in reading the file, to be listed with the others.

        Returns
        -------
        Bridge

        Examples
        --------
        >>> seal = {"name": "seal", "effect": 90, "cost": 40_000, "days": 5}
        >>> deck = {"name": "Deck", "condition": 80, "deterioration": 2, "treatments": [seal]}
        >>> road = {"user_cost_per_day": 1000, "window": {"upper": 70, "lower": 60}}
        >>> data = {"horizon": 20, "discount_rate": 0, "elements": [deck], **road}
        >>> bridgecp.solve(bridgecp.Bridge.from_dict(data)).lcc
        45000.0
        """
        bridge = super().from_dict(data, origins, known)
        for doubt in checks.doubts(bridge):
            warn(f"{origins[()].file if origins else bridge.name or 'bridge'}: {doubt}")
        return bridge

    def replace(self, changes: Mapping[str, object]) -> Bridge:
        """A validated copy in which some inputs are changed. The copy keeps any cost model.

        Parameters
        ----------
        changes : mapping
            The new value of each input, by its dotted name, such as "elements.Girder.condition".
            A value is written as in a bridge file, so "3%" is 0.03.

        Returns
        -------
        Bridge

        Examples
        --------
        >>> bridge = bridgecp.load("params/paper.yaml")
        >>> bridge.replace({"discount_rate": "3%", "elements.Girder.condition": 80}).discount_rate
        0.03
        """
        origins: dict[Place, Origin] = {(): Origin(self.name or "bridge")}
        changed = self.from_dict(dotted.changed(self, changes), origins)
        changed._cost_model = self.cost_model
        return changed

    def varied(self, changes: Mapping[str, object]) -> Bridge:
        """`replace` without its warnings, for one variant among many."""
        origins: dict[Place, Origin] = {(): Origin(self.name or "bridge")}
        changed = super().from_dict(dotted.changed(self, changes), origins)
        changed._cost_model = self.cost_model
        return changed

    def with_costs(self, model: type | str | None) -> Bridge:
        """A copy that carries a cost model, which every function that takes a bridge follows.

        Parameters
        ----------
        model : type, str or None
            A subclass of `CostModel`, or text that names a file and a class in it. None gives back
            the paper's model.

        Returns
        -------
        Bridge

        Examples
        --------
        >>> bridge = bridgecp.load("params/paper.yaml")
        >>> bridgecp.solve(bridge.with_costs("params/cost_models.py:TwoCrews")).lcc
        5122899.0
        """
        copy = self.model_copy()
        copy._cost_model = None if model is None else own_model(model)
        return copy

    @property
    def cost_model(self) -> OwnModel | None:
        """What `with_costs` was given; None under the paper's model."""
        private = self.__pydantic_private__ or {}  # reading the attribute is ten times slower
        return private.get("_cost_model")

    def overrides(self, method: str) -> bool:
        """Whether the bridge's cost model has a method of that name in place of the paper's."""
        model = self.cost_model
        return model is not None and model.overrides(method)

    def value(self, name: str) -> Any:
        """Read one input.

        Parameters
        ----------
        name : str
            The input's dotted name: its keys in the bridge file, joined by dots.

        Returns
        -------
        object
            The value, in the unit of the bridge file. A percentage is given as a fraction.

        Examples
        --------
        >>> bridgecp.load("params/paper.yaml").value("elements.Girder.treatments.II.cost")
        504000.0
        """
        return dotted.value(self, name)

    @property
    def daily_user_cost(self) -> float:
        """What a day of closure costs road users in year 0, with its queue if it has one."""
        return float(day_costs(self, ALL_DAY)[0, 0])

    @property
    def has_queue(self) -> bool:
        return self.traffic is not None and self.traffic.queue is not None

    @property
    def prices_overdue(self) -> bool:
        return any(element.overdue_price is not None for element in self.elements)

    @property
    def prices_condition(self) -> bool:
        """Whether a schedule can have an `overdue_cost`: by an overdue price, or a cost model."""
        return self.prices_overdue or self.overrides("condition_cost")

    @property
    def overdue(self) -> tuple[str, ...]:
        """The elements that will be below their window in year 1."""
        return tuple(
            element.name
            for element in self.elements
            if wear.years_left(element.deterioration, element.condition, self.range(element)[1]) < 1
        )

    @property
    def treatments(self) -> dict[str, tuple[Treatment, ...]]:
        """By element, and last those of the whole bridge if it can be replaced."""
        own = {element.name: element.treatments for element in self.elements}
        return own | ({WHOLE_BRIDGE: (self.replacement.treatment,)} if self.replacement else {})

    def treatment(self, element: str, year: int, name: str) -> Treatment:
        """The treatment of a work, at its own price if it is committed at one."""
        if self.replacement and element == WHOLE_BRIDGE:
            return self.replacement.treatment
        return next(each for each in self.elements if each.name == element).treatment(year, name)

    @property
    def closure_hours(self) -> list[Hours]:
        """Each kind of hours in which its works close lanes."""
        return sorted({each.hours for own in self.treatments.values() for each in own})

    def year_name(self, year: int) -> str:
        return f"year {year}" + (f" ({self.start_year + year})" if self.start_year else "")

    def range(self, element: Element) -> tuple[float, float]:
        """The upper and the lower condition of the element's window."""
        window = element.window or self.window
        assert window is not None
        return window.upper, window.lower

    def to_frame(self) -> pd.DataFrame:
        """The elements and their treatments, as in the paper's Table 1."""
        rows = []
        for element in self.elements:
            wear = "curve" if isinstance(element.deterioration, Curve) else element.deterioration
            own = dict(zip(("upper", "lower"), self.range(element), strict=True))
            of_element = dict(element) | own | {"element": element.name, "deterioration": wear}
            rows += [
                of_element | dict(each) | {"treatment": each.name} for each in element.treatments
            ]
        if self.replacement:
            rows.append(
                dict(self.replacement) | {"element": WHOLE_BRIDGE, "treatment": REPLACEMENT}
            )
        columns = "element condition deterioration upper lower treatment effect cost days"
        optional = ["min_condition", "from_hour", "to_hour", "overdue_price", "wear_factor"]
        used = [key for key in optional if any(row.get(key) is not None for row in rows)]
        if all(row.get("wear_factor", 1) == 1 for row in rows):
            used.remove("wear_factor")
        names = [*columns.split(), *used]
        return frame(([row.get(name) for name in names] for row in rows), names)

    def headline(self) -> str:
        line = (
            f"{self.name or 'Bridge'}: {self.horizon} years at {self.discount_rate * 100:g}%; "
            f"a day of closure costs users {money(self.daily_user_cost, self.currency)}."
        )
        if self.cost_model:
            line += f"\nCost model: {self.cost_model.name}. It may depart from those figures."
        return line
