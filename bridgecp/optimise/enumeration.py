"""Schedules as a python-constraint problem.

There is a variable for each successive work of each element. `Windows` ties each to the one
before it, and `CostBound` holds them all to a cap on the LCC. Each year of replacement, and
never replacing, is a problem of its own.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from constraint import Constraint, OptimizedBacktrackingSolver, Problem

from bridgecp.search.arrays import NO_WORK
from bridgecp.search.completions import DONE, Completions, cheapest_below
from bridgecp.search.graph import Graph, last_years
from bridgecp.search.stopping import Stopped

T = TypeVar("T")


class Choices:
    """The works open to one element, leaving out those from which the horizon cannot be reached.

    A work is coded as year * treatments + treatment; 0 is the element as it is now.
    """

    def __init__(self, graph: Graph, e: int) -> None:
        end, treatments = graph.cost.shape[1:]
        allowed, tiers = np.isfinite(graph.cost[e]).tolist(), graph.tier[e].tolist()
        earliest, last = graph.earliest[e].tolist(), last_years(graph, e).tolist()
        self.windows: dict[int, list[range]] = {DONE: [range(end, end + 1)]}  # by tier
        self.works: dict[tuple[int, int], list[int]] = defaultdict(list, {(end, 0): [DONE]})
        # [tier, year]: the ways to the horizon, if the next work is in this year or later.
        ways = [[0] * (end + 2) for _ in range(graph.usable.shape[2])]
        ways[0][end] = 1
        for t in reversed(range(end)):
            for later in ways:
                later[t] = later[t + 1]
            for k in (k for k in range(treatments) if allowed[t][k]):
                windows = [range(earliest[t][k], final + 1) for final in last[t][k]]
                pairs = zip(ways, windows, strict=True)
                if onward := sum(w[years.start] - w[years.stop] for w, years in pairs if years):
                    ways[tiers[t][k]][t] += onward
                    self.windows[t * treatments + k] = windows
                    self.works[t, tiers[t][k]].append(t * treatments + k)
        self.count = ways[0][0] - ways[0][1]

    def following(self, works: Sequence[int]) -> list[int]:
        """What may come after any of these works."""
        windows = {window for work in works for window in enumerate(self.windows[work])}
        places = {(year, tier) for tier, years in windows for year in years}
        return [work for place in sorted(places) for work in self.works[place]]

    def domains(self) -> Iterator[list[int]]:
        """The values of the first work, the second, and so on while there can be one."""
        yield (domain := self.following([0]))
        while (domain := self.following(domain)) != [DONE]:
            yield domain


def _keep_only(domain: Any, wanted: Any) -> None:
    for value in [value for value in domain if value not in wanted]:
        domain.hideValue(value)


class Windows(Constraint):
    """A work falls in the window that the element's previous work opened."""

    def __init__(self, choices: Choices) -> None:
        self.choices = choices

    def __call__(self, variables: Any, domains: Any, assigned: Any, forward: Any = False) -> bool:
        previous, following = variables
        allowed = self.choices.following([assigned[previous]])
        if following in assigned:
            return assigned[following] in allowed
        _keep_only(domains[following], set(allowed))
        return bool(domains[following])


class CostBound(Constraint):
    """The works so far, finished in the cheapest way, cost less than `cap`.

    The cap may be lowered while the solver runs. `cost` is that of the last assignment accepted.
    """

    def __init__(self, completions: Completions, cap: float) -> None:
        self.completions, self.cap, self.cost = completions, cap, np.inf

    def _narrow(self, domain: Any, prefix: tuple[int, ...]) -> None:
        options = self.completions.after(prefix, self.cap)
        _keep_only(domain, options)
        turn = {work: (cost, n) for n, (work, (cost, _)) in enumerate(options.items())}
        domain.sort(key=turn.get, reverse=True)  # the solver takes values from the end

    def preProcess(self, variables: Any, domains: Any, constraints: Any, by_variable: Any) -> None:
        self._narrow(domains[0], ())
        domains[0] = type(domains[0])(domains[0])  # for good: the solver restores hidden values

    def __call__(self, variables: Any, domains: Any, assigned: Any, forward: Any = False) -> bool:
        prefix = tuple(assigned[variable] for variable in range(len(assigned)))
        self.cost = self.completions.known[prefix[:-1]].best[prefix[-1]][0]
        if self.cost < self.cap and len(prefix) < len(variables):
            self._narrow(domains[len(prefix)], prefix)
        return self.cost < self.cap


class _InOrder(OptimizedBacktrackingSolver):
    """Both constraints rely on the works being chosen in order."""

    def getSortedVariables(self, domains: Any, vconstraints: Any) -> list[int]:
        return sorted(domains)


class Enumeration:
    """The feasible schedules of a graph. `count` says how many there are."""

    def __init__(self, graph: Graph, stop: np.ndarray) -> None:
        self.graph, self.shape, self.stop = graph, graph.cost.shape, stop
        self.completions: Completions | None = None
        self.floor = -np.inf  # no schedule costs less
        self.choices = [Choices(graph, e) for e in range(self.shape[0])]
        self.count = math.prod(choices.count for choices in self.choices)

    def _until_stopped(self, items: Iterable[T]) -> Iterator[T]:
        for item in items:
            if self.stop[0]:
                raise Stopped
            yield item

    @cached_property
    def variables(self) -> list[tuple[int, list[int]]]:
        """Each variable's element and domain."""
        every = ((e, domain) for e, each in enumerate(self.choices) for domain in each.domains())
        return list(self._until_stopped(every))

    def bound_by(self, cap: float, best: np.ndarray | None = None) -> CostBound | None:
        """The constraint of this cap; None if no schedule is under it. `best` may be known."""
        if self.completions is None and self.floor < cap:
            if best is None:
                unpriced = np.zeros(self.shape)
                self.floor, best = cheapest_below(self.graph, unpriced, cap, self.stop)
            if self.floor < cap:
                owners = [e for e, _ in self.variables]
                self.completions = Completions(self.graph, owners, best, self.stop)
        if self.completions is None or self.completions.least >= cap:
            return None
        return CostBound(self.completions, cap)

    def plans(self, bound: CostBound | None = None) -> Iterator[np.ndarray]:
        if not self.count:
            return
        problem, owners = Problem(_InOrder()), list[int]()
        for variable, (e, domain) in enumerate(self._until_stopped(self.variables)):
            problem.addVariable(variable, domain)
            if owners and owners[-1] == e:
                problem.addConstraint(Windows(self.choices[e]), [variable - 1, variable])
            owners.append(e)
        if bound:
            problem.addConstraint(bound, list(range(len(owners))))
        for solution in problem.getSolutionIter():
            plan = np.full(self.shape[:2], NO_WORK, np.int8)
            for variable, work in solution.items():
                if work != DONE:
                    year, treatment = divmod(work, self.shape[2])
                    plan[owners[variable], year] = treatment
            yield plan
