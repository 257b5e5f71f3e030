"""The years spent at each rating, from a chain of wear and repair, and the curves they make."""

from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from bridgecp.display import counted
from bridgecp.errors import InputError, warn
from bridgecp.model.wear import years_to_fall
from bridgecp.network.inventory.placing import between_ratings
from bridgecp.network.policy import Policy, RatedElement

from .chain import Chain

_LEAST_INTERVALS, _LEAST_FALLS = 20, 5
_MOST_RATINGS = 200
_TOO_FEW = "the policy's own: too few observations"
_PASSED = "fitted: inspections pass over this rating"
_SHARED = "fitted: half of the years of a word that stands for the next rating too"
_ALL_FELL = "the policy's own, or less: all fell, so the intervals are too long"


class Ratings(NamedTuple):
    """The ratings that can be given, from the best down. A rating's place is its state."""

    top: float
    step: float
    size: int
    doubled: tuple[float, ...] = ()  # ratings that a word shares with the one above

    @classmethod
    def of(cls, policy: Policy, seen: pd.Series, words: Collection[float] = ()) -> "Ratings":
        """The grid is the one that most ratings lie on. Others count as the nearest on it."""
        step = policy.rating_step or 1.0
        between = between_ratings(words, step)
        seen = seen.mask(seen.isin(between), seen - step / 2)
        offsets = (seen / step).round(6).mod(1).round(6)
        offset = offsets.mode().iloc[0]
        if len(off_grid := seen[offsets != offset]):
            warn(
                f"{counted(len(off_grid), 'rating')} such as {off_grid.iloc[0]:g} lie between the "
                f"steps of {step:g}, and are rounded; if that is wrong, change rating_step."
            )
        best = step * (np.ceil(round(seen.max() / step - offset - 0.5, 6)) + offset)
        works = [policy.replacement, *(t for each in policy.elements for t in each.treatments)]
        best_effect = max(work.effect for work in works if work)
        top = best + step * max(np.floor(round((best_effect - best) / step, 6)), 0)
        count = round((top - min(seen.min(), policy.window.lower - step / 2)) / step) + 1
        if count > _MOST_RATINGS:
            problem = (
                f"ratings from {top:g} down to {seen.min():g} make {count:,} steps of {step:g}"
            )
            raise InputError(f"{problem}; give the policy a larger rating_step.")
        return cls(float(top), step, max(count, 2), tuple(value - step / 2 for value in between))

    def values(self) -> np.ndarray:
        return (self.top - self.step * np.arange(self.size)).round(9)

    def state(self, rating: pd.Series) -> pd.Series:
        states = np.floor(((self.top - rating) / self.step).round(6) + 0.5)
        return states.clip(0, self.size - 1).astype(int)

    def with_states(self, intervals: pd.DataFrame) -> pd.DataFrame:
        return intervals.assign(
            start=self.state(intervals["before"]), end=self.state(intervals["after"])
        )

    def years_under(self, element: RatedElement) -> np.ndarray:
        """The years at each rating by the policy's own curve or rate."""
        half, wear = self.step / 2, element.deterioration
        return np.array(
            [float(years_to_fall(wear, r + half, r - half)) for r in self.values().tolist()]
        )


def years_at_ratings(element: RatedElement, seen: pd.DataFrame, ratings: Ratings) -> pd.DataFrame:
    """A row for each rating, with a 95% confidence interval where its years are fitted."""
    rows: list[dict[str, Any]] = []
    own_years = ratings.years_under(element)
    chain = Chain(seen, own_years) if len(seen) else None
    errors = chain.wear_errors() if chain else None
    given = {*seen["start"], *seen["end"]}
    passed_over = set(range(max(given, default=0))) - given
    for state, rating in enumerate(ratings.values()):
        starting = seen[seen["start"] == state]
        count, falls = len(starting), int((starting["end"] > state).sum())
        row = {"element": element.name, "rating": rating, "years": own_years[state]}
        row |= {"low": np.nan, "high": np.nan, "bridges": starting["bridge"].nunique()}
        row |= {"intervals": count, "falls": falls, "source": _TOO_FEW, "repair_rate": np.nan}
        if count >= _LEAST_INTERVALS and falls == count:
            row |= {"years": min(row["years"], starting["years"].min()), "source": _ALL_FELL}
        elif count >= _LEAST_INTERVALS and falls >= _LEAST_FALLS and chain and errors is not None:
            years, spread = 1 / chain.rates.wear[state], np.exp(1.96 * errors[state])
            row |= {"years": years, "low": years / spread, "high": years * spread}
            row |= {"source": "fitted", "repair_rate": chain.rates.repair[state]}
        elif chain and rows and rows[-1]["source"] in ("fitted", _PASSED) and state in passed_over:
            row |= {"years": 1 / chain.rates.wear[state], "source": _PASSED}
        if rating in ratings.doubled and rows and rows[-1]["source"] == _PASSED:
            halves = {name: row[name] / 2 for name in ("years", "low", "high")}
            rows[-1] |= {"years": rows[-1]["years"] + halves["years"], "source": _SHARED}
            row |= halves
        rows.append(row)
    return pd.DataFrame(rows)


def with_curves(policy: Policy, curves: pd.DataFrame, ratings: Ratings) -> Policy:
    """An element of which nothing was learnt keeps its deterioration as it is."""
    elements: list[Any] = []
    for element in policy.elements:
        own = curves[curves["element"] == element.name]
        if (own["source"] == _TOO_FEW).all():
            elements.append(element)
            continue
        ages = [0.0, *np.maximum(own["years"], 0.01).round(2).cumsum().round(2)]
        conditions = [round(ratings.top + ratings.step * (0.5 - n), 9) for n in range(len(ages))]
        elements.append(dict(element) | {"deterioration": {"ages": ages, "conditions": conditions}})
    name = f"{policy.name} with fitted curves".strip()
    return Policy.from_dict(
        dict(policy) | {"name": name, "rating_step": ratings.step, "elements": elements}
    )
