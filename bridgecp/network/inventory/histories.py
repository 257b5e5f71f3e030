"""From all the rows of a bridge to one: its latest ratings, with gaps filled from earlier rows."""

import re
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from bridgecp.display import counted
from bridgecp.errors import warn

from .codes import code_or_name
from .headings import EXTRAS, MEASURES, TEXT, YEARS
from .ids import id_keys
from .indexes import Grading
from .rows import Cause, Inventory, because, fault_column, lacks_column

_RECENT = 6  # years
_HISTORY_SHARE = 0.1  # of bridges with several dates, above which a file is a history
_STRAY_SHARE = 0.1  # of a history's bridges, below which its last dates are slips
_FAR_ABOVE_ZERO = 0.25  # of an index's scale
_SIZES = ["length_m", "width_m"]
_SAME_SIZE = 0.02  # the share by which rounding, or another unit, may change a size
_INHERITED = [
    name
    for name in (*TEXT[1:], "owner_in_words", *MEASURES, *YEARS, *EXTRAS)
    if name != "trucks_per_day"
]


def _one_spelling(table: pd.DataFrame, states: pd.Series, file: str) -> pd.Series:
    """0042 and 42, or b-1 and B-1, are one bridge, unless they differ in size or share a year."""
    ids = table["bridge_id"]
    keys = states + "|" + id_keys(ids)
    if not keys.duplicated().any():
        return states + "|" + ids
    spellings = table[_SIZES].assign(key=keys, id=ids, year=np.floor(table["time"]))
    spellings = spellings[keys.duplicated(keep=False)].sort_values(["year", *_SIZES])
    sizes = spellings.groupby(["key", "id"])[_SIZES].last().groupby("key")
    is_resized = (sizes.max() > (1 + _SAME_SIZE) * sizes.min()).any(axis=1)
    spellings = spellings.drop_duplicates(["key", "id", "year"])
    shares_a_year = spellings.duplicated(["key", "year"], keep=False)
    clashes = spellings[shares_a_year | spellings["key"].isin(is_resized.index[is_resized])]
    if len(clashes):
        first, second = clashes.loc[clashes["key"] == clashes["key"].iloc[0], "id"].unique()[:2]
        warn(
            f'{file}: IDs such as "{first}" and "{second}" differ only in zeros, case or spaces. '
            "But they have rows of one year, or differ in size, so they are planned as two "
            "bridges. If they are one, spell them alike."
        )
    merged = spellings[~spellings["key"].isin(clashes["key"])].sort_values("id")
    first_spelling = merged.drop_duplicates("key").set_index("key")["id"]
    return states + "|" + keys.map(first_spelling).astype(object).fillna(ids)


def _with_rounded_ids_apart(table: pd.DataFrame, file: str) -> pd.DataFrame:
    """A spreadsheet turns long IDs into 1.00E+14. Rows of different sizes then get a number."""
    scientific = re.compile(r"\d([.,]\d+)?[Ee]\+\d+")
    is_rounded = [scientific.fullmatch(each) is not None for each in table["bridge_id"]]
    if not any(is_rounded):
        return table
    rows = table[np.array(is_rounded, bool)]
    size = rows.groupby(["bridge_id", *_SIZES], dropna=False).ngroup().groupby(rows["bridge_id"])
    numbers = size.rank(method="dense")[size.transform("nunique") > 1].astype(int)
    if numbers.empty:
        return table
    warn(
        f'{file}: IDs such as "{rows["bridge_id"][numbers.index[0]]}" were rounded by a '
        "spreadsheet. Rows of different sizes are planned as different bridges, with a number "
        "after the ID. Export the IDs as text."
    )
    table = table.copy()
    table.loc[numbers.index, "bridge_id"] += " (" + numbers.astype(str) + ")"
    return table


