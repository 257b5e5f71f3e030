"""Many variants of one bridge, solved in batches: the common ground of sweeps and risk."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from bridgecp.accelerator import Batch, CrossCheck, conflicts_of, search_batch, to_batch, works_of
from bridgecp.core.costs import model_of
from bridgecp.core.extras.terms import Terms
from bridgecp.core.works import COMPARED, Work
from bridgecp.errors import InputError, warn
from bridgecp.model.bridge import Bridge
from bridgecp.model.dotted import PARAMETERS
from bridgecp.optimise.own_closures import ranking_by_the_core
from bridgecp.optimise.shortlists import RankingShortlist
from bridgecp.results.schedule import Result

BATCH = 200
_BATCH_WITH_MODEL = 4
_CHECKED_EVERY = 100  # variants, besides the first and the last of a batch, are checked by the core
AMOUNTS = ("agency_cost", "user_cost", "residual_value", "overdue_cost", "lcc")
_ROUNDED = (
    "length_km", "normal_speed_kmh", "work_speed_kmh", "time_value_per_hour", "accident_cost",
    "vehicle_cost_per_hour", "normal_accidents_per_million_km", "work_accidents_per_million_km",
)  # fmt: skip


class Solved(NamedTuple):
    status: str
    amounts: dict[str, float]  # the AMOUNTS, and the bound
    works: tuple[Work, ...]

    @classmethod
    def of(cls, result: Result) -> "Solved":
        amounts = {name: getattr(result, name) for name in (*AMOUNTS, "bound")}
        known = {name: np.nan if amount is None else amount for name, amount in amounts.items()}
        return cls(result.status, known, result.works)


def warn_of_idle_inputs(bridge: Bridge, varied: Collection[str]) -> None:
    """Of inputs that are varied, though the result cannot follow them."""
    title = bridge.name or "bridge"
    parameters = [name for name in varied if name.startswith(PARAMETERS)]
    if parameters and not bridge.cost_model:
        warn(
            f"{title}: {parameters[0]} is varied, but only a cost model reads parameters and the "
            "bridge has none, so nothing will change; give one with with_costs or --costs."
        )
    if "discount_rate" in varied and bridge.cost_model and _ignores_the_rate(bridge):
        warn(
            f"{title}: discount_rate is varied, but {bridge.cost_model.name}.discount does not "
            "depend on it; vary another input, or read self.bridge.discount_rate in that method."
        )
    _warn_of_rounding(bridge, varied)


def _ignores_the_rate(bridge: Bridge) -> bool:
    years = range(bridge.horizon + 2)
    one, other = (model_of(bridge.varied({"discount_rate": rate})) for rate in (0.03, 0.07))
    return all(one.discount(year) == other.discount(year) for year in years)


def _warn_of_rounding(bridge: Bridge, varied: Collection[str]) -> None:
    """Small changes of these inputs vanish when the costs per vehicle are rounded."""
    decimals = bridge.traffic.round_unit_costs if bridge.traffic else None
    rounded = [name for name in varied if name.removeprefix("traffic.") in _ROUNDED]
    if rounded and decimals is not None and "traffic.round_unit_costs" not in varied:
        warn(
            f"{bridge.name or 'bridge'}: {rounded[0]} is varied, but traffic.round_unit_costs "
            f"rounds each cost per vehicle to {decimals} decimals, so its effect comes in steps or "
            "not at all. To turn that off, remove the key, or use "
            'bridge.replace({"traffic.round_unit_costs": None}).'
        )


def vary(bridge: Bridge, changes: Sequence[Mapping[str, object]]) -> list[Bridge | str]:
    """The bridge under each set of changes, or the reason why they make no valid bridge."""
    variants: list[Bridge | str] = []
    certain = bridge.varied({"uncertainty": {}})
    for change in changes:
        try:
            variants.append(certain.varied(change))
        except InputError as error:
            variants.append(error.faults[0])
    return variants


def _by_the_core(terms: Terms, stop: np.ndarray, time_limit: float) -> Solved:
    ranking = ranking_by_the_core(terms, RankingShortlist(terms.bridge, 1, None), time_limit, stop)
    return Solved.of(ranking.first())


def _by_the_accelerator(
    every: list[Terms], batch: Batch, stop: np.ndarray, time_limit: float
) -> list[Solved]:
    conflicts = [conflicts_of(terms) for terms in every]
    found = search_batch(batch, every[0].flags, stop, time_limit, conflicts)
    for at in {0, len(every) - 1, *range(0, len(every), _CHECKED_EVERY)}:
        check = CrossCheck(every[at], batch.take(slice(at, at + 1)))
        if found.has_plan[at]:
            check.schedules([found.plans[at]])
    amounts = np.column_stack([*found.costs[:4], found.costs.lcc, found.bound])
    amounts[found.status == "infeasible"] = np.nan
    amounts[found.status == "unknown", :-1] = np.nan
    solved = []
    for at, terms in enumerate(every):
        named = dict(zip((*AMOUNTS, "bound"), amounts[at].tolist(), strict=True))
        solved.append(Solved(str(found.status[at]), named, works_of(terms.bridge, found.plans[at])))
    return solved


def batch_size(bridge: Bridge) -> int:
    """How many variants are solved at once. A cost model's tables are large and slow to fill."""
    return _BATCH_WITH_MODEL if bridge.cost_model else BATCH


def solve_all(
    bridges: Sequence[Bridge], stop: np.ndarray, time_limit: float
) -> list[dict[str, Solved]]:
    """Each bridge under each strategy. The amounts of an infeasible one are NaN."""
    solved: list[dict[str, Solved]] = [{} for _ in bridges]
    for horizon in {bridge.horizon for bridge in bridges}:
        rows = [row for row, bridge in enumerate(bridges) if bridge.horizon == horizon]
        batch = to_batch([bridges[row] for row in rows])
        for strategy in COMPARED:
            every = [Terms(bridges[row], strategy) for row in rows]
            if every[0].needs_the_core:
                results = [_by_the_core(terms, stop, time_limit) for terms in every]
            else:
                results = _by_the_accelerator(every, batch, stop, time_limit)
            for row, result in zip(rows, results, strict=True):
                solved[row][strategy] = result
    return solved
