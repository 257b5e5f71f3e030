"""Why a bridge waits. Each bridge gets one reason, for every table and for the report."""

from functools import partial

import numpy as np
import pandas as pd

from bridgecp.accelerator import NO_REPLACEMENT, NO_WORK, search_batch
from bridgecp.core.works import CONCURRENT

from .accounts import Accounts, cheapest_usable
from .bridge_arrays import BridgeArrays
from .budget.budget import Budget
from .budget.limits import Limits
from .steps import Steps

NOT_DUE = "nothing is due in these years"
DECIDED = "a decision holds it back"
ALLOWED = "the policy's windows and grace years let it wait"
NO_MONEY = "money: these years have no money left for it"
TOO_DEAR = (
    "money: it is too large for what any year has left; pay for it over more years, or carry "
    "money over"
)
TOO_DEAR_TO_SAVE = "money: it is too large even for what these years can save; it needs more"
OUTBID = "money: other projects gain more from these years' budget"
CLOSURE = "closing it would cost road users more than the overdue price of waiting"
CHEAPER = "the work would cost more than the overdue price of waiting"


def _has_work(
    plans: np.ndarray, is_due: np.ndarray, since: np.ndarray, until: np.ndarray
) -> np.ndarray:
    """[bridge] whether an element that is due has a work in the years since..until."""
    years = np.arange(plans.shape[2])
    in_time = (since[:, None] <= years) & (years <= until[:, None])
    return ((plans != NO_WORK) & is_due[:, :, None] & in_time[:, None]).any(axis=(1, 2))


def _cost_part(
    bridges: BridgeArrays, is_due: np.ndarray, year: np.ndarray, stop: np.ndarray
) -> np.ndarray:
    """[bridge] the least for one closure in its `year`, with a work on each element that is due."""
    batch = bridges.to_batch()
    b, e = np.nonzero(is_due)
    waits = Steps(b, e, 0 * b, 0 * b, year[b])
    cost = np.bincount(b, cheapest_usable(batch, waits, year[b]), len(year))
    if (k := batch.replacement[0]) != NO_REPLACEMENT:
        cost = np.minimum(cost, batch.cost[:, 0, k])
    return cost + batch.setup


def _free_roads_part(time_limit: float, bridges: BridgeArrays, stop: np.ndarray) -> np.ndarray:
    """The best plans, if closures cost road users nothing."""
    batch = bridges.to_batch()
    free_roads = batch._replace(day_price=0 * batch.day_price)
    return search_batch(free_roads, CONCURRENT, stop, time_limit).plans


def _first_waits(
    bridges: BridgeArrays, accounts: Accounts, limits: Limits
) -> tuple[pd.DataFrame, np.ndarray]:
    """The bridges with no project in the first years, and [bridge, element] what is first due."""
    policy = bridges.policy
    soon = accounts.works["bridge"][accounts.works["year"] <= policy.first_years]
    rows = np.setdiff1d(np.arange(len(bridges)), soon)
    some = bridges.take(rows)
    is_absent = np.isnan(np.column_stack([some.columns[name] for name in policy.rating_columns]))
    last_years = np.where(is_absent, policy.horizon + 1, some.years_above()[:, :, 0].clip(min=1))
    year = last_years.min(axis=1)
    is_due = np.zeros((len(bridges), len(policy.elements)), bool)
    is_due[rows] = last_years == year[:, None]
    names = np.array([f"{element.name}, " for element in policy.elements], object)
    due = pd.Series(np.where(is_due[rows], names, "").sum(axis=1), rows, object).str[:-2]
    table = pd.DataFrame({"due_year": year, "due": due, "cost": np.nan})
    table.loc[year > policy.horizon, ["due_year", "due"]] = np.nan, ""
    is_soon = year <= policy.first_years
    if is_soon.any():
        given = is_due[rows[is_soon]], year[is_soon]
        costs = some.take(is_soon).in_parts(limits.run, _cost_part, *given)
        table.loc[is_soon, "cost"] = costs.round(2)
    return table, is_due


