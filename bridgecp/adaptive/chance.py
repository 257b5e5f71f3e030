"""In each year an element takes N years of its ordinary wear. N is whole, and its mean is 1.

Up to a variance of 1, N is Poisson(1) with a chance equal to the variance, and otherwise 1. Above
that it is negative binomial, the whole-number kin of a gamma process.
"""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

_NEGLIGIBLE = 1e-12  # the chance of the amounts of wear that a shared draw leaves out


def variance_of(spread: float) -> float:
    """Of N. The spread is the standard deviation of ten years' wear, as a share of its mean."""
    return 10 * spread**2


def draw(random: np.random.Generator, variance: float, count: int) -> NDArray[np.int64]:
    if variance > 1 + 1e-9:
        return random.negative_binomial(1 / (variance - 1), 1 / variance, count)
    return np.where(random.random(count) < variance, random.poisson(1, count), 1)


def most_wear(variance: float, years: int) -> int:
    """The years of wear that so many years are very unlikely to bring more than."""
    rare_jumps = 10 + 2 * variance if variance else 0  # the tail is longer than a bell curve's
    return years + math.ceil(4 * math.sqrt(variance * years) + rare_jumps)


def _one_year(variance: float, size: int) -> NDArray[np.floating]:
    """The chance that N is 0, 1, and so on."""
    n = np.arange(1, size)
    if variance > 1 + 1e-9:
        shape = 1 / (variance - 1)
        ratios = (n - 1 + shape) / n * (1 - 1 / variance)
        return np.r_[variance**-shape, ratios].cumprod()
    chances = variance * np.cumprod(np.r_[math.exp(-1), 1 / n])
    chances[1] += 1 - variance
    return chances


@lru_cache(maxsize=128)
def _thresholds(variance: float) -> NDArray[np.floating]:
    """The uniform draws from which N is 1, 2, and so on."""
    chances = _one_year(variance, size=20 + math.ceil(30 * variance))
    at_most = chances.cumsum()
    return at_most[at_most < 1 - _NEGLIGIBLE]


def most_in_a_year(variance: float) -> int:
    """The largest N that a uniform draw can give."""
    return len(_thresholds(variance))


def amount_at(variance: float, uniform: NDArray[np.float64]) -> NDArray[np.int64]:
    """The N of each uniform draw: the inverse of its distribution."""
    return np.searchsorted(_thresholds(variance), uniform, side="right")


def shared_draws(
    variances: Sequence[float],
) -> tuple[NDArray[np.float64], list[NDArray[np.int64]]]:
    """The outcomes of one draw for several elements: the chance of each, and each element's N."""
    edges = np.unique(np.concatenate([[0.0, 1.0], *map(_thresholds, variances)]))
    return np.diff(edges), [amount_at(variance, edges[:-1]) for variance in variances]


@lru_cache(maxsize=32)
def true_wear(variance: float, size: int, years_unseen: int) -> NDArray[np.float64]:
    """[wear as reckoned in one year, true wear in the next] the chance of each.

    The element was inspected `years_unseen` before the next year, unless it has had a work since.
    The last state holds the tail of the distribution.
    """
    one_year = _one_year(variance, size)
    sums = [one_year]  # of 1, 2, ... years
    while len(sums) < min(years_unseen, size):
        sums.append(np.convolve(sums[-1], one_year)[:size])
    chances = np.zeros((size, size))
    for reckoned in range(size):
        unknown_years = min(reckoned + 1, years_unseen)
        known_wear = reckoned + 1 - unknown_years
        chances[reckoned, known_wear:] = sums[unknown_years - 1][: size - known_wear]
    chances[:, -1] += 1 - chances.sum(axis=1)
    return chances
