"""Tables as the sheets of a workbook, with filters, frozen headers and number formats.

openpyxl makes the workbook and its styles. It would take minutes over a nation's rows, so those
are put into its sheets as ready-made XML.
"""

import io
import math
import re
import zipfile
from collections.abc import Iterator, Mapping
from functools import partial
from itertools import chain
from numbers import Real
from pathlib import Path
from xml.sax.saxutils import escape

import numpy as np
import pandas as pd
from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from bridgecp.display import kind_of

from .output import each_cell, replacing

MAX_ROWS = 1_048_576  # Excel's, with the header

_FORMATS = {"text": "@", "money": "#,##0", "share": "0.00%", "year": "0", "": "General"}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")
_LONGEST_CELL = 32_767
_CUT = " [cut: too long for a cell]"
_AT_ONCE = 50_000  # rows
Notes = Mapping[str, list[str]]  # by sheet, a row of help above its header


def _fitting_a_cell(text: str) -> str:
    """Cut to what a workbook's cell holds. Excel counts in UTF-16, where some letters are two."""
    units = text.encode("utf-16-le", "replace")
    if len(units) <= 2 * _LONGEST_CELL:
        return text
    return units[: 2 * (_LONGEST_CELL - len(_CUT))].decode("utf-16-le", "ignore") + _CUT


def _cell(value: object, number_style: int, text_style: int) -> str:
    if isinstance(value, str):
        text = re.sub(
            r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", escape(_fitting_a_cell(_NOT_XML.sub("", value)))
        )
        return f'<c s="{text_style}" t="inlineStr"><is><t>{text}</t></is></c>' if text else "<c/>"
    if isinstance(value, bool | np.bool_):
        return f'<c t="b"><v>{int(value)}</v></c>'
    if isinstance(value, Real) and math.isfinite(value):
        return f'<c s="{number_style}"><v>{value}</v></c>'
    return "<c/>"


def _rows(table: pd.DataFrame, styles: dict[str, int], header_row: int) -> Iterator[str]:
    for start in range(0, len(table), _AT_ONCE):
        part = slice(start, start + _AT_ONCE)
        columns = []
        for name, column in table[part].items():
            number = styles[kind_of(str(name))]
            text = styles["text"]
            if column.dtype == float:  # the bulk of the cells, and mostly distinct
                cells = each_cell(column, f'<c s="{number}"><v>{{}}</v></c>'.format, "<c/>")
            elif name == "value":  # each of these has the format of its own row's name
                kinds = table[part].iloc[:, 0].map(kind_of)
                cells = [
                    _cell(v, styles[kind], text) for v, kind in zip(column, kinds, strict=True)
                ]
            else:
                cells = each_cell(
                    column, partial(_cell, number_style=number, text_style=text), "<c/>"
                )
            columns.append(cells)
        rows = enumerate(map("".join, zip(*columns, strict=True)), start + header_row + 1)
        yield "".join([f'<row r="{number}">{cells}</row>' for number, cells in rows])


def _last_cell(table: pd.DataFrame, header_row: int) -> str:
    return f"{get_column_letter(table.shape[1])}{len(table) + header_row}"


def _skeleton(
    sheets: Mapping[str, pd.DataFrame], notes: Notes
) -> tuple[zipfile.ZipFile, dict[str, int]]:
    """The workbook with only its headers, and the number of the style for each kind of value."""
    book = Workbook()
    packed = io.BytesIO()
    styles = {}
    for row, (kind, number_format) in enumerate(_FORMATS.items(), 1):
        sample = book.worksheets[0].cell(row, 1)
        sample.number_format = number_format
        styles[kind] = sample.style_id
    book.remove(book.worksheets[0])
    for title, table in sheets.items():
        sheet = book.create_sheet(title)
        header_row = 1 + (title in notes)
        for at, note in enumerate(notes.get(title, ()), 1):
            cell = sheet.cell(1, at, note)
            cell.font = Font(italic=True, color="555555")
            cell.alignment = Alignment(wrap_text=len(notes[title]) > 1, vertical="top")
        for at, (name, column) in enumerate(table.items(), 1):
            cell = sheet.cell(header_row, at, str(name))
            cell.font = Font(bold=True)
            cell.fill = PatternFill("solid", fgColor="DDE8F3")
            cell.data_type = "s"
            longest = max(
                (len(cell) for cell in column.head(500) if isinstance(cell, str)), default=12
            )
            width = min(max(len(str(name)), longest) + 4, 120)
            sheet.column_dimensions[get_column_letter(at)].width = width
        sheet.freeze_panes = f"A{header_row + 1}"
        sheet.auto_filter.ref = f"A{header_row}:{_last_cell(table, header_row)}"
    book.save(packed)
    return zipfile.ZipFile(packed), styles


def write_sheets(
    path: Path, sheets: Mapping[str, pd.DataFrame], notes: Notes | None = None
) -> None:
    """Each table must have fewer than MAX_ROWS rows. Text stays text, whatever it looks like."""
    skeleton, styles = _skeleton(sheets, notes or {})
    titles = {f"xl/worksheets/sheet{n}.xml": title for n, title in enumerate(sheets, 1)}
    with (
        replacing(path) as draft,
        zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book,
    ):
        for name in skeleton.namelist():
            if name not in titles:
                book.writestr(name, skeleton.read(name))
                continue
            head, end, tail = skeleton.read(name).decode().partition("</sheetData>")
            table = sheets[titles[name]]
            header_row = 1 + (titles[name] in (notes or {}))
            extent = f"A1:{_last_cell(table, header_row)}"
            head = re.sub(r'(<dimension ref=")[^"]*', rf"\g<1>{extent}", head)
            with book.open(name, "w") as sheet:
                for text in chain([head], _rows(table, styles, header_row), [end, tail]):
                    sheet.write(text.encode())
