"""Expected costs when the elements of a bridge wear together.

In each year, with a chance equal to the correlation, one uniform draw decides the wear of every
element. Otherwise each element has a draw of its own. So the years since the last inspection are
taken one at a time, and each is a mixture of those two cases.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .chain import WearChain
from .chance import shared_draws


def _taken(value: NDArray[np.float64], states: Sequence[NDArray[np.int64]]) -> NDArray[np.float64]:
    """`value[np.ix_(*states)]`, which is several times faster one axis at a time."""
    for axis in reversed(range(len(states))):
        value = value.take(states[axis], axis)
    return value


def _with_own_draws(
    value: NDArray[np.float64], moves: Sequence[NDArray[np.int64]], chances: NDArray[np.float64]
) -> NDArray[np.float64]:
    for own in moves:  # each turn takes the first axis, and puts its new one last
        matrix = np.zeros((len(own), len(value)))
        np.add.at(matrix, (np.arange(len(own))[:, None], own), chances)
        value = np.tensordot(value, matrix, axes=(0, 1))
    return value


def _with_one_draw(
    value: NDArray[np.float64], moves: Sequence[NDArray[np.int64]], chances: NDArray[np.float64]
) -> NDArray[np.float64]:
    """The sum runs from the worst draw to the best.

    A bad draw takes most states of an element past its limit, where they are all alike. So each
    partial sum is kept once for each set of states that have moved alike in all draws so far.
    """
    total = np.zeros([1] * len(moves))
    set_of = [np.zeros(len(own), np.int64) for own in moves]  # for each element: [state]
    for draw in reversed(range(len(chances))):
        old_sets = []
        next_states = []
        for n, own in enumerate(moves):
            pairs = set_of[n] * value.shape[n] + own[:, draw]
            _, examples, new_set_of = np.unique(pairs, return_index=True, return_inverse=True)
            old_sets.append(set_of[n][examples])
            next_states.append(own[examples, draw])
            set_of[n] = new_set_of
        if total.shape != tuple(map(len, old_sets)):  # this draw has split a set
            total = _taken(total, old_sets)
        term = _taken(value, next_states)
        term *= chances[draw]
        total += term
    return _taken(total, set_of)


def _distinct_draws(
    moves: Sequence[NDArray[np.int64]], chances: NDArray[np.float64]
) -> tuple[list[NDArray[np.int64]], NDArray[np.float64]]:
    """Neighbouring draws that move every state alike, as one draw."""
    differs = np.diff(np.vstack(moves), axis=1, prepend=-1).any(axis=0)
    firsts = np.flatnonzero(differs)
    return [own[:, firsts] for own in moves], np.add.reduceat(chances, firsts)


def expected_together(
    chains: Sequence[WearChain], year: int, value: NDArray[np.float64]
) -> NDArray[np.float64]:
    """From the value by kinds at next year's inspection, its expectation by this year's places."""
    correlation = chains[0].correlation
    all_chances, amounts = shared_draws([chain.variance for chain in chains])
    for by_amount in zip(*(chain.moves(year) for chain in chains), strict=True):
        by_draw = [
            own.take(amount, axis=1, mode="clip")
            for own, amount in zip(by_amount, amounts, strict=True)
        ]
        moves, chances = _distinct_draws(by_draw, all_chances)
        apart = _with_own_draws(value, moves, chances)
        together = _with_one_draw(value, moves, chances)
        value = (1 - correlation) * apart + correlation * together
    return value
