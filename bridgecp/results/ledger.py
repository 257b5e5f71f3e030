"""A schedule, work by work: what each costs, and whose closure it shares."""

from collections.abc import Sequence
from typing import NamedTuple

from bridgecp.core.costs import Prices, by_year, together
from bridgecp.core.windows import State, Step, steps_of
from bridgecp.core.works import Work, strategy_named
from bridgecp.model.bridge import Bridge
from bridgecp.model.parts import WHOLE_BRIDGE, Element, Treatment


class Line(NamedTuple):
    """One work, with its undiscounted amounts. A replacement's element is the first to be due."""

    work: Work
    element: Element
    treatment: Treatment
    before: State
    leader: Work  # the work whose closure it shares; itself, if it sets the closure
    leads: bool
    closure_days: float  # of that closure
    closure_cost: float  # what this work's own closure would cost road users
    agency_cost: float  # with the set-up cost, if it leads
    user_cost: float  # what it adds to that closure's

    @property
    def condition(self) -> float:
        """Just before the work."""
        return self.before.condition_in(self.element, self.work.year)

    @property
    def years_late(self) -> int:
        return max(self.work.year - self.before.latest, 0)


def _step_for_each_work(bridge: Bridge, works: Sequence[Work]) -> list[Step]:
    steps = [step for element in bridge.elements for step in steps_of(bridge, element, works)]
    chosen = [step for step in steps if step.treatment and not step.replaces]
    for year in sorted({step.year for step in steps if step.replaces}):
        replacing = [step for step in steps if step.replaces and step.year == year]
        first_due = min(replacing, key=lambda step: step.before.latest)
        # A replacement need not wait for any window to open.
        chosen.append(first_due._replace(before=first_due.before._replace(earliest=1)))
    return chosen


def _work_of(step: Step) -> Work:
    assert step.treatment is not None
    element = WHOLE_BRIDGE if step.replaces else step.element.name
    return Work(element, step.year, step.treatment.name)


def ledger(bridge: Bridge, works: Sequence[Work], strategy: str) -> list[Line]:
    """The lines of a schedule, by element and then by year. A replacement comes last."""
    prices = Prices(bridge, strategy_named(strategy))
    steps = _step_for_each_work(bridge, works)
    works_of_year = by_year(map(_work_of, steps))
    led: set[Work] = set()  # a work that is given twice leads only once
    lines = []
    for step in steps:
        work = _work_of(step)
        closure = works_of_year[work.year] if prices.strategy.shares_closures else [work]
        days = {each: bridge.treatment(*each).days for each in closure}
        leader = max(closure, key=lambda each: (prices.user_cost(each), days[each]))
        leads = work == leader and not (prices.strategy.shares_closures and work in led)
        led.add(work)
        own = prices.year_cost([work])
        line = Line(
            work=work,
            element=step.element,
            treatment=bridge.treatment(*work),
            before=step.before,
            leader=leader,
            leads=leads,
            closure_days=together(max(days.values()), sum(days.values()), bridge.overlap),
            closure_cost=own.user,
            agency_cost=own.agency if leads else prices.agency_cost(work),
            user_cost=own.user if leads else together(0.0, own.user, bridge.overlap),
        )
        lines.append(line)
    return lines
