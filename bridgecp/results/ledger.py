"""A schedule, work by work: what each costs, and whose closure it shares."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from bridgecp.core.costs import CostModel, Pricing, by_year, together
from bridgecp.core.windows import State, Step, all_steps
from bridgecp.core.works import Work, strategy_named
from bridgecp.model.bridge import Bridge
from bridgecp.model.money import FLOAT_ERROR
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
    def hidden_user_cost(self) -> float:
        """What sharing a closure spares this work; nothing, if sharing makes it dearer."""
        return max(self.closure_cost - self.user_cost, 0.0)

    @property
    def years_late(self) -> int:
        return max(self.work.year - self.before.latest, 0)


def _step_for_each_work(bridge: Bridge, works: Sequence[Work]) -> list[Step]:
    steps = all_steps(bridge, works)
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


def _not_hidden(model: CostModel, work: Work) -> float:
    """The part of a work's user cost that the closure of a dearer work does not hide."""
    return (1 - model.bridge.overlap) * model.closure_cost([work])


def _remainder(model: CostModel, closure: list[Work], leader: Work) -> float:
    """What is left of a closure's cost for its dearest work. In the paper, that is its own cost."""
    others = list(closure)
    others.remove(leader)
    remainder = model.closure_cost(closure) - sum(_not_hidden(model, work) for work in others)
    alone = model.closure_cost([leader])
    return alone if math.isclose(remainder, alone, rel_tol=FLOAT_ERROR) else remainder


def ledger(bridge: Bridge, works: Sequence[Work], strategy: str) -> list[Line]:
    """The lines of a schedule, by element and then by year. A replacement comes last."""
    pricing = Pricing(bridge, strategy_named(strategy))
    model = pricing.model
    is_shared = pricing.strategy.shares_closures
    steps = _step_for_each_work(bridge, works)
    works_of_year = by_year(map(_work_of, steps))
    led: set[Work] = set()  # a work that is given twice leads only once
    lines = []
    for step in steps:
        work = _work_of(step)
        closure = works_of_year[work.year] if is_shared else [work]
        days = {each: bridge.treatment(*each).days for each in closure}
        leader = max(closure, key=lambda each: (model.user_cost(each), days[each]))
        leads = work == leader and not (is_shared and work in led)
        led.add(work)
        alone = pricing.year_cost([work])
        line = Line(
            work=work,
            element=step.element,
            treatment=bridge.treatment(*work),
            before=step.before,
            leader=leader,
            leads=leads,
            closure_days=together(max(days.values()), sum(days.values()), bridge.overlap),
            closure_cost=alone.user,
            agency_cost=alone.agency if leads else model.agency_cost(work),
            user_cost=_remainder(model, closure, work) if leads else _not_hidden(model, work),
        )
        lines.append(line)
    return lines
