"""From constraints that the search cannot see to splits that it can: the ways out of a conflict.

The values with which a plan breaks a constraint are widened to a box: a set of values for each
variable, all combinations of which break it. Any plan that keeps the constraint lies outside the
box, so it leaves the set of a first variable, or stays in that and leaves a second's, and so on.
"""

import math
from collections import defaultdict
from itertools import product

import numpy as np

from bridgecp.core.constraints import Assignments, Constrained, Variable, domains_of
from bridgecp.core.extras.added import Judge
from bridgecp.core.extras.rules import MinYearsBetween
from bridgecp.core.extras.terms import Terms
from bridgecp.model.parts import WHOLE_BRIDGE

from .batches import works_of
from .search.splits import EVERY, Split, Splits, no_work, some_work

Box = dict[Variable, list[str | None]]
_LARGEST_BOX = 256  # combinations that are tried, to be sure that all of them break a constraint
_FEW = 12  # variables; of more, the idle ones stay idle in a box, so that they make few splits


class Conflicts:
    """Call it with a plan and its year of replacement, as `search.branching` does."""

    def __init__(self, terms: Terms, constraints: list[Constrained]) -> None:
        self.bridge = terms.bridge
        self.domains = domains_of(terms.bridge)
        self.rows = {element.name: e for e, element in enumerate(self.bridge.elements)}
        self.judge = Judge(self.bridge, self.domains, constraints)
        self.idle: dict[Variable, str | None] = dict.fromkeys(self.domains)
        # A constraint that no work touches is as it would be with no works at all.
        self.touching: dict[Variable, list[int]] = defaultdict(list)
        for n, (_, variables) in enumerate(self.judge.constraints):
            for variable in variables:
                self.touching[variable].append(n)
        numbers = range(len(self.judge.constraints))
        self.broken_if_idle = [n for n in numbers if self.judge.refusal(n, self.idle)]
        self._known: dict[tuple[object, ...], list[Splits] | None] = {}

    def __call__(self, plan: np.ndarray, replaced: int) -> list[Splits] | None:
        """The ways out of the plan's earliest conflict; None if it keeps every constraint."""
        by_year = sorted(works_of(self.bridge, plan), key=lambda work: work.year)
        works = {(element, year): treatment for element, year, treatment in by_year}
        values = self.idle | works
        suspects = [n for variable in works for n in self.touching[variable]]
        for n in dict.fromkeys(suspects + self.broken_if_idle):
            constraint, variables = self.judge.constraints[n]
            if self.judge.takes_any_order(n) and self.judge.holds(n, values):
                continue
            # The shortcut bans work of every element, and a subclass may mean something else.
            if type(constraint) is MinYearsBetween and self.domains.keys() <= set(variables):
                return _halves(constraint, variables, values, replaced)
            key = n, replaced, *(each for each in works.items() if n in self.touching[each[0]])
            if key not in self._known:
                refused = self.judge.refusal(n, values)
                box = self._box(n, refused, values, replaced) if refused else None
                self._known[key] = None if box is None else self._ways(box)
            if self._known[key] is not None:
                return self._known[key]
        return None

    def _box(self, n: int, refused: list[Variable], values: Assignments, replaced: int) -> Box:
        """It leaves out what the year of replacement has settled, and what does not matter.

        A user's constraint may rely on getting its values year by year. So it is only ever asked
        about the `refused` variables, which are the earliest, and about all of them.
        """

        def breaks(box: Box) -> bool:
            every = (dict(zip(box, each, strict=True)) for each in product(*box.values()))
            return not any(self.judge.holds(n, each) for each in every)

        box = {variable: [values[variable]] for variable in refused}
        movable = [each for each in box if each[0] != WHOLE_BRIDGE or not self.bridge.replacement]
        movable = [each for each in movable if each[1] != replaced]
        if self.judge.takes_any_order(n):
            movable.sort(key=lambda each: values[each] is None)  # works first
        else:  # and each element's idle years together
            movable.sort(key=lambda each: -1 if values[each] else self.rows[each[0]])
        if len(movable) <= _LARGEST_BOX and self.judge.takes_any_order(n):
            for variable in movable[::-1]:  # a constraint may refuse a part of its values already
                rest = {other: box[other] for other in box if other != variable}
                if breaks(rest):
                    box = rest
        movable = [each for each in movable if each in box]
        for variable in movable:
            if 2 * math.prod(len(each) for each in box.values()) > _LARGEST_BOX:
                break
            if values[variable] or self.judge.takes_any_order(n) or len(movable) <= _FEW:
                others = [value for value in self.domains[variable] if value != values[variable]]
                box[variable] += [value for value in others if breaks(box | {variable: [value]})]
        return {variable: box[variable] for variable in movable}

    def _split(self, variable: Variable, allowed: list[str | None]) -> Split:
        e = self.rows[variable[0]]
        year = variable[1]
        if allowed == [None]:
            return no_work(e, year, year)
        treatments = self.bridge.elements[e].treatments
        banned = [k for k, each in enumerate(treatments) if each.name not in allowed]
        return Split(e, year, year, None not in allowed, banned)

    def _ways(self, box: Box) -> list[Splits]:
        sides: list[tuple[Split, Split]] = []  # for each variable: inside its set, and outside
        for variable, values in box.items():
            others = [value for value in self.domains[variable] if value not in values]
            if not others:
                continue
            e = self.rows[variable[0]]
            year = variable[1]
            before = sides[-1][0] if sides else None
            if values == [None] and before and before == no_work(e, before.first, year - 1):
                # Idle years on end are one split.
                sides[-1] = no_work(e, before.first, year), some_work(e, before.first, year)
            else:
                sides.append((self._split(variable, values), self._split(variable, others)))
        insides = [inside for inside, _ in sides]
        return [(*insides[:n], outside) for n, (_, outside) in enumerate(sides)]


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
