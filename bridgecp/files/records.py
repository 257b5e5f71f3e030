"""The rows of a delimited text file, before any meaning is given to them."""

import csv
import re
from collections.abc import Iterator, Sequence
from typing import Any

Row = tuple[int, list[Any]]  # its line in the file, and its cells

_LONGEST_CELL = 30  # lines that one quoted cell may run over


def text_rows(lines: Sequence[str], separator: str, inventory: bool) -> Iterator[Row]:
    """Split lines into cells. A quote that never closes spoils its own line and no other."""
    mark = re.escape(separator)
    # NBI puts text in single quotes, and leaves apostrophes and commas inside as they are.
    split_inside = re.compile(f"{mark}'([^{mark}]*[^'{mark}])?{mark}")
    double_quoted = re.compile(f'(^|{mark}) *"')
    at = width = 0
    while at < len(lines):
        line = lines[at]
        used = 1
        double = '"' in line and double_quoted.search(line)
        single = inventory and "'" in line and split_inside.search(separator + line)
        if single and not (double and double.start() < single.start()):
            cells = re.findall(f"('.*?'|[^{mark}]*){mark}", line + separator)
        elif double:
            cells, used = _double_quoted(lines[at : at + _LONGEST_CELL], separator)
            # An inventory's line that is cut short inside quotes must not swallow the next row.
            swallowed = (each.count(separator) + 1 >= width for each in lines[at + 1 : at + used])
            if inventory and used > 1 and (len(cells) != width or any(swallowed)):
                cells, used = _double_quoted([line], separator)
        else:
            cells = line.split(separator)
        yield at + 1, cells
        at += used
        if not width and len(cells) > 2:
            width = len(cells)


def _double_quoted(lines: Sequence[str], separator: str) -> tuple[list[str], int]:
    def reader(some: Sequence[str], strict: bool) -> Any:
        ended = (line + "\n" for line in some)
        return csv.reader(ended, delimiter=separator, skipinitialspace=True, strict=strict)

    try:
        rows = reader(lines, True)
        return next(rows), rows.line_num
    except csv.Error:
        return next(reader([lines[0][: csv.field_size_limit() - 1]], False)), 1
