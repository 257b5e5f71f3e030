"""Works as people give them: tuples, mappings or a table's rows, under names in any case."""

from collections.abc import Iterable, Mapping
from functools import partial

from bridgecp.core.works import Work
from bridgecp.errors import InputError, as_spelled, checked, shown, warn
from bridgecp.model import values
from bridgecp.model.bridge import Bridge
from bridgecp.model.parts import Treatment


def _own_rows(bridge: Bridge, rows: list[tuple[str, object]]) -> list[tuple[str, object]]:
    """Of a programme's works, which have a `bridge_id`, those of this bridge."""
    cells = [row.get("bridge_id", "") if isinstance(row, Mapping) else "" for _, row in rows]
    ids = [values.text(str(cell)) for cell in cells]
    others = list(dict.fromkeys(name for name in ids if name not in ("", bridge.name)))
    if (bridge.name and bridge.name in ids) or not others:
        return [row for row, name in zip(rows, ids, strict=True) if name in ("", bridge.name)]
    place, _ = rows[ids.index(others[0])]
    problem = f'{place}: bridge_id is "{others[0]}", and no row is for "{bridge.name}"'
    if len(others) > 1:
        remedy = "set the bridge's name to its bridge_id, or remove the other bridges' rows"
        raise InputError(f"{problem}; {remedy}.")
    warn(f"{problem}. The works are priced on this bridge anyway.")
    return rows


def as_works(bridge: Bridge, rows: Iterable[tuple[str, object]]) -> list[Work]:
    """Works from (place, row) pairs, with names as the bridge spells them and years from now."""
    works = []
    faults = []
    for place, row in _own_rows(bridge, list(rows)):
        try:
            works.append(_as_work(bridge, row))
        except ValueError as error:
            faults.append(f"{place}: {error}")
    if faults:
        raise InputError(*faults)
    return works


def _as_work(bridge: Bridge, row: object) -> Work:
    if isinstance(row, Mapping):
        row = [row.get(key) for key in Work._fields]
    if not isinstance(row, list | tuple) or len(row) != 3:
        raise ValueError(f"is {shown(row)}; give an element, a year and a treatment.")
    element, treatment = named_treatment(bridge, row[0], row[2])
    year = checked("year", partial(values.from_now, start_year=bridge.start_year), row[1])
    return Work(element, year, treatment.name)


def _as_spelled(kind: str, name: object, names: list[str]) -> str:
    return as_spelled(kind, "" if name is None else values.text(str(name)), names, "bridge")


def named_treatment(bridge: Bridge, element: object, treatment: object) -> tuple[str, Treatment]:
    """The element's name as the bridge spells it, and its treatment of that name."""
    element = _as_spelled("element", element, list(bridge.treatments))
    own = {each.name: each for each in bridge.treatments[element]}
    return element, own[_as_spelled("treatment", treatment, list(own))]
