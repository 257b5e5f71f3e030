"""The sentences with which notebooks end. Each is true for any bridge, or says why it has none."""

from collections.abc import Mapping
from numbers import Real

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
    """Say what the added constraints cost, and whether the scenario changes the best schedule.

    Parameters
    ----------
    ranking : Ranking
        The concurrent ranking of the scenario.
    rows : DataFrame
        What `save_run` returns for that ranking.
    time_limit : float
        Seconds for solving the scenario again without the added constraints.

    Returns
    -------
    str

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml")
    >>> ranking = bridgecp.rank(bridge, top=1)
    >>> rows = bridgecp.notebook.save_run(bridge, {}, ranking, None)
    >>> print(bridgecp.notebook.conclusions.of_scenario(ranking, rows))
    Choose rank 1. Its LCC in this scenario is NT$ 4,808,179.
    ...
    """
    if not ranking:
        return f"No schedule was found for this scenario. {ranking.note}"
    best = ranking[0]
    assert best.lcc is not None
    currency = best.bridge.currency
    lines = [f"Choose rank 1. Its LCC in this scenario is {money(best.lcc, currency)}."]
    fixed_name = "the best schedule for the unchanged bridge file"
    if added := ranking.added.listed():
        fixed_name += " under the same constraints"
        free = solve(best.bridge, time_limit=time_limit)
        effect = "does not raise the LCC"
        if exceeds(best.lcc, free.lcc):
            effect = f"raises the LCC by {money(best.lcc - (free.lcc or 0), currency)}"
        change = "stays the same" if free.works == best.works else "changes"
        lines.append(f"Adding {added} {effect}, and the best schedule {change}.")
    fixed = rows.query("strategy == 'concurrent' and basis == 'fixed'").iloc[0]
    if fixed["status"] == "breaks rules":
        lines.append(f"This scenario does not allow {fixed_name}.")
    elif fixed["status"] != "feasible":
        lines.append("The unchanged bridge file has no schedule to compare with rank 1.")
    elif exceeds(fixed["lcc"], best.lcc):
        gain = money(fixed["lcc"] - best.lcc, currency)
        lines.append(f"In this scenario, rank 1 costs {gain} less than {fixed_name}.")
    else:
        lines.append("The fixed concurrent schedule costs the same as rank 1.")
        lines.append(f"So the scenario gives no reason to change {fixed_name}.")
    if ranking.first().status != "optimal":
        lines.append("The search stopped before it had a proof, so a cheaper schedule may exist.")
    return "\n".join(lines + model_lines(best.bridge))


def comparable(bridge: Bridge, runs: pd.DataFrame) -> pd.DataFrame:
    """Leave out the `fixed` rows of a sweep, if they do not all price the same schedule.

    That happens when an added constraint differs from run to run. A sentence is then printed.

    Parameters
    ----------
    bridge : Bridge
        The bridge before any run changed it.
    runs : DataFrame
        A sweep of one input, from `read_runs` or `bridgecp.sweep`.

    Returns
    -------
    DataFrame
        All the runs, or only their `reoptimised` rows.

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml")
    >>> runs = bridgecp.sweep(bridge, {"discount_rate": [0.03, 0.04]})
    >>> len(bridgecp.notebook.conclusions.comparable(bridge, runs))
    8
    """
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
        "An added constraint depends on the scenario, so the fixed schedule differs from run to "
        "run. Only the reoptimised schedules are shown."
    )
    return runs.query("basis == 'reoptimised'").reset_index(drop=True)


def _point(name: str, value: object) -> str:
    """A point of a sweep in words, such as "a discount rate of 3%"."""
    if not isinstance(value, Real) or isinstance(value, bool):
        return f"{name} = {value}"
    if name == "discount_rate":
        return f"a discount rate of {float(value) * 100:.4g}%"
    number = money(float(value)) if abs(float(value)) >= 1000 else f"{float(value):.4g}"
    return f"{name} = {number}"


def of_crossing(bridge: Bridge, runs: pd.DataFrame) -> str:
    """Say where the fixed concurrent schedule's agency cost equals its user cost (Fig. 7).

    Parameters
    ----------
    bridge : Bridge
        The bridge that was swept.
    runs : DataFrame
        A sweep of one input, from `read_runs` or `bridgecp.sweep`.

    Returns
    -------
    str

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml")
    >>> runs = bridgecp.sweep(bridge, {"discount_rate": [0.03, 0.04]})
    >>> print(bridgecp.notebook.conclusions.of_crossing(bridge, runs))
    Fixed concurrent schedule: the drawn lines cross at a discount rate of 3.116%.
    The true curves cross at a discount rate of 3.098%.
    """
    fixed = runs.query("strategy == 'concurrent' and basis == 'fixed'")
    if fixed["lcc"].isna().all():
        return "There is no fixed concurrent schedule, so there is no crossing to look for."
    [name, *_] = varying_inputs(runs)
    if name.startswith(PARAMETERS):  # the runs may have set one that the bridge file lacks
        bridge = bridge.varied({name: fixed[name].iloc[0]})
    found = crossing(bridge, runs)
    if not found:
        return "No crossing was found between the fixed concurrent schedule's agency and user cost."
    on_lines, exact = found
    return (
        f"Fixed concurrent schedule: the drawn lines cross at {_point(name, on_lines)}.\n"
        f"The true curves cross at {_point(name, exact)}."
    )


