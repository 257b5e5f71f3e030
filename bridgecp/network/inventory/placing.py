"""Where an element starts within its whole-number rating: by lot.

A bridge's lot depends on its ID and the element's name alone. So it starts alike in every file that
has it, and neither its age nor its size decides when it falls due.
"""

import hashlib

import numpy as np
import pandas as pd

from bridgecp.network.policy import Policy, inspected_column, rating_column

_PLACES = 10_000


def _lots(ids: pd.Series, element: str) -> np.ndarray:
    """Evenly spread between 0 and 1, and never either."""
    digests = (hashlib.sha256(f"{name}\n{element}".encode()).digest()[:8] for name in ids.tolist())
    return (np.frombuffer(b"".join(digests), ">u8") % _PLACES + 0.5) / _PLACES


def placed(table: pd.DataFrame, policy: Policy) -> pd.DataFrame:
    """With conditions in place of ratings, which are kept as they were inspected."""
    columns = {}
    for element in policy.elements:
        ratings = columns[inspected_column(element.name)] = table[rating_column(element.name)]
        if policy.rating_step:
            rated = ratings.dropna()
            lots = _lots(table["bridge_id"][rated.index], element.name)
            conditions = (rated + policy.rating_step * (lots - 0.5)).round(10)
            columns[rating_column(element.name)] = conditions.clip(*policy.scale or ())
    return table.assign(**columns)
