"""From constraints that the search cannot see to splits that it can: the ways out of a conflict.

The values with which a plan breaks a constraint are widened to a box: a set of values for each
variable, all combinations of which break it. Any plan that keeps the constraint lies outside the
box, so it leaves the set of a first variable, or stays in that and leaves a second's, and so on.
"""

import math
from collections import defaultdict
from itertools import product
from typing import Any

import numpy as np
from constraint import Constraint

from bridgecp.core.constraints import Assignments, Constrained, Variable
from bridgecp.core.extras.added import prepared
from bridgecp.core.extras.rules import MinYearsBetween
from bridgecp.core.problem import Terms, domains_of
from bridgecp.model.parts import WHOLE_BRIDGE
from bridgecp.search.splits import EVERY, Split, Splits, no_work

from .batches import works_of

Box = dict[Variable, list[str | None]]
_LARGEST_BOX = 256  # combinations that are tried, to be sure that all of them break a constraint


class Conflicts:
    """Call it with a plan and its year of replacement, as `search.branching` does."""

    def __init__(self, terms: Terms, constraints: list[Constrained]) -> None:
        self.bridge = terms.bridge
        self.domains = domains_of(terms.bridge)
        self.rows = {element.name: e for e, element in enumerate(self.bridge.elements)}
        self.constraints = prepared(constraints, self.domains)
        self.idle: dict[Variable, str | None] = dict.fromkeys(self.domains)
        # A constraint that no work touches is as it would be with no works at all.
        self.touching: dict[Variable, list[int]] = defaultdict(list)
        for n, (_, variables) in enumerate(self.constraints):
            for variable in variables:
                self.touching[variable].append(n)
        self.broken_if_idle = [
            n for n, each in enumerate(self.constraints) if not self._holds(*each, self.idle)
        ]
        self._known: dict[tuple[Any, ...], list[Splits]] = {}

    def _holds(self, constraint: Constraint, variables: list[Variable], values: Any) -> bool:
        return bool(constraint(variables, self.domains, values, False))

    def __call__(self, plan: np.ndarray, replaced: int) -> list[Splits] | None:
        """The ways out of the plan's earliest conflict; None if it keeps every constraint."""
        by_year = sorted(works_of(self.bridge, plan), key=lambda work: work.year)
        works = {(element, year): treatment for element, year, treatment in by_year}
        values = self.idle | works
        suspects = [n for variable in works for n in self.touching[variable]]
        for n in dict.fromkeys(suspects + self.broken_if_idle):
            constraint, variables = self.constraints[n]
            if self._holds(constraint, variables, values):
                continue
            # The shortcut bans work of every element, and a subclass may mean something else.
            if type(constraint) is MinYearsBetween and self.domains.keys() <= set(variables):
                return _halves(constraint, variables, values, replaced)
            key = n, replaced, *(each for each in works.items() if n in self.touching[each[0]])
            if key not in self._known:
                self._known[key] = self._ways(self._box(constraint, variables, values, replaced))
            return self._known[key]
        return None

    def _box(
        self, constraint: Constraint, variables: list[Variable], values: Assignments, replaced: int
    ) -> Box:
        """It leaves out what the year of replacement has settled, and what does not matter."""

        def breaks(box: Box) -> bool:
            every = (dict(zip(box, each, strict=True)) for each in product(*box.values()))
            return not any(self._holds(constraint, variables, each) for each in every)

        box = {variable: [values[variable]] for variable in variables}
        movable = [each for each in box if each[0] != WHOLE_BRIDGE or not self.bridge.replacement]
        movable = [each for each in movable if each[1] != replaced]
        movable.sort(key=lambda each: values[each] is None)  # works first
        if len(movable) <= _LARGEST_BOX:
            for variable in movable[::-1]:  # a constraint may refuse a part of its values already
                rest = {other: box[other] for other in box if other != variable}
                if breaks(rest):
                    box = rest
        movable = [each for each in movable if each in box]
        for variable in movable:
            if 2 * math.prod(len(each) for each in box.values()) > _LARGEST_BOX:
                break
            others = [value for value in self.domains[variable] if value != values[variable]]
            box[variable] += [value for value in others if breaks(box | {variable: [value]})]
        return {variable: box[variable] for variable in movable}

    def _split(self, variable: Variable, allowed: list[str | None]) -> Split:
        e, year = self.rows[variable[0]], variable[1]
        if allowed == [None]:
            return no_work(e, year, year)
        treatments = self.bridge.elements[e].treatments
        banned = [k for k, each in enumerate(treatments) if each.name not in allowed]
        return Split(e, year, year, None not in allowed, banned)

    def _ways(self, box: Box) -> list[Splits]:
        ways, inside = [], list[Split]()
        for variable, values in box.items():
            outside = [value for value in self.domains[variable] if value not in values]
            if not outside:
                continue
            ways.append((*inside, self._split(variable, outside)))
            split = self._split(variable, values)
            run = no_work(split.element, inside[-1].first, split.first - 1) if inside else None
            if values == [None] and inside and inside[-1] == run:  # years on end are one split
                split = split._replace(first=inside.pop().first)
            inside.append(split)
        return ways


def _halves(
    rule: MinYearsBetween, variables: list[Variable], values: Assignments, replaced: int
) -> list[Splits]:
    """A span of `rule.years` round two closures has work in one of its halves at most."""
    pair = rule.too_close(variables, values)
    assert pair is not None
    sooner, later = pair
    middle = (sooner + later) // 2
    start = min(max(middle - rule.years // 2 + 1, later - rule.years + 1, 1), sooner)
    halves = (start, middle), (middle + 1, start + rule.years - 1)
    return [(no_work(EVERY, a, b),) for a, b in halves if not a <= replaced <= b]


def conflicts_of(terms: Terms) -> Conflicts | None:
    constraints = terms.other_constraints()
    return Conflicts(terms, constraints) if constraints else None
