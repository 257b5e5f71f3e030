"""Works that are programmed or done already, from a table such as an earlier run's works.csv."""

from collections import defaultdict
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np
import pandas as pd

from bridgecp.display import money
from bridgecp.errors import InputError, as_spelled, checked, shown, warn
from bridgecp.files.decimals import Decimals
from bridgecp.model import values
from bridgecp.model.parts import REPLACEMENT, WHOLE_BRIDGE, Treatment
from bridgecp.model.wear import condition_after
from bridgecp.optimise.batches import replacement_index
from bridgecp.search.arrays import NO_WORK

from .bridge_arrays import Committed
from .budget.budget import Budget
from .inventory.cells import as_text
from .inventory.rows import Inventory
from .inventory.sources import InventoryLike
from .payments import instalments
from .policy import Policy
from .small_tables import Cells, SmallTable, named

COLUMNS = ["bridge_id", "element", "year", "treatment", "cost", "pay_years"]


class _Work(NamedTuple):
    bridge: int
    element: int | None  # None for the whole bridge
    year: int  # from now; before 1, it is done
    k: int  # the treatment's index
    treatment: Treatment  # at the policy's price
    cost: float | None  # as the table states it; a closure's first work has the set-up in it
    pay_years: int | None  # as the table states it
    line: int


def _index(kind: str, cells: Cells, names: list[str]) -> int:
    return names.index(as_spelled(kind, as_text(cells.get(kind, "")), names, "policy"))


def _clash(work: _Work, other: _Work) -> str | None:
    """Why two works of one bridge cannot both be done."""
    if work.element is None and other.element is None and min(work.year, other.year) > 0:
        return "the bridge is replaced already"
    if work.year == other.year and None in (work.element, other.element):
        return "no work may share a replacement's year, and the bridge has one in that year"
    if work.year == other.year and work.element == other.element:
        return "the element has a work in that year"
    if min(work.year, other.year) > 0 and len({work.pay_years, other.pay_years} - {None}) > 1:
        return "a bridge's works to come share one pay_years, and it has another"
    return None


