"""Pricing and checking anyone's schedule."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, cast

from bridgecp.core import windows
from bridgecp.core.costs import Pricing
from bridgecp.core.extras.added import Names
from bridgecp.core.extras.terms import terms_of
from bridgecp.core.problem import BridgeProblem
from bridgecp.core.windows import Step
from bridgecp.core.works import Strategy, Work, is_replacement
from bridgecp.model.bridge import Bridge
from bridgecp.model.parts import Element

from .broken_rules import broken_constraints, broken_rules
from .given_works import as_works
from .infeasibility import window_in_words
from .schedule import Evaluation

if TYPE_CHECKING:
    import pandas as pd

GivenWork = Sequence[object] | Mapping[str, object]


def evaluate(
    bridge: Bridge | BridgeProblem,
    works: Iterable[GivenWork] | pd.DataFrame,
    strategy: str | None = None,
) -> Evaluation:
    """Price a schedule of your own (Eq. 16), and list each rule or added constraint that it breaks.

    Parameters
    ----------
    bridge : Bridge or problem
        What `load` returns, or what `problem` returns if you add constraints.
    works : iterable or DataFrame
        Each work is an (element, year, treatment) tuple, or a mapping or a row with those keys.
        Year 1 is next year. A bridge with a `start_year` takes calendar years too. A work outside
        the horizon breaks a rule, and is not priced.
    strategy : {"concurrent", "traditional", "independent"}, optional
        By default "concurrent", or the problem's own strategy.
        The strategy decides whether works share closures, and which years are allowed.

    Returns
    -------
    Evaluation
        The schedule with its costs. It is priced even if it breaks rules.

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml")
    >>> short = bridge.replace({"horizon": 10})
    >>> own = bridgecp.evaluate(short, [("Bridge deck", 8, "II")])
    >>> own.feasible, own.agency_cost, own.user_cost
    (True, 404000.0, 727545.0)
    """
    terms = terms_of(bridge, strategy)
    bridge = terms.bridge
    rows = cast("pd.DataFrame", works).to_dict("records") if hasattr(works, "columns") else works
    given = as_works(bridge, ((f"work {n}", row) for n, row in enumerate(rows, 1)))
    inside = tuple(work for work in given if 1 <= work.year <= bridge.horizon)
    violations = [
        f"{work.element}: the work in {bridge.year_name(work.year)} is outside the horizon, "
        f"years 1-{bridge.horizon}, and is not priced."
        for work in given
        if not 1 <= work.year <= bridge.horizon
    ]
    violations += _broken_by_replacement(bridge, inside)
    for element in bridge.elements:
        sentences = _broken_by_element(bridge, element, inside, terms.flags)
        violations += [f"{element.name}: {sentence}" for sentence in sentences]
    if terms.flags.keeps_rules:
        violations += broken_rules(bridge, inside)
    violations += broken_constraints(terms, inside)
    costs = Pricing(bridge, terms.flags).present_values(inside)
    return Evaluation(
        bridge=bridge,
        strategy=terms.strategy,
        works=inside,
        agency_cost=costs.agency,
        user_cost=costs.user,
        residual_value=costs.residual,
        overdue_cost=costs.overdue,
        added=Names.of(terms.added),
        violations=tuple(violations),
    )


def _broken_by_replacement(bridge: Bridge, works: tuple[Work, ...]) -> Iterator[str]:
    """The rules that are not those of any one element."""
    years = [work.year for work in works if is_replacement(bridge, work)]
    promised = bridge.replacement and bridge.replacement.year
    if len(years) > 1:
        yield f"bridge: the schedule has {len(years)} replacements, but at most one is allowed."
    if promised and promised not in years:
        yield f"bridge: the replacement committed to {bridge.year_name(promised)} is missing."
    for year in sorted(set(years) & set(bridge.blackout_years)):
        yield f"bridge: the replacement in {bridge.year_name(year)} falls in a blackout year."


def _broken_by_element(
    bridge: Bridge, element: Element, works: tuple[Work, ...], strategy: Strategy
) -> Iterator[str]:
    for promised in element.committed:
        if Work(element.name, promised.year, promised.treatment) not in works:
            when = bridge.year_name(promised.year)
            yield f"the committed work, {promised.treatment} in {when}, is missing."
    for step in windows.steps_of(bridge, element, works):
        broken = [rule for rule in windows.rules_for(step, strategy) if not rule(step)]
        kind = "replacement" if step.replaces else "work"
        for fault in _faults_of_work(step, broken) if step.treatment else ():
            yield f"the {kind} in {bridge.year_name(step.year)} {fault}."
        commitment = step.before.commitment
        is_named_above = commitment and commitment.year <= step.before.latest
        if not step.treatment and windows.not_after_window in broken and not is_named_above:
            yield f"a work is missing: one is due in {window_in_words(step.bridge, step.before)}."


def _faults_of_work(step: Step, broken: list[windows.Rule]) -> Iterator[str]:
    """The broken rules in words. Of those about the window, only the first is worth saying."""
    assert step.treatment is not None
    window = window_in_words(step.bridge, step.before)
    condition = step.before.condition_in(step.element, step.year)
    if windows.not_in_blackout in broken:
        yield "falls in a blackout year"
    if windows.not_too_worn in broken:
        yield (
            f"needs a condition of {step.treatment.min_condition:g} for {step.treatment.name}, "
            f"but it has fallen to {condition:.4g} by then"
        )
    if step.year == step.before.year:
        yield "is the element's second work in that year, and only one is allowed"
    elif windows.not_after_window in broken:
        yield f"comes after its window, {window}; condition has fallen to {condition:.4g} by then"
    elif windows.not_past_commitment in broken:
        if step.before.commitment and step.year < step.before.commitment.year:
            yield "comes before a committed work, which must be the element's next work"
    elif windows.not_once_finished in broken:
        yield "is not needed: the element lasts past the horizon without it"
    elif windows.not_before_window in broken:
        yield f"comes before its window, {window}; condition is still {condition:.4g} then"
    elif windows.not_early in broken and windows.not_in_blackout not in broken:
        yield (
            f"is too early for the traditional strategy, which waits for the last year of the "
            f"window, {window}, that is not a blackout year"
        )