def bridge_keys(table: pd.DataFrame, file: str) -> pd.Series:
    """The same text for all rows of one bridge. IDs are unique only within a state.

    A row without a state belongs to the state that has its ID, if only one does.
    """
    ids = table["bridge_id"]
    states = table["state"].map({text: code_or_name(text) for text in table["state"].unique()})
    if (states == "").any() and (states != "").any():
        known = states.mask(states == "").groupby(ids)
        can_be_filled = (states == "") & (known.transform("nunique") == 1)
        states = states.mask(can_be_filled, known.transform("first"))
    return _one_spelling(table, states.astype(object), file)


def without_stray_dates(inventory: Inventory, keys: pd.Series) -> Inventory:
    """A few dates in the future, or long after the rest of a history, are slips of the pen."""
    table = inventory.table
    years = np.floor(table["time"])
    by_bridge = years.groupby(keys, sort=False)
    latest = by_bridge.max().dropna()
    last_believed = np.inf
    if (latest > date.today().year).mean() <= 0.5:
        last_believed = date.today().year
    is_history = (by_bridge.nunique() > 1).mean() > _HISTORY_SHARE
    if is_history:
        usual = latest.quantile(1 - _STRAY_SHARE, interpolation="higher")
        last_believed = min(last_believed, usual + _RECENT - 1)
    is_stray = years > last_believed
    if not is_stray.any():
        return inventory
    first = table[is_stray].iloc[0]
    warn(
        f"{inventory.file}: the date is not used in {counted(int(is_stray.sum()), 'row')}, as it "
        f"lies in the future or long after all others. First, at line {first['line']}: "
        f"{int(first['time'])}, for {first['bridge_id']}; correct it."
    )
    return replace(inventory, table=table.assign(time=table["time"].mask(is_stray)))


def _without_false_zeros(rows: pd.DataFrame, columns: list[str], extent: float) -> pd.DataFrame:
    """A 0 far below the bridge's ratings before and after it stands for "not rated"."""
    is_zero = rows[columns] == 0
    dated = rows.dropna(subset="time").sort_values("time", kind="stable")
    others = dated[columns].mask(is_zero).groupby(dated["bridge"])
    lower_neighbour = np.fmin(others.ffill(), others.bfill()).reindex(rows.index)
    is_false = is_zero & (lower_neighbour > _FAR_ABOVE_ZERO * extent)
    for file, found in rows[is_false.any(axis=1)].groupby("file"):
        places = found[["bridge_id", "time", "line"]].head(3).to_numpy()
        named = ", ".join(f"{name} in {int(time)} (line {line})" for name, time, line in places)
        warn(
            f"{file}: a rating of 0 is taken as missing in {counted(len(found), 'inspection')}, as "
            f"it lies far below the bridge's others. First, {named}. If it is true, write 0.1."
        )
    return rows.assign(**rows[columns].mask(is_false))


def believable_ratings(rows: pd.DataFrame, columns: list[str], grading: Grading) -> pd.DataFrame:
    """Blank an index's false zeros, and warn if a `file` rates a `bridge` twice on one date."""
    if grading.is_index:
        rows = _without_false_zeros(rows, columns, grading.extent)
    place = ["file", "bridge", "time"]
    rated = rows.dropna(subset="time").dropna(subset=columns, how="all")
    distinct = rated.drop_duplicates([*place, *columns])
    for file, found in distinct[distinct.duplicated(place, keep=False)].groupby("file"):
        _, first = next(iter(found.groupby(place, sort=False)))
        warn(
            f"{file}: {len(found):,} rows share a bridge and a date, but differ in rating. First, "
            f"{first['bridge_id'].iloc[0]} at lines {first['line'].iloc[0]} and "
            f"{first['line'].iloc[1]}. The lowest of each date is used. If the rows are spans or "
            "elements, that mixes them up: give each inspection one row, and each element a column."
        )
    return rows


