"""Works that are programmed or done already, from a table such as an earlier run's works.csv."""

from collections import defaultdict
from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from bridgecp.display import counted, money
from bridgecp.errors import InputError, as_spelled, checked, shown, warn
from bridgecp.files.decimals import Decimals
from bridgecp.files.table import among
from bridgecp.model import values
from bridgecp.model.parts import REPLACEMENT, WHOLE_BRIDGE, Treatment
from bridgecp.model.wear import condition_after
from bridgecp.optimise.batches import replacement_index
from bridgecp.search.arrays import NO_WORK

from .bridge_arrays import Committed
from .bridge_tables import for_each_row, open_table
from .budget.budget import Budget
from .inventory.cells import as_text
from .inventory.rows import Inventory
from .inventory.sources import InventoryLike
from .policy import Policy


class _Work(NamedTuple):
    bridge: int
    element: int | None  # None for the whole bridge
    year: int  # from now; before 1, it is done
    k: int  # the treatment's index
    treatment: Treatment  # at the policy's price
    cost: float | None  # as the table states it; a closure's first work has the set-up in it
    line: int


def _index(kind: str, cells: dict[str, Any], names: list[str]) -> int:
    return names.index(as_spelled(kind, as_text(cells.get(kind, "")), names, "policy"))


def _clash(work: _Work, other: _Work) -> str | None:
    """Why two works of one bridge cannot both be done."""
    if work.element is None and other.element is None and min(work.year, other.year) > 0:
        return "the bridge is replaced already"
    if work.year == other.year and None in (work.element, other.element):
        return "no work may share a replacement's year, and the bridge has one in that year"
    if work.year == other.year and work.element == other.element:
        return "the element has a work in that year"
    return None


