"""What was read from an inventory, column by column."""

import numpy as np
import pandas as pd

from .headings import FLAGS, MEASURE_OF, MEASURES, POSITION, TEXT
from .rows import Inventory

_HELD_AS = {"year": "time", "inspected": "time", "lasting_id": "bridge_id"} | MEASURE_OF
_HELD_AS |= dict(zip(POSITION, ("longitude", "latitude"), strict=True))
_COLUMNS = ["column", "heading", "unit", "count", "least", "middle", "greatest"]


def _figures(name: str, values: pd.Series) -> list[float]:
    if name in TEXT:
        return [int((values != "").sum()), np.nan, np.nan, np.nan]
    given = np.floor(values) if name == "time" else values[np.isfinite(values)]
    return [int(values.count()), *given.quantile([0, 0.5, 1], interpolation="lower").round(3)]


def columns_read(inventory: Inventory) -> pd.DataFrame:
    """Of the bridges that are kept, before any gap is filled. Sizes are in metric units."""
    rows = []
    for name, (heading, unit) in inventory.headings.items():
        held = _HELD_AS.get(name, name.removesuffix("_code"))
        column = f"inspected {held}" if held.startswith("rating of ") else held
        if column in inventory.table:
            if held in MEASURES and unit != MEASURES[held][held]:
                unit = f"{unit}, shown in {MEASURES[held][held]}"
            unit = "1 for yes, 0 for no" if held in FLAGS else unit
            plain = "year" if held == "time" else held.removeprefix("rating of ")
            rows.append([plain, heading, unit, *_figures(held, inventory.table[column])])
    return pd.DataFrame(rows, columns=_COLUMNS)


def as_shown(columns: pd.DataFrame) -> pd.DataFrame:
    """Without thousands separators, which years must not have."""
    figures = columns[["least", "middle", "greatest"]]
    return columns.assign(**figures.map(lambda value: f"{value:.7g}", na_action="ignore"))
