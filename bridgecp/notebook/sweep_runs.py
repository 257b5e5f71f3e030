"""`bridgecp sweep`: the scenario notebook at each point of a grid, then the summary."""

import hashlib
import json
import operator
import re
import sys
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bridgecp import examples
from bridgecp.errors import Infeasible, InputError
from bridgecp.files.bridge_file import save
from bridgecp.files.output import make_folder, write_csv
from bridgecp.files.result_set import clear, recorded, result_set, write_record
from bridgecp.model.bridge import Bridge
from bridgecp.optimise.solving import Comparison, compare
from bridgecp.parallel.cores import Mapper, mapper
from bridgecp.results.evaluation import evaluate
from bridgecp.results.schedule import Result
from bridgecp.version import code_digest
from bridgecp.whatif.sweep_table import (
    COLUMNS,
    DOUBTS,
    fixed_plan,
    statuses,
    swept_inputs,
    varying_inputs,
)

from .fixed_plans import plans_left_in
from .grid_file import Point, read_points
from .helpers import declared_parameters
from .identity import identity
from .papermill_runs import run_notebook
from .stored_runs import FIXED_STATUS, RUNS_TABLE, read_rows

SCENARIO, SUMMARY = "02-scenario.ipynb", "03-sensitivity.ipynb"
_NOTEBOOKS_FACTS = ("constraints", "unnamed_constraints", FIXED_STATUS)  # kept in a run's record


class RunsFailed(Exception):
    """One or more notebooks failed; the message names them."""


def _project_file(name: str) -> Path:
    """The project's own copy, if the command runs in a project; otherwise the one that ships."""
    return Path(name) if Path(name).is_file() else examples.ROOT / name


def _read_notebook(path: Path) -> tuple[list[Any], list[str]]:
    """Its cells' sources, and its parameters."""
    try:
        notebook = json.loads(path.read_bytes())
        return [cell["source"] for cell in notebook["cells"]], declared_parameters(notebook)
    except (OSError, ValueError, KeyError, TypeError, SyntaxError):
        remedy = "remove it, and `bridgecp init` restores it"
        raise InputError(f"{path}: is not a notebook that can be run; {remedy}.") from None


def _folder_name(point: Point, fingerprint: str) -> str:
    readable = re.sub(
        r"[^\w.-]+",
        "_",
        "-".join(f"{k.split('.')[-1]}-{v}" for k, v in point.items()),
        flags=re.ASCII,
    )
    return (
        f"{readable[:60]}-{hashlib.sha256((fingerprint + repr(point)).encode()).hexdigest()[:12]}"
    )


def _run_point(
    unchanged: Comparison, notebook: Path, job: tuple[dict[str, Any], Path], stop: np.ndarray
) -> str | None:
    point, folder = job
    parameters: dict[str, Any] = {"bridge_file": "bridge.yaml", "output_dir": "."}
    parameters |= point if list(point) == ["discount_rate"] else {"changes": point}
    if "draw" in _read_notebook(notebook)[1]:  # a copy of an earlier release's has no such switch
        parameters["draw"] = False
    facts: dict[str, Any] = {"done": False}
    with result_set(folder, facts) as drafts:
        save(unchanged.concurrent.bridge, drafts / "bridge.yaml")
        with plans_left_in(drafts, unchanged):
            problem = run_notebook(notebook, drafts / SCENARIO, parameters, stop)
        if problem is None and not (drafts / RUNS_TABLE).exists():
            problem = f"it wrote no {RUNS_TABLE}"
        own = recorded(drafts) or {}  # what the notebook recorded
        facts |= {key: own[key] for key in _NOTEBOOKS_FACTS if key in own}
        facts["done"] = problem is None
    inputs = ", ".join(f"{name} = {value}" for name, value in point.items())
    return problem and f"The run with {inputs} failed: {problem}\n  See {folder / SCENARIO}"


def _is_done(folder: Path) -> bool:
    return (recorded(folder, RUNS_TABLE, SCENARIO) or {}).get("done") is True


