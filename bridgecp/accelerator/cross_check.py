"""The core's check of the accelerator, which has the core's equations a second time, as arrays.

An edit of an equation in the core can leave the price of the returned plan alone, and still make
another plan the best. So the two are also compared on a made-up schedule that has every treatment.
"""

import math
from collections.abc import Sequence
from typing import NoReturn

import numpy as np

from bridgecp.core import windows
from bridgecp.core.costs import Pricing, by_year, waiting_cost
from bridgecp.core.extras.audit import audited_costs
from bridgecp.core.extras.terms import Terms
from bridgecp.core.windows import Step
from bridgecp.core.works import Work
from bridgecp.display import money
from bridgecp.errors import Mismatch
from bridgecp.model.bridge import Bridge
from bridgecp.results.schedule import Schedule

from .batches import plan_of, works_of
from .search.arrays import Batch, account, wait_cost

_SAME = 1e-9  # amounts that differ by less than this share are the same
_PARTS = (
    "agency cost (Eqs. 1 and 10)",
    "user cost (Eqs. 1, 11 and 15)",
    "residual value",
    "overdue cost",
)


def _probe(bridge: Bridge) -> list[Work]:
    """Closures of all elements for each treatment, and one of two elements, if there are years."""
    most = max(len(element.treatments) for element in bridge.elements)
    closures = [(bridge.elements, k) for k in range(most)] + [(bridge.elements[:2], most - 1)]
    spacing = max(bridge.horizon // len(closures), 1)
    years = range(spacing, bridge.horizon + 1, spacing)
    works = []
    for year, (elements, k) in zip(years, closures, strict=False):
        for element in elements:
            # The arrays price nothing but the committed treatment in a commitment's year.
            names = [work.treatment for work in element.committed if work.year == year]
            names.append(element.treatments[k % len(element.treatments)].name)
            works.append(Work(element.name, year, names[0]))
    return works


def _compare(ours: Sequence[float], theirs: Sequence[float], subject: str) -> None:
    size = sum(map(abs, ours))
    for part, by_core, by_arrays in zip(_PARTS, ours, theirs, strict=False):
        if not math.isclose(by_core, by_arrays, rel_tol=_SAME, abs_tol=_SAME * size):
            raise Mismatch(
                f"the {part} of {subject} is {money(by_core)} by the equations in core/costs.py, "
                f"and {money(by_arrays)} by the accelerator, which has its own copy of them"
            )


def _other_window(step: Step) -> NoReturn:
    raise Mismatch(
        f"core/windows.py gives {step.element.name} another window after year {step.before.year} "
        "than the accelerator does, which has its own copy of Eqs. 2, 3, 7 and 8"
    )


class CrossCheck:
    """For a batch of one bridge. Making one runs the comparison on the made-up schedule."""

    def __init__(self, terms: Terms, batch: Batch) -> None:
        self.terms = terms
        self.batch = batch
        self.pricing = Pricing(terms.bridge, terms.flags)
        self.judge = terms.judge()
        works = _probe(terms.bridge)
        self._compare_closures(works)
        self._compare_windows(works)

    def _compare_closures(self, works: list[Work]) -> None:
        agency = 0.0
        user = 0.0
        for year, own in by_year(works).items():
            costs = self.pricing.year_cost(own)
            agency += costs.agency * self.pricing.model.discount(year)
            user += costs.user * self.pricing.model.discount(year)
        theirs = account(self.batch, plan_of(self.terms.bridge, works)[None], self.terms.flags)
        _compare((agency, user), (theirs.agency[0], theirs.user[0]), "a trial schedule")

    def _compare_windows(self, works: list[Work]) -> None:
        bridge = self.terms.bridge
        for e, element in enumerate(bridge.elements):
            names = [None, *(treatment.name for treatment in element.treatments)]
            known = self.batch.window[0, e].tolist()
            steps = windows.steps_of(bridge, element, works)
            for step in steps:
                last = step.before
                earliest, latest = known[
                    names.index(last.treatment.name if last.treatment else None)
                ]
                if (last.earliest, last.latest) != (last.year + earliest, last.year + latest):
                    _other_window(step)
            now = steps[0].before
            early = Step(bridge, element, now, now.earliest - 1, None)
            late = Step(bridge, element, now, now.latest + 1, None)
            if windows.not_before_window(early) or windows.not_after_window(late):
                _other_window(early)
            if element.overdue_price and now.latest < bridge.horizon:
                later = late._replace(year=late.year + 1)
                theirs = wait_cost(self.batch, 0, e, 0, 0, later.year)
                ours = waiting_cost(self.pricing.model, later)
                _compare((0, 0, 0, ours), (0, 0, 0, theirs), f"a late work on {element.name}")

    def schedules(self, plans: Sequence[np.ndarray] | np.ndarray) -> list[Schedule]:
        """The search's plans, each priced and checked by the core."""
        totals = account(self.batch, np.asarray(plans), self.terms.flags)
        schedules = []
        for plan, theirs in zip(plans, np.column_stack(totals[:4]).tolist(), strict=True):
            works = works_of(self.terms.bridge, plan)
            costs = audited_costs(self.pricing, self.judge, works)
            _compare(costs, theirs, "the schedule that was found")
            schedules.append(Schedule.priced(self.terms, works, costs))
        return schedules
