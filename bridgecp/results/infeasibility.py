"""Saying why a bridge has no schedule."""

from bridgecp.model.bridge import Bridge
from bridgecp.model.parts import Element

from .ledger import State, is_finished, may_be_late, open_years, state, state_now, usable_until
from .works import shares_closures


def window_in_words(now: State) -> str:
    if now.earliest == now.latest:
        return f"year {now.latest}"
    return f"years {now.earliest}-{now.latest}"


def _following(bridge: Bridge, element: Element, now: State, shared: bool) -> set[State]:
    """The states that the next work can lead to. A committed replacement comes when it can."""
    new = bridge.replacement
    deadline = now.promised.year if now.promised else now.latest
    if new and new.year and now.year < new.year <= deadline:
        return {state(bridge, element, new.year, new.treatment.start)}
    return {
        state(bridge, element, year, treatment.start)
        for year in open_years(bridge, now, shared)
        for treatment in element.treatments
        if (
            now.promised.treatment == treatment.name
            if now.promised
            else year <= usable_until(element, now, treatment)
        )
    }


def _dead_ends(bridge: Bridge, element: Element, shared: bool) -> list[State]:
    """The states with no way on, if the element cannot reach the horizon."""
    start = state_now(bridge, element)
    seen, waiting, stuck = {start}, [start], []
    while waiting:
        now = waiting.pop()
        if is_finished(bridge, now) or may_be_late(element, shared):
            return []
        following = _following(bridge, element, now, shared)
        if not following:
            stuck.append(now)
        waiting += following - seen
        seen |= following
    return sorted(stuck, key=lambda now: (now.latest, now.earliest))


def why_infeasible(bridge: Bridge, strategy: str) -> tuple[str, ...]:
    """For each element that cannot reach the horizon, the windows at which it gets stuck."""
    shared, reasons = shares_closures(strategy), []
    for element in bridge.elements:
        if not (stuck := _dead_ends(bridge, element, shared)):
            continue
        names = list(dict.fromkeys(map(window_in_words, stuck)))
        windows = " or ".join(names[-3:]) + (" (or an earlier window)" if len(names) > 3 else "")
        cause = (
            "blackout_years closes every year of that window; lift a blackout, widen the window "
            "or commit an earlier work"
        )
        if any(open_years(bridge, now, shared) for now in stuck):
            cause = (
                "in the years open to it, it is below the min_condition of every treatment; "
                "lower one, or add a treatment without one"
            )
        reasons.append(f"{element.name} needs a work in {windows}, and {cause}.")
    if reasons and bridge.replacement and not bridge.replacement.year:
        reasons.append("No year of replacement gets round that.")
    return tuple(reasons)
