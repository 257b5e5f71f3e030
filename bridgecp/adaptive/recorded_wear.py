"""What inspections record of uncertain wear, and the spread and correlation that explain it.

Wear is a gamma process: over k years its mean is μk and its variance is vμ²k, where v is
`variance_of(spread)`. An inspector adds an error with the standard deviation e, and may round the
result to a whole step. So a recorded fall has the variance

    V(k) = vμ²k + 2e² + the variance that rounding adds.

Wear's part grows with k and the inspector's does not. Short and long spans of years therefore tell
the two apart.
"""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import optimize, special

from bridgecp.parallel.progress import progress

from .chance import variance_of

_HARMONICS = np.arange(1, 201)  # of the Fourier series of rounding
_SHORT_WEIGHT = 0.1  # where both kinds of span cannot be matched, the long ones count for more
_LEAST_VARIANCE = 1e-9  # v is a divisor
_RESAMPLES = 200
_LONG_YEARS = 9.9  # ten, but an inspection may come some weeks early


class Spans(NamedTuple):
    """Spans of years without a repair, for one element, in order of bridge and then of date."""

    bridge: NDArray[np.int64]  # the bridge's number, from 0
    start: NDArray[np.float64]  # the date, in years
    years: NDArray[np.float64]
    fall: NDArray[np.float64]  # points of rating lost


class MeasuredWear(NamedTuple):
    rate: float  # μ, in points a year
    spread: float
    inspection_error: float  # e, in points


def long_spans(short: Spans) -> Spans:
    """From the start of each short span, for ten years, or until a repair or the last record."""
    end = short.start + short.years
    follows_on = (np.diff(short.bridge) == 0) & (np.abs(short.start[1:] - end[:-1]) < 1e-6)
    stretch = np.cumsum(np.r_[0, ~follows_on])
    offset = 10_000 * stretch  # lays all unbroken stretches along one axis of years
    after_ten_years = np.searchsorted(offset + end, offset + short.start + _LONG_YEARS)
    last = np.minimum(after_ten_years, np.searchsorted(stretch, stretch, side="right") - 1)
    fallen = np.r_[0, np.cumsum(short.fall)]
    return Spans(short.bridge, short.start, end[last] - short.start, fallen[last + 1] - fallen[:-1])


def recorded_variance(
    years: NDArray[np.float64], wear: MeasuredWear, step: float
) -> NDArray[np.float64]:
    """V(k) for each number of years. `step` is 0 if ratings are not rounded."""
    v = max(variance_of(wear.spread), _LEAST_VARIANCE)
    variance = v * wear.rate**2 * years + 2 * wear.inspection_error**2
    if not step:
        return variance
    # The characteristic function of the unrounded fall, at each harmonic of the step.
    harmonics = _HARMONICS[_HARMONICS * abs(wear.inspection_error) < step]  # others are < 1e-17
    frequencies = 2 * np.pi * harmonics / step
    of_wear = -np.log1p(-1j * frequencies * wear.rate * v) / v
    of_error = -((frequencies * wear.inspection_error) ** 2)
    characteristic = np.exp(years[:, None] * of_wear + of_error).real
    rounding = 1 / 6 - characteristic @ (np.pi * harmonics) ** -2.0
    return variance + step**2 * rounding


class _Scatter:
    """How far some spans' falls lie from the mean wear. Spans are pooled by whole years."""

    def __init__(self, spans: Spans, copies: NDArray[np.int64], rate: float) -> None:
        weights = copies[spans.bridge]
        whole_years = spans.years.round().astype(int)
        counts = np.bincount(whole_years, weights)
        total_years = np.bincount(whole_years, weights * spans.years)
        self.counts = counts[counts > 0]
        self.years = total_years[counts > 0] / self.counts
        squares = float(weights @ (spans.fall - rate * spans.years) ** 2)
        self.squares = max(squares, _LEAST_VARIANCE * rate**2 * self.counts.sum())

    def relative_miss(self, wear: MeasuredWear, step: float) -> float:
        expected = float(self.counts @ recorded_variance(self.years, wear, step))
        return expected / self.squares - 1

    def slopes(self, rate: float) -> NDArray[np.float64]:
        """Of the relative miss by spread² and by e², if ratings are not rounded."""
        by_spread = variance_of(1) * rate**2 * (self.counts @ self.years)
        return np.array([by_spread, 2 * self.counts.sum()]) / self.squares


