"""The headline of a one-bridge report: what to do, and where the gain comes from."""

from functools import partial
from itertools import groupby

from bridgecp.core.windows import last_year_at
from bridgecp.core.works import Work, is_replacement
from bridgecp.display import counted, money
from bridgecp.model.money import tolerance
from bridgecp.optimise.comparing import Comparison
from bridgecp.results.ledger import ledger
from bridgecp.results.schedule import Result


def _when(plan: Result, years: set[int]) -> str:
    start = plan.bridge.start_year or 0
    *sooner, last = (str(start + year) for year in sorted(years))
    when = f"{', '.join(sooner)} and {last}" if sooner else last
    return when if start else f"years {when}" if sooner else f"year {when}"


def _repairs(plan: Result, works: list[Work]) -> str:
    """Some works in the order of their years. The first is named."""
    first, *others = works
    words = f'do "{first.treatment}" on {first.element} in {_when(plan, {first.year})}'
    if others:
        years = _when(plan, {work.year for work in others})
        words += f" and {counted(len(others), 'more work')} in {years}"
    return words


def _action(plan: Result) -> str:
    """What to do, in the order in which it is to be done."""
    works = sorted(plan.works, key=lambda work: work.year)
    replaces = partial(is_replacement, plan.bridge)
    if len(works) > 1 and not any(map(replaces, works)):
        return f"Do the {len(works)} works in {_when(plan, {work.year for work in works})}"
    stages = []
    for is_renewal, stage in groupby(works, key=replaces):
        own = list(stage)
        if is_renewal:
            stages.append(f"replace the bridge in {_when(plan, {work.year for work in own})}")
        else:
            stages.append(_repairs(plan, own))
    action = ", then ".join(stages)
    return action[0].upper() + action[1:]


def _baseline(comparison: Comparison) -> str:
    """What the traditional strategy does that the plan does not."""
    plan = comparison.concurrent
    baseline = comparison.traditional
    used = {(work.element, work.treatment) for work in plan.works}
    for line in ledger(plan.bridge, baseline.works, baseline.strategy):
        for treatment in line.element.treatments:
            last_year = last_year_at(line.element, line.before, treatment.min_condition)
            is_missed = line.work.year > last_year
            if is_missed and (line.element.name, treatment.name) in used:
                return (
                    "waiting for each element's last acceptable year. By then, "
                    f'{line.element.name} is too worn for "{treatment.name}" and needs '
                    f'"{line.work.treatment}"'
                )
    shares_closures = len({work.year for work in plan.works}) < len(plan.works)
    if shares_closures and not comparison.has_timing:
        return "repairing each element on its own"
    return "waiting for each element's last acceptable year"


def recommendation(comparison: Comparison) -> str:
    plan = comparison.concurrent
    saving = comparison.saving
    bridge = plan.bridge
    if plan.lcc is None:
        is_proven = plan.status == "infeasible"
        return (
            "This bridge has no feasible schedule."
            if is_proven
            else "No schedule was found in time."
        )
    if plan.undone and not plan.works:
        return "Do no work: at these overdue prices, leaving the elements overdue costs less."
    if not plan.works:
        return f"No work is needed in the next {bridge.horizon} years."
    sentence = f"{_action(plan)}, at a life-cycle cost of {money(plan.lcc, bridge.currency)}"
    if saving and comparison.traditional.lcc and saving > tolerance(plan.lcc):
        share = saving / abs(comparison.traditional.lcc)
        sentence += f". That is {money(saving, bridge.currency)} ({share:.0%}) less than "
        sentence += _baseline(comparison)
    elif saving and saving < -tolerance(plan.lcc):
        sentence += (
            f". That is {money(-saving, bridge.currency)} more than the traditional strategy"
        )
        if bridge.overrides("closure_cost"):
            sentence += ", which gives each work its own closure"
        elif plan.status == "optimal":
            sentence += ", which ignores the bridge's rules"
    if comparison.has_timing:
        return f"{sentence}. {comparison.parts_in_words()}"
    return f"{sentence}."
