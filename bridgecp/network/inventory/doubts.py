"""Signs that a file was misread as a whole, even if no single cell shows it."""

import numpy as np
import pandas as pd

from bridgecp.errors import warn
from bridgecp.model.wear import years_left
from bridgecp.network.policy import Policy, rating_column

from .rows import Cause, Inventory

_MOST_LOST = 0.1  # of the bridges
_MOST_FILLED = 0.5
# The causes that lose a bridge, each with its remedy.
_LOSSES = {
    Cause.REPEATED_ID: "check that bridge_id is the bridges' own number, or add a state or year",
    Cause.BROKEN_LINE: "mend those lines, or export the file again",
    Cause.NO_ID: "give each bridge an ID, or name another column as bridge_id in a mapping",
    Cause.NO_RATING: "name the columns of all ratings in a mapping",
    Cause.FAULTY_RATING: "say under `ratings` in a mapping what such values stand for",
    Cause.FAULTY_VALUE: "correct those cells, or empty them",
    Cause.NO_SIZE: "name a length or a deck area in a mapping",
    Cause.GONE: "check the years, or leave out the bridges that no longer stand",
    Cause.INFEASIBLE: "lift a blackout year, or add --defer",
}


def warn_of_scale(inventory: Inventory, policy: Policy) -> None:
    """Ratings on another scale, or one on which lower is better, make most or nothing overdue."""
    table = inventory.table
    overdue = pd.DataFrame(index=table.index)
    for element in policy.elements:
        rated = table[rating_column(element.name)].dropna()
        years = years_left(element.deterioration, rated.to_numpy(), policy.lower(element))
        overdue[element.name] = pd.Series(years < 1, rated.index, float)
    width = table["width_m"].fillna(policy.defaults.width_m)
    area = table["deck_area_m2"].fillna(table["length_m"] * width)
    share = np.average(overdue.any(axis=1), weights=area)
    if overdue.all(axis=None):
        sign = "every element is overdue"
    elif share > 0.5:
        sign = f"{share:.0%} of the deck area is overdue"
    elif share == 0:
        sign = "no element is overdue"
    else:
        return
    warn(
        f"{inventory.file}: {sign} (the window ends at {policy.window.lower:g}). If that is a "
        "surprise, the ratings' scale may be wrong: `ratings` in a mapping converts it, even where "
        "lower is better."
    )


def _many_lost(inventory: Inventory) -> list[str]:
    skipped = inventory.skipped
    filtered = skipped.loc[skipped["cause"] == Cause.FILTERED, "bridge_id"]
    kept = pd.concat([inventory.table["bridge_id"], filtered])
    lost = skipped[skipped["cause"].isin(list(_LOSSES))]
    is_own_bridge = lost["cause"].isin([Cause.REPEATED_ID, Cause.NO_ID])
    is_first_loss = ~lost["bridge_id"].isin(kept) & ~lost["bridge_id"].duplicated(keep="last")
    lost = lost[is_own_bridge | is_first_loss]
    count = len(lost) + len(kept)
    if len(lost) <= _MOST_LOST * count:
        return []
    cause = lost["cause"].value_counts().index[0]
    example = lost[lost["cause"] == cause].iloc[0]
    return [
        f"{len(lost):,} of the file's {count:,} bridges are not planned. The commonest reason, as "
        f"on line {example['line']}: {example['reason']}. To plan them, {_LOSSES[cause]}."
    ]


def _mostly_filled(filled: pd.DataFrame, planned: int, column: str, what: str) -> list[str]:
    counts = filled[filled["column"] == column].set_index("filled_with")["bridges"]
    if counts.sum() <= _MOST_FILLED * planned:
        return []
    return [
        f"{what} is filled in for {counts.sum():,} of {planned:,} bridges, mostly with "
        f"{counts.idxmax()}. If the file has it, name its column as {column} in a mapping; if not, "
        "add that column."
    ]


def warn_of_losses(inventory: Inventory, filled: pd.DataFrame) -> list[str]:
    """Warn if many bridges are lost or made up, and return the same sentences for the report."""
    doubts = _many_lost(inventory)
    doubts += _mostly_filled(filled, len(inventory.table), "vehicles_per_day", "Traffic")
    doubts += _mostly_filled(filled, len(inventory.table), "width_m", "Width")
    for doubt in doubts:
        warn(f"{inventory.file}: {doubt}")
    return doubts
