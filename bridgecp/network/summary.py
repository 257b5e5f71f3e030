"""A programme in plain sentences, for the terminal, the report and the workbook alike."""

from pathlib import Path
from typing import NamedTuple

from bridgecp.display import about, counted, money
from bridgecp.model.money import exceeds, tolerance
from bridgecp.results.timing import TIMING, parts_of_saving

from .outcome import Outcome, Totals

HEADLINES = 4  # the answers that are about the first years; the rest are about the long run
FORECAST = "may be needed on a similar bridge instead"
_LISTED_AMOUNTS = 6
_NAMED = 3  # projects
_ONE_BRIDGE = 0.02  # of the deck area; a larger bridge is named if it may or may not turn poor
_FEDERAL = ("deck", "superstructure", "substructure", "culvert")
_BASES = {
    "committed": "committed",
    "inspection": "from an inspection",
    "forecast": "from a forecast of wear",
}


class Finding(NamedTuple):
    question: str
    figure: str  # the answer in a few words
    lines: list[str]


def _year(programme: Outcome, year: float) -> str:
    policy = programme.policy
    return f"{policy.dated(year):.0f}" if policy.start_year else f"year {year:.0f}"


def _sum(programme: Outcome, amount: float) -> str:
    return about(amount, programme.policy.currency)


def _as_voted(programme: Outcome) -> str:
    return ", in each year's own money," if programme.inflation else ""


def _target_budget(programme: Outcome) -> str:
    """In full, since it is meant to be typed in again."""
    least = money(programme.target_budget or 0, programme.policy.currency)
    floor = money(int(programme.target_budget_bound or 0))
    line = f"A level budget of {least} a year{_as_voted(programme)} meets the target; "
    line += f"no level budget below {floor} does."
    if programme.target_set_in:
        year = _year(programme, programme.target_set_in)
        line += f" The works committed for {year} need that much by themselves."
    return line


def _no_plan(programme: Outcome) -> list[str]:
    is_proven = programme.status == "infeasible"
    proof = "That is proven" if is_proven else "The search could not prove that none exists"
    if programme.target is not None:
        return [f"No plan within the budget meets the target. {proof}.", _target_budget(programme)]
    short = programme.years.loc[programme.years["shortfall"] > 0, ["year", "shortfall"]].to_numpy()
    years = "; ".join(f"by {about(amount)} in year {year:.0f}" for year, amount in short[:5])
    more = f"; and in {counted(len(short) - 5, 'more year')}" if len(short) > 5 else ""
    remedy = "With --defer (defer=True in Python), work may be late, and any budget has a plan."
    if programme.defers:
        remedy = "Raise the budget, or put back the fix_by years in the table of decisions."
    return [
        f"No plan was found within the budget. {proof}.",
        f"The closest plan exceeds the budget {years}{more}.",
        remedy,
    ]


def _spending(programme: Outcome) -> Finding:
    count = programme.policy.first_years
    costs = programme.years.set_index("year")["agency_cost"].iloc[:count]
    projects = counted(int((programme.projects["year"] <= count).sum()), "project")
    lines = [
        f"{_sum(programme, costs.sum())} in {counted(count, 'year')}, on {projects}: "
        f"{_sum(programme, costs.mean())} a year, or "
        f"{_sum(programme, programme.spending_per_m2(count))} for each m² of deck."
    ]
    figure = f"{_sum(programme, costs.mean())} a year"
    if programme.inflation:
        figure += " in today's prices"
        inflated = programme.years["agency_cost_inflated"][:count].mean()
        lines.append(
            "These sums are in today's prices. The budget is in each year's own money, in which "
            f"spending averages {_sum(programme, inflated)} a year."
        )
    owed = programme.arrays.owed()[: count + 1].sum()
    if owed:
        lines.append(f"Of that, {_sum(programme, owed)} is still owed on works that are done.")
    if (later := programme.years["started"][:count].sum() + owed - costs.sum()) > 1:
        lines.append(f"Another {_sum(programme, later)} for those projects is paid afterwards.")
    if programme.target is not None:
        lines.append(_target_budget(programme))
    elif "budget" not in programme.years and costs.any():
        peak = f"{_sum(programme, costs.max())} in {_year(programme, costs.idxmax())}"
        is_backlog = costs.idxmax() == programme.arrays.as_bridge().grace_years
        cause = ", the deadline for work that is already overdue" if is_backlog else ""
        lines.append(f"With no budget, spending peaks at {peak}{cause}.")
    return Finding("What do we spend?", figure, lines)


