"""The years spent at each rating, from a chain of wear and repair, and the curves they make."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import pandas as pd

from bridgecp.display import counted
from bridgecp.errors import InputError, warn
from bridgecp.model.rating_chain import Chain
from bridgecp.model.wear import years_to_fall
from bridgecp.network.inventory.indexes import Grading
from bridgecp.network.inventory.placing import between_ratings
from bridgecp.network.policy import Policy, RatedElement

from .intervals import mean_rate

_LEAST_INTERVALS = 20
_LEAST_FALLS = 5
_MOST_RATINGS = 200
_INTERVALS_IN_A_BAND = 60  # of an index, on average
_ERRORS_IN_A_BAND = 3  # a narrower band is lost in inspectors' error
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
    are_bands: bool = False  # of an index, each named by its middle
    noise_share: float = 0.0  # of the variance of an index's falls, due to one inspection's error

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

    @classmethod
    def of_index(
        cls, policy: Policy, tables: list[pd.DataFrame], grading: Grading, error: float
    ) -> "Ratings":
        """Round bands, wide enough to fit: 5, 10 or 20 points on a scale of 100.

        Whole points that fall a few at a time, with no inspectors' error, may stand alone.
        """
        worn = max(tables, key=len).query("not repaired")
        falls = worn["before"] - worn["after"]
        seen = pd.concat(tables)[["before", "after"]].stack()
        least = np.ptp(seen) * _INTERVALS_IN_A_BAND / max(len(worn), 1)
        if least <= 1 and (seen % 1 == 0).all() and falls.between(0, 2 * grading.rise).all():
            return cls.of(policy, seen)
        noise_share = np.fmin(error**2 / (falls.var() or np.nan), 0.5)  # the most, if unknown
        error = np.sqrt(noise_share * falls.var())
        widths = 10 ** np.floor(np.log10(grading.rise)) * np.array([1, 2, 5, 10, 20, 50])
        widths = widths[widths >= grading.rise][:3]
        width = min(widths[widths >= np.fmax(least, _ERRORS_IN_A_BAND * error)], default=widths[-1])
        top = np.ceil(round(max(seen.max(), policy.likely_scale[1]) / width, 6))
        size = int(top - min(seen.min(), policy.window.lower) // width)
        return cls((top - 0.5) * width, width, max(size, 2), (), True, noise_share)

    def values(self) -> np.ndarray:
        return (self.top - self.step * np.arange(self.size)).round(9)

    def state(self, rating: pd.Series) -> pd.Series:
        states = np.floor(((self.top - rating) / self.step).round(6) + 0.5)
        return states.clip(0, self.size - 1).astype(int)

    def with_states(self, intervals: pd.DataFrame) -> pd.DataFrame:
        # An interval `start`s in the band of this level, which is uncorrelated with its fall. By
        # its first rating, the top band would collect errors that are too high, and wear too fast.
        level = intervals["before"] - self.noise_share * (intervals["before"] - intervals["after"])
        return intervals.assign(start=self.state(level), end=self.state(intervals["after"]))

    def years_under(self, element: RatedElement) -> np.ndarray:
        """The years at each rating by the policy's own curve or rate."""
        half = self.step / 2
        wear = element.deterioration
        ratings = self.values().tolist()
        return np.array([float(years_to_fall(wear, r + half, r - half)) for r in ratings])


def years_at_ratings(element: RatedElement, seen: pd.DataFrame, ratings: Ratings) -> pd.DataFrame:
    """A row for each rating, with a 95% confidence interval where its years are fitted."""
    rows: list[dict[str, object]] = []
    own_years = ratings.years_under(element)
    chain = Chain(seen, own_years) if len(seen) and not ratings.are_bands else None
    errors = chain.wear_errors() if chain else None
    given = {*seen["start"], *seen["end"]}
    passed_over = set(range(max(given, default=0))) - given
    for state, rating in enumerate(ratings.values()):
        starting = seen[seen["start"] == state]
        count = len(starting)
        falls = int((starting["end"] > state).sum())
        row = {"element": element.name, "rating": rating, "years": own_years[state]}
        row |= {"low": np.nan, "high": np.nan, "bridges": starting["bridge"].nunique()}
        row |= {"intervals": count, "falls": falls, "source": _TOO_FEW, "repair_rate": np.nan}
        if ratings.are_bands:
            wear = mean_rate(starting)
            if wear.intervals >= _LEAST_INTERVALS and wear.low > 0:
                row |= {"years": ratings.step / wear.rate, "source": "fitted"}
                row |= {"low": ratings.step / wear.high, "high": ratings.step / wear.low}
        elif count >= _LEAST_INTERVALS and falls == count:
            row |= {"years": min(row["years"], starting["years"].min()), "source": _ALL_FELL}
        elif count >= _LEAST_INTERVALS and falls >= _LEAST_FALLS and chain and errors is not None:
            years = 1 / chain.rates.wear[state]
            spread = np.exp(1.96 * errors[state])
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
    elements: list[object] = []
    for element in policy.elements:
        own = curves[curves["element"] == element.name]
        if (own["source"] == _TOO_FEW).all():
            elements.append(element)
            continue
        ages = [0.0, *np.maximum(own["years"], 0.01).round(2).cumsum().round(2)]
        conditions = [round(ratings.top + ratings.step * (0.5 - n), 9) for n in range(len(ages))]
        elements.append(dict(element) | {"deterioration": {"ages": ages, "conditions": conditions}})
    name = f"{policy.name} with fitted curves".strip()
    step = policy.rating_step if ratings.are_bands else ratings.step
    changes = {"name": name, "rating_step": step, "elements": elements}
    return Policy.from_dict(dict(policy) | changes)
