"""Whether a table writes 1,234.5 or 1.234,5, decided from all of its cells together."""

import re
from collections.abc import Iterable
from typing import Any

from bridgecp.errors import shown
from bridgecp.model.values import amount, digits_of, money

_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # 195,000 or 1.212
PLAIN_DECIMAL = re.compile(r"-?\d+\.(\d\d?|\d{4,})", re.ASCII)  # no thousands look like this
_SWAP = str.maketrans(",.", ".,")


def _bare(cell: str) -> str:
    return re.sub(r"[ '’%]|[eE][+-]?\d+$", "", digits_of(cell))


def _mark_in(cell: object, large: bool) -> str | None:
    """The decimal mark that this cell gives away, if any."""
    if not isinstance(cell, str) or cell.isdigit():
        return None
    if PLAIN_DECIMAL.fullmatch(cell):
        return "."
    if not re.fullmatch(r"[+-]?[\d.,]+", text := _bare(cell)):
        return None
    marks = re.findall("[.,]", text)
    if not marks or (large and _EITHER_WAY.fullmatch(text)):
        return None
    return marks[-1] if marks.count(marks[-1]) == 1 else marks[-1].translate(_SWAP)


class AmbiguousNumber(ValueError):
    """Its text starts "is" and the cell, where a parser's starts after them."""


class Decimals:
    """`small` cells never reach the thousands, so a mark in one of them is a decimal mark."""

    def __init__(self, small: Iterable[object], large: Iterable[object], separator: str) -> None:
        self.examples: dict[str | None, object] = {}
        for cells, is_large in ((small, False), (large, True)):
            for cell in cells:
                self.examples.setdefault(_mark_in(cell, is_large), cell)
        self.examples.pop(None, None)
        self.separator = separator

    def with_point(self, cell: object, large: bool) -> Any:
        """The cell written with a decimal point. Raises ValueError if it could be either number."""
        if not isinstance(cell, str) or not ("," in (text := digits_of(cell)) or "." in text):
            return cell
        mark = _mark_in(cell, large)
        if mark is None and _EITHER_WAY.fullmatch(_bare(cell)):
            mark = self._settle(cell, "," in text)
        return text.translate(_SWAP) if mark == "," else cell

    def money(self, cell: object) -> float:
        """A sum. If the other cells do not show what "250.000" is, it is refused."""
        try:
            typed = self.with_point(cell, large=True)
        except AmbiguousNumber as error:
            raise ValueError(str(error).removeprefix(f"is {shown(cell)}, ")) from None
        is_settled = isinstance(cell, str) and _EITHER_WAY.fullmatch(_bare(cell)) and self.examples
        return amount(typed) if is_settled else money(typed)

    def _settle(self, cell: str, has_comma: bool) -> str:
        if list(self.examples) == [","] and not has_comma:
            return ","
        usual = self.separator != ";" if has_comma else self.separator == ","
        if list(self.examples) == ["."] or (not self.examples and usual):
            return "."
        cause = "no other number in the file shows which"
        if "," in self.examples:
            cause = f'"{self.examples[","]}" in the same file has a decimal comma'
        raise AmbiguousNumber(
            f"is {shown(cell)}, which is ambiguous: its mark may be for thousands or for "
            f"decimals, and {cause}; write it without a thousands separator"
        )
