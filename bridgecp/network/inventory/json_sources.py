"""Tables in JSON: lists of records, SNBI's nested lists, GeoJSON and Esri's feature sets."""

import json
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from bridgecp.errors import InputError, warn
from bridgecp.files.records import Row
from bridgecp.files.table import Source

from .headings import POSITION, snbi_tag

_LINKS = ("BL01", "BID01", "BF01")  # what the lists inside an SNBI record take from it
_SHAPES = ("coordinates", "geometries", "points", "paths", "rings")
_DEGREES = {"CRS84", "4326", "4269", "4258", "4283", "4979", "6318"}  # the same within metres
_WEB_MERCATOR = {"3857", "102100", "102113", "900913"}
_EARTH = 6_378_137  # its radius in Web Mercator, in metres


class NestedSource(Source):
    """JSON in which some values are objects, which no table's cell can hold."""


def as_cell(value: object) -> object:
    if value is None:
        return ""
    return value if type(value) in (str, int, float) else str(value)


def _as_rows(records: list[dict[str, object]]) -> list[Row]:
    """A header, and each record under its number."""
    keys = list(dict.fromkeys(key for record in records for key in record))
    rows = ([as_cell(record.get(key)) for key in keys] for record in records)
    return [(0, keys), *enumerate(rows, 1)]


def _points(shape: object) -> Iterator[list[float]]:
    if isinstance(shape, dict):
        yield from _points([[shape.get("x"), shape.get("y")], *map(shape.get, _SHAPES)])
    elif isinstance(shape, list):
        if len(shape) > 1 and all(type(each) in (int, float) for each in shape[:2]):
            yield shape[:2]
        else:
            for inner in shape:
                yield from _points(inner)


def _feature(feature: dict[str, object]) -> dict[str, object]:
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


def _in_degrees(path: Path, data: dict[str, object], records: list[dict[str, Any]]) -> None:
    """Convert positions in Web Mercator, and drop those in any other projection."""
    stated = data.get("spatialReference") or data.get("crs")
    systems = set(re.findall(r"CRS84|(?<![\d.])\d{4,6}(?![\d.])", json.dumps(stated)))
    if not stated or systems & _DEGREES:
        return
    placed = [record for record in records if POSITION[0] in record]
    for record in placed:
        east, north = (record.pop(name) / _EARTH for name in POSITION)
        if systems & _WEB_MERCATOR:
            angles = east, math.atan(math.sinh(north))
            degrees = [round(math.degrees(angle), 7) for angle in angles]
            record |= zip(POSITION, degrees, strict=True)
    if placed and not systems & _WEB_MERCATOR:
        warn(
            f"{path}: its geometry is in the reference system {json.dumps(stated)[:80]}, and is "
            "not used; export it in WGS 84 (EPSG:4326)."
        )


def _check_is_whole(path: Path, data: dict[str, Any]) -> None:
    places = data, data.get("properties")
    if any(isinstance(each, dict) and each.get("exceededTransferLimit") for each in places):
        raise InputError(
            f"{path}: the server cut this download short at {len(data['features']):,} features "
            "(exceededTransferLimit); use the portal's download of the whole layer, or fetch the "
            "rest with resultOffset and join the parts."
        )


def _flatten(records: list[Any], title: str, links: dict[str, object], sheets: Any) -> None:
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
            _check_is_whole(path, data)
            sheets[""] = [_feature(each if isinstance(each, dict) else {}) for each in features]
            _in_degrees(path, data, sheets[""])
        else:
            if isinstance(data, dict):  # one record, or one list of them under some name
                only = next(iter(data.values()), None)
                data = only if len(data) == 1 and isinstance(only, list) else [data]
            _flatten(data, "", {}, sheets)
    except InputError:
        raise
    except (ValueError, RecursionError, OverflowError) as error:
        problem = f"is not valid JSON ({str(error)[:100]})"
        raise InputError(f"{path}: {problem}; export it again.") from None
    records = [record for some in sheets.values() for record in some]
    is_nested = any(isinstance(value, dict) for record in records for value in record.values())
    rows = {title: _as_rows(some) for title, some in sheets.items()}
    return NestedSource(path, rows) if is_nested else Source(path, rows)
