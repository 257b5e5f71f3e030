"""From an inventory to a programme."""

import os
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from bridgecp.accelerator import NO_WORK
from bridgecp.errors import Infeasible, InputError, checked, collected_warnings
from bridgecp.model import values
from bridgecp.parallel.cores import Mapper, mapper

from .accounts import accounts_of
from .bridge_arrays import BridgeArrays
from .budget.allocation import BoundedPlans
from .budget.amounts import BudgetLike
from .budget.limits import Clock, Limits
from .budget.overdue_prices import FinishedPlans, other_overdue_prices
from .budget.scenarios import BudgetStudy, study_budgets
from .commitments import Commitments
from .committed_rows import merged, read_rows
from .decisions import with_decisions
from .earlier_run import EarlierRun, Handover, undated_ratings
from .inventory.choosing_rows import Filters, Selection, choose_bridges
from .inventory.defaults import fill_gaps, with_overdue_prices
from .inventory.mapping import MappingLike, load_mapping
from .inventory.reading import read_inventory
from .inventory.rows import Cause, Inventory, because
from .inventory.sources import InventoryLike
from .own_plans import OwnPlans, solve_each, why_stuck
from .policy import Policy, PolicyLike, load_policy
from .programme import Programme
from .programme_tables import Planned, build_programme
from .request import Funding
from .waiting import Waits


def plan(
    inventory: InventoryLike,
    policy: PolicyLike = None,
    budget: BudgetLike | None = None,
    *,
    owner: Selection = None,
    county: Selection = None,
    ids: Selection = None,
    time_limit: float = 60,
    workers: int | None = None,
    scheduler: str | None = None,
    mapping: MappingLike = None,
    state: Selection = None,
    nhs: bool = False,
    defer: bool = False,
    scenarios: float | str | Iterable[float | str] | None = None,
    committed: InventoryLike | None = None,
    budget_time_limit: float | None = None,
    carry_over: bool = False,
    target: float | str | None = None,
    target_year: int | None = None,
    inflation: float | str | None = None,
    decisions: InventoryLike | None = None,
    sensitivity: bool = True,
    after: str | os.PathLike[str] | None = None,
) -> Programme:
    """Plan every bridge of an inventory at the least LCC, with or without a yearly budget.

    Parameters
    ----------
    inventory : path or DataFrame
        A row for each bridge, such as a US National Bridge Inventory file or your own register.
    policy, mapping : path, optional
        The prices and wear (by default the US example), and what the file's own headings mean.
    budget, scenarios : amount or list, optional
        The most to spend in a year, in the policy's currency, and other such amounts to compare.
        The budget may be a list or a table by year, whose last amount repeats.
    state, owner, county, ids, nhs : optional
        Plan only the bridges with these values, or only the National Highway System.
    defer, carry_over, sensitivity : bool
        Whether work may be late, unspent money is kept, and other overdue prices are tried.
    target, target_year : optional
        The largest share of deck area that may be poor, such as "2%", and in which year (10 by
        default). With no budget, the least level budget that meets the target is found.
    inflation : float or str, optional
        A yearly rate such as "3%", if each year's budget is in the money of that year.
    committed, decisions, after : path, optional
        Tables of promised works and of decisions on bridges; the folder of last year's run.
    time_limit, budget_time_limit : float
        Seconds for each bridge, and for all the work on budgets together.
    workers, scheduler : optional
        The number of local cores to use (all by default), or the address of a Dask scheduler.

    Returns
    -------
    Programme

    Examples
    --------
    >>> bridgecp.network.plan("params/synthetic-nbi.txt").status
    'optimal'
    """
    filters = Filters(state, owner, county, ids, checked("nhs", values.switch, nhs))
    funding = Funding.of(budget, target, target_year, scenarios, defer, carry_over, inflation)
    job = prepare(inventory, policy, mapping, filters, funding, committed, decisions, after)
    return plan_job(job, time_limit, budget_time_limit, workers, scheduler, sensitivity)


class Job(NamedTuple):
    """All that was asked for, read and checked."""

    inventory: Inventory
    bridges: BridgeArrays
    funding: Funding
    voted: list[float] | None
    carried_on: pd.DataFrame  # of the committed works, for next year
    handover: Handover
    warnings: list[str]


def prepare(
    inventory: InventoryLike,
    policy: PolicyLike,
    mapping: MappingLike,
    filters: Filters,
    funding: Funding,
    committed: InventoryLike | None,
    decisions: InventoryLike | None,
    after: str | os.PathLike[str] | None,
) -> Job:
    rules = load_policy(policy)
    earlier = None if after is None else EarlierRun(after)
    with collected_warnings() as said:
        funding.check(rules, "policy" if isinstance(policy, Policy | None) else policy)
        rows = read_inventory(inventory, rules, load_mapping(mapping, rules))
        undated = undated_ratings(rows, rules)
        ages = earlier.ages(undated) if earlier else pd.Series(0, undated.index)
        rows = replace(rows, table=rows.table.assign(age=ages.astype(float)).fillna({"age": 0}))
        chosen = fill_gaps(choose_bridges(rows, rules, filters), rules)
        rules = rules.model_copy(update={"start_year": rules.start_year or chosen.last_year})
        if earlier:
            rules = earlier.continued(rules, funding.defer)
            chosen = earlier.aged(chosen, rules)
        chosen = with_decisions(decisions, chosen, rules)
        voted = funding.voted(rules)
        own = [] if committed is None else read_rows(committed, chosen, rules)
        promised = merged(own, read_rows(earlier.works, chosen, rules) if earlier else [])
        works = Commitments(promised, chosen, rules)
        carried = ""
        if earlier:
            funding = replace(funding, saved=earlier.savings(works, funding.carry_over))
            carried = earlier.in_words(works, len(promised) - len(own), funding.saved)
        terms = funding.terms(BridgeArrays.of(chosen.table, rules, None))
        chosen = works.applied()
    if voted:
        works.check(terms.voted(voted), chosen.table["pay_years"])
    if funding.defer:
        chosen = with_overdue_prices(chosen, rules)
    bridges = BridgeArrays.of(chosen.table, rules, works.to_come() if works.works else None)
    handover = Handover(
        updates=earlier.handover.updates + 1 if earlier else 0,
        grace_years=rules.grace_in_force(funding.defer),
        undated=dict(zip(undated, ages, strict=True)),
        carried=carried,
    )
    return Job(chosen, bridges, funding, voted, works.carried_on(), handover, said)


