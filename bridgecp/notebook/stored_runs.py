"""Storing one run of the scenario notebook, and reading runs back as one table."""

from pathlib import Path

import numpy as np
import pandas as pd

from bridgecp.display import Table
from bridgecp.errors import InputError, warn
from bridgecp.files.output import write_csv
from bridgecp.files.result_set import recorded, result_set
from bridgecp.model.bridge import Bridge
from bridgecp.optimise.solving import solve
from bridgecp.results.ranking import Ranking
from bridgecp.results.schedule import Result
from bridgecp.results.words import with_condition_heading
from bridgecp.whatif.sweep_table import input_of, ordered, sortable, swept_inputs
from bridgecp.whatif.sweeps import as_read, four_rows, rows_as_table, sweep
from bridgecp.whatif.variants import Solved, warn_of_idle_inputs

from .fixed_plans import fixed_plans
from .helpers import PathLike, in_project
from .identity import identity, other_model

RUNS_TABLE = "sweep-details.csv"
ADDED_COLUMN = "constraints"  # the last column of a run that has any
FIXED_STATUS = "fixed_plan_status"  # in a run's record: whether that concurrent plan is proven


def _rows(
    bridge: Bridge, point: dict[str, object], fixed: list[Result], first: Result, time_limit: float
) -> pd.DataFrame:
    """The four rows of one point of a sweep. `first` is its best concurrent plan."""
    warn_of_idle_inputs(bridge, point)
    variant = bridge.varied(point)
    results = [solve(variant, "traditional", time_limit), first]
    best = {result.strategy: Solved.of(result) for result in results}
    return rows_as_table(bridge, list(point), four_rows(point, variant, fixed, best))


def save_run(
    bridge: Bridge,
    changes: dict[str, object],
    ranking: Ranking,
    folder: PathLike | None,
    time_limit: float = 60,
) -> pd.DataFrame:
    """One scenario's rows of a sweep, whose concurrent plan is the ranking's first.

    Parameters
    ----------
    bridge : Bridge
        The bridge before the scenario's changes. The `fixed` rows price its best plans.
    changes : dict
        The scenario's inputs, by dotted name.
    ranking : Ranking
        The concurrent ranking of the changed bridge. Constraints that were added for it also bind
        the `fixed` concurrent plan.
    folder : path or None
        Where the rows, the ranking and the run's record are written. None writes nothing.
    time_limit : float
        Seconds for each search.

    Returns
    -------
    DataFrame
        A row for each strategy and basis, with the columns of `bridgecp.sweep`.

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml")
    >>> changes = {"horizon": 20}
    >>> ranking = bridgecp.rank(bridge.replace(changes), top=1)
    >>> bridgecp.notebook.save_run(bridge, changes, ranking, None)["basis"].tolist()
    ['fixed', 'reoptimised', 'fixed', 'reoptimised']
    """
    if ranking.terms is None or ranking.terms.strategy != "concurrent":
        raise InputError("the ranking is not of the concurrent strategy; rank the concurrent one.")
    if difference := other_model(identity(ranking.terms.bridge), bridge):
        remedy = "call with_costs on the bridge before the scenario changes it"
        raise InputError(f"the ranking was made under {difference}; {remedy}.")
    place = None if folder is None else Path(str(folder))
    point = changes or {"discount_rate": bridge.discount_rate}
    fixed = fixed_plans(bridge, ranking.terms, place, time_limit)
    rows = _rows(bridge, point, fixed, ranking.first(), time_limit)
    if ranking.added.listed():
        rows[ADDED_COLUMN] = ranking.added.listed()
    if place is not None:
        facts = identity(bridge) | ranking.added.to_dict() | {FIXED_STATUS: fixed[-1].status}
        with result_set(place, facts) as drafts:
            write_csv(drafts / "ranking.csv", ranking.to_frame())
            write_csv(drafts / RUNS_TABLE, rows)
    return rows


def costs_table(bridge: Bridge, rows: pd.DataFrame) -> Table:
    """The status and the costs of a run's rows, to show in a notebook.

    Parameters
    ----------
    bridge : Bridge
        If its cost model has a `condition_cost`, the column of overdue cost takes that name.
    rows : DataFrame
        What `save_run` or `bridgecp.sweep` returns.

    Returns
    -------
    Table

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml")
    >>> rows = bridgecp.sweep(bridge, {"horizon": [20]})
    >>> bridgecp.notebook.costs_table(bridge, rows).to_frame().columns[-1]
    'lcc'
    """
    costs = ["agency_cost", "user_cost", "overdue_cost", "residual_value", "lcc"]
    shown = rows.filter(["strategy", "basis", "status", *costs])
    return Table(with_condition_heading(shown, bridge))


