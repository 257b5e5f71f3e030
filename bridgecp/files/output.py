"""Writing files: whole or not at all, and with users' text kept as text."""

from __future__ import annotations

import codecs
import csv
import os
import re
import uuid
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from bridgecp.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

FORMULA = re.compile(r"'*[=+\-@]")

_LONGEST_CELL, _CUT = 32_767, " [cut: too long for a cell]"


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


def _as_text(cell: Any) -> str:
    """A spreadsheet takes text that starts like a formula for one, unless an apostrophe leads."""
    return f"'{cell}" if isinstance(cell, str) and FORMULA.match(cell) else str(cell)


def each_cell(column: pd.Series, write: Callable[[Any], str], missing: str) -> list[str]:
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


def fitting_a_cell(text: str) -> str:
    """Cut to what a workbook's cell holds. Excel counts in UTF-16, where some letters are two."""
    units = text.encode("utf-16-le", "replace")
    if len(units) <= 2 * _LONGEST_CELL:
        return text
    return units[: 2 * (_LONGEST_CELL - len(_CUT))].decode("utf-16-le", "ignore") + _CUT


def style_header(cell: Any) -> None:
    from openpyxl.styles import Font, PatternFill

    cell.font, cell.fill = Font(bold=True), PatternFill("solid", fgColor="DDE8F3")


def write_workbook(path: Path, sheets: Mapping[str, list[list[Any]]], notes: int = 0) -> None:
    """Each sheet is `notes` rows of help, a header, and the data."""
    from openpyxl import Workbook
    from openpyxl.styles import Alignment, Font

    book = Workbook()
    book.remove(book.worksheets[0])
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = f"A{notes + 2}"
        for r, row in enumerate(rows):
            for c, value in enumerate(row):
                cell = _put(sheet.cell(r + 1, c + 1), value)
                if r < notes:
                    cell.font = Font(italic=True, color="555555")
                    cell.alignment = Alignment(wrap_text=len(row) > 1, vertical="top")
                elif r == notes:
                    style_header(cell)
        for column in sheet.iter_cols(min_row=notes + 1):
            longest = max(len(str(cell.value or "")) for cell in column)
            sheet.column_dimensions[column[0].column_letter].width = min(max(longest + 3, 15), 80)
    with replacing(path) as draft:
        book.save(draft)


def _put(cell: Any, value: Any) -> Any:
    if value is None or value != value or value == "":
        return cell
    cell.value = fitting_a_cell(value) if isinstance(value, str) else value
    if isinstance(value, str):
        cell.data_type, cell.number_format = "s", "@"  # never a formula or an error code
    elif abs(value) >= 10_000:
        cell.number_format = "#,##0"
    return cell
