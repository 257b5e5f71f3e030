"""A schedule's works on one line of text, and back."""

import re
from collections.abc import Sequence

from bridgecp.core.works import Work
from bridgecp.model.bridge import Bridge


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
