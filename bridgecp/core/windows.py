"""When an element's next work may fall (Eqs. 2, 3 and 5-9).

An element goes from one work to the next in steps. Each rule below says whether a step is allowed,
and is named for what it forbids.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from bridgecp.model.bridge import Bridge
from bridgecp.model.parts import Commitment, Element, Start, Treatment
from bridgecp.model.wear import condition_after, years_left, years_until

from .works import Strategy, Work, is_replacement


class State(NamedTuple):
    """An element now, or just after a work."""

    year: int  # of that work (Eq. 6), or 0 for now
    start: Start  # its condition then (Eq. 5)
    earliest: int  # the window of its next work
    latest: int
    commitment: Commitment | None  # its next committed work
    treatment: Treatment | None  # of that work; None for now, and after a replacement

    def condition_in(self, element: Element, year: int) -> float:
        condition, factor = self.start
        return condition_after(element.deterioration, condition, year - self.year, factor)


class Step(NamedTuple):
    """An element's wait for its next work. The last step has no work, and ends in year T + 1."""

    bridge: Bridge
    element: Element
    before: State
    year: int
    treatment: Treatment | None
    replaces: bool = False  # whether the work is the replacement of the whole bridge


def window(bridge: Bridge, element: Element, year: int, start: Start) -> tuple[int, int]:
    """The earliest and the latest year of the first work (Eqs. 2, 3) or the next (Eqs. 7, 8)."""
    upper, lower = bridge.range(element)
    condition, factor = start
    earliest = year + years_until(element.deterioration, condition, upper, factor)
    latest = year + years_left(element.deterioration, condition, lower, factor)

    # A window lies in the future, and is at least one year long.
    latest = max(latest, year + 1 if year else bridge.grace_years)
    earliest = min(max(earliest, year + 1), latest)
    return earliest, latest


def state_now(bridge: Bridge, element: Element) -> State:
    """Eqs. 2 and 3: the first window follows from today's condition."""
    start = Start(element.condition, wear_factor=1.0)
    earliest, latest = window(bridge, element, 0, start)
    return State(0, start, earliest, latest, element.commitment_after(0), treatment=None)


def state_after(step: Step) -> State:
    """Eqs. 5-8: a work's effect and its year give the next window."""
    assert step.treatment is not None
    start = step.treatment.start
    earliest, latest = window(step.bridge, step.element, step.year, start)
    commitment = step.element.commitment_after(step.year)
    own_treatment = None if step.replaces else step.treatment
    return State(step.year, start, earliest, latest, commitment, own_treatment)


def steps_of(bridge: Bridge, element: Element, works: Iterable[Work]) -> list[Step]:
    """Eqs. 5-8 for a whole schedule: the element's steps, from now to the horizon."""
    own = [work for work in works if work.element == element.name or is_replacement(bridge, work)]
    own.sort(key=lambda work: (work.year, work.element == element.name))
    steps = []
    before = state_now(bridge, element)
    for work in own:
        treatment = bridge.treatment(*work)
        step = Step(bridge, element, before, work.year, treatment, is_replacement(bridge, work))
        steps.append(step)
        before = state_after(step)
    steps.append(Step(bridge, element, before, bridge.horizon + 1, treatment=None))
    return steps


def all_steps(bridge: Bridge, works: Sequence[Work]) -> list[Step]:
    return [step for element in bridge.elements for step in steps_of(bridge, element, works)]


# The paper's rules.


def not_before_window(step: Step) -> bool:
    """Eqs. 2 and 7: a work waits until the condition has fallen to `upper`."""
    return step.year >= step.before.earliest


def not_after_window(step: Step) -> bool:
    """Eqs. 3 and 8: it comes before the condition falls below `lower`."""
    return step.year <= step.before.latest


def not_once_finished(step: Step) -> bool:
    """Eq. 9: an element that lasts past the horizon gets no more works."""
    return step.before.latest <= step.bridge.horizon


def not_early(step: Step) -> bool:
    """The traditional strategy takes the last year of the window that is not a blackout year."""
    next_open_year = step.year + 1
    while next_open_year in step.bridge.blackout_years:
        next_open_year += 1
    return next_open_year > step.before.latest


Rule = Callable[[Step], bool]


def rules_for(step: Step, strategy: Strategy) -> list[Rule]:
    """The rules that bind a step. In the paper, the last step has only `not_after_window`."""
    rules: list[Rule] = []
    if not may_be_late(step.element, strategy):
        rules.append(not_after_window)
    if step.before.commitment:
        rules.append(not_past_commitment)
    if is_ordinary_work(step):
        rules += [not_once_finished, not_before_window, not_in_blackout, not_too_worn]
        if not strategy.may_move:
            rules.append(not_early)
    if strategy.keeps_rules and step.bridge.rules.fix_by:
        rules.append(not_past_fix_by)
    return rules


def is_allowed(step: Step, strategy: Strategy) -> bool:
    return all(rule(step) for rule in rules_for(step, strategy))


# Beyond the paper. Each of these matters only to a bridge that has its key.


def is_ordinary_work(step: Step) -> bool:
    """A replacement and a committed work need not wait for a window."""
    if step.treatment is None or step.replaces:
        return False
    return not step.element.commitment_to(step.year, step.treatment.name)


def may_be_late(element: Element, strategy: Strategy) -> bool:
    """An element with an `overdue_price` pays for waiting, under a strategy that may move works."""
    return strategy.may_move and element.overdue_price is not None


def not_in_blackout(step: Step) -> bool:
    return step.year not in step.bridge.blackout_years


def not_too_worn(step: Step) -> bool:
    """A treatment needs its `min_condition`."""
    assert step.treatment is not None
    return step.year <= last_year_at(step.element, step.before, step.treatment.min_condition)


def not_past_commitment(step: Step) -> bool:
    """A committed work is done as promised. If it falls in or before the window, it is the next."""
    commitment = step.before.commitment
    assert commitment is not None
    if step.year < commitment.year:
        return step.replaces or commitment.year > step.before.latest
    return step.year == commitment.year and not step.replaces and not is_ordinary_work(step)


def not_past_fix_by(step: Step) -> bool:
    """Under `rules.fix_by`, the element does not wait through that year below its window."""
    deadline = step.bridge.rules.fix_by or 0
    if not step.before.year <= deadline < step.year:
        return True
    return deadline <= sound_until(step.bridge, step.element, step.before)


def last_year_at(element: Element, state: State, least: float | None) -> int:
    """The last year in which the element's condition is at least that; None asks for nothing."""
    condition, factor = state.start
    return state.year + years_left(element.deterioration, condition, least, factor)


def sound_until(bridge: Bridge, element: Element, state: State) -> int:
    """The last year in which the element is not below its window. Grace years play no part."""
    _, lower = bridge.range(element)
    return last_year_at(element, state, lower)
