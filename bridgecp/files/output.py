"""Writing files: whole or not at all, and with users' text kept as text."""

from __future__ import annotations

import codecs
import csv
import os
import re
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from bridgecp.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

FORMULA = re.compile(r"'*[=+\-@]")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary path to write to, which takes the place of `path` if all goes well."""
    draft = path.parent / f".{uuid.uuid4().hex}{path.suffix}"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield draft
        draft.replace(path)
    except OSError as error:
        remedy = "close it if it is open, or choose another place"
        raise InputError(f"{path}: cannot be written ({error.strerror}); {remedy}.") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def make_folder(path: Path) -> None:
    """Find out now, not after a long run, whether results can be written here."""
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be a folder ({error.strerror}); choose another."
        ) from None
    if not os.access(path, os.W_OK):
        raise InputError(f"{path}: cannot be written to; choose another folder.")


def write_text(path: Path, text: str) -> None:
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8", newline="\n")


def _as_text(cell: object) -> str:
    """A spreadsheet takes text that starts like a formula for one, unless an apostrophe leads."""
    return f"'{cell}" if isinstance(cell, str) and FORMULA.match(cell) else str(cell)


def each_cell(column: pd.Series, write: Callable[[object], str], missing: str) -> list[str]:
    """A column as text. Each distinct value is written once, to make long tables quick."""
    rows, distinct = column.factorize()
    return np.array([*map(write, distinct.tolist()), missing], object)[rows].tolist()


def write_csv(path: Path, table: pd.DataFrame, for_excel: bool = False) -> None:
    """UTF-8. Excel needs a byte-order mark to see that, if there are letters beyond ASCII."""
    with replacing(path) as draft:
        with draft.open("w", encoding="utf-8", newline="") as file:
            rows = csv.writer(file, lineterminator="\n")
            rows.writerow(map(_as_text, table.columns))
            for start in range(0, len(table), 50_000):
                columns = [
                    each_cell(column, "{:.15g}".format if column.dtype == float else _as_text, "")
                    if column.dtype != object
                    else [*map(_as_text, column.where(column.notna(), ""))]
                    for _, column in table.iloc[start : start + 50_000].items()
                ]
                rows.writerows(zip(*columns, strict=True))
        if for_excel and not (data := draft.read_bytes()).isascii():
            draft.write_bytes(codecs.BOM_UTF8 + data)
