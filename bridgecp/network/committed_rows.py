"""The rows of a table of committed works, and how the user's replace those of last year's run."""

from typing import NamedTuple

from bridgecp.errors import InputError, checked, shown, warn
from bridgecp.files.decimals import Decimals
from bridgecp.model import values
from bridgecp.model.schema import Origin

from .inventory.cells import as_text
from .inventory.ids import id_key
from .inventory.rows import Inventory
from .inventory.sources import InventoryLike
from .policy import Policy
from .small_tables import Cells, SmallTable

COLUMNS = ["bridge_id", "element", "year", "treatment", "cost", "pay_years"]


class CommittedRow(NamedTuple):
    bridge_id: str
    element: str
    year: int  # from now; before 1, it is done
    treatment: str
    cost: float | None  # a closure's first work has the set-up in it
    pay_years: int | None
    bridge: int | None  # its row in the inventory; None if a filter leaves it out
    origin: Origin

    @property
    def subject(self) -> tuple[int | str, str]:
        bridge = id_key(self.bridge_id) if self.bridge is None else self.bridge
        return bridge, self.element.casefold()

    @property
    def place(self) -> str:
        return f"{self.origin.file}: {self.origin.position}"


def read_rows(given: InventoryLike, inventory: Inventory, policy: Policy) -> list[CommittedRow]:
    source = SmallTable(given, policy, required=COLUMNS[:4], optional=COLUMNS[4:])
    decimals = Decimals([], source.table.columns.get("cost", ()), source.table.separator)
    rows = []

    def read(line: int, bridge: int | None, cells: Cells) -> None:
        year = source.year(line, cells)
        typed = cells.get("calendar_year") or cells.get("year")
        if bridge is not None:
            if year in policy.blackout_years:
                problem = f"year is {shown(typed)}, one of the policy's blackout_years"
                raise InputError(f"{problem}; move the work.")
            policy.within_horizon("year", typed, year, may_be_past=True)
        pay_years = None
        if "pay_years" in cells:
            count_of_years = values.whole_number(1, values.MAX_YEARS)
            pay_years = checked("pay_years", count_of_years, cells["pay_years"])
        cost = checked("cost", decimals.money, cells["cost"]) if "cost" in cells else None
        name = as_text(cells.get("bridge_id", ""))
        element = as_text(cells.get("element", ""))
        treatment = as_text(cells.get("treatment", ""))
        origin = source.table.origin(line)
        rows.append(CommittedRow(name, element, year, treatment, cost, pay_years, bridge, origin))

    source.for_each_bridge(inventory, "work", read)
    return rows


def merged(own: list[CommittedRow], carried: list[CommittedRow]) -> list[CommittedRow]:
    """The user's `own` rows, and the `carried` ones that they do not replace."""
    by_year = {(row.subject, row.year): row for row in carried}
    subjects = {row.subject for row in own}
    with_new_work = set()  # the subjects of works to come that last year's run did not have
    rows = []
    for row in own:
        if same := by_year.pop((row.subject, row.year), None):
            row = row._replace(pay_years=row.pay_years or same.pay_years)
            if row.cost is None and row.treatment.casefold() == same.treatment.casefold():
                row = row._replace(cost=same.cost)
        elif row.year > 0:
            with_new_work.add(row.subject)
        rows.append(row)
    for row in by_year.values():
        seems_moved = row.year == 0 and row.subject in with_new_work
        if seems_moved and (row.pay_years or 1) > 1:
            warn(
                f"{row.place}: this work is still paid for, though you commit another on its "
                "element. If it was put off, delete this row."
            )
        elif seems_moved or (row.year > 0 and row.subject in subjects):
            continue
        rows.append(row)
    return rows
