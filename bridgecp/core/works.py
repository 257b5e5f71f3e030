"""Works, and the strategies that place them."""

from typing import NamedTuple

from bridgecp.errors import InputError, shown, suggest
from bridgecp.model.bridge import Bridge
from bridgecp.model.parts import WHOLE_BRIDGE


class Work(NamedTuple):
    """A treatment of an element in a year.

    Attributes
    ----------
    element, treatment : str
        Their names in the bridge file. A replacement is ("bridge", year, "replacement").
    year : int
        Counted from now, so 1 is next year.

    Examples
    --------
    >>> bridgecp.Work("Girder", 20, "II")
    Work(element='Girder', year=20, treatment='II')
    """

    element: str
    year: int
    treatment: str


class Strategy(NamedTuple):
    """How works are placed and priced."""

    may_move: bool  # whether a work may fall in other years than the last of its window
    shares_closures: bool  # whether the works of one year share a closure
    keeps_rules: bool  # whether the bridge's `rules` bind it


TRADITIONAL = Strategy(may_move=False, shares_closures=False, keeps_rules=False)
INDEPENDENT = Strategy(may_move=True, shares_closures=False, keeps_rules=False)  # not the paper's
CONCURRENT = Strategy(may_move=True, shares_closures=True, keeps_rules=True)

STRATEGIES = {"traditional": TRADITIONAL, "independent": INDEPENDENT, "concurrent": CONCURRENT}
COMPARED = ("traditional", "concurrent")  # the paper's two, which sweeps and risk analysis list


def strategy_named(name: str) -> Strategy:
    if not isinstance(name, str) or name not in STRATEGIES:
        raise InputError(f"strategy is {shown(name)}; {suggest(name, STRATEGIES)}")
    return STRATEGIES[name]


def is_replacement(bridge: Bridge, work: Work) -> bool:
    return bridge.replacement is not None and work.element == WHOLE_BRIDGE
