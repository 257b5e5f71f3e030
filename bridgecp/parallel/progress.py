"""Progress on standard error, for whoever is watching."""

import sys
import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

T = TypeVar("T")

_LONG_WAIT = 30  # seconds


def progress(items: Iterable[T], total: int, label: str) -> Iterator[T]:
    """A bar on a terminal, and in a notebook after a long wait. A log gets a few plain lines."""
    in_notebook = "ipykernel" in sys.modules
    if not label:
        yield from items
    elif in_notebook or sys.stderr.isatty():
        from tqdm import tqdm

        delay = _LONG_WAIT if in_notebook else 0
        pace = 2.0 if in_notebook else 0.1
        shape = "{l_bar}{bar}| {elapsed}<{remaining}"
        yield from tqdm(items, label, total, False, mininterval=pace, delay=delay, bar_format=shape)
    else:
        spoke = time.monotonic()
        quarters = 0
        for done, item in enumerate(items, 1):
            yield item
            if 4 * done // total > quarters and time.monotonic() - spoke > _LONG_WAIT:
                spoke = time.monotonic()
                quarters = 4 * done // total
                print(f"{label}: {min(done / total, 1):.0%} done.", file=sys.stderr)
