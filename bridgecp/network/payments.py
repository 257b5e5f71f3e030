"""When a work is paid for: in equal parts, in its own year and those after it."""

from functools import cache

import numpy as np


@cache
def instalments(pay_years: int, years: int) -> np.ndarray:
    """[year begun, year paid] shares of a cost. A part past the horizon falls in the last year."""
    shares = np.zeros((years, years))
    begun = np.arange(years)
    for later in range(pay_years):
        shares[begun, np.minimum(begun + later, years - 1)] += 1 / pay_years
    return shares
