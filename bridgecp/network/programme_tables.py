"""Building a programme: from the numbers that planning found to tables with names in them."""

from collections.abc import Callable
from dataclasses import replace
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from bridgecp.accelerator import NO_WORK
from bridgecp.model.money import exceeds
from bridgecp.model.parts import REPLACEMENT, WHOLE_BRIDGE

from .accounts import Accounts
from .bridge_arrays import BridgeArrays
from .budget.budget import Budget
from .budget.limits import Limits
from .budget.overdue_prices import FinishedPlans
from .budget.scenarios import BudgetStudy
from .committed_rows import COLUMNS as COMMITTED_COLUMNS
from .descriptions import described
from .earlier_run import Handover
from .inventory.defaults import count_filled
from .inventory.doubts import warn_of_losses
from .inventory.placing import Luck, luck
from .inventory.rows import Inventory
from .outcome import Totals
from .own_plans import OwnPlans
from .policy import Policy, rating_column
from .programme import Programme
from .projects import projects_table
from .waiting import TOO_DEAR, Waits

_IMPLAUSIBLE = 30_000  # vehicles a day for each lane; assumed to be more than any road carries
_AT_CAP = "waits reach the cap"
_TOO_BUSY = "traffic is implausible for its lanes"
_NEARLY = 1.02  # a target's budget is found to within this


class Planned(NamedTuple):
    """All that planning found."""

    bridges: BridgeArrays
    own: OwnPlans
    terms: Budget
    study: BudgetStudy
    accounts: Accounts  # of the programme or, if none fits the budget, of the closest plan
    waits: Waits
    start: FinishedPlans  # for planning again at other overdue prices
    limits: Limits

    @property
    def budget(self) -> Budget | None:
        return self.study.budget

    @property
    def fits(self) -> bool:
        return self.study.allocation is None or self.study.allocation.fits

    @property
    def status(self) -> str:
        if self.study.allocation:
            return self.study.allocation.status
        return "optimal" if (self.own.status == "optimal").all() else "feasible"

    @property
    def bound(self) -> float | None:
        if self.status == "optimal":
            return float(self.accounts.bridges["lcc"].sum())
        allocation = self.study.allocation
        return allocation.bound if allocation else float(self.own.bound.sum())


def _named(steps: pd.DataFrame, records: pd.DataFrame, policy: Policy) -> pd.DataFrame:
    """The steps with their bridge's ID and their element's name in front."""
    elements = np.array([*(element.name for element in policy.elements), WHOLE_BRIDGE], object)
    ids = records["bridge_id"].to_numpy(object)[steps["bridge"]]
    names = {"bridge_id": ids, "element": elements[steps["element"]]}
    named = pd.DataFrame(names, steps.index, dtype=str)
    return named.join(steps.drop(columns=["bridge", "element"])).reset_index(drop=True)


def _works(works: pd.DataFrame, records: pd.DataFrame, policy: Policy) -> pd.DataFrame:
    def by_work(key: str, of_replacement: str) -> pd.api.extensions.ExtensionArray:
        own = [[getattr(each, key) or "" for each in e.treatments] for e in policy.elements]
        by_treatment = np.array(list(zip_longest(*own, [of_replacement])), object)
        return pd.array(by_treatment[works["treatment"], works["element"]], str)

    treatments = by_work("name", REPLACEMENT)
    types = by_work("work_type", "reconstruction")
    return _named(works.assign(treatment=treatments, work_type=types), records, policy)


