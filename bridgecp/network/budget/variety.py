"""Random limits on a bridge's works, which pull apart works that prices would keep together.

Each only narrows what is allowed, so a plan that is found within them keeps every rule.
"""

import numpy as np
from numpy.random import Generator

from bridgecp.accelerator import NO_WORK, Batch

# The chance of each change, for an element. They bear on the gap alone.
_OPENS_LATER = 0.4
_DUE_SOONER = 0.3
_HELD_BACK = 0.2
_EARLIEST = 0
_LATEST = 1  # in `Batch.window`, the place of the latest year
_NOW = 0  # and of an element's state today


def _open_later(window: np.ndarray, random: Generator) -> None:
    earliest = window[..., _EARLIEST]
    latest = window[..., _LATEST]
    chosen = random.random(earliest.shape) < _OPENS_LATER
    earliest[chosen] = random.integers(earliest, latest + 1)[chosen]


def _make_due_sooner(first: np.ndarray, is_free: np.ndarray, random: Generator) -> None:
    earliest = first[..., _EARLIEST]
    latest = first[..., _LATEST]
    chosen = is_free & (random.random(is_free.shape) < _DUE_SOONER)
    latest[chosen] = random.integers(earliest, latest + 1)[chosen]


def _hold_back(first: np.ndarray, may_wait: np.ndarray, horizon: int, random: Generator) -> None:
    """An element that may be late can be held back, even beyond its deadline."""
    chosen = may_wait & (random.random(may_wait.shape) < _HELD_BACK)
    until = 1 + (random.random(may_wait.shape) ** 2 * horizon).astype(int)
    first[chosen, _EARLIEST] = np.maximum(first[..., _EARLIEST], until)[chosen]


def _fewer_open_years(batch: Batch, random: Generator) -> np.ndarray:
    """So that works move to their next best years."""
    is_closed = random.random(batch.limit.shape) < random.random((len(batch.limit), 1)) ** 2
    return batch.is_open & ~(is_closed & (batch.committed == NO_WORK).all(axis=1))


def narrowed(batch: Batch, random: Generator) -> Batch:
    window = batch.window.copy()
    horizon = batch.limit.shape[1] - 1
    first = window[:, :, _NOW]
    # Bringing forward a deadline that lies beyond the horizon would add a work.
    is_free = (first[..., _LATEST] <= horizon) & (batch.committed == NO_WORK).all(axis=2)
    _open_later(window, random)
    _make_due_sooner(first, is_free, random)
    _hold_back(first, is_free & batch.may_wait, horizon, random)
    return batch._replace(window=window, is_open=_fewer_open_years(batch, random))
