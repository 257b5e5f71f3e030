"""`adapt`: each strategy is worked out, and then all are tried on the same paths."""

from collections.abc import Mapping

from bridgecp.core.costs import model_of
from bridgecp.core.extras.refusals import check_is_bridge, refuse_own_closure_cost
from bridgecp.core.works import COMPARED, CONCURRENT, TRADITIONAL, Strategy
from bridgecp.errors import Infeasible, InputError, checked, shown, warn
from bridgecp.model import values
from bridgecp.model.bridge import Bridge
from bridgecp.optimise.solving import solve
from bridgecp.results.infeasibility import why_infeasible

from . import strategies as kinds
from .best_rule import best_rule
from .chain import WearChain
from .choices import allowed_choices
from .element import WornElement
from .groups import solve_group
from .settings import Settings, read_settings
from .simulation import Outcomes, simulate
from .strategies import LookAhead, Own, OwnRule
from .study import Study, mean_and_error

_BUILT_IN = ("traditional", "fixed", "replan", "adaptive")


def changes_needed(bridge: Bridge) -> dict[str, object]:
    """Those that take off the bridge's keys that the model of uncertain wear lacks."""
    changes: dict[str, object] = {}
    if bridge.rules.names:
        changes["rules"] = {}
    if bridge.replacement:
        changes["replacement"] = None
    return changes


def _check(bridge: Bridge) -> None:
    if changes := changes_needed(bridge):
        raise InputError(
            f"{bridge.name or 'bridge'}: adapt cannot take a bridge with {' or '.join(changes)}; "
            f"remove {' and '.join(changes)} from the file, or use bridge.replace({changes})."
        )
    for strategy in reversed(COMPARED):
        if reasons := why_infeasible(bridge, strategy):
            verdict = f"the {strategy} strategy has no schedule even with certain wear."
            raise Infeasible(f"{bridge.name or 'bridge'}: {verdict}", *reasons)


def _own_rules(given: object) -> dict[str, OwnRule]:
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


def study_of(
    bridge: Bridge, settings: Settings, own_rules: Mapping[str, OwnRule], in_full: bool = True
) -> Study:
    """`adapt`, once its arguments are read. Only a study `in_full` has "fixed" and "replan"."""
    _check(bridge)
    model = model_of(bridge)
    pairs = zip(bridge.elements, settings.spreads, strict=True)
    elements = [WornElement(model, element, settings, spread) for element, spread in pairs]

    def tried(decide: kinds.Decide, priced_as: Strategy = CONCURRENT) -> Outcomes:
        return simulate(elements, decide, priced_as, settings.paths)

    own = [Own(name, rule, elements) for name, rule in own_rules.items()]
    of_own = {each.name: tried(each) for each in own}  # first, so that a slip shows at once
    notes = [note for each in own for note in each.notes()]

    alone = [
        solve_group([WearChain(worn, allowed_choices(worn, TRADITIONAL), worn.variance)])
        for worn in elements
    ]
    outcomes = {"traditional": tried(kinds.each_alone(elements, alone), TRADITIONAL)}
    if in_full:
        certain = solve(bridge)
        outcomes["fixed"] = tried(kinds.fixed(elements, certain.works))
        if certain.status != "optimal":
            notes.append(
                'The strategy "fixed" follows a schedule that is not proven optimal for average '
                "wear, because the search was stopped."
            )

    best, bound = best_rule(elements)
    is_exact = len(best.groups) == 1
    if in_full and is_exact:
        as_if_certain = [
            WearChain(worn, best.chains[worn].choices, variance=0.0) for worn in elements
        ]
        outcomes["replan"] = tried(LookAhead(elements, [solve_group(as_if_certain)]))
    outcomes["adaptive"] = tried(best)
    lcc, lcc_error = (bound, 0.0) if is_exact else mean_and_error(outcomes["adaptive"]["lcc"])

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
    """Find the best way to act after each inspection when wear is uncertain.

    The result sets that strategy, "adaptive", beside three others and any of your own. All are
    tried on the same simulated paths of wear.

    Parameters
    ----------
    bridge : Bridge
        It may carry a cost model, unless the model overrides `closure_cost`. A bridge with `rules`
        or a `replacement` is refused.
    spread : float, str or mapping
        The standard deviation of ten years' wear, as a fraction of its mean, from 0 to 2. Text
        such as "90%" is read too. A mapping or a Series gives a spread for each element by name.
    inspect_every : int, default 1
        Years between inspections.
    margin : int, default 0
        Years by which each work is due early, for safety.
    paths : int, default 5000
        The number of simulated paths of wear.
    seed : int, default 0
        The same seed gives the same paths.
    strategies : mapping of str to function, optional
        Your own strategies by name. Each takes (year, conditions), and returns the
        {element: treatment} to do in that year.
    correlation : float or str, default 0
        How far the elements wear together, from 0 to 1. It is the chance that one random draw
        decides the wear of every element in a year.

    Returns
    -------
    Study
        Its `lcc` is the adaptive strategy's expected life-cycle cost, in the bridge's currency.

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml")
    >>> study = bridgecp.adapt(bridge, spread="90%", correlation=0.4, paths=20)
    >>> study.status, round(study.lcc), round(study.traditional_lcc)
    ('optimal', 4946795, 5744503)
    """
    check_is_bridge(bridge, "adapt")
    refuse_own_closure_cost(bridge, "adapt")
    settings = read_settings(bridge, spread, inspect_every, margin, paths, seed, correlation)
    return study_of(bridge, settings, _own_rules(strategies))
