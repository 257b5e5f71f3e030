"""Why a work falls in its year, in an engineer's words."""

import numpy as np
from numpy.typing import ArrayLike


def reasons(
    *,
    year: np.ndarray,
    earliest: np.ndarray,
    latest: np.ndarray,
    committed: ArrayLike,
    may_be_late: np.ndarray | bool,
    overdue: ArrayLike,
    last_chance: ArrayLike,
    before_blackout: ArrayLike,
    shares_closure: np.ndarray | bool,
    moved_for_budget: np.ndarray | bool = False,
    has_rules: np.ndarray | bool = False,
    held_by_decision: np.ndarray | bool = False,
    at_deadline: ArrayLike = False,
) -> np.ndarray:
    """Each argument has an entry for each work. The first reason that applies is given.

    `last_chance` says that a year later the element would be too worn for this treatment.
    """
    late = (year > latest) & may_be_late
    causes = {
        "committed": committed,
        "late, as decided": late & held_by_decision,
        "its year to be fixed by": at_deadline,
        "late, waiting for money": late & moved_for_budget,
        "late, to share a closure": late & shares_closure,
        "late, as is cheapest within the rules": late & has_rules,
        "late, because waiting costs less": late,
        "outside its window": (year < earliest) | (year > latest),
        "overdue": overdue,
        "due": year == latest,
        "the last year in which a repair is possible": last_chance,
        "last year before a blackout": before_blackout,
        "early, to fit the budget": moved_for_budget,
        "early, to share a closure": shares_closure,
        "early, as is cheapest within the rules": has_rules,
        "early, on its own": True,
    }
    applies = np.array(np.broadcast_arrays(*causes.values()), bool)
    return np.array(list(causes), object)[applies.argmax(axis=0)]
