"""The HTML report of a programme."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from bridgecp.network.policy import Policy, rating_column
from bridgecp.network.wording import sections
from bridgecp.reports.page import render, settings_table

from .map import layout

if TYPE_CHECKING:
    from bridgecp.network.programme import Programme

# Beyond these, the page would be slow to open.
MOST_BRIDGES, MOST_WORKS = 20_000, 20_000

_LISTED = 25  # rows of a side table


def treatments_table(policy: Policy) -> pd.DataFrame:
    rows = [
        {"element": element.name, "treatment": treatment.name}
        | treatment.model_dump(exclude={"name"})
        for element in policy.elements
        for treatment in element.treatments
    ]
    return pd.DataFrame(rows).dropna(axis=1, how="all")


def _skipped_kinds(found: Programme) -> pd.DataFrame:
    kinds = found.skipped["reason"].astype(str).str.replace(r"line \d+", "another line", regex=True)
    kinds = kinds.str.replace(r'is "\w?", not 1', "is not 1", regex=True)
    return kinds.value_counts().head(12).rename("rows").reset_index()


def _shown(found: Programme) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The bridges and works that the page holds: all, or else the first works and their bridges."""
    works = found.next_works(found.policy.horizon).head(MOST_WORKS)
    bridges = found.bridges.assign(**found.at_a_glance)
    if len(bridges) > MOST_BRIDGES:
        bridges = bridges[bridges["bridge_id"].isin(works["bridge_id"])]
    works = works.merge(bridges[["bridge_id", "name", "county", "owner"]], how="left")
    works["year"] += found.policy.start_year or 0
    columns = "year bridge_id name county owner element treatment cost years_late reason"
    return bridges, works[
        [name for name in columns.split() if found.defers or name != "years_late"]
    ]


def _colours(bridges: pd.DataFrame, policy: Policy) -> tuple[Any, dict[str, list[str]]]:
    """Each bridge's classes on the map, and what each class means."""
    start, years = (
        policy.start_year or 0,
        bridges["next_work_year"].to_numpy(float, na_value=np.inf),
    )
    ends = [end for end in (5, 10, 25) if end < policy.horizon] + [policy.horizon]
    spans = [f"{start + a + 1}–{start + b}" for a, b in zip([0, *ends], ends, strict=False)]
    by_year = np.where(np.isinf(years), 4, np.searchsorted(ends, years))
    poor, upper = policy.poor_below, max(policy.window.upper, policy.poor_below)
    by_condition = (bridges["condition"] >= poor).to_numpy(int) + (
        bridges["condition"] > upper
    ).to_numpy(int)
    names = [f"poor: below {poor:g}", f"{poor:g} to {upper:g}", f"above {upper:g}"]
    legend = {"y": [*spans, *[""] * (4 - len(spans)), "no work"], "c": names}
    return (by_year, by_condition), legend


def _map(found: Programme, bridges: pd.DataFrame) -> dict[str, Any] | None:
    view = (
        layout(bridges["longitude"].to_numpy(), bridges["latitude"].to_numpy())
        if len(bridges)
        else None
    )
    if view is None:
        return None
    (by_year, by_condition), legend = _colours(bridges, found.policy)
    rows = [
        row for row in np.argsort(-by_year, kind="stable").tolist() if view.shown[row]
    ]  # soonest on top
    points = [(row, view.x[row], view.y[row], by_year[row], by_condition[row]) for row in rows]
    outside = int(bridges["latitude"].notna().sum()) - len(points)
    return {"view": view, "points": points, "legend": legend, "outside": outside}


def _data(found: Programme, bridges: pd.DataFrame, works: pd.DataFrame) -> dict[str, Any]:
    """What the page's script searches, sorts and shows."""
    policy = found.policy
    conditions = found._records.loc[bridges.index, [rating_column(e.name) for e in policy.elements]]
    about = bridges[["bridge_id", "name", "county", "owner", "vehicles_per_day", "concurrent_lcc"]]
    about = about.join(conditions).round(2).astype(object)
    return {
        "currency": policy.currency,
        "elements": [element.name for element in policy.elements],
        "bridges": about.where(about.notna(), None).to_numpy().tolist(),
        "columns": list(works.columns),
        "works": works.astype(object).to_numpy().tolist(),
        "complete": len(works) == len(found.works),
    }


def report_html(found: Programme) -> str:
    policy, start = found.policy, found.policy.start_year or 0
    bridges, works = _shown(found)
    totals = (
        found.next_works(5)
        .groupby("year", as_index=False)
        .agg(bridges=("bridge_id", "nunique"), works=("cost", "size"), agency_cost=("cost", "sum"))
    )
    years = found.years.drop(columns=["calendar_year", "shortfall"], errors="ignore")
    flagged = found.bridges[found.bridges["traffic_note"] != ""].nlargest(
        _LISTED, "vehicles_per_day"
    )
    waiting = found.unaffordable[
        ["bridge_id", "name", "element", "due_year", "least_cost", "reason"]
    ]
    return render(
        "programme.html",
        title=f"Maintenance programme: {Path(found.source).name}",
        programme=found,
        policy=policy,
        summary=found.to_dict(),
        sections=sections(found),
        totals=totals.assign(year=totals["year"] + start),
        years=years.assign(year=years["year"] + start),
        works=works,
        bridges_shown=len(bridges),
        map=_map(found, bridges),
        data=_data(found, bridges, works),
        unaffordable=waiting.assign(due_year=waiting["due_year"] + start).head(20 * _LISTED),
        flagged=flagged[
            [
                "bridge_id",
                "name",
                "vehicles_per_day",
                "lanes",
                "longest_wait_minutes",
                "traffic_note",
            ]
        ],
        skipped=_skipped_kinds(found),
        settings=settings_table(policy),
        treatments=treatments_table(policy),
    )
