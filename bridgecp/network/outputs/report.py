"""The HTML report of a programme."""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from bridgecp.display import records
from bridgecp.model.parts import REPLACEMENT, WHOLE_BRIDGE
from bridgecp.network.inventory.codes import code_or_name
from bridgecp.network.inventory.overview import as_shown
from bridgecp.network.outcome import Outcome
from bridgecp.network.policy import Policy
from bridgecp.network.summary import FORECAST, HEADLINES, answers, subject
from bridgecp.reports.map import layout
from bridgecp.reports.page import render, settings_table

# Beyond these, the page would be slow to open.
MOST_BRIDGES = 20_000
MOST_PROJECTS = 20_000

_Legend = dict[str, list[str]]  # for each way to colour the map, what its classes mean
_LISTED = 25  # rows of a side table
_OF_A_BRIDGE = "bridge_id place vehicles_per_day deck_area_m2 ratings year_built concerns"
_OF_A_PROJECT = "year scope work_type cost closure_days user_cost basis reason pay_years"
_ALIKE = (  # words that the search takes for one another
    "st street saint, rd road, ave av avenue, dr drive, ln lane, blvd boulevard, pkwy parkway, "
    "hwy highway, rt rte route, i is interstate, ct court, pl place, cr ck crk creek, "
    "r riv river, br branch, rr railroad, mt mount, n north, s south, e east, w west"
)


def treatments_table(policy: Policy) -> pd.DataFrame:
    rows = [
        {"element": element.name, "treatment": treatment.name}
        | treatment.model_dump(exclude={"name"})
        for element in policy.elements
        for treatment in element.treatments
    ]
    if policy.replacement:
        rows.append({"element": WHOLE_BRIDGE, "treatment": REPLACEMENT} | dict(policy.replacement))
    return pd.DataFrame(rows).dropna(axis=1, how="all")


def _skipped_kinds(programme: Outcome) -> pd.DataFrame:
    by_cause = programme.inventory.skipped_lines().groupby("cause", sort=False)
    kinds = by_cause.agg(
        rows=("line", "size"), first_line=("line", "first"), its_reason=("reason", "first")
    )
    return kinds.sort_values("rows", ascending=False)


def ten_years(programme: Outcome, by_owner: bool = False) -> pd.DataFrame:
    """The cost of the works begun, by work type and year, with a row of totals."""
    table = programme.by_work_type()
    projects = programme.projects
    sums = {}
    if "cost_inflated" in projects:
        sums["total_cost_inflated"] = projects.groupby("year")["cost_inflated"].sum()
    if by_owner and programme.records["owner_in_words"].nunique() > 1:
        for owner, own in projects[projects["year"] <= len(table)].groupby("owner"):
            sums[f"{owner or 'No owner'}: owner_cost"] = own.groupby("year")["cost"].sum()
    table = table.join(pd.DataFrame(sums, pd.Index(table["year"])).fillna(0), on="year")
    table = table.set_index(programme.policy.dated(table.pop("year")).astype(str))
    table.loc["All"] = table.sum()
    return table.astype({"projects": int}).reset_index()


def _spelled_alike(names: pd.Series) -> pd.Series:
    """Each code in its commonest spelling. Real files have both "3" and "003" for one county."""
    spellings = names.value_counts().index
    commonest = {code_or_name(name): name for name in spellings[::-1]}
    return names.map({name: commonest[code_or_name(name)] for name in spellings})


def _shown(programme: Outcome) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The bridges and projects on the page: all, or else the first projects and unfunded ones."""
    projects = programme.projects.head(MOST_PROJECTS)
    bridges = programme.bridges.assign(**programme.at_a_glance)
    if len(bridges) > MOST_BRIDGES:
        unfunded = programme.unfunded["bridge_id"].head(MOST_BRIDGES // 10)
        bridges = bridges[bridges["bridge_id"].isin([*projects["bridge_id"], *unfunded])]
    return bridges, projects.assign(year=programme.policy.dated(projects["year"]))


def _colours(bridges: pd.DataFrame, programme: Outcome) -> tuple[np.ndarray, np.ndarray, _Legend]:
    """Each bridge's classes on the map, and what each class means."""
    policy = programme.policy
    years = bridges["next_work_year"].to_numpy(float, na_value=np.inf)
    ends = [end for end in (5, 10, 25) if end < policy.horizon] + [policy.horizon]
    spans = [f"{policy.dated(a + 1)}–{policy.dated(b)}" for a, b in pairwise([0, *ends])]
    by_year = np.where(np.isinf(years), 4, np.searchsorted(ends, years))
    ratings = programme.records.loc[bridges.index, policy.inspected_columns].min(axis=1)
    best = "above the window" if policy.good_from is None else "good"
    legend = {"y": [*spans, *[""] * (4 - len(spans)), "no project"], "c": ["poor", "fair", best]}
    return by_year, policy.grades(ratings), legend


