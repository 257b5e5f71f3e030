"""The agency's decisions on single bridges: not before a year, fixed by a year, years to pay."""

from dataclasses import replace

from bridgecp.errors import InputError, checked, shown, warn
from bridgecp.model import values

from .inventory.rows import Inventory
from .inventory.sources import InventoryLike
from .policy import Policy
from .small_tables import Cells, SmallTable, named

_KEYS = ("not_before", "fix_by", "pay_years")


def _value(table: SmallTable, key: str, cell: object) -> int:
    policy = table.policy
    never = policy.horizon + 1
    if key == "pay_years":
        return checked(key, values.whole_number(1, values.MAX_YEARS), cell)
    if key == "fix_by":
        return policy.within_horizon(key, cell, table.from_now(key, cell), may_be_past=True)
    if str(cell).casefold() == "never":
        return never
    return min(max(table.from_now(key, cell), 1), never)


def with_decisions(given: InventoryLike | None, inventory: Inventory, policy: Policy) -> Inventory:
    """With a column for each kind of decision, and `decision` to say where a bridge's stands."""
    records = inventory.table.assign(not_before=1, fix_by=0, decision="", has_pay_decision=False)
    if given is None:
        return replace(inventory, table=records)
    table = SmallTable(given, policy, ["bridge_id"], _KEYS)
    passed = []

    def read(line: int, row: int | None, cells: Cells) -> None:
        if row is None:
            return
        if earlier := records.at[row, "decision"]:
            raise InputError(f"the bridge has {earlier}; give its decisions in one row.")
        own = [key for key in _KEYS if key in cells]
        for key in own:
            records.at[row, key] = _value(table, key, cells[key])
        if "fix_by" in own and records.at[row, "fix_by"] < 1:
            records.at[row, "fix_by"] = 1
            passed.append(records.at[row, "bridge_id"])
        stated = ", ".join(f"{key} {shown(cells[key])}" for key in own)
        place = f"{table.file}, {table.table.origin(line).position}"
        records.at[row, "decision"] = f"the decision of {place} ({stated})"
        records.at[row, "has_pay_decision"] = "pay_years" in own

    table.for_each_bridge(inventory, "decision", read)
    if passed:
        warn(f"{table.file}: fix_by has passed, so it is taken as year 1, for {named(passed)}.")
    return replace(inventory, table=records)
