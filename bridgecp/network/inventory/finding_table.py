"""Finding the inventory's table in what was opened, and naming its columns."""

import re

from bridgecp.errors import InputError, suggest, warn
from bridgecp.files.table import Source, Table
from bridgecp.model import values
from bridgecp.network.policy import Policy, rating_column

from . import snbi
from .guessing import RATING
from .headings import POSITION, SPARE, built_in, is_item
from .mapping import FileMapping, heading_year, loosely
from .suggested_mapping import not_understood, samples


def likely_scale(policy: Policy) -> tuple[float, float]:
    """The policy's scale or, without one, from 0 to the best condition that it names."""
    best = max(treatment.effect for each in policy.elements for treatment in each.treatments)
    return policy.scale or (min(0, policy.window.lower), best)


def _mapped(source: Source, mapping: FileMapping) -> Table:
    wanted = {loosely(heading): heading for heading in (mapping.columns or {}).values()}
    present = {loosely(heading): heading for heading in samples(source)}

    def column(heading: str) -> str | None:
        if loosely(heading) in wanted or heading in POSITION:
            return heading if heading in POSITION else loosely(heading)
        return (
            f"in {heading_year(heading)}"
            if mapping.year_columns and heading_year(heading)
            else None
        )

    try:
        table = source.find(column, wanted, inventory=True)
    except InputError as error:
        if all(key in present for key in wanted) or "two columns" in str(error):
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


def _unmapped(source: Source, policy: Policy, mapping: FileMapping) -> Table | None:
    plain = built_in([element.name for element in policy.elements])

    def column(heading: str) -> str | None:
        year = mapping.year_columns and heading_year(heading)
        return f"in {year}" if year else plain(heading)

    return source.find(column, ["bridge_id"], inventory=True, spare=SPARE)


def _a_row_per_year(table: Table, rating: str) -> None:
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


def _warn_of_unread(table: Table, policy: Policy, mapped: bool) -> None:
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
    listed = ", ".join(files[:20]) + (", ..." if len(files) > 20 else "")
    return InputError(f"{name}: holds several possible inventories: {listed}; name one by itself.")


def find_table(
    name: str, sources: list[Source], policy: Policy, mapping: FileMapping, sized: bool
) -> Table:
    """The table, under plain columns. A plan needs it `sized`; a fit does not."""
    linked = [] if mapping.columns else snbi.snbi_tables(sources)
    primaries = [table for table in linked if snbi.is_primary(table)]
    if len(primaries) > 1 or (len(sources) > 1 and not primaries):
        files = [f"{t.file} {t.sheet}".strip() for t in primaries] or [str(s.path) for s in sources]
        raise _several(name, [file.removeprefix(name).lstrip("/\\ ") for file in files])
    source, table = sources[0], None
    if primaries:
        table = snbi.joined(primaries[0], linked, policy)
    else:
        table = _mapped(source, mapping) if mapping.columns else _unmapped(source, policy, mapping)
    if table and mapping.year_columns:
        _a_row_per_year(table, mapping.year_columns)
    elements = ", ".join(element.name for element in policy.elements)
    if table is None:
        problem = "its headings are not recognised"
    elif not any(column in table.columns for column in policy.rating_columns):
        problem = (
            f"has no condition ratings under a heading that is recognised as one of {elements}"
        )
    elif sized and not any(
        column.startswith(("length_", "deck_area_")) for column in table.columns
    ):
        problem = "has neither length_m nor deck_area_m2 under a heading that is recognised"
    else:
        _warn_of_unread(table, policy, bool(mapping.columns))
        return table
    raise not_understood(source, policy, problem)
