"""Whole ratings, as the NBI's 0 to 9, or an index, as 83.4 on a scale of 0 to 100."""

from typing import NamedTuple

import pandas as pd

from bridgecp.network.policy import Policy

_MOST_WHOLE_RATINGS = 10


class Grading(NamedTuple):
    """How finely a file rates its elements."""

    step: float  # between two ratings; 0 for an index
    extent: float  # from the worst rating of the scale to the best

    @classmethod
    def of(cls, policy: Policy, table: pd.DataFrame) -> "Grading":
        """Without a `rating_step`, only whole or half ratings on a short scale have a step."""
        worst, best = policy.likely_scale
        step = policy.rating_step or 0.0
        if not step and 1 < best - worst <= _MOST_WHOLE_RATINGS:
            step = float((table[policy.rating_columns].fillna(0) % 0.5 == 0).all(axis=None))
        return cls(step, best - worst)

    @property
    def is_index(self) -> bool:
        """Whether ratings are finer than a twentieth of the scale, rounded or not."""
        return self.step < self.rise

    @property
    def rise(self) -> float:
        """The least rise in rating that may be a repair."""
        return max(self.step, self.extent / 20)
