"""The rows of a workbook's sheets, before any meaning is given to them."""

import io
import re
import warnings
import zipfile
from pathlib import Path
from typing import Any

from bridgecp.errors import InputError, warn

from .records import Row
from .units import unit_named

Cells = dict[int, dict[int, str | float]]  # those that hold something, by row and then by column

_MOST_CELLS = 20_000_000  # of a sheet, counting the empty ones between those that are used


def is_workbook(data: bytes, path: Path) -> bool:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            f"{path}: is an old or password-protected workbook; save it as plain .xlsx."
        )
    return data.startswith(b"PK\x03\x04")


def _as_shown(number: float, number_format: str) -> str | float:
    """A number with what its format adds: a percent sign, leading zeros, a prefix or a unit."""
    pattern = re.sub(r"\[.*?\]|[_*].", "", number_format.split(";")[0])
    if "%" in re.sub(r'".*?"|\\.', "", pattern):
        return f"{100 * number:.13g}%"
    parts = re.fullmatch(r"([^#0]*)(0[0 -]*0|[#0,.]+)([^#0]*)", re.sub(r'["\\]', "", pattern))
    if not parts:
        return number
    before, digits, after = parts.groups()
    if re.fullmatch("0[0 -]*0", digits) and number == int(number) >= 0:
        padded = list(str(int(number)).zfill(digits.count("0")))
        placed = [padded.pop() if mark == "0" else mark for mark in reversed(digits)]
        return before + "".join([*padded, *reversed(placed)]) + after
    has_unit = unit_named(after) and not digits.endswith(",")  # a last comma shows thousands
    has_prefix = re.search("[A-Za-z]", before) and "," not in digits
    return f"{before}{number:.15g}{after}" if has_unit or has_prefix else number


def _sheet_cells(sheet: Any, as_shown: bool) -> Cells:
    """A formula gives its stored result, or its own text if it has none."""
    from openpyxl.cell.read_only import ReadOnlyCell
    from openpyxl.worksheet._reader import WorkSheetParser
    from openpyxl.worksheet.cell_range import CellRange

    # openpyxl's own row iterator fills in every empty cell up to the last formatted one, and drops
    # merged ranges. The parser under it does neither.
    book = sheet.parent
    cells = Cells()
    with sheet._get_source() as results, sheet._get_source() as formulas:
        dates = book.epoch, book._date_formats
        parser = WorkSheetParser(results, sheet._shared_strings, True, *dates)
        typed_rows = WorkSheetParser(formulas, sheet._shared_strings, False, *dates).parse()
        for (line, row), (_, typed_row) in zip(parser.parse(), typed_rows, strict=True):
            for cell, typed in zip(row, typed_row, strict=True):
                value = cell["value"]
                if value is None and cell["data_type"] != "str" and typed["data_type"] == "f":
                    value = f"{typed['value']} (a formula with no saved result)"
                if value is None:
                    continue
                if type(value) not in (int, float):
                    value = str(value)
                elif as_shown and cell["style_id"]:
                    value = _as_shown(value, ReadOnlyCell(sheet, **cell).number_format)
                cells.setdefault(line, {})[cell["column"]] = value
    for merged in parser.merged_cells.mergeCell if as_shown and parser.merged_cells else ():
        left, top, _, bottom = CellRange(merged.ref).bounds
        for line in range(top + 1, bottom + 1) if left in cells.get(top, ()) else ():
            if line in cells:
                cells[line][left] = cells[top][left]
    return cells


def _rows(cells: Cells, path: Path, title: str) -> list[Row]:
    used = sorted({column for row in cells.values() for column in row})
    if len(used) * len(cells) > _MOST_CELLS:
        problem = f"sheet {title} has {len(cells):,} rows of {len(used):,} columns"
        raise InputError(f"{path}: {problem}, which is too many; save the table as CSV.")
    return [(line, [row.get(column, "") for column in used]) for line, row in cells.items()]


def sheet_rows(data: bytes, path: Path, limit: float, as_shown: bool) -> dict[str, list[Row]]:
    """Each sheet's rows. `as_shown`, cells follow their format and fill their merged rows,
    and hidden sheets are left out.
    """
    import openpyxl  # slow to import, and most runs read no workbook

    try:
        unpacked = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist())
        if unpacked <= 4 * limit:
            with warnings.catch_warnings(action="ignore"):
                book = openpyxl.load_workbook(io.BytesIO(data), read_only=True)
                sheets = {sheet.title: _sheet_cells(sheet, as_shown) for sheet in book.worksheets}
    except Exception as error:  # openpyxl lets the errors of its zip and XML readers through
        problem = f"is not a readable workbook ({type(error).__name__})"
        raise InputError(f"{path}: {problem}; open it and save it again as .xlsx.") from None
    if unpacked > 4 * limit:
        raise InputError(
            f"{path}: unpacks to more than {4 * limit / 1e6:g} MB; remove unused sheets."
        )
    hidden = [each.title for each in book.worksheets if each.sheet_state != "visible"]
    if hidden := [title for title in hidden if as_shown and sheets.pop(title)]:
        warn(f"{path}: hidden sheets are not read: {', '.join(hidden)}. Unhide one that should be.")
    return {title: _rows(cells, path, title) for title, cells in sheets.items()}
