"""The cheapest plan that keeps constraints of which the compiled search knows nothing.

Solve without them. If the plan breaks one, solve again for each way out of that conflict, and
always go on with the part whose bound is least. The first plan that breaks nothing is optimal,
because every plan that keeps the constraints lies in some part. Parts may overlap.
"""

import heapq
import itertools
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from bridgecp.core.works import Strategy

from .arrays import NEVER, Batch
from .graph import Graph, graph_of
from .proof import Proof
from .rounds import search_graph
from .splits import Splits, restricted
from .stopping import Stopped

# From a plan and its year of replacement to the ways out of a conflict; None if it has none.
WaysOut = Callable[[np.ndarray, int], list[Splits] | None]

# Rounds as in `rounds.py`. A graph's first search tunes the multipliers that its parts start from.
_FIRST = np.array([(40, 0.3, 0.03, 12), (80, 0.1, 0.01, 48), (400, 0.1, 0.003, 128)])
_LATER = np.array([(0, 1, 1, 24), (80, 0.1, 0.01, 48), (400, 0.1, 0.003, 128)])
_UNTUNED = np.zeros((0, 0, 0))
_SPLITS_AT_ONCE = 8
_FIRST_DIVE = 256  # steps; a dive follows each doubling from there
_DIVE_SHARE = 8  # a dive takes one step for this many so far


class Part(NamedTuple):
    """Some of the plans that replace the bridge in one year."""

    bound: float  # the cost of `plan`, if there is one
    ticket: int  # falls, so that among equal bounds the search goes deeper
    replaced: int
    splits: Splits = ()
    multiplier: np.ndarray = _UNTUNED
    plan: np.ndarray | None = None  # the cheapest, once that is proven; it may break constraints


class _Restricted(NamedTuple):
    replaced: int
    splits: Splits
    graph: Graph


class Space:
    """All the plans of one bridge of a batch."""

    def __init__(
        self, batch: Batch, b: int, strategy: Strategy, ways_out: WaysOut | None, stop: np.ndarray
    ) -> None:
        self.batch = batch
        self.b = b
        self.strategy = strategy
        self.ways_out = ways_out
        self.stop = stop
        self.tickets = itertools.count(0, -1)
        self._graphs: dict[int, Graph] = {}
        self._recent: _Restricted | None = None

    def graph(self, replaced: int) -> Graph:
        if replaced not in self._graphs:
            size = self.batch.residual[self.b].size
            self._graphs[replaced] = graph_of.run(size, self.batch, self.b, self.strategy, replaced)
        return self._graphs[replaced]

    def solved(self, part: Part, splits: Splits, cap: float, prove: bool = True) -> Part:
        """The part with its cheapest plan within the splits, or with the cap as its bound."""
        if self.stop[0]:
            raise Stopped
        unsplit = self.graph(part.replaced)
        # Ranking asks about regions that begin with the same splits, one after another.
        count = len(splits) - len(splits) % _SPLITS_AT_ONCE
        common = splits[:count]
        recent = self._recent
        if recent is None or recent.replaced != part.replaced or recent.splits != common:
            recent = self._recent = _Restricted(part.replaced, common, restricted(unsplit, common))
        graph = restricted(recent.graph, (*splits[count:], *part.splits))
        if part.replaced != NEVER:  # a replacement is no element's own work, so no split bans it
            graph.cost[:, part.replaced] = unsplit.cost[:, part.replaced]
        plan = np.empty(graph.choices.shape, np.int8)
        rounds = _LATER if part.multiplier.size else _FIRST
        cost, bound, multiplier, _ = search_graph.run(
            graph.cost.size, graph, part.multiplier, rounds, cap, plan, stop=self.stop
        )
        if bound < cost and prove:
            proof = Proof(graph, plan, cost, self.stop, has_plan=cost < cap)
            if proof.run() < proof.cost:
                raise Stopped
            cost = proof.cost
        found = plan if cost < cap else None
        bound = max(cost, part.bound)  # the two may differ by a rounding error
        return Part(bound, next(self.tickets), part.replaced, part.splits, multiplier, found)

    def children(self, part: Part) -> list[Part] | None:
        """The parts that take the place of one whose plan breaks a constraint; else None."""
        assert part.plan is not None
        ways = self.ways_out(part.plan, part.replaced) if self.ways_out else None
        if ways is None:
            return None
        return [
            Part(
                part.bound, next(self.tickets), part.replaced, (*part.splits, *way), part.multiplier
            )
            for way in ways
        ]


class Region:
    """The plans within some splits. It keeps what it has learnt from one question to the next."""

    def __init__(self, space: Space, parts: list[Part], splits: Splits = ()) -> None:
        self.space = space
        self.parts = parts  # a heap
        self.splits = splits

    @property
    def bound(self) -> float:
        """No plan that keeps the constraints costs less."""
        return self.parts[0].bound if self.parts else np.inf

    def within(self, splits: Splits) -> "Region":
        unsolved = [part if part.plan is None else Part(*part[:-1]) for part in self.parts]
        return Region(self.space, unsolved, (*self.splits, *splits))

    def by_replacement(self) -> dict[int, "Region"]:
        regions: dict[int, Region] = {}
        for part in sorted(self.parts):
            region = regions.setdefault(part.replaced, Region(self.space, [], self.splits))
            region.parts.append(part)
        return regions

    def _step(self, cap: float) -> Part | None:
        """Solve or branch on the first part. Returns it if its plan is the region's cheapest."""
        first = self.parts[0]
        if first.plan is None:
            heapq.heapreplace(self.parts, self.space.solved(first, self.splits, cap))
        elif (children := self.space.children(first)) is None:
            return first
        else:
            heapq.heappop(self.parts)
            for child in children:
                heapq.heappush(self.parts, child)
        return None

    def cheapest(self, cap: float) -> Part | None:
        """The part with the cheapest plan that keeps the constraints, if that is below the cap."""
        while self.bound < cap:
            if found := self._step(cap):
                return found
        return None

    def _dive(self, steps: int, cap: float) -> Part | None:
        """Go depth first, for any plan below the cap that keeps the constraints."""
        waiting = heapq.nsmallest(steps, self.parts)[::-1]
        while waiting and steps > 0:
            part = waiting.pop()
            unsolved = [part] if part.plan is None else self.space.children(part)
            if unsolved is None:
                return part
            solved = [self.space.solved(each, self.splits, cap, False) for each in unsolved]
            waiting += sorted((each for each in solved if each.plan is not None), reverse=True)
            steps -= 1 + len(solved)
        return None

    def best(self, dive_first: bool = False) -> Part | None:
        """`cheapest` with no cap or, if the search is stopped, the best plan of any dive."""
        known: Part | None = None
        with suppress(Stopped):
            for step in itertools.count(0 if dive_first else 1):
                if self.bound == np.inf:
                    break
                if step % _FIRST_DIVE == 0 and step.bit_count() <= 1:
                    cap = known.bound if known else np.inf
                    found = self._dive(step // _DIVE_SHARE or _FIRST_DIVE, cap)
                    known = found if found and found.bound < cap else known
                if found := self._step(np.inf):
                    return found
        return known
