"""The works of many plans, each with its cost, the reason for its year, and what it rests on."""

import numpy as np
import pandas as pd

from bridgecp.accelerator import NO_WORK, Batch
from bridgecp.results.reasons import reasons

from .bridge_arrays import BridgeArrays
from .steps import Steps

BASES = ["committed", "inspection", "forecast"]  # the firmest first


def _one_for_each_work(batch: Batch, steps: Steps, plans: np.ndarray) -> Steps:
    """The steps that end in a work. Of a replacement's, that of the element that is due first."""
    steps = steps.take(np.flatnonzero(steps.until < plans.shape[2]))
    replaces = plans[steps.bridge, steps.element, steps.until] == batch.replacement[steps.bridge]
    urgency = np.where(replaces, steps.since + steps.look_up(batch.window)[:, 1], 0)
    order = np.lexsort((steps.element, urgency, steps.until, steps.bridge))
    steps = steps.take(order)
    replaces = replaces[order]
    is_first = np.diff(steps.bridge * plans.shape[2] + steps.until, prepend=-1) != 0
    return steps.take(np.flatnonzero(is_first | ~replaces))


def list_works(
    bridges: BridgeArrays, batch: Batch, steps: Steps, plans: np.ndarray, own_plans: np.ndarray
) -> pd.DataFrame:
    """By bridge, year and element.

    A closure's first committed work, or else its first work, carries the set-up cost.
    A replacement is one work: treatment 0 of an element after the last.
    """
    steps = _one_for_each_work(batch, steps, plans)
    b = steps.bridge
    e = steps.element
    year = steps.until
    k = plans[b, e, year]
    earliest, latest = steps.since + steps.look_up(batch.window).T
    replaces = k == batch.replacement[b]
    usable = steps.look_up(batch.usable)[np.arange(len(b)), batch.tier[b, e, k]]
    open_years_so_far = batch.is_open.cumsum(axis=1)
    open_years_to_latest = open_years_so_far[b, np.minimum(latest, bridges.policy.horizon)]
    own_first = (own_plans != NO_WORK).cumsum(axis=2)[b, e]  # [work, year] with no budget
    done_before = (plans != NO_WORK).cumsum(axis=2)[b, e, year - 1]
    is_held_up = own_first[np.arange(len(b)), year - 1] > done_before
    is_committed = batch.committed[b, e, year] != NO_WORK
    why = reasons(
        year=year,
        earliest=np.where(replaces, 1, earliest),
        latest=latest,
        committed=is_committed,
        may_be_late=bridges.defers,
        overdue=(steps.since == 0) & (steps.look_up(bridges.years_above()) < 1),
        last_chance=year - steps.since == usable,
        before_blackout=open_years_so_far[b, year] == open_years_to_latest,
        shares_closure=((plans != NO_WORK).sum(axis=1)[b, year] > 1) & ~replaces,
        moved_for_budget=(own_plans[b, e, year] == NO_WORK) & (is_held_up | (year <= latest)),
        held_by_decision=(year > 1) & (year == bridges.columns["not_before"][b]),
        at_deadline=year == bridges.columns["fix_by"][b],
    )
    # [work, element] whether this is the first work of an element that inspectors found due
    is_first = (plans != NO_WORK).argmax(axis=2)[b] == year[:, None]
    mends = is_first & bridges.inspected_below_window()[b]
    is_found_due = np.where(replaces, mends.any(axis=1), mends[np.arange(len(b)), e])
    committed, inspection, forecast = (np.array(basis, object) for basis in BASES)
    closure = b * plans.shape[2] + year
    committed_first = np.lexsort((~is_committed, closure))  # an own price has the set-up in it
    opens_closure = np.zeros(len(b), bool)
    opens_closure[committed_first] = np.diff(closure[committed_first], prepend=-1) != 0
    setup = opens_closure * batch.setup[b]
    carrier = np.where(replaces, 0, e)  # of a replacement's amounts
    days = batch.days[b, carrier, k]
    day_cost = batch.day_price[b, batch.hours[b, carrier, k], year] / batch.discount[b, year]
    return pd.DataFrame({
        "bridge": b,
        "element": np.where(replaces, plans.shape[1], e),
        "year": year,
        "treatment": np.where(replaces, 0, k),
        "cost": batch.cost[b, carrier, k] + batch.surcharge[b, carrier, year] + setup,
        "years_late": np.maximum(year - latest, 0),
        "reason": why,
        "basis": np.select([is_committed, is_found_due], [committed, inspection], forecast),
        "years_early": latest - year,
        "days": days,
        "user_cost": days * day_cost,  # of a closure of its own
    })  # fmt: skip
