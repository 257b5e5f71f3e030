"""Works that are already programmed, from a table of bridge_id, element, year and treatment."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from bridgecp.display import counted, money
from bridgecp.errors import InputError, checked, shown, suggest, warn
from bridgecp.files.table import Table, heading_key
from bridgecp.model import values
from bridgecp.model.money import setup_costs
from bridgecp.search.arrays import NO_WORK

from .inventory.cells import as_text
from .inventory.rows import Inventory
from .inventory.sources import InventoryLike, open_sources
from .policy import Policy

_COLUMNS = ("bridge_id", "element", "year", "treatment")
_MOST_SUGGESTED = 5  # a suggestion among a nation's IDs takes a while


class _Work(NamedTuple):
    bridge: int
    element: int
    year: int
    treatment: int
    line: int


def _table(given: InventoryLike) -> Table:
    name, sources = open_sources(given)
    if len(sources) > 1:
        raise InputError(f"{name}: holds several files; name the one with the committed works.")
    return sources[0].table(
        lambda h: key if (key := heading_key(h)) in _COLUMNS else None, _COLUMNS
    )


def _index(kind: str, cell: Any, entries: tuple[Any, ...]) -> int:
    names, typed = [entry.name for entry in entries], as_text(cell)
    for at, name in enumerate(names):
        if name.casefold() == typed.casefold():
            return at
    raise InputError(
        f"{kind} is {shown(cell)}, which the policy does not have; {suggest(typed, names)}"
    )


def _year(cell: Any, policy: Policy) -> int:
    typed, start = checked("year", values.whole(-9999, 9999), cell), policy.start_year
    year = typed - start if start and typed > 1000 else typed
    if not 1 <= year <= policy.horizon:
        dated = f", or {start + 1} to {start + policy.horizon}" if start else ""
        raise InputError(
            f"year is {typed}, outside the horizon; write 1 to {policy.horizon}{dated}."
        )
    if year in policy.blackout_years:
        raise InputError(f"year is {typed}, one of the policy's blackout_years; move the work.")
    return year


def _works(table: Table, inventory: Inventory, policy: Policy) -> list[_Work]:
    rows = {name: row for row, name in enumerate(inventory.table["bridge_id"])}
    skipped = dict(inventory.skipped[["bridge_id", "reason"]].to_numpy())
    rated = inventory.table[policy.rating_columns].notna().to_numpy()
    works, faults, left_out = dict[tuple[int, int, int], _Work](), list[str](), 0
    for line, cells in table.rows():
        name = as_text(cells.get("bridge_id", ""))
        try:
            if name not in rows and skipped.get(name, "").startswith("left out by"):
                left_out += 1
                continue
            if name not in rows:
                near = (
                    suggest(name, list(rows)[:20_000])
                    if len(faults) < _MOST_SUGGESTED
                    else "correct it."
                )
                remedy = f"it was skipped: {skipped[name]}." if name in skipped else near
                raise InputError(f'bridge_id is "{name}", which is not planned; {remedy}')
            e = _index("element", cells.get("element", ""), policy.elements)
            k = _index("treatment", cells.get("treatment", ""), policy.elements[e].treatments)
            if not rated[rows[name], e]:
                element = policy.elements[e].name
                raise InputError(
                    f'element is "{element}", but {name} has no such rating; correct it.'
                )
            work = _Work(rows[name], e, _year(cells.get("year"), policy), k, line)
            if (other := works.setdefault(work[:3], work)) is not work:
                place = table.origin(other.line).position
                raise InputError(f"the element has a work in that year on {place}; keep one.")
        except InputError as error:
            faults.append(f"{table.file}: {table.origin(line).position}: {error}")
    if faults:
        raise InputError(*faults)
    if left_out:
        warn(f"{table.file}: the filters leave out the bridges of {counted(left_out, 'work')}.")
    return list(works.values())


def _check_budget(
    table: Table, works: list[_Work], area: np.ndarray, policy: Policy, budget: np.ndarray
) -> None:
    rows = pd.DataFrame(works, columns=list(_Work._fields))
    rows["cost"] = setup_costs(policy, ~rows.duplicated(["bridge", "year"]))
    for (e, k), own in rows.groupby(["element", "treatment"]):
        rows.loc[own.index, "cost"] += (
            policy.elements[e].treatments[k].sized(area[own["bridge"]]).cost
        )
    rows["total"] = rows.groupby("year")["cost"].cumsum().round(2)
    over = rows[rows["total"] > budget[rows["year"].to_numpy(int)]].drop_duplicates("year")
    totals = rows.groupby("year")["cost"].sum()
    faults = [
        f"{table.file}: {table.origin(line).position}: this work takes year {year} over its budget "
        f"of {money(budget[year])}; the year's committed works cost {money(totals[year])}. "
        "Move one, or raise the budget."
        for line, year in over[["line", "year"]].to_numpy().tolist()
    ]
    if faults:
        raise InputError(*faults)


def read_commitments(
    given: InventoryLike, inventory: Inventory, policy: Policy, budget: np.ndarray | None
) -> np.ndarray:
    """A plan for each of the inventory's bridges, which must have their deck areas."""
    table = _table(given)
    works = _works(table, inventory, policy)
    if budget is not None and works:
        _check_budget(table, works, inventory.table["deck_area_m2"].to_numpy(), policy, budget)
    plans = np.full(
        (len(inventory.table), len(policy.elements), policy.horizon + 1), NO_WORK, np.int8
    )
    for work in works:
        plans[work[:3]] = work.treatment
    return plans


def committed_works(policy: Policy, plan: np.ndarray) -> dict[str, list[dict[str, Any]]]:
    """One bridge's commitments, by element, as a bridge file has them."""
    return {
        element.name: [
            {"year": year, "treatment": element.treatments[k].name}
            for year, k in enumerate(own.tolist())
            if k != NO_WORK
        ]
        for element, own in zip(policy.elements, plan, strict=True)
    }
