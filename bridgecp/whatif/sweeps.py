"""What happens to both strategies when inputs change."""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from functools import partial

import numpy as np
import pandas as pd

from bridgecp.core.extras.refusals import check_is_bridge
from bridgecp.core.works import COMPARED
from bridgecp.errors import InputError, checked, shown, warn
from bridgecp.model import values
from bridgecp.model.bridge import Bridge
from bridgecp.model.dotted import PARAMETERS
from bridgecp.optimise.solving import solve
from bridgecp.parallel.cores import chunks, mapper
from bridgecp.results.evaluation import evaluate
from bridgecp.results.schedule import Result
from bridgecp.results.words import in_words

from .sweep_table import (
    COLUMNS,
    DETAILS,
    column_of,
    fixed_plan,
    input_of,
    ordered,
    require,
    swept_inputs,
    varying_inputs,
)
from .variants import AMOUNTS, Solved, batch_size, solve_all, vary, warn_of_idle_inputs

MAX_POINTS = 1_000_000


def grid_points(bridge: Bridge, grid: Mapping[str, Iterable[object]]) -> list[dict[str, object]]:
    """Every combination of the values. A name that the bridge lacks is an error."""
    if not isinstance(grid, Mapping) or not grid:
        raise InputError(
            f'the grid is {shown(grid)}; give one such as {{"discount_rate": [0, 0.05]}}.'
        )
    axes = {}
    for name, given in grid.items():
        if bridge.cost_model or not name.startswith(PARAMETERS):  # else there is a warning below
            bridge.value(name)
        is_list = isinstance(given, Iterable) and not isinstance(given, str)
        axes[name] = list(given) if is_list else []
        if not axes[name]:
            raise InputError(f"{name} has no list of values to sweep; write them in [ ].")
    if (count := np.prod([float(len(axis)) for axis in axes.values()])) > MAX_POINTS:
        raise InputError(f"the grid has {count:,.0f} points; give at most {MAX_POINTS:,}.")
    warn_of_idle_inputs(bridge, axes)
    return [dict(zip(axes, point, strict=True)) for point in itertools.product(*axes.values())]


def check_values(points: Sequence[Mapping[str, object]], faults: Sequence[str | None]) -> None:
    """A value that is valid at no point is a mistake; a bad combination is just reported."""
    pairs = list(zip(points, faults, strict=True))
    usable = {(name, repr(v)) for point, fault in pairs if not fault for name, v in point.items()}
    mistakes = {
        fault: None
        for point, fault in pairs
        if fault and any((name, repr(value)) not in usable for name, value in point.items())
    }
    if mistakes:
        raise InputError(*mistakes)
    if invalid := [fault for fault in faults if fault]:
        warn(
            f"{len(invalid):,} of {len(points):,} points make no valid bridge. First: {invalid[0]}"
        )


def as_read(bridge: Bridge | str, name: str, given: object) -> object:
    """The value as the bridge reads it: 0.03 for "3%"."""
    if not isinstance(given, str) or name.endswith("name"):
        return given if np.isscalar(given) else str(given)
    try:
        return values.number_or_percent(given)
    except ValueError:
        return given if isinstance(bridge, str) else bridge.value(name)


def _no_plan(status: str, note: str) -> dict[str, object]:
    return {"status": status, "works": "", "note": note}


def _held_fixed(variant: Bridge, plan: Result) -> dict[str, object]:
    if plan.lcc is None:
        return _no_plan(plan.status, plan.reasons[0])
    try:
        priced = evaluate(variant, plan.works, plan.strategy)
    except InputError as error:
        return _no_plan("invalid", error.faults[0])
    notes = list(priced.violations)
    if plan.status == "feasible":
        notes.append("This plan was not proven optimal for the bridge as given.")
    return {name: getattr(priced, name) for name in AMOUNTS} | {
        "status": "feasible" if priced.feasible else "breaks rules",
        "works": in_words(variant, priced.works),
        "note": " ".join(notes),
    }


def _solved_again(variant: Bridge, best: Solved) -> dict[str, object]:
    is_stopped = best.status in ("feasible", "unknown")
    note = "It reached the time limit, and is not proven." if is_stopped else ""
    return best.amounts | {
        "status": best.status,
        "works": in_words(variant, best.works),
        "note": note,
    }


