"""Where an element starts within its whole-number rating: by lot.

A bridge's lot depends on its ID and the element's name alone. So it starts alike in every file that
has it, however the ID is typed, and neither its age nor its size decides when it falls due.
"""

import hashlib
from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import pandas as pd

from bridgecp.model.wear import years_left
from bridgecp.network.policy import Policy, RatedElement, inspected_column, rating_column

from .ids import id_keys

_PLACES = 10_000


def _lots(keys: pd.Series, element: str) -> np.ndarray:
    """Evenly spread between 0 and 1, and never either."""
    digests = (hashlib.sha256(f"{key}\n{element}".encode()).digest()[:8] for key in keys.tolist())
    return (np.frombuffer(b"".join(digests), ">u8") % _PLACES + 0.5) / _PLACES


def between_ratings(words: Collection[float], step: float) -> list[float]:
    """The words' values that lie half way between two ratings, and so stand for both."""
    return [value for value in words if round(value / step % 1, 6) == 0.5]


def _spans(ratings: pd.Series, step: float, words: Collection[float]) -> pd.Series:
    """How much of the scale each stands for."""
    return step * (1 + ratings.isin(between_ratings(words, step)))


def placed(table: pd.DataFrame, policy: Policy, words: Collection[float]) -> pd.DataFrame:
    """With conditions in place of ratings, which are kept as they were inspected.

    `words` are the ratings that a mapping gives to words.
    """
    columns = {}
    keys = id_keys(table["bridge_id"])
    for element in policy.elements:
        ratings = columns[inspected_column(element.name)] = table[rating_column(element.name)]
        if policy.rating_step:
            rated = ratings.dropna()
            lots = _lots(keys[rated.index], element.name)
            conditions = (rated + _spans(rated, policy.rating_step, words) * (lots - 0.5)).round(10)
            columns[rating_column(element.name)] = conditions.clip(*policy.scale or ())
    return table.assign(**columns)


class Luck(NamedTuple):
    """What the lot does to the share of the deck area that is poor in some year, with no work."""

    spread: float  # its standard deviation over all lots
    largest: tuple[str, float] | None  # the largest bridge that may go either way, and its share


def _least_to_last(element: RatedElement, policy: Policy, year: int) -> float:
    """The lowest condition from which an element is not poor in that year."""
    headroom = 0 if policy.scale else policy.rating_step or 0
    highest = policy.likely_scale[1] + headroom
    conditions = np.linspace(policy.poor_below, highest, _PLACES)
    lasting = conditions[years_left(element.deterioration, conditions, policy.poor_below) >= year]
    return lasting[0] if len(lasting) else np.inf


def luck(
    table: pd.DataFrame, policy: Policy, words: Collection[float], year: int, renewed: np.ndarray
) -> Luck:
    """`renewed` is [bridge, element]: whether a committed work makes the lot of no account."""
    if not policy.rating_step:
        return Luck(0.0, None)
    stays_sound = np.ones(len(table))
    for e, element in enumerate(policy.elements):
        rated = table[inspected_column(element.name)].mask(renewed[:, e])
        least = {age: _least_to_last(element, policy, year + age) for age in table["age"].unique()}
        short = table["age"].map(least) - rated
        stays_sound *= (0.5 - short / _spans(rated, policy.rating_step, words)).clip(0, 1).fillna(1)
    shares = table["deck_area_m2"] / table["deck_area_m2"].sum()
    variances = shares**2 * stays_sound * (1 - stays_sound)
    open_shares = shares[variances > 0]
    if open_shares.empty:
        return Luck(0.0, None)
    largest = table["bridge_id"][open_shares.idxmax()], float(open_shares.max())
    return Luck(float(np.sqrt(variances.sum())), largest)
