"""The two parts of a saving in words: what better timing earns, and what coordination earns."""

from collections.abc import Callable

from bridgecp.core.windows import last_year_at
from bridgecp.core.works import is_replacement
from bridgecp.display import money
from bridgecp.model.money import tolerance

from .ledger import ledger
from .schedule import Schedule

TIMING = "Timing means doing each work in its cheapest year instead of its last acceptable year"


def parts_of_saving(
    timing: float,
    coordination: float,
    currency: str,
    in_words: Callable[[float, str], str] = money,
) -> str:
    """Such as: Better timing saves US$ 500, and coordination (sharing closures) saves US$ 20."""
    effect = f"{'saves' if coordination > 0 else 'costs'} {in_words(abs(coordination), currency)}"
    if abs(coordination) <= tolerance(timing):
        effect = "saves nothing"
    return (
        f"Better timing saves {in_words(timing, currency)}, and coordination (sharing closures) "
        f"{effect}."
    )


def what_timing_means(traditional: Schedule, independent: Schedule) -> str:
    """A sentence on what the independent schedule does that the traditional one does not."""
    example = _example(traditional, independent)
    return f"{TIMING}. On this bridge, that means {example}." if example else f"{TIMING}."


def _example(traditional: Schedule, independent: Schedule) -> str:
    bridge = traditional.bridge
    used = {(work.element, work.treatment) for work in independent.works}
    for line in ledger(bridge, traditional.works, traditional.strategy):
        for treatment in line.element.treatments:
            last_year = last_year_at(line.element, line.before, treatment.min_condition)
            if line.work.year > last_year and (line.element.name, treatment.name) in used:
                return f'repairing {line.element.name} while "{treatment.name}" is still possible'
    is_renewed = [
        any(is_replacement(bridge, work) for work in schedule.works)
        for schedule in (traditional, independent)
    ]
    if is_renewed == [True, False]:
        return "repairing early enough that no new bridge is needed"
    if independent.late or independent.undone:
        return "letting a work wait past its window, and accepting the overdue cost"
    return ""