def four_rows(
    point: dict[str, object], variant: Bridge | str, fixed: list[Result], best: dict[str, Solved]
) -> list[list[object]]:
    inputs = [as_read(variant, name, given) for name, given in point.items()]
    rows = []
    for plan in fixed:
        if isinstance(variant, str):
            held = again = _no_plan("invalid", variant)
        else:
            held = _held_fixed(variant, plan)
            again = _solved_again(variant, best[plan.strategy])
        for basis, row in (("fixed", held), ("reoptimised", again)):
            cells = [row.get(name, np.nan) for name in (*COLUMNS[2:], *DETAILS)]
            rows.append([*inputs, plan.strategy, basis, *cells])
    return rows


def rows_as_table(bridge: Bridge, names: list[str], rows: Iterable[list[object]]) -> pd.DataFrame:
    table = pd.DataFrame(rows, columns=[*map(column_of, names), *COLUMNS, *DETAILS])
    priced = bridge.prices_condition or any(name.endswith("overdue_price") for name in names)
    return table if priced or table["overdue_cost"].any() else table.drop(columns="overdue_cost")


def _rows(
    bridge: Bridge,
    fixed: list[Result],
    time_limit: float,
    points: list[dict[str, object]],
    stop: np.ndarray,
) -> list[tuple[str | None, list[list[object]]]]:
    """For each point, its fault if it is invalid, and its four rows."""
    variants = vary(bridge, points)
    solved = iter(solve_all([v for v in variants if isinstance(v, Bridge)], stop, time_limit))
    results = []
    for point, variant in zip(points, variants, strict=True):
        rows = four_rows(point, variant, fixed, next(solved) if isinstance(variant, Bridge) else {})
        results.append((variant if isinstance(variant, str) else None, rows))
    return results


def sweep(
    bridge: Bridge,
    grid: Mapping[str, Iterable[object]],
    *,
    time_limit: float = 60,
    workers: int | None = None,
    scheduler: str | None = None,
) -> pd.DataFrame:
    """Solve the bridge at every combination of some inputs' values.

    Parameters
    ----------
    bridge : Bridge
        The bridge as given. Its cost model, if it has one, prices every point.
    grid : mapping
        The values of each input, by its dotted name. Each combination is one point.
    time_limit : float, default 60
        Seconds for each point.
    workers : int, optional
        How many local cores to use. The default is all of them.
    scheduler : str, optional
        The address of a Dask cluster to run on.

    Returns
    -------
    pandas.DataFrame
        Four rows for each point: the traditional and the concurrent `strategy`, each on two bases.
        The `basis` "fixed" prices the schedule of the bridge as given, and "reoptimised" solves
        again. The columns are the inputs, `strategy`, `basis`, `agency_cost`, `user_cost`, `lcc`,
        `residual_value`, `bound`, `status`, `works` and `note`, and `overdue_cost` if condition
        has a price. Costs are present values in the bridge's currency.

    Examples
    --------
    >>> table = bridgecp.sweep(bridgecp.load("params/paper.yaml"), {"setup_cost": [0, 1000]})
    >>> table.query("strategy == 'concurrent' and basis == 'reoptimised'")["lcc"].tolist()
    [4808179.0, 4811179.0]
    """
    check_is_bridge(bridge, "sweep")
    points = grid_points(bridge, grid)
    time_limit = checked("time_limit", values.seconds, time_limit)
    fixed = [solve(bridge, strategy, time_limit) for strategy in COMPARED]
    parts = [points[part] for part in chunks(len(points), batch_size(bridge))]
    with mapper(workers, scheduler) as run:
        label = "Sweep" if len(parts) > 1 else ""
        done = run(partial(_rows, bridge, fixed, time_limit), parts, label)
    faults, rows = zip(*itertools.chain(*done), strict=True)
    check_values(points, faults)
    inputs = [column_of(name) for name in grid]
    table = rows_as_table(bridge, list(grid), itertools.chain(*rows))
    unsorted = [
        name for name in inputs if not table[name].drop_duplicates().is_monotonic_increasing
    ]
    if unsorted:
        table.attrs["grid"] = {name: table[name].unique().tolist() for name in unsorted}
    return table


