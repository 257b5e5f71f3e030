"""The core's `window` for arrays, in years since an element's last work or since now."""

import numpy as np
from numpy.typing import NDArray

from .parts import Curve, Start
from .wear import years_left, years_until

Years = int | NDArray[np.int64]


def window_years(
    deterioration: float | Curve,
    start: Start,
    upper: float,
    lower: float,
    not_due_before: Years = 1,
    not_open_before: int = 1,
    margin: int = 0,
) -> tuple[Years, Years]:
    """The earliest and the latest year of the next work. A `margin` brings the latest forward.

    The start's condition may be an array, and so may `not_due_before`.
    """
    condition, factor = start
    opens = years_until(deterioration, condition, upper, factor)
    due = years_left(deterioration, condition, lower, factor) - margin
    if isinstance(due, np.ndarray) or isinstance(not_due_before, np.ndarray):
        latest = np.maximum(due, not_due_before)
        return np.minimum(np.maximum(opens, not_open_before), latest), latest
    last = max(due, not_due_before)  # on single numbers, NumPy is the slower
    return min(max(opens, not_open_before), last), last
