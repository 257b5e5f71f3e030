"""Each bridge on its own, under both strategies."""

from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from bridgecp.parallel.cores import Mapper
from bridgecp.results.infeasibility import why_infeasible
from bridgecp.search.arrays import NO_WORK
from bridgecp.search.engine import search_batch

from .bridge_arrays import BridgeArrays
from .commitments import committed_works
from .outcomes import Outcome, Steps, joined, outcome_of, poor_area


class Unbudgeted(NamedTuple):
    status: np.ndarray
    bound: np.ndarray
    traditional_lcc: np.ndarray
    plans: np.ndarray
    poor_areas: np.ndarray  # [year] under the traditional strategy, and with no work
    outcome: Outcome


def _solve_some(time_limit: float, fleet: BridgeArrays, stop: np.ndarray) -> Unbudgeted:
    batch = fleet.to_batch()
    new, old = (search_batch(batch, shared, stop, time_limit) for shared in (True, False))
    others = old.plans, np.full_like(old.plans, NO_WORK)
    return Unbudgeted(
        new.status.astype(object),
        new.bound,
        np.where(old.status == "infeasible", np.nan, old.costs.lcc),
        new.plans,
        np.array([poor_area(fleet, Steps.of(plans)) for plans in others]),
        outcome_of(fleet, batch, new.plans, new.plans),
    )


def solve_each(fleet: BridgeArrays, run: Mapper, time_limit: float) -> Unbudgeted:
    done = run(partial(_solve_some, time_limit), [fleet.take(r) for r in fleet.parts()], "Bridges")
    *arrays, poor_areas, outcomes = zip(*done, strict=True)
    status, bound, traditional, plans = map(np.concatenate, arrays)
    return Unbudgeted(
        status, bound, traditional, plans, np.sum(poor_areas, axis=0), joined(list(outcomes))
    )


def why_stuck(records: pd.DataFrame, fleet: BridgeArrays, stuck: np.ndarray) -> pd.Series:
    """A reason for each infeasible bridge. Those with the same first windows have the same."""
    rows, reasons, known = np.flatnonzero(stuck), [], dict[bytes, str]()
    fleet = fleet.take(rows)
    for part in fleet.parts():
        batch = fleet.take(part).to_batch()
        for row, window, usable, promised in zip(
            rows[part], batch.window, batch.usable, batch.committed, strict=True
        ):
            key = window.tobytes() + usable.tobytes() + promised.tobytes()
            if key not in known:
                bridge = fleet.policy.bridge(
                    records.iloc[row].to_dict(), committed_works(fleet.policy, promised)
                )
                known[key] = " ".join(why_infeasible(bridge, "concurrent")).removesuffix(".")
            reasons.append(f"infeasible: {known[key]}")
    return pd.Series(reasons, rows, object)
