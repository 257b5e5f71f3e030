"""One search of one bridge by the accelerator, and the reasons if it finds no schedule."""

from collections.abc import Callable

import numpy as np

from bridgecp.accelerator import Batch, Found, conflicts_of, search_batch, to_batch
from bridgecp.core.extras.terms import Terms

from .causes import causes

Adjust = Callable[[Batch], Batch]  # changes a bridge's arrays, to ask another question of them


def search(terms: Terms, batch: Batch, stop: np.ndarray, seconds: float) -> Found:
    return search_batch(batch, terms.flags, stop, seconds, [conflicts_of(terms)])


def why_no_schedule(terms: Terms, stop: np.ndarray, adjust: Adjust | None = None) -> list[str]:
    def has_schedule(fewer: Terms) -> bool:
        batch = to_batch([fewer.bridge])
        return search(fewer, adjust(batch) if adjust else batch, stop, np.inf).has_plan[0]

    return causes(terms, has_schedule)
