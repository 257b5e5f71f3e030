"""What the adaptive strategy does in one year, from the conditions that inspectors report."""

import itertools
import math
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from bridgecp.errors import InputError, checked
from bridgecp.model import values
from bridgecp.model.wear import years_to_fall
from bridgecp.results.given_works import named_treatment

from .chain import WearChain
from .element import NO_WORK_YET, WAIT, WornElement
from .settings import by_element
from .strategies import LookAhead

_MOST_HISTORIES = 20_000  # that are compared, before the last treatments are asked for


def _possible_starts(worn: WornElement, year: int, last: Mapping[str, Any]) -> list[int]:
    element = worn.element
    if element.name in last and last[element.name] is None:
        return [NO_WORK_YET]
    if element.name in last:
        _, treatment = named_treatment(worn.bridge, element.name, last[element.name])
        return [1 + element.treatments.index(treatment)]
    has_had_work = any(work.year < year for work in element.committed)
    starts = [] if has_had_work else [NO_WORK_YET]
    return starts + sorted(set(worn.start_after[1:year, 1:].ravel().tolist()))


def _states(
    chain: WearChain, year: int, condition: float, last: Mapping[str, Any]
) -> list[tuple[int, int]]:
    """A (start, wear) of each kind that the element may be of, at that condition."""
    worn = chain.worn
    starts = _possible_starts(worn, year, last)
    by_kind: dict[int, tuple[int, int]] = {}
    for start in starts:
        first, factor = worn.starts[start]
        wear = math.floor(years_to_fall(worn.element.deterioration, first, condition, factor) + 0.5)
        if wear >= 0:
            wear = min(wear, worn.size)
            kind = int(chain.kinds_of(year, np.array(start), np.array(wear)))
            by_kind.setdefault(kind, (start, wear))
    if not by_kind:
        best = max(worn.starts[start].condition for start in starts)
        raise InputError(
            f"the condition of {worn.element.name} is {condition:g}, but it can be at most "
            f"{best:g} in {worn.bridge.year_name(year)}; check it, or its last treatment."
        )
    return list(by_kind.values())


def _ask_for_last(names: list[str]) -> InputError:
    return InputError(
        f"the advice depends on the last treatment of {', '.join(names)}; add "
        f'last={{"{names[0]}": ...}} with its name, or with None if there has been none.'
    )


def advise(rule: LookAhead, year: Any, conditions: Any, last: Any) -> dict[str, str]:
    elements = list(rule.column)
    bridge = elements[0].bridge
    now = checked("year", partial(values.from_now, start_year=bridge.start_year), year)
    if not 1 <= now <= bridge.horizon:
        last_year = bridge.year_name(bridge.horizon)
        raise InputError(f"year is {year}; give one from {bridge.year_name(1)} to {last_year}.")
    conditions = by_element(bridge, "conditions", conditions)
    last = by_element(bridge, "last", {} if last is None else last, needs_all=False)
    names = [worn.element.name for worn in elements]
    states = []
    for name, worn in zip(names, elements, strict=True):
        condition = checked(f"the condition of {name}", values.measure, conditions[name])
        states.append(_states(rule.chains[worn], now, condition, last))

    counts = [len(own) for own in states]
    if math.prod(counts) > _MOST_HISTORIES:
        raise _ask_for_last([name for name, count in zip(names, counts, strict=True) if count > 1])
    histories = np.array(list(itertools.product(*states)))
    answers = rule(now, histories[..., 0], histories[..., 1])
    if (answers != answers[0]).any():
        _, answer = np.unique(answers, axis=0, return_inverse=True)
        open_axes = [n for n, count in enumerate(counts) if count > 1]
        table = answer.reshape([counts[n] for n in open_axes])
        raise _ask_for_last(
            [names[n] for axis, n in enumerate(open_axes) if np.ptp(table, axis).any()]
        )
    return {
        worn.element.name: worn.element.treatments[choice - 1].name
        for worn, choice in zip(elements, answers[0].tolist(), strict=True)
        if choice != WAIT
    }
