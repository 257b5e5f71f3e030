"""Where the bridges lie on the report's map."""

from typing import NamedTuple

import numpy as np

WIDTH = 1000  # of the drawing
_KM_A_DEGREE = 111.2


class Layout(NamedTuple):
    x: np.ndarray
    y: np.ndarray
    shown: np.ndarray  # whether each bridge has a position within the view
    height: float
    scale_km: float  # a round distance
    scale_length: float  # and its length in the drawing


def _in_the_crowd(values: np.ndarray) -> np.ndarray:
    """A position far beyond the middle 80% is taken for a slip, and does not set the view."""
    low = np.nanquantile(values, 0.1, method="higher")
    high = np.nanquantile(values, 0.9, method="lower")
    reach = max(1.25 * (high - low), 0.1 if np.isfinite(values).sum() > 3 else 360)
    return (values >= low - reach) & (values <= high + reach)


def layout(longitude: np.ndarray, latitude: np.ndarray) -> Layout | None:
    """North up, and true to scale at the middle latitude. None if no bridge has a position."""
    if np.isnan(latitude).all():
        return None
    shown = _in_the_crowd(longitude) & _in_the_crowd(latitude)
    east = longitude * np.cos(np.radians(np.median(latitude[shown])))
    width = np.ptp(east[shown])
    height = np.ptp(latitude[shown])
    zoom = 0.92 * WIDTH / max(width, 1.4 * height, 0.01)
    tall = max(zoom * height + 80, 260)
    x = WIDTH / 2 + zoom * (east - east[shown].min() - width / 2)
    y = tall / 2 - zoom * (latitude - latitude[shown].min() - height / 2)
    km = 10 ** np.floor(np.log10(0.3 * WIDTH / zoom * _KM_A_DEGREE))
    return Layout(
        x.round(2), y.round(2), shown, round(tall), km, round(km / _KM_A_DEGREE * zoom, 1)
    )
