"""What `--after` takes from the folder of last year's run, and what a run leaves for the next."""

import json
import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from bridgecp.display import counted, money
from bridgecp.errors import InputError, warn
from bridgecp.model.schema import FORMAT, Format, Section

from .commitments import Commitments, worn
from .inventory.ids import id_key
from .inventory.rows import Inventory
from .policy import Policy


class Handover(Section):
    """next-year.json: what the next run needs, and no table holds."""

    format: Format = FORMAT
    updates: int = 0  # how many runs came before this one
    grace_years: int | None = None  # those that were in force
    undated: dict[str, int] | None = None  # by `undated_ratings`, the years since they were given
    carried: str = ""  # what this run took from the one before, in words


def undated_ratings(rows: Inventory, policy: Policy) -> pd.Series:
    """The ID and the ratings of each row without a date. The same text is the same inspection."""
    undated = rows.table.loc[rows.table["time"].isna(), ["bridge_id", *policy.rating_columns]]
    texts = [f"{id_key(name)} {ratings}" for name, *ratings in undated.to_numpy().tolist()]
    return pd.Series(texts, undated.index, object)


class EarlierRun:
    """A finished run, read from its folder. Its amounts are in its own prices."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        if not isinstance(folder, str | os.PathLike):
            raise InputError("after is not a folder; write last year's programme, and name that.")
        self.folder = Path(folder)
        self.works = self.folder / "next-year.csv"
        try:
            self._read()
        except (OSError, ValueError, LookupError, TypeError) as error:
            raise InputError(
                f"{folder}: holds no finished run ({str(error).splitlines()[0]}); give --after "
                "the folder that last year's run wrote."
            ) from None

    def _read(self) -> None:
        summary = json.loads((self.folder / "summary.json").read_bytes())
        if summary["lcc"] is None:
            raise ValueError("no plan fitted its budget")
        self.start_year = int(summary["start_year"] or 0)
        self.prices = 1 + float(summary["inflation"])  # today's, as a multiple of that run's
        self.saved = 0.0
        self.first_payments: dict[str, float] = {}  # by ID, for the projects of its year 1
        years = pd.read_csv(self.folder / "years.csv")
        if "carried" in years:
            self.saved = float(years["carried"][0])
            projects = pd.read_csv(self.folder / "projects.csv", dtype=str, keep_default_na=False)
            for project in projects[projects["year"] == "1"].to_dict("records"):
                bridge_id = project["bridge_id"].removeprefix("'")  # as in '=A, for spreadsheets
                self.first_payments[bridge_id] = float(project["cost"]) / int(project["pay_years"])
        path = self.folder / "next-year.json"  # release 1.4.0 wrote none
        self.handover = Handover.model_validate_json(path.read_bytes() if path.exists() else "{}")

    def ages(self, undated: pd.Series) -> pd.Series:
        """The years since each of the `undated_ratings` was first given."""
        known = self.handover.undated
        if known is None and len(undated):
            warn(
                f"{self.folder}: does not record when the ratings without a date were given, so "
                "they are taken as one year old. If they are not, give the inventory a year column."
            )
        return undated.map(lambda text: 1 if known is None else known.get(text, -1) + 1)

    def continued(self, policy: Policy, defer: bool) -> Policy:
        """The policy of the year after that run, with the grace years that are left."""
        year = self.start_year + 1 if self.start_year else policy.start_year
        if policy.start_year not in (None, year):
            raise InputError(
                f"{self.folder}: its year 0 is {self.start_year}, but this run's is "
                f"{policy.start_year}, and --after continues the run of the year before; name "
                f"that run's folder, or write start_year: {year} in the policy."
            )
        grace_years = self.handover.grace_years or policy.grace_in_force(defer)
        if self.handover.grace_years is None:
            warn(
                f"{self.folder}: does not record when the grace years end, so the policy's are "
                "counted from that run. If they began earlier, lower grace_years."
            )
        overdue = policy.overdue and policy.overdue.model_copy(update={"grace_years": None})
        changes = {"start_year": year, "grace_years": max(grace_years - 1, 1), "overdue": overdue}
        return policy.model_copy(update=changes)

    def aged(self, inventory: Inventory, policy: Policy) -> Inventory:
        """The first run took every rating as today's. Since then, or since its date, it wears."""
        table = inventory.table.copy()
        since_inspection = policy.dated(0) - np.floor(table["time"])
        table["age"] = since_inspection.fillna(table["age"]).clip(0, self.handover.updates + 1)
        for element, column in zip(policy.elements, policy.rating_columns, strict=True):
            table[column] = worn(element, table[column].to_numpy(), table["age"].to_numpy())
        return replace(inventory, table=table)

    def savings(self, works: Commitments, carry_over: bool) -> float:
        """In today's prices, and corrected for last year's projects that were moved or repriced."""
        saved = self.saved * self.prices
        for bridge_id, planned in self.first_payments.items():
            if (row := works.inventory.find(bridge_id)) is not None:
                saved += planned * self.prices - works.paid_in_year_0(row)
        if saved < -1:
            warn(
                f"{self.folder}: the works of its year 1 cost {money(-saved)} more than it had. "
                "If this budget must pay that, lower its first amount."
            )
        if saved > 1 and not carry_over:
            warn(f"{self.folder}: its savings of {money(saved)} are dropped; add --carry-over.")
        return round(saved, 2) if carry_over and saved > 0 else 0.0

    def in_words(self, works: Commitments, count: int, saved: float) -> str:
        """What was carried, for the first screen."""
        policy = works.policy
        parts = [counted(count, "committed work")]
        if saved:
            parts.append(f"savings of {money(saved, policy.currency)}")
        if aged := int((works.inventory.table["age"] > 0).sum()):
            parts.append(f"the age of the ratings of {counted(aged, 'bridge')}")
        if policy.grace_years > 1:
            parts.append(f"grace years to year {policy.dated(policy.grace_years)}")
        return f"Carried from last year's run ({self.folder.resolve().name}): {'; '.join(parts)}."
