"""The one table reader: element tables, plans, budgets and inventories, from CSV or xlsx."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from operator import itemgetter
from pathlib import Path
from typing import Any

from bridgecp.errors import InputError, warn
from bridgecp.model.schema import Origin

from .brackets import BRACKETED, bracketed, check_note, check_scale
from .output import FORMULA
from .records import Row, text_rows
from .sheet_rows import is_workbook, sheet_rows
from .text import MAX_BYTES, decode, read_bytes

Namer = Callable[[str], str | None]  # from a heading to the name of its column, if it is known
NamedRow = tuple[int, dict[str, Any]]  # its line in the file, and its cells by column

HEADER_WITHIN = 50  # rows
# Columns of words or hours, which no unit can scale.
_NO_UNIT = ("bridge_id", "element", "treatment", "field", "input", "from_hour", "to_hour")
_AMOUNTS = ("cost", "budget", "overdue_price", "value", "days")
TOTAL = re.compile(
    r"((grand|sub)[ -]?)?(totals?|totaal|totale|sum|summe|gesamt|average|合計|總計|总计|合计):?",
    re.IGNORECASE,
)


class MissingColumns(InputError):
    """A header lacks columns that are needed, and has no other fault."""


def heading_key(heading: object) -> str:
    """A heading without its case, spaces, punctuation and bracketed unit."""
    text = BRACKETED.sub("", unicodedata.normalize("NFKC", str(heading))).casefold()
    return re.sub(r"[\W_]+", "_", text).strip("_")


def among(*names: str) -> Namer:
    """For a table whose headings are its columns' own names."""
    return lambda heading: key if (key := heading_key(heading)) in names else None


def _stripped(cell: object) -> object:
    return cell.strip() if isinstance(cell, str) else cell


def _unguarded(cell: str) -> str:
    """Without the apostrophe that `write_csv` puts before text that looks like a formula."""
    cell = cell.strip()
    return cell[1:] if cell[:1] == "'" and FORMULA.match(cell) else cell


def unquoted(cell: Any) -> Any:
    """Without the single quotes that inventories put round text."""
    if not isinstance(cell, str):
        return cell
    cell = _unguarded(cell)
    return cell[1:-1].strip() if len(cell) > 1 and cell[0] == cell[-1] == "'" else cell


@dataclass
class InputTable:
    """The known columns of a table. Cells are stripped text, or numbers from a workbook."""

    file: str
    sheet: str
    separator: str
    headings: dict[str, str]  # by column, as typed
    ignored: list[str]  # the other headings
    titles: list[str] = field(default_factory=list)  # the texts above the header
    lines: list[int] = field(default_factory=list)
    columns: dict[str, list[Any]] = field(default_factory=dict)
    # Rows whose cells do not line up with the header: line, problem, and the cells as found.
    broken: list[tuple[int, str, dict[str, Any]]] = field(default_factory=list)

    def origin(self, line: int, column: str | None = None) -> Origin:
        place = f"sheet {self.sheet}, row {line}" if self.sheet else f"line {line}"
        heading = f', column "{self.headings[column]}"' if column in self.headings else ""
        return Origin(self.file, place + heading)

    def fault(self, line: int, column: str | None, problem: str) -> str:
        return f"{self.file}: {self.origin(line, column).position} {problem}."

    def rows(self) -> list[NamedRow]:
        """The rows of a table typed by a person, without empty cells, a units row or a total."""
        faults = [self.fault(line, None, problem) for line, problem, _ in self.broken]
        for name, heading in self.headings.items():
            remedy = f"give {name} in plain money or days"
            try:
                for note in [] if name in _NO_UNIT else bracketed(heading):
                    check_note(self.file, heading, note, remedy, name in _AMOUNTS)
                if name in _AMOUNTS:
                    check_scale(self.file, "the column", heading, remedy)
                    self.check_titles(remedy)
            except InputError as error:
                faults += error.faults
        if faults:
            raise InputError(*faults)
        rows = [
            (line, {name: cells[i] for name, cells in self.columns.items() if cells[i] != ""})
            for i, line in enumerate(self.lines)
        ]
        rows = [(line, row) for line, row in rows if row]
        if len(rows) > 1 and self._is_total(rows[-1][1]):
            warn(self.fault(rows.pop()[0], None, "looks like a total, and was left out"))
        return rows

    def check_titles(self, remedy: str) -> None:
        for title in self.titles:
            check_scale(self.file, "the title", title, remedy)

    def _is_total(self, row: Mapping[str, object]) -> bool:
        words = [
            cell for cell in row.values() if isinstance(cell, str) and not re.search(r"\d", cell)
        ]
        is_no_entry = len(row) < len(self.columns) or row.get("year") in words
        return is_no_entry and len(words) == 1 and TOTAL.fullmatch(words[0]) is not None


