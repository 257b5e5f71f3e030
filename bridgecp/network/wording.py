"""A programme in plain sentences, for the terminal, the report and the workbook alike."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from bridgecp.display import counted, money
from bridgecp.results.schedule import bound_in_words

if TYPE_CHECKING:
    from bridgecp.network.programme import Programme


def _year(found: Programme, year: float) -> str:
    start = found.policy.start_year
    return f"{start + year:.0f}" if start else f"year {year:.0f}"


def _money(found: Programme, amount: float | None) -> str:
    return money(amount or 0, found.policy.currency)


def _no_plan(found: Programme) -> list[str]:
    proof = "That is proven" if found.status == "infeasible" else "That none exists is not proven"
    short = found.years.loc[found.years["shortfall"] > 0, ["year", "shortfall"]].to_numpy()
    years = "; ".join(f"year {year:.0f} by {money(amount)}" for year, amount in short[:5])
    more = f"; and {counted(len(short) - 5, 'more year')}" if len(short) > 5 else ""
    return [
        f"No plan was found within the budget. {proof}.",
        f"The closest plan is short in {years}{more}.",
        "With --defer (defer=True in Python), work may be late, and any budget has a plan.",
    ]


def spending(found: Programme) -> list[str]:
    costs, horizon = found.years.set_index("year")["agency_cost"], found.policy.horizon
    if found.works.empty:
        return [f"No work is planned in {horizon} years."]
    soon = min(5, horizon)
    works = counted(int((found.works["year"] <= soon).sum()), "work")
    return [
        f"Spend {_money(found, costs.iloc[:soon].sum())} on "
        f"{works} in the next {counted(soon, 'year')}.",
        f"Over {counted(horizon, 'year')}, the mean is {_money(found, costs.mean())} a year, "
        f"and the most {_money(found, costs.max())} in {_year(found, costs.idxmax())}.",
    ]


def condition(found: Programme, summary: dict[str, Any]) -> list[str]:
    poor, last = found.poor["concurrent_share"], _year(found, found.policy.horizon)
    lines = [
        f"Poor deck area goes from {poor.iloc[0]:.1%} now to {poor.iloc[-1]:.1%} in {last}; "
        f"with no work it would be {found.poor['no_work_share'].iloc[-1]:.1%}."
    ]
    if found.defers:
        lines.append(
            f"Late: {counted(summary['late_works'], 'work')}. Left undone: "
            f"{counted(summary['undone'], 'element')}. The backlog in {last} is "
            f"{_money(found, found.years['backlog'].iloc[-1])}."
        )
    if count := found.unaffordable["bridge_id"].nunique():
        lines.append(f"On {counted(count, 'bridge')}, one work costs more than any year's budget.")
    return lines


def gain(found: Programme) -> list[str]:
    def against(amount: float) -> str:
        return f"{_money(found, abs(amount))} {'less' if amount >= 0 else 'more'}"

    lines, totals = [], found.scenario_totals
    if totals is not None and (totals["scenario"] == "worst first").any():
        worst = totals[totals["scenario"] == "worst first"].iloc[0]
        own, theirs = found.years["poor_share"].mean(), worst["mean_poor_share"]
        saved = worst["lcc"] - found.lcc
        if worst["status"] == "breaks rules":
            lines.append("Worst first, on the same budget, lets works fall outside their windows.")
        else:
            lines.append(f"The LCC is {against(saved)} than worst first's on the same budget.")
        verdict = "better" if own < theirs else "worse" if own > theirs else "the same"
        lines.append(
            f"Poor deck area averages {own:.1%}, against worst first's {theirs:.1%}: {verdict}."
        )
    free = " and with no budget" if "budget" in found.years else ""
    lines.append(
        f"The LCC is {against(found.saving or 0)} than the traditional strategy's, "
        f"which repairs each element on its own{free}."
    )
    return [lines[0].replace("The LCC", "The life-cycle cost (LCC)"), *lines[1:]]


def certainty(found: Programme, summary: dict[str, Any]) -> list[str]:
    proof = "proven optimal"
    if found.status != "optimal":
        proof = f"not proven optimal: {bound_in_words(found.lcc or 0, found.bound or 0)}"
    agency, user, residual = (
        money(summary[key]) for key in ("agency_cost", "user_cost", "residual_value")
    )
    lines = [
        f"LCC {_money(found, found.lcc)}, {proof}.",
        f"In present values, that is agency {agency} + users {user} - residual value {residual}"
        + (f" + overdue {money(found.overdue_cost or 0)}." if found.defers else "."),
    ]
    if found.defers:
        lines.append("Overdue cost is a price put on waiting. Nobody spends it.")
    return lines


def limits(found: Programme) -> list[str]:
    lines = []
    if found.smallest_budget is not None and not found.defers:
        lines.append(
            f"The smallest level budget found to work is {_money(found, found.smallest_budget)} a "
            f"year; none below {money(int(found.smallest_budget_bound or 0))} can."
        )
    if found.cut_short:
        lines.append("The budget's time limit was reached; more time may give a better programme.")
    return lines


def assumptions(found: Programme, summary: dict[str, Any]) -> list[str]:
    policy, lines = found.policy, []
    if policy.example:
        lines.append("The policy is an example: replace it with your own.")
    if policy.rating_step:
        lines.append(
            "Elements are placed within their rating by age: shares are sound, single dates not."
        )
    if found.queue_share is not None:
        lines.append(
            f"Queueing is {found.queue_share:.0%} of user cost. Waits reach the cap on "
            f"{counted(summary['waits_at_cap'], 'bridge')}; traffic is implausible for the "
            f"lanes on {summary['implausible_traffic']:,}."
        )
    if summary["closed"] or summary["no_highway"]:
        lines.append(
            f"Planned like the rest: {counted(summary['closed'], 'closed bridge')}, and "
            f"{summary['no_highway']:,} with no highway."
        )
    return lines


def sections(found: Programme) -> dict[str, list[str]]:
    """The outcome, under the questions that it answers."""
    summary = found.to_dict()
    bridges, rows = counted(len(found.bridges), "bridge"), counted(len(found.skipped), "row")
    planned = f"Planned: {bridges}. Skipped: {rows}."
    if found.lcc is None:
        return {"The outcome": [planned, *_no_plan(found), *limits(found)]}
    return {
        "What to spend": [planned, *spending(found)],
        "What happens to condition": condition(found, summary),
        "What is gained": gain(found),
        "How sure that is": certainty(found, summary) + limits(found),
        "What it assumes": assumptions(found, summary),
    }
