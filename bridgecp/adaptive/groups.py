"""The least expected cost of a group of elements, by backward induction over their joint state.

If one group holds every element, that is exact. Otherwise each group bears a share of the cost of
each closure that it uses, and shares that sum to 1 give a lower bound.
"""

import math
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bridgecp.core.costs import together

from .chain import WearChain
from .correlation import expected_together
from .element import WAIT, WornElement

# Counts of joint states. They bound time and memory, so the input alone decides the groups.
_MOST_IN_A_YEAR = (1_200_000, 400_000, 120_000, 40_000, 10_000, 0)  # for a group, tried in turn
_MOST_IN_ALL_YEARS = 50_000_000
_MOST_IF_SEVERAL = 15_000_000  # several groups are solved several times
_MOST_CHOICES = 4096  # of a group in a year


class WorkCosts(NamedTuple):
    """[choice] present values. A year's works pay all their `own`, and the largest `closure`."""

    own: NDArray[np.float64]
    closure: NDArray[np.float64]

    @classmethod
    def of(cls, worn: WornElement, year: int) -> "WorkCosts":
        bridge = worn.bridge
        user = worn.user_cost[year]
        not_hidden = together(0.0, user, bridge.overlap)
        closure = bridge.setup_cost + user - not_hidden
        closure[WAIT] = 0
        worth = worn.model.discount(year)
        return cls((worn.agency_cost[year] + not_hidden) * worth, closure * worth)


class Group(NamedTuple):
    chains: list[WearChain]
    lcc: float
    onward: dict[
        int, NDArray[np.float64]
    ]  # by year: [place of each element] the least cost to come


def _expected(
    chains: list[WearChain], year: int, value: NDArray[np.float64]
) -> NDArray[np.float64]:
    """From next year's value by kinds, this year's by places."""
    if len(chains) > 1 and chains[0].reveals_shared_wear(year):
        costs = [chain.onward(year).cost for chain in chains]
        return expected_together(chains, year, value) + reduce(np.add.outer, costs)
    for chain in chains:  # each turn takes the first axis, and puts its new one last
        cost, chances = chain.onward(year)
        value = np.tensordot(value, chances, axes=(0, 1))
        value += cost
    return value


def _best_choice(
    chains: list[WearChain], year: int, onward: NDArray[np.float64], share: float
) -> NDArray[np.float64]:
    """[kind of each element] the least cost of this year's works and all that follows.

    The works are taken in order of their closure's cost, so each in turn is the year's dearest.
    """
    unpaid = onward.copy()  # the least so far, with no closure paid for
    works = []
    for axis, chain in enumerate(chains):
        must_work = np.flatnonzero(~chain.allowed[year][:, WAIT])
        unpaid.swapaxes(0, axis)[must_work] = np.inf
        own, closure = WorkCosts.of(chain.worn, year)
        works += [(closure[choice], axis, choice, own[choice]) for choice in range(1, len(own))]
    least = unpaid.copy()
    for closure, axis, choice, own in sorted(works):
        allowed = chains[axis].allowed[year]
        kinds = np.flatnonzero(allowed[:, choice])
        unpaid_by_kind = unpaid.swapaxes(0, axis)
        least_by_kind = least.swapaxes(0, axis)
        treated = unpaid_by_kind[len(allowed) + choice - 1] + own
        unpaid_by_kind[kinds] = np.minimum(unpaid_by_kind[kinds], treated)
        least_by_kind[kinds] = np.minimum(least_by_kind[kinds], treated + share * closure)
    return least[tuple(slice(len(chain.allowed[year])) for chain in chains)]


def solve_group(chains: list[WearChain], share: float = 1.0) -> Group:
    value = np.zeros([1] * len(chains))
    onward = {}
    for year in range(chains[0].worn.bridge.horizon, 0, -1):
        onward[year] = _expected(chains, year, value)
        value = _best_choice(chains, year, onward[year], share)
    return Group(chains, _expected(chains, 0, value).item(), onward)


def _states_by_year(chains: list[WearChain]) -> list[int]:
    years = chains[0].state_at
    return [math.prod(len(chain.state_at[year]) for chain in chains) for year in years]


def _packed(chains: list[WearChain], most: int) -> list[list[WearChain]]:
    groups = [chains[:1]]
    for chain in chains[1:]:
        larger = [*groups[-1], chain]
        choices = math.prod(1 + len(each.worn.element.treatments) for each in larger)
        if max(_states_by_year(larger)) <= most and choices <= _MOST_CHOICES:
            groups[-1] = larger
        else:
            groups.append([chain])
    return groups


def grouped(chains: list[WearChain]) -> list[list[WearChain]]:
    """As few groups as fit, with the dearest closures in the first."""
    dearest_first = sorted(chains, key=lambda chain: -chain.worn.user_cost[1:, 1:].mean())
    for most in _MOST_IN_A_YEAR:
        groups = _packed(dearest_first, most)
        states = sum(sum(_states_by_year(group)) for group in groups)
        if states <= (_MOST_IN_ALL_YEARS if len(groups) == 1 else _MOST_IF_SEVERAL):
            break
    return groups


def lower_bound(groups: list[list[WearChain]], first_share: float) -> float:
    """No strategy has a lower expected LCC. The other groups split what the first does not bear."""
    first, *others = groups
    other_share = (1 - first_share) / len(others)
    bound = solve_group(first, first_share).lcc
    return bound + sum(solve_group(group, other_share).lcc for group in others)
