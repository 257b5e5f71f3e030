"""What planning an inventory found: plain tables and figures, for the writers to draw on."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from bridgecp.display import records, scenario_name
from bridgecp.errors import InputError
from bridgecp.model import money
from bridgecp.model.bridge import Bridge

from .bridge_arrays import BridgeArrays
from .descriptions import in_sentences
from .earlier_run import Handover
from .inventory.placing import Luck
from .inventory.rows import Cause, Inventory
from .policy import Policy
from .policy.treatments import WORK_TYPES

_STATUSES = {
    "optimal": "proven optimal",
    "feasible": "not proven",
    "infeasible": "no plan fits",
    "unknown": "no plan was found",
    "baseline": "for comparison",
}


class Totals(NamedTuple):
    """The present values of all bridges together."""

    lcc: float
    agency_cost: float
    user_cost: float
    residual_value: float
    overdue_cost: float

    @classmethod
    def of(cls, sums: pd.Series) -> "Totals":
        return cls(*(float(sums[name]) for name in cls._fields))


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Outcome:
    """If no plan fits the budget, there are no works, and `years` is of the closest plan."""

    source: str
    reading: str  # which heading was read as what
    doubts: list[str]  # that many bridges were lost, or much was filled in
    notices: list[str]  # every other warning about the inputs
    policy: Policy
    status: str
    bound: float | None
    cut_short: bool  # whether a time limit ended a step
    carry_over: bool
    inflation: float
    budget: tuple[float, ...]  # as it was voted or found; empty if there is none
    target: float | None  # the share of deck area that may be poor
    target_year: int | None  # from now
    target_budget: float | None  # the least level budget found to meet it
    target_budget_bound: float | None  # no level budget below this does
    target_set_in: int | None  # the year whose commitments alone need that budget
    next_year: pd.DataFrame  # the committed works for next year's run
    handover: Handover  # what else that run needs
    bridges: pd.DataFrame
    works: pd.DataFrame
    projects: pd.DataFrame  # a row for each closure
    years: pd.DataFrame
    undone: pd.DataFrame  # elements that are still waiting at the horizon
    unaffordable: pd.DataFrame  # those that wait because no year's budget would pay for them
    waiting: pd.DataFrame  # by row of `bridges`, those with no project in the first years
    unfunded: pd.DataFrame  # of those, the ones that are poor as inspected, or closed
    luck: Luck
    skipped: pd.DataFrame
    filled: pd.DataFrame  # how often each gap in the inventory was filled, and with what
    poor: pd.DataFrame  # share of deck area in poor condition, by year
    good: pd.DataFrame  # and in good condition
    tradeoff: pd.DataFrame | None  # LCC under other level budgets
    scenarios: pd.DataFrame | None  # spending and poor share, by scenario and year
    scenario_totals: pd.DataFrame | None
    plan_again: Callable[[], pd.DataFrame | None] | None  # gives `overdue_prices`
    smallest_budget: float | None  # the least level budget found to work
    smallest_budget_bound: float | None  # no level budget below this works
    totals: Totals | None  # None if no plan fits
    traditional_totals: Totals
    free_flow_cost: float | None  # the user cost if nobody had to queue
    inventory: Inventory
    arrays: BridgeArrays

    @property
    def warnings(self) -> list[str]:
        return self.doubts + self.notices

    @property
    def records(self) -> pd.DataFrame:
        """The inventory's row for each planned bridge."""
        return self.inventory.table

    @cached_property
    def overdue_prices(self) -> pd.DataFrame | None:
        """The programme at half and at twice the price. It is worked out when first asked for."""
        return self.plan_again() if self.plan_again else None

    @property
    def lcc(self) -> float | None:
        found = self.status in ("optimal", "feasible")
        return float(self.bridges["concurrent_lcc"].sum()) if found else None

    @property
    def gap(self) -> float | None:
        return None if self.lcc is None or self.bound is None else money.gap(self.lcc, self.bound)

    @property
    def saving(self) -> float | None:
        """Against the traditional strategy, which is held to no budget, where that is feasible."""
        savings = self.bridges["traditional_lcc"] - self.bridges["concurrent_lcc"]
        return None if savings.isna().all() else float(savings.sum())

    @property
    def independent_lcc(self) -> float | None:
        """The least LCC if no works shared a closure, with no budget and no rules."""
        lccs = self.bridges["independent_lcc"]
        return None if lccs.hasnans else float(lccs.sum())

    @property
    def saving_from_timing(self) -> float | None:
        """The part of `saving` that needs no shared closure: traditional less independent LCC."""
        return self._part_of_saving("saving_from_timing")

    @property
    def saving_from_coordination(self) -> float | None:
        """The rest of `saving`: what sharing closures earns, less what a budget or rules cost."""
        return self._part_of_saving("saving_from_coordination")

    def _savings(self) -> pd.DataFrame:
        """By bridge, the LCC of each strategy, the saving and its two parts."""
        table = self.bridges[["bridge_id", "name", "traditional_lcc", "concurrent_lcc"]]
        independent = self.bridges["independent_lcc"]
        return table.assign(
            saving=table["traditional_lcc"] - table["concurrent_lcc"],
            independent_lcc=independent,
            saving_from_timing=table["traditional_lcc"] - independent,
            saving_from_coordination=independent - table["concurrent_lcc"],
        )

    def _part_of_saving(self, name: str) -> float | None:
        """Over the bridges that `saving` counts, so that the two parts add up to it."""
        parts = self._savings().dropna(subset="saving")[name]
        return None if parts.empty or parts.hasnans else float(parts.sum())

    @property
    def overdue_cost(self) -> float | None:
        """The part of the LCC that is a price put on waiting, and that nobody spends."""
        return self.totals.overdue_cost if self.totals else None

    @property
    def queue_share(self) -> float | None:
        """The share of user cost that would go if nobody had to queue."""
        if self.totals is None or self.free_flow_cost is None:
            return None
        return 1 - self.free_flow_cost / self.totals.user_cost if self.totals.user_cost else 0.0

    @property
    def target_passed_year(self) -> int | None:
        """The first year after the target's in which more is poor than the target allows."""
        if self.target is None:
            return None
        later = self.years[self.years["year"] > self.target_year]
        above = later.loc[later["poor_share"] > self.target + 1e-12, "year"]
        return int(above.iloc[0]) if len(above) else None

    @property
    def poor_share_spread(self) -> float:
        """The standard deviation, over all lots, of year 10's poor share with no work."""
        return self.luck.spread

    @property
    def owed(self) -> float:
        """What is still to be paid for works that are done."""
        return round(float(self.arrays.owed().sum()), 2)

    @property
    def severe_unfunded(self) -> int:
        """How many open bridges with a severe rating have no project in the first years."""
        own = self.records.loc[self.waiting.index]
        return int((self.policy.is_severe(own) & (own["closed"] != 1)).sum()) if self.totals else 0

    def place_of(self, bridge_id: str) -> str:
        return self.records.at[self.inventory.row_of(bridge_id), "place"]

    @property
    def filtered_count(self) -> int:
        """How many of the skipped rows are bridges that a filter left out."""
        return int((self.inventory.skipped["cause"] == Cause.FILTERED).sum())

    @property
    def defers(self) -> bool:
        return "overdue_price" in self.records

    def spending_per_m2(self, years: int | None = None) -> float:
        """Mean yearly spending for each m² of deck, over the first years or the whole horizon."""
        return float(self.years["agency_cost"][:years].mean() / self.bridges["deck_area_m2"].sum())

    def gains(self, top: int = 10) -> pd.DataFrame:
        """The bridges that save most against the traditional strategy, and what earns the saving.

        Parameters
        ----------
        top : int
            How many bridges to list.

        Returns
        -------
        DataFrame

        Examples
        --------
        >>> bridgecp.network.plan("params/synthetic-nbi.txt").gains(1)["bridge_id"].tolist()
        ['SYN0007']
        """
        return self._savings().sort_values("saving", ascending=False, kind="stable").head(top)

    def coordination(self) -> pd.DataFrame:
        """A row for each bridge with work: its LCC by each strategy, and its saving's two parts.

        `coordination_share` is coordination's part as a fraction of the independent LCC.
        `elements_due` counts the elements whose first window ends within the horizon.
        """
        table = self._savings().join(self.records[["elements_due", "vehicles_per_day"]])
        independent = table["independent_lcc"].where(table["independent_lcc"] > 0)
        table["coordination_share"] = table["saving_from_coordination"] / independent
        table["has_gain"] = money.exceeds(table["independent_lcc"], table["concurrent_lcc"])
        return table[table["bridge_id"].isin(self.works["bridge_id"])].reset_index(drop=True)

    def next_works(self, years: int = 5) -> pd.DataFrame:
        """The works of the first years, by year and then dearest first.

        Parameters
        ----------
        years : int
            How many years from now to list.

        Returns
        -------
        DataFrame

        Examples
        --------
        >>> bridgecp.network.plan("params/synthetic-nbi.txt").next_works(3)["element"].tolist()
        ['deck', 'superstructure']
        """
        soon = self.works[self.works["year"] <= years]
        return soon.sort_values(["year", "cost"], ascending=[True, False], ignore_index=True)

    def by_treatment(self) -> pd.DataFrame:
        """The number of works and the undiscounted spending on each treatment."""
        groups = self.works.groupby("treatment", as_index=False)
        table = groups.agg(works=("cost", "size"), cost=("cost", "sum"))
        table = table.sort_values("cost", ascending=False, ignore_index=True)
        return table.assign(cost_share=table["cost"] / table["cost"].sum())

    def by_work_type(self) -> pd.DataFrame:
        """A row for each of the first ten years: spending on each work type, not discounted."""
        years = pd.RangeIndex(1, self.policy.first_years + 1, name="year")
        soon = self.works[self.works["year"] <= len(years)]
        soon = soon.replace({"work_type": {"": "unclassed"}})
        costs = soon.groupby(["year", "work_type"])["cost"].sum().unstack(fill_value=0.0)
        used = [kind for kind in (*WORK_TYPES, "unclassed") if kind in costs]
        table = costs.reindex(years, columns=used, fill_value=0.0).add_suffix("_cost")
        table["total_cost"] = table.sum(axis=1)
        table["projects"] = self.projects["year"].value_counts().reindex(years, fill_value=0)
        return table.rename_axis(columns=None).reset_index()

    def scenario_table(self) -> pd.DataFrame:
        """`scenario_totals` for people: amounts as money, and the gap in place of the bound."""
        if self.scenario_totals is None:
            raise InputError("the programme has no scenarios; plan it with a budget or some.")
        table = self.scenario_totals.dropna(axis=1, how="all")
        year = self.policy.first_years
        shares = pd.Series()
        if self.scenarios is not None:
            shares = self.scenarios.query(f"year == {year}").set_index("scenario")["poor_share"]
        shares = table["scenario"].map(shares)
        table = table.assign(scenario=[scenario_name(name) for name in table["scenario"]])
        table["status"] = table["status"].replace(_STATUSES)
        if "bound" in table:
            pairs = table[["lcc", "bound"]].to_numpy()
            table["gap"] = [np.nan if np.isnan(pair).any() else money.gap(*pair) for pair in pairs]
        table[f"year_{year}_poor_share"] = shares
        unused = ["bound", *([] if self.defers else ["overdue_cost"])]
        return table.drop(columns=unused, errors="ignore")

    def bridge(self, bridge_id: str) -> Bridge:
        """One of the planned bridges, for `bridgecp.solve` and the other functions of one bridge.

        Parameters
        ----------
        bridge_id : str
            Its ID in the inventory.

        Returns
        -------
        Bridge

        Examples
        --------
        >>> bridgecp.network.plan("params/synthetic-nbi.txt").bridge("SYN0007").horizon
        50
        """
        row = self.inventory.row_of(bridge_id)
        record = self.records.loc[row]
        bridge = self.arrays.one(row, record["bridge_id"])
        return bridge.model_copy(update={"description": in_sentences(record, self.policy)})

    @cached_property
    def at_a_glance(self) -> pd.DataFrame:
        """By bridge: its lowest condition, and the year and content of its next works."""
        first = self.projects.drop_duplicates("bridge_id").set_index("bridge_id")
        ids = self.bridges["bridge_id"]
        return pd.DataFrame({
            "condition": self.records[self.policy.rating_columns].min(axis=1),
            "next_work_year": ids.map(first["year"]).astype("Int64"),
            "next_work": ids.map(first["scope"]),
        })  # fmt: skip

    def to_dict(self) -> dict[str, Any]:
        """What summary.json holds."""
        keys = "status lcc bound gap saving smallest_budget smallest_budget_bound"
        bridges = self.bridges
        traditional = self.bridges["traditional_lcc"]
        funding = "carry_over target target_year target_budget target_passed_year inflation"
        funding += " target_budget_bound"
        prices = self.overdue_prices
        costs = ("overdue_cost", "agency_cost", "user_cost", "residual_value")
        return {
            "planned": len(bridges),
            "skipped": len(self.skipped),
            **{key: getattr(self, key) for key in keys.split()},
            "traditional_lcc": None if traditional.hasnans else float(traditional.sum()),
            "filled": records(self.filled),
            **{key: getattr(self.totals, key, None) for key in costs},
            "start_year": self.policy.start_year,
            "spending": round(float(self.works["cost"].sum()), 2),
            "works": len(self.works),
            "late_works": int((self.works["years_late"] > 0).sum()),
            "undone": len(self.undone),
            "closed": int(bridges["closed"].sum()),
            "no_highway": int((self.records["highway"] == 0).sum()),
            "no_position": int(bridges["latitude"].isna().sum()),
            "queue_share": self.queue_share,
            "waits_at_cap": int(self.records["at_cap"].sum()),
            "implausible_traffic": int(self.records["too_busy"].sum()),
            "cut_short": self.cut_short or (prices is not None and prices.attrs["cut_short"]),
            "spending_by_year": [] if self.lcc is None else self.years["agency_cost"].tolist(),
            "spending_by_treatment": records(self.by_treatment()),
            "scenarios": records(self.scenario_totals),
            "overdue_prices": records(prices),
            "warnings": self.warnings,
            "no_traditional_plan": int(traditional.isna().sum()),
            "spending_per_m2": None if self.lcc is None else self.spending_per_m2(),
            **{key: getattr(self, key) for key in funding.split()},
            "poor_share_spread": self.poor_share_spread,
            "unfunded": len(self.unfunded),
            "filtered": self.filtered_count,
            "owed": self.owed,
            "severe_unfunded": self.severe_unfunded,
            "independent_lcc": self.independent_lcc,
            "saving_from_timing": self.saving_from_timing,
            "saving_from_coordination": self.saving_from_coordination,
        }
