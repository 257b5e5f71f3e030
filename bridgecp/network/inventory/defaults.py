"""Filling in what an inventory does not say, and counting each time."""

from dataclasses import replace

import numpy as np
import pandas as pd

from bridgecp.network.policy import Policy

from .rows import Filling, Inventory


def fill_gaps(inventory: Inventory, policy: Policy) -> Inventory:
    """Without gaps, and with a column that names those `filled`."""
    table = inventory.table.assign(filled="")
    defaults = policy.defaults
    fillings = []

    def fill(column: str, rows: pd.Series, value: float | pd.Series, rule: str) -> None:
        if rows.any():
            table[column] = table[column].mask(rows, value)
            table.loc[rows, "filled"] += f" {column}"
            fillings.append(Filling(column, rule, table.loc[rows, "bridge_id"]))

    def lacks(column: str) -> pd.Series:
        return table[column].isna()

    approach = table["approach_width_m"]
    has_only_approach = lacks("width_m") & lacks("deck_area_m2") & approach.notna()
    fill("width_m", has_only_approach, approach, "the approach roadway's width (item 32)")
    needs_width = lacks("width_m") & (lacks("deck_area_m2") | lacks("length_m"))
    fill("width_m", needs_width, defaults.width_m, f"the policy's default, {defaults.width_m:g}")
    length = table["deck_area_m2"] / table["width_m"]
    fill("length_m", lacks("length_m"), length, "deck area / width")
    table["deck_area_m2"] = table["deck_area_m2"].fillna(table["length_m"] * table["width_m"])

    farthest = policy.traffic.detour_max_km
    rule = f"no detour: coded as none, or over {farthest:g} km"
    fill("detour_km", table["detour_km"] > farthest, np.inf, rule)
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

    table["pay_years"] = policy.years_to_pay(table["deck_area_m2"].to_numpy())
    table[policy.mended_columns] = False
    return replace(inventory, table=table, fillings=tuple(fillings))


def with_overdue_prices(inventory: Inventory, policy: Policy) -> Inventory:
    table = inventory.table
    overdue = policy.overdue
    assert overdue is not None
    price = overdue.price_per_m2 * table["deck_area_m2"]
    price += overdue.price_per_daily_vehicle * table["vehicles_per_day"]
    if overdue.severe:
        price *= np.where(policy.is_severe(table), overdue.severe.factor, 1.0)
    return replace(inventory, table=table.assign(overdue_price=price))


def count_filled(inventory: Inventory) -> pd.DataFrame:
    """For how many of the bridges that are planned each rule was used."""
    counts = [
        (column, rule, int(bridge_ids.isin(inventory.table["bridge_id"]).sum()))
        for column, rule, bridge_ids in inventory.fillings
    ]
    used = [count for count in counts if count[-1]]
    return pd.DataFrame(used, columns=["column", "filled_with", "bridges"])
