"""What a study of uncertain wear is asked for."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from bridgecp.errors import InputError, as_spelled, checked, shown
from bridgecp.model import values
from bridgecp.model.bridge import Bridge

MAX_SPREAD = 2.0
MAX_PATHS = 200_000


class Settings(NamedTuple):
    spreads: tuple[float, ...]  # for each element
    inspect_every: int
    margin: int
    paths: int
    seed: int
    correlation: float = 0.0  # the chance that one draw decides every element's wear in a year

    def is_inspected(self, year: int) -> bool:
        return year % self.inspect_every == 0

    def years_unseen(self, year: int) -> int:
        """How many years before this one the last inspection was."""
        return (year - 1) % self.inspect_every + 1


def _spread(value: Any) -> float:
    spread = values.fraction(value)
    if spread > 1 and "%" not in str(value):
        raise ValueError(f"above 1; if you mean {spread:g} percent, write {spread:g}%")
    if not 0 <= spread <= MAX_SPREAD:
        raise ValueError(f"outside 0 to {MAX_SPREAD:.0%}; write one such as 30%")
    return spread


def _correlation(value: object) -> float:
    if value is None:  # what `fit` gives if the inspections cannot tell
        raise ValueError("not a number; write one from 0 to 1, or 0 for independent elements")
    correlation = values.fraction(value)
    if not 0 <= correlation <= 1:
        raise ValueError("outside 0 to 1; write one such as 0.4, or 0 for independent elements")
    return correlation


def by_element(bridge: Bridge, name: str, given: Any, needs_all: bool = True) -> dict[str, Any]:
    """A mapping from the user, under the names as the bridge spells them."""
    names = [element.name for element in bridge.elements]
    if not isinstance(given, Mapping) and not hasattr(given, "to_dict"):
        raise InputError(f'{name} is {shown(given)}; give a mapping such as {{"{names[0]}": ...}}.')
    found = {}
    for key, value in dict(given).items():
        element = as_spelled(f"{name}: element", values.text(str(key)), names, "bridge")
        if element in found:
            raise InputError(f'{name} names "{element}" twice; keep one.')
        found[element] = value
    missing = [f'"{each}"' for each in names if each not in found]
    if missing and needs_all:
        raise InputError(
            f"{name} has no value for {', '.join(missing)}; give one for each element."
        )
    return found


def read_settings(
    bridge: Bridge,
    spread: object,
    inspect_every: object,
    margin: object,
    paths: object,
    seed: object,
    correlation: object,
) -> Settings:
    if isinstance(spread, Mapping):
        own = by_element(bridge, "spread", spread)
        spreads = [checked(f"spread of {e.name}", _spread, own[e.name]) for e in bridge.elements]
    else:
        spreads = [checked("spread", _spread, spread)] * len(bridge.elements)
    return Settings(
        spreads=tuple(spreads),
        inspect_every=checked("inspect_every", values.whole(1, values.MAX_YEARS), inspect_every),
        margin=checked("margin", values.whole(0, values.MAX_YEARS), margin),
        paths=checked("paths", values.whole(2, MAX_PATHS), paths),
        seed=checked("seed", values.whole(0, 10**15), seed),
        correlation=checked("correlation", _correlation, correlation),
    )
