"""The DataFrames of a schedule. Those of a bridge with a queue or an overdue price are wider."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from bridgecp.core.windows import last_year_at, may_be_late, state_after, state_now, steps_of
from bridgecp.core.works import Strategy, Work, is_replacement
from bridgecp.display import frame, money
from bridgecp.model import queue
from bridgecp.model.bridge import Bridge
from bridgecp.model.money import traffic_growth

from .ledger import Line
from .reasons import reasons

if TYPE_CHECKING:
    import pandas as pd

BRACKETS = "A user cost in brackets is not paid: that work shares the closure of a dearer one."
SETUP = "setup_in_agency_cost"  # a column that is printed, and is not in `to_frame()`


def _dated(table: pd.DataFrame, bridge: Bridge) -> pd.DataFrame:
    if bridge.start_year is not None:
        place = list(table.columns).index("year") + 1
        table.insert(place, "calendar_year", table["year"] + bridge.start_year)
    return table


def _longest_waits(bridge: Bridge, lines: list[Line]) -> list[float]:
    """Minutes, in each work's own closure."""
    assert bridge.traffic is not None
    kinds = bridge.closure_hours
    waits = queue.Closures(bridge.traffic, kinds, traffic_growth(bridge)).longest_waits()[..., 0]
    return [
        waits[kinds.index(line.treatment.hours), line.work.year] if line.treatment.days else 0.0
        for line in lines
    ]


def works_table(bridge: Bridge, lines: list[Line]) -> pd.DataFrame:
    """The work that sets a closure carries its user cost and the set-up cost."""
    rows = [
        (
            *line.work,
            line.treatment.days,
            line.agency_cost,
            line.user_cost,
            line.hidden_user_cost,
        )
        for line in lines
    ]
    columns = "element year treatment days agency_cost user_cost hidden_user_cost"
    table = _dated(frame(rows, columns.split()), bridge)
    if bridge.has_queue:
        table["longest_wait_minutes"] = _longest_waits(bridge, lines)
    if bridge.prices_overdue:
        table["years_late"] = [line.years_late for line in lines]
    return table


def setup_costs(bridge: Bridge, lines: list[Line]) -> list[float]:
    """The part of each work's agency cost that sets up its closure."""
    return [bridge.setup_cost if line.leads else 0.0 for line in lines]


def for_people(works: pd.DataFrame) -> pd.DataFrame:
    """The works table with hidden user costs in brackets, as in the paper's Table 3."""
    pairs = zip(works["user_cost"], works["hidden_user_cost"], strict=True)
    costs = [
        f"{money(paid) if paid else ''} ({money(hidden)})".strip() if hidden else paid
        for paid, hidden in pairs
    ]
    return works.drop(columns="hidden_user_cost").assign(user_cost=costs)


def _is_committed(bridge: Bridge, line: Line) -> bool:
    if bridge.replacement and is_replacement(bridge, line.work):
        return line.work.year == bridge.replacement.year
    return any(work.year == line.work.year for work in line.element.committed)


def _reasons(bridge: Bridge, lines: list[Line], strategy: Strategy) -> np.ndarray:
    overdue = bridge.overdue
    blackouts = set(bridge.blackout_years)
    shared_years = {line.work.year for line in lines if not line.leads}
    return reasons(
        year=np.array([line.work.year for line in lines]),
        earliest=np.array([line.before.earliest for line in lines]),
        latest=np.array([line.before.latest for line in lines]),
        committed=[_is_committed(bridge, line) for line in lines],
        may_be_late=np.array([may_be_late(line.element, strategy) for line in lines], bool),
        overdue=[n.before.year == 0 and n.element.name in overdue for n in lines],
        last_chance=[
            n.work.year == last_year_at(n.element, n.before, n.treatment.min_condition)
            for n in lines
        ],
        before_blackout=[
            all(year in blackouts for year in range(n.work.year + 1, n.before.latest + 1))
            for n in lines
        ],
        shares_closure=np.array([line.work.year in shared_years for line in lines], bool),
        at_deadline=[
            strategy.keeps_rules and line.work.year == bridge.rules.fix_by for line in lines
        ],
        has_rules=strategy.keeps_rules and bool(bridge.rules.names),
    )


def reasons_table(bridge: Bridge, lines: list[Line], strategy: Strategy) -> pd.DataFrame:
    rows = [
        (
            *line.work,
            line.before.earliest,
            line.before.latest,
            line.condition,
            line.before.latest - line.work.year,
            "" if line.leads else line.leader.element,
            reason,
        )
        for line, reason in zip(lines, _reasons(bridge, lines, strategy), strict=True)
    ]
    columns = "element year treatment earliest latest condition years_early shares_closure_of"
    table = _dated(frame(rows, [*columns.split(), "reason"]), bridge)
    if bridge.prices_overdue:
        table["years_late"] = [line.years_late for line in lines]
        table["years_early"] += table["years_late"]
    return table


def years_table(bridge: Bridge, lines: list[Line]) -> pd.DataFrame:
    totals = np.zeros((bridge.horizon + 1, 3))
    for line in lines:
        days = line.closure_days if line.leads else 0.0
        totals[line.work.year] += line.agency_cost, line.user_cost, days
    rows = [(year, *totals[year]) for year in range(1, bridge.horizon + 1)]
    return _dated(frame(rows, ["year", "agency_cost", "user_cost", "closure_days"]), bridge)


def conditions_table(bridge: Bridge, works: tuple[Work, ...]) -> pd.DataFrame:
    rows = []
    for element in bridge.elements:
        after_work = {
            step.year: state_after(step) for step in steps_of(bridge, element, works)[:-1]
        }
        now = state_now(bridge, element)
        for year in range(bridge.horizon + 1):
            rows.append((element.name, year, now.condition_in(element, year)))
            if year in after_work:
                now = after_work[year]
                rows.append((element.name, year, now.start.condition))
    return _dated(frame(rows, ["element", "year", "condition"]), bridge)
