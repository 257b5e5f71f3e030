"""The table of elements and treatments: a row per treatment, as in the paper's Table 1."""

import difflib
import re
from collections.abc import Iterable
from typing import Any

from bridgecp.errors import InputError, shown, warn
from bridgecp.model import values
from bridgecp.model.bridge import Bridge
from bridgecp.model.parts import Curve, Treatment
from bridgecp.model.schema import Origin, Place

from .decimals import Decimals
from .table import InputTable, NamedRow, Source, heading_key

# Each column's unit and line of help.
COLUMNS = {
    "element": ("", "Its name. Needed on its first row only, like the condition."),
    "condition": ("now", "Condition today. Higher is better, on any scale."),
    "deterioration": ("per year", "Condition lost each year. Leave empty if you give a curve."),
    "treatment": ("", "The name of one way to repair the element. One row each."),
    "effect": ("condition", "Condition just after this treatment."),
    "cost": ("money", "What the treatment costs the agency, in today's prices."),
    "days": ("of closure", "For how long it closes lanes; 0 if it does not."),
    "committed_years": ("from now", "Optional: years for which this treatment is promised."),
    "upper": ("condition", "Optional: the element's own window, upper end."),
    "lower": ("condition", "Optional: the element's own window, lower end."),
    "curve_ages": ("years", "Optional curve: its ages, such as 0; 10; 22; 30."),
    "curve_conditions": ("", "Optional curve: the condition at each of those ages."),
    "min_condition": ("condition", "Optional: the treatment needs at least this condition."),
    "from_hour": ("0-24", "Optional, with a queue: the treatment closes lanes from this hour."),
    "to_hour": ("0-24", "And until this hour, each day. It may pass midnight."),
    "overdue_price": (
        "money",
        "Optional: lets work be late, at this a year per point below lower.",
    ),
    "wear_factor": ("", "Optional: after this treatment it wears this many times as fast."),
    "committed_costs": ("money", "Optional: the price for each committed year, or - for none."),
}
_REQUIRED = ("element", "condition", "treatment", "effect", "cost", "days")
_ALSO_CALLED = {"name": "element", "level": "treatment", "duration": "days"}
_ALSO_CALLED |= {"deterioration_rate": "deterioration", "committed": "committed_years"}
_ALSO_CALLED |= {"window_upper": "upper", "window_lower": "lower"}
_OF_ELEMENT: dict[str, Place] = {
    "condition": ("condition",),
    "deterioration": ("deterioration",),
    "upper": ("window", "upper"),
    "lower": ("window", "lower"),
    "curve_ages": ("deterioration", "ages"),
    "curve_conditions": ("deterioration", "conditions"),
    "overdue_price": ("overdue_price",),
}
_OF_TREATMENT = {"name": "treatment"} | {
    key: key for key in Treatment.model_fields if key != "name"
}
_SMALL = (
    "condition",
    "deterioration",
    "effect",
    "days",
    "upper",
    "lower",
    "min_condition",
    "wear_factor",
)
_LARGE = ("cost", "overdue_price")


def _column(heading: str) -> str | None:
    key = heading_key(heading)
    return key if key in COLUMNS else _ALSO_CALLED.get(key)


def split_list(cell: object, whole_numbers: bool = False) -> list[Any]:
    """The numbers in one cell, between semicolons, spaces or commas. 2,5 stays one if it can."""
    if not isinstance(cell, str):
        return [cell]
    text = values.digits_of(cell).strip("[] ")
    between = r"[;,、\s]+" if whole_numbers or not re.search(r"[;\s]", text) else r"\s*;\s*|,?\s+"
    return [part for part in re.split(between, text) if part]


def join_list(numbers: Iterable[float | None]) -> str:
    return "; ".join(repr(number).removesuffix(".0") for number in numbers)


def put(data: dict[Any, Any], place: Place, value: object) -> None:
    for key in place[:-1]:
        data = data.setdefault(key, {})
    data[place[-1]] = value


def _with_points(table: InputTable, faults: list[str]) -> list[NamedRow]:
    """The table's rows, with lists split and every number written with a decimal point."""
    rows = table.rows()
    if len(rows) > 1 and not any(re.search(r"\d", str(cell)) for cell in rows[0][1].values()):
        warn(table.fault(rows.pop(0)[0], None, "holds no number, and was taken for a row of units"))
    small = [cell for name in _SMALL for cell in table.columns.get(name, ())]
    large = [cell for name in _LARGE for cell in table.columns.get(name, ())]
    decimals = Decimals(small, large, table.separator)
    for line, row in rows:
        for name, cell in row.items():
            try:
                if name == "days" and re.fullmatch(r"0\d\d", str(cell)):
                    raise ValueError(
                        f'is "{cell}", which looks like the end of the cost; quote the cost'
                    )
                if name in (*_SMALL, *_LARGE):
                    row[name] = decimals.with_point(cell, name in _LARGE)
                elif name.startswith("curve"):
                    row[name] = [decimals.with_point(part, False) for part in split_list(cell)]
            except ValueError as error:
                faults.append(table.fault(line, name, str(error)))
    return rows


