"""The adaptive strategy: exact if the elements fit in one group, and otherwise with a bound."""

import itertools
from typing import NamedTuple

from bridgecp.core.works import CONCURRENT
from bridgecp.parallel.progress import progress

from .chain import WearChain
from .choices import allowed_choices
from .element import WornElement
from .groups import Group, grouped, lower_bound, solve_group
from .simulation import simulate
from .strategies import LookAhead

# With several groups: the shares of a closure's cost that are tried. They bear on the gap alone.
_FIRST_SHARES = (1.0, 0.75)
_OTHER_SHARES = (0.25, 0.5)
_FIRST_SHARES_FOR_BOUND = (1.0, 0.75, 0.5)
_TRIAL_PATHS = 1500


class BestRule(NamedTuple):
    rule: LookAhead
    bound: float  # no strategy has a lower expected LCC; with one group, it is the rule's own


def _with_several_groups(elements: list[WornElement], groups: list[list[WearChain]]) -> BestRule:
    """The shares that do best on paths of their own, and a lower bound on any strategy."""
    first, *others = groups
    shares = progress(_FIRST_SHARES_FOR_BOUND, len(_FIRST_SHARES_FOR_BOUND), "Bound")
    bound = max(lower_bound(groups, share) for share in shares)
    jobs = [(share, first) for share in _FIRST_SHARES]
    jobs += itertools.product(_OTHER_SHARES, others)
    solved: dict[float, list[Group]] = {}
    for share, group in progress(jobs, len(jobs), "Groups"):
        solved.setdefault(share, []).append(solve_group(group, share))
    pairs = itertools.product(_FIRST_SHARES, _OTHER_SHARES)
    trials = [LookAhead(elements, solved[one] + solved[other]) for one, other in pairs]
    lccs = [
        simulate(elements, trial, CONCURRENT, _TRIAL_PATHS, stream=1)["lcc"].mean()
        for trial in progress(trials, len(trials), "Trials")
    ]
    return BestRule(trials[lccs.index(min(lccs))], bound)


def best_rule(elements: list[WornElement]) -> BestRule:
    correlation = elements[0].settings.correlation
    chains = [
        WearChain(worn, allowed_choices(worn, CONCURRENT), worn.variance, correlation)
        for worn in elements
    ]
    groups = grouped(chains)
    if len(groups) > 1:
        return _with_several_groups(elements, groups)
    whole_bridge = solve_group(groups[0])
    return BestRule(LookAhead(elements, [whole_bridge]), whole_bridge.lcc)
