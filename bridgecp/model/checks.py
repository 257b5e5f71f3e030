"""Checks of the fields of a bridge file against each other.

The checks also run on a file whose faulty fields were set to None, and pass over those.
"""

import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from bridgecp.errors import InputError, shown, suggest

from . import dotted, money, queue
from .parts import WHOLE_BRIDGE, Element, Start, Window
from .protocols import BridgeFields
from .schema import Fault, Place
from .traffic import Traffic
from .wear import years_left
from .window_years import window_years

_COUNT_FROM_NOW = "years count from now (1 is next year); write 1 to the horizon"


def bridge_faults(bridge: BridgeFields, data: Mapping[str, object]) -> Iterator[Fault]:
    yield from window_faults(bridge.window, ("window",))
    priced_by = [key for key in ("traffic", "user_cost_per_day") if data.get(key) is not None]
    if not priced_by:
        yield ("traffic",), "is missing; add it, or user_cost_per_day in its place."
    if len(priced_by) == 2:
        yield ("user_cost_per_day",), "is given beside traffic; remove one of the two."
    if bridge.traffic:
        yield from traffic_faults(bridge.traffic)
    yield from blackout_faults(bridge.blackout_years, bridge.horizon)
    elements = bridge.elements or ()
    if data.get("window") is None and not (elements and all(each.window for each in elements)):
        yield ("window",), "is missing; add it, such as {upper: 70, lower: 60}."
    yield from repeated_names(elements, ("elements",))
    for index, element in enumerate(elements):
        yield from element_faults(element, bridge.window, ("elements", index))
        yield from hours_faults(element, data, ("elements", index))
        yield from unusable_faults(element, bridge, ("elements", index))
        yield from _commitment_faults(bridge, element, ("elements", index, "committed"))
    if bridge.replacement:
        yield from replacement_faults(bridge)
        if bridge.replacement.year:
            yield from _replacement_year_faults(bridge, bridge.replacement.year)
    if bridge.rules:
        yield from _rule_faults(bridge)
    for name in bridge.uncertainty or ():
        yield from _uncertainty_faults(bridge, name)


def window_faults(window: Window | None, place: Place) -> Iterator[Fault]:
    if window and None not in (window.lower, window.upper) and window.lower > window.upper:
        problem = f"is {shown(window.lower)}, above upper ({shown(window.upper)}); swap them."
        yield (*place, "lower"), problem


def traffic_faults(traffic: Traffic) -> Iterator[Fault]:
    work = traffic.work_speed_kmh
    normal = traffic.normal_speed_kmh
    if work and normal and work > normal:
        problem = f"is {shown(work)}, above normal_speed_kmh ({shown(normal)}); lower it."
        yield ("traffic", "work_speed_kmh"), problem
    elif is_complete(traffic) and is_complete(traffic.detour) and traffic.cost_per_day() < 0:
        rate = shown(traffic.work_accidents_per_million_km)
        problem = f"is {rate}, so low that a closure would earn money; raise it."
        yield ("traffic", "work_accidents_per_million_km"), problem


def is_complete(part: Any) -> bool:
    fields = type(part).model_fields.items() if part else ()
    return all(getattr(part, key) is not None for key, field in fields if field.is_required())


def blackout_faults(years: Sequence[int] | None, horizon: int | None) -> Iterator[Fault]:
    for index, year in enumerate(years or ()):
        if horizon and year > horizon:
            problem = f"is {year}, past the horizon ({horizon}); {_COUNT_FROM_NOW}."
            yield ("blackout_years", index), problem


def repeated_names(entries: Sequence[Any], place: Place) -> Iterator[Fault]:
    """Names that differ only in case, width or a final full stop are a slip, not two names."""
    seen: dict[str, str] = {}
    for index, entry in enumerate(entries):
        key = unicodedata.normalize("NFKC", entry.name or "").casefold().rstrip(".")
        if entry.name and key in seen:
            remedy = "give each a name of its own, or spell one name one way"
            yield (*place, index, "name"), f'repeats "{seen[key]}"; {remedy}.'
        seen.setdefault(key, entry.name)


def element_faults(element: Any, shared: Window | None, place: Place) -> Iterator[Fault]:
    """For an element of a bridge, or of a policy."""
    yield from window_faults(element.window, (*place, "window"))
    yield from repeated_names(element.treatments or (), (*place, "treatments"))
    window = element.window or shared
    if window is None or window.lower is None:
        return
    for index, treatment in enumerate(element.treatments or ()):
        if problem := _short_lived(element, window, treatment.effect, treatment.wear_factor):
            yield (*place, "treatments", index, "effect"), problem


