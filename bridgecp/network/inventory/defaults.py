"""Filling in what an inventory does not say, and counting each time."""

from typing import Any

import numpy as np
import pandas as pd

from bridgecp.network.policy import Policy


def fill_gaps(table: pd.DataFrame, policy: Policy) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The table without gaps, plus a column `filled`; and how often each rule was used."""
    table, defaults, counts = table.assign(filled=""), policy.defaults, []

    def fill(column: str, rows: pd.Series, value: Any, rule: str) -> None:
        if rows.any():
            table[column] = table[column].mask(rows, value)
            table.loc[rows, "filled"] += f" {column}"
            counts.append((column, rule, int(rows.sum())))

    def lacks(*columns: str) -> pd.Series:
        return table[list(columns)].isna().all(axis=1)

    approach = table["approach_width_m"]
    rule = "the approach roadway's width (item 32)"
    fill("width_m", lacks("width_m", "deck_area_m2") & approach.notna(), approach, rule)
    needed = lacks("width_m") & (lacks("deck_area_m2") | lacks("length_m"))
    fill("width_m", needed, defaults.width_m, f"the policy's default, {defaults.width_m:g}")
    fill(
        "length_m", lacks("length_m"), table["deck_area_m2"] / table["width_m"], "deck area / width"
    )
    table["deck_area_m2"] = table["deck_area_m2"].fillna(table["length_m"] * table["width_m"])
    rule = f"no detour: coded as none, or over {policy.traffic.detour_max_km:g} km"
    fill("detour_km", table["detour_km"] > policy.traffic.detour_max_km, np.inf, rule)
    columns = ["vehicles_per_day", "detour_km"]
    if policy.traffic.queue:
        columns += ["lanes", "directions", "urban"]
    if policy.traffic.queue or policy.traffic.truck_time_value_per_hour is not None:
        columns.append("truck_share")
    for column in columns:
        value = getattr(defaults, column)
        said = ("urban" if value else "rural") if column == "urban" else f"{value:g}"
        fill(column, lacks(column), float(value), f"the policy's default, {said}")
    table["filled"] = table["filled"].str.strip()
    return table, pd.DataFrame(counts, columns=["column", "filled_with", "bridges"])
