"""What each strategy does in a year, on many paths at once."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bridgecp.core.works import Work
from bridgecp.errors import InputError, shown
from bridgecp.results.given_works import named_treatment

from .element import WornElement
from .groups import Group, WorkCosts

# From the year, and each [path, element]'s start and wear as reckoned, to its choice.
Decide = Callable[[int, NDArray[np.int64], NDArray[np.int64]], NDArray[np.int64]]
OwnRule = Callable[[int, dict[str, float]], Mapping[str, str | None] | None]

# Among equal costs an element waits, or else has the treatment that lasts longest. For that, each
# work seems dearer by one to two times this share of the LCC.
_TIE = 1e-11


class _Options(NamedTuple):
    """Each thing that a group may do, on each path."""

    path: NDArray[np.int64]
    choices: NDArray[np.int8]  # [option, element of the group]
    level: NDArray[np.int64]  # of the closure that it needs; 0 for none
    cost: NDArray[np.float64]  # of its works and all that follows, without that closure


class LookAhead:
    """Try each level of closure, let each group take its best works under it, and take the best."""

    def __init__(self, elements: list[WornElement], groups: Sequence[Group]) -> None:
        self.groups = groups
        self.column = {worn: n for n, worn in enumerate(elements)}
        self.chains = {chain.worn: chain for group in groups for chain in group.chains}
        self.tie = _TIE * max(sum(abs(group.lcc) for group in groups), 1e-3)

    def __call__(
        self, year: int, start: NDArray[np.int64], wear: NDArray[np.int64]
    ) -> NDArray[np.int64]:
        kinds = np.zeros(start.shape, np.int64)
        alike = np.zeros(len(start), np.int64)  # paths with the same kinds are decided once
        for worn, chain in self.chains.items():
            n = self.column[worn]
            kinds[:, n] = chain.kinds_of(year, start[:, n], wear[:, n])
            alike, _ = pd.factorize(alike * len(chain.allowed[year]) + kinds[:, n])
        distinct = np.zeros((alike.max() + 1, len(self.column)), np.int64)
        distinct[alike] = kinds
        return self._best(year, distinct)[alike]

    def _best(self, year: int, kinds: NDArray[np.int64]) -> NDArray[np.int64]:
        costs = {worn: WorkCosts.of(worn, year) for worn in self.chains}
        closures = np.unique(np.concatenate([each.closure for each in costs.values()]))
        options = [self._options(group, year, kinds, costs, closures) for group in self.groups]

        least = np.full((len(options), len(closures), len(kinds)), np.inf)
        for own_least, own in zip(least, options, strict=True):
            np.minimum.at(own_least, (own.level, own.path), own.cost)
        for level in range(1, len(closures)):  # a dearer closure has room for the same works
            least[:, level] = np.minimum(least[:, level], least[:, level - 1])
        level_of_path = (least.sum(axis=0) + closures[:, None]).argmin(axis=0)

        chosen = np.zeros(kinds.shape, np.int64)
        for group, own_least, own in zip(self.groups, least, options, strict=True):
            levels = level_of_path[own.path]
            best = np.flatnonzero((own.level <= levels) & (own.cost == own_least[levels, own.path]))
            first_best = best[np.diff(own.path[best], prepend=-1) > 0]
            chosen[:, [self.column[chain.worn] for chain in group.chains]] = own.choices[first_best]
        return chosen

    def _options(
        self,
        group: Group,
        year: int,
        kinds: NDArray[np.int64],
        costs: dict[WornElement, WorkCosts],
        closures: NDArray[np.float64],
    ) -> _Options:
        path = np.arange(len(kinds))
        choices = np.zeros((len(path), 0), np.int8)
        place = np.zeros(len(path), np.int64)  # in the flattened table of costs to come
        level = np.zeros(len(path), np.int64)
        cost = np.zeros(len(path))
        for chain in group.chains:  # each option so far branches into this element's choices
            kind = kinds[path, self.column[chain.worn]]
            parent, choice = np.nonzero(chain.allowed[year][kind])
            own, closure = costs[chain.worn]
            path = path[parent]
            choices = np.column_stack([choices[parent], choice.astype(np.int8)])
            place = place[parent] * len(chain.state_at[year])
            place += chain.place_of(year, kind[parent], choice)
            level = np.maximum(level[parent], np.searchsorted(closures, closure)[choice])
            life = chain.worn.life[chain.worn.start_after[year, 1:]]
            reluctance = np.r_[0, 1 + (life.max() - life) / (life.max() + 1)]
            cost = cost[parent] + (own + self.tie * reluctance)[choice]
        return _Options(path, choices, level, cost + group.onward[year].ravel()[place])


def each_alone(elements: list[WornElement], groups: Sequence[Group]) -> Decide:
    """The traditional strategy: no element looks at another's closure."""
    alone = [LookAhead(elements, [group]) for group in groups]
    return lambda year, start, wear: np.sum([each(year, start, wear) for each in alone], axis=0)


