"""What bridges are like. A value outside these ranges is planned as it is, with a warning."""

from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from bridgecp.display import counted
from bridgecp.errors import warn

from .rows import Inventory

_MANY = 20  # bridges, from which on they are compared with each other
_UNIT = "another unit, or a thousands separator that was taken for decimals, or the reverse"


class Range(NamedTuple):
    low: float
    high: float
    cause: str  # the likely one, of a value outside
    fewest: int = _MANY // 2  # values, for their middle to be judged


# All assumed, and wide enough for the National Bridge Inventory's real bridges.
_RANGES = {
    "length_m": Range(1, 40_000, _UNIT),
    "width_m": Range(1.5, 350, _UNIT),
    "deck_area_m2": Range(3, 600_000, _UNIT),
    "vehicles_per_day": Range(0, 500_000, "a longer time, or decimals read as thousands"),
    "lanes": Range(1, 24, "a column of something else"),
    "year_built": Range(1600, date.today().year + 5, "a column of something else"),
    "year_reconstructed": Range(1600, date.today().year + 5, "a column of something else"),
    "deck area over length times width": Range(0.15, 6, "square feet beside metres"),
    "share of all deck area": Range(0, 0.8, "a row of totals, or a slip in its size"),
    "degrees from the other bridges": Range(0, 4, "a lost sign or digit, or swapped columns"),
}
_MIDDLES = {
    "length_m": Range(5, 40_000, "a count of spans, or the length of one span", fewest=3),
    "width_m": Range(2.5, 24, "feet that are read as metres, or the reverse"),
    "vehicles_per_day": Range(15, 150_000, "counts in thousands, or for a longer time"),
}


def _compared(table: pd.DataFrame) -> dict[str, pd.Series]:
    """Figures that need several columns, or the other bridges."""
    by_sides = table["length_m"] * table["width_m"]
    area = table["deck_area_m2"].fillna(by_sides)
    position = table[["latitude", "longitude"]]
    away = (position - position.groupby(table["state"]).transform("median")).abs()
    away["longitude"] = np.minimum(away["longitude"], 360 - away["longitude"])
    distance = away.max(axis=1)
    usual = distance.groupby(table["state"]).transform("quantile", 0.75)
    return {
        "deck area over length times width": table["deck_area_m2"] / by_sides,
        "share of all deck area": area / area.sum() * (len(table) >= _MANY),
        "degrees from the other bridges": distance.where(distance > 6 * usual),
    }


def warn_of_ranges(inventory: Inventory) -> None:
    table = inventory.table.assign(**_compared(inventory.table))
    for name, (low, high, cause, _) in _RANGES.items():
        odd = table[(table[name] < low) | (table[name] > high)]
        if len(odd):
            first = odd.iloc[0]
            warn(
                f"{inventory.file}: for {counted(len(odd), 'bridge')}, {name} is outside {low:g} "
                f"to {high:g}. First, {first['bridge_id']} at line {first['line']}: "
                f"{first[name]:g}. The likely cause is {cause}."
            )
    for name, (low, high, cause, fewest) in _MIDDLES.items():
        given = table[name].dropna()
        if len(given) >= fewest and not low <= given.median() <= high:
            warn(
                f"{inventory.file}: the middle value of {name} is {given.median():g}, outside "
                f"{low:g} to {high:g}. The likely cause is {cause}."
            )