def _short_lived(element: Any, window: Window, effect: float | None, factor: float | None) -> str:
    """What is wrong with an effect that does not keep the element in order for a year."""
    lower = f"window.lower ({shown(window.lower)})"
    wear = element.deterioration
    if effect is None or window.lower is None:
        return ""
    if effect <= window.lower:
        return f"is {shown(effect)}, not above {lower}; raise it."
    if wear and factor and years_left(wear, effect, window.lower, factor) < 1:
        remedy = "raise it, or lower the " + ("deterioration" if factor == 1 else "wear_factor")
        return f"is {shown(effect)}, which wears to {lower} in less than a year; {remedy}."
    return ""


def replacement_faults(document: Any) -> Iterator[Fault]:
    """For a bridge or a policy that has a replacement."""
    for index, element in enumerate(document.elements or ()):
        if (element.name or "").casefold() == WHOLE_BRIDGE:
            problem = f'is "{element.name}", which is what plans call the replacement'
            yield ("elements", index, "name"), f"{problem}; give the element another name."
        window = element.window or document.window
        if window and (problem := _short_lived(element, window, document.replacement.effect, 1)):
            yield ("replacement", "effect"), f"for {element.name} {problem}"


def _replacement_year_faults(bridge: BridgeFields, year: int) -> Iterator[Fault]:
    at = "replacement", "year"
    yield from _closed_year_faults(bridge, year, at)
    for element in bridge.elements or ():
        if any(work.year == year for work in element.committed or ()):
            problem = f"is {year}, the year of a work committed to {element.name}"
            yield at, f"{problem}; no other work may share a replacement's year, so move one."


def _closed_year_faults(bridge: BridgeFields, year: int | None, at: Place) -> Iterator[Fault]:
    if year and bridge.horizon and year > bridge.horizon:
        yield at, f"is {year}, past the horizon ({bridge.horizon}); {_COUNT_FROM_NOW}."
    elif year in (bridge.blackout_years or ()):
        yield at, f"is {year}, one of blackout_years; move the work or lift the blackout."


def hours_faults(element: Any, data: Mapping[str, object], place: Place) -> Iterator[Fault]:
    """For an element of a bridge, or of a policy."""
    traffic = data.get("traffic")
    block = traffic.get("queue") if isinstance(traffic, dict) else getattr(traffic, "queue", None)
    for index, treatment in enumerate(element.treatments or ()):
        hours = {"from_hour": treatment.from_hour, "to_hour": treatment.to_hour}
        given = [key for key, hour in hours.items() if hour is not None]
        at = (*place, "treatments", index)
        if given and block is None:
            remedy = "add a traffic.queue block, which says when vehicles come, or remove the hours"
            yield (*at, given[0]), f"is {hours[given[0]]}, but there is no queue; {remedy}."
        elif len(given) == 1:
            [other] = set(hours) - set(given)
            yield (
                (*at, given[0]),
                f"is {hours[given[0]]}, without a usable {other}; give both or neither.",
            )


def _never_usable(element: Any, window: Window, document: Any) -> list[int]:
    """The treatments whose least condition has always passed by the time a window opens."""
    limited = [k for k, each in enumerate(element.treatments) if each.min_condition is not None]
    if not limited:
        return []
    starts = [(Start(each.effect, each.wear_factor or 1.0), 1) for each in element.treatments]
    if hasattr(element, "condition"):
        starts.append((Start(element.condition, 1.0), document.grace_years or 1))
    if document.replacement and document.replacement.effect is not None:
        starts.append((Start(document.replacement.effect, 1.0), 1))

    def is_usable(least: float, start: Start, grace: int) -> bool:
        wear = element.deterioration
        earliest, _ = window_years(wear, start, window.upper, window.lower, not_due_before=grace)
        return years_left(wear, start.condition, least, start.wear_factor) >= earliest

    promised = {work.treatment for work in getattr(element, "committed", None) or ()}
    return [
        k
        for k in limited
        if element.treatments[k].name not in promised
        and not any(is_usable(element.treatments[k].min_condition, *start) for start in starts)
    ]