def _condition(programme: Outcome) -> Finding:
    year = programme.policy.first_years
    poor, good = (table.set_index("year") for table in (programme.poor, programme.good))
    shares = {"Poor": poor}
    if programme.policy.good_from is not None:
        shares |= {"Fair": (1 - poor - good).round(12) + 0.0, "Good": good}
    lines = [
        f"{name}: {own['concurrent_share'][0]:.1%} now, {own['concurrent_share'][year]:.1%} in "
        f"{_year(programme, year)}; {own['no_work_share'][year]:.1%} with no work."
        for name, own in shares.items()
    ]
    if programme.poor_share_spread:
        lines.append(
            f"Ratings are coarse, so the {poor['no_work_share'][year]:.1%} with no work is "
            f"uncertain by {200 * programme.poor_share_spread:.1f} points either way."
        )
    if programme.luck.largest and programme.luck.largest[1] > _ONE_BRIDGE:
        bridge_id, share = programme.luck.largest
        lines.append(
            f"The ratings cannot tell whether {programme.place_of(bridge_id)} turns poor by then. "
            f"That one bridge moves the poor share by {100 * share:.1f} points."
        )
    if programme.target is not None and programme.target_year:
        passed = programme.target_passed_year
        met = poor["concurrent_share"][programme.target_year]
        after = "The share stays within the target afterwards"
        if passed:
            after = f"The share is above the target again in {_year(programme, passed)}"
        lines.append(
            f"The target is {100 * programme.target:g}% poor in "
            f"{_year(programme, programme.target_year)}, "
            f"and the programme leaves {met:.2%}. {after}."
        )
    figure = f"{poor['concurrent_share'][year]:.1%} poor in {_year(programme, year)}"
    return Finding("What happens to the deck area?", figure, lines)


def _unfunded(programme: Outcome) -> list[str]:
    if programme.unfunded.empty:
        return []
    busiest = programme.unfunded.iloc[0]
    year = _year(programme, programme.policy.first_years)
    count = f"Poor or closed, with no project by {year}: "
    count += f"{counted(len(programme.unfunded), 'bridge')}, in unfunded.csv."
    if severe := programme.policy.overdue and programme.policy.overdue.severe:
        count += f" Of those, open and rated {severe.rating:g} or less: "
        count += f"{programme.severe_unfunded:,}."
    return [
        count,
        f"The busiest waiting bridge is {programme.place_of(busiest['bridge_id'])}, with "
        f"{busiest['vehicles_per_day']:,.0f} vehicles a day ({busiest['reason']}).",
    ]


def _first_projects(programme: Outcome) -> Finding:
    question = "Which projects come first?"
    projects = programme.projects
    soon = projects[projects["year"] <= programme.policy.first_years]
    if soon.empty:
        lines = ["No project falls in these years.", *_unfunded(programme)]
        return Finding(question, "None", lines)
    lines = []
    for project in soon.head(_NAMED).to_dict("records"):
        doubt = f" This forecast project {FORECAST}." if project["basis"] == "forecast" else ""
        lines.append(
            f"In {_year(programme, project['year'])}: {programme.place_of(project['bridge_id'])} "
            f"({project['scope']}), {_sum(programme, project['cost'])}.{doubt}"
        )
    first = soon["year"].iloc[0]
    count = counted(int((soon["year"] == first).sum()), "project")
    return Finding(question, f"{count} in {_year(programme, first)}", lines + _unfunded(programme))


