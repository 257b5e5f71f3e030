"""The owner's first question: repair again, or replace, and when?"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from bridgecp.accelerator import NEVER, Batch
from bridgecp.core.extras.refusals import check_is_bridge, refuse_own_closure_cost
from bridgecp.core.extras.terms import Terms, terms_of
from bridgecp.core.windows import state_now
from bridgecp.display import Tabular, money
from bridgecp.errors import InputError
from bridgecp.model.bridge import Bridge
from bridgecp.results.schedule import Result, summary_table
from bridgecp.results.words import (
    model_lines,
    with_condition_heading,
)

from .solving import solve_terms

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False)
class RepairOrReplace(Tabular):
    """The best schedule that never replaces the bridge, and the best that does.

    Attributes
    ----------
    repair : Result
        The best schedule with no replacement.
    replace : Result
        The best schedule with a replacement.
    replace_when_due : Result or None
        The best schedule that replaces the bridge in the year in which its first work is due. It is
        None if the replacement is committed to a year, or if no work is due within the horizon.
    year : int or None
        The best year of replacement, counted from now.
    saving : float or None
        The life-cycle cost (LCC) of `repair` minus that of `replace`, in the bridge's currency. It
        is negative if repairing is cheaper, and None if either has no schedule.

    Examples
    --------
    >>> bridge = bridgecp.load("params/repair-or-replace.yaml")
    >>> choice = bridgecp.repair_or_replace(bridge)
    >>> round(choice.repair.lcc), round(choice.replace.lcc)
    (3177513, 3066661)
    """

    repair: Result
    replace: Result
    replace_when_due: Result | None = None  # in the year in which work is first due

    @property
    def year(self) -> int | None:
        """The best year of replacement."""
        return self.replace.works[-1].year if self.replace.works else None

    @property
    def saving(self) -> float | None:
        """What replacing saves: negative if repairing is cheaper, None if one is infeasible."""
        if self.repair.lcc is None or self.replace.lcc is None:
            return None
        return self.repair.lcc - self.replace.lcc

    def to_frame(self) -> pd.DataFrame:
        table = summary_table({"never replace": self.repair, "replace": self.replace})
        return table.rename(columns={"strategy": "choice"})

    def display_frame(self) -> pd.DataFrame:
        choices = {"never replace": self.repair, "replace in the best year": self.replace}
        if self.replace_when_due:
            choices["replace when work is first due"] = self.replace_when_due
        table = summary_table(dict(choices)).rename(columns={"strategy": "choice"})
        return with_condition_heading(table, self.repair.bridge)

    def headline(self) -> str:
        return "\n".join([self._choice(), *model_lines(self.repair.bridge)])

    def _choice(self) -> str:
        soon = self.replace_when_due
        lccs = (self.repair.lcc, self.replace.lcc)
        if soon is None or soon.lcc is None or soon.works[-1].year == self.year:
            return self._verdict()
        extra = soon.lcc - min(lcc for lcc in (*lccs, soon.lcc) if lcc is not None)
        return (
            f"{self._verdict()}\nReplacing when work is first due, in "
            f"{soon.bridge.year_name(soon.works[-1].year)}, costs "
            f"{money(extra, soon.bridge.currency)} more than the best plan."
        )

    def _verdict(self) -> str:
        bridge = self.replace.bridge
        if "unknown" in (self.repair.status, self.replace.status):
            return "The search was stopped before it could compare repair with replacement."
        if self.year is None:
            return "No schedule that replaces the bridge satisfies the rules."
        when = bridge.year_name(self.year)
        if self.saving is None:
            return f"Replace in {when}: no schedule of repairs alone satisfies the rules."
        amount = money(abs(self.saving), bridge.currency)
        verdict = (
            f"Repair: replacing the bridge costs {amount} more, even in the best year, {when}."
        )
        if self.saving > 0:
            verdict = (
                f"Replace in {when}: the best schedule that never replaces costs {amount} more."
            )
        is_proven = "feasible" not in (self.repair.status, self.replace.status)
        if is_proven:
            return verdict
        return f"{verdict} The search was stopped early, so this choice is not proven."


def _never(batch: Batch) -> Batch:
    batch.replace_in[:] = False
    batch.replace_in[0, NEVER] = True
    return batch


def _surely(batch: Batch) -> Batch:
    batch.replace_in[0, NEVER] = False
    return batch


def _in_year(year: int, batch: Batch) -> Batch:
    batch.replace_in[0, :year] = batch.replace_in[0, year + 1 :] = False
    return batch


def repair_or_replace(
    bridge: Bridge, strategy: str = "concurrent", time_limit: float = 60
) -> RepairOrReplace:
    """Compare the best schedule that replaces the bridge with the best that only repairs it.

    Parameters
    ----------
    bridge : Bridge
        It must have a `replacement`. If the replacement is committed to a year, the schedule that
        replaces keeps that year. A cost model that overrides `closure_cost` is refused.
    strategy : {"concurrent", "traditional", "independent"}, default "concurrent"
        The strategy of both schedules.
    time_limit : float, default 60
        Seconds for each of up to three searches.

    Returns
    -------
    RepairOrReplace
        Both schedules, the best `year` of replacement, and the `saving` from replacing.

    Examples
    --------
    >>> bridge = bridgecp.load("params/repair-or-replace.yaml")
    >>> choice = bridgecp.repair_or_replace(bridge)
    >>> choice.year, round(choice.saving)
    (18, 110853)
    """
    check_is_bridge(bridge, "repair_or_replace")
    refuse_own_closure_cost(bridge, "repair_or_replace")
    if bridge.replacement is None:
        remedy = "add one, such as {cost: 2400000, days: 180, effect: 100, life_years: 75}"
        raise InputError(f"{bridge.name or 'bridge'}: replacement is missing; {remedy}.")
    return both_sides(terms_of(bridge, strategy), time_limit)


def both_sides(terms: Terms, time_limit: float) -> RepairOrReplace:
    bridge = terms.bridge
    assert bridge.replacement is not None
    sides: list[Callable[[Batch], Batch]] = [_never, _surely]
    due = min(state_now(bridge, element).latest for element in bridge.elements)
    if due <= bridge.horizon and bridge.replacement.year is None:
        sides.append(partial(_in_year, due))
    return RepairOrReplace(*(solve_terms(terms, time_limit, side) for side in sides))
