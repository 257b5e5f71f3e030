"""The cheapest way to finish a partial schedule: the bounds that ranking prunes with.

A partial schedule is a prefix: the works of the first elements, and the first works of the next,
each coded as year * treatments + treatment.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from .arrays import NO_WORK
from .graph import Graph
from .proof import Proof
from .rounds import cost_of, search_graph
from .stopping import Stopped

Prefix = tuple[int, ...]
DONE = -1  # the element needs no more works

_TUNE = np.array([(600, 0.2, 0.005, 1)])
_ROUNDS = np.array([(0, 1, 1, 24), (80, 0.1, 0.01, 48), (400, 0.1, 0.003, 128)])


class Cheapest(NamedTuple):
    cost: float  # the cap, if no plan is below it
    plan: np.ndarray


def cheapest_below(graph: Graph, price: np.ndarray, cap: float, stop: np.ndarray) -> Cheapest:
    plan = np.empty(graph.choices.shape, np.int8)
    cost, bound, _, _ = search_graph(graph, price, _ROUNDS, cap, plan, stop)
    if bound < cost:
        proof = Proof(graph, plan, cost, stop, has_plan=cost < cap)
        bound, cost = proof.run(), proof.cost
    if bound < cost:
        raise Stopped
    return Cheapest(cost, plan)


@dataclass
class _Options:
    """What is known of the next work after one prefix."""

    best: dict[int, tuple[float, np.ndarray]] = field(default_factory=dict)  # its cheapest plan
    # The rest, in groups: (lower bound, first year, last year, treatments ruled out).
    unknown: list[tuple[float, int, int, tuple[int, ...]]] = field(default_factory=list)


class Completions:
    """`owners[i]` is the element of the i-th work; `plan` is optimal for the graph."""

    def __init__(self, graph: Graph, owners: list[int], plan: np.ndarray, stop: np.ndarray) -> None:
        self.graph, self.owners, self.stop = graph, owners, stop
        self.treatments = graph.cost.shape[2]
        self.plan, self.known = plan, dict[Prefix, _Options]()
        self.end = plan.shape[1]
        self.least = cost_of(graph, plan)
        zero = np.zeros(graph.cost.shape)
        self.price = search_graph(graph, zero, _TUNE, np.inf, plan.copy(), stop)[2]

    def after(self, prefix: Prefix, cap: float) -> dict[int, tuple[float, np.ndarray]]:
        """Each next work that can lead to a schedule below the cap, with the cheapest such.

        Those found under an earlier, higher cap are listed too.
        """
        if self.stop[0]:
            raise Stopped
        e, last = self.owners[len(prefix)], self._last_work(prefix)
        if prefix not in self.known:
            cost, plan = self.least, self.plan
            if prefix:
                cost, plan = self.known[prefix[:-1]].best[prefix[-1]]
            self.known[prefix] = options = _Options()
            if last is None or self.graph.earliest[e, *last] == self.end:
                options.best[DONE] = cost, plan
            else:
                window = int(self.graph.earliest[e, *last]), int(self.graph.latest[e, *last])
                self._record(options, e, (*window, ()), cost, plan)
        options = self.known[prefix]
        if last is not None and any(group[0] < cap for group in options.unknown):
            self._explore(options, self._pinned(prefix), (e, *last), cap)
        return options.best

    def _last_work(self, prefix: Prefix) -> tuple[int, int] | None:
        """Year and treatment of the current element's last work; None if it is done."""
        if not prefix or self.owners[len(prefix) - 1] != self.owners[len(prefix)]:
            return 0, 0
        return None if prefix[-1] == DONE else divmod(prefix[-1], self.treatments)

    def _record(
        self,
        options: _Options,
        e: int,
        group: tuple[int, int, tuple[int, ...]],
        cost: float,
        plan: np.ndarray,
    ) -> None:
        """Note the best plan of a group, and split the rest of the group around its next work."""
        first, last, ruled_out = group
        later = np.flatnonzero(plan[e, first:] != NO_WORK)
        rest: list[tuple[int, int, tuple[int, ...]]]
        if later.size:
            year = first + int(later[0])
            k = int(plan[e, year])
            options.best[year * self.treatments + k] = cost, plan
            rest = [(first, year - 1, ()), (year, year, (*ruled_out, k)), (year + 1, last, ())]
        else:  # it is left undone
            options.best[DONE] = cost, plan
            rest = [(first, self.end - 1, ())]
        options.unknown += [
            (cost, low, high, out)
            for low, high, out in rest
            if low <= high and len(out) < self.treatments
        ]

    def _pinned(self, prefix: Prefix) -> Graph:
        """A copy of the graph in which every plan starts with the prefix."""
        earliest, latest, cost = (array.copy() for array in self.graph[:3])
        before = (-1, 0, 0)
        for e, work in zip(self.owners, prefix, strict=False):
            before = before if before[0] == e else (e, 0, 0)
            if work == DONE:
                earliest[before] = self.end
            else:
                year, treatment = divmod(work, self.treatments)
                earliest[before] = latest[before] = year
                before = e, year, treatment
                cost[e, year] = np.inf
                cost[before] = self.graph.cost[before]
        return self.graph._replace(earliest=earliest, latest=latest, cost=cost)

    def _explore(self, options: _Options, graph: Graph, node: tuple[int, ...], cap: float) -> None:
        e = node[0]
        while group := next((each for each in options.unknown if each[0] < cap), None):
            _, first, last, ruled_out = group
            graph.earliest[node], graph.latest[node] = first, last
            for k in ruled_out:
                graph.cost[e, first, k] = np.inf
            cost, plan = cheapest_below(graph, self.price, cap, self.stop)
            for k in ruled_out:
                graph.cost[e, first, k] = self.graph.cost[e, first, k]
            options.unknown.remove(group)
            if cost < cap:
                self._record(options, e, group[1:], cost, plan)
            else:
                options.unknown.append((cap, *group[1:]))
