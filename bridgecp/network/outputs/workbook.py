"""A programme as one workbook."""

from pathlib import Path

import pandas as pd

from bridgecp.files import sheets
from bridgecp.network.outcome import Outcome
from bridgecp.network.summary import answers
from bridgecp.reports.page import settings_table

from .report import ten_years, treatments_table

_COLUMNS = {
    "tradeoff": ["budget", "lcc", "bound", "extra_cost"],
    "scenarios": ["scenario", "year", "agency_cost", "poor_share", "good_share"],
}


def stored_table(programme: Outcome, name: str) -> pd.DataFrame:
    """One of the programme's tables. If the run did not make it, its headings alone."""
    table = getattr(programme, name)
    return pd.DataFrame(columns=_COLUMNS[name]) if table is None else table


def _assumptions(programme: Outcome) -> pd.DataFrame:
    rows = [
        ("Inventory", Path(programme.source).name),
        ("Headings", " ".join(programme.reading.split())),
    ]
    rows += [
        (f"Filled in: {name}", f"{rule}, for {count:,} bridges")
        for name, rule, count in programme.filled.to_numpy()
    ]
    rows += settings_table(programme.policy).to_numpy().tolist()
    for treatment in treatments_table(programme.policy).to_dict("records"):
        name = f"{treatment.pop('element')}: {treatment.pop('treatment')}"
        settings = [
            f"{key} {value if isinstance(value, str) else format(value, 'g')}"
            for key, value in treatment.items()
            if pd.notna(value)
        ]
        rows.append((name, ", ".join(settings)))
    return pd.DataFrame(rows, columns=["assumption", "value"])


def _sheets(programme: Outcome) -> dict[str, pd.DataFrame]:
    tables = {
        "Works": programme.works,
        "Bridges": programme.bridges,
        "Years": programme.years,
        "Scenarios": stored_table(programme, "scenarios"),
        "Skipped": programme.skipped,
        "Undone": programme.undone,
        "Assumptions": _assumptions(programme),
        "Ten years": ten_years(programme, by_owner=True),
        "Projects": programme.projects,
        "Unfunded": programme.unfunded,
    }
    if not programme.defers:
        del tables["Undone"]
    if programme.scenario_totals is not None:
        tables["Budgets"] = programme.scenario_table()
    return tables


def write_programme_workbook(programme: Outcome, path: Path) -> None:
    tables = _sheets(programme)
    rows: list[tuple[str, object]] = [("Warning", line) for line in programme.warnings]
    rows += [(answer.question, line) for answer in answers(programme) for line in answer.lines]
    for title, table in tables.items():
        if len(table) >= sheets.MAX_ROWS:
            kept = sheets.MAX_ROWS - 2
            notice = (
                f"The sheet {title} has the first {kept:,} of {len(table):,} rows, which is "
                f"Excel's row limit. {title.lower()}.csv has them all."
            )
            rows.insert(0, ("Cut short", notice))
            last = pd.DataFrame({table.columns[0]: [notice]})
            tables[title] = pd.concat([table.head(kept), last], ignore_index=True)
    figures = programme.to_dict()
    rows += [(key, value) for key, value in figures.items() if not isinstance(value, list)]
    summary = pd.DataFrame(rows, columns=["item", "value"])
    sheets.write_sheets(path, {"Summary": summary} | tables)
