"""The search as the rest of the package calls it: a batch in, plans and bounds out."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bridgecp.core.costs import TIE_DISCOUNT
from bridgecp.core.works import CONCURRENT, Strategy
from bridgecp.errors import InternalError
from bridgecp.model.money import FLOAT_ERROR

from .arrays import NO_WORK, Batch, PlanCosts, account
from .branching import Part, Region, Space, WaysOut
from .graph import graph_of
from .proof import Proof
from .rounds import GLANCE, QUICK, search_rows
from .stopping import limited

_LARGE = 10_000  # works; on a larger graph, even the quick rounds must be held to the time limit


class Found(NamedTuple):
    """Per bridge. The plan is empty if the status is "infeasible" (proven) or "unknown"."""

    plans: np.ndarray
    costs: PlanCosts
    bound: np.ndarray
    status: np.ndarray

    @property
    def has_plan(self) -> np.ndarray:
        return (self.status == "optimal") | (self.status == "feasible")

    @property
    def is_stopped(self) -> np.ndarray:
        return (self.status == "feasible") | (self.status == "unknown")


def tie_margin(batch: Batch) -> np.ndarray:
    """The most by which the tie rule, in lowering residual values, can raise a bound."""
    most_residual = batch.residual.max(axis=(2, 3)).sum(axis=1) * batch.discount[:, -1]
    most_residual[batch.replacement >= 0] *= 2  # a new bridge's, and that of works after it
    return TIE_DISCOUNT * batch.limit.shape[1] * most_residual


class _Searched(NamedTuple):
    plans: np.ndarray
    cost: np.ndarray  # by bridge, with the tie rule's discount
    bounds: np.ndarray  # [bridge, year of replacement]


def _rounds_for(batch: Batch) -> np.ndarray:
    return QUICK if batch.residual[0].size <= _LARGE else GLANCE


def _rows(batch: Batch, strategy: Strategy, rounds: np.ndarray, stop: np.ndarray) -> _Searched:
    plans = np.full(batch.committed.shape, NO_WORK, np.int8)
    found = _Searched(plans, np.zeros(len(plans)), np.full(batch.limit.shape, np.inf))
    search_rows.run(batch.residual.size, batch, strategy, rounds, *found, stop=stop)
    return found


def year_replaced(batch: Batch, b: int, plan: np.ndarray) -> int:
    return int((plan[0] == batch.replacement[b]).argmax())


def _prove(batch: Batch, b: int, strategy: Strategy, found: _Searched, stop: np.ndarray) -> None:
    """Branch and bound, for each year of replacement that is still in doubt."""
    plan = found.plans[b]
    bounds = found.bounds[b]
    for year in np.argsort(bounds).tolist():
        if bounds[year] < found.cost[b] and not stop[0]:
            graph = graph_of(batch, b, strategy, year)
            has_plan = year == year_replaced(batch, b, plan)
            proof = Proof(graph, plan, found.cost[b], stop, has_plan)
            bounds[year] = max(bounds[year], proof.run())
            found.cost[b] = proof.cost


def _region(space: Space, plan: np.ndarray, cost: float, bounds: np.ndarray) -> Region:
    """All of a bridge's plans, starting from what the compiled rounds found."""
    known = year_replaced(space.batch, space.b, plan) if bounds.min() >= cost else None
    parts = [
        Part(bound, next(space.tickets), year, plan=plan.copy() if year == known else None)
        for year, bound in sorted(enumerate(bounds.tolist()), key=lambda pair: pair[0] == known)
        if bound < np.inf
    ]
    return Region(space, sorted(parts))


def _best_of(region: Region, plan: np.ndarray, cost: float) -> Part | None:
    """The region's best. If the rounds left `plan` unproven, it is one to fall back on."""
    space = region.space
    is_hard = region.bound < cost
    best = region.best(dive_first=is_hard and space.ways_out is not None)
    first = Part(cost, 0, year_replaced(space.batch, space.b, plan), plan=plan.copy())
    if cost < (best.bound if best else np.inf) and space.children(first) is None:
        return first
    return best


def search_region(
    batch: Batch, strategy: Strategy, ways_out: WaysOut | None, stop: np.ndarray
) -> tuple[Region, Part | None]:
    """The plans of a batch of one bridge, and the best that is found, for ranking."""
    [plan], [cost], [bounds] = _rows(batch, strategy, _rounds_for(batch), stop)
    region = _region(Space(batch, 0, strategy, ways_out, stop), plan, cost, bounds)
    return region, _best_of(region, plan, cost)


def _keep_constraints(space: Space, found: _Searched) -> None:
    plan, cost, bounds = (array[space.b] for array in found)
    region = _region(space, plan, cost, bounds)
    best = _best_of(region, plan, cost)
    plan[:], found.cost[space.b] = (best.plan, best.bound) if best else (NO_WORK, np.inf)
    bounds[:] = min(region.bound, found.cost[space.b])


def search_batch(
    batch: Batch,
    strategy: Strategy,
    stop: np.ndarray,
    time_limit: float,
    ways_out: Sequence[WaysOut | None] = (),
) -> Found:
    """The plan of least LCC for each bridge. A hard one gets about `time_limit` seconds.

    `ways_out` has an entry for each bridge, if any has constraints beyond its arrays.
    """
    plans, cost, bounds = found = _rows(batch, strategy, _rounds_for(batch), stop)
    constrained = {b: own for b, own in enumerate(ways_out) if own}
    for b, own_ways in constrained.items():
        with limited(stop, time_limit) as own:
            _keep_constraints(Space(batch, b, strategy, own_ways, own), found)
    for b in np.flatnonzero(bounds.min(axis=1) < cost).tolist():
        if time_limit and not stop[0] and b not in constrained:
            with limited(stop, time_limit) as own:
                _prove(batch, b, strategy, found, own)
    bound = bounds.min(axis=1)
    costs = account(batch, plans, strategy)
    unproven = bound < cost
    none = cost == np.inf
    lcc = costs.lcc
    tie_share = TIE_DISCOUNT * batch.limit.shape[1] + FLOAT_ERROR
    if not (none | (abs(cost - lcc) <= tie_share * costs.size)).all():
        raise InternalError("a plan's cost in the search differs from its LCC")
    if unproven.any():
        bound = bound - tie_margin(batch) - FLOAT_ERROR * costs.size
    status = np.array([["optimal", "feasible"], ["infeasible", "unknown"]])[1 * none, 1 * unproven]
    return Found(plans, costs, np.where(unproven | none, bound, lcc), status)


def guess_batch(batch: Batch, stop: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Good concurrent plans from one narrow beam, and whether each bridge has any."""
    plans, cost, _ = _rows(batch, CONCURRENT, GLANCE, stop)
    return plans, cost < np.inf
