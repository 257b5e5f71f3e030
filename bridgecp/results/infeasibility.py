"""Saying why a bridge has no schedule."""

from bridgecp.core.constraints import NEVER, NOW, Choices
from bridgecp.core.windows import State
from bridgecp.core.works import strategy_named
from bridgecp.model.bridge import Bridge
from bridgecp.model.rules import Rules

ALL_CLOSED = (
    "blackout_years closes every year of that window; lift a blackout, widen the window or commit "
    "an earlier work"
)


def window_in_words(bridge: Bridge, now: State) -> str:
    if now.earliest == now.latest:
        return bridge.year_name(now.latest)
    start = bridge.start_year
    dated = f" ({start + now.earliest}-{start + now.latest})" if start else ""
    return f"years {now.earliest}-{now.latest}{dated}"


def _dead_ends(choices: Choices) -> list[State]:
    """The states that the element can reach, and from which no step is allowed."""
    seen = {NOW}
    waiting = [NOW]
    stuck = []
    while waiting:
        last = waiting.pop()
        following = {stop for stop in choices.later_stops(last) if choices.allows(last, stop)}
        if not following:
            stuck.append(choices.state(last))
        waiting += following - seen
        seen |= following
    return sorted(stuck, key=lambda state: (state.latest, state.earliest))


def _cause(bridge: Bridge, stuck: list[State]) -> str:
    years = {year for state in stuck for year in range(state.earliest, state.latest + 1)}
    if years <= set(bridge.blackout_years):
        return ALL_CLOSED
    return (
        "in every year that is allowed, its condition is below the min_condition of every "
        "treatment; lower a min_condition, or add a treatment that has none"
    )


def why_infeasible(bridge: Bridge, strategy: str) -> tuple[str, ...]:
    """For each element that cannot reach the horizon, the windows at which it gets stuck."""
    without_rules = bridge.model_copy(update={"rules": Rules()})
    replaced = (bridge.replacement and bridge.replacement.year) or NEVER
    reasons = []
    for element in bridge.elements:
        choices = Choices(without_rules, element, strategy_named(strategy), replaced)
        if choices.last_chance(NOW):
            continue
        stuck = _dead_ends(choices)
        names = list(dict.fromkeys(window_in_words(bridge, state) for state in stuck))
        windows = " or ".join(names[-3:]) + (" (or an earlier window)" if len(names) > 3 else "")
        reasons.append(f"{element.name} needs a work in {windows}, and {_cause(bridge, stuck)}.")
    if reasons and bridge.replacement and not bridge.replacement.year:
        reasons.append("Replacing the bridge does not help, in any year.")
    return tuple(reasons)
