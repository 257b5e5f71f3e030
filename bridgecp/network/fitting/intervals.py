"""The intervals between a bridge's successive ratings, and the mean rate of wear over them."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from bridgecp.network.inventory.headings import YEARS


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


def mean_rate(table: pd.DataFrame) -> MeanRate:
    """Total fall over total time, in the intervals with no repair.

    Whole-number ratings do not bias it: rounding cancels out.
    """
    from scipy import stats

    kept = table[~table["repaired"]]
    bridges = (
        kept.assign(fall=kept["before"] - kept["after"]).groupby("bridge")[["years", "fall"]].sum()
    )
    count, years = len(bridges), bridges["years"].sum()
    mean, half = bridges["fall"].sum() / years if count else np.nan, np.nan
    if count > 1:  # one bridge's intervals are not independent, so the bridge is the sampling unit
        variance = ((bridges["fall"] - mean * bridges["years"]) ** 2).sum() * count / (count - 1)
        half = stats.t.ppf(0.975, count - 1) * np.sqrt(variance) / years
    return MeanRate(mean, mean - half, mean + half, count, len(kept), len(table) - len(kept))
