"""Why a work falls in its year, in an engineer's words."""

from typing import Any

import numpy as np


def reasons(
    *,
    year: Any,
    earliest: Any,
    latest: Any,
    committed: Any,
    may_be_late: Any,
    overdue: Any,
    last_chance: Any,
    before_blackout: Any,
    shares_closure: Any,
    moved_for_budget: Any = False,
    has_rules: Any = False,
    held_by_decision: Any = False,
    at_deadline: Any = False,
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
