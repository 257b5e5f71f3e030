"""Reading the table of a sweep. Rows and columns are found by name, never by position."""

import pandas as pd

from bridgecp.core.works import COMPARED, Work
from bridgecp.errors import InputError
from bridgecp.model.bridge import Bridge
from bridgecp.optimise.comparing import benefit_cost
from bridgecp.optimise.solving import solve
from bridgecp.results.words import from_words

COLUMNS = ["strategy", "basis", "agency_cost", "user_cost", "lcc"]
DETAILS = ["residual_value", "bound", "status", "works", "note", "overdue_cost"]
DOUBTS = ("invalid", "infeasible", "unknown", "breaks rules", "not proven")  # the gravest first

_SWEPT = "swept_"


def column_of(name: str) -> str:
    """The column of a swept input. `residual_value` is a result too, and so needs another."""
    return _SWEPT + name if name in DETAILS else name


def input_of(column: str) -> str:
    return column.removeprefix(_SWEPT)


def require(table: object, *columns: str) -> None:
    have = list(getattr(table, "columns", ()))
    for column in columns:
        if have.count(column) != 1:
            problem = "two columns" if column in have else "no column"
            raise InputError(f'the table has {problem} "{column}"; give it with one.')


def swept_inputs(table: pd.DataFrame) -> list[str]:
    """The columns that are named after an input of a bridge."""
    require(table, "strategy", "basis")
    names = [str(column) for column in table.columns if column not in DETAILS]
    inputs = [name for name in names if input_of(name).split(".")[0] in Bridge.model_fields]
    # A label that was joined on is likelier to be called this than a swept input is.
    inputs = [name for name in inputs if name not in ("name", "currency")] or inputs
    if not inputs:
        raise InputError(
            "the table has no column of a swept input; keep it, under its dotted name."
        )
    require(table, *inputs)
    return inputs


def varying_inputs(table: pd.DataFrame) -> list[str]:
    """The swept inputs that have more than one value; the first, if none has."""
    inputs = swept_inputs(table)
    return [name for name in inputs if table[name].nunique(dropna=False) > 1] or inputs[:1]


def fixed_plan(bridge: Bridge, table: pd.DataFrame) -> list[Work]:
    """The concurrent plan that the `fixed` rows price."""
    rows = table.query("strategy == 'concurrent' and basis == 'fixed'")
    if "works" not in rows or rows["works"].isna().all():
        return list(solve(bridge).works)
    first = rows.dropna(subset="works").iloc[0]
    dated = bridge.model_copy(update={"start_year": first.get("start_year", bridge.start_year)})
    return from_words(dated, first["works"])


def statuses(table: pd.DataFrame) -> pd.Series:
    """Each row's status, with "not proven" for an optimum that was stopped early."""
    if "status" not in table:
        return pd.Series("", table.index)
    stopped = (table["status"] == "feasible") & (table["basis"] == "reoptimised")
    return table["status"].mask(stopped, "not proven")


def _described(row: pd.Series) -> str:
    return ", ".join(f"{name} = {value}" for name, value in row.items())


def sortable(column: pd.Series) -> pd.Series:
    """An input's values may be numbers beside words."""
    return column.astype(str) if column.dtype == object else column


def ordered(table: pd.DataFrame, *needed: str) -> pd.DataFrame:
    """One row for each point, strategy and basis, in the order of the grid, with `statuses`."""
    keys = [*swept_inputs(table), "strategy", "basis"]
    require(table, *needed)
    if table.empty:
        raise InputError("the table has no rows; give at least one point of the sweep.")
    rows = table[[*keys, *needed]].assign(status=statuses(table).to_numpy()).drop_duplicates()
    if (repeated := rows.duplicated(keys)).any():
        point = _described(rows.loc[repeated, keys].iloc[0])
        raise InputError(f"the table has different rows for {point}; give one sweep at a time.")

    def places(column: pd.Series) -> pd.Series:
        given = table.attrs.get("grid", {}).get(column.name)
        if given:
            return column.map({value: at for at, value in enumerate(given)})
        return sortable(column)

    return rows.sort_values(keys, key=places, ignore_index=True)


def savings(table: pd.DataFrame) -> pd.DataFrame:
    """What the concurrent strategy saves against the traditional one, at each point of a sweep.

    Parameters
    ----------
    table : pandas.DataFrame
        A sweep, from `sweep` or `read_runs`, with the rows of both strategies.

    Returns
    -------
    pandas.DataFrame
        A row for each point and basis. After the inputs and `basis` come `traditional_lcc`,
        `concurrent_lcc` and `saving`, in the bridge's currency. `benefit_cost` is the road users'
        saving for each unit of extra agency cost. `status` is the worse of the two schedules', so
        that a saving which breaks rules is marked. `saving_share` is the saving as a fraction of
        the traditional LCC.

    Examples
    --------
    >>> table = bridgecp.sweep(bridgecp.load("params/paper.yaml"), {"discount_rate": [0]})
    >>> row = bridgecp.savings(table).iloc[0]
    >>> print(row["saving"], round(row["saving_share"], 3))
    1825775.0 0.275
    """
    rows = ordered(table, *COLUMNS[2:])
    keys = [*swept_inputs(table), "basis"]
    alone = rows[~rows.duplicated(keys, keep=False)]
    if len(alone):
        missing = next(name for name in COMPARED if name != alone["strategy"].iloc[0])
        point = _described(alone[keys].iloc[0])
        raise InputError(f"the table has no {missing} row for {point}; keep both strategies' rows.")
    old, new = (rows[rows["strategy"] == name].reset_index(drop=True) for name in COMPARED)
    added = new["agency_cost"] - old["agency_cost"]
    status = new["status"]
    for doubt in reversed(DOUBTS):
        status = status.mask((old["status"] == doubt) | (new["status"] == doubt), doubt)
    return old[keys].assign(
        traditional_lcc=old["lcc"],
        concurrent_lcc=new["lcc"],
        saving=old["lcc"] - new["lcc"],
        benefit_cost=benefit_cost(old["user_cost"] - new["user_cost"], added, old["agency_cost"]),
        status=status,
        saving_share=(old["lcc"] - new["lcc"]) / old["lcc"].where(old["lcc"] != 0),
    )
