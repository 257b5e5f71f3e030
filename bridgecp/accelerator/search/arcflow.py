"""The arc-flow integer programme of one or more bridges, for HiGHS.

Each element sends one unit of flow from now to the horizon through its works. A binary says
"closed for at least this grade in this year", and the flow through an element's treatments of at
least that grade may not exceed it. Another says "replaced in this year", and all of every
element's flow then passes through that.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import highspy
import numpy as np

from bridgecp.errors import InternalError

from .arrays import NEVER, NO_REPLACEMENT, NO_WORK, Batch
from .graph import Graph, last_years, replacement_cost, residual_value

Coefficients = Iterable[tuple[int, float]]


class ArcStep(NamedTuple):
    """An element's wait from a work, or from now, to its next."""

    column: int
    since: int
    state: int
    until: int


class ArcFlow:
    def __init__(self) -> None:
        self.costs: list[float] = []
        self.integers: list[int] = []
        self.rows: list[tuple[float, float, list[tuple[int, float]]]] = []
        self.works: dict[tuple[int, int, int, int], int] = {}  # (bridge, e, t, k) -> column
        self.closed: dict[tuple[int, int], int] = {}  # (bridge, t) -> column of "any closure"
        self.replaced: dict[tuple[int, int], int] = {}  # (bridge, t) -> column
        self.steps: dict[tuple[int, int], list[ArcStep]] = defaultdict(list)  # by (bridge, e)

    def column(self, cost: float, integer: bool = False) -> int:
        if integer:
            self.integers.append(len(self.costs))
        self.costs.append(cost)
        return len(self.costs) - 1

    def row(self, low: float, high: float, terms: Coefficients) -> None:
        self.rows.append((low, high, list(terms)))

    def add_bridge(self, b: int, batch: Batch, graph: Graph, binary_works: bool = False) -> None:
        """The graph is that of NEVER.

        Flow is integral by itself once closures are, unless other rows tie works together.
        """
        elements, end, _ = graph.cost.shape
        costs = {t: replacement_cost(batch, b, t) for t in range(1, end)}
        replaced = {t: self.column(cost, True) for t, cost in costs.items() if cost < np.inf}
        if batch.replacement[b] != NO_REPLACEMENT:
            self.row(0 if batch.replace_in[b, NEVER] else 1, 1, ((c, 1) for c in replaced.values()))
        self.replaced |= {(b, t): column for t, column in replaced.items()}
        for e in range(elements):
            self._add_element(b, e, batch, graph, replaced, binary_works)
        for t in range(1, end):
            self._add_closures(b, t, graph)
        for e in range(elements if graph.whole_projects.any() else 0):
            self._keep_projects_whole(b, e, graph)

    def _keep_projects_whole(self, b: int, e: int, graph: Graph) -> None:
        """A column for each year holds the flow that waits through it below the window."""
        changes: dict[int, list[tuple[int, float]]] = defaultdict(list)
        lasts = graph.lasts[e].tolist()
        for column, since, state, until in self.steps[b, e]:
            if (first_below := since + max(lasts[state], 0) + 1) < until:
                changes[first_below].append((column, 1))
                changes[until].append((column, -1))
        before: list[tuple[int, float]] = []
        for t in range(min(changes, default=len(graph.whole_projects)), len(graph.whole_projects)):
            waiting = self.column(0.0)
            self.row(0, 0, [*before, *changes[t], (waiting, -1)])
            if graph.whole_projects[t] and (b, t) in self.closed:
                self.row(-np.inf, 1, [(waiting, 1), (self.closed[b, t], 1)])
            before = [(waiting, 1)]

    def _add_element(
        self, b: int, e: int, batch: Batch, graph: Graph, replaced: dict[int, int], is_binary: bool
    ) -> None:
        end = graph.cost.shape[1]
        last = last_years(graph, e).tolist()
        arriving: dict[tuple[int, int], list[tuple[int, float]]] = defaultdict(list)  # year, tier
        renewed = {t: [(column, -1.0)] for t, column in replaced.items()}

        def steps_from(t: int, k: int, may_be_replaced: bool = True) -> list[tuple[int, float]]:
            state = k + 1 if t else 0
            waits = (graph.overdue[e, state, 0] * graph.discount[t]).tolist()
            arcs = []
            for tier, final in enumerate(last[t][k]):
                # Only tier 0 leads past the horizon.
                for year in range(graph.earliest[e, t, k], min(final + 1, end + (tier == 0))):
                    arcs.append((self.column(waits[year - t]), 1.0))
                    arriving[year, tier].append(arcs[-1])
                    self.steps[b, e].append(ArcStep(arcs[-1][0], t, state, year))
            # A work before a replacement gives back the residual value that its cost allows for.
            is_last = t and graph.earliest[e, t, k] == end
            refund = residual_value(batch, b, e, t, k) if is_last else 0.0
            for year in replaced if may_be_replaced else ():
                if t < year <= graph.latest[e, t, k]:
                    arcs.append((self.column(waits[year - t] + refund), 1.0))
                    renewed[year].append(arcs[-1])
                    self.steps[b, e].append(ArcStep(arcs[-1][0], t, state, year))
            return arcs

        self.row(1, 1, steps_from(0, 0))
        for t, k in np.argwhere(np.isfinite(graph.cost[e]))[1:].tolist():
            arcs = steps_from(t, k)
            work = self.works[b, e, t, k] = self.column(graph.cost[e, t, k], is_binary)
            self.row(0, 0, [*arcs, (work, -1)])
            arriving[t, int(graph.tier[e, t, k])].append((work, -1))
        for t, column in replaced.items():
            self.row(0, 0, [*steps_from(t, batch.replacement[b], False), (column, -1)])
            self.row(0, 0, renewed[t])
        for (year, _), terms in arriving.items():
            if year < end:
                self.row(0, 0, terms)

    def _add_closures(self, b: int, t: int, graph: Graph) -> None:
        users = [
            [
                (int(graph.grade[e, t, k]), self.works[b, e, t, k])
                for k in np.flatnonzero(grades).tolist()
            ]
            for e, grades in enumerate(graph.grade[:, t])
        ]
        at_least = {}
        below = 0
        for grade in sorted({grade for works in users for grade, _ in works}):
            at_least[grade] = self.column(graph.closure[t, grade] - graph.closure[t, below], True)
            if below:
                self.row(-np.inf, 0, [(at_least[grade], 1), (at_least[below], -1)])
            else:
                self.closed[b, t] = at_least[grade]
            below = grade
        for works in users:
            for grade in {grade for grade, _ in works}:
                longer = [(work, 1.0) for needs, work in works if needs >= grade]
                self.row(-np.inf, 0, [*longer, (at_least[grade], -1)])

    def spending(self, batch: Batch) -> tuple[list[int], np.ndarray, np.ndarray, np.ndarray]:
        """The columns that cost the agency money, each with its bridge, its year and that cost."""
        rows = [
            (c, b, t, batch.cost[b, e, k] + batch.surcharge[b, e, t])
            for (b, e, t, k), c in self.works.items()
        ]
        rows += [(c, b, t, batch.setup[b]) for (b, t), c in self.closed.items()]
        for (b, t), c in self.replaced.items():
            own = batch.cost[b, 0, batch.replacement[b]] + batch.surcharge[b, 0, t]
            rows.append((c, b, t, own + batch.setup[b]))
        columns, bridges, years, costs = zip(*rows, strict=True)
        return list(columns), np.array(bridges), np.array(years), np.array(costs)

    def to_highs(self, time_limit: float, scale: float = 1, **options: float) -> highspy.Highs:
        """A solver that holds the model, with its costs times `scale`, set to close the gap."""
        highs = highspy.Highs()
        count = len(self.costs)
        highs.silent()
        low, high, rows = zip(*self.rows, strict=True)
        starts = np.cumsum([0, *map(len, rows)])[:-1]
        columns, weights = np.array([term for row in rows for term in row]).reshape(-1, 2).T
        kinds = np.ones(len(self.integers), np.uint8)
        options |= {"mip_rel_gap": 0.0, "time_limit": float(time_limit)}
        statuses = [
            *(highs.setOptionValue(name, value) for name, value in options.items()),
            highs.addVars(count, np.zeros(count), np.ones(count)),
            highs.changeColsCost(count, np.arange(count), scale * np.array(self.costs)),
            highs.changeColsIntegrality(len(kinds), np.array(self.integers, int), kinds),
            highs.addRows(
                len(rows), list(low), list(high), len(columns), starts, columns.astype(int), weights
            ),
        ]
        # A warning here means that HiGHS dropped a weight too small to matter. That only loosens
        # a budget's row, so bounds hold, and plans are checked afterwards.
        if highspy.HighsStatus.kError in statuses or highs.getNumRow() != len(rows):
            raise InternalError("HiGHS refused the integer programme")
        return highs

    def plans(self, highs: highspy.Highs, batch: Batch) -> np.ndarray:
        chosen = highs.getSolution().col_value
        plans = np.full(batch.committed.shape, NO_WORK, np.int8)
        for (b, e, t, k), column in self.works.items():
            if chosen[column] > 0.5:
                plans[b, e, t] = k
        for (b, t), column in self.replaced.items():
            if chosen[column] > 0.5:
                plans[b, :, t] = batch.replacement[b]
        return plans
