"""The intervals between a bridge's successive ratings, and the mean rate of wear over them."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from bridgecp.adaptive.recorded_wear import Spans
from bridgecp.network.inventory.headings import YEARS
from bridgecp.network.inventory.indexes import Grading
from bridgecp.network.policy import Policy

_SHORT_YEARS = 1.9  # two, but an inspection may come some weeks early


class MeanRate(NamedTuple):
    rate: float  # condition lost a year
    low: float  # of its 95% confidence interval
    high: float
    bridges: int
    intervals: int
    repairs: int  # intervals that were set aside


def intervals(history: pd.DataFrame, column: str) -> pd.DataFrame:
    """`bridge`, the date `since` when, `years`, and the ratings `before` and `after`.

    An interval counts as `repaired` if the bridge was `rebuilt` in it, or if its rating rose.
    The history is in order of time.
    """
    rated = history[history[column].notna()].drop_duplicates(["bridge", "time"])
    before = rated.groupby("bridge")[["time", column]].shift()
    rebuilt = rated[list(YEARS)].max(axis=1)
    was_rebuilt = (rebuilt > np.floor(before["time"])) & (rebuilt <= rated["time"])
    table = rated[["bridge"]].assign(
        since=before["time"],
        years=rated["time"] - before["time"],
        before=before[column],
        after=rated[column],
        rebuilt=was_rebuilt,
        repaired=was_rebuilt | (rated[column] > before[column]),
    )
    return table[table["years"].notna()]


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


def _inspection_intervals(history: pd.DataFrame, column: str, rise: float) -> pd.DataFrame:
    """The intervals between separate inspections, with only the repairs that noise cannot fake."""
    inspections = _without_copies(history.dropna(subset=column))
    return _with_noise_allowed(intervals(inspections, column), rise)


def wear_intervals(history: pd.DataFrame, column: str, grading: Grading) -> pd.DataFrame:
    """The intervals for a rate or a curve. Any rise of a whole rating counts as a repair."""
    if not grading.is_index:
        return intervals(history, column)
    table = _inspection_intervals(history, column, grading.rise)
    # A history of two successive years has no others.
    return table if len(table) else _with_noise_allowed(intervals(history, column), grading.rise)


def short_spans(history: pd.DataFrame, policy: Policy, grading: Grading) -> dict[str, Spans]:
    """For each element that is rated, its intervals between inspections without a repair."""
    history = history.assign(bridge=history["bridge"].factorize(sort=True)[0])
    spans = {}
    for element, column in zip(policy.elements, policy.rating_columns, strict=True):
        if history[column].notna().any():
            table = _inspection_intervals(history, column, grading.rise)
            kept = table[~table["repaired"]].sort_values(["bridge", "since"])
            since, years, before, after = kept[["since", "years", "before", "after"]].to_numpy().T
            spans[element.name] = Spans(kept["bridge"].to_numpy(), since, years, before - after)
    return spans


def mean_rate(table: pd.DataFrame) -> MeanRate:
    """Total fall over total time, in the intervals with no repair.

    Whole-number ratings do not bias it: rounding cancels out.
    """
    from scipy import stats

    kept = table[~table["repaired"]]
    falls = kept.assign(fall=kept["before"] - kept["after"])
    bridges = falls.groupby("bridge")[["years", "fall"]].sum()
    count = len(bridges)
    years = bridges["years"].sum()
    mean = bridges["fall"].sum() / years if count else np.nan
    half = np.nan
    if count > 1:  # one bridge's intervals are not independent, so the bridge is the sampling unit
        variance = ((bridges["fall"] - mean * bridges["years"]) ** 2).sum() * count / (count - 1)
        half = stats.t.ppf(0.975, count - 1) * np.sqrt(variance) / years
    return MeanRate(mean, mean - half, mean + half, count, len(kept), len(table) - len(kept))
