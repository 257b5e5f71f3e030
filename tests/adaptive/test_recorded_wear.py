import numpy as np
import pytest

from bridgecp.adaptive.recorded_wear import (
    MeasuredWear,
    Spans,
    _interval_levels,
    long_spans,
    recorded_variance,
    spread_interval,
)


@pytest.mark.parametrize(
    ("spread", "error", "step"), [(0.9, 0, 1), (0.3, 0, 1), (0.6, 0.2, 1), (0.9, 0.5, 0)]
)
@pytest.mark.parametrize("years", [2, 10])
def test_the_variance_of_a_recorded_fall_is_that_of_simulated_ratings(years, spread, error, step):
    random = np.random.default_rng(0)
    rate = 0.08
    variance = 10 * spread**2
    before = random.uniform(0, 1, 300_000)
    after = before - rate * random.gamma(years / variance, variance, len(before))
    rated = np.array([before, after]) + random.normal(0, error, (2, len(before)))
    falls = np.diff(rated.round() if step else rated, axis=0)
    computed = recorded_variance(np.array([years]), MeasuredWear(rate, spread, error), step)
    assert computed[0] == pytest.approx(falls.var(), rel=0.02)


def test_a_long_span_ends_after_ten_years_at_a_repair_or_at_the_last_record():
    """Bridge 0 was repaired between 2012 and 2016. Bridge 1 starts where bridge 0 ends."""
    short = Spans(
        bridge=np.array([0, 0, 0, 0, 0, 1]),
        start=np.array([2000.0, 2004, 2008, 2010, 2016, 2018]),
        years=np.array([4.0, 4, 2, 2, 2, 3]),
        fall=np.array([1.0, 2, 4, 8, 16, 32]),
    )
    long = long_spans(short)
    assert long.years.tolist() == [10, 8, 4, 2, 2, 3]
    assert long.fall.tolist() == [7, 14, 12, 8, 16, 32]


def test_the_interval_reaches_further_up_when_a_few_falls_carry_the_variance():
    """Such samples mostly understate the spread.."""
    random = np.random.default_rng(0)
    falls = random.gamma(0.1, 20, (100, 5))
    bridges, steps = np.indices(falls.shape).reshape(2, -1)
    short = Spans(bridges, 2.0 * steps, np.full(falls.size, 2.0), falls.ravel())
    low, high = _interval_levels(long_spans(short))
    assert 0.04 < low < 0.15 and 0.985 < high < 1
    low, high = spread_interval(short, 0)
    assert low < 2**0.5 < high  # the spread of a gamma process whose v is 20
