"""Works that are programmed or done already, from a table such as an earlier run's works.csv."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from bridgecp.accelerator import NO_WORK, replacement_index
from bridgecp.display import money
from bridgecp.errors import InputError, as_spelled, warn
from bridgecp.model.parts import REPLACEMENT, WHOLE_BRIDGE, Treatment
from bridgecp.model.wear import condition_after

from .bridge_arrays import Committed
from .budget.budget import Budget
from .committed_rows import COLUMNS, CommittedRow
from .inventory.rows import Inventory
from .payments import instalments
from .policy import Policy, RatedElement
from .small_tables import named


class _Work(NamedTuple):
    bridge: int
    element: int | None  # None for the whole bridge
    year: int  # from now; before 1, it is done
    k: int  # the treatment's index
    treatment: Treatment  # at the policy's price
    row: CommittedRow  # as the table states it


def worn(
    element: RatedElement, condition: ArrayLike, years: ArrayLike, factor: float = 1.0
) -> np.ndarray:
    """The condition that many years on. It is rounded up, so that no float's error costs a year."""
    billionths = 1e9 * condition_after(element.deterioration, condition, years, factor)
    return np.ceil(np.round(billionths, 3)) / 1e9


def _index(kind: str, typed: str, names: list[str]) -> int:
    return names.index(as_spelled(kind, typed, names, "policy"))


def _clash(work: _Work, other: _Work) -> str | None:
    """Why two works of one bridge cannot both be done."""
    if work.element is None and other.element is None and min(work.year, other.year) > 0:
        return "the bridge is replaced already"
    if work.year == other.year and None in (work.element, other.element):
        return "no work may share a replacement's year, and the bridge has one in that year"
    if work.year == other.year and work.element == other.element:
        return "the element has a work in that year"
    pay_years = {work.row.pay_years, other.row.pay_years} - {None}
    if min(work.year, other.year) > 0 and len(pay_years) > 1:
        return "a bridge's works to come share one pay_years, and it has another"
    return None


