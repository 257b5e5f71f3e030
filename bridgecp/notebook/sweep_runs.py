"""`bridgecp sweep`: the scenario notebook at each point of a grid, then the summary."""

import hashlib
import json
import operator
import re
import sys
import threading
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path

import numpy as np
import pandas as pd

from bridgecp import examples
from bridgecp.errors import Infeasible, InputError
from bridgecp.files.bridge_file import save
from bridgecp.files.output import make_folder, write_csv
from bridgecp.files.result_set import clear, recorded, result_set, write_record
from bridgecp.model.bridge import Bridge
from bridgecp.optimise.comparing import Comparison, compare
from bridgecp.parallel.cores import mapper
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
from .grid_file import Point, count_varying, read_points
from .helpers import declared_parameters
from .identity import MODEL_FACTS, identity, other_model
from .papermill_runs import HeadStart, run_notebook
from .stored_runs import FIXED_STATUS, RUNS_TABLE, read_rows

SCENARIO = "02-scenario.ipynb"
SUMMARY = "03-sensitivity.ipynb"
# Of what the scenario notebook records, these facts are kept in the run's record.
_NOTEBOOKS_FACTS = ("constraints", "unnamed_constraints", FIXED_STATUS, *MODEL_FACTS)


class RunsFailed(Exception):
    """One or more notebooks failed; the message names them."""


def _project_file(name: str) -> Path:
    """The project's own copy, if the command runs in a project; otherwise the one that ships."""
    return Path(name) if Path(name).is_file() else examples.ROOT / name


def _read_notebook(path: Path) -> tuple[list[list[str]], list[str]]:
    """Its cells' sources, and its parameters."""
    try:
        notebook = json.loads(path.read_bytes())
        return [cell["source"] for cell in notebook["cells"]], declared_parameters(notebook)
    except (OSError, ValueError, KeyError, TypeError, SyntaxError):
        remedy = "remove it, and `bridgecp init` restores it"
        raise InputError(f"{path}: is not a notebook that can be run; {remedy}.") from None


def _costs_parameter(bridge: Bridge, notebook: Path) -> dict[str, str]:
    """How the notebook gets the bridge's cost model, which a bridge file cannot hold."""
    model = bridge.cost_model
    if model is None:
        return {}
    if "costs" not in _read_notebook(notebook)[1]:
        raise InputError(
            f"{notebook}: has no parameter costs, so it would not use the cost model {model.name}; "
            "rename this copy, and run `bridgecp init .` to get the current notebook."
        )
    return {"costs": f"{model.path}:{model.name}"}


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


def _is_done(folder: Path) -> bool:
    return (recorded(folder, RUNS_TABLE, SCENARIO) or {}).get("done") is True


class _Runs:
    """The scenario notebook at each point, each in a folder of its own under `parent`.

    A run that is done, with the same bridge, cost model, point, notebook and code, is not run
    again.
    """

    def __init__(self, unchanged: Comparison, points: list[Point], parent: Path) -> None:
        self.unchanged = unchanged
        self.bridge = unchanged.concurrent.bridge
        self.parent = parent
        self.summary_folder = parent / "summary"
        self.notebook = _project_file(f"notebooks/{SCENARIO}")
        sources, self.declared = _read_notebook(self.notebook)
        self.costs = _costs_parameter(self.bridge, self.notebook)
        fingerprint = f"{identity(self.bridge)}{sources}{code_digest()}"
        self.folders = [parent / _folder_name(point, fingerprint) for point in points]
        pairs = zip(self.folders, points, strict=True)
        self.to_do = {folder: point for folder, point in pairs if not _is_done(folder)}
        self.ended = {folder: threading.Event() for folder in self.to_do}
        self.problems = dict.fromkeys(self.to_do, "it was stopped")  # until a run has succeeded

    def _parameters(self, point: Point) -> dict[str, object]:
        parameters: dict[str, object] = {"bridge_file": "bridge.yaml", "output_dir": "."}
        parameters |= self.costs
        parameters |= point if list(point) == ["discount_rate"] else {"changes": point}
        if "draw" in self.declared:  # a copy of an earlier release's notebook has no such switch
            parameters["draw"] = False
        return parameters

    def _execute(self, folder: Path, stop: np.ndarray) -> str | None:
        """Returns what went wrong, or None."""
        facts: dict[str, object] = {"done": False}
        parameters = self._parameters(self.to_do[folder])
        with result_set(folder, facts) as drafts:
            save(self.bridge.with_costs(None), drafts / "bridge.yaml")
            with plans_left_in(drafts, self.unchanged):
                problem = run_notebook(self.notebook, drafts / SCENARIO, parameters, stop)
            if problem is None and not (drafts / RUNS_TABLE).exists():
                problem = f"it wrote no {RUNS_TABLE}"
            own = recorded(drafts) or {}  # what the notebook recorded
            if problem is None and (difference := other_model(own, self.bridge)):
                remedy = "name the model with --costs alone, and leave its file as it is meanwhile"
                problem = f"the notebook used {difference}; {remedy}."
            facts |= {key: own[key] for key in _NOTEBOOKS_FACTS if key in own}
            facts["done"] = problem is None
        return problem

    def run(self, folder: Path, stop: np.ndarray) -> None:
        try:
            if problem := self._execute(folder, stop):
                self.problems[folder] = problem
            else:
                del self.problems[folder]
        finally:
            self.ended[folder].set()

    def _failure(self, folder: Path) -> str:
        inputs = ", ".join(f"{name} = {value}" for name, value in self.to_do[folder].items())
        return f"The run with {inputs} failed: {self.problems[folder]}\n  See {folder / SCENARIO}"

    def check(self) -> None:
        """Wait until every run has ended, and fail if any did."""
        for ended in self.ended.values():
            ended.wait()
        if self.problems:
            done = sum(map(_is_done, self.folders))
            kept = f"{done} other runs are kept in {self.parent}; the next sweep reuses them."
            failures = map(self._failure, self.problems)
            raise RunsFailed("\n".join([*failures, f"sweep.csv was not updated. {kept}"]))

    @cached_property
    def table(self) -> pd.DataFrame:
        """The rows of all runs, once they have ended."""
        self.check()
        tables = [read_rows(folder / RUNS_TABLE) for folder in self.folders]
        return pd.concat(tables, ignore_index=True)


