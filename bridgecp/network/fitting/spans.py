"""Spans of years without a repair, from ratings that inspectors' noise moves up and down."""

import numpy as np
import pandas as pd

from bridgecp.adaptive.recorded_wear import Spans
from bridgecp.network.inventory.indexes import Grading

from .intervals import intervals

_SHORT_YEARS = 1.9  # two, but an inspection may come some weeks early


def _without_copies(rated: pd.DataFrame) -> pd.DataFrame:
    """Records two years or more apart. Between inspections, agencies copy the last rating."""
    last_kept: dict[str, float] = {}
    is_kept = np.zeros(len(rated), bool)
    for row, (bridge, time) in enumerate(rated[["bridge", "time"]].to_numpy()):
        if time - last_kept.get(bridge, -np.inf) >= _SHORT_YEARS:
            last_kept[bridge] = time
            is_kept[row] = True
    return rated[is_kept]


def _with_noise_allowed(table: pd.DataFrame, rise: float) -> pd.DataFrame:
    """These intervals, of which a repair is now a rise that is large, or that lasts."""
    by_bridge = table.groupby("bridge")
    best_before = np.fmax(table["before"], by_bridge["before"].shift())
    worst_after = np.fmin(table["after"], by_bridge["after"].shift(-1))
    is_large = (table["after"] - table["before"]).round(9) >= 2 * rise
    is_lasting = (worst_after - best_before).round(9) >= rise
    return table.assign(repaired=table["rebuilt"] | is_large | is_lasting)


def inspection_intervals(history: pd.DataFrame, column: str, rise: float) -> pd.DataFrame:
    """The intervals between separate inspections, with only the repairs that noise cannot fake."""
    inspections = _without_copies(history.dropna(subset=column))
    return _with_noise_allowed(intervals(inspections, column), rise)


def wear_intervals(history: pd.DataFrame, column: str, grading: Grading) -> pd.DataFrame:
    """The intervals for a rate or a curve. Any rise of a whole rating counts as a repair."""
    if grading.step:
        return intervals(history, column)
    table = inspection_intervals(history, column, grading.rise)
    # A history of two successive years has no others.
    return table if len(table) else _with_noise_allowed(intervals(history, column), grading.rise)


def short_spans(table: pd.DataFrame, bridges: pd.Index) -> Spans:
    """The intervals without a repair. Bridges are numbered by their place in `bridges`."""
    kept = table[~table["repaired"]].sort_values(["bridge", "since"])
    since, years, before, after = kept[["since", "years", "before", "after"]].to_numpy(float).T
    return Spans(bridges.get_indexer(kept["bridge"]), since, years, before - after)
