"""A target in the search of each bridge.

A bridge has two kinds of schedule: its best, and its best with no element poor in the target's
year. The second is sought only where the first is poor, and wins if it costs less than being poor.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bridgecp.accelerator import OTHER_FLOOR, Batch, account
from bridgecp.core.works import CONCURRENT
from bridgecp.network.accounts import is_poor
from bridgecp.network.bridge_arrays import BridgeArrays


class Searched(NamedTuple):
    """By bridge."""

    plans: np.ndarray
    exists: np.ndarray  # whether a plan was found
    bound: np.ndarray  # on its priced cost; infinite if it has no plan
    is_stopped: np.ndarray  # by its time limit


def with_second_try(
    search: Callable[[Batch], Searched],
    batch: Batch,
    bridges: BridgeArrays,
    year: int,
    charges: np.ndarray,
) -> Searched:
    """Search the batch, where each bridge pays its charge if it is poor in that year."""
    plans, exists, bound, is_stopped = search(batch)
    rows = np.flatnonzero(exists & (charges > 0) & is_poor(bridges, plans)[:, year])
    if len(rows):
        poor = batch.take(rows)
        lasts = bridges.take(rows).years_above(bridges.policy.poor_below)
        poor.lasts[:, OTHER_FLOOR] = lasts
        poor.fix_by[:, OTHER_FLOOR] = year
        mended = search(poor)
        mended_lcc = account(poor, mended.plans, CONCURRENT).lcc
        extra = mended_lcc - account(poor, plans[rows], CONCURRENT).lcc
        is_better = mended.exists & (extra < charges[rows])
        plans[rows[is_better]] = mended.plans[is_better]
        bound[rows] = np.minimum(np.nan_to_num(bound[rows]) + charges[rows], mended.bound)
        is_stopped[rows] |= mended.is_stopped
    return Searched(plans, exists, bound, is_stopped)
