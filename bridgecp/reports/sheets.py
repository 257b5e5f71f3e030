"""Long tables as the sheets of a workbook, with filters, frozen headers and number formats.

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
from typing import Any
from xml.sax.saxutils import escape

import numpy as np
import pandas as pd
from openpyxl import Workbook
from openpyxl.utils import get_column_letter

from bridgecp.display import kind_of
from bridgecp.files.output import each_cell, fitting_a_cell, replacing, style_header
from bridgecp.parallel.cores import chunks

MAX_ROWS = 1_048_576  # Excel's, with the header

_FORMATS = {"text": "@", "money": "#,##0", "share": "0.00%", "year": "0", "": "General"}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")


def _cell(value: Any, number_style: int, text_style: int) -> str:
    if isinstance(value, str):
        text = re.sub(
            r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", escape(fitting_a_cell(_NOT_XML.sub("", value)))
        )
        return f'<c s="{text_style}" t="inlineStr"><is><t>{text}</t></is></c>' if text else "<c/>"
    if isinstance(value, bool | np.bool_):
        return f'<c t="b"><v>{int(value)}</v></c>'
    if isinstance(value, Real) and math.isfinite(value):
        return f'<c s="{number_style}"><v>{value}</v></c>'
    return "<c/>"


def _rows(table: pd.DataFrame, styles: dict[str, int]) -> Iterator[str]:
    for part in chunks(len(table), 50_000):
        columns = []
        for name, column in table[part].items():
            number, text = styles[kind_of(str(name))], styles["text"]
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
        rows = enumerate(map("".join, zip(*columns, strict=True)), part.start + 2)
        yield "".join([f'<row r="{number}">{cells}</row>' for number, cells in rows])


def _skeleton(sheets: Mapping[str, pd.DataFrame]) -> tuple[zipfile.ZipFile, dict[str, int]]:
    """The workbook with only its headers, and the number of the style for each kind of value."""
    book, packed = Workbook(), io.BytesIO()
    styles = {}
    for row, (kind, number_format) in enumerate(_FORMATS.items(), 1):
        sample = book.worksheets[0].cell(row, 1)
        sample.number_format = number_format
        styles[kind] = sample.style_id
    book.remove(book.worksheets[0])
    for title, table in sheets.items():
        sheet = book.create_sheet(title)
        for at, (name, column) in enumerate(table.items(), 1):
            style_header(sheet.cell(1, at, str(name)))
            sheet.cell(1, at).data_type = "s"
            longest = max(
                (len(cell) for cell in column.head(500) if isinstance(cell, str)), default=12
            )
            width = min(max(len(str(name)), longest) + 4, 120)
            sheet.column_dimensions[get_column_letter(at)].width = width
        sheet.freeze_panes = "A2"
        sheet.auto_filter.ref = f"A1:{get_column_letter(table.shape[1])}{len(table) + 1}"
    book.save(packed)
    return zipfile.ZipFile(packed), styles


def write_sheets(path: Path, sheets: Mapping[str, pd.DataFrame]) -> None:
    """Each table must have fewer than MAX_ROWS rows. Text stays text, whatever it looks like."""
    skeleton, styles = _skeleton(sheets)
    tables = {f"xl/worksheets/sheet{n}.xml": table for n, table in enumerate(sheets.values(), 1)}
    with (
        replacing(path) as draft,
        zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book,
    ):
        for name in skeleton.namelist():
            if name not in tables:
                book.writestr(name, skeleton.read(name))
                continue
            head, end, tail = skeleton.read(name).decode().partition("</sheetData>")
            extent = f"A1:{get_column_letter(tables[name].shape[1])}{len(tables[name]) + 1}"
            head = re.sub(r'(<dimension ref=")[^"]*', rf"\g<1>{extent}", head)
            with book.open(name, "w") as sheet:
                for text in chain([head], _rows(tables[name], styles), [end, tail]):
                    sheet.write(text.encode())
