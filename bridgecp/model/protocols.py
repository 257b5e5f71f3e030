"""What the modules beneath `Bridge` read of a bridge. Importing the class would make a circle."""

from typing import Protocol

from .distributions import Distribution
from .parts import Element, Replacement, Window
from .rules import Rules
from .traffic import Traffic


class Road(Protocol):
    """The inputs that price a day of closure, in each year of the horizon."""

    horizon: int
    traffic: Traffic | None
    traffic_growth: float
    user_cost_per_day: float | None


class BridgeFields(Road, Protocol):
    """The keys of a bridge file that are checked against each other, or found by dotted name."""

    window: Window | None
    setup_cost: float
    blackout_years: tuple[int, ...]
    elements: tuple[Element, ...]
    replacement: Replacement | None
    rules: Rules
    uncertainty: dict[str, Distribution]
    parameters: dict[str, float]
