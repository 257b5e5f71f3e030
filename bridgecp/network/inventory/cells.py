"""From the cells of an inventory's columns to numbers in metric units and ratings on one scale."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from bridgecp.errors import InputError, shown, warn
from bridgecp.files import dates, units
from bridgecp.files.brackets import bracketed, check_note, check_scale
from bridgecp.files.decimals import PLAIN_DECIMAL, AmbiguousNumber, Decimals
from bridgecp.files.table import InputTable
from bridgecp.model import values

from . import codes
from .headings import (
    FLAGS,
    MEASURE_OF,
    MEASURES,
    OF_ITEM_41,
    YEARS,
    nbi_column,
    numbered_column,
    snbi_tag,
)
from .mapping import FileMapping, loosely

_NO_VALUE = ("", "n", "na", "n/a", "nan", "null", "-", "–")
NO_ELEMENT = -np.inf  # as a rating: the bridge has none, which is more than a blank says
_NOT_THERE = re.compile(r"(na|n/a)?\W*not applicable|none|n/?a|n/a\W.*", re.IGNORECASE)
_NOT_RATED = re.compile(r"(na)?\W*not (rated|inspected)", re.IGNORECASE)
# A rating with a label after it, as in "7 Good". "6 to 7" is no rating.
_LABELLED = re.compile(r"(\d+(?:[.,]\d+)?)\s*[-–:=(]?\s*(?!(?:or|to|and|of|out of) ?\d)[^\W\d_].*")
_FIRST_INSPECTION = 1900
_COUNTS = ("vehicles_per_day", "trucks_per_day")
_LARGE = ("length_m", "deck_area_m2", *_COUNTS)
_IN_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
# Beyond these, a value is a slip or sits in the wrong column.
_MOST = {"length_m": 2e5, "width_m": 1e3, "approach_width_m": 1e3, "deck_area_m2": 1e7}
_MOST |= {"vehicles_per_day": 1e7, "trucks_per_day": 1e7, "detour_km": 1e4, "lanes": 99}


class Column(NamedTuple):
    values: np.ndarray  # NaN where a cell is empty or faulty
    faults: pd.Series  # the reason for each faulty cell, by row


def as_text(cell: object) -> str:
    return values.text(int(cell) if isinstance(cell, float) and cell.is_integer() else str(cell))


def texts(cells: Sequence[object]) -> np.ndarray:
    rows, distinct = pd.factorize(np.array(cells, object), use_na_sentinel=False)
    return np.array([as_text(cell) for cell in distinct], object)[rows]


def _within(value: float, low: float, high: float, remedy: str = "correct it") -> float:
    if not low <= value <= high:
        raise ValueError(f"outside {low:,.10g} to {high:,.10g}; {remedy}")
    return value


class Cells:
    """Reads the columns of one table. `notes` says in which unit each was read."""

    def __init__(
        self, table: InputTable, numeric: Sequence[str], mapping: FileMapping | None = None
    ) -> None:
        self.table = table
        self.mapping = mapping or FileMapping()
        self.notes = dict[str, str]()
        small = list[str]()
        large = list[str]()
        for name in filter(table.columns.__contains__, numeric):
            cells = (c for c in dict.fromkeys(table.columns[name]) if isinstance(c, str))
            marked = large if MEASURE_OF.get(name, name) in _LARGE else small
            marked.extend(
                cell if cell[-1].isdigit() else units.split_unit(cell)[0]
                for cell in cells
                if "," in cell or "." in cell
            )
        self.decimals = Decimals(small, large, table.separator or ("" if table.sheet else ","))

    def is_coded(self, name: str) -> bool:
        """Whether the column is in the NBI's coding, under its own heading or by a mapping."""
        heading = self.table.headings[name]
        item = nbi_column(heading) or numbered_column(heading) or ""
        if name in OF_ITEM_41:  # one column of codes says all three
            alike = [each for each in OF_ITEM_41 if self.table.headings.get(each) == heading]
            return item == "closed" or any(map(self.mapping.is_item, alike))
        if self.mapping.is_item(name) or (name, item) == ("year", "inspected"):
            return True
        return MEASURE_OF.get(item, item) == MEASURE_OF.get(name, name.removeprefix("rating of "))

    def _is_federal(self, name: str) -> bool:
        return self.is_coded(name) or snbi_tag(self.table.headings[name]) is not None

    def _each(
        self, name: str, read: Callable[..., float], empty: Sequence[str] = _NO_VALUE
    ) -> Column:
        cells = np.array(self.table.columns[name], object)
        rows, distinct = pd.factorize(cells, use_na_sentinel=False)
        numbers = []
        faults = {}
        for at, cell in enumerate(distinct.tolist()):
            try:
                numbers.append(np.nan if str(cell).casefold() in empty else read(cell))
            except ValueError as error:
                start = "" if isinstance(error, AmbiguousNumber) else f"is {shown(cell)}, "
                faults[at] = f"{values.text(self.table.headings[name])} {start}{error}"
                numbers.append(np.nan)
        faulty = np.flatnonzero(np.isin(rows, list(faults)))
        reasons = pd.Series([faults[at] for at in rows[faulty].tolist()], faulty, object)
        return Column(np.array(numbers, float)[rows], reasons)

    def _number(self, cell: object, large: bool = False) -> float:
        if isinstance(cell, str) and (cell.isdecimal() or PLAIN_DECIMAL.fullmatch(cell)):
            return float(cell)
        return values.number(self.decimals.with_point(cell, large))

    def _amount(self, cell: object, name: str) -> float:
        """In a count, "7.400" is 7,400, unless the file has that mark for decimals."""
        text = cell if name in _COUNTS and isinstance(cell, str) else ""
        if _IN_THOUSANDS.fullmatch(text) and text[-4] not in self.decimals.examples:
            return float(re.sub("[.,]", "", text))
        return self._number(cell, name in _LARGE)

    def _check_notes(self, name: str, has_unit: bool) -> None:
        heading = self.table.headings[name]
        for note in bracketed(heading):
            if not (has_unit and units.unit_named(note)) and not snbi_tag(note):
                check_note(self.table.file, heading, note, f"give {name} in a plain unit")
        check_scale(self.table.file, "the column", heading, f"give {name} in a plain unit")
        self.table.check_titles(f"give {name} in a plain unit")

    def _check_row_of_units(self, name: str, unit: str) -> None:
        """A unit under the heading is skipped with its row, so it must not be another one."""
        first = str(next(iter(self.table.columns[name]), "")).strip("()[] ")
        stated = units.unit_named(first)
        kinds = MEASURES[MEASURE_OF[name]]
        place = self.table.origin(self.table.lines[0], name).position if first else ""
        check_scale(self.table.file, f"{place}:", first, f"give {name} in a plain unit")
        if stated and stated != unit:
            own = [column for column, its_unit in kinds.items() if its_unit == stated]
            remedy = f"name it {own[0]}, in the file or its mapping" if own else "convert it"
            raise InputError(
                f"{self.table.file}: {place} gives the unit {stated}, but {name} is read in "
                f"{unit or 'vehicles'}; {remedy}, or put the unit in the heading."
            )

    def _unit(self, name: str, metric: str) -> str:
        """The heading's own unit if it states one, or else the column's."""
        heading = self.table.headings[name]
        self._check_notes(name, has_unit=bool(metric))
        unit = units.heading_unit(heading) if metric else None
        if unit and unit.endswith("²") != metric.endswith("²"):
            problem = f'the column "{values.text(heading)}" is in another unit'
            remedy = f"give {name} in a plain unit, and change the heading"
            raise InputError(f"{self.table.file}: {problem}; {remedy}.")
        return unit or MEASURES[MEASURE_OF[name]][name]

    def measure(self, name: str) -> Column:
        measure = MEASURE_OF[name]
        federal = self._is_federal(name)
        metric = MEASURES[measure][measure]
        unit = self.notes[name] = self._unit(name, metric)
        self._check_row_of_units(name, unit)
        usual = units.factor(unit, metric) if metric else 1.0
        # Item 19 has 199 for "199 km or more", and 999 is seen for "none". SNBI has 999 miles.
        no_detour = 198.5 if self.is_coded(name) else 1607 if federal else np.inf
        # A size of 0 is no size, and FHWA's files have 0 for traffic that is unknown.
        zero_is_unknown = metric in ("m", "m²") or (federal and not metric)

        def read(cell: object) -> float:
            own = None
            if isinstance(cell, str) and not PLAIN_DECIMAL.fullmatch(cell):
                cell, own = units.split_unit(cell)
            if own and own != unit:
                self.notes[name] = f"{unit}, unless a cell states its own unit"
            value = self._amount(cell, measure) * (units.factor(own, metric) if own else usual)
            _within(value, 0, _MOST[measure])
            if measure == "detour_km" and value >= no_detour:
                return np.inf
            return np.nan if value == 0 and zero_is_unknown else value

        return self._each(name, read)

    def rating(self, name: str, scale: tuple[float, float]) -> Column:
        mapping = self.mapping
        remedy = "correct it, or say under `ratings` in a mapping what it stands for"
        if self._is_federal(name) and not mapping.ratings:
            scale = max(scale[0], 0), min(scale[1], 9)
        points = mapping.points

        def read(cell: object) -> float:
            text = as_text(cell)
            word = loosely(text) if loosely(text) in mapping.words else loosely(text).rstrip(".,;!")
            if not np.isnan(value := mapping.words.get(word, np.nan)):
                return _within(value, *scale, "correct the mapping")
            if codes.bare(text) == "n" or _NOT_THERE.fullmatch(text):
                return NO_ELEMENT
            if word in _NO_VALUE or _NOT_RATED.fullmatch(text):
                return np.nan
            if word in mapping.words:
                return np.nan if word == "unknown" else NO_ELEMENT
            labelled = _LABELLED.fullmatch(text)
            try:
                value = self._number(labelled[1] if labelled else text.removesuffix("%").strip())
            except ValueError:
                raise ValueError(f"not a rating; {remedy}") from None
            if (word := f"{value:g}") in mapping.words and np.isnan(mapping.words[word]):
                return NO_ELEMENT
            if points:
                if not min(points) <= value <= max(points):
                    raise ValueError("which the mapping's `ratings` do not cover; add it there")
                value = float(f"{np.interp(value, [*points], [*points.values()]):.12g}")
            return _within(value, *scale, remedy)

        return self._each(name, read, empty=("",))

    def date(self, name: str) -> Column:
        heading = self.table.headings[name]
        style = dates.DateStyle.of(dict.fromkeys(self.table.columns[name]))
        if style.day_first is None and name not in YEARS:
            warn(
                f'{self.table.file}: in "{heading}", it is ambiguous whether the day or the month '
                "comes first, so only the years are used. To keep both, write dates as 2024-06-30."
            )
        item_90 = name not in YEARS and (self.is_coded(name) or style.month_and_year)

        def read(cell: object) -> float:
            time = dates.read_date(cell, style, item_90)
            if name not in YEARS and time < _FIRST_INSPECTION:
                raise ValueError(f"before {_FIRST_INSPECTION}; write it as 2024 or 2024-06-30")
            return time

        return self._each(name, read)

    def _truck_share(self) -> Column:
        name = "truck_share"
        stated = re.search(r"%|percent|pct|prozent", self.table.headings[name], re.IGNORECASE)
        bare = self._each(name, self._number).values
        percent = bool(stated or self.is_coded(name))
        if not percent and (bare > 1).any():
            percent = True
            warn(
                f'{self.table.file}: "{self.table.headings[name]}" has values above 1, so it was '
                "read as a percentage. If it counts trucks, map it to trucks_per_day."
            )
        elif percent and 0 < np.nanmax(bare, initial=0) <= 1:
            warn(
                f'{self.table.file}: "{self.table.headings[name]}" is read as a percentage, but '
                "no value is above 1. If 0.05 means 5%, multiply the column by 100."
            )
        self.notes[name] = "%" if percent else "fraction"

        def read(cell: object) -> float:
            text = as_text(cell)
            whole = 100 if percent or text.endswith("%") else 1
            return _within(self._number(text.removesuffix("%").strip()), 0, whole) / whole

        return self._each(name, read)

    def extra(self, name: str) -> Column:
        """One of the columns that a row can do without."""

        def said(cell: object) -> str:
            return self.mapping.standing_for(name, as_text(cell))

        coded = self.is_coded(name)
        if name in FLAGS:
            empty = "", "n/a", "nan", "*"
            return self._each(name, lambda cell: codes.flag(name, said(cell), coded), empty)
        if name == "directions":
            return self._each(name, lambda cell: codes.directions(said(cell), coded))
        if name == "truck_share":
            return self._truck_share()
        if name.endswith("itude"):
            limit = 90 if name.endswith("latitude") else 180
            return self._each(name, lambda c: codes.degrees(self._number(c, coded), limit, coded))
        self._check_notes(name, has_unit=False)
        count = self._each(name, lambda c: _within(self._amount(c, name), 0, _MOST[name]))
        if name == "lanes":
            count.values[count.values == 0] = np.nan
        return count
