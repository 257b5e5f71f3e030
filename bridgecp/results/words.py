"""A schedule's works on one line of text, and back; and how results name a cost model."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from bridgecp.core.works import Work
from bridgecp.model.bridge import Bridge

if TYPE_CHECKING:
    import pandas as pd


def from_words(bridge: Bridge, words: str) -> list[Work]:
    """The works of a whole schedule that `in_words` wrote."""
    works = []
    for element, treatments in bridge.treatments.items():
        names = sorted((each.name for each in treatments), key=len, reverse=True)
        one = rf"(\d+): ({'|'.join(map(re.escape, names))})"
        if own := re.search(rf"(?:^|; ){re.escape(element)} ((?:{one}(?:, )?)+)(?=; |$)", words):
            pairs = re.findall(rf"{one}(?=, |$)", own[1])
            works += [Work(element, int(t) - (bridge.start_year or 0), name) for t, name in pairs]
    return works


def in_words(bridge: Bridge, works: Sequence[Work], unless_in: Sequence[Work] = ()) -> str:
    """Works on one line, leaving out elements whose works are the same in `unless_in`."""

    def of(element: str, some: Sequence[Work]) -> str:
        start = bridge.start_year or 0
        return ", ".join(f"{start + w.year}: {w.treatment}" for w in some if w.element == element)

    return "; ".join(
        f"{name} {own or 'none'}"
        for name in bridge.treatments
        if (own := of(name, works)) != of(name, unless_in)
    )


def model_lines(bridge: Bridge) -> list[str]:
    """For a headline. The paper's model goes unnamed."""
    return [f"Cost model: {bridge.cost_model.name}."] if bridge.cost_model else []


def model_keys(bridge: Bridge) -> dict[str, str]:
    """For JSON."""
    return {"cost_model": bridge.cost_model.name} if bridge.cost_model else {}


def name_of_overdue_cost(bridge: Bridge) -> str:
    """A model's condition cost is counted in `overdue_cost`, and then gives it its name."""
    return "condition" if bridge.overrides("condition_cost") else "overdue"


def with_condition_heading(table: pd.DataFrame, bridge: Bridge) -> pd.DataFrame:
    """A table as it is printed."""
    return table.rename(columns={"overdue_cost": f"{name_of_overdue_cost(bridge)}_cost"})
