"""The sentences with which notebooks end. Each is true for any bridge, or says why it has none."""

from collections.abc import Mapping

import pandas as pd

from bridgecp.display import counted, money
from bridgecp.model.bridge import Bridge
from bridgecp.model.dotted import PARAMETERS
from bridgecp.model.money import exceeds
from bridgecp.optimise.comparing import Comparison
from bridgecp.optimise.solving import solve
from bridgecp.results.ranking import Ranking
from bridgecp.results.schedule import Result, Schedule
from bridgecp.results.words import from_words, model_lines
from bridgecp.whatif.sweep_table import savings, varying_inputs
from bridgecp.whatif.sweeps import crossing

from .stored_runs import ADDED_COLUMN

_NO_SAVING = ("invalid", "infeasible", "unknown", "breaks rules")


def of_scenario(ranking: Ranking, rows: pd.DataFrame, time_limit: float = 60) -> str:
    """What the added constraints cost, and whether the scenario changes the best plan."""
    if not ranking:
        return f"There is no schedule to take. {ranking.note}"
    best = ranking[0]
    lines = []
    plan = "the best plan of the unchanged file"
    if added := ranking.added.listed():
        plan += ", under the same constraints"
        free = solve(best.bridge, time_limit=time_limit)
        extra = money(best.lcc - (free.lcc or 0), best.bridge.currency)
        cost = f"costs {extra}" if exceeds(best.lcc, free.lcc) else "costs nothing"
        change = "stays the same" if free.works == best.works else "changes"
        lines.append(f"Adding {added} {cost}, and the best plan {change}.")
    fixed = rows.query("strategy == 'concurrent' and basis == 'fixed'").iloc[0]
    if fixed["status"] != "feasible":
        lines.append(f"Take rank 1. In this scenario it is not possible to keep {plan}.")
    elif exceeds(fixed["lcc"], best.lcc):
        gain = money(fixed["lcc"] - best.lcc, best.bridge.currency)
        lines.append(f"Take rank 1: it costs {gain} less than {plan}.")
    elif lines:
        lines.append(
            "Take rank 1. Under the same constraints, it would also cost the least without this "
            "scenario's changes."
        )
    else:
        lines.append(f"This scenario gives no reason to change {plan}.")
    if ranking.first().status != "optimal":
        lines.append("The search was stopped, so a cheaper schedule may exist.")
    return "\n".join(lines + model_lines(best.bridge))


def comparable(bridge: Bridge, runs: pd.DataFrame) -> pd.DataFrame:
    """The runs without their `fixed` rows, if those are not of one plan. It says so."""
    if ADDED_COLUMN not in runs:
        return runs
    fixed = runs.query("strategy == 'concurrent' and basis == 'fixed' and status != 'invalid'")
    horizon = min(bridge.horizon, fixed["horizon"].min()) if "horizon" in fixed else bridge.horizon
    plans = set()
    for _, row in fixed.fillna({"works": ""}).iterrows():
        dated = bridge.model_copy(update={"start_year": row.get("start_year", bridge.start_year)})
        plans.add(tuple(work for work in from_words(dated, row["works"]) if work.year <= horizon))
    if len(plans) <= 1:
        return runs
    print(
        "An added constraint depends on the scenario, so the fixed plan differs from run to run. "
        "Only the reoptimised plans are shown."
    )
    return runs.query("basis == 'reoptimised'").reset_index(drop=True)


def of_crossing(bridge: Bridge, runs: pd.DataFrame) -> str:
    """Where the fixed concurrent plan's agency and user cost meet."""
    fixed = runs.query("strategy == 'concurrent' and basis == 'fixed'")
    if fixed["lcc"].isna().all():
        return "There is no fixed concurrent plan, so its costs have no crossing."
    [name, *_] = varying_inputs(runs)
    if name.startswith(PARAMETERS):  # the runs may have set one that the bridge file lacks
        bridge = bridge.varied({name: fixed[name].iloc[0]})
    if found := crossing(bridge, runs):
        return "The costs cross at {:.4g} on straight lines, and at {:.4g} exactly.".format(*found)
    return "No crossing of the fixed concurrent plan's agency and user cost was found."


def of_sensitivity(runs: pd.DataFrame) -> str:
    """How far each cost moves from the first point to the last. It prefers the fixed plans."""
    priced = runs.dropna(subset="lcc")
    basis = "fixed" if (priced["basis"] == "fixed").any() else "reoptimised"
    lines = []
    for strategy, rows in priced[priced["basis"] == basis].groupby("strategy"):
        costs = rows[["agency_cost", "user_cost"]].rename(columns=lambda c: c.replace("_", " "))
        moved = costs.iloc[-1] - costs.iloc[0]
        share = (moved / costs.iloc[0].where(costs.iloc[0] > 0)).fillna(0)
        for cost in costs:
            in_percent = f" ({share[cost]:+.1%})" if share[cost] else ""
            lines.append(f"{strategy}, {basis}, {cost}: {moved[cost]:+,.0f}{in_percent}")
        if share.any():
            in_money = _mover(moved.abs().round())
            as_a_share = _mover(share.abs().round(3))
            lines.append(f"  {in_money.capitalize()} in money, and {as_a_share} as a share.")
    return "\n".join(lines) or "No point has a schedule, so there are no costs to compare."


