"""`check`: what an inventory's file is read as, without planning it."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from bridgecp.display import Tabular, counted, records

from .inventory.choosing_rows import Filters, choose_bridges
from .inventory.defaults import count_filled, fill_gaps
from .inventory.doubts import warn_of_losses
from .inventory.mapping import MappingLike, load_mapping
from .inventory.overview import as_shown
from .inventory.reading import read_inventory
from .inventory.sources import InventoryLike
from .policy import PolicyLike, load_policy

_LISTED = 10  # skipped rows


@dataclass(frozen=True, repr=False, eq=False)
class Check(Tabular):
    """How an inventory was read.

    Attributes
    ----------
    bridges : int
        How many bridges can be planned.
    columns, skipped : DataFrame
        Each column's heading, unit and range of values; and each row that cannot be used, and why.
    unused : list of str
        The headings that were not read.

    Examples
    --------
    >>> len(bridgecp.network.check("params/synthetic-nbi.txt").skipped)
    2
    """

    bridges: int
    columns: pd.DataFrame
    skipped: pd.DataFrame
    unused: list[str]

    def to_frame(self) -> pd.DataFrame:
        return self.columns

    def display_frame(self) -> pd.DataFrame:
        return as_shown(self.columns)

    def to_dict(self) -> dict[str, Any]:
        """Plain data, as `--json` prints it."""
        tables = {"columns": records(self.columns), "skipped": records(self.skipped)}
        return {"bridges": self.bridges, **tables, "unused": self.unused}

    def headline(self) -> str:
        return f"{counted(self.bridges, 'bridge')} can be planned, from these columns:"

    def left_out(self) -> str:
        """The rows that are skipped, and the columns that are not used."""
        lines = [f"Skipped: {counted(len(self.skipped), 'row')}."]
        for line, bridge_id, reason in self.skipped.head(_LISTED).to_numpy():
            lines.append(f"  Line {line}, {bridge_id or 'no ID'}: {reason}.")
        if len(self.skipped) > _LISTED:
            lines.append(f"  And {len(self.skipped) - _LISTED:,} more; --json lists them all.")
        return "\n".join([*lines, f"Columns not used: {', '.join(self.unused) or 'none'}."])


def check(
    inventory: InventoryLike, policy: PolicyLike = None, *, mapping: MappingLike = None
) -> Check:
    """Read an inventory as `plan` would, with all its warnings, and say what was read.

    Parameters
    ----------
    inventory, policy, mapping
        As for `plan`: the bridges, their prices and wear, and what the file's headings mean.

    Returns
    -------
    Check

    Examples
    --------
    >>> bridgecp.network.check("params/synthetic-nbi.txt").bridges
    119
    """
    rules = load_policy(policy)
    rows = read_inventory(inventory, rules, load_mapping(mapping, rules))
    chosen = choose_bridges(rows, rules, Filters(None, None, None, None, False))
    filled = fill_gaps(chosen, rules)
    warn_of_losses(filled, count_filled(filled))
    skipped = chosen.skipped_lines()[["line", "bridge_id", "reason"]]
    return Check(len(chosen.table), chosen.columns_read, skipped, list(chosen.unused))
