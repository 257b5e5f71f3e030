"""Reading an inventory: every row becomes a usable record, or is set aside with its reason."""

import re
import textwrap
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from bridgecp.errors import InputError, shown, warn
from bridgecp.files.table import TOTAL, Table
from bridgecp.model import values
from bridgecp.network.policy import Policy

from . import codes
from .cells import Cells, Column, as_text, texts
from .finding_table import find_table, likely_scale
from .headings import EXTRAS, MEASURE_OF, MEASURES, POSITION, TEXT, YEARS
from .mapping import FileMapping
from .sources import InventoryLike, open_sources


@dataclass(frozen=True)
class Inventory:
    """`table` has the columns of a plain table, in metric units; `skipped` has the other rows."""

    file: str
    table: pd.DataFrame
    skipped: pd.DataFrame
    reading: str  # which heading was read as what

    def without(self, reasons: pd.Series) -> "Inventory":
        """Move the rows for which there is a reason to `skipped`."""
        if reasons.empty:
            return self
        moved = self.table.loc[reasons.index, ["line", "bridge_id"]].assign(reason=reasons)
        skipped = pd.concat([self.skipped, moved]).sort_values("line", kind="stable")
        table = self.table.drop(index=reasons.index).reset_index(drop=True)
        return replace(self, table=table, skipped=skipped.reset_index(drop=True))


def reason_for(rows: pd.Series, reason: str | pd.Series) -> pd.Series:
    """A reason for each row that is true."""
    return (
        reason[rows]
        if isinstance(reason, pd.Series)
        else pd.Series(reason, rows.index[rows], object)
    )


def _first_text(table: Table, *names: str) -> pd.Series:
    """The first of these columns that has a value, row by row."""
    merged = np.full(len(table.lines), "", object)
    for name in filter(table.columns.__contains__, names):
        merged = np.where(merged == "", texts(table.columns[name]), merged)
    return pd.Series(merged, dtype=object)


def _not_bridges(table: Table, records: pd.DataFrame) -> list[pd.Series]:
    ids, reasons = records["bridge_id"], []
    if "record_type" in table.columns:
        kind = _first_text(table, "record_type")
        on_top = [k for k in kind.unique() if re.search(r"^0*1([.,]0+)?$|(?i:\bon\b)", k)]
        under = kind[~kind.isin(on_top)]
        reasons.append('record type (item 5A) is "' + under + '", not 1: a route under a structure')
    labels = ids.where(ids != "", records["name"])
    totals = pd.Series([bool(TOTAL.match(text)) and _is_total(text) for text in labels], dtype=bool)
    for line in records.loc[totals, "line"].head(3):
        warn(table.fault(line, None, "looks like a total, and was left out"))
    reasons += [
        reason_for(totals, "it is a total, not a bridge"),
        reason_for(ids == "", "it has no bridge ID"),
    ]
    unreadable = pd.Series(["\ufffd" in text for text in ids], dtype=bool)
    problem = "its ID has letters of an unknown encoding; save the file as UTF-8"
    return [*reasons, reason_for(unreadable, problem)]


def _is_total(text: str) -> bool:
    """Such as "Total", "Total (25 bridges)" or "Total bridges"."""
    return bool(TOTAL.fullmatch(re.sub(r"\s*\(.*\)$|\s+(bridges|structures|all)$", "", text)))


def _ratings(cells: Cells, policy: Policy, mapping: FileMapping) -> dict[str, Column]:
    """The columns of ratings. A file with most of them off the policy's scale is refused."""
    table, (low, high) = cells.table, likely_scale(policy)
    names = [name for name in policy.rating_columns if name in table.columns]
    columns = {
        name: cells.rating(name, mapping, policy.scale or (-np.inf, np.inf)) for name in names
    }
    faults = [fault for column in columns.values() for fault in column.faults]
    read = np.concatenate([column.values[~np.isnan(column.values)] for column in columns.values()])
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


