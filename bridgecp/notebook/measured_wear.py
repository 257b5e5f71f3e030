"""From the wear that `fit` measured to the arguments of `adapt` for one bridge."""

import statistics
from collections.abc import Mapping
from typing import Protocol

from bridgecp.errors import InputError
from bridgecp.model.bridge import Bridge


class FittedWear(Protocol):
    """What `bridgecp.network.fit` returns, as far as it is needed here."""

    @property
    def spreads(self) -> Mapping[str, float]: ...

    @property
    def correlation(self) -> float | None: ...


def measured_spreads(bridge: Bridge, fit: FittedWear) -> tuple[dict[str, float], list[str]]:
    """A spread for each element of the bridge, and sentences on what had to be assumed."""
    if not fit.spreads:
        raise InputError(
            'the inspections give no spread; set one yourself, such as spread = "90%".'
        )
    measured = {name.casefold(): spread for name, spread in fit.spreads.items()}
    mean = statistics.fmean(measured.values())
    names = [element.name for element in bridge.elements]
    spreads = {name: measured.get(name.casefold(), mean) for name in names}
    unmeasured = [name for name in names if name.casefold() not in measured]
    if not unmeasured:
        return spreads, []
    return spreads, [
        f"The inspections give no spread for {', '.join(unmeasured)}. The mean of the measured "
        f"spreads, {mean:.0%}, is assumed instead."
    ]


def measured_correlation(fit: FittedWear) -> tuple[float, list[str]]:
    if fit.correlation is None:
        return 0.0, ["The inspections give no correlation, so 0 is assumed."]
    usable = min(max(fit.correlation, 0.0), 1.0)
    if usable == fit.correlation:
        return usable, []
    return usable, [
        f"The measured correlation is {fit.correlation:.2f}, but adapt takes one from 0 to 1, so "
        f"{usable:g} is assumed."
    ]
