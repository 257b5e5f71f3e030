"""The cores and the time that planning may use."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from bridgecp.parallel.cores import Mapper


class Clock:
    """The time that a budget run has left. `cut_short` says whether a time limit ended a step."""

    def __init__(self, seconds: float) -> None:
        self.deadline = time.monotonic() + seconds
        self.cut_short = False

    def left(self) -> float:
        return max(self.deadline - time.monotonic(), 0.0)

    def has_time(self) -> bool:
        return self.left() > 0

    @contextmanager
    def part(self, share: float) -> Iterator[None]:
        """Within this, only a share of the time that is left counts."""
        deadline = self.deadline
        self.deadline = time.monotonic() + share * self.left()
        yield
        self.cut_short |= not self.has_time()
        self.deadline = deadline


class Limits(NamedTuple):
    run: Mapper
    time_limit: float  # seconds for one bridge
    clock: Clock  # for all the work on budgets

    def seconds_for(self, bridges: int) -> float:
        return min(bridges * self.time_limit, self.clock.left())