class Waits:
    """By the bridge's row.

    `first_years` has the bridges with no project in those years: the `due_year`, the elements `due`
    then, their `cost` if that is within those years, and a `reason`. `reasons` also has the bridges
    that leave an element undone at the horizon.
    """

    def __init__(
        self,
        bridges: BridgeArrays,
        accounts: Accounts,
        own_plans: np.ndarray,
        budget: Budget | None,
        limits: Limits,
    ) -> None:
        policy = bridges.policy
        self.bridges = bridges
        self.budget = budget
        self.promised = bridges.promised_payments()
        table, is_due = _first_waits(bridges, accounts, limits)
        waits = table.dropna(subset="cost").assign(since=1, until=policy.first_years)

        undone = accounts.slips[accounts.slips["year"] > policy.horizon]
        undone = undone[~undone["bridge"].isin(waits.index)].sort_values("due_year", kind="stable")
        undone = undone.drop_duplicates("bridge").set_index("bridge")
        is_due[undone.index] = undone["element"].to_numpy()[:, None] == np.arange(is_due.shape[1])
        since = undone["since"] + 1
        later = undone.assign(cost=undone["least_cost"], since=since, until=policy.horizon)
        waits = pd.concat([waits, later])[["due_year", "cost", "since", "until"]]

        chosen_years = accounts.works["year"][accounts.works["basis"] != "committed"]
        waits["has_rivals"] = waits["until"] >= chosen_years.min()
        rows = waits.index.to_numpy(int)
        found = self._reasons(waits, is_due[rows], own_plans[rows], limits)
        self.reasons = pd.Series(found, rows, object)
        reasons = self.reasons.reindex(table.index).where(table["cost"].notna(), NOT_DUE)
        self.first_years = table.assign(reason=reasons)

    def room(self, rows: np.ndarray, until: np.ndarray | int) -> np.ndarray:
        """The most that a project of each bridge can cost, up to that year, after commitments."""
        if self.budget is None:
            return np.full(len(rows), np.inf)
        by_year = self.budget.dearest_works(self.bridges.pay_years[rows], self.promised)
        years = np.arange(self.budget.years)
        is_allowed = self.bridges.columns["not_before"][rows, None] <= years
        is_open = is_allowed & (years <= np.reshape(until, (-1, 1)))
        return np.where(is_open, by_year, 0.0).max(axis=1)

    def _reasons(
        self, waits: pd.DataFrame, is_due: np.ndarray, own_plans: np.ndarray, limits: Limits
    ) -> np.ndarray:
        """The first that applies."""
        rows = waits.index.to_numpy(int)
        some = self.bridges.take(rows)
        since = waits["since"].to_numpy(int)
        until = waits["until"].to_numpy(int)
        room = self.room(rows, until)
        is_wanted = _has_work(own_plans, is_due, since, until)  # with no budget
        too_dear = TOO_DEAR_TO_SAVE if self.budget and self.budget.carry_over else TOO_DEAR
        causes = {
            DECIDED: some.columns["not_before"] > until,
            ALLOWED: ~is_wanted & ((some.as_bridge().grace_years > until) | (not some.defers)),
            NO_MONEY: room < 0.01,
            too_dear: (waits["cost"] > room) | (is_wanted & ~waits["has_rivals"]),
            OUTBID: is_wanted,
        }
        reasons = np.select(list(causes.values()), list(causes), CHEAPER).astype(object)
        if (rest := reasons == CHEAPER).any():
            with_free_roads = partial(_free_roads_part, limits.time_limit)
            plans = some.take(rest).in_parts(limits.run, with_free_roads)
            would_be_done = _has_work(plans, is_due[rest], since[rest], until[rest])
            reasons[rest] = np.where(would_be_done, CLOSURE, CHEAPER)
        return reasons
