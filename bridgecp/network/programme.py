"""The plan for a whole inventory, as users hold it: its outcome, in words and in files."""

import os
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from bridgecp.display import Tabular

from .outcome import Outcome
from .summary import answers


class Programme(Outcome, Tabular):
    """The schedules of all an inventory's bridges. Amounts are in the policy's currency.

    Attributes
    ----------
    status : str
        "optimal" or "feasible". If no plan fits the budget, "infeasible" (proven) or "unknown".
    lcc, bound, gap : float or None
        The total LCC, a proven lower bound on it, and their difference as a fraction.
    saving, saving_from_timing, saving_from_coordination : float or None
        The traditional strategy's LCC less `lcc`, and its two parts. `independent_lcc` parts them.
    bridges, projects, works, years, skipped, unfunded, undone, next_year : DataFrame
        The tables that `write` stores as CSV files.
    tradeoff, scenarios, scenario_totals, overdue_prices : DataFrame or None
        The results under other budgets and other overdue prices.

    Examples
    --------
    >>> programme = bridgecp.network.plan("params/synthetic-nbi.txt")
    >>> len(programme.bridges), round(programme.saving_from_coordination)
    (119, 1077519)
    """

    def to_frame(self) -> pd.DataFrame:
        return self.bridges

    def write(self, folder: str | os.PathLike[str], export: Iterable[str] = ()) -> None:
        """Write the tables, the workbook and the report, in place of an earlier run's.

        Parameters
        ----------
        folder : path
            It is made if it does not exist.
        export : list of str
            The IDs of bridges to write as ordinary bridge files too.

        Examples
        --------
        >>> bridgecp.network.plan("params/synthetic-nbi.txt", ids="SYN0007").write("output/one")
        """
        from .outputs.folder import write_folder  # Seaborn loads only for the report

        write_folder(self, Path(folder), [export] if isinstance(export, str) else list(export))

    def verdict(self) -> list[str]:
        """The outcome, in sentences."""
        return [line for answer in answers(self) for line in answer.lines]

    def display_frame(self) -> pd.DataFrame:
        return self.filled

    def headline(self) -> str:
        filled = [] if self.filled.empty else ["Gaps in the inventory that were filled:"]
        parts = ["\n".join([each.question, *each.lines]) for each in answers(self)]
        return "\n\n".join([self.reading, *parts, *filled])
