"""Works, and the two strategies that place them."""

from typing import NamedTuple

from bridgecp.errors import InputError, shown, suggest
from bridgecp.model.bridge import Bridge
from bridgecp.model.parts import WHOLE_BRIDGE

STRATEGIES = ("traditional", "concurrent")


class Work(NamedTuple):
    """A treatment of an element in a year; year 1 is next year."""

    element: str
    year: int
    treatment: str


def shares_closures(strategy: str) -> bool:
    """Whether the works of one year share a closure. Other functions call this `shared`."""
    if strategy not in STRATEGIES:
        raise InputError(f"strategy is {shown(strategy)}; {suggest(strategy, STRATEGIES)}")
    return strategy == "concurrent"


def is_replacement(bridge: Bridge, work: Work) -> bool:
    return bridge.replacement is not None and work.element == WHOLE_BRIDGE
