"""Monte Carlo risk analysis, optimising again for every sample."""

from functools import partial

import numpy as np
import pandas as pd
from scipy import stats

from bridgecp.core.extras.refusals import check_is_bridge, refuse_own_closure_cost
from bridgecp.core.works import COMPARED
from bridgecp.errors import Infeasible, InputError, checked, warn
from bridgecp.model import values
from bridgecp.model.bridge import Bridge
from bridgecp.model.distributions import Distribution
from bridgecp.optimise.solving import solve
from bridgecp.parallel.cores import chunks, mapper

from . import safety
from .risk_result import OUTCOMES, Risk, standard_error
from .variants import batch_size, solve_all, vary, warn_of_idle_inputs

MAX_SAMPLES = 1_000_000

_Outcome = tuple[float, float, str, str]  # the traditional and the concurrent LCC, status and note


def _draw(distribution: Distribution, count: int, random: np.random.Generator) -> np.ndarray:
    kind, given = distribution.chosen()
    first = given[0]
    last = given[-1]
    if (last - first if kind in ("uniform", "triangular") else last) == 0:
        return np.full(count, first)
    if kind == "uniform":
        law = stats.uniform(first, last - first)
    elif kind == "triangular":
        law = stats.triang((given[1] - first) / (last - first), first, last - first)
    elif kind == "normal":
        law = stats.norm(first, last)
    else:  # from the mean and sd of the value to those of its logarithm
        variance = np.log1p((last / first) ** 2)
        law = stats.lognorm(np.sqrt(variance), scale=first * np.exp(-variance / 2))
    return law.rvs(count, random_state=random)


def _draws(bridge: Bridge, count: int, seed: np.random.SeedSequence) -> pd.DataFrame:
    """All draws are made here, before any are handed out, so workers cannot change them."""
    streams = map(np.random.default_rng, seed.spawn(len(bridge.uncertainty)))
    laws = zip(bridge.uncertainty.items(), streams, strict=True)
    drawn = {name: _draw(law, count, random) for (name, law), random in laws}
    return pd.DataFrame(drawn, index=range(count))


def _assess(
    bridge: Bridge, time_limit: float | None, changes: list[dict[str, float]], stop: np.ndarray
) -> tuple[list[_Outcome], np.ndarray]:
    """A row per sample, and the lifetimes of the valid ones. No time limit means no solving."""
    variants = vary(bridge, changes)
    valid = [variant for variant in variants if isinstance(variant, Bridge)]
    rows: list[_Outcome] = []
    if time_limit is not None:
        solved = iter(solve_all(valid, stop, time_limit))
        for variant in variants:
            if isinstance(variant, str):
                rows.append((np.nan, np.nan, "invalid", variant))
                continue
            both = next(solved)
            statuses = {each.status for each in both.values()}
            gravest_first = "infeasible", "unknown", "feasible", "optimal"
            worst = next(status for status in gravest_first if status in statuses)
            traditional, concurrent = (both[strategy].amounts["lcc"] for strategy in COMPARED)
            rows.append((traditional, concurrent, worst, ""))
    return rows, safety.lifetimes(bridge, valid)


def risk(
    bridge: Bridge,
    samples: int = 1000,
    seed: int = 0,
    *,
    confidence: float | str = 0.95,
    time_limit: float = 60,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Risk:
    """Draw the bridge's uncertain inputs many times, and solve each sample.

    Each input of the bridge's `uncertainty` block is drawn independently of the others. The costs
    assume that a sample is foreseen for the whole horizon; `adapt` does not assume that.

    Parameters
    ----------
    bridge : Bridge
        It may carry a cost model, unless the model overrides `closure_cost`.
    samples : int, default 1000
        How many samples to draw.
    seed : int, default 0
        The same seed gives the same samples, whatever the number of workers.
    confidence : float or str, default 0.95
        The probability, as 0.95 or "95%", with which the cautious schedule should keep every
        element from falling below its window.
    time_limit : float, default 60
        Seconds for each sample.
    workers : int, optional
        How many local cores to use. The default is all of them.
    scheduler : str, optional
        The address of a Dask cluster to run on.

    Returns
    -------
    Risk

    Raises
    ------
    Infeasible
        If no schedule is found for the bridge as given.

    Examples
    --------
    >>> setup = {"uncertainty": {"setup_cost": {"uniform": [0, 1000]}}}
    >>> found = bridgecp.risk(bridgecp.load("params/paper.yaml").replace(setup), samples=5)
    >>> found.samples["concurrent_lcc"].between(4_808_179, 4_811_179).tolist()
    [True, True, True, True, True]
    """
    check_is_bridge(bridge, "risk")
    refuse_own_closure_cost(bridge, "risk")
    count = checked("samples", values.whole_number(1, MAX_SAMPLES), samples)
    seed = checked("seed", values.whole_number(0, 10**15), seed)
    level = checked("confidence", values.share, confidence)
    time_limit = checked("time_limit", values.seconds, time_limit)
    title = bridge.name or "bridge"
    if not bridge.uncertainty:
        warn(f"{title}: there is no uncertainty block, so every sample is the bridge as it is.")
    warn_of_idle_inputs(bridge, bridge.uncertainty)
    nominal = solve(bridge, time_limit=time_limit)
    if nominal.lcc is None:
        raise Infeasible(*nominal.reasons)
    draws, fresh = (_draws(bridge, count, each) for each in np.random.SeedSequence(seed).spawn(2))
    with mapper(workers, scheduler) as run:

        def assess(
            drawn: pd.DataFrame, limit: float | None, label: str
        ) -> tuple[list[_Outcome], np.ndarray]:
            changes = [dict(zip(drawn, row, strict=True)) for row in drawn.to_numpy().tolist()]
            parts = [changes[part] for part in chunks(count, batch_size(bridge))]
            rows, lives = zip(*run(partial(_assess, bridge, limit), parts, label), strict=True)
            return [row for some in rows for row in some], np.concatenate(lives)

        rows, lives = assess(draws, time_limit, "Samples")
        if not len(lives):
            raise InputError(
                f"{title}: no sample makes a valid bridge; narrow the uncertainty.", rows[0][-1]
            )
        fresh_lives = assess(fresh, None, "Fresh samples")[1]
    table = draws.join(pd.DataFrame(rows, columns=[*OUTCOMES[:2], "status", "note"]))
    table.insert(len(draws.columns) + 2, "saving", table[OUTCOMES[0]] - table[OUTCOMES[1]])
    breached = safety.breaches(bridge, nominal.works, lives)
    elements = pd.DataFrame({"element": [element.name for element in bridge.elements]})
    elements["breach_probability"] = breached.mean(axis=0)
    elements["standard_error"] = standard_error(breached.mean(axis=0), len(lives))
    elements[["condition_margin", "wear_margin"]] = safety.margins(bridge, nominal.works)
    first_years = pd.DataFrame(safety.new_breaches(bridge, nominal.works, lives))
    elements["new_breach_probability"] = first_years.notna().mean()
    elements["new_breach_year"] = first_years.quantile(0.5, interpolation="lower")
    cautious = safety.cautious_plan(bridge, nominal.works, lives, level, time_limit)
    held = None
    if cautious is not None and len(fresh_lives):
        held = safety.hold_share(bridge, cautious.works, fresh_lives)
    breach = float(breached.any(axis=1).mean())
    new = float(first_years.notna().any(axis=1).mean())
    return Risk(
        seed, level, table, nominal, breach, elements, cautious, held, len(fresh_lives), new
    )