def _choices_of(elements: list[WornElement], works: Mapping[str, str]) -> list[int]:
    choices = []
    for worn in elements:
        names = [None, *(treatment.name for treatment in worn.element.treatments)]
        choices.append(names.index(works.get(worn.element.name)))
    return choices


def fixed(elements: list[WornElement], plan: Sequence[Work]) -> Decide:
    def choose(year: int, start: NDArray[np.int64], wear: NDArray[np.int64]) -> NDArray[np.int64]:
        works = {work.element: work.treatment for work in plan if work.year == year}
        return np.broadcast_to(_choices_of(elements, works), start.shape)

    return choose


class Own:
    """A user's function. Nothing binds it, so `broken` notes where it first breaks each rule."""

    def __init__(self, name: str, rule: OwnRule, elements: list[WornElement]) -> None:
        self.name = name
        self.rule = rule
        self.elements = elements
        self.broken: dict[str, str] = {}

    def __call__(
        self, year: int, start: NDArray[np.int64], wear: NDArray[np.int64]
    ) -> NDArray[np.int64]:
        names = [worn.element.name for worn in self.elements]
        columns = [worn.conditions(start[:, n], wear[:, n]) for n, worn in enumerate(self.elements)]
        found = list(map(tuple, np.column_stack(columns).round(9).tolist()))
        answers = {
            conditions: self._read(year, self.rule(year, dict(zip(names, conditions, strict=True))))
            for conditions in dict.fromkeys(found)
        }
        chosen = np.array([answers[conditions] for conditions in found])
        for n, worn in enumerate(self.elements):
            self._note_broken(worn, year, start[:, n], wear[:, n], chosen[:, n])
        return chosen

    def _read(self, year: int, answer: object) -> list[int]:
        bridge = self.elements[0].bridge
        place = f'strategy "{self.name}", in {bridge.year_name(year)}'
        if not isinstance(answer, Mapping | None):
            remedy = "return {element: treatment}, or {} to wait"
            raise InputError(f"{place}: it returned {shown(answer)}; {remedy}.")
        try:
            pairs = [named_treatment(bridge, *each) for each in (answer or {}).items() if each[1]]
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        return _choices_of(self.elements, {element: each.name for element, each in pairs})

    def _note_broken(
        self,
        worn: WornElement,
        year: int,
        start: NDArray[np.int64],
        wear: NDArray[np.int64],
        chosen: NDArray[np.int64],
    ) -> None:
        where = f"first for {worn.element.name} in {worn.bridge.year_name(year)}"
        committed = worn.committed_choice(year)
        if year in worn.bridge.blackout_years and chosen.any():
            self.broken.setdefault("works in a blackout year", where)
        if committed and (chosen != committed).any():
            self.broken.setdefault("leaves out a committed work", where)
        for choice, treatment in enumerate(worn.element.treatments, 1):
            is_too_worn = wear > worn.years_above(treatment.min_condition)[start]
            if choice != committed and (is_too_worn & (chosen == choice)).any():
                self.broken.setdefault("uses a treatment below its min_condition", where)

    def notes(self) -> list[str]:
        return [
            f'The strategy "{self.name}" {fault}. This happens {where}.'
            for fault, where in self.broken.items()
        ]
