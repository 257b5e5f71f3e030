"""Rows that sum up others. They are told by their words and by their numbers."""

import re

import numpy as np
import pandas as pd

from bridgecp.files.table import TOTAL

_MEASURES = ["length_m", "deck_area_m2", "width_m", "vehicles_per_day"]
_WORD = re.compile(rf"\b({TOTAL.pattern}|all|overall|mean|median|avg)(?!\w)", re.IGNORECASE)
_PLAINLY = re.compile(
    rf"(\D+ )?((grand|sub)[ -]?)?totals?:?|({TOTAL.pattern}|all|mean|median|avg)( (of )?(all )?"
    r"(bridges|structures|all))?",
    re.IGNORECASE,
)


def _signs_of_a_sum(own: list[float], sums: list[float]) -> int:
    """Length and area go together, so they count as one sign. So does a width that is left out."""
    length, area, width, traffic = (
        value > 0 and abs(total - value) <= 0.005 * value
        for value, total in zip(own, sums, strict=True)
    )
    has_no_width = not own[2] and (sums[2] > 0 or (length and area))
    signs = (length or area) + width + traffic
    return signs + (signs > 0 and has_no_width)


def totals(records: pd.DataFrame) -> pd.Series:
    """Whether each row is one. It may sum the rows since the last total, or all the rows."""
    labels = records["bridge_id"].where(records["bridge_id"] != "", records["name"]).tolist()
    has_word = [not each[:1].isdigit() and bool(_WORD.search(each)) for each in labels]
    is_worded = np.array(has_word, bool)
    has_no_digit = np.array([not re.search(r"\d", each) for each in labels], bool)
    numbers = records[_MEASURES].astype(float).fillna(0).to_numpy()
    above = numbers.cumsum(axis=0) - numbers
    unworded = numbers[~is_worded].sum(axis=0)  # a total may also stand above its rows
    is_total = np.zeros(len(labels), bool)
    group_start = 0
    of_totals = np.zeros(len(_MEASURES))
    for row in np.flatnonzero(is_worded | has_no_digit).tolist():
        groups = [
            (row - group_start, above[row] - above[group_start]),
            (row, above[row] - of_totals),
        ]
        if is_worded[row]:
            groups.append((len(labels) - 1, unworded))
        for count, sums in groups:
            signs_needed = 1 if is_worded[row] else 2 if count > 2 else 3
            signs = _signs_of_a_sum(numbers[row].tolist(), sums.tolist())
            is_total[row] |= count > 1 and signs >= signs_needed
        is_total[row] |= bool(_PLAINLY.fullmatch(re.sub(r"\s*\(.*\)$", "", labels[row])))
        if is_total[row]:
            group_start = row + 1
            of_totals += numbers[row]
    return pd.Series(is_total, records.index)