def newest_first(rows: pd.DataFrame, rating_columns: list[str]) -> pd.DataFrame:
    """Of rows with one date, the lowest rated is first. The file's order plays no part."""
    values = rows[[*rating_columns, *_INHERITED]]
    content = pd.util.hash_pandas_object(values, index=False)
    rows = rows.assign(lowest=rows[rating_columns].min(axis=1), content=content)
    return rows.sort_values(["time", "lowest", "content"], ascending=[False, True, True])


def _with_earlier_values(table: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    """What each bridge's first of `rows` lacks, ratings aside, comes from its older ones."""
    is_older = rows["time"] < rows.groupby("key")["time"].transform("first")
    rows = rows[is_older | ~rows.duplicated("key")]
    given = rows[_INHERITED].mask(rows[_INHERITED] == "")
    latest = rows.drop_duplicates("key")
    merged = given.groupby(rows["key"]).first().loc[latest["key"]].set_axis(latest.index)
    has_own_size = latest[["length_m", "width_m"]].notna().all(axis=1)
    merged.loc[has_own_size, "deck_area_m2"] = np.nan  # an older area may be of a narrower deck
    table = table.copy()
    table.update(merged)
    return table


def _with_earlier_ratings(
    inventory: Inventory, rows: pd.DataFrame, rating_columns: list[str]
) -> Inventory:
    """A blank means "not inspected" if an earlier row has a rating. "N" or a rebuilding ends it."""
    table = inventory.table.copy()
    newest = rows.drop_duplicates("key")
    rebuilt = table.loc[newest.index, list(YEARS)].max(axis=1)
    carried = pd.Series(False, newest.index)
    for column in rating_columns:
        said = rows[rows[column].notna() | rows[lacks_column(column)]].drop_duplicates("key")
        last = said.set_index("key")[[column, "time"]].reindex(newest["key"]).set_axis(newest.index)
        stands = last[column].notna() & (last["time"] < newest["time"])
        stands &= ~(rebuilt > np.floor(last["time"]))
        table.loc[stands.index[stands], column] = last[column][stands]
        carried |= stands
    if carried.any():
        first = newest[carried].iloc[0]
        warn(
            f"{inventory.file}: for {counted(int(carried.sum()), 'bridge')}, the newest row leaves "
            f"a rating blank, so the one before stands. First, {first['bridge_id']} at line "
            f"{first['line']}. If the element is gone, write N there."
        )
    return replace(inventory, table=table)


def _superseded(rows: pd.DataFrame) -> list[pd.DataFrame]:
    """Why each row but a bridge's first is set aside."""
    kept = rows.groupby("key")[["line", "time", "content"]].transform("first")
    line = "line " + kept["line"].astype(str)
    is_other = rows.duplicated("key")
    is_older = kept["time"] > rows["time"]
    is_undated = kept["time"].notna() & rows["time"].isna()
    of_same_year = np.floor(kept["time"]) == np.floor(rows["time"])
    is_copy = is_other & (kept["content"] == rows["content"])
    return [
        because(
            Cause.OLDER, "the bridge has a later inspection, on " + line, is_older & of_same_year
        ),
        because(Cause.OLDER, "the bridge has a later year, on " + line, is_older),
        because(
            Cause.UNDATED, "it has no date, and the bridge has a dated row on " + line, is_undated
        ),
        because(Cause.COPY, "it repeats the bridge of " + line, is_copy),
        because(Cause.REPEATED_ID, "it repeats the bridge of " + line, is_other),
    ]


def _warn_of_stand_ins(inventory: Inventory) -> None:
    """Of bridges that are planned from one row, while another that may be newer is unusable."""
    doubtful = (Cause.BROKEN_LINE, Cause.NO_RATING, Cause.FAULTY_RATING, Cause.UNDATED)
    skipped = inventory.skipped[inventory.skipped["cause"].isin(doubtful)]
    kept_times = inventory.table[["bridge_id", "time"]]
    pairs = skipped.merge(kept_times, on="bridge_id", suffixes=("", "_kept"))
    newer = pairs[~(pairs["time"] <= pairs["time_kept"])]
    if len(newer):
        first = newer.iloc[0]
        warn(
            f"{inventory.file}: for {counted(newer['bridge_id'].nunique(), 'bridge')}, an older "
            f"rating may stand in for one that cannot be used. First, {first['bridge_id']} at "
            f"line {first['line']}: {first['reason']}."
        )


def _without_faulty_measures(inventory: Inventory) -> Inventory:
    """A size or a traffic count that cannot be read needs an earlier one in its place."""
    for measure in MEASURES:
        table = inventory.table
        faults = table.get(fault_column(measure), pd.Series()).dropna()
        is_mended = table[measure].notna()[faults.index]
        if is_mended.any():
            row = faults.index[is_mended][0]
            warn(
                f"{inventory.file}: for {counted(int(is_mended.sum()), 'bridge')}, {measure} is "
                f"taken from an earlier row. First, at line {table['line'][row]}: {faults[row]}."
            )
        inventory = inventory.without(because(Cause.FAULTY_VALUE, faults[~is_mended]))
    return inventory


def _still_there(inventory: Inventory, is_history: bool) -> Inventory:
    """A bridge that a history has long stopped listing is gone. Any other awaits inspection."""
    years = np.floor(inventory.table["time"])
    last = inventory.last_year
    is_old = years <= (last or 0) - _RECENT
    if is_history:
        undated = inventory.skipped.loc[inventory.skipped["cause"] == Cause.UNDATED, "bridge_id"]
        is_gone = is_old & ~inventory.table["bridge_id"].isin(undated)
        seen = "it was last seen in " + years[is_gone].astype(int).astype(str)
        reason = seen + f", and not in the {_RECENT} years to {last}"
        return inventory.without(because(Cause.GONE, reason))
    return inventory


def warn_of_old_ratings(inventory: Inventory) -> None:
    last = inventory.last_year
    if count := int((np.floor(inventory.table["time"]) <= (last or 0) - _RECENT).sum()):
        warn(
            f"{inventory.file}: for {counted(count, 'bridge')} the last inspection is old, "
            f"{_RECENT} or more years before {last}. Those ratings are taken as today's."
        )


def latest_rows(inventory: Inventory, rating_columns: list[str]) -> Inventory:
    """One row for each bridge that is still there."""
    inventory = replace(inventory, table=_with_rounded_ids_apart(inventory.table, inventory.file))
    keys = bridge_keys(inventory.table, inventory.file)
    inventory = without_stray_dates(inventory, keys)
    if keys.duplicated().any():
        rows = inventory.table.assign(bridge=keys, file=inventory.file)
        rows = believable_ratings(rows, rating_columns, inventory.grading)
        is_unrated = rows[rating_columns].isna().all(axis=1)
        reason = because(Cause.NO_RATING, "its rating of 0 is taken as missing", is_unrated)
        inventory = replace(inventory, table=rows[inventory.table.columns]).without(reason)
        keys = keys[~is_unrated].reset_index(drop=True)
    table = inventory.table
    with_several_dates = 0
    if keys.duplicated().any():
        rows = newest_first(table.assign(key=keys)[keys.duplicated(keep=False)], rating_columns)
        with_several_dates = (rows.groupby("key")["time"].nunique() > 1).sum()
        inventory = replace(inventory, table=_with_earlier_values(table, rows))
        inventory = _with_earlier_ratings(inventory, rows, rating_columns)
        inventory = inventory.without(*_superseded(rows))
    is_history = with_several_dates > _HISTORY_SHARE * len(inventory.table)
    last = table["time"].max()
    inventory = replace(inventory, last_year=None if np.isnan(last) else int(last))
    inventory = _still_there(_without_faulty_measures(inventory), is_history)
    _warn_of_stand_ins(inventory)
    return inventory
