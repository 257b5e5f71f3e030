"""One bridge: the search beside HiGHS, start-up, risk and the explorer."""

import itertools
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import highspy
import nbformat
import numpy as np

import bridgecp
from bridgecp.accelerator import NEVER, ArcFlow, graph_of, to_batch
from bridgecp.core.costs import TIE_DISCOUNT
from bridgecp.core.works import CONCURRENT
from bridgecp.notebook import Explorer

from .bridges import synthetic
from .measure import CASES, LAST_RELEASE, PAPER, process, python, release, show, timed


def _beside_highs(bridge: bridgecp.Bridge, limit: float) -> tuple[float, float, float, float]:
    """Seconds and gap of `solve`, and of HiGHS without the time to build its model."""
    ours, result = timed(lambda: bridgecp.solve(bridge, time_limit=limit))
    model = ArcFlow()
    batch = to_batch([bridge])
    graph = graph_of(batch, 0, CONCURRENT, NEVER)
    # HiGHS gets the plain costs: it need not break ties, and whole numbers help it prune.
    plain = 1 / (1 - TIE_DISCOUNT * np.arange(bridge.horizon + 1))[:, None]
    cost = (graph.cost * plain).round(6)
    closure = (graph.closure * plain).round(6)
    model.add_bridge(0, batch, graph._replace(cost=cost, closure=closure))
    highs = model.to_highs(limit)
    start = time.perf_counter()
    highs.run()
    theirs = time.perf_counter() - start
    info = highs.getInfo()
    proven = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    found = info.objective_function_value if highs.getSolution().value_valid else float("inf")
    # Each one's plan respects the other's bound; when both are proven, the two LCCs are the same.
    if max(result.bound / found, info.mip_dual_bound / result.lcc) > 1 + 1e-7:
        raise RuntimeError(f"bridgecp has {result.lcc} and HiGHS has {found}")
    return ours, result.gap, theirs, 0 if proven else min(info.mip_gap, 1)


def search() -> None:
    groups = [("size", "hard"), ("late", "queue"), ("renew",), ("replacement",)]
    paths = [path for kinds in groups for kind in kinds for path in sorted(CASES.glob(f"{kind}-*"))]
    rows = [(path.stem, *_beside_highs(bridgecp.load(path), 60)) for path in (PAPER, *paths)]
    ratios = [row[3] / row[1] for row in rows]
    columns = "case seconds gap highs_seconds highs_gap times_faster"
    show("Known cases", columns, [(*row, ratio) for row, ratio in zip(rows, ratios, strict=True)])
    for kinds in groups:
        own = [ratio for row, ratio in zip(rows, ratios, strict=True) if row[0].startswith(kinds)]
        mean = statistics.geometric_mean(own)
        print(f"{'+'.join(kinds)}: {mean:.0f} times faster in geometric mean, least {min(own):.0f}")


def growth() -> None:
    """Ten bridges of each size, with HiGHS on the one that is hardest for us."""
    rows = []
    for size in [(5, 100), (5, 200), (20, 50), (10, 100), (20, 100)]:
        runs = []
        for seed in range(1, 11):
            start = time.perf_counter()
            result = bridgecp.solve(synthetic(*size, seed), time_limit=15)
            runs.append((result.gap or 0.0, time.perf_counter() - start, seed))
        gap, seconds, seed = max(runs)
        proven = sum(not run[0] for run in runs)
        middle = sorted(runs)[5]
        theirs = _beside_highs(synthetic(*size, seed), 15)[2:]
        rows.append((*size, proven, middle[1], middle[0], seconds, gap, *theirs))
    columns = "elements horizon proven median_seconds median_gap worst_seconds worst_gap"
    show("Ten seeds, 15 s each", f"{columns} highs_seconds highs_gap", rows)


def _empty_notebooks(folder: Path) -> float:
    """Seconds for papermill to run 12 notebooks of one empty cell, two at a time."""
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    empty = nbformat.v4.new_notebook(
        cells=[nbformat.v4.new_code_cell("pass")], metadata={"kernelspec": kernel}
    )
    nbformat.write(empty, folder / "empty.ipynb")
    command = [sys.executable, "-m", "papermill", "empty.ipynb"]
    run = partial(subprocess.run, cwd=folder, capture_output=True, check=True)
    start = time.perf_counter()
    with ThreadPoolExecutor(2) as two:
        list(two.map(run, ([*command, f"{n}.ipynb"] for n in range(12))))
    return time.perf_counter() - start


def processes() -> None:
    with tempfile.TemporaryDirectory() as folder:
        largest = Path(folder) / "largest.yaml"
        bridgecp.save(synthetic(100, 200, seed=1, treatments=20), largest)
        # Each sweep has a folder of its own, or the second would resume the first and run nothing.
        first, second, third = (("sweep", PAPER, "--out", Path(folder, name)) for name in "abc")
        rows: list[tuple[str, float, float | None]] = [
            ("import pandas", *python("-c", "import pandas")),
            ("solve, empty cache", *process("solve", PAPER, NUMBA_CACHE_DIR=f"{folder}/one")),
            ("solve, compiled", *process("solve", PAPER)),
            ("sweep, empty cache", *process(*first, NUMBA_CACHE_DIR=f"{folder}/two")),
            ("sweep, compiled", *process(*second)),
            (f"sweep of {LAST_RELEASE}", *process(*third, cwd=release())),
            ("papermill, 12 empty notebooks", _empty_notebooks(Path(folder)), None),
            ("solve at the size limits", *process("solve", largest, "--time-limit", 15)),
        ]
    show("Whole processes", "command seconds megabytes", rows)
    seconds = {row[0]: row[1] for row in rows}
    ratio = seconds["sweep, compiled"] / seconds["papermill, 12 empty notebooks"]
    print(f"The sweep takes {ratio:.2f} times as long as the empty notebooks.")


def what_if() -> None:
    block = {"elements.Bridge deck.deterioration": {"uniform": [1.6, 2.0]}}
    bridge = bridgecp.load(PAPER).replace({"uncertainty": block})
    runs = [timed(partial(bridgecp.risk, bridge, 10_000, 1, workers=n)) for n in (None, 1)]
    if runs[0][1].to_dict() != runs[1][1].to_dict():
        raise RuntimeError("the number of workers changed the result")
    rows = [("10,000 samples, all cores", runs[0][0]), ("10,000 samples, one core", runs[1][0])]
    for path in (PAPER, PAPER.with_name("river-crossing.xlsx")):
        move = partial(_move, Explorer(path), itertools.cycle([0.9, 1.1, 1.2]))
        rows.append((f"explorer redraw, {path.stem}", timed(move)[0]))
    show("Risk and the explorer", "task seconds", rows)


def _move(explorer: Explorer, positions: "itertools.cycle[float]") -> None:
    explorer.wear.value = next(positions)
