"""A schedule, work by work, straight from the bridge. It shares no code with the search."""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from bridgecp.model import money
from bridgecp.model.bridge import Bridge
from bridgecp.model.parts import Commitment, Element, Treatment
from bridgecp.model.windows import condition_after, next_window, years_left

from .works import Work, shares_closures


class State(NamedTuple):
    """An element now (year 0) or just after a work, and what is due next."""

    year: int
    condition: float
    earliest: int
    latest: int
    promised: Commitment | None  # the committed work, if that is the next


class Line(NamedTuple):
    """One work. Its amounts are undiscounted."""

    work: Work
    element: Element
    treatment: Treatment
    before: State
    after: State
    closure_cost: float  # what this work's own closure would cost road users
    leader: Work  # the work whose closure it shares; itself, if it sets the closure
    closure_days: float  # of the longest work in that closure
    agency_cost: float  # with the set-up cost, if it leads
    leads: bool

    @property
    def user_cost(self) -> float:
        return self.closure_cost if self.leads else 0.0

    @property
    def condition(self) -> float:
        """Just before the work."""
        waited = self.work.year - self.before.year
        return condition_after(self.element.deterioration, self.before.condition, waited)

    @property
    def years_late(self) -> int:
        return max(self.work.year - self.before.latest, 0)


def state(bridge: Bridge, element: Element, year: int, condition: float) -> State:
    grace = bridge.grace_years if year == 0 else 1
    earliest, latest = next_window(element.deterioration, condition, *bridge.range(element), grace)
    due = [work for work in element.committed if year < work.year <= year + latest]
    promised = min(due, key=lambda work: work.year, default=None)
    return State(year, condition, year + earliest, year + latest, promised)


def last_state(bridge: Bridge, element: Element, lines: Iterable[Line]) -> State:
    own = [line.after for line in lines if line.element is element]
    return own[-1] if own else state(bridge, element, 0, element.condition)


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
    return now.year + years_left(element.deterioration, now.condition, treatment.min_condition)


def is_finished(bridge: Bridge, now: State) -> bool:
    """Eq. 9: nothing more is due within the horizon."""
    return now.latest > bridge.horizon and not now.promised


def overdue_cost(bridge: Bridge, element: Element, now: State, year: int) -> float:
    """The present value of waiting for a work in that year; T + 1 stands for none."""
    if year <= now.latest or not element.overdue_price:
        return 0.0
    waits = money.overdue_costs(bridge, element, now.condition, now.latest - now.year)
    return float(waits[0, year - now.year] * money.discount(bridge.discount_rate, now.year))


def _steps(
    bridge: Bridge, works: Iterable[Work]
) -> Iterator[tuple[Work, Element, Treatment, State, State]]:
    by_year = sorted(works, key=lambda work: work.year)
    for element in bridge.elements:
        treatments = {treatment.name: treatment for treatment in element.treatments}
        before = state(bridge, element, 0, element.condition)
        for work in (work for work in by_year if work.element == element.name):
            after = state(bridge, element, work.year, treatments[work.treatment].effect)
            yield work, element, treatments[work.treatment], before, after
            before = after


def ledger(bridge: Bridge, works: Iterable[Work], strategy: str) -> list[Line]:
    """The lines of a schedule, by element and then by year.

    Works that share a closure cost road users what the dearest of them does (Eq. 15).
    """
    shared, steps = shares_closures(strategy), list(_steps(bridge, works))
    day_costs = cache(lambda hours: money.day_costs(bridge, hours)[0].tolist())
    days = [treatment.days for _, _, treatment, _, _ in steps]
    costs = [each.days * day_costs(each.hours)[work.year] for work, _, each, _, _ in steps]
    closure_of = [step[0].year if shared else n for n, step in enumerate(steps)]
    leader: dict[int, int] = {}
    longest: dict[int, float] = {}
    for n in sorted(range(len(steps)), key=lambda n: (-costs[n], -days[n])):
        leader.setdefault(closure_of[n], n)
        longest[closure_of[n]] = max(days[n], longest.get(closure_of[n], 0.0))
    leads = [leader[closure] == n for n, closure in enumerate(closure_of)]
    setups = money.setup_costs(bridge, leads).tolist()
    return [
        Line(
            *step,
            closure_cost=costs[n],
            leader=steps[leader[closure_of[n]]][0],
            closure_days=longest[closure_of[n]],
            agency_cost=step[2].cost + setups[n],
            leads=leads[n],
        )
        for n, step in enumerate(steps)
    ]
