"""The spreads and correlation to give `adapt`, or the reason why inspections cannot show them."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from bridgecp.errors import warn

from .recorded_wear import (
    MeasuredWear,
    Spans,
    long_spans,
    measure_correlation,
    measure_wear,
    spread_interval,
)
from .settings import MAX_SPREAD

COLUMNS = ["spread", "spread_low", "spread_high", "inspection_error"]
_LEAST_BRIDGES = 30
_LEAST_LENGTH_RATIO = 1.5  # of long spans to short ones
_WIDEST_INTERVAL = 1.0
_LEAST_WHOLE_SPREAD = 0.5  # below this, rounding to whole ratings hides the spread
_MOST_ERROR = 0.1  # of a step


class Variability(NamedTuple):
    table: pd.DataFrame  # `COLUMNS`, with a row for each element
    correlation: float | None
    notes: tuple[str, ...]  # why a figure is missing


def _why_unmeasurable(short: Spans, step: float, is_index: bool) -> str:
    """Empty if the spans can be measured."""
    if len(np.unique(short.bridge)) < _LEAST_BRIDGES:
        return f"fewer than {_LEAST_BRIDGES} bridges are rated twice, two years or more apart"
    if short.fall.sum() <= 0:
        return "no wear was seen"
    if long_spans(short).years.sum() < _LEAST_LENGTH_RATIO * short.years.sum():
        return (
            "the inspections are too few or too far apart to tell wear from inspectors' error. "
            "A measurement needs several inspections of each bridge, about two years apart"
        )
    changes = pd.Series(np.abs(short.fall[short.fall != 0])).round(6)
    if not is_index and changes.mode()[0] != step:
        return f"its ratings seldom change by the policy's rating_step of {step:g}"
    return ""


def _warn_of_noise(element: str, steps: float) -> None:
    if steps > _MOST_ERROR:
        warn(
            f"{element}: the inspection error is {steps:.2f} of a rating step. When the error "
            f"is above {_MOST_ERROR:g}, the fit mistakes some errors for repairs, and "
            "underestimates the spread. At an error of 0.3, the spread can be a quarter too low. "
            "Try a larger spread in `adapt` too."
        )


def variability(spans: Mapping[str, Spans], step: float, is_index: bool) -> Variability:
    """Measure each element from its short spans, and then the correlation of those with a spread.

    Ratings are rounded to `step`. Those of an index are so fine that rounding hides no spread.
    """
    table = pd.DataFrame(np.nan, list(spans), COLUMNS)
    measured: list[tuple[Spans, MeasuredWear]] = []
    unmeasured: dict[str, list[str]] = {}  # elements, by reason
    for name, short in spans.items():
        if reason := _why_unmeasurable(short, step, is_index):
            unmeasured.setdefault(reason, []).append(name)
            continue
        wear = measure_wear(short, step)
        table.loc[name, "inspection_error"] = wear.inspection_error
        if not is_index and wear.spread < _LEAST_WHOLE_SPREAD:
            reason = (
                f"the spread seems to be under {_LEAST_WHOLE_SPREAD:.0%}, which is too small to "
                "measure from whole-number ratings"
            )
            unmeasured.setdefault(reason, []).append(name)
            continue
        low, high = spread_interval(short, step, f"Spread of {name}")
        if not high - low <= _WIDEST_INTERVAL:
            reason = (
                "too little wear was seen, so the spread's confidence interval is over 100 "
                "percentage points wide"
            )
            unmeasured.setdefault(reason, []).append(name)
            continue
        table.loc[name] = [wear.spread, low, high, wear.inspection_error]
        measured.append((short, wear))
        if not is_index:
            _warn_of_noise(name, wear.inspection_error / step)
    notes = [f"No spread for {', '.join(each)}: {reason}." for reason, each in unmeasured.items()]
    correlation, sharing = measure_correlation(measured)
    is_known = sharing >= _LEAST_BRIDGES and np.isfinite(correlation)
    if measured and not is_known:
        notes.append(
            "No correlation could be measured. It needs two elements that each have a spread and "
            f"their own ratings, inspected on the same dates at {_LEAST_BRIDGES} or more bridges."
        )
    return Variability(table, correlation if is_known else None, tuple(notes))


def _flags(spread: float, correlation: float | None) -> str:
    flags = f"--spread {min(spread, MAX_SPREAD):.0%}"
    if correlation is not None:
        flags += f" --correlation {np.clip(correlation, 0, 1):.2f}"
    if spread > MAX_SPREAD or not 0 <= (correlation or 0) <= 1:
        return f"For `bridgecp adapt`, with the nearest values that it takes: {flags}"
    return f"For `bridgecp adapt`, with the mean spread: {flags}"


def variability_in_words(table: pd.DataFrame, correlation: float | None) -> list[str]:
    """A line for each element of a table with `COLUMNS`, and the flags to copy."""
    lines = []
    for name, (spread, low, high, error) in table[COLUMNS].dropna(how="all").iterrows():
        known = "" if np.isnan(spread) else f"spread {spread:.0%} ({low:.0%} to {high:.0%}), "
        lines.append(f"{name}: {known}inspection error {error:.2f} points.")
    if table["spread"].isna().all():
        return lines
    if correlation is not None:
        lines.append(f"Correlation between a bridge's elements: {correlation:.2f}.")
    meaning = "A spread is the standard deviation of ten years' wear, as a share of its mean."
    return [meaning, *lines, _flags(table["spread"].mean(), correlation)]