def of_sensitivity(runs: pd.DataFrame, currency: str = "") -> str:
    """Say how much the agency cost and the user cost change from the first point to the last.

    The costs are those of the fixed schedules. If there are none, the reoptimised ones are used.

    Parameters
    ----------
    runs : DataFrame
        A sweep of one input, from `read_runs` or `bridgecp.sweep`.
    currency : str
        Shown before the amounts, such as "NT$".

    Returns
    -------
    str

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml")
    >>> runs = bridgecp.sweep(bridge, {"discount_rate": [0.03, 0.04]})
    >>> print(bridgecp.notebook.conclusions.of_sensitivity(runs, bridge.currency))
    The fixed concurrent schedule, from a discount rate of 3% to a discount rate of 4%:
      The agency cost falls by NT$ ...
    """
    [name, *_] = varying_inputs(runs)
    priced = runs.dropna(subset="lcc")
    basis = "fixed" if (priced["basis"] == "fixed").any() else "reoptimised"
    lines = []
    for strategy, rows in priced[priced["basis"] == basis].groupby("strategy"):
        first = _point(name, rows[name].iloc[0])
        last = _point(name, rows[name].iloc[-1])
        if len(rows) == 1:
            lines.append(f"The {basis} {strategy} schedule has a cost only at {first}.")
            continue
        lines.append(f"The {basis} {strategy} schedule, from {first} to {last}:")
        costs = rows[["agency_cost", "user_cost"]].rename(columns=lambda c: c.replace("_", " "))
        moved = costs.iloc[-1] - costs.iloc[0]
        share = (moved / costs.iloc[0].where(costs.iloc[0] > 0)).fillna(0)
        for cost in costs:
            lines.append(f"  The {cost} {_change(moved[cost], share[cost], currency)}.")
        if share.all():
            in_money = _mover(moved.abs().round())
            in_percent = _mover(share.abs().round(3))
            lines.append(f"  In money, {in_money}. In percent, {in_percent}.")
    return "\n".join(lines) or "No point has a schedule, so there are no costs to compare."


def _change(amount: float, share: float, currency: str) -> str:
    if not exceeds(abs(amount), 0):
        return "does not change"
    direction = "rises" if amount > 0 else "falls"
    in_percent = f" ({abs(share):.1%})" if share else ""
    return f"{direction} by {money(abs(amount), currency)}{in_percent}"


def _mover(changes: pd.Series) -> str:
    """Which of two costs changes more, to the figures that are shown."""
    if changes.nunique() == 1:
        return "both costs change equally"
    return f"the {changes.idxmax()} changes more"


def of_savings(runs: pd.DataFrame) -> str:
    """Say at how many points the concurrent strategy is cheaper, and give its benefit-cost ratio.

    Parameters
    ----------
    runs : DataFrame
        A sweep of one input, from `read_runs` or `bridgecp.sweep`.

    Returns
    -------
    str

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml")
    >>> runs = bridgecp.sweep(bridge, {"discount_rate": [0.03, 0.04]})
    >>> print(bridgecp.notebook.conclusions.of_savings(runs))
    With fixed schedules, the concurrent strategy costs less ... at 2 of 2 points.
      B/C is 9.41 at a discount rate of 3%, and 8.39 at a discount rate of 4%.
    ...
    """
    [name, *_] = varying_inputs(runs)
    lines = []
    for basis, rows in savings(runs).groupby("basis"):
        usable = rows[~rows["status"].isin(_NO_SAVING)]
        cheaper = exceeds(usable["traditional_lcc"], usable["concurrent_lcc"]).sum()
        lines.append(
            f"With {basis} schedules, the concurrent strategy costs less than the traditional "
            f"strategy at {cheaper} of {counted(len(rows), 'point')}."
        )
        if len(usable) < len(rows):
            without = counted(len(rows) - len(usable), "point")
            lines.append(f"  At {without}, at least one strategy has no allowed schedule.")
        if len(usable):
            lines.append(f"  {_ratios(usable, name)}")
    return "\n".join(lines)


def _ratios(rows: pd.DataFrame, name: str) -> str:
    """B/C at the first and the last value of that input for which it is defined."""
    why = "because the concurrent strategy adds no agency cost"
    defined = rows.dropna(subset="benefit_cost")
    if defined.empty:
        return f"B/C is undefined, {why}."
    first = defined.iloc[0]
    sentence = f"B/C is {first['benefit_cost']:,.2f} at {_point(name, first[name])}"
    if len(defined) > 1:
        last = defined.iloc[-1]
        sentence += f", and {last['benefit_cost']:,.2f} at {_point(name, last[name])}"
    if len(defined) < len(rows):
        undefined = counted(len(rows) - len(defined), "point")
        sentence += f". At {undefined} B/C is undefined, {why}"
    return f"{sentence}."


