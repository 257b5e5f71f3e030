"""A strategy on paths of true wear. Every strategy meets the same paths."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from bridgecp.core.costs import life_cycle_cost, together
from bridgecp.core.works import Strategy

from .chance import amount_at, draw
from .element import WAIT, WornElement
from .strategies import Decide

Outcomes = dict[str, NDArray[np.float64]]  # each has a value for each path
_SUMS = "agency_cost", "user_cost", "overdue_cost", "residual_value", "closures", "years_below"
_PATHS_AT_ONCE = 5000


def _pay_for_works(
    elements: list[WornElement],
    year: int,
    chosen: NDArray[np.int64],
    priced_as: Strategy,
    sums: Outcomes,
) -> None:
    bridge = elements[0].bridge
    agency = np.zeros(chosen.shape)
    user = np.zeros(chosen.shape)
    closes_lanes = np.zeros(chosen.shape, bool)
    for n, worn in enumerate(elements):
        agency[n] = worn.agency_cost[year, chosen[n]]
        user[n] = worn.user_cost[year, chosen[n]]
        closes_lanes[n] = np.array([0, *(each.days for each in worn.element.treatments)])[chosen[n]]
    shared = priced_as.shares_closures
    count = np.any if shared else np.sum
    setups = count(chosen != WAIT, axis=0) * bridge.setup_cost
    delay = together(user.max(axis=0), user.sum(axis=0), bridge.overlap if shared else 0.0)
    discount = elements[0].model.discount(year)
    sums["agency_cost"] += (agency.sum(axis=0) + setups) * discount
    sums["user_cost"] += delay * discount
    sums["closures"] += count(closes_lanes, axis=0)


def _yearly_wear(
    elements: list[WornElement], count: int, seed: list[int]
) -> Iterator[NDArray[np.int64]]:
    """For each year in turn: [element, path] the years of ordinary wear that it brings."""
    own_random = np.random.default_rng(seed)
    shared_random = np.random.default_rng([*seed, 1])  # apart, so a correlation moves no own draw
    correlation = elements[0].settings.correlation
    while True:
        amounts = np.array([draw(own_random, worn.variance, count) for worn in elements])
        is_shared = shared_random.random(count) < correlation
        uniform = shared_random.random(count)[is_shared]
        amounts[:, is_shared] = [amount_at(worn.variance, uniform) for worn in elements]
        yield amounts


def _some_paths(
    elements: list[WornElement], decide: Decide, priced_as: Strategy, count: int, seed: list[int]
) -> Outcomes:
    yearly_wear = _yearly_wear(elements, count, seed)
    horizon = elements[0].bridge.horizon
    sums = {name: np.zeros(count) for name in _SUMS}
    start, true_wear, reckoned = np.zeros((3, len(elements), count), np.int64)

    def wear_for_a_year(year: int) -> None:
        true_wear[:] += next(yearly_wear)
        for n, worn in enumerate(elements):
            reckoned[n] = true_wear[n] if worn.settings.is_inspected(year) else reckoned[n] + 1
            sums["overdue_cost"] += worn.waiting_cost(year, start[n], true_wear[n])

    for year in range(1, horizon + 1):
        wear_for_a_year(year)
        chosen = decide(year, start.T, reckoned.T).T
        _pay_for_works(elements, year, chosen, priced_as, sums)
        for n, worn in enumerate(elements):
            sums["years_below"] += true_wear[n] > worn.life[start[n]]
            treated = chosen[n] != WAIT
            start[n, treated] = worn.start_after[year, chosen[n, treated]]
            true_wear[n, treated] = reckoned[n, treated] = 0
    for n, worn in enumerate(elements):
        sums["residual_value"] += worn.residual_value(start[n], reckoned[n])
    wear_for_a_year(horizon + 1)  # the certain model charges overdue cost for this year too
    return sums


def simulate(
    elements: list[WornElement], decide: Decide, priced_as: Strategy, paths: int, stream: int = 0
) -> Outcomes:
    """The paths depend on the settings' seed, and on the `stream`."""
    seed = elements[0].settings.seed
    parts = [
        _some_paths(
            elements, decide, priced_as, min(paths - done, _PATHS_AT_ONCE), [seed, stream, done]
        )
        for done in range(0, paths, _PATHS_AT_ONCE)
    ]
    sums = {name: np.concatenate([part[name] for part in parts]) for name in _SUMS}
    costs = sums["agency_cost"], sums["user_cost"], sums["residual_value"], sums["overdue_cost"]
    return sums | {"lcc": life_cycle_cost(*costs)}