def _planned(programme: Outcome) -> str:
    bridges = counted(len(programme.bridges), "bridge")
    filtered = programme.filtered_count
    left_out = f" Left out by the filters: {counted(filtered, 'bridge')}." if filtered else ""
    rows = counted(len(programme.skipped) - filtered, "row")
    return f"Planned: {bridges}.{left_out} Skipped: {rows}. {programme.handover.carried}".strip()


def _grounds(programme: Outcome) -> Finding:
    policy = programme.policy
    projects = programme.projects
    bases = projects.loc[projects["year"] <= policy.first_years, "basis"].value_counts()
    lines = [_planned(programme)]
    if len(bases):
        counts = [f"{bases[basis]:,} {words}" for basis, words in _BASES.items() if basis in bases]
        lines.append(f"Projects to {_year(programme, policy.first_years)}: {', '.join(counts)}.")
    if "forecast" in bases:
        lines.append(f"A forecast project {FORECAST}.")
    if policy.example:
        lines.append("This rests on an example policy: replace its prices and wear with your own.")
    figure = "An example policy" if policy.example else policy.name or "Your policy"
    return Finding("What does that rest on?", figure, lines)


def _long_run(programme: Outcome) -> list[str]:
    policy = programme.policy
    years = programme.years.set_index("year")
    last = policy.run_out.start - 1
    lines = [
        f"Over all {counted(policy.horizon, 'year')}, spending averages "
        f"{_sum(programme, years['agency_cost'].mean())} a year, or "
        f"{_sum(programme, programme.spending_per_m2())} for each m² of deck.",
        f"In {_year(programme, last)}, {years['poor_share'][last]:.1%} of the deck area is poor, "
        f"and the backlog of overdue work would cost {_sum(programme, years['backlog'][last])}.",
    ]
    if policy.run_out:
        lines.append("Later years are a run-out, in which work slips because the plan is ending.")
    if programme.defers:
        late = counted(int((programme.works["years_late"] > 0).sum()), "work")
        undone = counted(len(programme.undone), "element")
        lines.append(f"Done late: {late}. Still overdue at the end of the horizon: {undone}.")
    if count := programme.unaffordable["bridge_id"].nunique():
        too_dear = f"On {counted(count, 'bridge')}, one work costs more than"
        lines.append(
            f"{too_dear} all years' budgets together."
            if programme.carry_over
            else f"{too_dear} any year's budget. With --carry-over, money can be saved up for it."
        )
    return lines


def _life_cycle_cost(programme: Outcome) -> list[str]:
    assert programme.totals is not None
    parts = {name: about(amount) for name, amount in programme.totals._asdict().items()}
    overdue = f" + {parts['overdue_cost']} of overdue cost" if programme.defers else ""
    gap = programme.gap or 0
    proof = "The programme is proven optimal."
    if programme.status != "optimal":
        size = f"{gap:.2%}" if gap >= 1e-4 else "0.01%"
        proof = f"The programme is not proven optimal: a better one could save at most {size}."
    lines = [
        f"The life-cycle cost (LCC) is {_sum(programme, programme.lcc or 0)} in present value: "
        f"{parts['agency_cost']} that the agency spends + {parts['user_cost']} that road users "
        f"lose{overdue} - {parts['residual_value']} of residual value.",
        proof,
    ]
    if programme.defers:
        lines.append("Overdue cost is an assumed penalty for late work. Nobody spends that money.")
    return lines + _limits(programme)


