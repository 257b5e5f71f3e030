"""Progress of a long run of `core.rank`, which has no time limit."""

import math
import sys
import time

from bridgecp.core.extras.shortlist import Shortlist
from bridgecp.display import money

_FIRST_NOTICE = 10  # seconds
_BETWEEN_NOTICES = 20


class Notices:
    """Call it with the count of steps so far. Now and then it prints a line on standard error."""

    def __init__(self, shortlist: Shortlist) -> None:
        self.shortlist = shortlist
        self.start = time.monotonic()
        self.next_notice = self.start + _FIRST_NOTICE

    def __call__(self, steps: int) -> None:
        now = time.monotonic()
        if now < self.next_notice:
            return
        self.next_notice = now + _BETWEEN_NOTICES
        line = f"core.rank has tried {steps:,} partial schedules in {now - self.start:.0f} s"
        if math.isfinite(self.shortlist.bound):
            line += f", and has listed all that cost less than {money(self.shortlist.bound)}"
        print(f"{line}. bridgecp.rank has a time limit, and is usually faster.", file=sys.stderr)