def plan_job(
    job: Job,
    time_limit: float,
    budget_time_limit: float | None,
    workers: int | None,
    scheduler: str | None,
    sensitivity: bool,
) -> Programme:
    time_limit = checked("time_limit", values.seconds, time_limit)
    budget_time_limit = checked("budget_time_limit", values.seconds, budget_time_limit)
    chosen, bridges, funding, voted, carried_on, handover, said = job

    with mapper(workers, scheduler) as run:
        chosen, bridges, own = _plan_each_alone(chosen, bridges, run, time_limit)
        limits = Limits(run, time_limit, Clock(budget_time_limit))
        limits.clock.cut_short = bool((own.status != "optimal").any())
        planned = _fit_to_budget(bridges, chosen.table["bridge_id"], own, voted, funding, limits)
    again = None
    if funding.defer and checked("sensitivity", values.switch, sensitivity):
        seconds = time_limit, limits.clock.left()
        again = partial(_at_other_prices, planned.start, *seconds, None if scheduler else workers)
    return build_programme(chosen, planned, again, carried_on, handover, said)


def _at_other_prices(
    start: FinishedPlans, time_limit: float, seconds_left: float, workers: int | None
) -> pd.DataFrame | None:
    """It runs when a programme is first asked for them, so on this machine and not a cluster."""
    with mapper(workers, None) as run:
        return other_overdue_prices(start, Limits(run, time_limit, Clock(seconds_left)))


def _plan_each_alone(
    inventory: Inventory, bridges: BridgeArrays, run: Mapper, time_limit: float
) -> tuple[Inventory, BridgeArrays, OwnPlans]:
    """Each bridge's own best plan. A bridge that has none is moved to the skipped rows."""
    own = solve_each(bridges, run, time_limit)
    stuck = own.status == "infeasible"
    if not stuck.any():
        return inventory, bridges, own
    reasons = why_stuck(bridges, stuck, run)
    ids = inventory.table["bridge_id"]
    decisions = inventory.table["decision"]
    has_works = (bridges.no_work() != NO_WORK).any(axis=(1, 2))
    if bridges.committed:
        has_works |= bridges.committed.owed.any(axis=1)
    faults = []
    for row in np.flatnonzero(stuck & (has_works | (decisions != ""))):
        terms = filter(None, ["committed works" * has_works[row].item(), decisions[row]])
        remedy = " Change the decision" + ("." if bridges.defers else ", or add --defer.")
        faults.append(
            f"{inventory.file}: bridge {ids[row]} has {' and '.join(terms)}, but is {reasons[row]}."
            + (remedy if decisions[row] else "")
        )
    if faults:
        raise InputError(*faults)
    if stuck.all():
        raise Infeasible(f"{inventory.file}: no bridge has a feasible schedule.", reasons.iloc[0])
    inventory = inventory.without(because(Cause.INFEASIBLE, reasons))
    bridges = bridges.take(~stuck)
    return inventory, bridges, solve_each(bridges, run, time_limit)


def _fit_to_budget(
    bridges: BridgeArrays,
    ids: pd.Series,
    own: OwnPlans,
    voted: list[float] | None,
    funding: Funding,
    limits: Limits,
) -> Planned:
    """The programme under the budget, if there is one, and all that it is compared with."""
    # Budgets draw lots, so they take the bridges in order of ID and not in the file's order.
    by_id = np.argsort(ids.to_numpy(object), kind="stable")
    ordered = bridges.take(by_id)
    own_plans = own.plans[by_id]
    chosen = BoundedPlans(own_plans, float(own.bound[by_id].sum()))
    terms = funding.terms(bridges)
    study = BudgetStudy()
    accounts = own.accounts
    if voted or terms.target or funding.scenarios:
        budget = terms.voted(voted) if voted else None
        names = ids.to_numpy(object)[by_id]
        with limits.clock.part(1):
            study = study_budgets(ordered, names, chosen, budget, terms, funding.scenarios, limits)
    if study.allocation:
        chosen = BoundedPlans(study.allocation.chosen.plans, study.allocation.bound or chosen.bound)
        accounts = accounts_of(bridges, chosen.plans[np.argsort(by_id)], limits.run, own.plans)
    start = FinishedPlans(ordered, chosen, study.budget, study.price)
    waits = Waits(bridges, accounts, own.plans, study.budget, limits)
    return Planned(bridges, own, terms, study, accounts, waits, start, limits)
