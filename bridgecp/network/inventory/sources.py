"""From what the user names to the tables in it: files, folders, archives, JSON and DataFrames."""

import gzip
import io
import json
import os
import re
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from bridgecp.errors import InputError
from bridgecp.files.records import Row
from bridgecp.files.table import Source
from bridgecp.files.text import decode, read_bytes

InventoryLike: TypeAlias = pd.DataFrame | str | os.PathLike[str]

MAX_UNPACKED = 1_000_000_000  # bytes; the national NBI file has well under half of that
POSITION = ("geometry: longitude", "geometry: latitude")  # the headings given to a feature's point

_TABLES = (".csv", ".tsv", ".txt", ".json", ".geojson", ".xlsx", ".xlsm")
_NO_TABLE = re.compile(r"(^|/)(\.|~\$|__MACOSX/|readme|licen[sc]e)", re.IGNORECASE)
_LINKS = ("BL01", "BID01", "BF01")  # what the lists inside an SNBI record take from it


def _may_be_table(name: str) -> bool:
    return name.lower().endswith(_TABLES) and not _NO_TABLE.search(name)


def _check_size(path: Path, size: int) -> None:
    if size > MAX_UNPACKED:
        problem = f"unpacks to more than the limit of {MAX_UNPACKED / 1e9:g} GB"
        raise InputError(f"{path}: {problem}; unpack it yourself, and name the inventory in it.")


def _unpacked(path: Path, data: bytes) -> list[tuple[Path, bytes]]:
    """The files in a .gz or .zip; anything else as it is."""
    try:
        if data.startswith(b"\x1f\x8b"):
            stream, size = gzip.GzipFile(fileobj=io.BytesIO(data)), 0
            while block := stream.read(1 << 24):  # counted first, so that nothing huge is held
                _check_size(path, size := size + len(block))
            return [(path, gzip.decompress(data))]
        if data.startswith((b"PK\x03\x04", b"PK\x05\x06")) and not path.suffix.lower().startswith(
            ".xls"
        ):
            archive = zipfile.ZipFile(io.BytesIO(data))
            if "[Content_Types].xml" not in archive.namelist():  # a workbook is a zip too
                members = [each for each in archive.infolist() if _may_be_table(each.filename)]
                _check_size(path, sum(member.file_size for member in members))
                return [
                    (path / each.filename.lstrip("/"), archive.open(each).read(each.file_size))
                    for each in members
                ]
    except InputError:
        raise
    except (OSError, EOFError, ValueError, RuntimeError, zipfile.BadZipFile, zlib.error) as error:
        problem = f"is a damaged or locked archive ({error})"
        raise InputError(f"{path}: {problem}; get it again, or unpack it yourself.") from None
    return [(path, data)]


def _cell(value: Any) -> Any:
    return value if type(value) in (str, int, float) else "" if value is None else str(value)


def _as_rows(records: list[dict[str, Any]]) -> list[Row]:
    """A header, and each record under its number."""
    keys = list(dict.fromkeys(key for record in records for key in record))
    rows = ([_cell(record.get(key)) for key in keys] for record in records)
    return [(0, keys), *enumerate(rows, 1)]


def _points(coordinates: Any) -> Iterator[list[float]]:
    if isinstance(coordinates, list) and len(coordinates) > 0:
        if len(coordinates) > 1 and all(type(each) in (int, float) for each in coordinates[:2]):
            yield coordinates[:2]
        else:
            for inner in coordinates:
                yield from _points(inner)


def _feature(feature: dict[str, Any]) -> dict[str, Any]:
    """Its properties, and the middle of its geometry."""
    properties, geometry = feature.get("properties"), feature.get("geometry")
    record = dict(properties) if isinstance(properties, dict) else {}
    points = list(_points(geometry.get("coordinates"))) if isinstance(geometry, dict) else []
    for heading, along in zip(POSITION, zip(*points, strict=True), strict=False):
        record[heading] = (min(along) + max(along)) / 2
    return record


def _flatten(records: list[Any], title: str, links: dict[str, Any], sheets: Any) -> None:
    """Put each list inside a record on a sheet of its own, as SNBI's linked tables have them."""
    for record in records:
        record = links | (record if isinstance(record, dict) else {"value": record})
        own_links = {key: record[key] for key in _LINKS if key in record}
        lists = [key for key, value in record.items() if isinstance(value, list)]
        sheets[title].append(record)
        for key in lists:
            _flatten(record.pop(key), key or "list", own_links, sheets)


def _json_source(path: Path, text: str) -> Source:
    sheets: dict[str, list[Any]] = defaultdict(list)
    try:
        data = json.loads(text)
        if isinstance(data, dict) and isinstance(data.get("features"), list):
            sheets[""] = [_feature(f if isinstance(f, dict) else {}) for f in data["features"]]
        else:
            if isinstance(data, dict):  # one record, or one list of them under some name
                only = next(iter(data.values()), None)
                data = only if len(data) == 1 and isinstance(only, list) else [data]
            _flatten(data, "", {}, sheets)
    except (ValueError, RecursionError, OverflowError) as error:
        problem = f"is not valid JSON ({str(error)[:100]})"
        raise InputError(f"{path}: {problem}; export it again.") from None
    return Source(path, {title: _as_rows(records) for title, records in sheets.items()})


def _source(path: Path, data: bytes) -> Source:
    start = data[:200].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    if re.match(rb'\s*(\[\s*[{\]]|\{\s*["}])', start):
        return _json_source(path, decode(data, path, names_matter=False))
    return Source.of(path, data, MAX_UNPACKED, inventory=True)


def open_sources(given: InventoryLike) -> tuple[str, list[Source]]:
    """The input's name, and each file in it that may hold a table."""
    if isinstance(given, pd.DataFrame):
        cells = given.astype(object).where(given.notna(), None).to_numpy().tolist()
        rows = enumerate(([*map(_cell, row)] for row in cells), 2)  # as they would be in a file
        header = [str(heading) for heading in given.columns]
        return "DataFrame", [Source(Path("DataFrame"), {"": [(1, header), *rows]})]
    path = Path(given)
    if path.is_dir():
        inside = [each for each in sorted(path.iterdir()) if _may_be_table(each.name)]
        files = [(each, read_bytes(each, float("inf"))) for each in inside if each.is_file()]
    else:
        files = _unpacked(path, read_bytes(path, float("inf")))
    if not files:
        raise InputError(f"{path}: holds no file that ends in {', '.join(_TABLES)}; name one.")
    return str(path), [_source(*file) for file in files]
