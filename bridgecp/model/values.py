"""Numbers, names and switches as people type them, and the field types built on them.

Each parser raises ValueError with the end of a sentence that starts "<place> is <value>, ".
"""

import math
import re
import unicodedata
from collections.abc import Callable
from numbers import Real
from typing import Annotated, Any

from pydantic import BeforeValidator

MAX_YEARS = 200
LARGEST = 1e15

CURRENCY_CODES = (
    "USD|TWD|NTD|EUR|GBP|JPY|CNY|RMB|CAD|AUD|NZD|CHF|SEK|NOK|DKK|KRW|INR|HKD|SGD|PLN|BRL|kr"
)
_CURRENCY = rf"(?:[A-Z]{{0,3}}\$|[€£¥₩₹元]|{CURRENCY_CODES})"
_AROUND_MONEY = re.compile(rf"^(-?)\s*{_CURRENCY}\s*|\s*{_CURRENCY}$")
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([, '’_])\d{3}(\1\d{3})*(\.\d*)?", re.ASCII)
_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1f\x7f\u200b\ufeff\ufffe\uffff\ud800-\udfff]")
_FISCAL_YEAR = re.compile(r"(?i)(?:fy ?)?(\d{4})(?: ?[-/–] ?(\d\d|\d{4}))?|fy ?'?(\d\d)")
_MULTIPLES = {"k": 1e3, "thousand": 1e3, "m": 1e6, "million": 1e6, "bn": 1e9, "billion": 1e9}
_SWITCHES = {"true": True, "yes": True, "on": True, "1": True}
_SWITCHES |= {"false": False, "no": False, "off": False, "0": False}


def digits_of(text: str) -> str:
    """A typed number without its currency sign, in ASCII digits and signs."""
    text = unicodedata.normalize("NFKC", text).replace("−", "-").strip()
    return _AROUND_MONEY.sub(lambda found: found[1] or "", text, count=1)


def number(value: Any) -> float:
    """A finite number, from a number or from text with a decimal point."""
    if isinstance(value, str):
        text = value if _PLAIN.fullmatch(value) else digits_of(value)
        if grouped := _GROUPED.fullmatch(text):
            text = text.replace(grouped[1], "")
        if not _PLAIN.fullmatch(text):
            raise ValueError("not a number; write digits with a decimal point, such as 1.5")
        value = float(text)
    elif type(value) is not float and (isinstance(value, bool) or not isinstance(value, Real)):
        raise ValueError("not a number; write one, such as 1.5")
    if not abs(value) <= LARGEST:
        raise ValueError(f"not a usable number; write a finite one within ±{LARGEST:g}")
    return float(value)


def measure(value: object) -> float:
    """A number that never runs into thousands, so that "1,212" cannot be taken for 1212."""
    if isinstance(value, str) and "," in value:
        raise ValueError("in which the comma is ambiguous; write a decimal point and no comma")
    return number(value)


def fraction(value: object) -> float:
    """A number, or a percentage such as "3%"."""
    if isinstance(value, str) and (text := digits_of(value)).endswith("%"):
        return float(f"{measure(text[:-1].strip()) / 100:.15g}")
    return measure(value)


def number_or_percent(value: object) -> float:
    return fraction(value) if isinstance(value, str) and "%" in value else number(value)


def amount(value: object) -> float:
    if (parsed := number(value)) < 0:
        raise ValueError("which is negative; write 0 or more")
    return parsed


def money(value: object) -> float:
    """A sum as people type one: 250000, $250,000, 250k or 1.5M. A spreadsheet shows 0 as "$ -"."""
    if not isinstance(value, str):
        return amount(value)
    text = digits_of(value)
    if text in ("-", "–"):
        return 0.0
    if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text):
        raise ValueError("in which the point is ambiguous; write the sum without it")
    if (short := re.fullmatch(r"(.*\d) ?([a-z]+)", text.lower())) and short[2] in _MULTIPLES:
        return amount(round(measure(short[1]) * _MULTIPLES[short[2]], 2))
    return amount(value)


def positive(value: object) -> float:
    if (parsed := measure(value)) < 1e-9:
        raise ValueError("not above 0; write a positive number (1e-9 at least)")
    return parsed


