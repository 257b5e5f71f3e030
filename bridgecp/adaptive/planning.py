"""`adapt`: each strategy is worked out, and then all are tried on the same paths."""

import itertools
from collections.abc import Mapping
from typing import Any

from bridgecp.core.costs import Prices
from bridgecp.core.extras.open_problem import check_is_bridge
from bridgecp.core.works import COMPARED, CONCURRENT
from bridgecp.errors import Infeasible, InputError, checked, shown, warn
from bridgecp.model import values
from bridgecp.model.bridge import Bridge
from bridgecp.optimise.solving import solve
from bridgecp.parallel.progress import progress
from bridgecp.results.infeasibility import why_infeasible

from . import strategies as kinds
from .chain import WearChain
from .element import WornElement
from .groups import Group, grouped, lower_bound, solve_group
from .settings import read_settings
from .simulation import Outcomes, simulate
from .strategies import LookAhead, Own, OwnRule
from .study import Study, mean_and_error

_BUILT_IN = ("traditional", "fixed", "replan", "adaptive")
# With several groups: the shares of a closure's cost that are tried. They bear on the gap alone.
_FIRST_SHARES = (1.0, 0.75)
_OTHER_SHARES = (0.25, 0.5)
_FIRST_SHARES_FOR_BOUND = (1.0, 0.75, 0.5)
_TRIAL_PATHS = 1500


def why_refused(bridge: Bridge) -> str | None:
    """A sentence, if the bridge has keys that the model of uncertain wear lacks."""
    changes: dict[str, Any] = {}
    if bridge.rules.names:
        changes["rules"] = {}
    if bridge.replacement:
        changes["replacement"] = None
    if not changes:
        return None
    return (
        f"{bridge.name or 'bridge'}: adapt cannot take {' or '.join(changes)}; remove that from "
        f"the file, or use bridge.replace({changes})."
    )


def _check(bridge: Bridge) -> None:
    if refusal := why_refused(bridge):
        raise InputError(refusal)
    for strategy in reversed(COMPARED):
        if reasons := why_infeasible(bridge, strategy):
            verdict = f"the {strategy} strategy has no schedule even with certain wear."
            raise Infeasible(f"{bridge.name or 'bridge'}: {verdict}", *reasons)


def _own_rules(given: Any) -> dict[str, OwnRule]:
    if not isinstance(given, Mapping | None):
        raise InputError(f'strategies is {shown(given)}; give {{"a name": a_function}}.')
    rules = {}
    for key, rule in (given or {}).items():
        name = checked("the name of a strategy", values.name, key)
        if name in _BUILT_IN or name in rules:
            raise InputError(f'there is a strategy "{name}" already; give yours another name.')
        if not callable(rule):
            raise InputError(f'strategy "{name}" is {shown(rule)}; give f(year, conditions).')
        rules[name] = rule
    return rules


def _with_several_groups(
    elements: list[WornElement], groups: list[list[WearChain]]
) -> tuple[LookAhead, float]:
    """The shares that do best on paths of their own, and a lower bound on any strategy."""
    first, *others = groups
    shares = progress(_FIRST_SHARES_FOR_BOUND, len(_FIRST_SHARES_FOR_BOUND), "Bound")
    bound = max(lower_bound(groups, share) for share in shares)
    jobs = [(share, first) for share in _FIRST_SHARES] + list(
        itertools.product(_OTHER_SHARES, others)
    )
    solved: dict[float, list[Group]] = {}
    for share, group in progress(jobs, len(jobs), "Groups"):
        solved.setdefault(share, []).append(solve_group(group, share))
    pairs = itertools.product(_FIRST_SHARES, _OTHER_SHARES)
    trials = [LookAhead(elements, solved[one] + solved[other]) for one, other in pairs]
    lccs = [
        simulate(elements, trial, True, _TRIAL_PATHS, stream=1)["lcc"].mean()
        for trial in progress(trials, len(trials), "Trials")
    ]
    return trials[lccs.index(min(lccs))], bound


def adapt(
    bridge: Bridge,
    spread: float | str | Mapping[str, float | str],
    inspect_every: int = 1,
    margin: int = 0,
    paths: int = 5000,
    seed: int = 0,
    strategies: Mapping[str, OwnRule] | None = None,
    correlation: float | str = 0,
) -> Study:
    """The best way to act after each inspection when wear is uncertain, beside other strategies.

    `spread` is the standard deviation of ten years' wear, as a share of its mean: one, or one for
    each element by name. `margin` brings each work's latest year forward by so many years. Each of
    `strategies` is a function of (year, conditions) that returns {element: treatment}.
    """
    check_is_bridge(bridge, "adapt")
    settings = read_settings(bridge, spread, inspect_every, margin, paths, seed, correlation)
    own_rules = _own_rules(strategies)
    _check(bridge)
    prices = Prices(bridge, CONCURRENT)
    pairs = zip(bridge.elements, settings.spreads, strict=True)
    elements = [WornElement(prices, element, settings, own) for element, own in pairs]

    def tried(strategy: kinds.Strategy, shared: bool = True) -> Outcomes:
        return simulate(elements, strategy, shared, settings.paths)

    own = [Own(name, rule, elements) for name, rule in own_rules.items()]
    of_own = {each.name: tried(each) for each in own}  # first, so that a slip shows at once
    notes = [note for each in own for note in each.notes()]

    alone = [solve_group([WearChain(e, e.allowed_choices(False), e.variance)]) for e in elements]
    outcomes = {"traditional": tried(kinds.each_alone(elements, alone), shared=False)}
    certain = solve(bridge)
    outcomes["fixed"] = tried(kinds.fixed(elements, certain.works))
    if certain.status != "optimal":
        notes.append('The plan of "fixed" is not proven to be the best under certain wear.')

    allowed = {worn: worn.allowed_choices(shared=True) for worn in elements}
    groups = grouped(
        [WearChain(worn, allowed[worn], worn.variance, settings.correlation) for worn in elements]
    )
    if len(groups) == 1:
        as_if_certain = [WearChain(worn, allowed[worn], variance=0.0) for worn in elements]
        outcomes["replan"] = tried(LookAhead(elements, [solve_group(as_if_certain)]))
        best = LookAhead(elements, [solve_group(groups[0])])
        outcomes["adaptive"] = tried(best)
        lcc = bound = best.groups[0].lcc
        lcc_error = 0.0
    else:
        best, bound = _with_several_groups(elements, groups)
        outcomes["adaptive"] = tried(best)
        lcc, lcc_error = mean_and_error(outcomes["adaptive"]["lcc"])

    for note in notes:
        warn(note)
    return Study(
        bridge=bridge,
        settings=settings,
        lcc=lcc,
        lcc_error=lcc_error,
        traditional_lcc=sum(group.lcc for group in alone),
        bound=bound,
        outcomes=outcomes | of_own,
        rule=best,
        notes=tuple(notes),
    )
