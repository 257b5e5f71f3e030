"""Each bridge's own best plan, with no budget, under each strategy."""

from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from bridgecp.accelerator import WINDOW_FLOOR, Batch, Found, account, search_batch
from bridgecp.core.problem import Terms
from bridgecp.core.works import CONCURRENT, INDEPENDENT, TRADITIONAL
from bridgecp.model.money import exceeds
from bridgecp.optimise.searching import why_no_schedule
from bridgecp.parallel.cores import Mapper
from bridgecp.results.infeasibility import ALL_CLOSED

from .accounts import Accounts, account_batch, condition_areas, present_values
from .bridge_arrays import BridgeArrays


class OwnPlans(NamedTuple):
    """The arrays have an entry for each bridge, and are of the concurrent strategy unless named."""

    status: np.ndarray
    bound: np.ndarray
    plans: np.ndarray
    accounts: Accounts
    traditional: pd.DataFrame  # present values; NaN for a bridge that has no such plan
    traditional_areas: pd.DataFrame  # good and poor, by year
    no_work_areas: pd.DataFrame
    independent_lcc: np.ndarray  # NaN where it is not proven
    elements_due: np.ndarray  # how many elements' first windows end within the horizon


def _rules_may_bind(batch: Batch) -> np.ndarray:
    """[bridge] An inventory's rules forbid only plans that leave an element below its window."""
    is_due_late = batch.window[..., 1] > batch.lasts[:, WINDOW_FLOOR]  # as under grace years
    may_fall_below = batch.may_wait.any(axis=1) | is_due_late.any(axis=(1, 2))
    return may_fall_below & (batch.whole_projects | batch.fix_by.any(axis=1))


def _independent_lcc(
    batch: Batch, concurrent: Found, stop: np.ndarray, time_limit: float
) -> np.ndarray:
    """The least LCC of each bridge if every work has a closure of its own.

    Where no rule binds, the two strategies allow the same plans, and sharing never costs more. So
    a proven concurrent plan that gains nothing from sharing is the best independent plan too.
    """
    lcc = account(batch, concurrent.plans, INDEPENDENT).lcc
    gains_nothing = ~exceeds(lcc, concurrent.costs.lcc)
    is_settled = (concurrent.status == "optimal") & gains_nothing & ~_rules_may_bind(batch)
    if not is_settled.all():
        found = search_batch(batch.take(~is_settled), INDEPENDENT, stop, time_limit)
        lcc[~is_settled] = np.where(found.status == "optimal", found.costs.lcc, np.nan)
    return lcc


def _solve_part(
    time_limit: float, bridges: BridgeArrays, numbers: np.ndarray, stop: np.ndarray
) -> OwnPlans:
    batch = bridges.to_batch()
    concurrent = search_batch(batch, CONCURRENT, stop, time_limit)
    traditional = search_batch(batch, TRADITIONAL, stop, time_limit)
    has_no_traditional = pd.Series(traditional.status == "infeasible")
    return OwnPlans(
        status=concurrent.status.astype(object),
        bound=concurrent.bound,
        plans=concurrent.plans,
        accounts=account_batch(bridges, batch, numbers, concurrent.plans, concurrent.plans),
        traditional=present_values(traditional.costs).mask(has_no_traditional, axis=0),
        traditional_areas=condition_areas(bridges, traditional.plans),
        no_work_areas=condition_areas(bridges, bridges.no_work()),
        independent_lcc=_independent_lcc(batch, concurrent, stop, time_limit),
        elements_due=(batch.window[:, :, 0, 1] <= bridges.policy.horizon).sum(axis=1),
    )


def solve_each(bridges: BridgeArrays, run: Mapper, time_limit: float) -> OwnPlans:
    task = partial(_solve_part, time_limit)
    return bridges.in_parts(run, task, np.arange(len(bridges)), label="Bridges")


def _explain_part(bridges: BridgeArrays, stop: np.ndarray) -> np.ndarray:
    """Bridges with the same windows and commitments have the same reason, found once."""
    batch = bridges.to_batch()
    reasons = []
    known = dict[bytes, str]()
    for b, promised in enumerate(batch.committed):
        own = batch.window, batch.usable, batch.is_open, batch.fix_by, batch.lasts
        key = b"".join(array[b].tobytes() for array in own) + promised.tobytes()
        if key not in known:
            bridge = bridges.one(b, "")
            text = " ".join(why_no_schedule(Terms(bridge, "concurrent"), stop)).removesuffix(".")
            if bridge.blackout_years != tuple(sorted(bridges.policy.blackout_years)):
                closers = " and the policy's blackouts" * bool(bridges.policy.blackout_years)
                text = text.replace(ALL_CLOSED, f"not_before{closers} leaves it no year for that")
            known[key] = text
        reasons.append(f"infeasible: {known[key]}")
    return np.array(reasons, object)


def why_stuck(bridges: BridgeArrays, stuck: np.ndarray, run: Mapper) -> pd.Series:
    """The reason why each `stuck` bridge has no feasible schedule, by its row."""
    reasons = bridges.take(stuck).in_parts(run, _explain_part)
    return pd.Series(reasons, np.flatnonzero(stuck), object)