def _run_points(
    unchanged: Comparison, points: list[dict[str, Any]], runs: Path, run: Mapper
) -> list[Path]:
    """Runs that are done, with the same bridge, point, notebook and code, are not run again."""
    bridge = unchanged.concurrent.bridge
    notebook = _project_file(f"notebooks/{SCENARIO}")
    fingerprint = f"{bridge.model_dump_json()}{_read_notebook(notebook)[0]}{code_digest()}"
    folders = [runs / _folder_name(point, fingerprint) for point in points]
    pairs = zip(points, folders, strict=True)
    jobs = {folder: (point, folder) for point, folder in pairs if not _is_done(folder)}
    rest = "; the rest are done" if len(jobs) < len(points) else ""
    print(f"Running {len(jobs)} of {len(points)} scenarios{rest}.", file=sys.stderr)
    problems = run(partial(_run_point, unchanged, notebook), [*jobs.values()], "Notebooks")
    if failures := [problem for problem in problems if problem]:
        done = sum(map(_is_done, folders))
        kept = f"{done} other runs are kept in {runs}; the next sweep reuses them."
        raise RunsFailed("\n".join([*failures, f"sweep.csv was not updated. {kept}"]))
    return folders


def _summarise(
    bridge: Bridge, table: pd.DataFrame, folder: Path, drafts: Path, stop: np.ndarray
) -> None:
    """Run the summary notebook in the folder, and move its figures to the drafts."""
    with result_set(folder) as own:
        save(bridge, own / "bridge.yaml")
        write_csv(own / RUNS_TABLE, table)
        write_record(own, identity(bridge))
        parameters = {"bridge_file": "bridge.yaml", "results_dir": ".", "output_dir": "."}
        notebook = _project_file(f"notebooks/{SUMMARY}")
        problem = run_notebook(notebook, own / SUMMARY, parameters, stop)
        (drafts / "figures").mkdir(exist_ok=True)
        for figure in own.glob("figures/*"):
            figure.replace(drafts / "figures" / figure.name)
    if problem:
        raise RunsFailed(f"The summary failed: {problem}\n  See {folder / SUMMARY}")


def _as_swept(comparison: Comparison, table: pd.DataFrame, runs: list[Path]) -> Comparison:
    """With the runs' own concurrent plan, if a constraint in the notebook has changed that."""
    best = comparison.concurrent
    works = fixed_plan(best.bridge, table)
    if not works or tuple(works) == best.works:
        return comparison
    priced = evaluate(best.bridge, works)
    is_proven = all((recorded(run) or {}).get(FIXED_STATUS) == "optimal" for run in runs)
    if is_proven:
        return Comparison(comparison.traditional, Result.of(priced, "optimal", priced.lcc))
    return Comparison(comparison.traditional, Result.of(priced, "feasible", best.bound))


def _draw(comparison: Comparison, table: pd.DataFrame, drafts: Path, stop: np.ndarray) -> None:
    """What needs no notebook. Seaborn is imported here, while the summary runs beside it."""
    from bridgecp import plots

    from .paper_outputs import save_figures, write_case

    write_case(comparison, drafts)
    if len(varying_inputs(table)) == 2:
        save_figures({"saving-map": plots.saving_map(table)}, drafts)


def run_sweep(bridge: Bridge, out: Path, grid: Path | None, workers: int | None) -> pd.DataFrame:
    points = read_points(bridge, grid or _project_file("params/discount-rates.yaml"))
    comparison = compare(bridge)
    if reasons := comparison.concurrent.reasons or comparison.traditional.reasons:
        raise Infeasible(*reasons)
    make_folder(out)
    with mapper(workers) as run:
        folders = _run_points(comparison, points, out / "runs", run)
        table = pd.concat([read_rows(each / RUNS_TABLE) for each in folders], ignore_index=True)
        inputs = swept_inputs(table)
        brief = table[inputs + COLUMNS].round(dict.fromkeys(COLUMNS[2:], 2))
        if statuses(table).isin(DOUBTS).any():
            brief["status"] = statuses(table)
        with result_set(out, identity(bridge)) as drafts:
            write_csv(drafts / RUNS_TABLE, table.round(6))  # last digits differ between processors
            write_csv(drafts / "sweep.csv", brief)
            tasks = [partial(_draw, _as_swept(comparison, table, folders), table, drafts)]
            if len(varying_inputs(table)) == 1:
                folders.append(out / "runs" / "summary")
                tasks.append(partial(_summarise, bridge, table, folders[-1], drafts))
            run(operator.call, tasks, "")
    for folder in set((out / "runs").iterdir()) - set(folders):
        clear(folder)
    return table
