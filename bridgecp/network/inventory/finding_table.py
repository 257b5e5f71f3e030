"""Finding the inventory's table in what was opened, and naming its columns."""

import re
from contextlib import suppress

from bridgecp.errors import InputError, suggest, warn
from bridgecp.files.table import InputTable, MissingColumns, Source
from bridgecp.model import values
from bridgecp.network.policy import Policy, rating_column

from . import snbi
from .guessing import RATING
from .headings import DEGREES, POSITION, SPARE, built_in, is_item
from .json_sources import NestedSource
from .mapping import FileMapping, heading_year, loosely
from .suggested_mapping import not_understood, samples


def _mapped(source: Source, mapping: FileMapping) -> InputTable:
    wanted = {loosely(heading): heading for heading in (mapping.columns or {}).values()}
    present = {loosely(heading): heading for heading in samples(source)}

    def column(heading: str) -> str | None:
        if loosely(heading) in wanted or heading in POSITION:
            return heading if heading in POSITION else loosely(heading)
        if mapping.year_columns and heading_year(heading):
            return f"in {heading_year(heading)}"
        return None

    try:
        table = source.find(column, wanted, inventory=True)
    except MissingColumns:
        if all(key in present for key in wanted):
            raise
        table = None
    if table is None:
        missing = [heading for key, heading in wanted.items() if key not in present]
        faults = [
            f'{source.path}: has no heading "{heading}", which the mapping names; '
            + (suggest(heading, present.values()) if present else "the file is empty.")
            for heading in missing
        ]
        raise InputError(*faults or [f"{source.path}: the mapping names one heading; add more."])
    sources = {name: loosely(heading) for name, heading in (mapping.columns or {}).items()}
    sources |= {name: name for name in table.columns if name not in wanted}
    table.headings = {name: table.headings[key] for name, key in sources.items()}
    table.columns = {name: table.columns[key] for name, key in sources.items()}
    table.broken = [(n, why, {"bridge_id": c[sources["bridge_id"]]}) for n, why, c in table.broken]
    return table


def _unmapped(source: Source, policy: Policy, mapping: FileMapping) -> InputTable | None:
    plain = built_in([element.name for element in policy.elements])

    def column(heading: str) -> str | None:
        year = mapping.year_columns and heading_year(heading)
        return f"in {year}" if year else plain(heading)

    def items_only(heading: str) -> str | None:
        name = column(heading)
        return None if name in DEGREES and not is_item(heading) else name

    table = source.find(column, ["bridge_id"], inventory=True, spare=SPARE)
    if table and len({is_item(table.headings.get(name, "")) for name in DEGREES}) > 1:
        other = source.find(items_only, ["bridge_id"], inventory=True, spare=SPARE)
        if other and all(name in other.columns for name in DEGREES):
            return other  # both halves of a position come from one source
    return table


def _a_row_per_year(table: InputTable, rating: str) -> None:
    """Turn columns that are headed by years into rows. A row without any rating stays one."""
    years = sorted(name for name in table.columns if re.fullmatch(r"in \d{4}", name))
    if not years:
        problem = "has no column that is headed by a year, such as 2020"
        raise InputError(f"{table.file}: {problem}; remove year_columns from the mapping.")
    ratings = {year: table.columns.pop(year) for year in years}
    cells = [
        (row, year)
        for row in range(len(table.lines))
        for year in [year for year in years if ratings[year][row] != ""] or years[-1:]
    ]
    table.lines = [table.lines[row] for row, _ in cells]
    table.columns = {name: [own[row] for row, _ in cells] for name, own in table.columns.items()}
    table.columns["year"] = [year[3:] for _, year in cells]
    table.columns[rating] = [ratings[year][row] for row, year in cells]
    table.headings = {name: text for name, text in table.headings.items() if name not in years}
    table.headings |= {rating: f"{years[0][3:]} to {years[-1][3:]}", "year": "their headings"}


def _warn_of_unread(table: InputTable, policy: Policy, mapped: bool) -> None:
    lacking = [e.name for e in policy.elements if rating_column(e.name) not in table.columns]
    unread = [values.text(heading) for heading in table.ignored]
    if is_item(table.headings["bridge_id"]):  # FHWA's files have a hundred more, as everyone knows
        unread = [heading for heading in unread if lacking and not is_item(heading)]
        unread = [
            heading
            for heading in unread
            if len(unread) < 10 or re.search(RATING, heading.casefold())
        ]
    elif mapped:
        unread = [heading for heading in unread if re.search(RATING, heading.casefold())]
    if unread:
        remedy = "If they hold ratings, name them in a mapping."
        warn(f"{table.file}: these columns are not used: {', '.join(unread)}. {remedy}")
    if lacking:
        warn(f"{table.file}: has no column for {', '.join(lacking)}, so no bridge has one.")


