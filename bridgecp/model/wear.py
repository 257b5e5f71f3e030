"""How an element wears: its condition after some years, and the years to a condition."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np

from .parts import Curve

_Number = TypeVar("_Number", float, Fraction)
_FOREVER = 10**15  # keeps the years of a nearly unwearing element inside 64-bit integers


def _along(x: _Number, xs: Sequence[_Number], ys: Sequence[_Number]) -> _Number:
    """The broken line through (xs, ys) at x, extended straight at both ends; xs rise."""
    i = next((i for i in range(1, len(xs)) if x <= xs[i]), len(xs) - 1)
    return ys[i - 1] + (x - xs[i - 1]) * (ys[i] - ys[i - 1]) / (xs[i] - xs[i - 1])


def _as_typed(value: float) -> Fraction:
    return Fraction(repr(float(value)))


@lru_cache(maxsize=4096)
def _exact_age(curve: Curve, condition: float) -> Fraction:
    conditions, ages = (list(map(_as_typed, row[::-1])) for row in (curve.conditions, curve.ages))
    return _along(_as_typed(condition), conditions, ages)


def years_to_fall(
    deterioration: float | Curve, start: float, end: float, factor: float = 1.0
) -> float | Fraction:
    """Years from one condition to another, exact enough that floor and ceiling are right.

    (93 - 60) / 1.1 is 30, where binary floats say 29.99..., so any quotient near a whole
    number is computed again from the decimals as typed. Here and below, `factor` is the
    `wear_factor` of the element's last treatment.
    """
    if isinstance(deterioration, Curve):
        ageing = _exact_age(deterioration, end) - _exact_age(deterioration, start)
        return ageing if factor == 1 else ageing / _as_typed(factor)
    rate = deterioration * factor
    years = (start - end) / rate
    if abs(years - round(years)) > 1e-12 * (abs(start) + abs(end)) / rate:
        return years
    return (_as_typed(start) - _as_typed(end)) / (_as_typed(deterioration) * _as_typed(factor))


def _line(x: np.ndarray, xs: Sequence[float], ys: Sequence[float]) -> np.ndarray:
    """`_along` for an array, in floats."""
    before = np.minimum(x - xs[0], 0) * (ys[1] - ys[0]) / (xs[1] - xs[0])
    after = np.maximum(x - xs[-1], 0) * (ys[-1] - ys[-2]) / (xs[-1] - xs[-2])
    return np.interp(x, xs, ys) + before + after


def _ages(deterioration: float | Curve, conditions: Any) -> np.ndarray:
    if isinstance(deterioration, Curve):
        return _line(conditions, deterioration.conditions[::-1], deterioration.ages[::-1])
    return -conditions / deterioration


@lru_cache(maxsize=4096)
def _exact_years(
    deterioration: float | Curve, start: float, end: float, factor: float, up: bool
) -> int:
    years = years_to_fall(deterioration, start, end, factor)
    return max(min(math.ceil(years) if up else math.floor(years), _FOREVER), -_FOREVER)


def _whole_years(
    deterioration: float | Curve, start: float | np.ndarray, end: float, factor: float, up: bool
) -> Any:
    """`years_to_fall`, rounded up or down, from one condition or from an array of them."""
    if not isinstance(start, np.ndarray):
        return _exact_years(deterioration, start, end, factor, up)
    now = _ages(deterioration, start) / factor
    then = _ages(deterioration, end) / factor
    years = np.clip(then - now, -_FOREVER, _FOREVER)
    whole = (np.ceil(years) if up else np.floor(years)).astype(np.int64)
    doubtful = abs(years - years.round()) <= 1e-9 * (1 + abs(now) + abs(then))
    for condition in set(start[doubtful].tolist()):
        whole[start == condition] = _exact_years(deterioration, condition, end, factor, up)
    return whole


def years_left(
    deterioration: float | Curve,
    condition: float | np.ndarray,
    least: float | None,
    factor: float = 1.0,
) -> Any:
    """Whole years for which the condition stays at or above `least`; for ever if that is None."""
    if least is None:
        return _FOREVER
    return _whole_years(deterioration, condition, least, factor, up=False)


def years_until(
    deterioration: float | Curve, condition: float | np.ndarray, most: float, factor: float = 1.0
) -> Any:
    """Whole years until the condition has fallen to `most` or below."""
    return _whole_years(deterioration, condition, most, factor, up=True)


def condition_after(
    deterioration: float | Curve,
    condition: Any,
    years: Any,
    factor: float | np.ndarray = 1.0,
) -> Any:
    """The condition that many years later, without work."""
    ageing = years * factor
    if not isinstance(deterioration, Curve):
        return condition - deterioration * ageing
    if isinstance(condition, np.ndarray):
        age = _ages(deterioration, condition) + ageing
        return _line(age, deterioration.ages, deterioration.conditions)
    age = float(_exact_age(deterioration, condition)) + ageing
    return _along(age, deterioration.ages, deterioration.conditions)


def wearing_faster(
    deterioration: float | Curve, factor: float
) -> float | dict[str, Sequence[float]]:
    """The rate, or the curve as plain data, of an element that wears `factor` times as fast."""
    if isinstance(deterioration, Curve):
        ages = [float(f"{age / factor:.15g}") for age in deterioration.ages]
        return {"ages": ages, "conditions": deterioration.conditions}
    return float(f"{deterioration * factor:.15g}")
