"""The small tables beside an inventory: the budget, committed works and decisions.

They share one rule for columns that are not known, and one for years.
"""

import difflib
import math
import re
from collections.abc import Callable, Collection

from bridgecp.display import counted
from bridgecp.errors import InputError, checked, shown, suggest, warn
from bridgecp.files.dates import DateStyle, read_date
from bridgecp.files.table import InputTable, MissingColumns, among, heading_key
from bridgecp.model import values

from .inventory.cells import as_text
from .inventory.ids import id_key
from .inventory.rows import Inventory
from .inventory.sources import InventoryLike, open_sources
from .policy import Policy

Cells = dict[str, object]
# Notes, and the other columns of works.csv. Nobody expects these to be read.
_PASSED_OVER = "name note notes comment comments remarks reason years_late basis work_type"
_SUGGESTIONS = 5  # a suggestion among a nation's IDs takes a while, so only the first get one
_NAMED = 10  # bridges, in a warning


def named(ids: list[str]) -> str:
    """The bridges, for a warning."""
    distinct = list(dict.fromkeys(ids))
    others = ", and others" if len(distinct) > _NAMED else ""
    return f"{counted(len(distinct), 'bridge')}: {', '.join(distinct[:_NAMED])}{others}"


def year_or_date(cell: object) -> int:
    try:
        return values.year(cell)
    except ValueError:
        if cell is None or re.fullmatch(r"-?\d{1,4}([.,]\d+)?", str(cell)):
            raise
        return math.floor(read_date(cell, DateStyle.of([cell])))


class SmallTable:
    """One with a `year` may have a `calendar_year` beside it, or in its place."""

    def __init__(
        self,
        given: InventoryLike,
        policy: Policy,
        required: Collection[str],
        optional: Collection[str] = (),
    ) -> None:
        self.policy = policy
        self.disagreements: list[str] = []
        self.file, sources = open_sources(given)
        if len(sources) > 1:
            raise InputError(f"{self.file}: holds several files; name the one that you mean.")
        known = [*required, *optional, *["calendar_year"] * ("year" in required)]
        namer = among(*known, *_PASSED_OVER.split())

        def name_of(heading: str) -> str | None:  # so that one known column makes a header
            return namer(heading) or (None if len(required) > 1 else heading_key(heading) or None)

        try:
            self.table: InputTable = sources[0].table(name_of, required)
        except MissingColumns as lack:
            dated = [name.replace("year", "calendar_year") for name in required]
            try:
                self.table = sources[0].table(name_of, dated)
            except MissingColumns:
                raise lack from None
        sources[0].warn_of_other_sheets(self.table)
        others = [own for name, own in self.table.headings.items() if not namer(name)]
        self._check_unknown([*self.table.ignored, *others], known)

    def _check_unknown(self, headings: list[str], known: list[str]) -> None:
        """A slip of the pen is refused, and so is a table that says nothing else."""
        absent = [name for name in known if name not in self.table.columns]
        for heading in headings:
            is_misspelt = difflib.get_close_matches(heading_key(heading), absent, cutoff=0.9)
            if is_misspelt or len(known) - len(absent) < 2:
                remedy = suggest(heading, absent)
                raise InputError(f'{self.file}: unknown column "{heading}"; {remedy}')
            warn(
                f'{self.file}: the column "{heading}" is not used. The columns that are read are '
                f"{', '.join(known)}."
            )

    def from_now(self, name: str, cell: object) -> int:
        """A count of years from now, a calendar year or a date."""
        start_year = self.policy.start_year
        return checked(name, lambda own: values.from_now(year_or_date(own), start_year), cell)

    def year(self, line: int, cells: Cells) -> int:
        """`calendar_year` wins, since an earlier run's `year` counts from that run's own year 0."""
        if "calendar_year" not in cells or ("year" in cells and not self.policy.start_year):
            return self.from_now("year", cells.get("year"))
        year = self.from_now("calendar_year", cells["calendar_year"])
        if "year" in cells and (own := self.from_now("year", cells["year"])) != year:
            self.disagreements.append(
                f"{self.table.origin(line).position}: year {shown(cells['year'])} is "
                f"{self.policy.dated(own)}, but calendar_year is {self.policy.dated(year)}"
            )
        return year

    def for_each_row(self, read: Callable[[int, Cells], None]) -> None:
        """Call read(line, cells), and raise all the faults together."""
        faults = []
        for line, cells in self.table.rows():
            try:
                read(line, cells)
            except InputError as error:
                faults.append(f"{self.table.file}: {self.table.origin(line).position}: {error}")
        if faults:
            raise InputError(*faults)
        if self.disagreements:
            rows = counted(len(self.disagreements), "row")
            first = self.disagreements[0]
            warn(f"{self.file}: calendar_year overrules year in {rows}. First, {first}.")

    def for_each_bridge(
        self, inventory: Inventory, kind: str, read: Callable[[int, int | None, Cells], None]
    ) -> None:
        """Call read(line, the bridge's row, cells) for each line. A filtered bridge has no row."""
        unknown: list[str] = []
        left_out: list[str] = []

        def read_if_known(line: int, cells: Cells) -> None:
            name = as_text(cells.get("bridge_id", ""))
            if (row := inventory.find(name)) is not None:
                read(line, row, cells)
            elif id_key(name) in inventory.filtered:
                left_out.append(name)
                read(line, None, cells)
            else:
                unknown.append(name)
                may_suggest = len(unknown) <= _SUGGESTIONS
                remedy = inventory.why_absent(name) if may_suggest else "correct it."
                raise InputError(f'bridge_id is "{name}", which is not planned; {remedy}')

        self.for_each_row(read_if_known)
        if left_out:
            lost = counted(len(left_out), kind)
            warn(f"{self.file}: the filters leave out the bridges of {lost}.")
