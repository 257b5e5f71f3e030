"""The self-contained HTML report of one bridge."""

import os
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from bridgecp.core.costs import model_of
from bridgecp.core.extras.terms import terms_of
from bridgecp.core.problem import BridgeProblem
from bridgecp.files.output import write_text
from bridgecp.model.bridge import Bridge
from bridgecp.optimise.comparing import Comparison, compare
from bridgecp.optimise.ranking import rank
from bridgecp.optimise.repair_or_replace import both_sides
from bridgecp.results.ranking import Ranking
from bridgecp.results.schedule import Result, Schedule, bound_in_words, summary_table
from bridgecp.results.tables import SETUP
from bridgecp.results.words import name_of_overdue_cost, with_condition_heading

from .page import render, settings_table
from .recommendation import recommendation

_ADDED_UP = ["agency_cost", "treatment_cost", "setup_cost", "user_cost", "closure_days"]
_EQUATIONS = {  # what each method of a cost model gives, in a reader's words
    "discount": "discounting",
    "agency_cost": "what a work costs the agency",
    "user_cost": "what a work costs road users",
    "closure_cost": "what a closure costs road users",
    "condition_cost": "a price on each element's condition",
}


def _warnings(plan: Result) -> Iterator[str]:
    yield from plan.reasons
    if plan.status == "feasible":
        yield f"This plan is not proven optimal: {bound_in_words(plan.lcc or 0, plan.bound or 0)}."
    if plan.bridge.overdue:
        yield f"Already overdue for work: {', '.join(plan.bridge.overdue)}."
    yield from plan.slips()
    yield from plan.terms_in_words()


def _in_calendar_years(table: pd.DataFrame, bridge: Bridge) -> pd.DataFrame:
    columns = table.columns.intersection(["year", "earliest", "latest"])
    shifted = {name: table[name] + (bridge.start_year or 0) for name in columns}
    return (
        table.assign(**shifted)
        .drop(columns="calendar_year", errors="ignore")
        .sort_values("year", kind="stable")
    )


def _totalled(shown: pd.DataFrame, amounts: pd.DataFrame, plan: Result) -> pd.DataFrame:
    """With each row's present value, and rows below that add up to the LCC."""
    spent = amounts["agency_cost"] + amounts["user_cost"]
    value = spent * amounts["year"].map(model_of(plan.bridge).discount)
    table = _in_calendar_years(shown.assign(present_value=value), plan.bridge).astype(object)
    label = table.columns[0]
    others = {
        f"{name_of_overdue_cost(plan.bridge).capitalize()} cost": plan.overdue_cost,
        "Residual value": -(plan.residual_value or 0),
    }
    below = [{label: name, "present_value": amount} for name, amount in others.items() if amount]
    sums = amounts.filter(_ADDED_UP).sum().filter(shown.columns).to_dict()
    below.append({label: "Total", **sums, "present_value": plan.lcc or 0})
    return pd.concat([table, pd.DataFrame(below, dtype=object)], ignore_index=True).fillna("")


def _works_table(plan: Result) -> pd.DataFrame:
    """Where closures have a set-up cost, it stands beside the price of the treatment."""
    shown = plan.display_frame()
    amounts = plan.to_frame()
    if plan.bridge.setup_cost:
        amounts["setup_cost"] = shown.pop(SETUP)
        amounts["treatment_cost"] = amounts["agency_cost"] - amounts["setup_cost"]
        place = list(shown.columns).index("agency_cost")
        shown = shown.drop(columns="agency_cost")
        shown.insert(place, "treatment_cost", amounts["treatment_cost"])
        shown.insert(place + 1, "setup_cost", amounts["setup_cost"])
    return _totalled(shown, amounts, plan)


def _strategies_table(comparison: Comparison) -> pd.DataFrame:
    """The independent strategy has a row only where it costs less than the traditional one."""
    results = [comparison.traditional, comparison.concurrent]
    if comparison.independent and comparison.has_timing:
        results.insert(1, comparison.independent)
    table = summary_table({result.strategy: result for result in results})
    table.insert(1, "status", [result.status for result in results])
    return with_condition_heading(table, comparison.concurrent.bridge)


def _runners_up(ranking: Ranking, bridge: Bridge) -> pd.DataFrame:
    def works(schedule: Schedule) -> str:
        start = bridge.start_year or 0
        in_order = sorted(schedule.works, key=lambda work: work.year)
        return "; ".join(f"{start + w.year}: {w.element}, {w.treatment}" for w in in_order)

    best = ranking[0].lcc or 0
    rows = [
        (place, each.lcc, (each.lcc or 0) - best, each.closures, works(each))
        for place, each in enumerate(ranking, 1)
    ]
    return pd.DataFrame(rows, columns=["rank", "lcc", "extra_cost", "closures", "works"])


def write_report(
    given: Bridge | BridgeProblem, comparison: Comparison, path: Path, time_limit: float
) -> None:
    plan = comparison.concurrent
    bridge = plan.bridge
    dearest = plan.to_frame().nlargest(1, "user_cost") if plan.works else None
    years = plan.by_year().query("agency_cost + closure_days > 0")
    baseline = comparison.traditional
    ranking = rank(given, 5, time_limit=time_limit) if plan.status == "optimal" else None
    can_choose = bridge.replacement is not None and not bridge.overrides("closure_cost")
    page = render(
        "bridgecp.reports",
        "bridge.html",
        bridge.currency,
        title=f"Maintenance plan: {bridge.name}" if bridge.name else "Maintenance plan",
        bridge=bridge,
        plan=plan,
        comparison=comparison,
        recommendation=recommendation(comparison),
        warnings=list(_warnings(plan)),
        works=_works_table(plan),
        baseline=_works_table(baseline),
        reasons=_in_calendar_years(plan.explain(), bridge),
        years=_totalled(years, years, plan),
        ranking=ranking,
        runners_up=_runners_up(ranking, bridge) if ranking else None,
        choice=both_sides(terms_of(given, None), time_limit) if can_choose else None,
        totals=_strategies_table(comparison),
        own_equations=[words for name, words in _EQUATIONS.items() if bridge.overrides(name)],
        settings=settings_table(bridge),
        dearest=None if dearest is None else dearest.iloc[0].to_dict(),
    )
    write_text(path, page)


def report(
    bridge: Bridge | BridgeProblem, path: str | os.PathLike[str], time_limit: float = 60
) -> Comparison:
    """Write one printable HTML page on the bridge's best plan.

    The page follows the bridge's cost model, and names it. Under a model with its own
    `closure_cost`, the section "Repair or replace" is left out.

    Parameters
    ----------
    bridge : Bridge or problem
        What `load` or `problem` returns.
    path : path
        The page to write. A file of that name is replaced.
    time_limit : float
        Seconds for each search.

    Returns
    -------
    Comparison
        The two strategies, as the page shows them.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     bridgecp.report(bridgecp.load("params/paper.yaml"), f"{folder}/plan.html").saving
    1825775.0
    """
    comparison = compare(bridge, time_limit)
    write_report(bridge, comparison, Path(path), time_limit)
    return comparison
