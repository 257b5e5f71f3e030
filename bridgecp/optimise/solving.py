"""The best schedule of one bridge, and the two strategies side by side."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from bridgecp.core.extras.added import Names
from bridgecp.core.problem import BridgeProblem, Terms, terms_of
from bridgecp.core.works import COMPARED
from bridgecp.display import Tabular, money
from bridgecp.errors import checked
from bridgecp.model.bridge import Bridge
from bridgecp.model.money import tolerance
from bridgecp.model.values import seconds
from bridgecp.results.evaluation import evaluate
from bridgecp.results.schedule import Result, summary_table
from bridgecp.results.words import (
    model_keys,
    with_condition_heading,
)
from bridgecp.search.arrays import Batch
from bridgecp.search.engine import Found, search_batch
from bridgecp.search.stopping import new_stop, stoppable

from .batches import to_batch, works_of
from .causes import causes, none_found
from .conflicts import conflicts_of

if TYPE_CHECKING:
    import pandas as pd


_SMALL = 2500  # works; on such a graph the first rounds end within a few hundredths of a second


Adjust = Callable[[Batch], Batch]  # changes a bridge's arrays, to ask another question of them


def _search(terms: Terms, adjust: Adjust | None, stop: np.ndarray, seconds: float) -> Found:
    batch = to_batch([terms.bridge])
    batch = adjust(batch) if adjust else batch
    return search_batch(batch, terms.flags, stop, seconds, [conflicts_of(terms)])


def why_no_schedule(terms: Terms, stop: np.ndarray, adjust: Adjust | None = None) -> list[str]:
    return causes(terms, lambda fewer: _search(fewer, adjust, stop, np.inf).has_plan[0])


def _result(terms: Terms, adjust: Adjust | None, stop: np.ndarray, seconds: float) -> Result:
    found = _search(terms, adjust, stop, seconds)
    status, reasons = str(found.status[0]), list[str]()
    if status == "infeasible":
        reasons = why_no_schedule(terms, stop, adjust)
    elif status == "unknown":
        reasons = [none_found(terms)]
    has_plan = found.has_plan[0]
    agency, user, residual, overdue = (float(a[0]) if has_plan else None for a in found.costs[:4])
    return Result(
        bridge=terms.bridge,
        strategy=terms.strategy,
        works=works_of(terms.bridge, found.plans[0]),
        agency_cost=agency,
        user_cost=user,
        residual_value=residual,
        overdue_cost=overdue,
        added=Names.of(terms.added),
        status=status,
        bound=None if status == "infeasible" else float(found.bound[0]),
        reasons=tuple(reasons),
    )


def solve(
    bridge: Bridge | BridgeProblem, strategy: str | None = None, time_limit: float = 60
) -> Result:
    """The schedule of least LCC, of a bridge or a problem; among equals, that which spends latest.

    At `time_limit` seconds it returns the best schedule so far and a lower bound. Ctrl-C raises
    KeyboardInterrupt, with that result as its `best`.
    """
    return solve_terms(terms_of(bridge, strategy), time_limit)


def solve_terms(terms: Terms, time_limit: float, adjust: Adjust | None = None) -> Result:
    time_limit, bridge = checked("time_limit", seconds, time_limit), terms.bridge
    works = (bridge.horizon + 1) * sum(len(each.treatments) for each in bridge.elements)
    is_quick = (works <= _SMALL or not terms.flags.shares_closures) and not (
        terms.rules or terms.added
    )
    if is_quick:  # starting a thread would take longer
        result = _result(terms, adjust, new_stop(), 0)
        if result.status in ("optimal", "infeasible"):
            return result
    return stoppable(lambda stop: _result(terms, adjust, stop, time_limit), time_limit)


def benefit_cost(user_saved: Any, agency_added: Any, scale: Any) -> Any:
    """B/C, for numbers or arrays; NaN where no agency cost is added beyond rounding error."""
    return user_saved / np.where(agency_added > 1e-12 * abs(scale), agency_added, np.nan)


@dataclass(frozen=True, repr=False)
class Comparison(Tabular):
    """Both strategies for one bridge. Differences are None if either is infeasible."""

    traditional: Result
    concurrent: Result

    def _fall(self, cost: str) -> float | None:
        before, after = getattr(self.traditional, cost), getattr(self.concurrent, cost)
        return None if before is None or after is None else before - after

    @property
    def saving(self) -> float | None:
        """Traditional LCC less concurrent LCC."""
        return self._fall("lcc")

    @property
    def saving_from_sharing(self) -> float | None:
        """What the traditional schedule saves if works that already meet share a closure."""
        before = self.traditional
        if self.saving is None:
            return None
        apart, shared = (evaluate(before.bridge, before.works, each) for each in COMPARED)
        return (apart.lcc or 0) - (shared.lcc or 0)

    @property
    def saving_from_moving(self) -> float | None:
        """The rest of the saving: from other years and other treatments."""
        return None if self.saving is None else self.saving - (self.saving_from_sharing or 0)

    @property
    def benefit_cost(self) -> float | None:
        """User cost saved over agency cost added; None when no agency cost is added."""
        user, agency = self._fall("user_cost"), self._fall("agency_cost")
        if user is None or agency is None:
            return None
        ratio = float(benefit_cost(user, -agency, self.traditional.agency_cost))
        return None if np.isnan(ratio) else ratio

    def to_frame(self) -> pd.DataFrame:
        """A row of totals for each strategy."""
        table = summary_table({"traditional": self.traditional, "concurrent": self.concurrent})
        table.insert(1, "status", [self.traditional.status, self.concurrent.status])
        return table

    def display_frame(self) -> pd.DataFrame:
        return with_condition_heading(self.to_frame(), self.concurrent.bridge)

    def to_dict(self) -> dict[str, Any]:
        keys = ("benefit_cost", "saving", "saving_from_sharing", "saving_from_moving")
        results = {
            "concurrent": self.concurrent.to_dict(),
            "traditional": self.traditional.to_dict(),
        }
        return (
            results | {key: getattr(self, key) for key in keys} | model_keys(self.concurrent.bridge)
        )

    def headline(self) -> str:
        if self.saving is None:
            stuck = self.concurrent if self.concurrent.reasons else self.traditional
            return f"No comparison: the {stuck.strategy} strategy {stuck.failure}."
        ratio = "The benefit-cost ratio B/C is undefined: no agency cost is added."
        if self.benefit_cost is not None:
            ratio = (
                f"The benefit-cost ratio B/C is {self.benefit_cost:,.2f}: user cost saved per unit "
                "of agency cost added."
            )
        doubt = ""
        if self.concurrent.status == "feasible":
            doubt = "\nThe concurrent plan is not proven optimal, so more may be saved."
        return "\n".join([self._outcome(), f"{ratio}{doubt}", *self.concurrent.terms_in_words()])

    def _outcome(self) -> str:
        saving, currency = self.saving or 0, self.concurrent.bridge.currency
        if abs(saving) <= tolerance(self.concurrent.lcc):
            return "The two strategies cost the same."
        if saving < 0:
            cause = "The rules bind it, and not the traditional strategy."
            cause = cause if self.concurrent.status == "optimal" else ""
            return f"Concurrent maintenance costs {money(-saving, currency)} more. {cause}".strip()
        moving, sharing = self.saving_from_moving or 0, self.saving_from_sharing or 0
        parts = f"{money(moving)} by moving works, "
        parts += f"{money(sharing)} by sharing closures that already met"
        if moving < 0:
            parts = f"sharing closures would save {money(sharing)}, and the rules cost the rest"
        return f"Concurrent maintenance saves {money(saving, currency)}: {parts}."


def compare(bridge: Bridge | BridgeProblem, time_limit: float = 60) -> Comparison:
    """Solve the bridge under both strategies. A problem's constraints bind the concurrent one."""
    traditional = solve(terms_of(bridge, "concurrent").bridge, "traditional", time_limit)
    try:
        return Comparison(traditional, solve(bridge, "concurrent", time_limit))
    except KeyboardInterrupt as interrupt:
        if best := vars(interrupt).get("best"):
            vars(interrupt)["best"] = Comparison(traditional, best)
        raise