def _map(programme: Outcome, bridges: pd.DataFrame) -> dict[str, object] | None:
    view = layout(bridges["longitude"].to_numpy(), bridges["latitude"].to_numpy())
    if view is None:
        return None
    by_year, by_condition, legend = _colours(bridges, programme)
    is_unfunded = bridges["bridge_id"].isin(programme.unfunded["bridge_id"]).to_numpy()
    years = bridges["next_work_year"].to_numpy(float, copy=True, na_value=np.inf)
    years[is_unfunded] = programme.policy.first_years + 0.5
    soonest_last = np.argsort(-years, kind="stable")  # so that they are drawn on top
    rows = soonest_last[view.shown[soonest_last]].tolist()
    marks = np.where(is_unfunded, " u", "")
    classes = [f"y{by_year[row]} c{by_condition[row]}{marks[row]}" for row in rows]
    points = list(zip(rows, view.x[rows], view.y[rows], classes, strict=True))
    outside = int(bridges["latitude"].notna().sum()) - len(points)
    return {"view": view, "points": points, "legend": legend, "outside": outside}


def _plain(table: pd.DataFrame) -> dict[str, object]:
    rows = table.astype(object).where(table.notna(), None).to_numpy().tolist()
    return {"columns": list(table.columns), "rows": rows}


def _described(programme: Outcome, bridges: pd.DataFrame) -> pd.DataFrame:
    """What the page's list says of each bridge."""
    policy = programme.policy
    own = programme.records.loc[bridges.index]
    table = own[_OF_A_BRIDGE.split()].assign(
        rating=own[policy.inspected_columns].min(axis=1),
        owner=own["owner_in_words"],
        county=_spelled_alike(own["county"]),
        waits=own["bridge_id"].isin(programme.unfunded["bridge_id"]).astype(int),
    )
    table = table.join(programme.waiting[["due_year", "due", "cost", "reason"]])
    return table.assign(due_year=policy.dated(table["due_year"])).round(2)


def _data(programme: Outcome, bridges: pd.DataFrame, projects: pd.DataFrame) -> dict[str, object]:
    """What the page's script searches, sorts and shows. A `row` is a bridge's place in the list."""
    policy = programme.policy
    rows = pd.Index(bridges["bridge_id"]).get_indexer(pd.Index(projects["bridge_id"]))
    committed = programme.arrays.committed
    owed = committed.owed[bridges.index] if committed else np.zeros((0, 0))
    return {
        "currency": policy.currency,
        "bridges": _plain(bridges),
        "projects": _plain(projects[_OF_A_PROJECT.split()].assign(row=rows)),
        "owed": {
            row: {policy.dated(year): amount for year, amount in enumerate(owed[row]) if amount}
            for row in np.flatnonzero(owed.any(axis=1)).tolist()
        },
        "lastOfFirstYears": policy.dated(policy.first_years),
        "lastYear": policy.dated(policy.horizon),
        "complete": len(projects) == len(programme.projects),
        "forecast": FORECAST,
        "runOut": policy.dated(policy.run_out.start),
        "alike": [group.split() for group in _ALIKE.split(",")],
    }


def _filters(bridges: pd.DataFrame, projects: pd.DataFrame) -> list[tuple[str, str, list[object]]]:
    """Each one's column, label and choices."""
    columns = projects["year"], bridges["county"], bridges["owner"], projects["work_type"]
    labels = "Year", "County", "Owner", "Work type"
    return [
        (str(column.name), label, sorted(set(column), key=lambda value: str(value).zfill(4)))
        for column, label in zip(columns, labels, strict=True)
    ]


def _unfunded(programme: Outcome, bridges: pd.DataFrame) -> Sequence[object]:
    """The busiest of them."""
    table = programme.unfunded.head(_LISTED // 2)
    rows = pd.Index(bridges["bridge_id"]).get_indexer(pd.Index(table["bridge_id"]))
    years = programme.policy.dated(table["year"])
    return records(table.assign(row=rows, place=bridges["place"].to_numpy()[rows], year=years))


def report_html(programme: Outcome) -> str:
    policy = programme.policy
    bridges, projects = _shown(programme)
    described = _described(programme, bridges)
    years = programme.years.drop(columns=["calendar_year", "shortfall"], errors="ignore")
    notes = np.where(years["year"].isin(policy.run_out), "run-out", "")
    years = years.dropna(axis=1).assign(note=notes)
    flagged = programme.bridges[programme.bridges["traffic_note"] != ""]
    traffic = "bridge_id name vehicles_per_day lanes longest_wait_minutes traffic_note"
    waiting = programme.unaffordable[["bridge_id", "name", "element", "due_year", "least_cost"]]
    every = answers(programme)
    return render(
        "bridgecp.network.outputs",
        "programme.html",
        policy.currency,
        title=f"Bridge programme, {policy.dated(1)}–{policy.dated(policy.first_years)}"
        if policy.start_year
        else f"Bridge programme, years 1–{policy.first_years}",
        subject=subject(programme),
        unfunded=_unfunded(programme, described),
        filters=_filters(described, projects),
        columns_read=as_shown(programme.inventory.columns_read),
        source=Path(programme.source).name,
        programme=programme,
        policy=policy,
        headlines=every[:HEADLINES],
        long_run=every[HEADLINES:-1],
        assumptions=every[-1],
        ten_years=ten_years(programme),
        years=years.assign(year=policy.dated(years["year"])),
        projects=projects[["bridge_id", "name", "crosses", *_OF_A_PROJECT.split()]],
        bridges_shown=len(bridges),
        map=_map(programme, bridges),
        data=_data(programme, described, projects),
        unaffordable=waiting.assign(due_year=policy.dated(waiting["due_year"])).head(_LISTED),
        flagged=flagged.nlargest(_LISTED, "vehicles_per_day")[traffic.split()],
        skipped=_skipped_kinds(programme),
        settings=settings_table(policy),
        treatments=treatments_table(policy),
    )
