"""The strategies side by side, and where the saving between them comes from."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from bridgecp.core.extras.terms import terms_of
from bridgecp.core.problem import BridgeProblem
from bridgecp.display import Tabular, money
from bridgecp.model.bridge import Bridge
from bridgecp.model.money import tolerance
from bridgecp.results.evaluation import evaluate
from bridgecp.results.schedule import Result, summary_table
from bridgecp.results.timing import parts_of_saving, what_timing_means
from bridgecp.results.words import model_keys, model_lines, with_condition_heading

from .solving import solve

if TYPE_CHECKING:
    import pandas as pd


def benefit_cost(user_saved: ArrayLike, agency_added: ArrayLike, scale: ArrayLike) -> np.ndarray:
    """B/C, for numbers or arrays; NaN where no agency cost is added beyond rounding error."""
    is_added = np.greater(agency_added, 1e-12 * np.abs(scale))
    return np.divide(user_saved, np.where(is_added, agency_added, np.nan))


def _fall(before: Result | None, after: Result | None, cost: str = "lcc") -> float | None:
    if before is None or after is None or before.lcc is None or after.lcc is None:
        return None
    return getattr(before, cost) - getattr(after, cost)


@dataclass(frozen=True, repr=False)
class Comparison(Tabular):
    """The best schedule of one bridge under each strategy, as `compare` returns it.

    Savings are present values, in the bridge's currency. A saving is None if either of its two
    strategies has no schedule.

    Attributes
    ----------
    traditional : Result
        Each work waits for the last year of its window, and has a closure of its own.
    concurrent : Result
        Works may move, and the works of one year share a closure.
    independent : Result
        Works may move, but each has a closure of its own. This is the fair baseline.
    saving : float
        The traditional life-cycle cost (LCC) minus the concurrent LCC.
    saving_from_timing, saving_from_coordination : float
        Two parts that add up to `saving`. Timing is what the independent strategy saves against
        the traditional one. Coordination is what the concurrent strategy saves beyond that.
    saving_from_sharing, saving_from_moving : float
        Another split of `saving`. Sharing is what the traditional schedule would save if its works
        of the same year shared a closure. Moving is the rest.
    benefit_cost : float or None
        The user cost saved per unit of agency cost added. It is None if no agency cost is added.

    Examples
    --------
    >>> both = bridgecp.compare(bridgecp.load("params/paper.yaml"))
    >>> both.saving, both.saving_from_timing, both.saving_from_coordination
    (1825775.0, 0.0, 1825775.0)
    """

    traditional: Result
    concurrent: Result
    independent: Result | None = None

    @property
    def saving(self) -> float | None:
        """Traditional LCC less concurrent LCC."""
        return _fall(self.traditional, self.concurrent)

    @property
    def saving_from_timing(self) -> float | None:
        """Traditional LCC less independent LCC: what better years save, with no closure shared."""
        return _fall(self.traditional, self.independent)

    @property
    def saving_from_coordination(self) -> float | None:
        """Independent LCC less concurrent LCC. Rules or a cost model can make it negative."""
        return _fall(self.independent, self.concurrent)

    @property
    def saving_from_sharing(self) -> float | None:
        """What the traditional schedule saves if works that already meet share a closure."""
        if self.saving is None:
            return None
        before = self.traditional
        apart = evaluate(before.bridge, before.works, "traditional")
        shared = evaluate(before.bridge, before.works, "concurrent")
        return (apart.lcc or 0) - (shared.lcc or 0)

    @property
    def saving_from_moving(self) -> float | None:
        """The saving less `saving_from_sharing`: from other years and other treatments."""
        return None if self.saving is None else self.saving - (self.saving_from_sharing or 0)

    @property
    def benefit_cost(self) -> float | None:
        """User cost saved over agency cost added; None when no agency cost is added."""
        user = _fall(self.traditional, self.concurrent, "user_cost")
        agency = _fall(self.traditional, self.concurrent, "agency_cost")
        if user is None or agency is None:
            return None
        ratio = float(benefit_cost(user, -agency, self.traditional.agency_cost or 0))
        return None if np.isnan(ratio) else ratio

    @property
    def has_timing(self) -> bool:
        """Whether a part of the saving needs no coordination."""
        return (self.saving_from_timing or 0) > tolerance(self.traditional.lcc or 0)

    def parts_in_words(self) -> str:
        """The two parts of a saving that `has_timing`, and what timing means on this bridge."""
        assert self.independent is not None
        parts = parts_of_saving(
            self.saving_from_timing or 0,
            self.saving_from_coordination or 0,
            self.concurrent.bridge.currency,
        )
        return f"{parts} {what_timing_means(self.traditional, self.independent)}"

    def to_frame(self) -> pd.DataFrame:
        """A row of totals for the traditional strategy, and one for the concurrent strategy."""
        table = summary_table({"traditional": self.traditional, "concurrent": self.concurrent})
        table.insert(1, "status", [self.traditional.status, self.concurrent.status])
        return table

    def display_frame(self) -> pd.DataFrame:
        return with_condition_heading(self.to_frame(), self.concurrent.bridge)

    def to_dict(self) -> dict[str, Any]:
        """Plain data, as `bridgecp solve --json` prints it."""
        return {
            "concurrent": self.concurrent.to_dict(),
            "traditional": self.traditional.to_dict(),
            "benefit_cost": self.benefit_cost,
            "saving": self.saving,
            "saving_from_sharing": self.saving_from_sharing,
            "saving_from_moving": self.saving_from_moving,
            "independent": self.independent.to_dict() if self.independent else None,
            "saving_from_timing": self.saving_from_timing,
            "saving_from_coordination": self.saving_from_coordination,
        } | model_keys(self.concurrent.bridge)

    def headline(self) -> str:
        if self.saving is None:
            return "\n".join([self._why_no_saving(), *model_lines(self.concurrent.bridge)])
        lines = [self._outcome()]
        if self.benefit_cost is None:
            lines.append("The benefit-cost ratio B/C is undefined: no agency cost is added.")
        else:
            lines.append(
                f"The benefit-cost ratio B/C is {self.benefit_cost:,.2f}: user cost saved per unit "
                "of agency cost added."
            )
        if self.concurrent.status == "feasible":
            lines.append("The concurrent plan is not proven optimal, so more may be saved.")
        return "\n".join([*lines, *self.concurrent.terms_in_words()])

    def _why_no_saving(self) -> str:
        stuck = self.concurrent if self.concurrent.reasons else self.traditional
        line = f"No comparison: the {stuck.strategy} strategy {stuck.failure}."
        if (coordination := self.saving_from_coordination) is None:
            return line
        amount = money(abs(coordination), self.concurrent.bridge.currency)
        return (
            f"{line}\nCoordination (sharing closures) {'saves' if coordination >= 0 else 'costs'} "
            f"{amount}, compared with the best schedule in which each work has its own closure."
        )

    def _outcome(self) -> str:
        saving = self.saving or 0
        amount = money(abs(saving), self.concurrent.bridge.currency)
        is_nothing = abs(saving) <= tolerance(self.concurrent.lcc or 0)
        if self.has_timing:
            change = "the same as" if is_nothing else f"{amount} less than"
            change = f"{amount} more than" if saving < 0 and not is_nothing else change
            return (
                f"The concurrent plan costs {change} the traditional plan.\n{self.parts_in_words()}"
            )
        if is_nothing:
            return "The two strategies cost the same."
        if saving < 0:
            return f"Concurrent maintenance costs {amount} more. {self._cause_of_loss()}".strip()
        moving = self.saving_from_moving or 0
        sharing = self.saving_from_sharing or 0
        if sharing < 0 or (moving < 0 and self.concurrent.status != "optimal"):
            return f"Concurrent maintenance saves {amount}."
        if moving < 0:
            return (
                f"Concurrent maintenance saves {amount}. Sharing closures in the traditional "
                f"schedule would save {money(sharing)}, but satisfying the rules costs "
                f"{money(-moving)} of that."
            )
        return (
            f"Concurrent maintenance saves {amount}: {money(moving)} by moving works, "
            f"{money(sharing)} by sharing closures that already met."
        )

    def _cause_of_loss(self) -> str:
        plan = self.concurrent
        if plan.status != "optimal":
            return ""
        causes = []
        if plan.bridge.rules.names or plan.added.listed():
            causes.append("It must satisfy the rules, which the traditional strategy ignores.")
        if plan.bridge.overrides("closure_cost"):
            causes.append(
                "Under this cost model, one shared closure can cost more than separate closures."
            )
        return " ".join(causes)


def compare(bridge: Bridge | BridgeProblem, time_limit: float = 60) -> Comparison:
    """Solve a bridge under the traditional, the independent and the concurrent strategy.

    Parameters
    ----------
    bridge : Bridge or problem
        A problem's added constraints bind the concurrent strategy only.
    time_limit : float, default 60
        Seconds for each strategy.

    Returns
    -------
    Comparison
        The best schedule of each strategy, and the savings between them.

    Examples
    --------
    >>> both = bridgecp.compare(bridgecp.load("params/paper.yaml"))
    >>> both.traditional.lcc, both.concurrent.lcc
    (6633954.0, 4808179.0)
    """
    plain = terms_of(bridge, "concurrent").bridge
    traditional = solve(plain, "traditional", time_limit)
    independent = solve(plain, "independent", time_limit)
    try:
        return Comparison(traditional, solve(bridge, "concurrent", time_limit), independent)
    except KeyboardInterrupt as interrupt:
        if best := vars(interrupt).get("best"):
            vars(interrupt)["best"] = Comparison(traditional, best, independent)
        raise
