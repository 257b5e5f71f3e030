"""A few thousand bridges that stand for a large inventory."""

from typing import NamedTuple

import numpy as np

SAMPLE = 5000  # bridges; an inventory of up to three times as many is not sampled


class Sample(NamedTuple):
    rows: np.ndarray
    weights: np.ndarray  # how many bridges each stands for


def draw(size: np.ndarray, order: np.ndarray, count: int) -> Sample:
    """Up to so many bridges, drawn in proportion to their size at even steps through that order."""
    chance = np.minimum(count * size / size.sum(), 1)
    drawn_so_far = np.floor(chance[order].cumsum() + 0.5)
    rows = np.sort(order[np.diff(drawn_so_far, prepend=0) > 0])
    return Sample(rows, 1 / chance[rows])


def sample(size: np.ndarray, order: np.ndarray) -> Sample | None:
    """None if the inventory is small enough to be planned whole."""
    return draw(size, order, SAMPLE) if len(size) > 3 * SAMPLE and size.any() else None
