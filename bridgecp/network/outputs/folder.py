"""Writing a programme's folder."""

import json
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from bridgecp.files.bridge_file import save
from bridgecp.files.output import write_csv, write_text
from bridgecp.files.result_set import result_set
from bridgecp.network.outcome import Outcome
from bridgecp.parallel.cores import result_of

from .geojson import write_geojson
from .report import report_html
from .workbook import stored_table, write_programme_workbook

TABLES = (
    "bridges", "works", "years", "skipped", "tradeoff", "scenarios", "undone", "projects",
    "unfunded",
)  # fmt: skip
_OTHER_FILES = "summary.json", "report.html", "programme.xlsx", "bridges.geojson"
FILES = (*(f"{name}.csv" for name in TABLES), *_OTHER_FILES)


def export_names(ids: list[str]) -> dict[str, str]:
    """A file name for each ID. IDs that would share one get a number."""
    names: dict[str, str] = {}
    for bridge_id in dict.fromkeys(each.strip() for each in ids):
        stem = re.sub(r'[\\/:*?"<>|]', "_", bridge_id)
        taken = {name.casefold() for name in names.values()}
        free = (f"{stem}-{n}.yaml" if n > 1 else f"{stem}.yaml" for n in range(1, len(ids) + 2))
        names[bridge_id] = next(name for name in free if name.casefold() not in taken)
    return names


def write_folder(programme: Outcome, folder: Path, export: list[str]) -> None:
    file_names = export_names(export)
    bridges = {name: programme.bridge(bridge_id) for bridge_id, name in file_names.items()}
    # The workbook spends most of its time compressing, which leaves Python free for the rest.
    with result_set(folder) as drafts, ThreadPoolExecutor(1) as beside:
        workbook = beside.submit(write_programme_workbook, programme, drafts / "programme.xlsx")
        for name in TABLES:
            write_csv(drafts / f"{name}.csv", stored_table(programme, name))
        write_csv(drafts / "next-year.csv", programme.next_year)
        write_text(drafts / "next-year.json", programme.handover.model_dump_json(indent=2) + "\n")
        write_text(drafts / "summary.json", json.dumps(programme.to_dict(), indent=2) + "\n")
        write_text(drafts / "report.html", report_html(programme))
        write_geojson(programme, drafts / "bridges.geojson")
        for name, bridge in bridges.items():
            save(bridge, drafts / name)
        result_of(workbook)