def _is_of(bridge: Bridge, table: pd.DataFrame) -> bool:
    """For results without a record: whether the bridge gives the same LCCs at their points."""
    inputs = swept_inputs(table)
    try:
        again = sweep(bridge, {input_of(name): table[name].unique().tolist() for name in inputs})
    except InputError:
        return False
    both = ordered(table, "lcc").merge(again, on=[*inputs, "strategy", "basis"], how="left")
    return np.allclose(both["lcc_x"], both["lcc_y"], rtol=1e-9, equal_nan=True)


def read_rows(path: Path) -> pd.DataFrame:
    """Only an empty cell is missing. "None" is the value of an input that was switched off."""
    return pd.read_csv(path, keep_default_na=False, na_values=[""])


def _refuse_other_model(path: Path, bridge: Bridge) -> None:
    """The model is not loaded from the record, because a file of results never names code."""
    record = recorded(path.parent) or {}
    if "bridge_digest" in record and (difference := other_model(record, bridge)):
        raise InputError(
            f"{path}: was run under {difference}; keep each model's runs in a folder of their own, "
            "and give that model as the parameter costs, or run them again."
        )


def _read_table(path: Path, bridge: Bridge) -> pd.DataFrame | None:
    """The table of a sweep or of one run; None if it is of another bridge."""
    try:
        table = read_rows(path)
        record = recorded(path.parent, RUNS_TABLE) or {}
        if "bridge_digest" in record:
            is_own = identity(bridge).items() <= record.items()
        else:
            is_own = _is_of(bridge, table)
    except ValueError as error:
        problem = f"is not the table of a sweep ({str(error).strip()})"
        raise InputError(f"{path}: {problem}; run it again.") from None
    return table if is_own else None


def _gathered(paths: list[Path], bridge: Bridge) -> pd.DataFrame:
    """Runs as one table. An input that a run did not change has the bridge's own value there."""
    tables = []
    for path in paths:
        _refuse_other_model(path, bridge)
        if (table := _read_table(path, bridge)) is None:
            remedy = "name its bridge_file, or move that run out of the folder"
            raise InputError(f'{path}: is not a run of "{bridge.name or "this bridge"}"; {remedy}.')
        tables.append(table)
    added = [table[ADDED_COLUMN][0] if ADDED_COLUMN in table else "nothing" for table in tables]
    for path, own in zip(paths, added, strict=True):
        if own != added[0]:
            raise InputError(
                f"{path}: this run adds {own} to the problem, but {paths[0]} adds {added[0]}; keep "
                "runs with different constraints in different folders."
            )
    inputs = list(dict.fromkeys(name for table in tables for name in swept_inputs(table)))
    lacking = [name for name in inputs if any(name not in table for table in tables)]
    own_values = {name: as_read(bridge, name, bridge.value(input_of(name))) for name in lacking}
    filled = [
        table.assign(**{name: own_values[name] for name in inputs if name not in table})
        for table in tables
    ]
    runs = pd.concat(filled).sort_values(inputs, kind="stable", ignore_index=True, key=sortable)
    return runs[[*inputs, *runs.columns.drop(inputs)]]


def read_runs(folder: PathLike, bridge: Bridge) -> pd.DataFrame:
    """The folder's sweep, or the runs in its subfolders. A new project gets a new sweep.

    Parameters
    ----------
    folder : path
        The folder of `bridgecp sweep`, or one above the `output_dir` of several runs. If it is
        "results" and holds no sweep of this bridge, discount rates of 0-10% are solved.
    bridge : Bridge
        The bridge before any run changed it, with the cost model of the runs.

    Returns
    -------
    DataFrame
        With the columns of `bridgecp.sweep`.

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml")
    >>> bridgecp.notebook.read_runs("results", bridge)["discount_rate"].nunique()
    11
    """
    place = in_project(str(folder))
    if (place / RUNS_TABLE).exists():
        # results/ holds the paper's own sweep, which is no reason to refuse a model of one's own.
        if str(folder) != "results" or "cost_model" in (recorded(place) or {}):
            _refuse_other_model(place / RUNS_TABLE, bridge)
        if (table := _read_table(place / RUNS_TABLE, bridge)) is not None:
            return table
        warn(
            f"{place / RUNS_TABLE} holds the results of another bridge, or of other inputs or "
            "costs, so rates of 0-10% are solved here."
        )
    elif paths := sorted(place.glob(f"[!.]*/**/{RUNS_TABLE}")):
        return _gathered(paths, bridge)
    elif str(folder) != "results":  # a new project has none, and that is no slip
        remedy = "name the folder of `bridgecp sweep`, or one above each run's output_dir"
        raise InputError(f"{folder}: holds no runs, as it has no {RUNS_TABLE}; {remedy}.")
    return sweep(bridge, {"discount_rate": [percent / 100 for percent in range(11)]})