def _summarise(
    runs: _Runs, notebook: Path, costs: dict[str, str], drafts: Path, stop: np.ndarray
) -> None:
    """Run the summary notebook in a folder beside the runs, and move its figures to the drafts.

    Its kernel imports seaborn while the last scenarios still run.
    """
    folder = runs.summary_folder
    parameters = {"bridge_file": "bridge.yaml", "results_dir": ".", "output_dir": "."} | costs
    with result_set(folder) as own:

        def write_inputs() -> None:
            with suppress(RunsFailed):  # the notebook then ends at once, and `check` says why
                write_csv(own / RUNS_TABLE, runs.table)
                save(runs.bridge.with_costs(None), own / "bridge.yaml")
                write_record(own, identity(runs.bridge))

        head_start = HeadStart("import seaborn", write_inputs)
        problem = run_notebook(notebook, own / SUMMARY, parameters, stop, head_start)
        runs.check()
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
        return replace(comparison, concurrent=Result.of(priced, "optimal", priced.lcc))
    return replace(comparison, concurrent=Result.of(priced, "feasible", best.bound))


def _write_outputs(runs: _Runs, drafts: Path, stop: np.ndarray) -> None:
    """The tables and figures that need no notebook."""
    from bridgecp import plots  # slow to import, so that is done while the last scenarios run

    from .paper_outputs import save_figures, write_case

    table = runs.table
    brief = table[swept_inputs(table) + COLUMNS].round(dict.fromkeys(COLUMNS[2:], 2))
    if statuses(table).isin(DOUBTS).any():
        brief["status"] = statuses(table)
    write_csv(drafts / RUNS_TABLE, table.round(6))  # last digits differ between processors
    write_csv(drafts / "sweep.csv", brief)
    write_case(_as_swept(runs.unchanged, table, runs.folders), drafts)
    if len(varying_inputs(table)) == 2:
        save_figures({"saving-map": plots.saving_map(table)}, drafts)


def run_sweep(bridge: Bridge, out: Path, grid: Path | None, workers: int | None) -> pd.DataFrame:
    points = read_points(bridge, grid or _project_file("params/discount-rates.yaml"))
    comparison = compare(bridge)
    if reasons := comparison.concurrent.reasons or comparison.traditional.reasons:
        raise Infeasible(*reasons)
    runs = _Runs(comparison, points, out / "runs")
    summary = _project_file(f"notebooks/{SUMMARY}") if count_varying(points) <= 1 else None
    summary_costs = _costs_parameter(bridge, summary) if summary else {}
    make_folder(out)
    rest = "; the rest are done" if len(runs.to_do) < len(points) else ""
    print(f"Running {len(runs.to_do)} of {len(points)} scenarios{rest}.", file=sys.stderr)
    kept = set(runs.folders)
    with mapper(workers) as run, result_set(out, identity(bridge)) as drafts:
        # Tasks start in this order, so the last two never wait for a run that has no worker.
        tasks = [partial(runs.run, folder) for folder in runs.to_do]
        if summary:
            kept.add(runs.summary_folder)
            tasks.append(partial(_summarise, runs, summary, summary_costs, drafts))
        tasks.append(partial(_write_outputs, runs, drafts))
        run(operator.call, tasks, "Notebooks")
    for folder in set(runs.parent.iterdir()) - kept:
        clear(folder)
    return runs.table
