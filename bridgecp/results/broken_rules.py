"""Which of a bridge's own `rules`, and which added constraints, a schedule breaks."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from bridgecp.core.constraints import domains_of
from bridgecp.core.costs import Pricing, by_year
from bridgecp.core.extras.added import Judge
from bridgecp.core.extras.terms import Terms
from bridgecp.core.windows import sound_until, steps_of
from bridgecp.core.works import CONCURRENT, Work
from bridgecp.display import money
from bridgecp.model.bridge import Bridge
from bridgecp.model.money import exceeds


def broken_rules(bridge: Bridge, works: Sequence[Work]) -> Iterator[str]:
    if not bridge.rules.names:
        return
    pricing = Pricing(bridge, CONCURRENT)
    works_of_year = by_year(sorted(works, key=lambda work: work.year))
    for year, own in works_of_year.items():
        yield from _broken_in_year(pricing, bridge.year_name(year), own)
    promised = {work.year for element in bridge.elements for work in element.committed}
    whole = [year for year in works_of_year if year not in promised and bridge.rules.whole_projects]
    deadline = [bridge.rules.fix_by] if bridge.rules.fix_by else []
    for rule, years in (("whole_projects", whole), ("fix_by", deadline)):
        for year in years:
            if below := _below_after(bridge, works, year):
                when = bridge.year_name(year)
                yield (
                    f"rules.{rule}: after the works of {when}, these elements are still below "
                    f"their windows: {', '.join(below)}."
                )
    least = bridge.rules.min_years_between or 1
    for sooner, later in pairwise(works_of_year):
        if later - sooner < least:
            yield (
                f"rules.min_years_between: the works of {bridge.year_name(sooner)} and "
                f"{bridge.year_name(later)} are fewer than {least} years apart."
            )


def _below_after(bridge: Bridge, works: Sequence[Work], year: int) -> list[str]:
    """The elements that are below their window after that year's works."""
    done = [work for work in works if work.year <= year]
    below = []
    for element in bridge.elements:
        now = steps_of(bridge, element, done)[-1].before
        if sound_until(bridge, element, now) < year:
            below.append(element.name)
    return below


def _broken_in_year(pricing: Pricing, when: str, works: list[Work]) -> Iterator[str]:
    rules = pricing.bridge.rules
    worked = {work.element for work in works}
    for group in rules.apart:
        together = [name for name in group if name in worked]
        if len(together) > 1:
            yield (
                f"rules.apart: {' and '.join(together)} each have a work in {when}, but must not "
                "be worked on in the same year."
            )
    for first, others in rules.needs.items():
        missing = [name for name in others if name not in worked]
        if first in worked and missing:
            yield (
                f"rules.needs: {first} has a work in {when}, so {' and '.join(missing)} must have "
                "a work in that year too."
            )
    cost = pricing.year_cost(works).agency
    if rules.max_yearly_cost is not None and exceeds(cost, rules.max_yearly_cost):
        yield (
            f"rules.max_yearly_cost: the works of {when} cost {money(cost)}, which is more than "
            f"the limit of {money(rules.max_yearly_cost)}."
        )


def broken_constraints(terms: Terms, works: Sequence[Work]) -> Iterator[str]:
    """A sentence for each name, and for each constraint that has none."""
    if not terms.added:
        return
    bridge = terms.bridge
    schedule: dict[tuple[str, int], str | None] = dict.fromkeys(domains_of(bridge))
    schedule |= {(element, year): treatment for element, year, treatment in works}
    years: dict[str, set[int]] = {}
    for number, added in enumerate(terms.added, 1):
        domains = {variable: [schedule[variable]] for variable in added.variables}
        if not Judge(bridge, domains, [(added.constraint, added.variables)]).accepts(works):
            label = f'the constraint "{added.name}"' if added.name else f"added constraint {number}"
            own = years.setdefault(label, set())
            own.update(year for element, year in added.variables if schedule[element, year])
    for label, own in years.items():
        when = ", ".join(map(bridge.year_name, sorted(own)))
        yield f"{label} is broken{f' by the works of {when}' if own else ''}."