def _mover(changes: pd.Series) -> str:
    """Which of two costs changes more, to the figures that are shown."""
    return "both move alike" if changes.nunique() == 1 else f"{changes.idxmax()} moves more"


def of_savings(runs: pd.DataFrame) -> str:
    """At how many points the concurrent strategy saves, and how its B/C moves."""
    [name, *_] = varying_inputs(runs)
    lines = []
    for basis, rows in savings(runs).groupby("basis"):
        usable = rows[~rows["status"].isin(_NO_SAVING)]
        saves = exceeds(usable["traditional_lcc"], usable["concurrent_lcc"]).sum()
        points = counted(len(rows), "point")
        lines.append(f"{basis}: the concurrent strategy saves at {saves} of {points}.")
        if len(usable) < len(rows):
            without = counted(len(rows) - len(usable), "point")
            lines.append(f"  At {without}, a strategy has no plan within the rules.")
        if len(usable):
            lines.append(f"  {_ratios(usable, name)}")
    return "\n".join(lines)


def _ratios(rows: pd.DataFrame, name: str) -> str:
    """B/C at the first and the last value of that input for which it is defined."""
    defined = rows.dropna(subset="benefit_cost")
    if defined.empty:
        return "B/C is undefined, because no agency cost is added."
    first = defined.iloc[0]
    sentence = f"B/C is {first['benefit_cost']:,.2f} at a {name} of {first[name]}"
    if len(defined) > 1:
        last = defined.iloc[-1]
        sentence += f", and {last['benefit_cost']:,.2f} at {last[name]}"
    if len(defined) < len(rows):
        undefined = counted(len(rows) - len(defined), "point")
        sentence += f". At {undefined} it is undefined, because no agency cost is added"
    return f"{sentence}."


def of_comparison(comparison: Comparison) -> str:
    """Which strategy to adopt."""
    lines = [_to_adopt(comparison)]
    if comparison.has_timing and comparison.saving is not None:
        lines.append(comparison.parts_in_words())
    return "\n".join(lines + model_lines(comparison.concurrent.bridge))


def _to_adopt(comparison: Comparison) -> str:
    plan = comparison.concurrent
    baseline = comparison.traditional
    if plan.lcc is None:
        return " ".join(["There is no plan to adopt.", *plan.reasons])
    if baseline.lcc is None:
        return "Adopt the concurrent plan: the traditional strategy has none."
    if not exceeds(baseline.lcc, plan.lcc):
        return f"The concurrent plan saves nothing here. {comparison.headline().splitlines()[0]}"
    saving = money(baseline.lcc - plan.lcc, plan.bridge.currency)
    gain = (
        f"costs {saving} less than the traditional plan"
        if comparison.has_timing
        else f"saves {saving}"
    )
    return (
        f"Adopt the concurrent plan: it {gain}. Closures: {plan.closures}, against the "
        f"traditional plan's {baseline.closures}."
    )


def of_rules(free: Comparison, results: Mapping[str, Result]) -> str:
    """Which rule costs most. `free` is solved with no rule, and each result with the named one."""
    lccs = {name: result.lcc for name, result in results.items() if result.lcc is not None}
    if not lccs or free.concurrent.lcc is None:
        return "No schedule was found that keeps any of these rules."
    dearest = max(lccs, key=lccs.__getitem__)
    if not exceeds(lccs[dearest], free.concurrent.lcc):
        return "The rules that can be kept cost nothing."
    extra = lccs[dearest] - free.concurrent.lcc
    amount = money(extra, free.concurrent.bridge.currency)
    if free.saving and exceeds(free.traditional.lcc, free.concurrent.lcc) and not free.has_timing:
        amount = f"{extra / free.saving:.0%} of the saving"
    return f"Of the rules that can be kept, {dearest} costs most: {amount}."


def of_change(before: Schedule, after: Schedule) -> str:
    """What differs between two schedules of one bridge, element by element."""
    if before.lcc is None or after.lcc is None:
        return "One of the two has no schedule, so there is nothing to compare."
    if set(before.works) == set(after.works):
        return "The plan stays the same."
    lines = [
        f"The plan goes from {counted(len(before.works), 'work')} in "
        f"{counted(before.closures, 'closure')} to {counted(len(after.works), 'work')} in "
        f"{counted(after.closures, 'closure')}."
    ]
    for element in after.bridge.treatments:
        old = _works_on(before, element)
        new = _works_on(after, element)
        lines.append(
            f"{element}: unchanged." if old == new else f"{element}: was {old}; now {new}."
        )
    return "\n".join(lines)


def _works_on(schedule: Schedule, element: str) -> str:
    own = sorted(work for work in schedule.works if work.element == element)
    when = schedule.bridge.year_name
    return ", ".join(f"{work.treatment} in {when(work.year)}" for work in own) or "no work"
