"""Tables for people, in a terminal, a notebook or a report."""

from __future__ import annotations

import html
import unicodedata
from collections.abc import Iterable, Sequence
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

MOST_ROWS_SHOWN = 200
_ALIGNED = [f"padding:.2em .5em;text-align:{side}" for side in ("left", "right")]
_MONEY_WORDS = {"cost", "lcc", "saving", "value", "budget", "euac", "bound", "shortfall", "backlog"}
_MONEY_WORDS |= {"spending", "carried", "started", "inflated"}
_LARGE_NUMBERS = {1e12: "trillion", 1e9: "billion", 1e6: "million", 1: ""}


def frame(rows: Iterable[Sequence[object]], columns: Sequence[str]) -> pd.DataFrame:
    import pandas as pd  # only here, so that JSON output starts without it

    return pd.DataFrame(list(rows), columns=list(columns))


def records(table: pd.DataFrame | None) -> list[dict[Any, Any]]:
    """A table's rows as plain data for JSON, with None for what is missing."""
    if table is None:
        return []
    return table.astype(object).where(table.notna(), None).to_dict("records")


def money(amount: float, currency: str = "") -> str:
    digits = f"{amount:,.0f}" if abs(amount) >= 1000 else f"{amount:,.2f}".removesuffix(".00")
    return f"{currency} {digits}".strip()


def about(amount: float, currency: str = "") -> str:
    """A sum to three significant figures, for prose: 1.42 billion, 86.7 million, 450,000."""
    rounded = float(f"{amount:.3g}") + 0.0
    size, word = next((s, w) for s, w in _LARGE_NUMBERS.items() if abs(rounded) >= s or s == 1)
    digits = f"{rounded / size:,.0f}" if abs(rounded / size) >= 100 else f"{rounded / size:#.3g}"
    return f"{currency} {digits if rounded else 0} {word}".strip()


class _Rounded(float):
    """A sum that a table shows as `about` does."""


def in_round_sums(table: pd.DataFrame) -> pd.DataFrame:
    """The table as people are shown it, with each column of money to three significant figures."""
    import pandas as pd

    sums = [name for name in table if kind_of(str(name)) == "money"]
    rounded = {name: pd.Series([*map(_Rounded, table[name])], table.index, object) for name in sums}
    return table.assign(**rounded)


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}" if count == 1 else f"{count:,} {thing}s"


def label(column: object) -> str:
    """A column's name as a heading. Some dotted names are clear without their first key."""
    name = str(column).removeprefix("parameters.").removeprefix("traffic.")
    words = [w.upper() if w in ("lcc", "id", "euac") else w for w in name.split("_")]
    heading = " ".join(words)
    return heading[:1].upper() + heading[1:]


def scenario_name(name: str) -> str:
    return f"{about(float(name))} a year" if name[0].isdigit() else name


def kind_of(column: str) -> str:
    """What a column's numbers are, by its name: "year", "share", "money", or "" for others."""
    last = column.split("_")[-1]
    if last in ("year", "earliest", "latest", "line"):
        return "year"
    if last in ("share", "probability", "gap") or column in ("discount_rate", "wear_margin"):
        return "share"
    return "money" if last in _MONEY_WORDS else ""


def _cell(column: str, value: object) -> str:
    if isinstance(value, str):
        return value
    if value is None or str(value) in ("nan", "<NA>"):
        return ""
    if str(value) in ("True", "False"):
        return "yes" if value else "no"
    if not isinstance(value, Real):
        return str(value)
    if isinstance(value, _Rounded):
        return about(value)
    number = float(value)
    kind = kind_of(column)
    if kind == "year":
        return f"{number:.0f}"
    if kind == "share":
        return f"{number * 100:.3g}%"
    if isinstance(value, Integral) or kind == "money" or abs(number) >= 1000:
        return money(number)
    return f"{round(number, 10) + 0:.4g}"


def columns_as_text(table: pd.DataFrame) -> list[tuple[bool, list[str]]]:
    """Each column as text under its heading, and whether it holds numbers."""
    return [
        (
            any(isinstance(value, Real) and not isinstance(value, bool) for value in column),
            [label(name), *(_cell(str(name), value) for value in column)],
        )
        for name, column in table.items()
    ]


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)


def text_table(table: pd.DataFrame) -> str:
    columns = []
    for numeric, cells in columns_as_text(table):
        widest = max(map(_width, cells))
        pads = [" " * (widest - _width(cell)) for cell in cells]
        columns.append([p + c if numeric else c + p for c, p in zip(cells, pads, strict=True)])
    return "\n".join("  ".join(row).rstrip() for row in zip(*columns, strict=True))


def html_table(table: pd.DataFrame) -> str:
    columns = [
        [
            f'<{tag} style="{_ALIGNED[numeric]}">{html.escape(cell)}</{tag}>'
            for cell, tag in zip(cells, ["th"] + ["td"] * len(table), strict=True)
        ]
        for numeric, cells in columns_as_text(table)
    ]
    head, *body = ["<tr>" + "".join(row) + "</tr>" for row in zip(*columns, strict=True)]
    return f"<table><thead>{head}</thead><tbody>{''.join(body)}</tbody></table>"


class Tabular:
    """Shows as a headline over a table. The text form is whole, so nbval compares every row."""

    def headline(self) -> str:
        """The sentences that are printed above the table."""
        raise NotImplementedError

    def to_frame(self) -> pd.DataFrame:
        """The table, as a DataFrame."""
        raise NotImplementedError

    def display_frame(self) -> pd.DataFrame:
        return self.to_frame()

    def footnote(self) -> str:
        return ""

    def _parts(self) -> tuple[list[str], pd.DataFrame]:
        lines = self.headline().splitlines()
        table = self.display_frame()
        if len(table) > MOST_ROWS_SHOWN:
            lines.append(f"The first {MOST_ROWS_SHOWN} of {len(table):,} rows:")
        return lines, table.head(MOST_ROWS_SHOWN)

    def __str__(self) -> str:
        lines, table = self._parts()
        below = [text_table(table), self.footnote()] if len(table) else []
        return "\n".join(lines + below).rstrip("\n")

    __repr__ = __str__

    def _repr_html_(self) -> str:
        lines, table = self._parts()
        body = "".join(f"<p>{html.escape(line)}</p>" for line in lines)
        body += html_table(table) if len(table) else ""
        body += f"<p>{html.escape(note)}</p>" if (note := self.footnote()) else ""
        # These classes keep MathJax from reading "$x$" or "NT$ ... NT$" as a formula.
        return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'


class Table(Tabular):
    """A DataFrame that is shown with thousands separators and readable headings, up to 200 rows.

    Parameters
    ----------
    table : pandas.DataFrame
        The rows. A column's name decides whether its numbers show as years, shares or money.
    headline : str, optional
        Text to show above the rows.

    Examples
    --------
    >>> import pandas as pd
    >>> rows = pd.DataFrame({"year": [2031], "agency_cost": [174000.0]})
    >>> bridgecp.notebook.Table(rows, "Spending:")
    Spending:
    Year  Agency cost
    2031      174,000
    """

    def __init__(self, table: pd.DataFrame, headline: str = "") -> None:
        self._table = table
        self._text = headline

    def headline(self) -> str:
        return self._text

    def to_frame(self) -> pd.DataFrame:
        return self._table
