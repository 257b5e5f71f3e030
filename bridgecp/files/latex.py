"""A table for a paper, in which users' text stays text."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bridgecp.display import columns_as_text, frame

if TYPE_CHECKING:
    import pandas as pd

# pandas escapes LaTeX's special characters, but not these. At the start of a row, a bracket or a
# star would be an argument of the line break before it. The default font lacks the other signs.
_ALSO_SPECIAL = str.maketrans(
    {"[": "{[}", "*": "{*}", "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
)


def _on_one_line(text: str) -> str:
    return " ".join(text.split()).translate(_ALSO_SPECIAL)


def latex_table(table: pd.DataFrame) -> str:
    columns = columns_as_text(table)
    headings, *rows = zip(*(cells for _, cells in columns), strict=True)
    styler = frame(rows, headings).style.hide()
    styler.format(_on_one_line, escape="latex")
    styler.format_index(_on_one_line, escape="latex", axis="columns")
    alignment = "".join("r" if is_numeric else "l" for is_numeric, _ in columns)
    return styler.to_latex(column_format=alignment, hrules=True)
