"""What `adapt` returns."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from bridgecp.display import Tabular, counted, frame, money, records
from bridgecp.model.bridge import Bridge
from bridgecp.model.money import exceeds
from bridgecp.results.words import model_keys, model_lines

from .advice import Adviser
from .settings import Settings
from .simulation import Outcomes
from .strategies import LookAhead

if TYPE_CHECKING:
    import pandas as pd

_MEANS = ["agency_cost", "user_cost", "overdue_cost", "residual_value", "closures", "years_below"]
_COLUMNS = ["strategy", "lcc", "lcc_error", *_MEANS, "breach_probability", "saving", "saving_error"]
_MEANINGS = {
    "traditional": "does each work when it is due, in its own closure.",
    "fixed": "follows the best schedule for average wear, and ignores inspections.",
    "replan": "solves again after each inspection, as if future wear were certain.",
    "adaptive": "acts on each inspection, and allows for uncertain future wear.",
}


def mean_and_error(samples: NDArray[np.float64]) -> tuple[float, float]:
    """The mean, and its standard error."""
    deviation = (samples - samples[0]).std(ddof=1)  # the shift makes it exactly 0 if all are equal
    return float(samples.mean()), float(deviation) / math.sqrt(len(samples))


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Study(Tabular):
    """What `adapt` returns: the strategies for one bridge under uncertain wear.

    Amounts are present values in the bridge's currency.

    Attributes
    ----------
    lcc : float
        The adaptive strategy's expected life-cycle cost (LCC).
    lcc_error : float
        The standard error of `lcc`. It is 0 if `lcc` is exact.
    traditional_lcc : float
        The traditional strategy's expected LCC, which is always exact.
    status : {"optimal", "feasible"}
        "optimal" if it is proven that no strategy within the rules costs less. A bridge that is too
        large for a proof is "feasible", and its `lcc` is simulated.
    bound : float
        No strategy within the rules has a lower expected LCC.
    gap : float
        How far `lcc` lies above `bound`, as a fraction.

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml").replace({"horizon": 10})
    >>> study = bridgecp.adapt(bridge, spread="30%", paths=20)
    >>> study.status, study.gap
    ('optimal', 0.0)
    """

    bridge: Bridge
    settings: Settings
    lcc: float
    lcc_error: float
    traditional_lcc: float
    bound: float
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
        """Say which works the adaptive strategy does after an inspection.

        Parameters
        ----------
        year : int
            The year of the inspection, from 1 (next year) to the horizon. A bridge with a
            `start_year` takes a calendar year too.
        conditions : mapping, Series or one row of a DataFrame
            Each element's condition by name, on the scale of the bridge file.
        last : mapping, optional
            Elements' last treatments by name, or None for an element that has had no work since
            year 0. An `InputError` asks for those that change the answer.

        Returns
        -------
        dict
            The {element: treatment} to do in that year. It is empty if the advice is to wait.

        Examples
        --------
        >>> bridge = bridgecp.load("params/paper.yaml").replace({"horizon": 10})
        >>> study = bridgecp.adapt(bridge, spread="30%", paths=20)
        >>> study.advise(8, {"Pier foundation": 74, "Girder": 75, "Bridge deck": 60.5})
        {'Bridge deck': 'III'}
        """
        return self._adviser(year, conditions, last)

    def to_frame(self) -> pd.DataFrame:
        """Give each strategy's means over the simulated paths.

        Returns
        -------
        DataFrame
            A row for each strategy. Costs are present values, `years_below` is in element-years,
            and `saving` is the amount saved against the traditional strategy. A column whose name
            ends in `_error` is a standard error.

        Examples
        --------
        >>> bridge = bridgecp.load("params/paper.yaml").replace({"horizon": 10})
        >>> bridgecp.adapt(bridge, spread="30%", paths=20).to_frame()["strategy"].tolist()
        ['traditional', 'fixed', 'replan', 'adaptive']
        """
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
        """The attributes, and the rows of `to_frame()` under "strategies", as data for JSON."""
        keys = ("lcc", "lcc_error", "traditional_lcc", "status", "bound", "gap")
        figures = {key: getattr(self, key) for key in keys}
        return figures | {"strategies": records(self.to_frame())} | model_keys(self.bridge)

    def display_frame(self) -> pd.DataFrame:
        shown = ["strategy", "lcc", "lcc_error", "saving", "years_below", "breach_probability"]
        return self.to_frame()[[*shown, "closures"]].round({"years_below": 2, "closures": 1})

    def footnote(self) -> str:
        meanings = [f'"{name}" {does}' for name, does in _MEANINGS.items() if name in self.outcomes]
        breach = "Breach probability is the chance that some element falls below its limit."
        return "\n".join([*meanings, breach])

    def _years_below(self, strategy: str) -> float:
        return float(self.outcomes[strategy]["years_below"].mean())

    def _assumptions(self) -> list[str]:
        settings = self.settings
        least = f"{100 * min(settings.spreads):.3g}%"
        most = f"{100 * max(settings.spreads):.3g}%"
        spread = least if least == most else f"{least} to {most}, depending on the element"
        together = "The elements wear independently."
        if settings.correlation:
            together = (
                f"The elements wear together, with a correlation of {settings.correlation:.2g}."
            )
        if len(settings.spreads) == 1 or not any(settings.spreads):
            together = ""
        every = "year" if settings.inspect_every == 1 else f"{settings.inspect_every} years"
        margin = ""
        if settings.margin:
            margin = (
                f" As a safety margin, each work is due {counted(settings.margin, 'year')} early."
            )
        return [
            f"Wear is uncertain, with a spread of {spread}. The spread is the standard deviation "
            f"of ten years' wear, as a share of its mean. {together}".strip(),
            f"The bridge is inspected every {every}.{margin}",
        ]

    def _proof(self) -> str:
        if self.status == "optimal":
            return "That is proven to be the least of any strategy that respects the windows."
        currency = self.bridge.currency
        return (
            f"That cost is simulated, with a standard error of {money(self.lcc_error, currency)}. "
            "The bridge is too large for a proof, so a cheaper strategy may exist. None can cost "
            f"less than {money(self.bound, currency)}, a gap of {self.gap:.1%}."
        )

    def _saving(self) -> str:
        """A simulated cost is set against the traditional cost on the same paths."""
        opening = "So"
        baseline = self.traditional_lcc
        if self.status != "optimal":
            opening = "On the same simulated paths,"
            baseline = float(self.outcomes["traditional"]["lcc"].mean())
        share = abs(baseline - self.lcc) / (abs(baseline) or 1.0)
        if exceeds(baseline, self.lcc):
            return f"{opening} the saving against the traditional strategy is {share:.1%}."
        if exceeds(self.lcc, baseline):
            return f"{opening} the adaptive strategy costs {share:.1%} more."
        return f"{opening} the two strategies cost the same."

    def _costs(self) -> list[str]:
        currency = self.bridge.currency
        return [
            "The adaptive strategy has an expected life-cycle cost (LCC) of "
            f"{money(self.lcc, currency)}. {self._proof()}",
            "The traditional strategy has an expected LCC of "
            f"{money(self.traditional_lcc, currency)}. {self._saving()}",
        ]

    def _time_below(self) -> list[str]:
        adaptive = self._years_below("adaptive")
        traditional = self._years_below("traditional")
        lines = [
            f"The adaptive strategy leaves {adaptive:.2f} element-years below the limit, and the "
            f"traditional strategy {traditional:.2f}. One element-year is one element that spends "
            "a year below the lower limit of its window."
        ]
        all_priced = all(element.overdue_price for element in self.bridge.elements)
        if all_priced or self.bridge.overrides("condition_cost"):
            return lines
        if adaptive or traditional:
            lines.append(
                "The LCC puts no cost on those years unless the element has an overdue price. A "
                "wider spread can therefore make both strategies look cheaper."
            )
        for name in self._save_by_neglect():
            lines.append(
                f'The strategy "{name}" costs less than the traditional strategy, but leaves more '
                "element-years below the limit."
            )
        return lines

    def _save_by_neglect(self) -> list[str]:
        """Those that save against the traditional one, but spend longer below the limit."""
        baseline = self.outcomes["traditional"]
        names = []
        for name, own in self.outcomes.items():
            extra_years, error = mean_and_error(own["years_below"] - baseline["years_below"])
            if extra_years > 2 * error and exceeds(baseline["lcc"].mean(), own["lcc"].mean()):
                names.append(name)
        return names

    def _about_the_table(self) -> list[str]:
        lines = []
        if "replan" not in self.outcomes:
            lines.append(
                'The strategy "replan" is left out, because the bridge is too large to be solved '
                "again after every simulated inspection."
            )
        table = f"The table gives means over {self.settings.paths:,} simulated paths of wear."
        if any(self.settings.spreads):
            table += (
                " Its LCCs therefore differ by chance from the true expected costs, typically by "
                'the standard error under "LCC error".'
            )
        return [*lines, table]

    def headline(self) -> str:
        lines = [
            *model_lines(self.bridge),
            *self._assumptions(),
            *self._costs(),
            *self._time_below(),
            *self.notes,
            *self._about_the_table(),
        ]
        return "\n".join(lines)