def _several(name: str, files: list[str]) -> InputError:
    files = [file.removeprefix(name).lstrip("/\\ ") for file in files]
    listed = ", ".join(files[:20]) + (", ..." if len(files) > 20 else "")
    return InputError(f"{name}: holds several possible inventories: {listed}; name one by itself.")


def _problem(table: InputTable | None, policy: Policy, sized: bool) -> str | None:
    """Why this is no inventory. A plan needs it `sized`; a fit does not."""
    if table is None:
        return "its headings are not recognised"
    if not any(column in table.columns for column in policy.rating_columns):
        elements = ", ".join(element.name for element in policy.elements)
        return f"has no condition ratings under a heading that is recognised as one of {elements}"
    if sized and not any(column.startswith(("length_", "deck_area_")) for column in table.columns):
        return "has neither length_m nor deck_area_m2 under a heading that is recognised"
    return None


def _table_in(
    source: Source,
    policy: Policy,
    mapping: FileMapping,
    sized: bool,
    joined: InputTable | None = None,
) -> InputTable:
    table = joined
    if table is None:
        table = _mapped(source, mapping) if mapping.columns else _unmapped(source, policy, mapping)
    if table and mapping.year_columns:
        _a_row_per_year(table, mapping.year_columns)
    if problem := _problem(table, policy, sized):
        raise not_understood(source, policy, problem)
    assert table is not None
    return table


def _tables_in(
    source: Source, policy: Policy, mapping: FileMapping, sized: bool
) -> list[InputTable]:
    """The table of each sheet that holds one. If none does, the error is the likeliest sheet's."""
    tables = []
    for sheet in source.each_sheet():
        with suppress(InputError):
            tables.append(_table_in(sheet, policy, mapping, sized))
    if not tables and isinstance(source, NestedSource):
        remedy = "export it as a flat list of records, one for each bridge, or as GeoJSON or CSV"
        raise InputError(f"{source.path}: its JSON is nested, so it holds no table; {remedy}.")
    return tables or [_table_in(source, policy, mapping, sized)]


def _snbi_tables(
    name: str, sources: list[Source], policy: Policy, mapping: FileMapping, sized: bool
) -> list[InputTable]:
    """A table for each primary sheet, joined to the rest; none if this is not SNBI."""
    linked = [] if mapping.columns else snbi.snbi_tables(sources)
    primaries = [table for table in linked if snbi.is_primary(table)]
    if len({table.file for table in primaries}) > 1:
        raise _several(name, [table.file for table in primaries])
    others = [table for table in linked if not snbi.is_primary(table)]
    for source in sources if primaries else ():
        source.warn_of_other_sheets(*linked)
    joined = [snbi.joined(primary, [primary, *others], policy) for primary in primaries]
    return [_table_in(sources[0], policy, mapping, sized, table) for table in joined]


def _plain_tables(
    name: str, sources: list[Source], policy: Policy, mapping: FileMapping, sized: bool
) -> list[InputTable]:
    """The tables of the one file that holds an inventory."""
    found: dict[Source, list[InputTable]] = {}
    for source in sources:
        try:
            found[source] = _tables_in(source, policy, mapping, sized)
        except InputError:
            if len(sources) == 1:
                raise
    if len(found) != 1:
        raise _several(name, [str(source.path) for source in found or sources])
    [(source, tables)] = found.items()
    source.warn_of_other_sheets(*tables)
    if others := [each.path.name for each in sources if each is not source]:
        warn(f"{name}: {source.path.name} is read, and these are not: {', '.join(others)}.")
    return tables


def find_tables(
    name: str, sources: list[Source], policy: Policy, mapping: FileMapping, sized: bool
) -> list[InputTable]:
    """The inventory under plain columns: one table, or one for each of several sheets."""
    tables = _snbi_tables(name, sources, policy, mapping, sized)
    tables = tables or _plain_tables(name, sources, policy, mapping, sized)
    for table in tables:
        _warn_of_unread(table, policy, bool(mapping.columns))
    return tables
