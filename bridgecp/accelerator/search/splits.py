"""Splitting a graph in two, where the elements disagree about the calendar."""

from typing import NamedTuple

import numpy as np

from bridgecp.accelerator.compiling.compiler import Entry

from .arrays import NO_WORK
from .graph import Graph

_LONGEST = 30  # years in a split
_STEADY = 3.0  # the weight of disagreement that survives moving a split's ends by a year


class Split(NamedTuple):
    """What an element may do in the years first..last."""

    element: int | slice
    first: int
    last: int
    needs_work: bool
    banned: list[int] | slice  # treatments


Splits = tuple[Split, ...]
EVERY = slice(None)  # element or treatment


def some_work(element: int, first: int, last: int) -> Split:
    return Split(element, first, last, True, [])


def no_work(element: int | slice, first: int, last: int) -> Split:
    return Split(element, first, last, False, EVERY)


def restricted(graph: Graph, splits: Splits) -> Graph:
    cost = graph.cost.copy()
    latest = graph.latest.copy()
    for e, first, last, needs_work, banned in splits:
        if needs_work:
            np.minimum(latest[e, :first], last, out=latest[e, :first])  # no step over those years
        if banned:
            cost[e, first : last + 1, banned] = np.inf
    return graph._replace(cost=cost, latest=latest)


@Entry
def choose_split(multiplier: np.ndarray, recent: np.ndarray) -> tuple[int, int, int]:
    """The element and years on which the recent plans disagree most; element -1 if they agree.

    Disagreement counts for more the more the element pays towards closures, in those years and
    after them, since such an element sets the calendar for the rest. Disagreement that goes when
    the ends move by a year counts for less: both parts would just shift a work, and neither bound
    would rise.
    """
    plans, elements, end = recent.shape
    best = 0.0
    where = (-1, 0, 0)
    for e in range(elements):
        count = np.zeros((end + 1, end + 1))
        paid = np.zeros(end)
        for i in range(plans):
            following = end
            for t in range(end - 1, -1, -1):
                if t and recent[i, e, t] != NO_WORK:
                    following = t
                    paid[t] += multiplier[e, t, recent[i, e, t]]
                count[t, following] += 1
        for first in range(end):  # now count[first, last] is the plans with a work in those years
            for last in range(first + 1, end + 1):
                count[first, last] += count[first, last - 1]
        paid_later = 0.0
        for first in range(end - 1, 0, -1):
            paid_later = paid_later + paid[first]
            paid_within = 0.0
            for last in range(first, min(end, first + _LONGEST)):
                paid_within = paid_within + paid[last]
                some = count[first, last]
                if 0 < some < plans:
                    wider = count[first - 1, min(last + 1, end - 1)]
                    steady = min(count[first + 1, last - 1], plans - wider)
                    doubt = min(some, plans - some) + _STEADY * steady
                    if doubt * paid_within / some * paid_later > best:
                        best = doubt * paid_within / some * paid_later
                        where = (e, first, last)
    return where