def _add_extras(cells: Cells, records: pd.DataFrame) -> None:
    table = cells.table
    for name in (*EXTRAS, *POSITION):
        records[name] = np.nan
        if name not in table.columns:
            continue
        records[name], faults = cells.extra(name)
        if len(faults):
            first = faults.index[0]
            warn(
                f"{table.file}: {name} is taken as unknown in {len(faults):,} of the rows. "
                f"First, at {table.origin(table.lines[first]).position}: {faults[first]}."
            )
    counted = records.pop("trucks_per_day") / records["vehicles_per_day"]
    records["truck_share"] = records["truck_share"].fillna(counted.where(counted <= 1))
    signs = codes.hemispheres(records["state"].to_numpy())
    for name, sign in zip(("latitude", "longitude"), signs, strict=True):
        if name in table.columns and cells.is_coded(name) and not table.headings[name][0].isdigit():
            records[name] = sign * records[name].abs()  # InfoBridge, headed "17 - ", has its signs
    pairs = [records[["longitude", "latitude"]].to_numpy(), records[list(POSITION)].to_numpy()]
    own, drawn = (
        np.where((np.isnan(p).any(axis=1) | ~p.any(axis=1))[:, None], np.nan, p) for p in pairs
    )
    records[["longitude", "latitude"]] = np.where(np.isnan(own), drawn, own)
    del records[POSITION[0]], records[POSITION[1]]


def _convert(cells: Cells, policy: Policy, mapping: FileMapping) -> tuple[pd.DataFrame, pd.Series]:
    table = cells.table
    records = pd.DataFrame({"line": np.array(table.lines, int)})
    records["bridge_id"] = _first_text(table, "lasting_id", "bridge_id", "bridge_id_code")
    for name in TEXT[1:]:
        records[name] = _first_text(table, name, f"{name}_code")
    reasons = _not_bridges(table, records)
    columns = _ratings(cells, policy, mapping)
    for name in policy.rating_columns:
        records[name] = columns[name].values if name in columns else np.nan
    reasons += [column.faults for column in columns.values()]
    for measure, names in MEASURES.items():
        records[measure] = np.nan
        for column in (cells.measure(name) for name in names if name in table.columns):
            records[measure] = np.where(records[measure].isna(), column.values, records[measure])
            reasons.append(column.faults)
    for name in ("year", "inspected", *YEARS):
        records[name], faults = cells.date(name) if name in table.columns else (np.nan, None)
        if name == "year" and faults is not None:
            reasons.append(faults)
    records[list(YEARS)] = np.floor(records[list(YEARS)])
    records["time"] = records["year"].fillna(records.pop("inspected"))
    _add_extras(cells, records)
    elements = ", ".join(element.name for element in policy.elements)
    unrated = records[policy.rating_columns].isna().all(axis=1)
    reasons.append(reason_for(unrated, f"it has no rating for any of {elements}"))
    every = pd.concat([each.astype(object) for each in reasons])
    return records, every[~every.index.duplicated()]


def _reading(cells: Cells, mapping: FileMapping) -> str:
    parts = []
    for name, heading in cells.table.headings.items():
        plain = re.sub("_(m|ft|m2|ft2|km|mi|code)$", "", name).removeprefix("rating of ")
        unit = f" ({cells.notes[name]})" if cells.notes.get(name) else ""
        parts.append(f'"{values.text(heading)}" as {plain}{unit}')
    scale = ", ".join(
        f"{word} is {shown(value)}" for word, value in (mapping.ratings or {}).items()
    )
    text = f"Read {'; '.join(parts)}." + (f" In ratings, {scale}." if scale else "")
    return textwrap.fill(text, 100, subsequent_indent="  ", break_on_hyphens=False)


def read_inventory(
    given: InventoryLike, policy: Policy, mapping: FileMapping, sized: bool = True
) -> Inventory:
    """Read an inventory with all its years."""
    name, sources = open_sources(given)
    table = find_table(name, sources, policy, mapping, sized)
    del sources  # a nation's text is large
    cells = Cells(table, [*policy.rating_columns, *MEASURE_OF, *EXTRAS])
    records, reasons = _convert(cells, policy, mapping)
    broken = [(n, as_text(row["bridge_id"]), f"the line {why}") for n, why, row in table.broken]
    skipped = pd.DataFrame(broken, columns=["line", "bridge_id", "reason"]).astype({"line": int})
    return Inventory(name, records, skipped, _reading(cells, mapping)).without(reasons)
