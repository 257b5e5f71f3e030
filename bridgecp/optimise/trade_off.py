"""Agency cost against user cost: the schedules that are best for some weight on road users."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

from bridgecp.accelerator import Batch
from bridgecp.core.costs import TIE_DISCOUNT
from bridgecp.core.extras.refusals import refuse_own_closure_cost
from bridgecp.core.extras.terms import terms_of
from bridgecp.core.problem import BridgeProblem
from bridgecp.display import Tabular, frame, money, records
from bridgecp.errors import Infeasible
from bridgecp.model.bridge import Bridge
from bridgecp.results.evaluation import evaluate
from bridgecp.results.schedule import Schedule
from bridgecp.results.words import (
    in_words,
    model_keys,
    name_of_overdue_cost,
)

from .solving import solve_terms

if TYPE_CHECKING:
    import pandas as pd


class _Point(NamedTuple):
    agency: float  # with overdue cost, and less residual value
    user: float
    schedule: Schedule

    @classmethod
    def of(cls, schedule: Schedule) -> _Point:
        user = schedule.user_cost or 0.0
        return cls((schedule.lcc or 0.0) - user, user, schedule)


@dataclass(frozen=True, repr=False)
class Frontier(Tabular):
    """The trade-off between agency cost and user cost, as `frontier` returns it.

    Attributes
    ----------
    schedules : tuple of Schedule
        Each costs the agency more than the one before, and costs road users less.
    complete : bool
        Whether every search ended with a proof. If not, better schedules may be missing.

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml")
    >>> bridgecp.frontier(bridge).to_frame()["benefit_cost"].round(2).tolist()
    [nan, 3.37]
    """

    schedules: tuple[Schedule, ...]
    complete: bool

    def to_frame(self) -> pd.DataFrame:
        """Give a row for each schedule, with its present values.

        `agency_cost` includes any overdue cost, and any residual value is subtracted from it.
        `benefit_cost` is the user cost saved per unit of agency cost added, against the row above.
        """
        points = [_Point.of(schedule) for schedule in self.schedules]
        ratios = [(a.user - b.user) / (b.agency - a.agency) for a, b in pairwise(points)]
        rows = [
            (agency, user, each.lcc, ratio, in_words(each.bridge, each.works))
            for (agency, user, each), ratio in zip(points, [float("nan"), *ratios], strict=True)
        ]
        return frame(rows, ["agency_cost", "user_cost", "lcc", "benefit_cost", "works"])

    @property
    def agency_side(self) -> str:
        """What `agency_cost` holds, for these schedules."""
        name = name_of_overdue_cost(self.schedules[0].bridge)
        overdue = f" + {name} cost" * any(each.overdue_cost for each in self.schedules)
        residual = " - residual value" * any(each.residual_value for each in self.schedules)
        return f"agency cost{overdue}{residual}"

    def display_frame(self) -> pd.DataFrame:
        return self.to_frame().rename(columns={"agency_cost": self.agency_side.replace(" ", "_")})

    def to_dict(self) -> dict[str, Any]:
        """Give plain data, as `bridgecp frontier --json` prints it."""
        rows = zip(records(self.to_frame()), self.schedules, strict=True)
        schedules = [row | {"works": [work._asdict() for work in s.works]} for row, s in rows]
        return {"complete": self.complete, "schedules": schedules} | model_keys(
            self.schedules[0].bridge
        )

    def headline(self) -> str:
        lines = [self._trade_off(), *self._adjustments(), *self.schedules[0].terms_in_words()]
        if not self.complete:
            doubt = "Incomplete: a search was stopped, so better schedules may be missing."
            lines.insert(0, doubt)
        return "\n".join(lines)

    def _trade_off(self) -> str:
        if len(self.schedules) == 1:
            return "One schedule is best for both the agency and road users."
        first = _Point.of(self.schedules[0])
        last = _Point.of(self.schedules[-1])
        currency = first.schedule.bridge.currency
        return (
            f"The agency can spend more to save road users money. Of these {len(self.schedules)} "
            f"schedules, the last costs the agency {money(last.agency - first.agency, currency)} "
            f"more than the first, and saves road users {money(first.user - last.user, currency)}."
        )

    def _adjustments(self) -> list[str]:
        """What the agency's side holds besides its spending."""
        lines = []
        if any(each.overdue_cost for each in self.schedules):
            name = name_of_overdue_cost(self.schedules[0].bridge)
            lines.append(f"Here, the {name} cost is added to the agency's cost.")
        if any(each.residual_value for each in self.schedules):
            lines.append("Here, the residual value is subtracted from the agency's cost.")
        return lines

    def footnote(self) -> str:
        if len(self.schedules) == 1:
            return ""
        return (
            '"Benefit cost" is the user cost saved per unit of agency cost added, compared with '
            "the row above."
        )