def crossing(bridge: Bridge, table: pd.DataFrame) -> tuple[float, float] | None:
    """Where the fixed concurrent plan's agency and user cost first cross (the paper's Fig. 7).

    Parameters
    ----------
    bridge : Bridge
        The bridge that was swept.
    table : pandas.DataFrame
        A sweep of one input, from `sweep` or `read_runs`.

    Returns
    -------
    tuple of float, or None
        Two values of the swept input: the crossing on a straight line between the sweep's points,
        and the exact one. None if the two costs do not cross.

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml")
    >>> table = bridgecp.sweep(bridge, {"discount_rate": [0.03, 0.04]})
    >>> [round(rate, 4) for rate in bridgecp.notebook.crossing(bridge, table)]
    [0.0312, 0.031]
    """
    from scipy.optimize import brentq

    name, *others = varying_inputs(table)
    if others:
        raise InputError(
            f"the sweep also varies {others[0]}; a crossing needs a sweep of one input."
        )
    is_number = pd.api.types.is_numeric_dtype(table[name])
    if not is_number or not isinstance(bridge.value(input_of(name)), float):
        return None
    rows = ordered(table, "agency_cost", "user_cost").sort_values(name)
    rows = rows.query("strategy == 'concurrent' and basis == 'fixed'")
    if rows.empty:
        raise InputError("the table has no fixed concurrent rows; keep them to find a crossing.")
    if (rows := rows.dropna(subset="user_cost")).empty:
        return None
    works = fixed_plan(bridge, table)
    held = rows[swept_inputs(table)].drop(columns=name).to_dict("records")
    bridge = bridge.varied({input_of(str(key)): value for key, value in (held or [{}])[0].items()})

    def lead(value: float) -> float:
        priced = evaluate(bridge.varied({name: value}), works)
        return (priced.agency_cost or 0) - (priced.user_cost or 0)

    points = list(zip(rows[name], rows["agency_cost"] - rows["user_cost"], strict=True))
    if not math.isclose(lead(points[0][0]), points[0][1], rel_tol=1e-6, abs_tol=0.02):
        raise InputError("the table is a sweep of another bridge; give the bridge that was swept.")
    for (left, before), (right, after) in itertools.pairwise(points):
        if before * after <= 0 and before != after and lead(left) * lead(right) <= 0:
            root = brentq(lead, left, right)
            if not evaluate(bridge.varied({name: root}), works).feasible:
                warn(f"where the costs cross, at {name} = {root:g}, the fixed plan breaks rules.")
            return left + (right - left) * before / (before - after), root
    return None


def sensitivity(
    bridge: Bridge, ranges: Mapping[str, tuple[object, object]], *, time_limit: float = 60
) -> pd.DataFrame:
    """The concurrent LCC with one input at a time at its low and its high value, for a tornado.

    Parameters
    ----------
    bridge : Bridge
        The bridge as given, whose LCC is the nominal one.
    ranges : mapping
        The (low, high) values of each input, by its dotted name.
    time_limit : float, default 60
        Seconds for each solve. The bridge is solved again at each value.

    Returns
    -------
    pandas.DataFrame
        A row for each input, with the widest swing of the LCC first. The columns are `input`,
        `low`, `high`, `low_lcc`, `high_lcc`, `nominal_lcc`, `low_status`, `high_status` and
        `nominal_status`. LCCs are in the bridge's currency.

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml")
    >>> bridgecp.sensitivity(bridge, {"setup_cost": (0, 1000)})["high_lcc"].tolist()
    [4811179.0]
    """
    check_is_bridge(bridge, "sensitivity")
    time_limit = checked("time_limit", values.seconds, time_limit)
    inputs = []
    variants = [bridge]
    for name, ends in ranges.items():
        points = grid_points(bridge, {name: ends})
        if len(points) != 2:
            raise InputError(f"{name} has {len(points)} values; give a low and a high one.")
        variants += [bridge.varied(point) for point in points]
        inputs.append((name, *(as_read(bridge.varied(p), name, p[name]) for p in points)))
    results = [solve(variant, time_limit=time_limit) for variant in variants]
    lccs = np.array([result.lcc for result in results], float)
    states = ["not proven" if each.status == "feasible" else each.status for each in results]
    table = pd.DataFrame(inputs, columns=["input", "low", "high"])
    table = table.assign(low_lcc=lccs[1::2], high_lcc=lccs[2::2], nominal_lcc=lccs[0])
    table = table.assign(
        low_status=states[1::2], high_status=states[2::2], nominal_status=states[0]
    )
    return widest_first(table)


def widest_first(table: pd.DataFrame) -> pd.DataFrame:
    require(table, "input", "low", "high", "low_lcc", "high_lcc", "nominal_lcc")
    swings = table.assign(swing=-(table["high_lcc"] - table["low_lcc"]).abs())
    return swings.sort_values(["swing", "input"], ignore_index=True).drop(columns="swing")