def unusable_faults(element: Any, document: Any, place: Place) -> Iterator[Fault]:
    """For an element of a bridge, or of a policy."""
    treatments = element.treatments or ()
    window = element.window or document.window
    if all(treatment.min_condition is None for treatment in treatments):
        return
    if not window or not all(map(is_complete, (element, window, *treatments))):
        return
    never = _never_usable(element, window, document)
    best = max(each.effect or 0 for each in (*treatments, document.replacement) if each)
    for index in never:
        least = treatments[index].min_condition
        at = (*place, "treatments", index, "min_condition")
        if least >= best:
            problem = f"which no treatment's effect exceeds (the best is {shown(best)})"
            yield at, f"is {shown(least)}, {problem}, so it can never be met; lower it."
        elif len(never) == len(treatments):
            problem = f"but work may start only at window.upper ({shown(window.upper)})"
            remedy = "lower it, or raise the window"
            yield at, f"is {shown(least)}, {problem}, so no treatment can ever be used; {remedy}."


def doubts(bridge: BridgeFields) -> Iterator[str]:
    """What a valid bridge's author should know."""
    for element in bridge.elements:
        window = element.window or bridge.window
        assert window is not None
        for k in _never_usable(element, window, bridge):
            treatment = element.treatments[k]
            yield (
                f"elements[{element.name}].treatments[{treatment.name}].min_condition is "
                f"{shown(treatment.min_condition)}, which has passed before any window opens, so "
                "the treatment is never used; lower it, or raise window.upper."
            )
    if bridge.traffic and bridge.traffic.queue:
        usual = queue.Closures(bridge.traffic, [None], money.traffic_growth(bridge))
        jammed = ((usual.demand - usual.capacity).sum(axis=0) > 0).any(axis=(0, 1, 3))
        if jammed.any():
            yield (
                f"in year {jammed.argmax()}, a day's traffic exceeds what "
                "traffic.queue.normal_capacity_per_hour "
                f"({shown(bridge.traffic.queue.normal_capacity_per_hour)}) lets through all day, "
                "even with no closure; check it, directions and vehicles_per_day."
            )


def _commitment_faults(bridge: BridgeFields, element: Element, place: Place) -> Iterator[Fault]:
    names = [treatment.name for treatment in element.treatments or () if treatment.name]
    taken = set()
    for index, work in enumerate(element.committed or ()):
        if names and work.treatment and work.treatment not in names:
            problem = f'is "{work.treatment}", no treatment of this element; '
            yield (*place, index, "treatment"), problem + suggest(work.treatment, names)
        if (work.cost or 0) < -(bridge.setup_cost or 0):
            problem = f"is {shown(work.cost)}, so that with the set-up the work would earn money"
            yield (*place, index, "cost"), f"{problem}; raise it."
        year = work.year
        at = (*place, index, "year")
        yield from _closed_year_faults(bridge, year, at)
        if year and year in taken:
            yield at, f"is {year} again; commit one work a year to an element."
        taken.add(year)


def _rule_faults(bridge: BridgeFields) -> Iterator[Fault]:
    if bridge.horizon and (bridge.rules.fix_by or 0) > bridge.horizon:
        problem = f"is {bridge.rules.fix_by}, past the horizon ({bridge.horizon})"
        yield ("rules", "fix_by"), f"{problem}; {_COUNT_FROM_NOW}."
    known = [element.name for element in bridge.elements or () if element.name]
    groups: dict[Place, tuple[str, ...]] = {}
    for index, group in enumerate(bridge.rules.apart or ()):
        groups["rules", "apart", index] = group
    for first, others in (bridge.rules.needs or {}).items():
        groups["rules", "needs", first] = (first, *others)
    for place, group in groups.items():
        for name in group:
            if known and name not in known:
                yield place, f'names "{name}", which is no element; {suggest(name, known)}'
        if len(set(group)) < max(len(group), 2):
            listed = ", ".join(group) or "nothing"
            yield place, f"names {listed}; name two or more elements, each once."


def _uncertainty_faults(bridge: BridgeFields, name: str) -> Iterator[Fault]:
    if not is_complete(bridge):
        return
    try:
        value = dotted.value(bridge, name)
    except InputError as error:
        yield ("uncertainty", name), f"names no input: {error}"
        return
    if not isinstance(value, float):
        remedy = "name a rate, cost, condition or duration (for a curve: elements.NAME.wear)"
        yield ("uncertainty", name), f"names no number that can vary smoothly; {remedy}."
