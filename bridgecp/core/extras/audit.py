"""The core's check of a schedule that a search returns, and of what its own search assumes."""

from collections.abc import Sequence

from bridgecp.core import windows
from bridgecp.core.costs import Costs, Pricing
from bridgecp.core.ranking_prices import MOST_SETS, RankingPrices, count_sets
from bridgecp.core.windows import Step
from bridgecp.core.works import Work
from bridgecp.errors import InputError, Mismatch
from bridgecp.model.bridge import Bridge
from bridgecp.model.money import exceeds

from .added import Judge


def audited_costs(pricing: Pricing, judge: Judge, works: Sequence[Work]) -> Costs:
    """The present values of a schedule, which has to keep every window and constraint."""
    steps = windows.all_steps(pricing.bridge, works)
    for step in steps:
        for rule in windows.rules_for(step, pricing.strategy):
            if not rule(step):
                raise Mismatch(
                    f"the search lets {step.element.name} go from year {step.before.year} to year "
                    f"{step.year}, which `{rule.__name__}` in core/windows.py forbids"
                )
    if not judge.accepts(works):
        raise Mismatch("the search gave a schedule that breaks a rule or an added constraint")
    return pricing.present_values(works, steps)


def check_windows_follow_last_work(bridge: Bridge) -> None:
    """Every solver remembers an element's last work alone, so an edit may use nothing earlier."""
    for element in bridge.elements:
        now = windows.state_now(bridge, element)
        after_each = [
            windows.state_after(Step(bridge, element, now, 1, each)) for each in element.treatments
        ]
        for treatment in element.treatments:
            steps = [Step(bridge, element, before, 2, treatment) for before in (now, *after_each)]
            first, *others = map(windows.state_after, steps)
            if any(other != first for other in others):
                raise Mismatch(
                    f"by `state_after` in core/windows.py, the window after {treatment.name} on "
                    f"{element.name} depends on earlier works, but a window may depend on the last "
                    "work alone"
                )


def check_cap(prices: RankingPrices) -> None:
    """With too many sets to list, the cap rests on the paper's Eq. 15. Try it on the fullest."""
    bridge = prices.bridge
    if not prices.pricing.strategy.shares_closures or count_sets(bridge) <= MOST_SETS:
        return
    if bridge.cost_model and bridge.overrides("closure_cost"):
        raise InputError(
            f"{bridge.name or 'bridge'}: {bridge.cost_model.name} overrides closure_cost, so every "
            f"set of a year's works has to be priced, but there are {count_sets(bridge):,} sets "
            f"and the limit is {MOST_SETS:,}; use fewer elements or treatments."
        )
    works = [Work(each.name, 1, each.treatments[0].name) for each in bridge.elements]
    for work in works:
        others = [each for each in works if each != work]
        added = prices.of_year(*works) - prices.of_year(*others)
        if exceeds(prices.least_added(work), added):
            raise Mismatch(
                f"on a bridge with over {MOST_SETS:,} sets of works in a year, the cap on the LCC "
                "holds only for the paper's Eq. 15, and core/costs.py has another"
            )