def _check_other_columns(table: InputTable, faults: list[str]) -> None:
    for heading in table.ignored:
        unused = [name for name in COLUMNS if name not in table.headings]
        if near := difflib.get_close_matches(heading_key(heading), unused, n=1, cutoff=0.7):
            faults.append(f'{table.file}: unknown column "{heading}"; did you mean "{near[0]}"?')
        elif not heading_key(heading).startswith(("note", "comment", "remark", "source")):
            warn(f'{table.file}: the column "{heading}" is not used.')


def _same(one: object, other: object) -> bool:
    try:
        return one == other or values.number(one) == values.number(other)
    except ValueError:
        return False


def read_elements(
    source: Source, origins: dict[Place, Origin], faults: list[str]
) -> list[dict[str, object]]:
    """The elements as plain data. Adds to `origins`, and to `faults` those of the table itself."""
    table = source.table(_column, _REQUIRED)
    _check_other_columns(table, faults)
    origins["elements",] = Origin(table.file)
    groups: dict[str, list[NamedRow]] = {}
    name = ""
    for line, row in _with_points(table, faults):
        name = values.text(row.get("element", name))
        groups.setdefault(name, []).append((line, row))
    if not groups:
        raise InputError(f"{table.file}: has a header but no elements; add a row per treatment.")
    return [
        _element(table, name, rows, ("elements", index), origins, faults)
        for index, (name, rows) in enumerate(groups.items())
    ]


def _element(
    table: InputTable,
    name: str,
    rows: list[NamedRow],
    at: Place,
    origins: dict[Place, Origin],
    faults: list[str],
) -> dict[str, object]:
    element: dict[str, Any] = {"name": name, "treatments": [], "committed": []}
    origins[at] = table.origin(rows[0][0])
    for column, place in _OF_ELEMENT.items():
        given = [(line, row[column]) for line, row in rows if column in row]
        if not given:
            continue
        for line, cell in given[1:]:
            if not _same(cell, given[0][1]):
                problem = f'is {shown(cell)}, but {shown(given[0][1])} higher up for "{name}"'
                faults.append(
                    table.fault(line, column, f"{problem}; give one, or name the element")
                )
        if column.startswith("curve") and not isinstance(element.get("deterioration", {}), dict):
            faults.append(table.fault(given[0][0], column, "is given beside a rate; keep one"))
            continue
        put(element, place, given[0][1])
        origins[*at, *place] = table.origin(given[0][0], column)
    for index, (line, row) in enumerate(rows):
        element["treatments"].append(
            {key: row.get(column) for key, column in _OF_TREATMENT.items()}
        )
        for key, column in _OF_TREATMENT.items():
            origins[*at, "treatments", index, key] = table.origin(line, column)
        years = split_list(row.get("committed_years", ""), whole_numbers=True)
        costs = [cost.strip() for cost in str(row.get("committed_costs", "")).split(";")]
        if costs != [""] and len(costs) != len(years):
            problem = f"has {len(costs)} prices for {len(years)} committed years"
            faults.append(table.fault(line, "committed_costs", f"{problem}; give one for each"))
        for year, cost in zip(years, costs + [""] * len(years), strict=False):
            origins[*at, "committed", len(element["committed"])] = table.origin(
                line, "committed_years"
            )
            element["committed"].append(
                {
                    "year": year,
                    "treatment": row.get("treatment"),
                    "cost": None if cost in ("", "-") else cost,
                }
            )
    return element


def element_rows(bridge: Bridge) -> list[list[object]]:
    """The bridge's elements in the order of COLUMNS."""
    rows = []
    for element in bridge.elements:
        wear = element.deterioration
        own: dict[str, object] = {"element": element.name, "condition": element.condition}
        own |= dict(element.window or ()) | {"overdue_price": element.overdue_price}
        if isinstance(wear, Curve):
            own |= {f"curve_{key}": join_list(numbers) for key, numbers in wear}
        else:
            own["deterioration"] = wear
        for treatment in element.treatments:
            works = [work for work in element.committed if work.treatment == treatment.name]
            row = own | treatment.model_dump(exclude_defaults=True) | {"treatment": treatment.name}
            row["committed_years"] = join_list(work.year for work in works)
            if any(work.cost is not None for work in works):
                row["committed_costs"] = join_list(work.cost for work in works).replace("None", "-")
            rows.append([row.get(key) for key in COLUMNS])
            own = {}
    return rows