class Commitments:
    """The works of these rows. The inventory must have its deck areas, and any decisions."""

    def __init__(self, rows: list[CommittedRow], inventory: Inventory, policy: Policy) -> None:
        self.inventory = inventory
        self.policy = policy
        self.setup = round(policy.setup_cost * policy.price_factor, 2)
        self.left_out = [row for row in rows if row.bridge is None]
        self.works: list[_Work] = []
        self.by_bridge: dict[int, list[_Work]] = defaultdict(list)
        faults = []
        for row in rows:
            try:
                if row.bridge is not None:
                    self._add(row.bridge, row)
            except InputError as error:
                faults.append(f"{row.place}: {error}")
        if faults:
            raise InputError(*faults)

    def _add(self, bridge: int, row: CommittedRow) -> None:
        policy = self.policy
        record = self.inventory.table.iloc[bridge]
        size = record["deck_area_m2"], policy.price_factor
        names = [each.name for each in policy.elements]
        e = _index("element", row.element, names + [WHOLE_BRIDGE] * bool(policy.replacement))
        if policy.replacement and e == len(names):
            _index("treatment", row.treatment, [REPLACEMENT])
            if row.cost is not None and row.cost < self.setup:
                problem = f"cost is {money(row.cost)}, less than the set-up of {money(self.setup)}"
                raise InputError(f"{problem}; give the new bridge's whole cost.")
            new = policy.replacement.sized(*size).treatment
            work = _Work(bridge, None, row.year, replacement_index(policy), new, row)
        else:
            own = policy.elements[e].treatments
            k = _index("treatment", row.treatment, [each.name for each in own])
            if np.isnan(record[policy.rating_columns[e]]):
                problem = f"but {record['bridge_id']} has no such rating"
                raise InputError(f'element is "{names[e]}", {problem}; correct it.')
            work = _Work(bridge, e, row.year, k, own[k].sized(*size), row)
        if 0 < row.year < record["not_before"]:
            problem = f"it comes sooner than {record['decision']} allows"
            raise InputError(f"{problem}; move the work, or change the decision.")
        for other in self.by_bridge[bridge]:
            if clash := _clash(work, other):
                file, position = other.row.origin
                of_file = "" if file == row.origin.file else f" of {file}"
                raise InputError(f"{clash} on {position}{of_file}; keep one.")
        self.by_bridge[bridge].append(work)
        self.works.append(work)

    def _opens_closure(self, work: _Work) -> bool:
        together = [each for each in self.by_bridge[work.bridge] if each.year == work.year]
        return work is min(together, key=lambda each: each.element or 0)

    def _cost(self, work: _Work) -> float:
        """With the set-up, if the work carries that."""
        usual = work.treatment.cost + self.setup * self._opens_closure(work)
        return usual if work.row.cost is None else work.row.cost

    def _is_seen(self, work: _Work) -> bool:
        """Whether the bridge was inspected in a later year. An undated rating goes by its age."""
        table = self.inventory.table
        inspected = np.floor(table.at[work.bridge, "time"]) - self.policy.dated(0)
        return work.year < (-table.at[work.bridge, "age"] if np.isnan(inspected) else inspected)

    def paid_in_year_0(self, bridge: int) -> float:
        begun = [work for work in self.by_bridge[bridge] if work.year == 0]
        return sum(self._cost(work) / (work.row.pay_years or 1) for work in begun)

    def _owed(self, work: _Work) -> np.ndarray:
        """[year] of a done work. A part past the horizon falls in the last year."""
        owed = np.zeros(self.policy.horizon + 1)
        count = work.row.pay_years or 1
        for year in range(1, work.year + count if work.year < 1 else 0):
            owed[min(year, self.policy.horizon)] += self._cost(work) / count
        return owed

    def applied(self) -> Inventory:
        """The inventory after the done works, and with the `pay_years` of those to come."""
        table = self.inventory.table.copy()
        seen = defaultdict(list)  # by file
        for work in sorted(self.works, key=lambda work: work.year):
            if work.year > 0:
                self._set_pay_years(table, work)
            elif self._is_seen(work):
                seen[work.row.origin.file].append(table.at[work.bridge, "bridge_id"])
            else:
                self._mend(table, work)
        for file, ids in seen.items():
            warn(
                f"{file}: a done work is older than the last inspection, so the ratings "
                f"are taken as they stand, for {named(ids)}."
            )
        return replace(self.inventory, table=table)

    def _set_pay_years(self, table: pd.DataFrame, work: _Work) -> None:
        pay_years = work.row.pay_years
        if pay_years and not table.at[work.bridge, "has_pay_decision"]:
            table.at[work.bridge, "pay_years"] = pay_years
        elif pay_years not in (None, table.at[work.bridge, "pay_years"]):
            decision = table.at[work.bridge, "decision"]
            warn(f"{work.row.place} has pay_years {pay_years}, but {decision} holds.")

    def _mend(self, table: pd.DataFrame, work: _Work) -> None:
        """Each element that the work is on has worn since then."""
        policy = self.policy
        effect, factor = work.treatment.start
        for e, column in enumerate(policy.rating_columns):
            if work.element in (None, e) and not np.isnan(table.at[work.bridge, column]):
                table.at[work.bridge, column] = worn(policy.elements[e], effect, -work.year, factor)
                table.at[work.bridge, policy.mended_columns[e]] = True

    def check(self, budget: Budget, pay_years: pd.Series) -> None:
        """Name the first work that takes each year over its limit."""
        loads = 0 * budget.amounts
        first: dict[int, str] = {}  # by year, the work's place
        for work in sorted(self.works, key=lambda work: work.year if budget.carry_over else 0):
            paid = self._owed(work)
            if work.year > 0:
                shares = instalments(int(pay_years[work.bridge]), budget.years)[work.year]
                paid = shares * self._cost(work)
            loads = loads + budget.load(paid)
            over = loads > budget.most[: budget.years]
            first = dict.fromkeys(np.flatnonzero(over).tolist(), work.row.place) | first
        period = " so far" if budget.carry_over else ""
        by_place = {place: year for year, place in sorted(first.items(), reverse=True)}
        faults = [
            f"{place}: this work takes year {year} "
            f"over its budget{period} of {money(budget.limits[year])}; its committed works{period} "
            f"cost {money(loads[year])}. Move one, pay for it over more years, or raise the budget."
            for place, year in reversed(by_place.items())
        ]
        if faults:
            raise InputError(*faults)

    def to_come(self) -> Committed:
        shape = len(self.inventory.table), len(self.policy.elements), self.policy.horizon + 1
        plans = np.full(shape, NO_WORK, np.int8)
        prices = np.full(shape[0], None, object)
        owed = np.zeros((shape[0], shape[2]))
        for work in self.works:
            owed[work.bridge] += self._owed(work)
        for work in (each for each in self.works if each.year > 0):
            elements = slice(None) if work.element is None else work.element
            plans[work.bridge, elements, work.year] = work.k
            if work.row.cost is not None:
                price = round(work.row.cost - self.setup * self._opens_closure(work), 2)
                if price != work.treatment.cost:
                    own = {(work.element or 0, work.year): price}
                    prices[work.bridge] = (prices[work.bridge] or {}) | own
        return Committed(plans, prices, owed)

    def carried_on(self) -> pd.DataFrame:
        """The rows that next year's run still needs, but for those of year 1."""
        rows = [row[: len(COLUMNS)] for row in self.left_out]
        for work in self.works:
            is_open = work.year < 1 and (not self._is_seen(work) or self._owed(work)[1:].any())
            if is_open or work.year > 1:
                bridge_id = self.inventory.table.at[work.bridge, "bridge_id"]
                is_whole = work.element is None
                element = WHOLE_BRIDGE if is_whole else self.policy.elements[work.element or 0].name
                cost = self._cost(work)
                treatment = work.treatment.name
                rows.append((bridge_id, element, work.year, treatment, cost, work.row.pay_years))
        return pd.DataFrame(rows, columns=COLUMNS).astype({"cost": float})