class Source:
    """A file that holds tables: delimited text, or sheets of rows."""

    def __init__(self, path: Path, sheets: dict[str, list[Row]], text: Sequence[str] = ()) -> None:
        self.path = path
        self.sheets = sheets
        self.text = text

    @classmethod
    def read(cls, path: Path) -> "Source":
        return cls.of(path, read_bytes(path))

    @classmethod
    def of(
        cls, path: Path, data: bytes, limit: float = MAX_BYTES, inventory: bool = False
    ) -> "Source":
        if is_workbook(data, path):
            return cls(path, sheet_rows(data, path, limit, as_shown=inventory))
        return cls(path, {}, decode(data, path, names_matter=not inventory).split("\n"))

    def each_sheet(self) -> list["Source"]:
        """A source for each sheet that has something on it; a text file is its own."""
        sheets = [Source(self.path, {title: rows}) for title, rows in self.sheets.items() if rows]
        return sheets or [self]

    def warn_of_other_sheets(self, *read: InputTable) -> None:
        titles = {table.sheet for table in read}
        others = [
            title for title, rows in self.sheets.items() if rows and title and title not in titles
        ]
        if others:
            warn(
                f"{self.path}: these sheets are not read: {', '.join(others)}. If one holds what "
                "you meant, save it as a file of its own."
            )

    def candidates(self, inventory: bool) -> Iterator[tuple[str, str, Iterable[Row]]]:
        """The ways to read it: each with its sheet, its separator and its rows."""
        for title, rows in self.sheets.items():
            yield title, "", rows
        for separator in "" if self.sheets else ",;\t|":
            yield "", separator, text_rows(self.text, separator, inventory)

    def find(
        self,
        namer: Namer,
        required: Collection[str],
        inventory: bool = False,
        spare: Collection[str] = (),
    ) -> InputTable | None:
        """The table whose header names most of the required columns, if any names two columns.

        In an `inventory`, text may be in single quotes, and a line with too few cells is broken.
        Of two headings for a `spare` column, the first is read.
        """
        best: tuple[tuple[int, int], str, str, list[Row], Iterable[Row]] | None = None
        for sheet, separator, rows in self.candidates(inventory):
            rest = iter(rows)
            top = list(islice(rest, HEADER_WITHIN))
            for at, (_, cells) in enumerate(top):
                names = {namer(str(unquoted(cell))) for cell in cells} - {None}
                score = len(names & set(required)), len(names)
                if score[0] and score[1] > 1 and (best is None or score > best[0]):
                    best = score, sheet, separator, top[: at + 1], chain(top[at + 1 :], rest)
        if best is None:
            return None
        _, sheet, separator, (*above, (_, header)), rows = best
        table, places = self._start_table(sheet, separator, header, namer, required, spare)
        table.titles = [str(cell) for _, cells in above for cell in cells if cell]
        _fill(table, places, len(header), rows, inventory)
        return table

    def table(self, namer: Namer, required: Collection[str]) -> InputTable:
        table = self.find(namer, required)
        if table is None:
            empty = not self.sheets and not any(line.strip() for line in self.text)
            problem = "is empty" if empty else f"has no header in its first {HEADER_WITHIN} rows"
            raise InputError(f"{self.path}: {problem}; give it the columns {', '.join(required)}.")
        return table

    def _start_table(
        self,
        sheet: str,
        separator: str,
        header: list[object],
        namer: Namer,
        required: Collection[str],
        spare: Collection[str],
    ) -> tuple[InputTable, dict[str, int]]:
        table = InputTable(str(self.path), sheet, separator, {}, [])
        places = {}
        faults = []
        where = f"{self.path}: the header" + (f" of sheet {sheet}" if sheet else "")
        for at, heading in enumerate(str(unquoted(cell)) for cell in header):
            name = namer(heading)
            if name in table.headings and name in spare:
                table.ignored.append(heading)
            elif name in table.headings:
                twice = f'"{table.headings[name]}" and "{heading}"'
                faults.append(f"{where} has two columns for {name}, {twice}; remove one.")
            elif name:
                table.headings[name] = heading
                places[name] = at
            elif heading:
                table.ignored.append(heading)
        missing = [
            f'{where} has no column "{name}"; add it.' for name in required if name not in places
        ]
        if faults:
            raise InputError(*faults, *missing)
        if missing:
            raise MissingColumns(*missing)
        return table, places


class _Tidied(dict[object, object]):
    """Tidies each distinct cell once, so that a long column holds few objects."""

    def __init__(self, tidy: Callable[..., object]) -> None:
        self.tidy = tidy

    def __missing__(self, cell: object) -> object:
        return self.setdefault(cell, self.tidy(cell))


def _fill(
    table: InputTable, places: dict[str, int], width: int, rows: Iterable[Row], inventory: bool
) -> None:
    tidy = unquoted if inventory else _unguarded if table.separator else _stripped
    table.columns = {name: [] for name in places}
    tidied = {name: _Tidied(tidy) for name in places}
    wanted = map(itemgetter(*places.values()), _aligned(table, places, width, rows, inventory))
    while some := list(islice(wanted, 500)):
        for name, cells in zip(places, zip(*some, strict=True), strict=True):
            table.columns[name] += map(tidied[name].__getitem__, cells)


def _aligned(
    table: InputTable, places: dict[str, int], width: int, rows: Iterable[Row], inventory: bool
) -> Iterator[list[object]]:
    """The cells of each row that lines up with the header. Its line goes to the table."""
    rows = iter(rows)
    first = [row for row in islice(rows, HEADER_WITHIN) if not _is_blank(row[1])]
    # Some programs end every row but the header with a separator.
    trailing = all(len(cells) == width + 1 and not _stripped(cells[-1]) for _, cells in first)
    for line, cells in chain(first, rows):
        if _is_blank(cells):
            continue
        count = len(cells) - (trailing and cells[-1] == "")
        if count != width:
            cells = cells + [""] * width
            if table.separator and (count > width or inventory):
                problem = f"has {count} cells where the header has {width}; " + (
                    f'put quotes round cells that hold "{table.separator}"'
                    if count > width
                    else "it is cut short, so restore it from the source"
                )
                found = {name: unquoted(cells[at]) for name, at in places.items()}
                table.broken.append((line, problem, found))
                continue
        table.lines.append(line)
        yield cells


def _is_blank(cells: list[object]) -> bool:
    for cell in cells:  # noqa: SIM110, as this is twice as fast on a nation's rows
        if not isinstance(cell, str) or cell.strip(" \t\u00a0\x1a`"):
            return False
    return True
