"""What `adapt` returns."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from bridgecp.display import Tabular, counted, frame, money, records
from bridgecp.model.bridge import Bridge
from bridgecp.model.money import exceeds

from .advice import Adviser
from .settings import Settings
from .simulation import Outcomes
from .strategies import LookAhead

if TYPE_CHECKING:
    import pandas as pd

_MEANS = ["agency_cost", "user_cost", "overdue_cost", "residual_value", "closures", "years_below"]
_COLUMNS = ["strategy", "lcc", "lcc_error", *_MEANS, "breach_probability", "saving", "saving_error"]


def mean_and_error(samples: np.ndarray) -> tuple[float, float]:
    """The mean, and its standard error."""
    deviation = (samples - samples[0]).std(ddof=1)  # the shift makes it exactly 0 if all are equal
    return float(samples.mean()), float(deviation) / math.sqrt(len(samples))


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Study(Tabular):
    """Strategies under uncertain wear. `lcc` is the expected LCC of the adaptive one."""

    bridge: Bridge
    settings: Settings
    lcc: float
    lcc_error: float  # a standard error; 0 if the LCC is exact
    traditional_lcc: float
    bound: float  # no strategy within the rules has a lower expected LCC
    outcomes: dict[str, Outcomes]
    rule: LookAhead
    notes: tuple[str, ...]

    @property
    def status(self) -> str:
        return "optimal" if len(self.rule.groups) == 1 else "feasible"

    @property
    def gap(self) -> float:
        """It is below 0 if chance has put a simulated `lcc` under the bound."""
        return (self.lcc - self.bound) / (max(abs(self.lcc), abs(self.bound)) or 1.0)

    @cached_property
    def _adviser(self) -> Adviser:
        return Adviser(self.rule)

    def advise(
        self,
        year: int,
        conditions: Mapping[str, float],
        last: Mapping[str, str | None] | None = None,
    ) -> dict[str, str]:
        """The {element: treatment} to do in that year. An empty answer means "wait".

        `last` gives elements' last treatments, or None for no work yet. It is asked for where it
        changes the answer.
        """
        return self._adviser(year, conditions, last)

    def to_frame(self) -> pd.DataFrame:
        """A row for each strategy, with means over the same paths. `saving` is an amount."""
        baseline = self.outcomes["traditional"]["lcc"]
        rows = [
            (
                name,
                *mean_and_error(own["lcc"]),
                *(float(own[column].mean()) for column in _MEANS),
                float((own["years_below"] > 0).mean()),
                *mean_and_error(baseline - own["lcc"]),
            )
            for name, own in self.outcomes.items()
        ]
        return frame(rows, _COLUMNS)

    def to_dict(self) -> dict[str, Any]:
        keys = ("lcc", "lcc_error", "traditional_lcc", "status", "bound", "gap")
        return {key: getattr(self, key) for key in keys} | {"strategies": records(self.to_frame())}

    def display_frame(self) -> pd.DataFrame:
        shown = ["strategy", "lcc", "lcc_error", "saving", "years_below", "breach_probability"]
        return self.to_frame()[[*shown, "closures"]].round({"years_below": 2, "closures": 1})

    def _years_below(self, strategy: str) -> float:
        return float(self.outcomes[strategy]["years_below"].mean())

    def _setting(self) -> str:
        settings = self.settings
        least, most = (f"{100 * pick(settings.spreads):g}%" for pick in (min, max))
        every = "year" if settings.inspect_every == 1 else f"{settings.inspect_every} years"
        margin = (
            f"a margin of {counted(settings.margin, 'year')}" if settings.margin else "no margin"
        )
        spread = least if least == most else f"{least} to {most}"
        return f"Assumed spread of wear: {spread}. An inspection every {every}, and {margin}."

    def _verdict(self) -> list[str]:
        currency = self.bridge.currency
        proof = "No strategy within the rules costs less."
        if self.status == "feasible":
            proof = (
                f"That cost is simulated, with a standard error of {money(self.lcc_error)}. No "
                f"strategy can cost less than {money(self.bound)}, a gap of {self.gap:.1%}."
            )
        change = "The two cost the same."
        difference = abs(self.traditional_lcc - self.lcc) / (abs(self.traditional_lcc) or 1.0)
        if exceeds(self.traditional_lcc, self.lcc):
            change = f"So adapting saves {difference:.1%}."
        elif exceeds(self.lcc, self.traditional_lcc):
            change = f"So adapting costs {difference:.1%} more."
        return [
            f"The adaptive strategy has an expected LCC of {money(self.lcc, currency)}, and "
            f"{self._years_below('adaptive'):.2f} element-years below the limit. {proof}",
            f"The traditional one has {money(self.traditional_lcc, currency)}, and "
            f"{self._years_below('traditional'):.2f} element-years. {change}",
        ]

    def _bought_savings(self) -> list[str]:
        """Where years below the limit are free, a strategy can save by having more of them."""
        if all(element.overdue_price for element in self.bridge.elements):
            return []
        baseline = self.outcomes["traditional"]
        names = []
        for name, own in self.outcomes.items():
            extra_years, error = mean_and_error(own["years_below"] - baseline["years_below"])
            if extra_years > 2 * error and exceeds(baseline["lcc"].mean(), own["lcc"].mean()):
                names.append(f'"{name}"')
        if not names:
            return []
        return [
            f"The saving of {' and '.join(names)} comes with more years below the limit than the "
            "traditional strategy has. They cost nothing where an element has no overdue price."
        ]

    def headline(self) -> str:
        table = f"Means over {self.settings.paths:,} simulated paths:"
        lines = [self._setting(), *self._verdict(), *self._bought_savings(), *self.notes, table]
        return "\n".join(lines)