class Commitments:
    """The table's works. The inventory must have its deck areas, and any decisions."""

    def __init__(self, given: InventoryLike, inventory: Inventory, policy: Policy) -> None:
        self.inventory, self.policy = inventory, policy
        required = "bridge_id", "element", "year", "treatment"
        self.table = open_table(given, among(*required, "cost", "calendar_year"), required)
        self.decimals = Decimals([], self.table.columns.get("cost", ()), self.table.separator)
        self.setup = round(policy.setup_cost * policy.price_factor, 2)
        self.year_0: int | None = None  # of the run that wrote the table
        self.by_bridge: dict[int, list[_Work]] = defaultdict(list)
        for_each_row(self.table, inventory, "work", self._read)
        self.works = sorted(chain(*self.by_bridge.values()), key=lambda work: work.line)

    def _year(self, cells: dict[str, Any]) -> int:
        """An earlier run's years count from its own year 0, so its calendar years are taken."""
        policy, name = self.policy, "year"
        if "calendar_year" in cells and policy.start_year:
            name = "calendar_year"
            own, dated = (checked(key, values.year, cells.get(key)) for key in ("year", name))
            year_0 = dated - own if own < 1000 else self.year_0 if own == dated else -1
            self.year_0 = self.year_0 or year_0
            if year_0 != self.year_0 or year_0 == -1:
                problem = f"year is {own} and calendar_year is {dated}, which do not agree"
                raise InputError(f"{problem} with the rows above; change both, or remove one.")
        year = policy.years_from_now(name, cells.get(name), may_be_past=True)
        if year in policy.blackout_years:
            problem = f"{name} is {shown(cells[name])}, one of the policy's blackout_years"
            raise InputError(f"{problem}; move the work.")
        return year

    def _read(self, line: int, row: int, cells: dict[str, Any]) -> None:
        policy, record, year = self.policy, self.inventory.table.iloc[row], self._year(cells)
        size = record["deck_area_m2"], policy.price_factor
        cost = checked("cost", self.decimals.money, cells["cost"]) if "cost" in cells else None
        names = [each.name for each in policy.elements]
        e = _index("element", cells, names + [WHOLE_BRIDGE] * bool(policy.replacement))
        if policy.replacement and e == len(names):
            _index("treatment", cells, [REPLACEMENT])
            if cost is not None and cost < self.setup:
                problem = f"cost is {money(cost)}, less than the set-up of {money(self.setup)}"
                raise InputError(f"{problem}; give the new bridge's whole cost.")
            new = policy.replacement.sized(*size).treatment
            work = _Work(row, None, year, replacement_index(policy), new, cost, line)
        else:
            own = policy.elements[e].treatments
            k = _index("treatment", cells, [each.name for each in own])
            if np.isnan(record[policy.rating_columns[e]]):
                problem = f"but {record['bridge_id']} has no such rating"
                raise InputError(f'element is "{names[e]}", {problem}; correct it.')
            work = _Work(row, e, year, k, own[k].sized(*size), cost, line)
        if 0 < year < record["not_before"]:
            problem = f"it comes sooner than {record['decision']} allows"
            raise InputError(f"{problem}; move the work, or change the decision.")
        for other in self.by_bridge[row]:
            if clash := _clash(work, other):
                raise InputError(f"{clash} on {self.table.origin(other.line).position}; keep one.")
        self.by_bridge[row].append(work)

    def _opens_closure(self, work: _Work) -> bool:
        together = [each for each in self.by_bridge[work.bridge] if each.year == work.year]
        return work is min(together, key=lambda each: each.element or 0)

    def after_done_works(self) -> Inventory:
        """The inventory, with each element that was mended since its inspection worn from then."""
        table, policy, seen = self.inventory.table.assign(mended=False), self.policy, 0
        for work in sorted((each for each in self.works if each.year < 1), key=lambda w: w.year):
            if policy.dated(work.year) <= np.floor(table.at[work.bridge, "time"]):
                seen += 1
                continue
            table.at[work.bridge, "mended"], (effect, factor) = True, work.treatment.start
            for e, column in enumerate(policy.rating_columns):
                if work.element in (None, e) and not np.isnan(table.at[work.bridge, column]):
                    wear = policy.elements[e].deterioration
                    table.at[work.bridge, column] = condition_after(
                        wear, effect, -work.year, factor
                    )
        if seen:
            warn(
                f"{self.table.file}: for {counted(seen, 'done work')}, the bridge was inspected in "
                "that year or later, so its ratings are taken as they stand."
            )
        return replace(self.inventory, table=table)

    def check(self, budget: Budget) -> None:
        """Name the first work that takes each year over its limit."""
        pay_years, loads = self.inventory.table["pay_years"], 0 * budget.amounts
        first: dict[int, int] = {}  # by year, the line
        for work in sorted(self.works, key=lambda work: work.year if budget.carry_over else 0):
            usual = work.treatment.cost + self.setup * self._opens_closure(work)
            if work.year > 0:
                shares = budget.shares(int(pay_years[work.bridge]))[work.year, : budget.years]
                loads = loads + shares * (usual if work.cost is None else work.cost)
                over = loads > budget.most[: budget.years]
                first = dict.fromkeys(np.flatnonzero(over).tolist(), work.line) | first
        period = " so far" if budget.carry_over else ""
        by_line = {line: year for year, line in sorted(first.items(), reverse=True)}
        faults = [
            f"{self.table.file}: {self.table.origin(line).position}: this work takes year {year} "
            f"over its budget{period} of {money(budget.limits[year])}; its committed works{period} "
            f"cost {money(loads[year])}. Move one, pay for it over more years, or raise the budget."
            for line, year in sorted(by_line.items())
        ]
        if faults:
            raise InputError(*faults)

    def to_come(self) -> Committed:
        shape = len(self.inventory.table), len(self.policy.elements), self.policy.horizon + 1
        plans, prices = np.full(shape, NO_WORK, np.int8), np.full(shape[0], None, object)
        for work in (each for each in self.works if each.year > 0):
            elements = slice(None) if work.element is None else work.element
            plans[work.bridge, elements, work.year] = work.k
            if work.cost is not None:
                price = round(work.cost - self.setup * self._opens_closure(work), 2)
                if price != work.treatment.cost:
                    own = {(work.element or 0, work.year): price}
                    prices[work.bridge] = (prices[work.bridge] or {}) | own
        return Committed(plans, prices)
