"""Reading an inventory: every row becomes a usable record, or is set aside with its reason."""

import re
import textwrap
from pathlib import Path

import numpy as np
import pandas as pd

from bridgecp.errors import InputError, shown, warn
from bridgecp.files.bridge_file import is_bridge_file
from bridgecp.files.table import InputTable
from bridgecp.model import values
from bridgecp.network.policy import Policy

from . import codes
from .cells import NO_ELEMENT, Cells, Column, as_text, texts
from .finding_table import find_tables
from .headings import (
    DEGREES,
    EXTRAS,
    MEASURE_OF,
    MEASURES,
    OF_ITEM_41,
    POSITION,
    TEXT,
    YEARS,
    is_infobridge,
    is_item,
)
from .indexes import Grading
from .mapping import FileMapping
from .owners import owner_in_words
from .rows import Cause, Inventory, because, fault_column, lacks_column
from .sources import InventoryLike, open_sources
from .totals import totals


def _first_text(table: InputTable, *names: str) -> pd.Series:
    """The first of these columns that has a value, row by row."""
    merged = np.full(len(table.lines), "", object)
    for name in filter(table.columns.__contains__, names):
        merged = np.where(merged == "", texts(table.columns[name]), merged)
    return pd.Series(merged, dtype=object)


def _not_bridges(table: InputTable, records: pd.DataFrame) -> list[pd.DataFrame]:
    ids = records["bridge_id"]
    reasons = []
    if "record_type" in table.columns:
        kind = _first_text(table, "record_type")
        on_top = [k for k in kind.unique() if codes.bare(k) == "1" or re.search(r"(?i)\bon\b", k)]
        under = kind[~kind.isin(on_top)]
        reason = 'record type (item 5A) is "' + under + '", not 1: a route under a structure'
        reasons.append(because(Cause.BENEATH, reason))
    is_total = totals(records)
    for line in records.loc[is_total, "line"].head(3):
        warn(table.fault(line, None, "looks like a total, and was left out"))
    reasons += [
        because(Cause.TOTAL, "it is a total, not a bridge", is_total),
        because(Cause.NO_ID, "it has no bridge ID", ids == ""),
    ]
    unreadable = pd.Series(["\ufffd" in text for text in ids], dtype=bool)
    problem = "its ID has letters of an unknown encoding; save the file as UTF-8"
    return [*reasons, because(Cause.NO_ID, problem, unreadable)]


def _ratings(cells: Cells, policy: Policy) -> dict[str, Column]:
    """The columns of ratings. A file with most of them off the policy's scale is refused."""
    table = cells.table
    low, high = policy.likely_scale
    names = [name for name in policy.rating_columns if name in table.columns]
    columns = {name: cells.rating(name, policy.scale or (-np.inf, np.inf)) for name in names}
    faults = [fault for column in columns.values() for fault in column.faults]
    every_value = np.concatenate([column.values for column in columns.values()])
    read = every_value[np.isfinite(every_value)]
    # A policy without a scale still shows one, by the conditions that it names.
    far_off = read[:0] if policy.scale else read[read > 2 * high - policy.window.lower]
    if 2 * (len(faults) + len(far_off)) > len(faults) + len(read):
        example = faults[0] if faults else f"one is {far_off[0]:g}"
        remedy = (
            f"Give --mapping a file such as `ratings: {{0: {low:g}, 100: {high:g}}}`, with the "
            "file's worst and best rating or each of its words, or use a policy on the file's scale"
        )
        problem = f"most ratings are not on the policy's scale, {low:g} to {high:g}"
        raise InputError(f"{table.file}: {problem}: {example.split(';')[0]}. {remedy}.")
    return columns


def _or_unknown(table: InputTable, name: str, column: Column) -> np.ndarray:
    """The values of a column that a row can do without. Faulty cells get a warning."""
    if len(column.faults):
        first = column.faults.index[0]
        warn(
            f"{table.file}: {name} is taken as unknown in {len(column.faults):,} of the rows. "
            f"First, at {table.origin(table.lines[first]).position}: {column.faults[first]}."
        )
    return column.values


def _add_measures(cells: Cells, records: pd.DataFrame) -> None:
    """Sizes and traffic. A fault is kept beside its value, since an earlier row may mend it."""
    for measure, names in MEASURES.items():
        records[measure] = np.nan
        for column in (cells.measure(name) for name in names if name in cells.table.columns):
            records[measure] = np.where(records[measure].isna(), column.values, records[measure])
            if len(column.faults):
                records.loc[column.faults.index, fault_column(measure)] = column.faults


def _add_dates(cells: Cells, records: pd.DataFrame) -> None:
    for name in ("year", "inspected", *YEARS):
        is_given = name in cells.table.columns
        records[name] = _or_unknown(cells.table, name, cells.date(name)) if is_given else np.nan
    records[list(YEARS)] = np.floor(records[list(YEARS)])
    records["time"] = records.pop("year").fillna(records.pop("inspected"))


