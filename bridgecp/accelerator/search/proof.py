"""Branch and bound, for the bridge that the compiled rounds leave unproven.

With many elements, the multipliers let each follow a different calendar, and too many calendars fit
under the cap to search them all. Splitting the problem where the elements disagree, and tuning
multipliers for each part, closes that gap. A part takes milliseconds, so Python can keep the books.

Parts are searched a fixed number at a time, and their results are taken in order. So the plan is
the same however many threads share the work.
"""

import heapq
import itertools
import operator
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np

from .graph import Graph, calendar_of
from .rounds import cost_of, search_graph
from .splits import Splits, choose_split, no_work, restricted, some_work
from .threads import allowed_threads

_ROOT = np.array([(200, 0.2, 0.02, 16), (1500, 0.1, 0.001, 128)])
_PART = 250, 0.03, 0.002  # the tuning for each part
_STRETCH = np.array([(300, 0.05, 0.002, 32)])
_AT_ONCE = 8  # parts
_WIDTH = 32  # of the beam for one part in each such group; the rest get next to none
_PATIENCE = 8  # groups tried before time is also spent on finding better plans
_MEMORY = 150e6  # bytes, for the multipliers of waiting parts, and again for one beam


class _Part(NamedTuple):
    bound: float
    ticket: int  # keeps the order of equal bounds fixed
    splits: Splits
    multiplier: np.ndarray
    width: int = 1


class _Outcome(NamedTuple):
    cost: float
    plan: np.ndarray
    parts: tuple[_Part, ...] = ()  # what is left to search
    floor: float = -np.inf  # a bound on every plan of the graph


def _held_outside(graph: Graph, plan: np.ndarray, held: np.ndarray) -> Graph:
    """The graph in which the `held` years keep the closures of the plan."""
    calendar = calendar_of(graph, plan)
    too_long = held[:, None] & (graph.grade > calendar[:, None])
    paid = np.take_along_axis(graph.closure, calendar[:, None], axis=1)
    return graph._replace(
        cost=np.where(too_long, np.inf, graph.cost),
        closure=np.where(held[:, None], paid, graph.closure),
    )


class Proof:
    """The search for the best plan of a graph below a cap. `plan` is updated in place."""

    def __init__(
        self, graph: Graph, plan: np.ndarray, cap: float, stop: np.ndarray, has_plan: bool
    ) -> None:
        self.graph = graph
        self.plan = plan
        self.stop = stop
        self.cost = cap
        self.has_plan = has_plan
        self.multiplier = np.zeros(graph.cost.shape)
        self.random = np.random.default_rng(0)
        elements, end, _ = graph.cost.shape
        entries = elements * end * graph.usable.shape[2]
        past = 8 * graph.cost.size if graph.whole_projects.any() else 0
        self.widest = _MEMORY // (16 * entries + 32 * graph.closure.shape[1] + 16 * end + past)

    def _search(
        self, graph: Graph, multiplier: np.ndarray, rounds: np.ndarray
    ) -> tuple[_Outcome, np.ndarray, np.ndarray]:
        """Also returns the new multipliers and the recent plans."""
        plan = self.plan.copy()
        multiplier = multiplier.astype(float)
        cost, bound, multiplier, recent = search_graph(
            graph, multiplier, rounds, self.cost, plan, self.stop
        )
        return _Outcome(cost, plan, (), bound), multiplier, recent

    def _explore(self, part: _Part, width: int) -> _Outcome:
        graph = restricted(self.graph, part.splits)
        width = min(max(width, part.width), self.widest)
        found, multiplier, recent = self._search(
            graph, part.multiplier, np.array([(*_PART, width)])
        )
        if (bound := max(found.floor, part.bound)) >= found.cost:
            return _Outcome(found.cost, found.plan)
        e, first, last = choose_split(multiplier, recent)
        part = part._replace(bound=bound, multiplier=multiplier.astype(np.float32))
        if e < 0:  # the plans agree, so only a wider beam can settle this part
            return _Outcome(found.cost, found.plan, (part._replace(width=4 * width),))
        sides = some_work(e, first, last), no_work(e, first, last)
        parts = tuple(part._replace(splits=(*part.splits, side)) for side in sides)
        return _Outcome(found.cost, found.plan, parts)

    def _one_wide_beam(self, width: float) -> _Outcome:
        """With few elements, one wide beam often proves more than many parts."""
        rounds = np.array([(0.0, 1, 1, min(width + 1, self.widest))])
        return self._search(self.graph, self.multiplier, rounds)[0]

    def _replan(self, middle: int, reach: int) -> _Outcome:
        """Free a stretch of years of the best calendar. This finds plans and proves nothing."""
        years = np.arange(self.plan.shape[1])
        held = (years > 0) & (abs(years - middle) > reach)
        graph = _held_outside(self.graph, self.plan, held)
        plan = self._search(graph, self.multiplier * ~held[:, None], _STRETCH)[0].plan
        return _Outcome(cost_of(self.graph, plan), plan)

    def _jobs(self, waiting: list[_Part], turn: int) -> list[Callable[[], _Outcome]]:
        jobs: list[Callable[[], _Outcome]] = []
        if turn >= _PATIENCE / 2 and turn.bit_count() == 1:
            jobs.append(partial(self._one_wide_beam, turn * 4000 / len(self.plan) ** 2))
        if turn >= _PATIENCE and self.has_plan:
            middle, reach = self.random.integers([0, 5], [self.plan.shape[1], 23])
            jobs.append(partial(self._replan, middle, reach))
        for n in range(_AT_ONCE):
            if waiting and waiting[0].bound < self.cost:
                jobs.append(partial(self._explore, heapq.heappop(waiting), 1 if n else _WIDTH))
        return jobs

    def _keep(self, found: _Outcome) -> None:
        if found.cost < self.cost:
            self.cost = found.cost
            self.plan[:] = found.plan
            self.has_plan = True

    def run(self) -> float:
        """Search until proven or stopped. Returns a lower bound."""
        root, self.multiplier, _ = self._search(self.graph, self.multiplier, _ROOT)
        self._keep(root)
        floor = root.floor
        tickets = itertools.count()
        waiting = [_Part(floor, next(tickets), (), self.multiplier)]
        with ThreadPoolExecutor(min(_AT_ONCE, allowed_threads())) as threads:
            for turn in itertools.count(1):
                bound = max(floor, waiting[0].bound if waiting else np.inf)
                if bound >= self.cost or self.stop[0]:
                    break
                for found in list(threads.map(operator.call, self._jobs(waiting, turn))):
                    self._keep(found)
                    floor = max(floor, found.floor)
                    for part in found.parts:
                        room = len(waiting) * part.multiplier.nbytes / 2 < _MEMORY
                        multiplier = part.multiplier if room else self.multiplier
                        heapq.heappush(
                            waiting, part._replace(ticket=next(tickets), multiplier=multiplier)
                        )
        return min(bound, self.cost)
