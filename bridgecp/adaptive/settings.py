"""What a study of uncertain wear is asked for."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

import pandas as pd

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


def _spread(value: object) -> float:
    spread = values.fraction(value)
    if spread > MAX_SPREAD and "%" not in str(value):
        raise ValueError(f"above {MAX_SPREAD:g}; if you mean {spread:g} percent, write {spread:g}%")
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


def read_spread(value: object, name: str = "spread") -> float:
    return checked(name, _spread, value)


def read_correlation(value: object) -> float:
    return checked("correlation", _correlation, value)


def read_year(bridge: Bridge, year: object) -> int:
    """A year of the horizon, counted from now. It may be given as a calendar year."""
    now = checked("year", partial(values.from_now, start_year=bridge.start_year), year)
    if not 1 <= now <= bridge.horizon:
        last_year = bridge.year_name(bridge.horizon)
        raise InputError(f"year is {year}; give one from {bridge.year_name(1)} to {last_year}.")
    return now


def _whole(name: str, value: object, least: int, most: int) -> int:
    try:
        return values.whole_number(least, most)(value)
    except ValueError:
        remedy = f"write a whole number from {least:,} to {most:,}"
        raise InputError(f"{name} is {shown(value)}; {remedy}.") from None


def by_element(
    bridge: Bridge, name: str, given: object, needs_all: bool = True
) -> dict[str, object]:
    """A mapping, a Series or one row of a DataFrame, under the names as the bridge spells them."""
    names = [element.name for element in bridge.elements]
    if isinstance(given, pd.DataFrame):
        if len(given) != 1:
            remedy = "give one row, with a column for each element"
            raise InputError(f"{name} is a table of {len(given):,} rows; {remedy}.")
        given = given.iloc[0]
    if not isinstance(given, Mapping | pd.Series):
        raise InputError(f'{name} is {shown(given)}; give a mapping such as {{"{names[0]}": ...}}.')
    found = {}
    for key, value in given.items():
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
    if isinstance(spread, Mapping | pd.Series | pd.DataFrame):
        own = by_element(bridge, "spread", spread)
        spreads = [read_spread(own[e.name], f"spread of {e.name}") for e in bridge.elements]
    else:
        spreads = [read_spread(spread)] * len(bridge.elements)
    return Settings(
        spreads=tuple(spreads),
        inspect_every=_whole("inspect_every", inspect_every, 1, values.MAX_YEARS),
        margin=_whole("margin", margin, 0, values.MAX_YEARS),
        paths=_whole("paths", paths, 2, MAX_PATHS),
        seed=_whole("seed", seed, 0, 10**15),
        correlation=read_correlation(correlation),
    )
