"""Inventories: growth to the size of the US inventory, and budgets beside worst first."""

import json
import random
import statistics
import tempfile
from pathlib import Path
from typing import Any

from .measure import LAST_RELEASE, PAPER, ROOT, process, python, release, show

_COUNTIES = "003", "005", "021", "027", "031", "033", "510"  # Maryland's with 300-800 bridges
_TURNS = 5
_COLUMNS = "release work seconds megabytes gap"
_COUNTY = "params/county-register.csv", "--mapping", "params/county-mapping.yaml"
_TERMS = (
    "--budget params/county-budget.csv --inflation 3% --defer "
    "--committed params/county-committed.csv --decisions params/county-decisions.csv"
)


def _varied(source: Path, target: Path, count: int) -> None:
    """The source's rows over and over, with new IDs, sizes, traffic and ratings: no two alike."""
    header, *lines = source.read_text(encoding="latin-1").splitlines()
    at = {name: index for index, name in enumerate(header.split(","))}
    rows = [line.split(",") for line in lines if line.count(",") + 1 == len(at)]
    rows = [row for row in rows if row[at["RECORD_TYPE_005A"]] == "1"]
    ratings = [index for name, index in at.items() if name[-3:] in ("058", "059", "060", "062")]
    draw = random.Random(1)
    length = at["STRUCTURE_LEN_MT_049"]
    traffic = at["ADT_029"]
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


def _releases() -> dict[str, Path]:
    """This release and the last, each with its own example policy, and each compiled."""
    folders = {"this one": ROOT, LAST_RELEASE: release()}
    for cwd in folders.values():
        _network(cwd / "params" / "synthetic-nbi.txt", "--defer", "--budget", 450_000, cwd=cwd)
    return folders


def first_runs(source: Path) -> None:
    """On an empty cache, beside `import pandas`. Compiling is a cold run less a warm one."""
    pandas = statistics.median(python("-c", "import pandas")[0] for _ in range(5))
    rows = [("import pandas", pandas, 1.0)]
    with tempfile.TemporaryDirectory() as folder:
        out = "--out", Path(folder, "out")
        commands: dict[str, tuple[object, ...]] = {
            "rank, the paper's ten best": ("rank", PAPER, "--top", 10),
            "the county": ("network", *_COUNTY, *out),
            "the county on its own terms": ("network", *_COUNTY, *_TERMS.split(), *out),
        }
        for n, (name, command) in enumerate(commands.items()):
            seconds = process(*command, NUMBA_CACHE_DIR=f"{folder}/{n}")[0]
            rows.append((name, seconds, seconds / pandas))
        for version, cwd in {"this one": ROOT, LAST_RELEASE: release()}.items():
            state = "network", source.resolve(), "--defer", "--budget", 45e6, *out
            cache = f"{folder}/{version}"
            cold, warm = (process(*state, cwd=cwd, NUMBA_CACHE_DIR=cache)[0] for _ in range(2))
            rows.append((f"compiling for a state, {version}", cold - warm, (cold - warm) / pandas))
    show("First runs", "work seconds times_pandas", rows)


def scale(source: Path, count: int) -> None:
    """With no budget, and deferring at 60% of the mean need."""
    with tempfile.TemporaryDirectory() as folder:
        _varied(source, path := Path(folder, "varied.txt"), count)
        for version, cwd in _releases().items():
            *loose, free = _network(path, cwd=cwd)
            money = "--defer", "--budget", round(0.6 * _mean_need(free))
            *tight, summary = _network(path, *money, cwd=cwd)
            rows = [(version, "no budget", *loose, free["gap"])]
            rows.append((version, "60% of the need", *tight, summary["gap"]))
            show(f"{count:,} rows of {source.name}, varied", _COLUMNS, rows)


def no_budget(source: Path) -> None:
    """Both releases take turns, and each keeps its least time, since a machine's speed drifts."""
    folders = _releases()
    runs: dict[str, list[tuple[float, float]]] = {version: [] for version in folders}
    for _ in range(_TURNS):
        for version, cwd in folders.items():
            runs[version].append(_network(source, cwd=cwd)[:2])
    rows = [(version, *min(own)) for version, own in runs.items()]
    show(f"{source.name} with no budget", "release seconds megabytes", rows)


def budget(source: Path) -> None:
    """A state on half its need, and a small inventory with a target."""
    rows = []
    for version, cwd in _releases().items():
        free = _network(source, cwd=cwd)[2]
        money = "--defer", "--budget", round(_mean_need(free) / 2)
        *cost, tight = _network(source, *money, cwd=cwd)
        rows.append((version, "half the need", *cost, tight["gap"]))
        small = cwd / "params" / "synthetic-nbi.txt"
        aim = ("--target", "10%", "--carry-over")
        *cost, aimed = _network(small, *aim, cwd=cwd)
        rows.append((version, "synthetic, a target", *cost, aimed["gap"]))
    show(source.name, _COLUMNS, rows)


def hard_budget(source: Path) -> None:
    """With no `--defer`, the least level budget is sought too. Release 1.2.0 was quickest at it."""
    first_policy = "--policy", release("1.0.0") / "params" / "us-policy.yaml"
    rows = []
    for version, cwd in {"this one": ROOT, "1.2.0": release("1.2.0")}.items():
        _network(source, "--county", "510", "--budget", 1e9, cwd=cwd)  # so that it is compiled
        for name, flags in {"policy of 1.0.0": first_policy, "its own policy": ()}.items():
            *cost, summary = _network(source, "--budget", 1_748_000_000, *flags, cwd=cwd)
            rows.append((version, name, *cost, summary["gap"]))
    show(f"{source.name} on a hard budget", _COLUMNS, rows)


def counties(source: Path) -> None:
    """Small programmes, where single works take much of a year's money, on half their need."""
    rows = []
    for county in _COUNTIES:
        free = _network(source, "--county", county)[2]
        money = "--defer", "--budget", round(_mean_need(free) / 2)
        *cost, summary = _network(source, "--county", county, *money)
        rows.append((county, summary["planned"], *cost, summary["gap"]))
    show(f"Counties of {source.name}", "county bridges seconds megabytes gap", rows)