class Commitments:
    """The table's works. The inventory must have its deck areas, and any decisions."""

    def __init__(self, given: InventoryLike, inventory: Inventory, policy: Policy) -> None:
        self.inventory = inventory
        self.policy = policy
        self.source = SmallTable(given, policy, required=COLUMNS[:4], optional=COLUMNS[4:])
        self.table = self.source.table
        self.decimals = Decimals([], self.table.columns.get("cost", ()), self.table.separator)
        self.setup = round(policy.setup_cost * policy.price_factor, 2)
        self.by_bridge: dict[int, list[_Work]] = defaultdict(list)
        self.source.for_each_bridge(inventory, "work", self._read)
        self.works = sorted(chain(*self.by_bridge.values()), key=lambda work: work.line)

    def _year(self, line: int, cells: Cells) -> int:
        year = self.source.year(line, cells)
        typed = cells.get("calendar_year") or cells.get("year")
        if year in self.policy.blackout_years:
            problem = f"year is {shown(typed)}, one of the policy's blackout_years"
            raise InputError(f"{problem}; move the work.")
        return self.policy.within_horizon("year", typed, year, may_be_past=True)

    def _read(self, line: int, row: int, cells: Cells) -> None:
        policy = self.policy
        record = self.inventory.table.iloc[row]
        year = self._year(line, cells)
        pay_years = None
        if "pay_years" in cells:
            pay_years = checked("pay_years", values.whole(1, values.MAX_YEARS), cells["pay_years"])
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
            work = _Work(row, None, year, replacement_index(policy), new, cost, pay_years, line)
        else:
            own = policy.elements[e].treatments
            k = _index("treatment", cells, [each.name for each in own])
            if np.isnan(record[policy.rating_columns[e]]):
                problem = f"but {record['bridge_id']} has no such rating"
                raise InputError(f'element is "{names[e]}", {problem}; correct it.')
            work = _Work(row, e, year, k, own[k].sized(*size), cost, pay_years, line)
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

    def _cost(self, work: _Work) -> float:
        """With the set-up, if the work carries that."""
        usual = work.treatment.cost + self.setup * self._opens_closure(work)
        return usual if work.cost is None else work.cost

    def _is_seen(self, work: _Work) -> bool:
        """Whether the bridge was inspected in a later year. A rating with no date is of year 0."""
        inspected = np.floor(self.inventory.table.at[work.bridge, "time"])
        return work.year < (0 if np.isnan(inspected) else inspected - self.policy.dated(0))

    def _owed(self, work: _Work) -> np.ndarray:
        """[year] of a done work. A part past the horizon falls in the last year."""
        owed = np.zeros(self.policy.horizon + 1)
        count = work.pay_years or 1
        for year in range(1, work.year + count if work.year < 1 else 0):
            owed[min(year, self.policy.horizon)] += self._cost(work) / count
        return owed

    def applied(self) -> Inventory:
        """The inventory after the done works, and with the `pay_years` of those to come."""
        table = self.inventory.table.copy()
        seen = []
        for work in sorted(self.works, key=lambda work: work.year):
            if work.year > 0:
                self._set_pay_years(table, work)
            elif self._is_seen(work):
                seen.append(table.at[work.bridge, "bridge_id"])
            else:
                self._mend(table, work)
        if seen:
            warn(
                f"{self.table.file}: a done work is older than the last inspection, so the ratings "
                f"are taken as they stand, for {named(seen)}."
            )
        return replace(self.inventory, table=table)

    def _set_pay_years(self, table: pd.DataFrame, work: _Work) -> None:
        decided = table.at[work.bridge, "has_pay_decision"]
        if work.pay_years and not decided:
            table.at[work.bridge, "pay_years"] = work.pay_years
        elif work.pay_years not in (None, table.at[work.bridge, "pay_years"]):
            problem = (
                f"has pay_years {work.pay_years}, but {table.at[work.bridge, 'decision']} holds"
            )
            warn(self.table.fault(work.line, None, problem))

    def _mend(self, table: pd.DataFrame, work: _Work) -> None:
        """Each element that the work is on has worn since then."""
        policy = self.policy
        effect, factor = work.treatment.start
        for e, column in enumerate(policy.rating_columns):
            if work.element in (None, e) and not np.isnan(table.at[work.bridge, column]):
                wear = policy.elements[e].deterioration
                table.at[work.bridge, column] = condition_after(wear, effect, -work.year, factor)
                table.at[work.bridge, policy.mended_columns[e]] = True

    def check(self, budget: Budget, pay_years: pd.Series) -> None:
        """Name the first work that takes each year over its limit."""
        loads = 0 * budget.amounts
        first: dict[int, int] = {}  # by year, the line
        for work in sorted(self.works, key=lambda work: work.year if budget.carry_over else 0):
            paid = self._owed(work)
            if work.year > 0:
                shares = instalments(int(pay_years[work.bridge]), budget.years)[work.year]
                paid = shares * self._cost(work)
            loads = loads + budget.load(paid)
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
        owed = np.zeros((shape[0], shape[2]))
        for work in self.works:
            owed[work.bridge] += self._owed(work)
        for work in (each for each in self.works if each.year > 0):
            elements = slice(None) if work.element is None else work.element
            plans[work.bridge, elements, work.year] = work.k
            if work.cost is not None:
                price = round(work.cost - self.setup * self._opens_closure(work), 2)
                if price != work.treatment.cost:
                    own = {(work.element or 0, work.year): price}
                    prices[work.bridge] = (prices[work.bridge] or {}) | own
        return Committed(plans, prices, owed)

    def carried_on(self) -> pd.DataFrame:
        """The rows that next year's run still needs, but for those of year 1."""
        rows = []
        for work in self.works:
            is_open = work.year < 1 and (not self._is_seen(work) or self._owed(work)[1:].any())
            if is_open or work.year > 1:
                bridge_id = self.inventory.table.at[work.bridge, "bridge_id"]
                is_whole = work.element is None
                element = WHOLE_BRIDGE if is_whole else self.policy.elements[work.element or 0].name
                cost = self._cost(work)
                rows.append(
                    (bridge_id, element, work.year, work.treatment.name, cost, work.pay_years)
                )
        return pd.DataFrame(rows, columns=COLUMNS)
