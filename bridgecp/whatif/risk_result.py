"""What a risk analysis found, in figures and in words."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from bridgecp.display import Tabular, counted, money
from bridgecp.results.schedule import Evaluation, Result
from bridgecp.results.words import model_keys, model_lines

OUTCOMES = ("traditional_lcc", "concurrent_lcc", "saving")


def standard_error(share: float | np.ndarray, count: int) -> np.ndarray:
    return np.sqrt(share * (1 - share) / count)


@dataclass(frozen=True, repr=False, eq=False)
class Risk(Tabular):
    """What `risk` found. Its statistics leave out the samples that make no valid bridge.

    In a breach, an element's condition falls below the lower end of its window.

    Attributes
    ----------
    samples : pandas.DataFrame
        A row for each sample, valid or not: the drawn inputs, `traditional_lcc`, `concurrent_lcc`,
        `saving`, `status` and `note`. Amounts are in the bridge's currency.
    nominal : Result
        The best concurrent schedule of the bridge as given.
    breach_probability : float
        The share of samples in which the nominal schedule has a breach.
    new_breach_probability : float
        The same, leaving out the breaches of elements that are overdue now or planned late.
    elements : pandas.DataFrame
        Those probabilities for each element, with its margins of condition and of wear.
    cautious : Evaluation or None
        A schedule that aims to avoid a breach with the probability `confidence`, if one was found.
    cautious_hold_probability : float or None
        The share of fresh samples in which the cautious schedule has no breach.
    fresh_samples : int
        How many of the fresh samples were valid. They played no part in choosing the schedule.
    cost_of_safety : float or None
        The cautious schedule's LCC less the nominal one's, for the bridge as given.
    seed, confidence
        As given to `risk`.

    Examples
    --------
    >>> wear = {"uncertainty": {"elements.Bridge deck.deterioration": {"uniform": [1.6, 2.0]}}}
    >>> found = bridgecp.risk(bridgecp.load("params/paper.yaml").replace(wear), samples=10)
    >>> found.nominal.lcc, found.breach_probability
    (4808179.0, 0.6)
    """

    seed: int
    confidence: float
    samples: pd.DataFrame
    nominal: Result
    breach_probability: float
    elements: pd.DataFrame
    cautious: Evaluation | None
    cautious_hold_probability: float | None
    fresh_samples: int
    new_breach_probability: float

    @property
    def cost_of_safety(self) -> float | None:
        """The cautious plan's LCC less the nominal plan's, at nominal inputs."""
        return None if self.cautious is None else (self.cautious.lcc or 0) - (self.nominal.lcc or 0)

    def _count(self, status: str) -> int:
        return int((self.samples["status"] == status).sum())

    def _breach_error(self) -> float:
        valid = len(self.samples) - self._count("invalid")
        return float(standard_error(self.breach_probability, valid))

    def to_frame(self) -> pd.DataFrame:
        """The distribution of each LCC and of the saving; `standard_error` is that of the mean."""
        rows = []
        for name in OUTCOMES:
            column = self.samples[name].dropna()
            spread = column.std() if column.nunique() > 1 or len(column) < 2 else 0.0
            error = spread / np.sqrt(max(len(column), 1))
            rows.append((name, column.mean(), error, spread, *column.quantile([0.05, 0.5, 0.95])))
        columns = ["outcome", "mean", "standard_error", "sd", "p05", "median", "p95"]
        return pd.DataFrame(rows, columns=columns)

    def to_dict(self) -> dict[str, Any]:
        """The findings as plain data, which `bridgecp risk --json` prints."""

        def records(table: pd.DataFrame, key: str) -> dict[str, object]:
            return table.astype(object).where(table.notna(), None).set_index(key).to_dict("index")

        cautious = None
        if self.cautious is not None:
            held = self.cautious_hold_probability
            cautious = {
                "confidence": self.confidence,
                "hold_probability": held,
                "standard_error": held and float(standard_error(held, self.fresh_samples)),
                "fresh_samples": self.fresh_samples,
                "lcc": self.cautious.lcc,
                "cost_of_safety": self.cost_of_safety,
                "works": [work._asdict() for work in self.cautious.works],
                "feasible": self.cautious.feasible,
                "violations": list(self.cautious.violations),
            }
        return {
            "samples": len(self.samples),
            "seed": self.seed,
            "invalid": self._count("invalid"),
            "infeasible": self._count("infeasible"),
            "unproven": self._count("feasible") + self._count("unknown"),
            **records(self.to_frame(), "outcome"),
            "nominal": self.nominal.to_dict(),
            "breach_probability": self.breach_probability,
            "breach_standard_error": self._breach_error(),
            "elements": records(self.elements, "element"),
            "cautious": cautious,
            "new_breach_probability": self.new_breach_probability,
            **model_keys(self.nominal.bridge),
        }

    def display_frame(self) -> pd.DataFrame:
        table = self.to_frame().assign(outcome=["Traditional LCC", "Concurrent LCC", "Saving"])
        names = {"p05": "low (1 in 20)", "p95": "high (1 in 20)"}
        return table[["outcome", "mean", "p05", "median", "p95"]].rename(columns=names)

    def by_element(self) -> pd.DataFrame:
        """`elements`, as an engineer would ask about them."""
        bridge = self.nominal.bridge
        table = self.elements
        room = [
            "none: overdue now" if name in bridge.overdue
            else "none: planned late" if margin < 0
            else f"{margin:.1%}"
            for name, margin in zip(table["element"], table["wear_margin"], strict=True)
        ]  # fmt: skip
        return table[["element", "new_breach_probability"]].assign(
            likely_year=table["new_breach_year"] + (bridge.start_year or 0), may_wear_faster_by=room
        )

    def caveats(self) -> list[str]:
        """A sentence on each kind of sample that was left out or not proven."""
        lines = []
        if invalid := self._count("invalid"):
            first = self.samples.loc[self.samples["status"] == "invalid", "note"].iloc[0]
            lines.append(
                f"Of the samples, {invalid:,} make no valid bridge and are left out. First: {first}"
            )
        if infeasible := self._count("infeasible"):
            lines.append(
                f"Of the samples, {infeasible:,} have no feasible schedule, and so no LCC."
            )
        if unproven := self._count("feasible") + self._count("unknown"):
            lines.append(
                f"Of the samples, {unproven:,} reached the time limit; their LCC is unproven."
            )
        if self.nominal.status == "feasible":
            lines.append("The best plan found for the bridge as given is not proven optimal.")
        if self.cautious and self.cautious.violations:
            lines.append(
                "No plan within the rules was found to be that safe. The cautious one relaxes:"
            )
            lines += [f"- {violation}" for violation in self.cautious.violations]
        return lines

    def _danger(self) -> list[str]:
        bridge = self.nominal.bridge
        chance = self.new_breach_probability
        valid = len(self.samples) - self._count("invalid")
        if not chance:
            lines = [f"Under the best plan, none of {counted(valid, 'sample')} has a new breach."]
        else:
            worst = self.elements.iloc[int(self.elements["new_breach_probability"].argmax())]
            error = standard_error(chance, valid)
            odds = f"{chance:.1%} (± {error:.1%})" if error else "100%: it came in every sample"
            lines = [
                f"Under the best plan, the chance of a new breach of a lower bound is {odds}.",
                f"Most at risk is {worst['element']} ({worst['new_breach_probability']:.1%}), "
                f"in about {bridge.year_name(int(worst['new_breach_year']))}.",
            ]
        if bridge.overdue:
            lines.append(f"Overdue today, and not counted as new: {', '.join(bridge.overdue)}.")
        return lines

    def _safety(self) -> str:
        held = self.cautious_hold_probability
        extra = self.cost_of_safety or 0
        if self.cautious is None or held is None:
            return f"No plan was found that holds with probability {self.confidence:.1%}."
        tried = f"holds in {held:.1%} of {counted(self.fresh_samples, 'fresh sample')}"
        if self.cautious.works == self.nominal.works:
            return f"It is safe enough for the aim of {self.confidence:.1%} as it is: it {tried}."
        price = money(abs(extra), self.nominal.bridge.currency)
        share = f" ({abs(extra / self.nominal.lcc):.1%} of the LCC)" if self.nominal.lcc else ""
        side = "more" if extra >= 0 else "less"
        aim = f"A cautious plan, aimed at {self.confidence:.1%},"
        return f"{aim} costs {price} {side}{share} and {tried}."

    def headline(self) -> str:
        samples = counted(len(self.samples), "sample")
        foresight = (
            f"The costs below assume that each sample is foreseen for all "
            f"{self.nominal.bridge.horizon} years. For an agency that learns of wear only by "
            "inspecting, see `bridgecp adapt`."
        )
        costs = f"Costs in {samples} (seed {self.seed}), each optimised again:"
        lines = [*self._danger(), self._safety(), *self.caveats()]
        return "\n".join([*lines, *model_lines(self.nominal.bridge), foresight, costs])
