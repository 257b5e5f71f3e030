"""A bridge as a workbook: a sheet of fields, one of elements, and one of uncertain inputs."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml
from pydantic import BaseModel
from pydantic.fields import FieldInfo

from bridgecp.display import frame
from bridgecp.errors import InputError, shown, suggest
from bridgecp.model import values
from bridgecp.model.bridge import Bridge
from bridgecp.model.rules import merged_needs
from bridgecp.model.schema import Origin, Place, model_in

from .decimals import Decimals
from .element_table import COLUMNS, element_rows, join_list, put, read_elements, split_list
from .table import Source, among, heading_key

_PARAMETER = re.compile(r"\s*parameters\.(.+)", re.IGNORECASE)
_TEXT = (
    "name",
    "description",
    "currency",
    "residual_value",
    "blackout_years",
    "profile",
    "apart",
    "needs",
)


def _fields(
    model: type[BaseModel] = Bridge, above: Place = ()
) -> Iterator[tuple[Place, FieldInfo]]:
    """Every field that fits in one cell."""
    for key, field in model.model_fields.items():
        if field.description:
            yield (*above, key), field
        elif key not in ("elements", "uncertainty") and (inner := model_in(field.annotation)):
            yield from _fields(inner, (*above, key))


def _dotted(place: Place) -> str:
    return ".".join(map(str, place))


def _key(place: Place) -> str | int:
    """The key that says what kind of value a cell holds. A parameter's own name does not."""
    return place[0] if place[0] == "parameters" else place[-1]


def _is_large(field: FieldInfo) -> bool:
    return (field.title or "").startswith(("money", "vehicles"))


class _RuleLoader(yaml.BaseLoader):
    """An element that is named twice keeps both its lists."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        return merged_needs(self.construct_pairs(node, deep=True))


def _read_rule(cell: object) -> object:
    """Groups of elements, as "A, B; C, D" or "A: B, C; D: E", or in brackets as in YAML."""
    text = str(cell)
    if not text.startswith(("[", "{")):
        groups = [group.partition(":") for group in text.split(";") if group.strip()]
        if all(colon for _, colon, _ in groups):
            return merged_needs((first, others.split(",")) for first, _, others in groups)
        return ["".join(group).split(",") for group in groups]
    try:
        return yaml.load(text, _RuleLoader)
    except (yaml.YAMLError, RecursionError):
        raise ValueError(f"is {shown(text)}; check its brackets and quotes") from None


def _read_fields(
    source: Source, origins: dict[Place, Origin], faults: list[str]
) -> dict[str, object]:
    table = source.table(among("field", "value"), ("field", "value"))
    known = {heading_key(_dotted(place)): (place, field) for place, field in _fields()}
    given: dict[Place, tuple[int, Any, bool]] = {}
    for line, row in table.rows():
        place, field = known.get(heading_key(row.get("field", "")), ((), None))
        if parameter := _PARAMETER.fullmatch(str(row.get("field", ""))):
            place = ("parameters", values.text(parameter[1]))
        if place:
            origins.setdefault(place, table.origin(line))
        if "value" not in row:
            continue
        if not place:
            remedy = suggest(row.get("field", ""), [_dotted(each) for each, _ in known.values()])
            problem = f'has the unknown field "{row.get("field", "")}"; {remedy}'
            faults.append(table.fault(line, None, problem)[:-1])
        elif place in given:
            faults.append(table.fault(line, None, f"gives {_dotted(place)} again; keep one row"))
        else:
            given[place] = line, row["value"], field is None or _is_large(field)
    numbers = [entry for place, entry in given.items() if _key(place) not in _TEXT]
    small, large = ([cell for _, cell, big in numbers if big == side] for side in (False, True))
    decimals = Decimals(small, large, "")
    data: dict[str, object] = {}
    for place, (line, cell, big) in given.items():
        try:
            cell = cell if _key(place) in _TEXT else decimals.with_point(cell, big)
            if _key(place) == "blackout_years":
                cell = split_list(cell, whole_numbers=True)
            elif _key(place) in ("apart", "needs"):
                cell = _read_rule(cell)
            elif _key(place) == "profile" and len(counts := split_list(cell)) > 1:
                cell = [decimals.with_point(count, "," in count) for count in counts]
        except ValueError as error:
            faults.append(table.fault(line, "value", str(error)))
        put(data, place, cell)
    return data


def _read_uncertainty(
    source: Source, origins: dict[Place, Origin], faults: list[str]
) -> dict[str, object]:
    columns = ("input", "distribution", "parameters")
    table = source.find(among(*columns), columns)
    block: dict[str, object] = {}
    for line, row in table.rows() if table else ():
        assert table is not None
        name = str(row.get("input", ""))
        kind = heading_key(row.get("distribution", ""))
        if name in block:
            faults.append(table.fault(line, None, f'gives "{name}" again; keep one row'))
        parts = split_list(row.get("parameters", ""))
        try:
            block[name] = {
                kind: [Decimals([], parts, ";").with_point(p, "," in str(p)) for p in parts]
            }
        except ValueError as error:
            faults.append(table.fault(line, "parameters", str(error)))
        origins["uncertainty", name] = table.origin(line)
    return block


def read_workbook(path: Path) -> Bridge:
    source = Source.read(path)
    faults = list[str]()
    if not source.sheets:
        raise InputError(f"{path}: is not a workbook, despite its name; save it again as .xlsx.")
    origins: dict[Place, Origin] = {(): Origin(str(path))}
    data = _read_fields(source, origins, faults)
    data["elements"] = read_elements(source, origins, faults)
    data["uncertainty"] = _read_uncertainty(source, origins, faults)
    return Bridge.from_dict(data, origins, faults)


def _exactly(value: object) -> object:
    """A workbook keeps 15 digits of a number, so a longer one is stored as text."""
    long = isinstance(value, float) and float(f"{value:.15g}") != value
    return repr(value) if long else join_list(value) if isinstance(value, tuple) else value


def write_bridge_workbook(bridge: Bridge, path: Path) -> None:
    from .sheets import write_sheets  # pandas and openpyxl are slow to import

    fields = []
    for place, field in _fields():
        value: object = bridge
        for key in place:
            value = getattr(value, str(key), None)
        if place[-1] in ("apart", "needs"):
            value = json.dumps(value, ensure_ascii=False) if value else None
        fields.append([_dotted(place), _exactly(value), field.title, field.description])
    for name, number in bridge.parameters.items():
        fields.append([f"parameters.{name}", _exactly(number), "", "For a cost model to read."])
    uncertain = [
        [name, each.chosen()[0], join_list(each.chosen()[1])]
        for name, each in bridge.uncertainty.items()
    ]
    headings = [f"{name} ({unit})" if unit else name for name, (unit, _) in COLUMNS.items()]
    sheets = {
        "Bridge": frame(fields, ["field", "value", "unit", "help"]),
        "Elements": frame(([*map(_exactly, row)] for row in element_rows(bridge)), headings),
        "Uncertainty": frame(uncertain, ["input", "distribution", "parameters"]),
    }
    notes = {
        "Bridge": ["Fill in the column of values here, and then the sheet Elements."],
        "Elements": [text for _, text in COLUMNS.values()],
        "Uncertainty": [
            "Optional, for risk analysis: the dotted name of an uncertain input.",
            "uniform, triangular, normal or lognormal.",
            "In that order: low; high, or low; mode; high, or mean; sd.",
        ],
    }
    write_sheets(path, sheets, notes)
