"""What the adaptive strategy does in one year, from the conditions that inspectors report."""

import itertools
import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from bridgecp.errors import InputError, checked, warn
from bridgecp.model import values
from bridgecp.results.given_works import named_treatment

from .best_rule import best_rule
from .chain import WearChain
from .element import NO_WORK_YET, WAIT, WornElement
from .reading import Reading
from .settings import by_element, read_year
from .strategies import LookAhead

_MOST_HISTORIES = 20_000  # that are compared, before the last treatments are asked for


def _possible_starts(worn: WornElement, year: int, last: Mapping[str, object]) -> list[int]:
    element = worn.element
    if element.name in last and last[element.name] is None:
        return [NO_WORK_YET]
    if element.name in last:
        _, treatment = named_treatment(worn.bridge, element.name, last[element.name])
        return [1 + element.treatments.index(treatment)]
    has_had_work = any(work.year < year for work in element.committed)
    starts = [] if has_had_work else [NO_WORK_YET]
    treated = range(1, 1 + len(element.treatments)) if year > 1 else []
    return [*starts, *treated]


def _one_of_each_kind(
    chain: WearChain, year: int, states: list[tuple[int, int]]
) -> list[tuple[int, int]]:
    by_kind: dict[int, tuple[int, int]] = {}
    for start, wear in states:
        wear = min(wear, chain.worn.size)
        kind = int(chain.kinds_of(year, np.array(start), np.array(wear)))
        by_kind.setdefault(kind, (start, wear))
    return list(by_kind.values())


def _ask_for_last(names: list[str]) -> InputError:
    return InputError(
        f"the advice depends on the last treatment of {', '.join(names)}; add "
        f'last={{"{names[0]}": ...}} with its name, or with None if there has been none.'
    )


def _choices(rule: LookAhead, year: int, states: list[list[tuple[int, int]]]) -> NDArray[np.int64]:
    """[element] the choices, if they are the same whichever of its states each element is in."""
    names = [worn.element.name for worn in rule.column]
    states = [
        _one_of_each_kind(rule.chains[worn], year, own)
        for worn, own in zip(rule.column, states, strict=True)
    ]
    counts = [len(own) for own in states]
    if math.prod(counts) > _MOST_HISTORIES:
        raise _ask_for_last([name for name, count in zip(names, counts, strict=True) if count > 1])
    histories = np.array(list(itertools.product(*states)))
    answers = rule(year, histories[..., 0], histories[..., 1])
    if (answers != answers[0]).any():
        _, answer = np.unique(answers, axis=0, return_inverse=True)
        open_axes = [n for n, count in enumerate(counts) if count > 1]
        table = answer.reshape([counts[n] for n in open_axes])
        raise _ask_for_last(
            [names[n] for axis, n in enumerate(open_axes) if np.ptp(table, axis).any()]
        )
    return answers[0]


class Adviser:
    """A study follows wear only as far as is likely, but an inspector may report more.

    For such a reading, the rule is worked out again with that element followed past its window.
    """

    def __init__(self, rule: LookAhead) -> None:
        self.elements = list(rule.column)
        self.chains = rule.chains
        self.bridge = self.elements[0].bridge
        self.rules = {frozenset[WornElement](): rule}  # by the elements that are followed further

    def _rule_for(self, states: list[list[tuple[int, int]]]) -> LookAhead:
        too_short = frozenset(
            worn
            for worn, own in zip(self.elements, states, strict=True)
            if not worn.reaches_every_floor and any(wear >= worn.size for _, wear in own)
        )
        if too_short not in self.rules:
            elements = [
                worn.followed_further() if worn in too_short else worn for worn in self.elements
            ]
            self.rules[too_short] = best_rule(elements).rule
        return self.rules[too_short]

    def __call__(self, year: object, conditions: object, last: object) -> dict[str, str]:
        now = read_year(self.bridge, year)
        found = by_element(self.bridge, "conditions", conditions)
        last_of = by_element(self.bridge, "last", {} if last is None else last, needs_all=False)
        readings = []
        for worn in self.elements:
            name = worn.element.name
            condition = checked(f"the condition of {name}", values.measure, found[name])
            readings.append(Reading(self.chains[worn], now, condition))
        states = [each.states(_possible_starts(each.worn, now, last_of)) for each in readings]

        works = {}
        choices = _choices(self._rule_for(states), now, states)
        for reading, choice in zip(readings, choices.tolist(), strict=True):
            if choice == WAIT:
                continue
            element = reading.worn.element
            treatment = element.treatments[choice - 1].name
            if reading.forbids(choice):
                warn(
                    f"{reading.said}. It needs a work now, but is below the min_condition of every "
                    f'treatment, so the advice names none. The study assumes "{treatment}" here; '
                    "add a treatment with no min_condition to the bridge."
                )
            else:
                works[element.name] = treatment
        return works
