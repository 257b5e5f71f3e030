"""Which rules or added constraints leave a bridge without a schedule."""

from collections.abc import Callable
from typing import NamedTuple

from bridgecp.core.extras.terms import Terms
from bridgecp.core.windows import state_now
from bridgecp.results.infeasibility import why_infeasible


class _Suspect(NamedTuple):
    """A rule of the bridge, or the added constraints of one name."""

    is_rule: bool
    name: str | None


def _without(terms: Terms, dropped: list[_Suspect]) -> Terms:
    rules = terms.bridge.rules.without(*(str(each.name) for each in dropped if each.is_rule))
    added = tuple(each for each in terms.added if _Suspect(False, each.name) not in dropped)
    return Terms(terms.bridge.model_copy(update={"rules": rules}), terms.strategy, added)


def _label(terms: Terms, suspect: _Suspect) -> str:
    if suspect.is_rule:
        return f"rules.{suspect.name}"
    if suspect.name:
        return f'the constraint "{suspect.name}"'
    return f"the {'unnamed' if any(each.name for each in terms.added) else 'added'} constraints"


def _never_due(terms: Terms, culprits: list[_Suspect]) -> list[str]:
    """The elements of which a culprit may demand a work, though Eq. 9 allows them none."""
    bridge = terms.bridge
    named: set[str] = set()
    if _Suspect(True, "needs") in culprits:
        named.update(*bridge.rules.needs.values())
    for added in terms.added:
        if _Suspect(False, added.name) in culprits:
            named.update(element for element, _ in added.variables)
    return [
        f"{element.name} lasts past the horizon without a work, so no schedule may give it one."
        for element in bridge.elements
        if element.name in named
        and not element.committed
        and state_now(bridge, element).latest > bridge.horizon
    ]


def causes(terms: Terms, has_schedule: Callable[[Terms], bool]) -> list[str]:
    """The rules without which there would be a schedule or, if none, the windows at fault."""
    suspects = [_Suspect(True, name) for name in terms.rules]
    suspects += dict.fromkeys(_Suspect(False, each.name) for each in terms.added)
    if not suspects or not has_schedule(_without(terms, suspects)):
        return list(why_infeasible(terms.bridge, terms.strategy))
    culprits = [each for each in suspects if has_schedule(_without(terms, [each]))]
    dropped = ", or ".join(_label(terms, each) for each in culprits)
    if not culprits:  # several must go together: put back each that need not
        culprits = list(suspects)
        for suspect in suspects:
            if has_schedule(_without(terms, [each for each in culprits if each != suspect])):
                culprits.remove(suspect)
        dropped = " and ".join(_label(terms, each) for each in culprits)
    verdict = (
        "No schedule satisfies all the rules. "
        f"The problem becomes feasible if you remove {dropped}."
    )
    return [" ".join([verdict, *_never_due(terms, culprits)])]


def none_found(terms: Terms) -> str:
    """For a search that was stopped before it had a schedule."""
    stopped = "The search was stopped before it found a schedule that satisfies the rules"
    if not any(each.is_slow for each in terms.added):
        return f"{stopped}; allow it more time."
    return (
        f"{stopped}. A constraint that is a plain function of many variables is slow, because it "
        "rejects only one schedule at a time. Add the function as "
        "FunctionConstraint(f, assigned=False), so that it can reject partial schedules too."
    )