def _limits(programme: Outcome) -> list[str]:
    lines = []
    if programme.smallest_budget is not None and not programme.defers:
        # In full, since this one is meant to be typed in again.
        smallest = money(programme.smallest_budget, programme.policy.currency)
        floor = money(int(programme.smallest_budget_bound or 0))
        lines.append(
            f"A level budget of {smallest} a year{_as_voted(programme)} is enough for all work to "
            f"be on time; no level budget below {floor} is."
        )
    if programme.cut_short:
        advice = "Another run may differ, and more time may do better."
        lines.append(f"A time limit was reached. {advice}")
    return lines


def _against(programme: Outcome, rival: str, theirs: Totals) -> str:
    def difference(name: str) -> str:
        extra = getattr(programme.totals, name) - getattr(theirs, name)
        if abs(extra) <= tolerance(getattr(theirs, name)):
            return "the same"
        return f"{_sum(programme, abs(extra))} {'more' if extra > 0 else 'less'}"

    overdue = f"overdue cost is {difference('overdue_cost')}, " if programme.defers else ""
    return (
        f"Against {rival}, the LCC is {difference('lcc')}: the agency spends "
        f"{difference('agency_cost')}, road users lose {difference('user_cost')}, {overdue}and "
        f"residual value is {difference('residual_value')}."
    )


def _timing_and_coordination(programme: Outcome) -> list[str]:
    """The two parts of the saving, if timing is one. A budget's cost is given apart from both."""
    timing = programme.saving_from_timing
    if timing is None:
        return ["A time limit was reached, so the parts of timing and coordination are not known."]
    bridges = programme.bridges
    with_no_budget = bridges.get("unconstrained_lcc", bridges["concurrent_lcc"])
    lines = []
    if timing > tolerance(programme.lcc):
        coordination = (bridges["independent_lcc"] - with_no_budget).sum()
        parts = parts_of_saving(timing, coordination, programme.policy.currency, about)
        if exceeds(programme.lcc, with_no_budget.sum()):
            limits = "the budget" if programme.target is None else "the budget and the target"
            cost = _sum(programme, programme.lcc - with_no_budget.sum())
            parts += f" Keeping to {limits} then costs {cost}."
        example = "repairing while a cheaper treatment is still possible"
        if programme.defers:
            example += ", or letting work wait at the overdue price"
        lines = [parts, f"{TIMING}: for instance, {example}."]
    if losers := exceeds(with_no_budget, bridges["independent_lcc"]).sum():
        rules = "the rules (whole_projects or fix_by) cost more than sharing closures saves"
        lines.append(f"On {counted(losers, 'bridge')}, {rules}.")
    return lines


def _gain(programme: Outcome) -> list[str]:
    lines = []
    has_budget = "budget" in programme.years
    if has_budget and programme.scenario_totals is not None and programme.scenarios is not None:
        worst = programme.scenario_totals.query("scenario == 'worst first'").iloc[0]
        lines.append("Worst first is the usual rule: repair whole bridges, the worst ones first.")
        if worst["status"] == "breaks rules":
            lines.append("On the same budget, worst first leaves work late or breaks a decision.")
        else:
            lines.append(_against(programme, "worst first on the same budget", Totals.of(worst)))
        count = programme.policy.first_years
        own = programme.years["poor_share"][:count].mean()
        theirs = programme.scenarios.query("scenario == 'worst first'")["poor_share"][:count].mean()
        verdict = "as well" if abs(own - theirs) < 1e-9 else "better" if own < theirs else "worse"
        lines.append(
            f"In the first {counted(count, 'year')}, poor deck area averages {own:.1%}, against "
            f"worst first's {theirs:.1%}, so on that measure the programme does {verdict}."
        )
    if lacking := int(programme.bridges["traditional_lcc"].isna().sum()):
        lack = f"The traditional strategy has no plan for {counted(lacking, 'bridge')}"
        return [*lines, f"{lack}, so the programme is not compared with it."]
    habit = "each work in the last year of its window, with a closure of its own"
    rival = f"the traditional strategy ({habit}{', and no budget' if has_budget else ''})"
    lines.append(_against(programme, rival, programme.traditional_totals))
    return lines + _timing_and_coordination(programme)


