"""Whether a fixed plan keeps every element above its lower bound, and plans that mostly do."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from bridgecp.accelerator import (
    Batch,
    conflicts_of,
    replacement_index,
    search_batch,
    starts_of,
    stoppable,
    to_batch,
    works_of,
)
from bridgecp.core.extras.terms import Terms
from bridgecp.core.windows import steps_of
from bridgecp.core.works import CONCURRENT, Work
from bridgecp.model.bridge import Bridge
from bridgecp.model.wear import condition_after, years_left, years_to_fall
from bridgecp.results.evaluation import evaluate
from bridgecp.results.schedule import Evaluation

_QUANTILES = np.array([1, 0.7, 0.5, 0.35, 0.25, 0.15, 0.1, 0.05, 0.02, 0])


class Stretch(NamedTuple):
    """The years from now, or from a work, to the element's next work or the horizon."""

    element: int
    start: int  # 0 for the present condition, otherwise 1 + the index of the treatment
    since: int  # the year in which it begins
    years: int


def stretches(bridge: Bridge, works: Sequence[Work]) -> Iterator[Stretch]:
    for e, element in enumerate(bridge.elements):
        names = [treatment.name for treatment in element.treatments]
        start = 0
        for step in steps_of(bridge, element, works):
            since = step.before.year
            yield Stretch(e, start, since, min(step.year, bridge.horizon) - since)
            if step.replaces:
                start = 1 + replacement_index(bridge)
            elif step.treatment:
                start = 1 + names.index(step.treatment.name)


def lifetimes(like: Bridge, samples: Sequence[Bridge]) -> np.ndarray:
    """[sample, element, start]: whole years for which the condition stays at or above lower."""
    last_state = max(max(starts_of(like, element)) for element in like.elements)
    lives = np.ones((len(samples), len(like.elements), 1 + last_state), np.int64)
    for s, bridge in enumerate(samples):
        for e, element in enumerate(bridge.elements):
            lower = bridge.range(element)[1]
            for start, (condition, factor) in starts_of(bridge, element).items():
                lives[s, e, start] = years_left(element.deterioration, condition, lower, factor)
    return lives


def breaches(bridge: Bridge, works: Sequence[Work], lives: np.ndarray) -> np.ndarray:
    """[sample, element]: whether it falls below its lower bound within the horizon."""
    breached = np.zeros(lives.shape[:2], bool)
    for e, start, _, years in stretches(bridge, works):
        breached[:, e] |= lives[:, e, start] < years
    return breached


def new_breaches(bridge: Bridge, works: Sequence[Work], lives: np.ndarray) -> np.ndarray:
    """[sample, element]: the first year below the lower bound that the plan does not foresee.

    It is NaN if there is none. An element that is overdue now, or planned late, is foreseen.
    """
    nominal = lifetimes(bridge, [bridge])[0]
    first = np.full(lives.shape[:2], np.nan)
    for e, start, since, years in stretches(bridge, works):
        if nominal[e, start] >= years:
            life = lives[:, e, start]
            year = np.where(life < years, since + np.maximum(life + 1, 0), np.nan)
            first[:, e] = np.fmin(first[:, e], year)
    return first


def margins(bridge: Bridge, works: Sequence[Work]) -> list[tuple[float, float]]:
    """Per element: its least condition above lower, and the share by which it may wear faster."""
    least = [(np.inf, np.inf)] * len(bridge.elements)
    for e, start, _, years in stretches(bridge, works):
        element = bridge.elements[e]
        condition, factor = starts_of(bridge, element)[start]
        wear = element.deterioration
        lower = bridge.range(element)[1]
        if years:
            above = condition_after(wear, condition, years, factor) - lower
            faster = float(years_to_fall(wear, condition, lower, factor)) / years - 1
            least[e] = min(least[e][0], above), min(least[e][1], faster)
    return least


def hold_share(bridge: Bridge, works: Sequence[Work], lives: np.ndarray) -> float:
    """The share of samples without a breach, apart from a backlog within the grace years."""
    lives = lives.copy()
    backlog = lifetimes(bridge, [bridge])[0, :, 0] < bridge.grace_years
    lives[:, backlog, 0] = np.maximum(lives[:, backlog, 0], bridge.grace_years)
    return float(1 - breaches(bridge, works, lives).any(axis=1).mean())


def _within_rules(batch: Batch, deadlines: np.ndarray) -> Batch:
    """The windows stay as they are, and no element waits longer than its deadline."""
    return batch._replace(longest_wait=deadlines.clip(0, batch.longest_wait).astype(np.int16))


def _relaxed(batch: Batch, deadlines: np.ndarray) -> Batch:
    """A work may come in any year up to its deadline."""
    window = np.minimum(batch.window, deadlines[..., None])
    window[..., 0] = 1
    return batch._replace(window=window, may_wait=np.zeros_like(batch.may_wait))


def cautious_plan(
    bridge: Bridge, nominal: Sequence[Work], lives: np.ndarray, confidence: float, time_limit: float
) -> Evaluation | None:
    """The cheapest plan found that holds in enough of the samples; not proven the cheapest.

    Candidates are the optima with every deadline brought forward to a low quantile of the sampled
    lifetimes. One must clear the confidence by two standard errors, to pass on fresh samples too.
    Only if none does within the rules may works come before their windows.
    """
    risk = 1 - confidence
    needed = min(1.0, confidence + 2 * np.sqrt(confidence * risk / len(lives)))
    deadlines = np.unique(np.quantile(lives, risk * _QUANTILES, axis=0, method="lower"), axis=0)
    backlog = lifetimes(bridge, [bridge])[0, :, 0] < bridge.grace_years
    deadlines[:, :, 0] = np.maximum(deadlines[:, :, 0], np.where(backlog, bridge.grace_years, 1))
    batch = to_batch([bridge], copies=len(deadlines))
    conflicts = [conflicts_of(Terms(bridge, "concurrent"))] * len(deadlines)
    for tightened in (_within_rules(batch, deadlines), _relaxed(batch, deadlines)):
        search = partial(
            search_batch, tightened, CONCURRENT, time_limit=time_limit, ways_out=conflicts
        )
        found = stoppable(search, time_limit)
        plans = [works_of(bridge, plan) for plan in found.plans[found.has_plan]]
        safe = [works for works in (nominal, *plans) if hold_share(bridge, works, lives) >= needed]
        if safe:
            priced = [evaluate(bridge, works) for works in safe]
            return min(priced, key=lambda plan: (not plan.feasible, plan.lcc))
    return None
