"""From the records of an inventory to the bridges to plan: one row each, as of its last rating."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from bridgecp.display import counted
from bridgecp.errors import InputError, suggest, warn
from bridgecp.model import values
from bridgecp.model.windows import years_left
from bridgecp.network.policy import Policy, rating_column

from .placing import placed
from .reading import Inventory, reason_for

_KEY = ["state", "bridge_id"]
_RECENT = 6  # years


def last_year(table: pd.DataFrame) -> int | None:
    """The year of the latest rating. An inspection in the future is a slip, and does not count."""
    times = table["time"]
    times = times[(times < date.today().year + 1) | table["year"].notna()]
    return int(times.max()) if times.max() >= 1 else None


def _latest_rows(inventory: Inventory) -> tuple[Inventory, bool]:
    """Each bridge's latest row, or of equals the first; and whether the file is a history."""
    table = inventory.table
    repeated = table[table.duplicated(_KEY, keep=False)]
    newest_first = repeated.sort_values("time", ascending=False, kind="stable")
    kept = newest_first.groupby(_KEY)[["line", "time"]].transform("first")
    at, earlier = "line " + kept["line"].astype(str), kept["time"] > newest_first["time"]
    later = pd.Series("the bridge has a later year, on ", kept.index).mask(
        np.floor(kept["time"]) == np.floor(newest_first["time"]),
        "the bridge has a later inspection, on ",
    )
    reason = ("it repeats the bridge of " + at).mask(earlier, later + at)
    inventory = inventory.without(reason[newest_first.duplicated(_KEY)])
    return inventory, 10 * kept.loc[earlier, "line"].nunique() > len(inventory.table)


def _still_there(inventory: Inventory, history: bool) -> Inventory:
    """A bridge that a history has long stopped listing is gone. Any other awaits inspection."""
    years, last = np.floor(inventory.table["time"]), last_year(inventory.table)
    old = years <= (last or 0) - _RECENT
    if history:
        seen = "it was last seen in " + years[old].astype(int).astype(str)
        return inventory.without(seen + f", and not in the {_RECENT} years to {last}")
    if old.any():
        warn(
            f"{inventory.file}: for {counted(int(old.sum()), 'bridge')} the last inspection is "
            f"old, {_RECENT} or more years before {last}. Those ratings are taken as today's."
        )
    return inventory


def _warn_of_scale(inventory: Inventory, policy: Policy) -> None:
    overdue = []
    for element in policy.elements:
        conditions = inventory.table[rating_column(element.name)].dropna().to_numpy()
        overdue.append(years_left(element.deterioration, conditions, policy.lower(element)) < 1)
    every = np.concatenate(overdue)
    if every.all() or not every.any():
        warn(
            f"{inventory.file}: {'every' if every.all() else 'no'} element is overdue (the window "
            f"ends at {policy.window.lower:g}). If that is a surprise, the ratings' scale may be "
            "wrong: `ratings` in a mapping converts it, even where lower is better."
        )


def _loosely(column: str, text: Any) -> str:
    """Codes match with or without their leading zeros; IDs only with them."""
    text = values.text(str(text)).casefold()
    return text.lstrip("0") if column != "bridge_id" and text.isdigit() else text


def _filtered(inventory: Inventory, filters: Mapping[str, Any], nhs: bool) -> Inventory:
    table, reasons = inventory.table, []
    for column, wanted in filters.items():
        if wanted is None:
            continue
        wanted = [wanted] if np.isscalar(wanted) else list(wanted)
        present = {text: _loosely(column, text) for text in table[column].unique() if text}
        known = set(present.values())
        for value in wanted:
            if _loosely(column, value) not in known:
                remedy = suggest(value, sorted(present)[:5000]) if present else "the file has none."
                raise InputError(
                    f'{inventory.file}: no usable row has {column} "{value}"; {remedy}'
                )
        chosen = table[column].map(present).isin([_loosely(column, value) for value in wanted])
        reasons.append(reason_for(~chosen, f"left out by the {column} filter"))
    if nhs:
        if table["nhs"].isna().all():
            problem = "does not say which bridges are on the National Highway System"
            raise InputError(f"{inventory.file}: {problem}; add a column nhs, or drop that filter.")
        reasons.append(reason_for(table["nhs"] != 1, "left out by the nhs filter"))
    if not reasons:
        return inventory
    every = pd.concat(reasons)
    return inventory.without(every[~every.index.duplicated()])


def require_bridges(inventory: Inventory) -> Inventory:
    if inventory.table.empty:
        firsts = inventory.skipped.drop_duplicates("reason").head(5).to_numpy()
        details = [f"{inventory.file}: line {line}: {reason}." for line, _, reason in firsts]
        problem = f"{inventory.file}: has no row that can be planned; check the file."
        raise InputError(problem, *details)
    return inventory


def select(
    inventory: Inventory, policy: Policy, filters: Mapping[str, Any], nhs: bool
) -> tuple[Inventory, int | None]:
    """The bridges that can be planned and pass the filters, and the calendar year of year 0.

    Conditions and that year are settled first, so that no filter changes a bridge.
    """
    inventory = _still_there(*_latest_rows(require_bridges(inventory)))
    table = inventory.table
    clash = table["bridge_id"].duplicated(keep=False)  # IDs are unique only within a state
    table.loc[clash, "bridge_id"] = table.loc[clash, "state"] + "-" + table.loc[clash, "bridge_id"]
    sizeless = table[["length_m", "deck_area_m2"]].isna().all(axis=1)
    problem = "it has neither length_m (item 49) nor deck_area_m2"
    inventory = require_bridges(inventory.without(reason_for(sizeless, problem)))
    inventory = replace(inventory, table=placed(inventory.table, policy))
    _warn_of_scale(inventory, policy)
    return require_bridges(_filtered(inventory, filters, nhs)), last_year(inventory.table)


def skipped_lines(inventory: Inventory) -> pd.DataFrame:
    """One row for each line that is not planned. With a column per year, a line is many records."""
    skipped = inventory.skipped[~inventory.skipped["line"].isin(inventory.table["line"])]
    return skipped.drop_duplicates("line", keep="last", ignore_index=True)