def _lies_below(point: _Point, left: _Point, right: _Point, noise: float) -> bool:
    """Whether it lies below the straight line between the two, by more than the noise."""
    fall = left.user - right.user
    rise = right.agency - left.agency
    lead = fall * (left.agency - point.agency) + rise * (left.user - point.user)
    return lead > noise * (fall + rise)


def _corners(points: list[_Point], noise: float) -> list[_Point]:
    """The lower convex hull, without any point that another dominates."""
    hull: list[_Point] = []
    for point in sorted(points, key=lambda point: point[:2]):
        if hull and point.user >= hull[-1].user - noise:
            continue
        if hull and point.agency <= hull[-1].agency + noise:
            hull.pop()
        while len(hull) > 1 and not _lies_below(hull[-1], hull[-2], point, noise):
            hull.pop()
        hull.append(point)
    return hull


def frontier(bridge: Bridge | BridgeProblem, time_limit: float = 60) -> Frontier:
    """Find the trade-off between agency cost and user cost under the concurrent strategy.

    The result holds the corners of the convex Pareto frontier: each schedule that is the best for
    some weight on user cost. The search first minimises each cost alone. It then weights the costs
    by the slope between two neighbouring schedules, until no new schedule lies below any such line.

    Parameters
    ----------
    bridge : Bridge or problem
        What `load` returns, or what `problem` returns if you add constraints.
        A cost model that overrides `closure_cost` is refused.
    time_limit : float, default 60
        Seconds for each weight that is tried.

    Returns
    -------
    Frontier
        The schedules, with the least agency cost first.

    Raises
    ------
    Infeasible
        If no schedule is found.

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml")
    >>> [(each.agency_cost, each.user_cost) for each in bridgecp.frontier(bridge).schedules]
    [(2403000.0, 2719899.0), (2536000.0, 2272179.0)]
    """
    terms = terms_of(bridge, "concurrent")
    refuse_own_closure_cost(terms.bridge, "frontier")
    statuses: set[str] = set()

    def best(agency: float, user: float) -> list[_Point]:
        total = agency + user
        weighted = partial(Batch.weighted, agency=agency / total, users=user / total)
        result = solve_terms(terms, time_limit, weighted)
        if result.lcc is None and not statuses:
            raise Infeasible(*result.reasons)
        statuses.add(result.status)
        return [] if result.lcc is None else [_Point.of(evaluate(bridge, result.works))]

    points = best(1, 0) + best(0, 1)
    noise = TIE_DISCOUNT * terms.bridge.horizon * max(abs(p.agency) + p.user for p in points)
    gaps = [(points[0], points[-1])]
    while gaps:
        left, right = gaps.pop()
        fall = left.user - right.user
        rise = right.agency - left.agency
        for point in best(fall, rise) if min(fall, rise) > noise else ():
            if _lies_below(point, left, right, noise):
                points.append(point)
                gaps += [(left, point), (point, right)]
    corners = tuple(point.schedule for point in _corners(points, noise))
    return Frontier(corners, statuses == {"optimal"})
