"""The best schedule of one bridge, and the two strategies side by side."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from bridgecp.core.extras.terms import Terms
from bridgecp.core.problem import BridgeProblem, terms_of
from bridgecp.core.works import COMPARED
from bridgecp.display import Tabular, money
from bridgecp.errors import checked
from bridgecp.model.bridge import Bridge
from bridgecp.model.money import tolerance
from bridgecp.model.values import seconds
from bridgecp.results.evaluation import evaluate
from bridgecp.results.ranking import Ranking
from bridgecp.results.schedule import Result, Schedule, summary_table
from bridgecp.results.words import (
    model_keys,
    with_condition_heading,
)
from bridgecp.search.stopping import new_stop, stoppable

from .accelerator import first_among_equals
from .batches import to_batch, works_of
from .causes import none_found
from .cross_check import CrossCheck
from .own_closures import ranking_by_the_core
from .searching import Adjust, search, why_no_schedule
from .wanted import Wanted

if TYPE_CHECKING:
    import pandas as pd


_SMALL = 2500  # works; on such a graph the first rounds end within a few hundredths of a second
_TINY = 300


def _result(terms: Terms, adjust: Adjust | None, stop: np.ndarray, seconds: float) -> Result:
    batch = to_batch([terms.bridge])
    check = CrossCheck(terms, batch)
    found = search(terms, adjust(batch) if adjust else batch, stop, seconds)
    status = str(found.status[0])
    if status == "infeasible":
        return Result.of(Schedule.none(terms), status, None, why_no_schedule(terms, stop, adjust))
    if status == "unknown":
        return Result.of(Schedule.none(terms), status, float(found.bound[0]), [none_found(terms)])
    [best] = check.schedules(found.plans)
    return Result.of(best, status, best.lcc if status == "optimal" else float(found.bound[0]))


def _count_works(bridge: Bridge) -> int:
    return (bridge.horizon + 1) * sum(len(element.treatments) for element in bridge.elements)


def _may_tie(bridge: Bridge) -> bool:
    """Whether to look for schedules that cost the same in every year as the best one.

    Looking takes several times as long as the search. It is done where that is still quick, and
    where a treatment is free or costs the same as another.
    """
    works = _count_works(bridge)
    costs = [[0, *(each.cost for each in element.treatments)] for element in bridge.elements]
    return works <= _TINY or (works <= _SMALL and any(len(set(own)) < len(own) for own in costs))


def _as_ranked(terms: Terms, result: Result, stop: np.ndarray) -> Result:
    """The proven result with the schedule that `rank` lists first among its equals."""
    batch = to_batch([terms.bridge])
    plan = first_among_equals(terms, batch, stop)
    if plan is None or works_of(terms.bridge, plan) == result.works:
        return result
    [best] = CrossCheck(terms, batch).schedules([plan])
    return Result.of(best, "optimal", best.lcc)


def solve(
    bridge: Bridge | BridgeProblem, strategy: str | None = None, time_limit: float = 60
) -> Result:
    """The schedule of least LCC, of a bridge or a problem; among equals, that which spends latest.

    At `time_limit` seconds it returns the best schedule so far and a lower bound. Ctrl-C raises
    KeyboardInterrupt, with that result as its `best`.
    """
    return solve_terms(terms_of(bridge, strategy), time_limit)


def solve_terms(terms: Terms, time_limit: float, adjust: Adjust | None = None) -> Result:
    time_limit = checked("time_limit", seconds, time_limit)
    if terms.needs_the_core:
        return _by_the_core(terms, time_limit)
    result = _by_the_accelerator(terms, time_limit, adjust)
    if result.status == "optimal" and adjust is None and _may_tie(terms.bridge):
        return stoppable(partial(_as_ranked, terms, result), time_limit)
    return result


def _by_the_core(terms: Terms, time_limit: float) -> Result:
    try:
        return ranking_by_the_core(terms, Wanted(terms.bridge, 1, None), time_limit).first()
    except KeyboardInterrupt as interrupt:
        if isinstance(ranking := vars(interrupt).get("best"), Ranking):
            vars(interrupt)["best"] = ranking.first()
        raise


def _by_the_accelerator(terms: Terms, time_limit: float, adjust: Adjust | None) -> Result:
    is_easy = _count_works(terms.bridge) <= _SMALL or not terms.flags.shares_closures
    if is_easy and not terms.is_constrained:  # starting a thread would take longer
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
