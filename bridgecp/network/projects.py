"""Projects: the works of one bridge in one year, as an agency lets them."""

import numpy as np
import pandas as pd

from bridgecp.core import costs

from .payments import instalments
from .policy import Policy
from .policy.treatments import WORK_TYPES
from .work_list import BASES


def _highest(column: pd.Series, order: list[str], starts: np.ndarray) -> np.ndarray:
    """For each project, the value of its works that comes last in the order."""
    places = pd.Index(order).get_indexer(column)
    return np.array(order, object)[np.maximum.reduceat(places, starts)]


def projects_table(
    works: pd.DataFrame, rows: np.ndarray, records: pd.DataFrame, policy: Policy, inflation: float
) -> pd.DataFrame:
    """By year, then with the firmest basis and the dearest first.

    `works` are named, and in order of bridge and year; `rows` has each one's bridge in `records`.
    """
    starts = np.flatnonzero(np.diff(rows * (policy.horizon + 1) + works["year"], prepend=-1))
    bridges = records.iloc[rows[starts]]
    years = works["year"].to_numpy()[starts]
    parts = (works["element"].astype(object) + ": " + works["treatment"].astype(object)).to_numpy()
    is_first = np.isin(np.arange(len(works)), starts)
    # One work sets the year, and gives the reason. The others come along to share its closure.
    project = is_first.cumsum()
    by_urgency = np.lexsort((works["years_early"], works["basis"] != "committed", project))
    setters = by_urgency[starts]

    def together(column: str) -> np.ndarray:
        own = works[column].to_numpy()
        largest = np.maximum.reduceat(own, starts)
        total = np.add.reduceat(own, starts)
        return costs.together(largest, total, policy.overlap)

    table = pd.DataFrame({
        "bridge_id": bridges["bridge_id"].to_numpy(),
        "name": bridges["name"].to_numpy(),
        "crosses": bridges["crosses"].to_numpy(),
        "owner": bridges["owner_in_words"].to_numpy(),
        "year": years,
        "calendar_year": policy.dated(years) if policy.start_year else np.nan,
        "scope": np.add.reduceat(np.where(is_first, parts, "; " + parts), starts),
        "work_type": _highest(works["work_type"], ["", *WORK_TYPES], starts),
        "cost": np.add.reduceat(works["cost"].to_numpy(), starts).round(2),
        "closure_days": together("days"),
        "user_cost": together("user_cost").round(2),
        "rating": bridges[policy.inspected_columns].min(axis=1).to_numpy(),
        "basis": _highest(works["basis"], BASES[::-1], starts),
        "reason": works["reason"].to_numpy()[setters],
        "pay_years": bridges["pay_years"].to_numpy(int),
    })  # fmt: skip
    table = table.join(bridges[["ratings", "year_built", "concerns"]].reset_index(drop=True))
    if inflation:  # each instalment is in the money of its own year
        end = policy.horizon + 1
        prices = (1 + inflation) ** np.arange(end)
        for count, own in table.groupby("pay_years"):
            rise = (instalments(count, end) @ prices)[own["year"]]
            table.loc[own.index, "cost_inflated"] = (own["cost"] * rise).round(2)
    firmness = pd.Index(BASES).get_indexer(table["basis"])
    return table.iloc[np.lexsort((-table["cost"], firmness, years))].reset_index(drop=True)
