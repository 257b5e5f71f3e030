"""Dates of inspections as people write them, as years with a fraction."""

import math
import re
from collections.abc import Iterable
from datetime import date, timedelta
from typing import Any, NamedTuple

from bridgecp.model import values

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_CLOCK = re.compile(r"[T ]+\d\d?:\d\d.*$")
_YEAR_FIRST = re.compile(
    r"(\d{4})(?:(\d\d)(\d\d)|[-/.年](\d\d?)[-/.月](\d\d?)日?|[-/年](\d\d?)月?)"
)
_DAY_AND_MONTH = re.compile(r"(\d\d?)([/.-]) ?(\d\d?)\2 ?(\d{4}|\d\d)")
_FISCAL = re.compile(r"(?:fy ?)?(\d{4}) ?[-/–] ?(\d\d|\d{4})", re.IGNORECASE)


class DateStyle(NamedTuple):
    """What only a whole column can tell."""

    day_first: bool | None  # in 03/04/2020; None if it could be either way
    fiscal: bool  # whether 2011-12 is the year that ends in 2012, and not December 2011
    month_and_year: bool = False  # whether 1215 is December 2015

    @classmethod
    def of(cls, cells: Iterable[Any]) -> "DateStyle":
        texts = [_bare(cell) for cell in cells]
        spans = [found for text in texts if (found := _FISCAL.fullmatch(text))]
        fours = [text for text in texts if re.fullmatch(r"\d{3,4}", text)]
        as_months = [text for text in fours if 1 <= int(text) // 100 <= 12]
        is_fiscal = all(map(_spans_a_new_year, spans))
        return cls(_day_comes_first(texts), is_fiscal, 2 * len(as_months) > len(fours))


def _spans_a_new_year(span: re.Match[str]) -> bool:
    return str(int(span[1]) + 1).endswith(span[2])


def _bare(cell: Any) -> str:
    text = values.digits_of(
        str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)
    )
    text = re.sub(r"^(\d)[,.' ](\d{3})$", r"\1\2", _CLOCK.sub("", text))  # 2,012
    return re.sub(r"^(\d+)[.,]0+$", r"\1", text)


def _in_full(year: str) -> int:
    return int(year) if len(year) > 2 else int(year) + (1900 if int(year) >= 70 else 2000)


def _time(year: int, month: int, day: float = 16) -> float:
    if not (1 <= month <= 12 and 1 <= day <= 31 and 1800 <= year <= 2200):
        raise ValueError("not a date of the calendar; write it as 2024-06-30")
    return year + (month - 1 + (day - 0.5) / 31) / 12


def _day_comes_first(texts: list[str]) -> bool | None:
    dates = [found for text in texts if (found := _DAY_AND_MONTH.fullmatch(text))]
    day_first = any(int(each[1]) > 12 or each[2] == "." for each in dates)
    month_first = any(int(each[3]) > 12 for each in dates)
    if day_first != month_first:
        return day_first
    return None if any(int(each[1]) != int(each[3]) for each in dates) else False


def _in_words(text: str) -> float | None:
    """Such as June 2012, or 5-Jun-12."""
    words = [word[:3] for word in re.findall("[a-z]{3,}", text.lower()) if word[:3] in _MONTHS]
    numbers = sorted(re.findall(r"\d+", text), key=lambda number: len(number) == 4)
    if not words or not 1 <= len(numbers) <= 2:
        return None
    return _time(_in_full(numbers[-1]), _MONTHS.index(words[0]) + 1, *map(int, numbers[:-1]))


def read_date(cell: Any, style: DateStyle, item_90: bool = False) -> float:
    """A bare year stays whole, and so does a date whose day and month are in doubt."""
    text = _bare(cell)
    day_first = style.day_first
    if text == "0":  # FHWA's code for none
        return math.nan
    span = _FISCAL.fullmatch(text)
    if span and _spans_a_new_year(span) and (style.fiscal or int(span[2]) > 12):
        return int(span[1]) + 1.0
    if item_90 and (parts := re.fullmatch(r"(0?[1-9]|1[0-2])\W?(\d\d)", text)):
        return _time(_in_full(parts[2]), int(parts[1]))  # 905 is September 2005
    if item_90 and re.fullmatch(r"\d{1,3}|1[3-8]\d\d", text):
        raise ValueError("not a month and a year; write June 2024 as 0624")
    if parts := _YEAR_FIRST.fullmatch(text):
        return _time(*(int(part) for part in parts.groups() if part))
    if parts := re.fullmatch(r"(\d\d?)[-/.](\d{4})", text):
        return _time(int(parts[2]), int(parts[1]))
    if parts := _DAY_AND_MONTH.fullmatch(text):
        first = int(parts[1])
        second = int(parts[3])
        year = _in_full(parts[4])
        if day_first is None:
            return float(int(_time(year, min(first, second), max(first, second))))
        return _time(year, second, first) if day_first else _time(year, first, second)
    if re.fullmatch(r"-?\d{11,13}", text):  # milliseconds since 1970, as GIS portals export dates
        day = date(1970, 1, 1) + timedelta(milliseconds=int(text))
        return _time(day.year, day.month, day.day)
    if serial := re.fullmatch(r"([2-5]\d{4})([.,]\d+)?", text):  # a spreadsheet's count of days
        day = date(1899, 12, 30) + timedelta(days=int(serial[1]))
        return _time(day.year, day.month, day.day)
    if text.lower().startswith("fy"):
        return float(values.year(text))
    if parts := re.fullmatch(r"(\d\d?|1\d{3}|2[01]\d\d)([.,]\d+)?", text):
        return _in_full(parts[1]) + float((parts[2] or "0").replace(",", "."))
    if time := _in_words(text):
        return time
    raise ValueError("not a year or a date; write it as 2024 or 2024-06-30")
