"""The spread and correlation of wear, or the reason why the inspections cannot show them."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from bridgecp.adaptive.recorded_wear import (
    MeasuredWear,
    Spans,
    long_spans,
    measure_correlation,
    measure_wear,
    spread_interval,
)
from bridgecp.errors import warn
from bridgecp.network.inventory.indexes import Grading
from bridgecp.network.policy import Policy

from .spans import inspection_intervals, short_spans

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


def _unfit_spans(short: Spans, grading: Grading) -> str:
    """Why nothing can be measured on these spans, if that is so."""
    if len(np.unique(short.bridge)) < _LEAST_BRIDGES:
        return f"fewer than {_LEAST_BRIDGES} bridges are rated twice, two years or more apart"
    if short.fall.sum() <= 0:
        return "no wear was seen"
    if long_spans(short).years.sum() < _LEAST_LENGTH_RATIO * short.years.sum():
        return (
            "the inspections are too few or too far apart to tell wear from inspectors' error. "
            "That takes four or more of each bridge, about two years apart"
        )
    changes = pd.Series(np.abs(short.fall[short.fall != 0])).round(6)
    if grading.step == grading.rise and changes.mode()[0] != grading.step:
        return f"its ratings seldom change by the policy's rating_step of {grading.step:g}"
    return ""


def variability(history: pd.DataFrame, policy: Policy, grading: Grading) -> Variability:
    """Measure each element that is rated, and then the correlation of those with a spread."""
    names = [element.name for element in policy.elements]
    table = pd.DataFrame(np.nan, names, COLUMNS)
    bridges = pd.Index(history["bridge"].unique()).sort_values()
    is_coarse = grading.step == grading.rise
    measured: list[tuple[Spans, MeasuredWear]] = []
    unmeasured: dict[str, list[str]] = {}  # elements, by reason
    for name, column in zip(names, policy.rating_columns, strict=True):
        if history[column].isna().all():
            continue
        short = short_spans(inspection_intervals(history, column, grading.rise), bridges)
        if reason := _unfit_spans(short, grading):
            unmeasured.setdefault(reason, []).append(name)
            continue
        wear = measure_wear(short, grading.step)
        low, high = spread_interval(short, grading.step, f"Spread of {name}")
        table.loc[name, "inspection_error"] = wear.inspection_error
        if is_coarse and wear.spread < _LEAST_WHOLE_SPREAD:
            reason = f"it seems under {_LEAST_WHOLE_SPREAD:.0%}, which whole ratings cannot show"
        elif not high - low <= _WIDEST_INTERVAL:
            reason = "too little wear was seen: its confidence interval is over 100 points wide"
        if reason:
            unmeasured.setdefault(reason, []).append(name)
            continue
        table.loc[name] = [wear.spread, low, high, wear.inspection_error]
        measured.append((short, wear))
        if is_coarse and wear.inspection_error > _MOST_ERROR * grading.step:
            warn(
                f"{name}: the inspection error is {wear.inspection_error / grading.step:.2f} of a "
                f"rating step. Above {_MOST_ERROR:g}, noise is taken for repairs, and the spread "
                "reads too low: by about a quarter at 0.3. Try a larger spread in `adapt` too."
            )
    notes = [f"No spread for {', '.join(each)}: {reason}." for reason, each in unmeasured.items()]
    correlation, sharing = measure_correlation(measured)
    is_known = sharing >= _LEAST_BRIDGES and np.isfinite(correlation)
    if measured and not is_known:
        notes.append(
            "No correlation: that takes two elements with a spread, rated separately on the same "
            f"dates at {_LEAST_BRIDGES} or more bridges."
        )
    return Variability(table, correlation if is_known else None, tuple(notes))