def _add_extras(cells: Cells, records: pd.DataFrame) -> None:
    table = cells.table
    coded = [name for name in OF_ITEM_41 if name in table.columns and cells.is_coded(name)]
    derived = [name for name in OF_ITEM_41[1:] if coded and name not in table.columns]
    for name in derived:
        table.columns[name] = table.columns[coded[0]]
        table.headings[name] = table.headings[coded[0]]
    for name in (*POSITION, *EXTRAS):
        records[name] = np.nan
        if name in table.columns:
            read, faults = cells.extra(name)
            if name in DEGREES:  # where the geometry gives a position, none is unknown
                faults = faults[np.isnan(_positions(records[list(POSITION)]))[faults.index, 0]]
            records[name] = (
                read if name in derived else _or_unknown(table, name, Column(read, faults))
            )
    counted = records.pop("trucks_per_day") / records["vehicles_per_day"]
    records["truck_share"] = records["truck_share"].fillna(counted.where(counted <= 1))
    signs = codes.hemispheres(records["state"].to_numpy())
    coded = [name for name in DEGREES if name in table.columns and cells.is_coded(name)]
    if coded and not is_infobridge(table.headings[coded[0]]):  # which has its signs
        for name, sign in zip(DEGREES, signs, strict=True):
            records[name] = sign * records[name].abs()
    own = _positions(records[["longitude", "latitude"]])
    drawn = _positions(records[list(POSITION)])
    records[["longitude", "latitude"]] = np.where(np.isnan(own), drawn, own)
    for name in POSITION:
        del records[name]


def _positions(pairs: pd.DataFrame) -> np.ndarray:
    """Half a position is none, and so is 0°, 0°."""
    is_unusable = pairs.isna().any(axis=1) | (pairs == 0).all(axis=1)
    return pairs.mask(is_unusable, axis=0).to_numpy()


def _convert(cells: Cells, policy: Policy) -> tuple[pd.DataFrame, list[pd.DataFrame]]:
    table = cells.table
    records = pd.DataFrame({"line": np.array(table.lines, int)}).assign(sheet=table.sheet)
    records["bridge_id"] = _first_text(table, "lasting_id", "bridge_id", "bridge_id_code")
    for name in TEXT[1:]:
        records[name] = _first_text(table, name, f"{name}_code")
    owners = records["owner"]
    is_coded = any(is_item(table.headings.get(name, "")) for name in ("owner", "owner_code"))
    in_words = {code: owner_in_words(code) if is_coded else code for code in owners.unique()}
    records["owner_in_words"] = owners.map(in_words)
    columns = _ratings(cells, policy)
    for name in policy.rating_columns:
        ratings = columns[name].values if name in columns else np.full(len(records), np.nan)
        records[name] = np.where(ratings == NO_ELEMENT, np.nan, ratings)
        records[lacks_column(name)] = ratings == NO_ELEMENT
    _add_measures(cells, records)
    reasons = _not_bridges(table, records)
    reasons += [because(Cause.FAULTY_RATING, column.faults) for column in columns.values()]
    _add_dates(cells, records)
    _add_extras(cells, records)
    elements = ", ".join(element.name for element in policy.elements)
    unrated = records[policy.rating_columns].isna().all(axis=1)
    reasons.append(because(Cause.NO_RATING, f"it has no rating for any of {elements}", unrated))
    return records, reasons


def _reading(cells: Cells, mapping: FileMapping) -> str:
    parts = []
    for name, heading in cells.table.headings.items():
        plain = re.sub("_(m|ft|m2|ft2|km|mi|code)$", "", name).removeprefix("rating of ")
        unit = f" ({cells.notes[name]})" if cells.notes.get(name) else ""
        parts.append(f'"{values.text(heading)}" as {plain}{unit}')
    meanings = (mapping.ratings or {}).items()
    scale = ", ".join(f"{word} is {shown(value)}" for word, value in meanings)
    text = f"Read {'; '.join(parts)}." + (f" In ratings, {scale}." if scale else "")
    return textwrap.fill(text, 100, subsequent_indent="  ", break_on_hyphens=False)


def _read_table(table: InputTable, policy: Policy, mapping: FileMapping) -> Inventory:
    # A GIS writes positions with a decimal point, whatever the rest of the file has.
    numeric = [name for name in EXTRAS if name not in DEGREES]
    cells = Cells(table, [*policy.rating_columns, *MEASURE_OF, *numeric], mapping)
    records, reasons = _convert(cells, policy)
    broken = [(n, as_text(row["bridge_id"]), f"the line {why}") for n, why, row in table.broken]
    skipped = pd.DataFrame(broken, columns=["line", "bridge_id", "reason"]).astype({"line": int})
    skipped = skipped.assign(cause=Cause.BROKEN_LINE, sheet=table.sheet, time=np.nan)
    headings = {
        name: (values.text(heading), cells.notes.get(name, ""))
        for name, heading in table.headings.items()
    }
    unused = tuple(values.text(heading) for heading in table.ignored)
    read = Inventory(table.file, records, skipped, _reading(cells, mapping), headings, unused)
    return read.without(*reasons)


def read_inventory(
    given: InventoryLike, policy: Policy, mapping: FileMapping, sized: bool = True
) -> Inventory:
    """Read an inventory with all its years."""
    if not isinstance(given, pd.DataFrame) and is_bridge_file(Path(given)):
        raise InputError(f"{given}: is a bridge file, not an inventory; use `bridgecp solve`.")
    name, sources = open_sources(given)
    tables = find_tables(name, sources, policy, mapping, sized)
    del sources  # a nation's text is large
    parts = [_read_table(table, policy, mapping) for table in tables]
    readings = list(dict.fromkeys(part.reading for part in parts))
    if len(tables) > 1:
        readings.append(f"The sheets {', '.join(t.sheet for t in tables)} are read as one table.")
    records = pd.concat([part.table for part in parts], ignore_index=True)
    return Inventory(
        name,
        records,
        pd.concat([part.skipped for part in parts], ignore_index=True),
        "\n".join(readings),
        {name: read_as for part in parts for name, read_as in part.headings.items()},
        tuple(dict.fromkeys(heading for part in parts for heading in part.unused)),
        mapping.word_ratings,
        Grading.of(policy, records),
    )