def capacity(value: object) -> float:
    if (parsed := number(value)) < 1e-9:
        raise ValueError("not above 0; write the vehicles that can pass in an hour, such as 1500")
    return parsed


def seconds(value: object) -> float:
    """A time limit; None and infinity mean none."""
    return math.inf if value in (None, math.inf, "inf") else amount(value)


def rate(value: object) -> float:
    if not -0.5 <= (parsed := fraction(value)) < 1:
        raise ValueError("outside -50% to 100% a year; write 3 percent as 0.03 or 3%")
    return parsed


def share(value: object) -> float:
    if not 0 <= (parsed := fraction(value)) <= 1:
        raise ValueError("outside 0 to 1; write 10 percent as 0.1 or 10%")
    return parsed


def whole_number(low: int, high: int) -> Callable[[object], int]:
    def parse(value: object) -> int:
        try:
            parsed = number(value)
        except ValueError:  # whose remedy suggests a number with decimals
            raise ValueError(f"not a whole number; write one from {low:,} to {high:,}") from None
        if parsed != math.floor(parsed) or not low <= parsed <= high:
            raise ValueError(f"out of range; write a whole number from {low:,} to {high:,}")
        return int(parsed)

    return parse


def year(value: object) -> int:
    """A year from now, or of the calendar. FY2026, FY26 and 2025/26 are all 2026."""
    if isinstance(value, str) and (fiscal := _FISCAL_YEAR.fullmatch(digits_of(value))):
        first, ending, short = fiscal.groups()
        if short:
            return 2000 + int(short)
        if not ending or str(int(first) + 1).endswith(ending):
            return int(first) + bool(ending)
    try:
        return whole_number(-9999, 9999)(value)
    except ValueError:
        raise ValueError("not a year; write a whole number: 1 for next year, or 2031") from None


def from_now(value: object, start_year: int | None) -> int:
    """A `year`, counted from now. One above 1000 is of the calendar."""
    typed = year(value)
    if typed > 1000 and not start_year:
        raise ValueError(
            "but there is no start_year to count from; add one, or write 1 for next year"
        )
    return typed - (start_year or 0) if typed > 1000 else typed


def hour(value: object) -> int:
    """A whole hour of the clock, as 21 or 21:00."""
    if isinstance(value, str):
        value = re.sub(r"(:00)+$", "", value.strip())
    try:
        return whole_number(0, 24)(value)
    except ValueError:
        raise ValueError("not a whole hour; write one from 0 to 24, such as 21") from None


def text(value: object) -> str:
    """Text on one line, in one Unicode form, so that names that look alike are alike."""
    if isinstance(value, bool) or not isinstance(value, str | Real):
        raise ValueError("not text; write it in quotes")
    return " ".join(_INVISIBLE.sub("", unicodedata.normalize("NFC", str(value))).split())


def name(value: object) -> str:
    if value is None or not 0 < len(parsed := text(value)) <= 200:
        raise ValueError("not a name; write one of 1 to 200 characters")
    return parsed


def switch(value: object) -> bool:
    if (parsed := _SWITCHES.get(str(value).strip().lower())) is None:
        raise ValueError("neither true nor false; write one of the two")
    return parsed


Measure = Annotated[float, BeforeValidator(measure)]
Money = Annotated[float, BeforeValidator(number)]
Parameter = Annotated[float, BeforeValidator(number_or_percent)]
Amount = Annotated[float, BeforeValidator(amount)]
Positive = Annotated[float, BeforeValidator(positive)]
Capacity = Annotated[float, BeforeValidator(capacity)]
Rate = Annotated[float, BeforeValidator(rate)]
Share = Annotated[float, BeforeValidator(share)]
Year = Annotated[int, BeforeValidator(whole_number(1, MAX_YEARS))]
CalendarYear = Annotated[int, BeforeValidator(whole_number(1, 9999))]
Hour = Annotated[int, BeforeValidator(hour)]
Text = Annotated[str, BeforeValidator(text)]
Name = Annotated[str, BeforeValidator(name)]
Switch = Annotated[bool, BeforeValidator(switch)]
