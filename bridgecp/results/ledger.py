"""A schedule, work by work, straight from the bridge. It shares no code with the search."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

from bridgecp.model import money
from bridgecp.model.bridge import Bridge
from bridgecp.model.parts import Commitment, Element, Start, Treatment
from bridgecp.model.wear import condition_after, next_window, years_left

from .works import Work, is_replacement, shares_closures


class State(NamedTuple):
    """An element now (year 0) or just after a work, and what is due next."""

    year: int
    start: Start
    earliest: int
    latest: int
    promised: Commitment | None  # the committed work, if that is the next

    def condition_in(self, element: Element, year: int) -> float:
        condition, factor = self.start
        return condition_after(element.deterioration, condition, year - self.year, factor)


@dataclass(frozen=True)
class Step:
    """What a work does to one element. A replacement is a step of every element."""

    work: Work
    element: Element
    treatment: Treatment
    before: State
    after: State

    @property
    def condition(self) -> float:
        """Just before the work."""
        return self.before.condition_in(self.element, self.work.year)

    @property
    def years_late(self) -> int:
        return max(self.work.year - self.before.latest, 0)


@dataclass(frozen=True)
class Line(Step):
    """One work, with its undiscounted amounts. A replacement's element is the first to be due."""

    closure_cost: float  # what this work's own closure would cost road users
    leader: Work  # the work whose closure it shares; itself, if it sets the closure
    closure_days: float  # of that closure
    agency_cost: float  # with the set-up cost, if it leads
    user_cost: float  # what it adds to that closure's
    leads: bool


def state(bridge: Bridge, element: Element, year: int, start: Start) -> State:
    grace = bridge.grace_years if year == 0 else 1
    earliest, latest = next_window(
        element.deterioration, start.condition, *bridge.range(element), grace, start.wear_factor
    )
    due = [work for work in element.committed if year < work.year <= year + latest]
    promised = min(due, key=lambda work: work.year, default=None)
    return State(year, start, year + earliest, year + latest, promised)


def state_now(bridge: Bridge, element: Element) -> State:
    return state(bridge, element, 0, Start(element.condition, 1.0))


def steps_of(bridge: Bridge, element: Element, works: Iterable[Work]) -> list[Step]:
    """The element's own works and any replacement, by year."""
    own = [work for work in works if work.element == element.name or is_replacement(bridge, work)]
    steps, before, treatments = [], state_now(bridge, element), bridge.treatments
    for work in sorted(own, key=lambda work: (work.year, work.element == element.name)):
        treatment = next(each for each in treatments[work.element] if each.name == work.treatment)
        treatment = element.as_priced(treatment, work.year)
        after = state(bridge, element, work.year, treatment.start)
        steps.append(Step(work, element, treatment, before, after))
        before = after
    return steps


def last_state(bridge: Bridge, element: Element, steps: list[Step]) -> State:
    return steps[-1].after if steps else state_now(bridge, element)


def may_be_late(element: Element, shared: bool) -> bool:
    return shared and element.overdue_price is not None


def open_years(bridge: Bridge, now: State, shared: bool) -> list[int]:
    """The years in which the rules allow the next work on time, if one is due."""
    if now.promised:
        return [now.promised.year]
    years = [t for t in range(now.earliest, now.latest + 1) if t not in bridge.blackout_years]
    return years if shared else years[-1:]


def usable_until(element: Element, now: State, treatment: Treatment) -> int:
    """The last year in which the element is sound enough for the treatment."""
    condition, factor = now.start
    return now.year + years_left(element.deterioration, condition, treatment.min_condition, factor)


def sound_until(bridge: Bridge, element: Element, now: State) -> int:
    """The last year in which the element is not below its window. Grace years play no part."""
    condition, factor = now.start
    return now.year + years_left(element.deterioration, condition, bridge.range(element)[1], factor)


def is_finished(bridge: Bridge, now: State) -> bool:
    """Eq. 9: nothing more is due within the horizon."""
    return now.latest > bridge.horizon and not now.promised


def overdue_cost(bridge: Bridge, element: Element, now: State, year: int) -> float:
    """The present value of waiting for a work in that year; T + 1 stands for none."""
    if year <= now.latest or not element.overdue_price:
        return 0.0
    waits = money.overdue_costs(bridge, element, now.start, now.latest - now.year)
    return float(waits[0, year - now.year] * money.discount(bridge.discount_rate, now.year))


def _step_for_each_work(bridge: Bridge, works: list[Work]) -> list[Step]:
    steps = [step for element in bridge.elements for step in steps_of(bridge, element, works)]
    chosen = [step for step in steps if not is_replacement(bridge, step.work)]
    for work in (work for work in works if is_replacement(bridge, work)):
        first_due = min((s for s in steps if s.work == work), key=lambda s: s.before.latest)
        # A replacement need not wait for any window to open.
        chosen.append(replace(first_due, before=first_due.before._replace(earliest=1)))
    return chosen


def ledger(bridge: Bridge, works: Iterable[Work], strategy: str) -> list[Line]:
    """The lines of a schedule, by element and then by year. A replacement comes last.

    Works that share a closure cost road users what the dearest of them does (Eq. 15), and the
    part of the others that does not overlap.
    """
    shared, steps = shares_closures(strategy), _step_for_each_work(bridge, list(works))
    day_costs = cache(lambda hours: money.day_costs(bridge, hours)[0].tolist())
    days = [step.treatment.days for step in steps]
    costs = [s.treatment.days * day_costs(s.treatment.hours)[s.work.year] for s in steps]
    closure_of = [step.work.year if shared else n for n, step in enumerate(steps)]
    leader: dict[int, int] = {}
    durations: dict[int, list[float]] = defaultdict(list)
    for n in sorted(range(len(steps)), key=lambda n: (-costs[n], -days[n])):
        leader.setdefault(closure_of[n], n)
        durations[closure_of[n]].append(days[n])
    lasts = {n: money.together(max(own), sum(own), bridge.overlap) for n, own in durations.items()}
    leads = [leader[closure] == n for n, closure in enumerate(closure_of)]
    setups = money.setup_costs(bridge, leads).tolist()
    return [
        Line(
            **vars(step),
            closure_cost=costs[n],
            leader=steps[leader[closure_of[n]]].work,
            closure_days=lasts[closure_of[n]],
            agency_cost=step.treatment.cost + setups[n],
            user_cost=costs[n] if leads[n] else (1 - bridge.overlap) * costs[n],
            leads=leads[n],
        )
        for n, step in enumerate(steps)
    ]