def of_comparison(comparison: Comparison) -> str:
    """Say which strategy to adopt, and how much of any saving comes from timing alone.

    Parameters
    ----------
    comparison : Comparison
        What `bridgecp.compare` returns.

    Returns
    -------
    str

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml")
    >>> print(bridgecp.notebook.conclusions.of_comparison(bridgecp.compare(bridge)))
    Adopt the concurrent schedule. It costs NT$ 1,825,775 less than the traditional schedule.
    The concurrent schedule has 3 closures, and the traditional schedule has 6.
    """
    lines = [_to_adopt(comparison)]
    if comparison.has_timing and comparison.saving is not None:
        lines.append(comparison.parts_in_words())
    return "\n".join(lines + model_lines(comparison.concurrent.bridge))


def _to_adopt(comparison: Comparison) -> str:
    best = comparison.concurrent
    baseline = comparison.traditional
    if best.lcc is None:
        return " ".join(["There is no schedule to adopt.", *best.reasons])
    if baseline.lcc is None:
        return "Adopt the concurrent schedule. The traditional strategy has no schedule."
    currency = best.bridge.currency
    if exceeds(best.lcc, baseline.lcc):
        extra = money(best.lcc - baseline.lcc, currency)
        return f"The concurrent schedule saves nothing. It costs {extra} more than the traditional."
    if not exceeds(baseline.lcc, best.lcc):
        return "The concurrent schedule saves nothing. It costs the same as the traditional."
    saving = money(baseline.lcc - best.lcc, currency)
    return (
        f"Adopt the concurrent schedule. It costs {saving} less than the traditional schedule.\n"
        f"The concurrent schedule has {counted(best.closures, 'closure')}, and the traditional "
        f"schedule has {baseline.closures}."
    )


def of_rules(free: Comparison, results: Mapping[str, Result]) -> str:
    """Say which of several rules raises the LCC most.

    Parameters
    ----------
    free : Comparison
        The bridge, compared with no rule.
    results : dict
        For each rule's name, what `bridgecp.solve` returns under that rule alone.

    Returns
    -------
    str

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml")
    >>> spaced = bridgecp.solve(bridge.replace({"rules.min_years_between": 15}))
    >>> print(bridgecp.notebook.conclusions.of_rules(bridgecp.compare(bridge), {"spaced": spaced}))
    The most expensive feasible rule is "spaced", which raises the LCC by NT$ 137,544.
    That is 8% of what the concurrent strategy saves with no rule.
    """
    lccs = {name: result.lcc for name, result in results.items() if result.lcc is not None}
    if not lccs or free.concurrent.lcc is None:
        return "No schedule was found under any of these rules."
    dearest = max(lccs, key=lccs.__getitem__)
    if not exceeds(lccs[dearest], free.concurrent.lcc):
        return "None of the feasible rules raises the LCC."
    extra = lccs[dearest] - free.concurrent.lcc
    amount = money(extra, free.concurrent.bridge.currency)
    text = f'The most expensive feasible rule is "{dearest}", which raises the LCC by {amount}.'
    if free.saving and exceeds(free.traditional.lcc, free.concurrent.lcc) and not free.has_timing:
        share = extra / free.saving
        text += f"\nThat is {share:.0%} of what the concurrent strategy saves with no rule."
    return text


def of_change(before: Schedule, after: Schedule) -> str:
    """Say what differs between two schedules of one bridge, element by element.

    Parameters
    ----------
    before, after : Schedule
        The two schedules, such as two results of `bridgecp.solve`.

    Returns
    -------
    str

    Examples
    --------
    >>> both = bridgecp.compare(bridgecp.load("params/paper.yaml"))
    >>> print(bridgecp.notebook.conclusions.of_change(both.traditional, both.concurrent))
    The schedule changes from 6 works in 6 closures to 7 works in 3 closures.
    Pier foundation:
      Before: I in year 24.
      After: II in year 20, III in year 39.
    ...
    """
    if before.lcc is None or after.lcc is None:
        return "One of the two results has no schedule, so there is nothing to compare."
    if set(before.works) == set(after.works):
        return "The schedule stays the same."
    lines = [
        f"The schedule changes from {counted(len(before.works), 'work')} in "
        f"{counted(before.closures, 'closure')} to {counted(len(after.works), 'work')} in "
        f"{counted(after.closures, 'closure')}."
    ]
    for element in after.bridge.treatments:
        old = _works_on(before, element)
        new = _works_on(after, element)
        if old == new:
            lines.append(f"{element}: unchanged.")
        else:
            lines += [f"{element}:", f"  Before: {old}.", f"  After: {new}."]
    return "\n".join(lines)


def _works_on(schedule: Schedule, element: str) -> str:
    own = sorted(work for work in schedule.works if work.element == element)
    when = schedule.bridge.year_name
    return ", ".join(f"{work.treatment} in {when(work.year)}" for work in own) or "no work"