def _slips(planned: Planned, records: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The elements left `undone`, and those that wait because they are `unaffordable`."""
    policy = planned.bridges.policy
    slips = planned.accounts.slips.drop(columns="since")
    rows = slips["bridge"].to_numpy()
    slips = slips.assign(
        reason=planned.waits.reasons.reindex(rows).fillna(TOO_DEAR).to_numpy(),
        name=records["name"].to_numpy(object)[rows],
    )
    undone = slips[slips["year"] > policy.horizon]
    room = planned.waits.room(rows, policy.horizon)
    is_decided = planned.bridges.columns["not_before"][rows] > policy.horizon
    unaffordable = slips[(slips["least_cost"] > room) & ~is_decided]
    unaffordable = unaffordable.sort_values("least_cost", ascending=False, kind="stable")
    return {
        "undone": _named(undone.drop(columns="year"), records, policy),
        "unaffordable": _named(unaffordable.drop(columns="year"), records, policy),
    }


def _unfunded(waiting: pd.DataFrame, records: pd.DataFrame, policy: Policy) -> pd.DataFrame:
    """The waiting bridges that are poor as inspected, or closed; the busiest first."""
    own = records.loc[waiting.index]
    is_poor = (policy.standing_ratings(own) < policy.poor_below).any(axis=1)
    is_closed = (own["closed"] == 1) & ~own[policy.mended_columns].any(axis=1)
    columns = "bridge_id name crosses owner_in_words ratings year_built concerns vehicles_per_day"
    table = own[columns.split()].join(waiting[["cost", "year", "calendar_year", "reason"]])
    table = table[is_poor | is_closed].rename(columns={"owner_in_words": "owner"})
    order = ["vehicles_per_day", "bridge_id"]
    return table.sort_values(order, ascending=[False, True], ignore_index=True)


def _next_year(
    works: pd.DataFrame, pay_years: np.ndarray, carried_on: pd.DataFrame, planned: Planned
) -> pd.DataFrame:
    """The committed works of next year's run, in its years and at its prices."""
    table = works.assign(pay_years=pay_years).query("year == 1")[COMMITTED_COLUMNS]
    if len(carried_on):
        table = pd.concat([table, carried_on])
    table["year"] += planned.bridges.policy.start_year or -1
    table["cost"] = (table["cost"] * (1 + planned.terms.inflation)).round(2)
    table = table.astype({"pay_years": "Int64"})
    return table.sort_values("year", kind="stable", ignore_index=True)


def _target_set_in(planned: Planned) -> int | None:
    """The year whose commitments need as much as the target's budget, if there is one."""
    if planned.study.for_target is None:
        return None
    needed = planned.terms.levels_by_year(planned.waits.promised)
    is_set = 0 < planned.study.for_target.found <= _NEARLY * needed.max()
    return int(needed.argmax()) + 1 if is_set else None


def _without_folders(warning: str) -> str:
    """A report is passed on, and its reader has no use for the folders of our files."""
    file, colon, rest = warning.partition(": ")
    return f"{Path(file).name}{colon}{rest}"


def _luck(inventory: Inventory, bridges: BridgeArrays) -> Luck:
    year = bridges.policy.first_years
    renewed = (bridges.no_work()[:, :, : year + 1] != NO_WORK).any(axis=2)
    renewed |= np.isnan(bridges.policy.standing_ratings(bridges.columns))
    return luck(inventory.table, bridges.policy, inventory.word_ratings, year, renewed)


def _years(planned: Planned) -> pd.DataFrame:
    totals = planned.accounts.years
    policy = planned.bridges.policy
    years = totals[["agency_cost"]].round(2)
    carry_over = planned.terms.carry_over
    if planned.budget is not None:
        years["budget"] = amounts = planned.budget.amounts
        spent = planned.budget.load(totals["agency_cost"].to_numpy())
        limits = planned.budget.load(amounts)
        overspent = (spent - limits).round(2)
        years["shortfall"] = np.where(exceeds(spent, limits), overspent, 0.0)
    if policy.start_year:
        years["calendar_year"] = policy.dated(years.index)
    shares = planned.accounts.shares(planned.bridges)
    years["poor_share"] = shares["poor_share"]
    years["backlog"] = totals["backlog"].round(2)
    years["good_share"] = shares["good_share"]
    if planned.budget is not None and carry_over:
        years["carried"] = 0.0 - overspent
    years["started"] = totals["started"].round(2)
    if inflation := planned.terms.inflation:
        prices = (1 + inflation) ** years.index.to_numpy()
        for name in years.columns.intersection(["agency_cost", "budget"]):
            years[f"{name}_inflated"] = (years[name] * prices).round(2)
    if planned.budget is not None:
        years["budget"] = years["budget"].round(2)
    return years.drop(index=0).reset_index()


def _shares(planned: Planned, column: str) -> pd.DataFrame:
    """That area's share by year: in the programme, by the traditional strategy, with no work."""
    own = planned.own
    lacks_a_plan = own.traditional["lcc"].hasnans
    areas = pd.DataFrame({
        "concurrent_share": planned.accounts.years[column],
        "traditional_share": np.nan if lacks_a_plan else own.traditional_areas[column],
        "no_work_share": own.no_work_areas[column],
    })  # fmt: skip
    return (areas / planned.bridges.area.sum()).reset_index()


def _lccs(planned: Planned, totals: pd.DataFrame) -> pd.DataFrame:
    """Each bridge's status and LCCs."""
    own = planned.own
    lcc = totals["lcc"]
    table = pd.DataFrame({"status": own.status, "concurrent_lcc": lcc})
    table["traditional_lcc"] = own.traditional["lcc"]
    if planned.study.allocation:
        table["unconstrained_lcc"] = own.accounts.bridges["lcc"]
        is_held_back = exceeds(lcc, table["unconstrained_lcc"])
        table["status"] = table["status"].mask(is_held_back, "feasible")
    return table if planned.fits else table.assign(status=planned.status)


def _traffic_doubts(totals: pd.DataFrame, records: pd.DataFrame, policy: Policy) -> pd.DataFrame:
    waits = totals.get("longest_wait_minutes", pd.Series(np.nan, totals.index)).round(6)
    cap = policy.traffic.queue.max_wait_minutes if policy.traffic.queue else np.inf
    at_cap = (waits >= cap) & (waits > 0)
    too_busy = records["vehicles_per_day"] > _IMPLAUSIBLE * records["lanes"]
    return pd.DataFrame({"longest_wait": waits, "at_cap": at_cap, "too_busy": too_busy})


def _bridges(planned: Planned, totals: pd.DataFrame, records: pd.DataFrame) -> pd.DataFrame:
    columns = (
        "name state owner county deck_area_m2 filled vehicles_per_day lanes latitude longitude"
    )
    table = records[["bridge_id"]].join(_lccs(planned, totals)).join(records[columns.split()])
    table[["nhs", "closed"]] = records[["nhs", "closed"]].astype("boolean")
    at_cap = records["at_cap"]
    too_busy = records["too_busy"]
    notes = np.array([f"{_AT_CAP}; {_TOO_BUSY}", _AT_CAP, _TOO_BUSY], object)
    last = {
        "overdue_cost": totals["overdue_cost"],
        "longest_wait_minutes": records["longest_wait"].round(1),
        "traffic_note": np.select([at_cap & too_busy, at_cap, too_busy], list(notes), ""),
        "crosses": records["crosses"],
        "independent_lcc": planned.own.independent_lcc,
    }
    for element in planned.bridges.policy.elements:
        is_taken = element.name in table or element.name in last
        name = f"{element.name}_condition" if is_taken else element.name
        table[name] = records[rating_column(element.name)]
    return table.assign(**last)


def build_programme(
    inventory: Inventory,
    planned: Planned,
    again: Callable[[], pd.DataFrame | None] | None,
    carried_on: pd.DataFrame,
    handover: Handover,
    warnings: list[str],
) -> Programme:
    policy = planned.bridges.policy
    study = planned.study
    target = planned.terms.target
    totals = planned.accounts.bridges
    works = planned.accounts.works
    if not planned.fits:
        totals = totals * np.nan
        works = works[:0]
    records = inventory.table.join(_traffic_doubts(totals, inventory.table, policy))
    records = records.assign(**described(records, policy), elements_due=planned.own.elements_due)
    waiting = planned.waits.first_years
    first_year = works.groupby("bridge")["year"].min().reindex(waiting.index).astype("Int64")
    calendar_year = policy.dated(first_year) if policy.start_year else np.nan
    waiting = waiting.assign(year=first_year, calendar_year=calendar_year)
    named_works = _works(works, records, policy)
    if policy.start_year:
        named_works["calendar_year"] = policy.dated(named_works["year"])
    filled = count_filled(inventory)
    rows = works["bridge"].to_numpy()
    return Programme(
        source=inventory.file,
        reading=inventory.reading,
        doubts=warn_of_losses(inventory, filled),
        notices=[_without_folders(warning) for warning in dict.fromkeys(warnings)],
        policy=policy,
        status=planned.status,
        bound=planned.bound,
        cut_short=planned.limits.clock.cut_short,
        carry_over=planned.terms.carry_over,
        inflation=planned.terms.inflation,
        budget=study.budget.given if study.budget else (),
        target=target.share if target else None,
        target_year=target.year if target else None,
        target_budget=float(study.for_target.found) if study.for_target else None,
        target_budget_bound=study.for_target.bound if study.for_target else None,
        target_set_in=_target_set_in(planned),
        next_year=_next_year(named_works, planned.bridges.pay_years[rows], carried_on, planned),
        handover=handover,
        bridges=_bridges(planned, totals, records),
        works=named_works.drop(columns=["years_early", "days", "user_cost"]),
        projects=projects_table(named_works, rows, records, policy, planned.terms.inflation),
        years=_years(planned),
        **_slips(planned, records),
        waiting=waiting,
        unfunded=_unfunded(waiting if planned.fits else waiting[:0], records, policy),
        luck=_luck(inventory, planned.bridges),
        skipped=inventory.skipped_lines()[["line", "bridge_id", "reason"]],
        filled=filled,
        poor=_shares(planned, "poor_area"),
        good=_shares(planned, "good_area"),
        tradeoff=study.tradeoff,
        scenarios=pd.concat(study.years, ignore_index=True) if study.years else None,
        scenario_totals=pd.DataFrame(study.totals) if study.totals else None,
        plan_again=again,
        smallest_budget=study.smallest.found if study.smallest else None,
        smallest_budget_bound=study.smallest.bound if study.smallest else None,
        totals=Totals.of(totals.sum()) if planned.fits else None,
        traditional_totals=Totals.of(planned.own.traditional.sum()),
        free_flow_cost=totals["free_flow_cost"].sum() if "free_flow_cost" in totals else None,
        inventory=replace(inventory, table=records),
        arrays=planned.bridges,
    )
