"""A programme as one workbook."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from bridgecp.network.wording import sections
from bridgecp.reports import sheets
from bridgecp.reports.page import settings_table

from .report import treatments_table

if TYPE_CHECKING:
    from bridgecp.network.programme import Programme


def _assumptions(found: Programme) -> pd.DataFrame:
    rows = [("Inventory", Path(found.source).name), ("Headings", " ".join(found.reading.split()))]
    rows += [
        (f"Filled in: {name}", f"{rule}, for {count:,} bridges")
        for name, rule, count in found.filled.to_numpy()
    ]
    rows += settings_table(found.policy).to_numpy().tolist()
    for treatment in treatments_table(found.policy).to_dict("records"):
        name = f"{treatment.pop('element')}: {treatment.pop('treatment')}"
        rows.append((name, ", ".join(f"{k} {v:g}" for k, v in treatment.items() if pd.notna(v))))
    return pd.DataFrame(rows, columns=["assumption", "value"])


def write_programme_workbook(found: Programme, path: Path) -> None:
    works, scenarios = found.works, found.scenarios
    if found.policy.start_year:
        works = works.assign(calendar_year=works["year"] + found.policy.start_year)
    if scenarios is None:
        scenarios = pd.DataFrame(columns=["scenario", "year", "agency_cost", "poor_share"])
    tables = {
        "Works": works,
        "Bridges": found.bridges,
        "Years": found.years,
        "Scenarios": scenarios,
    }
    tables |= {"Skipped": found.skipped} | ({"Undone": found.undone} if found.defers else {})
    rows = [(title, line) for title, lines in sections(found).items() for line in lines]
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
    rows += [(key, value) for key, value in found.to_dict().items() if not isinstance(value, list)]
    summary = pd.DataFrame(rows, columns=["item", "value"])
    sheets.write_sheets(path, {"Summary": summary} | tables | {"Assumptions": _assumptions(found)})
