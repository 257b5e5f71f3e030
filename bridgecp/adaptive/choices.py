"""What an element may do in each of its states, by the core's rules."""

import numpy as np
from numpy.typing import NDArray

from bridgecp.core import windows
from bridgecp.core.windows import State, Step
from bridgecp.core.works import Strategy
from bridgecp.model.window_years import window_years

from .element import NO_WORK_YET, WAIT, WornElement


def _state(worn: WornElement, year: int, start: int) -> State:
    """As the core would have it, if the last work lay `wear` years back: for each wear."""
    since = year - np.arange(worn.size)
    earliest, latest = window_years(
        worn.element.deterioration,
        worn.starts[start],
        worn.upper,
        worn.lower,
        not_due_before=worn.bridge.grace_years - since if start == NO_WORK_YET else 1,
        not_open_before=0,  # a year has passed since the last work, even if it brought no wear
        margin=worn.settings.margin,
    )
    commitment = worn.element.commitment_after(year - 1)
    # The core's rules only compare these years, so each may be an array.
    return State._make(
        (since, worn.starts[start], since + earliest, since + latest, commitment, None)
    )


def _keeps_rules(
    worn: WornElement, state: State, year: int, choice: int, strategy: Strategy
) -> NDArray[np.bool_]:
    treatment = None if choice == WAIT else worn.element.treatments[choice - 1]
    step = Step(worn.bridge, worn.element, state, year, treatment)
    kept = np.ones(worn.size, bool)
    for rule in windows.rules_for(step, strategy):
        kept &= rule(step)
    return kept


def _after_slipping(worn: WornElement, year: int, state: State) -> NDArray[np.bool_]:
    """[wear, choice] what it does when wear has left it no way to keep all the rules."""
    treatments = worn.element.treatments
    allowed = np.zeros((worn.size, 1 + len(treatments)), bool)
    committed = worn.committed_choice(year)
    if committed is not None or year in worn.bridge.blackout_years:
        allowed[:, committed or WAIT] = True
        return allowed
    step = Step(worn.bridge, worn.element, state, year, treatment=None)
    for choice, treatment in enumerate(treatments, 1):
        allowed[:, choice] = windows.not_too_worn(step._replace(treatment=treatment))
    floors = np.array([each.min_condition for each in treatments], float)
    allowed[~allowed.any(axis=1), 1:] = floors == floors.min()
    can_wait = np.logical_not(windows.not_early(step))
    allowed[can_wait] = np.arange(allowed.shape[1]) == WAIT
    return allowed


def allowed_choices(worn: WornElement, strategy: Strategy) -> NDArray[np.bool_]:
    """[year, start, wear, choice] those from which it could finish, at ordinary wear."""
    horizon = worn.bridge.horizon
    choices = range(1 + len(worn.element.treatments))
    starts = choices  # the plain ones: a work's price has no bearing on the rules
    allowed = np.zeros((horizon + 1, len(starts), worn.size, len(choices)), bool)
    a_year_on = np.minimum(np.arange(worn.size) + 1, worn.size - 1)
    ends = [_state(worn, horizon + 1, start) for start in starts]
    can_finish = np.array([_keeps_rules(worn, end, horizon + 1, WAIT, strategy) for end in ends])
    for year in range(horizon, 0, -1):
        states = [_state(worn, year, start) for start in starts]
        if worn.committed_choice(year) is None:
            allowed[year, :, :, WAIT] = can_finish[:, a_year_on]
        for choice in choices[1:]:
            if can_finish[choice, 1]:
                allowed[year, :, :, choice] = [
                    _keeps_rules(worn, state, year, choice, strategy) for state in states
                ]
        can_finish = allowed[year].any(axis=-1)
        for start, state in enumerate(states):
            has_slipped = ~can_finish[start]
            if has_slipped.any():
                forced = _after_slipping(worn, year, state)
                allowed[year, start, has_slipped] = forced[has_slipped]
    return allowed[:, worn.plain_start]
