"""The waits between works, from which conditions, backlogs and lists of works all follow."""

from typing import NamedTuple

import numpy as np

from bridgecp.accelerator import NO_WORK


class Steps(NamedTuple):
    """Each wait of each element: from now or from a work, to its next work or to year T + 1."""

    bridge: np.ndarray
    element: np.ndarray
    state: np.ndarray
    since: np.ndarray
    until: np.ndarray

    @classmethod
    def of(cls, plans: np.ndarray) -> "Steps":
        ends = np.concatenate([plans != NO_WORK, np.ones((*plans.shape[:2], 1), bool)], axis=2)
        b, e, until = np.nonzero(ends)
        since = np.roll(until, 1) % plans.shape[2]  # after T + 1, the next element starts at 0
        state = np.where(since > 0, plans[b, e, since] + 1, 0)
        return cls(b, e, state, since, until)

    def take(self, rows: np.ndarray) -> "Steps":
        return Steps(*(array[rows] for array in self))

    def look_up(self, by_state: np.ndarray) -> np.ndarray:
        return by_state[self.bridge, self.element, self.state]

    def first_below(self, years_above: np.ndarray) -> np.ndarray:
        """The first year in which the element is below that condition, if before `until`."""
        return np.clip(self.since + self.look_up(years_above) + 1, self.since, self.until)
