"""How many threads one search may start."""

import os
from contextvars import ContextVar

# A worker among others sets this to its share of the cores that the user allows.
ALLOWANCE: ContextVar[int | None] = ContextVar("allowance", default=None)


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def allowed_threads() -> int:
    return ALLOWANCE.get() or usable_cores()
