"""Inventories: growth to the size of the US inventory, and budgets beside worst first."""

import json
import random
import statistics
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from .measure import ROOT, process, show

_RELEASE_1_1 = "79072e3"
_COUNTIES = "003", "005", "021", "027", "031", "033", "510"  # Maryland's with 300-800 bridges
_COLUMNS = "budget seconds megabytes gap"


def _varied(source: Path, target: Path, count: int) -> None:
    """The source's rows over and over, with new IDs, sizes, traffic and ratings: no two alike."""
    header, *lines = source.read_text(encoding="latin-1").splitlines()
    at = {name: index for index, name in enumerate(header.split(","))}
    rows = [line.split(",") for line in lines if line.count(",") + 1 == len(at)]
    rows = [row for row in rows if row[at["RECORD_TYPE_005A"]] == "1"]
    ratings = [index for name, index in at.items() if name[-3:] in ("058", "059", "060", "062")]
    draw, length, traffic = random.Random(1), at["STRUCTURE_LEN_MT_049"], at["ADT_029"]
    with target.open("w", encoding="utf-8") as file:
        print(header, file=file)
        for n in range(count):
            row = rows[n % len(rows)].copy()
            row[at["STRUCTURE_NUMBER_008"]] = f"V{n}"
            # The last seven decimals of the length are the row's own number.
            row[length] = f"{float(row[length] or 20) * draw.uniform(0.7, 1.3):.1f}{n:07}"
            row[traffic] = str(round(float(row[traffic] or 0) * draw.uniform(0.5, 1.5)))
            for index in (index for index in ratings if row[index].isdigit()):
                row[index] = str(min(9, max(0, int(row[index]) + draw.choice((-1, 0, 0, 1)))))
            print(",".join(row), file=file)


def _network(path: Path, *flags: object, cwd: Path = ROOT) -> tuple[float, float, dict[str, Any]]:
    """Seconds, peak megabytes and the summary of one whole process."""
    with tempfile.TemporaryDirectory() as folder:
        seconds, megabytes = process("network", path.resolve(), "--out", folder, *flags, cwd=cwd)
        return seconds, megabytes, json.loads(Path(folder, "summary.json").read_text())


def _mean_need(summary: dict[str, Any]) -> float:
    return statistics.mean(summary["spending_by_year"])


def _peer(folder: Path) -> Path:
    """Release 1.1.0 with its own example policy, taken from the history and compiled."""
    archive = subprocess.check_output(["git", "archive", _RELEASE_1_1], cwd=ROOT)
    folder.mkdir()
    subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
    _network(folder / "params" / "synthetic-nbi.txt", "--defer", "--budget", 450_000, cwd=folder)
    return folder


def scale(source: Path, count: int) -> None:
    """With no budget, and deferring at 60% of the mean need, beside release 1.1.0."""
    with tempfile.TemporaryDirectory() as folder:
        _varied(source, path := Path(folder, "varied.txt"), count)
        releases = {"this one": ROOT, "1.1.0": _peer(Path(folder, "peer"))}
        for release, cwd in releases.items():
            *loose, free = _network(path, cwd=cwd)
            money = "--defer", "--budget", round(0.6 * _mean_need(free))
            *tight, summary = _network(path, *money, cwd=cwd)
            rows = [("none", *loose, free["gap"]), ("60% of the need", *tight, summary["gap"])]
            show(f"{count:,} rows of {source.name}, varied: {release}", _COLUMNS, rows)


def budget(source: Path) -> None:
    """The whole inventory, then a target beside one budget of the same size."""
    *cost, free = _network(source)
    rows = [("none", *cost, free["gap"])]
    *cost, tight = _network(source, "--defer", "--budget", round(_mean_need(free) / 2))
    rows.append(("half the need", *cost, tight["gap"]))
    *cost, aimed = _network(source, "--nhs", "--target", "2%")
    rows.append(("NHS, a target of 2%", *cost, aimed["gap"]))
    *cost, given = _network(source, "--nhs", "--defer", "--budget", aimed["target_budget"])
    rows.append(("NHS, the target's budget", *cost, given["gap"]))
    show(source.name, _COLUMNS, rows)


def counties(source: Path) -> None:
    """Small programmes, where single works take much of a year's money, on half their need."""
    rows = []
    for county in _COUNTIES:
        free = _network(source, "--county", county)[2]
        money = "--defer", "--budget", round(_mean_need(free) / 2)
        *cost, summary = _network(source, "--county", county, *money)
        rows.append((county, summary["planned"], *cost, summary["gap"]))
    show(f"Counties of {source.name}", "county bridges seconds megabytes gap", rows)