def _assumptions(programme: Outcome) -> list[str]:
    policy = programme.policy
    records = programme.records
    lines = [
        f"Wear is taken as certain. Sums are in today's prices, and present values are discounted "
        f"at {100 * policy.discount_rate:g}%."
    ]
    if programme.inflation:
        lines.append(
            f"The budget is in each year's own money, at {100 * programme.inflation:g}% inflation. "
            'Only the columns called "inflated" are in that money too.'
        )
    if policy.rating_step:
        lines.append(
            "One rating covers a range of conditions. Each element's exact condition is drawn at "
            f"random from that range, so a forecast project {FORECAST}."
        )
    if programme.queue_share is not None:
        lines.append(
            f"Queues cause {programme.queue_share:.0%} of road users' cost. Drivers' waits reach "
            f"the policy's cap on {counted(records['at_cap'].sum(), 'bridge')}. The recorded "
            f"traffic is too high for the lanes on {counted(records['too_busy'].sum(), 'bridge')}."
        )
    closed = int((records["closed"] == 1).sum())
    no_highway = int((records["highway"] == 0).sum())
    if closed or no_highway:
        lines.append(
            f"Planned like any other bridge: {counted(closed, 'closed bridge')}, and "
            f"{counted(no_highway, 'bridge')} with no highway."
        )
    if border := int((records["border"] == 1).sum()):
        shared = counted(border, "border bridge")
        lines.append(f"The whole cost of {shared} is counted, though a neighbour may pay a share.")
    if others := [each.name for each in policy.elements if each.name.casefold() not in _FEDERAL]:
        lines.append(
            f"These good and poor shares count {', '.join(others)} too. The federal ones count "
            "only the deck, superstructure, substructure and culvert."
        )
    return lines


def subject(programme: Outcome) -> str:
    """What was planned, and with what money."""
    filters = programme.inventory.filters
    amounts = programme.budget
    funds = "No budget"
    if len(set(amounts)) == 1:
        funds = f"Budget: {_sum(programme, amounts[0])} a year"
    elif amounts:
        listed = ", ".join(about(amount) for amount in amounts[:_LISTED_AMOUNTS])
        more = "and so on" if len(amounts) > _LISTED_AMOUNTS else "and the last amount after that"
        funds = f"Budget by year: {programme.policy.currency} {listed}, {more}".replace("  ", " ")
    inflation = 100 * programme.inflation
    terms = {
        f"in each year's own money, at {inflation:g}% inflation": inflation,
        "unspent money is carried over": programme.carry_over,
        "work may be late": programme.defers,
    }
    funds = "; ".join([funds, *(term for term, holds in terms.items() if holds)])
    return f"Inventory: {Path(programme.source).name}{filters and f' ({filters})'}. {funds}."


def in_brief(programme: Outcome) -> list[str]:
    """For a terminal: the first screen's answers, and how well the programme is proven."""
    parts = ["\n".join([each.question, *each.lines]) for each in answers(programme)[:HEADLINES]]
    proof = [] if programme.lcc is None else ["\n".join(_life_cycle_cost(programme))]
    return [subject(programme), *parts, *proof]


def answers(programme: Outcome) -> list[Finding]:
    if programme.lcc is None:
        lines = [_planned(programme), *_no_plan(programme), *_limits(programme)]
        return [Finding("What is the outcome?", "No plan fits", lines)]
    return [
        _spending(programme),
        _condition(programme),
        _first_projects(programme),
        _grounds(programme),
        Finding("What follows in the long run?", "", _long_run(programme)),
        Finding("What does it cost everyone?", "", _life_cycle_cost(programme)),
        Finding("What is gained?", "", _gain(programme)),
        Finding("What is assumed?", "", _assumptions(programme)),
    ]
