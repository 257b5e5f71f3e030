"""Tables in JSON: lists of records, SNBI's nested lists, GeoJSON and Esri's feature sets."""

import json
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from bridgecp.errors import InputError
from bridgecp.files.records import Row
from bridgecp.files.table import Source

from .headings import POSITION, snbi_tag

_LINKS = ("BL01", "BID01", "BF01")  # what the lists inside an SNBI record take from it
_SHAPES = ("coordinates", "geometries", "points", "paths", "rings")


class NestedSource(Source):
    """JSON in which some values are objects, which no table's cell can hold."""


def as_cell(value: Any) -> Any:
    if value is None:
        return ""
    return value if type(value) in (str, int, float) else str(value)


def _as_rows(records: list[dict[str, Any]]) -> list[Row]:
    """A header, and each record under its number."""
    keys = list(dict.fromkeys(key for record in records for key in record))
    rows = ([as_cell(record.get(key)) for key in keys] for record in records)
    return [(0, keys), *enumerate(rows, 1)]


def _points(shape: Any) -> Iterator[list[float]]:
    if isinstance(shape, dict):
        yield from _points([[shape.get("x"), shape.get("y")], *map(shape.get, _SHAPES)])
    elif isinstance(shape, list):
        if len(shape) > 1 and all(type(each) in (int, float) for each in shape[:2]):
            yield shape[:2]
        else:
            for inner in shape:
                yield from _points(inner)


def _feature(feature: dict[str, Any]) -> dict[str, Any]:
    """Its properties, and the middle of its geometry."""
    properties = feature.get("properties", feature.get("attributes"))
    record = dict(properties) if isinstance(properties, dict) else {}
    if points := list(_points(feature.get("geometry"))):
        east, north = zip(*points, strict=True)
        middle = (min(east) + max(east)) / 2
        if max(east) - min(east) > 180 and max(map(abs, east)) <= 180:  # it crosses 180°
            turned = [longitude % 360 for longitude in east]
            middle = ((min(turned) + max(turned)) / 2 + 180) % 360 - 180
        record |= dict(zip(POSITION, (middle, (min(north) + max(north)) / 2), strict=True))
    return record


def _flatten(records: list[Any], title: str, links: dict[str, Any], sheets: Any) -> None:
    """Put each list inside a record on a sheet of its own, as SNBI's linked tables have them."""
    for given in records:
        record = dict(given) if isinstance(given, dict) else {"value": given}
        own_links = {snbi_tag(key): key for key in record if snbi_tag(key) in _LINKS}
        record |= {tag: value for tag, value in links.items() if tag not in own_links}
        passed_on = links | {str(tag): record[key] for tag, key in own_links.items()}
        sheets[title].append(record)
        for key in [key for key, value in record.items() if isinstance(value, list)]:
            _flatten(record.pop(key), key or "list", passed_on, sheets)


def json_source(path: Path, text: str) -> Source:
    sheets: dict[str, list[Any]] = defaultdict(list)
    try:
        data = json.loads(text)
        features = data.get("features") if isinstance(data, dict) else None
        if isinstance(features, list) and not any(map(snbi_tag, data)):
            sheets[""] = [_feature(each if isinstance(each, dict) else {}) for each in features]
        else:
            if isinstance(data, dict):  # one record, or one list of them under some name
                only = next(iter(data.values()), None)
                data = only if len(data) == 1 and isinstance(only, list) else [data]
            _flatten(data, "", {}, sheets)
    except (ValueError, RecursionError, OverflowError) as error:
        problem = f"is not valid JSON ({str(error)[:100]})"
        raise InputError(f"{path}: {problem}; export it again.") from None
    records = [record for some in sheets.values() for record in some]
    is_nested = any(isinstance(value, dict) for record in records for value in record.values())
    rows = {title: _as_rows(some) for title, some in sheets.items()}
    return NestedSource(path, rows) if is_nested else Source(path, rows)