def _solve(short: Spans, long: Spans, step: float, copies: NDArray[np.int64]) -> MeasuredWear:
    """`copies` says how often each bridge counts."""
    rate = float(copies[short.bridge] @ short.fall / (copies[short.bridge] @ short.years))
    if rate <= 0:
        return MeasuredWear(rate, np.nan, np.nan)
    scatters = [_Scatter(spans, copies, rate) for spans in (short, long)]
    weights = np.array([_SHORT_WEIGHT, 1])

    def misses(spread_and_error: NDArray[np.float64]) -> NDArray[np.float64]:
        wear = MeasuredWear(rate, *spread_and_error)
        return weights * [scatter.relative_miss(wear, step) for scatter in scatters]

    # Without rounding, the misses are linear in spread² and e². With it, both are smaller.
    slopes = weights[:, None] * [scatter.slopes(rate) for scatter in scatters]
    solution = np.sqrt(optimize.nnls(slopes, weights)[0])
    if step:
        start = np.maximum(solution * [0.9, 0.3], [0.05, 0.05 * step])  # at 0 there is no slope
        solution = optimize.least_squares(misses, start, method="lm", xtol=1e-4, ftol=1e-4).x
    spread, error = np.abs(solution).tolist()  # only their squares count
    return MeasuredWear(rate, spread, error)


def measure_wear(short: Spans, step: float) -> MeasuredWear:
    """The spread and error whose variances match the scatter of both short and long spans.

    Both are NaN if the spans show no wear.
    """
    return _solve(short, long_spans(short), step, np.ones(short.bridge.max() + 1, int))


def _interval_levels(long: Spans) -> NDArray[np.float64]:
    """The quantiles of the resampled spreads that bound a 95% interval.

    A few large falls carry most of the variance, so most samples understate it. Efron's
    accelerated bootstrap (BCa) raises the levels by the skew of the bridges' contributions. The
    same skew stands in for its bias term, which 200 resamples would estimate poorly.
    """
    rate = long.fall.sum() / long.years.sum()
    squares = (long.fall - rate * long.years) ** 2
    influence = np.bincount(long.bridge, squares - long.years * squares.sum() / long.years.sum())
    skew = (influence**3).sum() / (6 * (influence @ influence) ** 1.5 or 1)
    shifted = skew + special.ndtri([0.025, 0.975])
    return special.ndtr(skew + shifted / (1 - skew * shifted))


def spread_interval(short: Spans, step: float, label: str = "") -> tuple[float, float]:
    """A 95% confidence interval, from resampling the bridges with a fixed seed.

    It is NaN if some resample shows no wear. Progress is shown under the `label`.
    """
    random = np.random.default_rng(0)
    long = long_spans(short)
    bridges = np.unique(short.bridge)
    spreads = []
    for _ in progress(range(_RESAMPLES), _RESAMPLES, label):
        copies = np.bincount(random.choice(bridges, len(bridges)), minlength=bridges[-1] + 1)
        spreads.append(_solve(short, long, step, copies).spread)
    low, high = np.quantile(spreads, _interval_levels(long), method="weibull").tolist()
    return low, high


def _shared(first: Spans, second: Spans) -> tuple[Spans, Spans]:
    """Of two elements, the spans that have the same bridge and dates."""
    table = pd.DataFrame(first._asdict()).merge(
        pd.DataFrame(second._asdict()), on=["bridge", "start", "years"]
    )
    bridge, start, years = (table[name].to_numpy() for name in ("bridge", "start", "years"))
    return (
        Spans(bridge, start, years, table["fall_x"].to_numpy()),
        Spans(bridge, start, years, table["fall_y"].to_numpy()),
    )


def measure_correlation(elements: Sequence[tuple[Spans, MeasuredWear]]) -> tuple[float, int]:
    """Of two elements of a bridge, pooled over all pairs; and the number of bridges it rests on.

    Each element comes with its short spans. A pair's long span ends when either is repaired: to
    keep only the spans that happen to end together would pick bridges by how they wore. Elements
    whose falls are all equal are one rating in two columns. With no other pair, the result is NaN.
    """
    covariance = 0.0
    if_fully_correlated = 0.0
    bridges: set[int] = set()
    for (short, wear), (other_short, other_wear) in itertools.combinations(elements, 2):
        short, other_short = _shared(short, other_short)
        if np.array_equal(short.fall, other_short.fall):
            continue
        long = long_spans(short)
        excess = long.fall - wear.rate * long.years
        other_excess = long_spans(other_short).fall - other_wear.rate * long.years
        covariance += float(excess @ other_excess)
        variances = variance_of(wear.spread) * variance_of(other_wear.spread)
        if_fully_correlated += long.years.sum() * wear.rate * other_wear.rate * np.sqrt(variances)
        bridges.update(short.bridge.tolist())
    correlation = covariance / if_fully_correlated if if_fully_correlated else np.nan
    return float(correlation), len(bridges)
