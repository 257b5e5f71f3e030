"""Parts of a *stacked* bridge: one that stands for many bridges of the same shape.

An inventory's bridges differ only in their numbers. Each such number is held as an array with a
value for each bridge, so `to_batch` fills in all the bridges at once. The parts are made with
`model_construct`, and never validated.
"""

import numpy as np
from numpy.typing import NDArray
from pydantic import ConfigDict

from bridgecp.model.parts import Element, Replacement, Treatment

PerBridge = NDArray[np.float64]
_WITH_ARRAYS = ConfigDict(arbitrary_types_allowed=True, defer_build=True)


class StackedTreatment(Treatment):
    model_config = _WITH_ARRAYS
    cost: PerBridge  # type: ignore[assignment]
    days: PerBridge  # type: ignore[assignment]


class StackedReplacement(Replacement):
    model_config = _WITH_ARRAYS
    cost: PerBridge  # type: ignore[assignment]
    days: PerBridge  # type: ignore[assignment]


class StackedElement(Element):
    model_config = _WITH_ARRAYS
    condition: PerBridge  # type: ignore[assignment]
    overdue_price: PerBridge | None = None  # type: ignore[assignment]

    @property
    def is_absent(self) -> NDArray[np.bool_]:
        """For each bridge, whether it lacks this element. Its condition is then NaN."""
        return np.isnan(self.condition)
