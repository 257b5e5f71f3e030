"""From what the user names to the tables in it: files, folders, archives, JSON and DataFrames."""

import gzip
import io
import os
import re
import zipfile
import zlib
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from bridgecp.errors import InputError
from bridgecp.files.table import Source
from bridgecp.files.text import decode, read_bytes

from .json_sources import as_cell, json_source

InventoryLike: TypeAlias = pd.DataFrame | str | os.PathLike[str]

MAX_UNPACKED = 1_000_000_000  # bytes; the national NBI file has well under half of that

_HIDDEN = re.compile(r"(^|/)(\.|~\$|__MACOSX/)")
_DOCUMENT = re.compile(
    r"(^|/)(readme|licen[sc]e)|\.(pdf|docx?|html?|md|xml|ya?ml|png|jpe?g|sh[px]|dbf|prj|cpg)$",
    re.IGNORECASE,
)


_EXPORT = "export its table of bridges as CSV or GeoJSON"
# Files that hold no table that is read: how each starts, what it is, and what to give instead.
_OTHER_KINDS = {
    rb"(?s)\s*<.*<FHWAED>": (
        "element-level data in XML",
        "give the inventory, with a row for each bridge",
    ),
    rb"(?i)\s*<(!doctype html|html)": ("a web page", "download the data itself, as CSV"),
    rb"\s*<[?\w]": ("XML", _EXPORT),
    rb"SQLite format 3": ("a GeoPackage or another SQLite database", _EXPORT),
    rb"\x00\x00\x27\x0a": ("a shapefile's geometry", _EXPORT),
    rb"\x00\x01\x00\x00Standard ": ("an Access database", _EXPORT),
    rb"PAR1": ("a Parquet file", _EXPORT),
    rb"%PDF": ("a PDF document", "give the table that it was printed from"),
}


def _likely_tables(names: list[str]) -> list[str]:
    """A table may have any ending, so only what is surely something else is passed over."""
    shown = [name for name in names if not _HIDDEN.search(name)]
    return shown if len(shown) == 1 else [name for name in shown if not _DOCUMENT.search(name)]


def _check_size(path: Path, size: int) -> None:
    if size > MAX_UNPACKED:
        problem = f"unpacks to more than the limit of {MAX_UNPACKED / 1e9:g} GB"
        raise InputError(f"{path}: {problem}; unpack it yourself, and name the inventory in it.")


def _unpacked(path: Path, data: bytes) -> dict[Path, bytes]:
    """The files in a .gz or .zip; anything else as it is."""
    try:
        if data.startswith(b"\x1f\x8b"):
            stream = gzip.GzipFile(fileobj=io.BytesIO(data))
            size = 0
            while block := stream.read(1 << 24):  # counted first, so that nothing huge is held
                _check_size(path, size := size + len(block))
            return {path: gzip.decompress(data)}
        is_zip = data.startswith((b"PK\x03\x04", b"PK\x05\x06"))
        if is_zip and not path.suffix.lower().startswith(".xls"):
            archive = zipfile.ZipFile(io.BytesIO(data))
            if "[Content_Types].xml" not in archive.namelist():  # a workbook is a zip too
                files = [name for name in archive.namelist() if not name.endswith("/")]
                sizes = {name: archive.getinfo(name).file_size for name in _likely_tables(files)}
                _check_size(path, sum(sizes.values()))
                return {
                    path / name.lstrip("/"): archive.open(name).read(size)
                    for name, size in sizes.items()
                }
    except InputError:
        raise
    except (OSError, EOFError, ValueError, RuntimeError, zipfile.BadZipFile, zlib.error) as error:
        problem = f"is a damaged or locked archive ({error})"
        raise InputError(f"{path}: {problem}; get it again, or unpack it yourself.") from None
    return {path: data}


def _other_kind(path: Path, data: bytes) -> str | None:
    for opening, (kind, remedy) in _OTHER_KINDS.items():
        if re.match(opening, data[:400].removeprefix(b"\xef\xbb\xbf")):
            return f"{path}: is {kind}, which is not read; {remedy}."
    return None


def _source(path: Path, data: bytes) -> Source:
    start = data[:200].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    if re.match(rb'\s*(\[\s*[{\]]|\{\s*["}])', start):
        return json_source(path, decode(data, path, names_matter=False))
    return Source.of(path, data, MAX_UNPACKED, inventory=True)


def open_sources(given: InventoryLike) -> tuple[str, list[Source]]:
    """The input's name, and each file in it that may hold a table."""
    if isinstance(given, pd.DataFrame):
        cells = given.astype(object).where(given.notna(), None).to_numpy().tolist()
        rows = enumerate(([*map(as_cell, row)] for row in cells), 2)  # as they would be in a file
        header = [str(heading) for heading in given.columns]
        return "DataFrame", [Source(Path("DataFrame"), {"": [(1, header), *rows]})]
    path = Path(given)
    if path.is_dir():
        names = _likely_tables(sorted(each.name for each in path.iterdir() if each.is_file()))
        outer = {path / name: read_bytes(path / name, float("inf")) for name in names}
    else:
        outer = _unpacked(path, read_bytes(path, float("inf")))
    files: dict[Path, bytes] = {}
    for inner, data in outer.items():  # an archive may hold archives
        files |= _unpacked(inner, data)
        _check_size(path, sum(map(len, files.values())) - sum(map(len, outer.values())))
    if not files:
        raise InputError(f"{path}: holds no table; name a CSV file, a workbook or a JSON file.")
    sources = []
    faults = []
    for inner, data in files.items():
        if problem := _other_kind(inner, data):
            faults.append(problem)
        else:
            sources.append(_source(inner, data))
    if not sources:
        raise InputError(*faults)
    return str(path), sources
