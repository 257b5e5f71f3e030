"""The questions of `11-overlap.ipynb`, for any bridge."""

import numpy as np
import pandas as pd

from bridgecp import plots
from bridgecp.core.extras.refusals import refuse_own_closure_cost
from bridgecp.display import Table, money
from bridgecp.model.bridge import Bridge
from bridgecp.model.money import exceeds, tolerance
from bridgecp.optimise.comparing import compare
from bridgecp.optimise.trade_off import frontier
from bridgecp.plots.sensitivity import saving_curve
from bridgecp.results.words import model_lines
from bridgecp.whatif.sweep_table import savings
from bridgecp.whatif.sweeps import sweep

from .answer import Answer


class OverlapQuestions:
    """What is left of the saving if works in one closure overlap only in part.

    Parameters
    ----------
    bridge : Bridge
        Its cost model is followed. One with its own `closure_cost` is refused, because that method
        takes the place of the equation in which `overlap` stands.
    steps : int
        The bridge is solved at overlaps from 0 to 1, in this many steps.

    Attributes
    ----------
    table : DataFrame
        What `bridgecp.sweep` returns for those overlaps.

    Examples
    --------
    >>> asked = bridgecp.notebook.OverlapQuestions(bridgecp.load("params/paper.yaml"), steps=4)
    >>> asked.table["overlap"].nunique()
    5
    """

    def __init__(self, bridge: Bridge, steps: int = 100) -> None:
        refuse_own_closure_cost(bridge, "OverlapQuestions")
        self.bridge = bridge
        self.currency = bridge.currency
        full = bridge.varied({"overlap": 1})
        self.full = compare(full)
        self.no_plan = ""
        if self.full.concurrent.lcc is None:
            reasons = self.full.concurrent.reasons
            nothing = "There is nothing to show, because the bridge has no schedule."
            self.no_plan = " ".join([nothing, *reasons])
        overlaps = np.union1d(np.linspace(0, 1, steps + 1).round(4), [0.25, 0.5, 0.75])
        self.table = sweep(full, {"overlap": overlaps[:1] if self.no_plan else overlaps})

    def _savings(self, basis: str) -> pd.DataFrame:
        rows = savings(self.table)
        return rows[rows["basis"] == basis].set_index("overlap")

    def _why_no_saving(self) -> str:
        if self.no_plan:
            return self.no_plan
        if self.full.traditional.lcc is None:
            return "The traditional strategy has no schedule, so there is no saving to measure."
        if not exceeds(self.full.traditional.lcc, self.full.concurrent.lcc):
            return "The concurrent strategy saves nothing even at full overlap."
        return ""

    def saving(self) -> Answer:
        """How much of the saving survives?"""
        if reason := self._why_no_saving():
            return Answer(reason)
        rows = self._savings("reoptimised")
        quarters = rows.loc[[1, 0.75, 0.5, 0.25, 0], ["concurrent_lcc", "saving"]]
        from_coordination = self._from_coordination()
        headline = ""
        if self.full.has_timing:
            headline = f"At full overlap: {self.full.parts_in_words()}"
            quarters["coordination_saving"] = from_coordination
        if self._coordination_pays():
            quarters["surviving_share"] = from_coordination / from_coordination[1]
        table = Table(quarters.reset_index(), headline)
        return Answer(saving_curve(self.table, self.currency), table)

    def _from_coordination(self) -> pd.Series:
        """By overlap: the saving, less the part that timing earns at any overlap."""
        timing = self.full.saving_from_timing if self.full.has_timing else 0
        return (self._savings("reoptimised")["saving"] - (timing or 0)).round(2) + 0.0  # not -0

    def _coordination_pays(self) -> bool:
        return self._from_coordination()[1] > tolerance(self.full.traditional.lcc or 0)

    def _at_full_and_half(self) -> list[str]:
        saved = self._from_coordination()
        full = money(saved[1], self.currency)
        half = money(saved[0.5], self.currency)
        if self._coordination_pays():
            half += f", or {saved[0.5] / saved[1]:.0%} as much"
        if not self.full.has_timing:
            return [
                f"At full overlap, the concurrent strategy saves {full}. "
                f"At half overlap, it saves {half}."
            ]
        return [
            f"At full overlap: {self.full.parts_in_words()}",
            "The saving from timing is the same at any overlap. "
            f"At half overlap, coordination saves {half}.",
        ]

    def _plans(self) -> pd.DataFrame:
        """Each run of overlaps with one best plan, from full overlap down."""
        best = self.table.query("strategy == 'concurrent' and basis == 'reoptimised'")[::-1]
        runs = best.groupby((best["works"] != best["works"].shift()).cumsum())
        ends = {"from_overlap": ("overlap", "min"), "to_overlap": ("overlap", "max")}
        return runs.agg(**ends, works=("works", "first")).replace({"works": {"": "no work"}})

    def plans(self) -> Answer:
        """At which overlap does the best schedule change?"""
        if self.no_plan:
            return Answer(self.no_plan)
        table = Table(self._plans(), "The best schedule at each overlap:")
        return Answer(plots.lcc_curve(self.table, self.currency), table)

    def trade_off(self) -> Answer:
        """What does each extra unit of money buy, at the file's own overlap?"""
        if self.no_plan:
            return Answer(self.no_plan)
        corners = frontier(self.bridge)
        return Answer(corners, plots.frontier(corners) if len(corners.schedules) > 1 else None)

    def _of_saving(self) -> list[str]:
        if reason := self._why_no_saving():
            return [reason]
        lines = self._at_full_and_half()
        held = self._savings("fixed")
        losses = held[exceeds(held["concurrent_lcc"], held["traditional_lcc"])]["saving"]
        if len(losses):
            lines.append(
                f"If the true overlap is {losses.index.max():.0%} or less, the schedule that was "
                "made for full overlap costs more than the traditional schedule, by up to "
                f"{money(-losses.min(), self.currency)}."
            )
        return lines

    def _of_margin(self) -> str:
        steps = frontier(self.bridge).to_frame()
        last_step = steps["benefit_cost"][steps["lcc"].idxmin()]
        if np.isnan(last_step):
            return "The schedule with the least LCC is also the cheapest for the agency."
        unit = money(1, self.currency)
        line = (
            "Compared with the row before it in the table above, the schedule with the least LCC "
            f"saves road users {money(last_step, self.currency)} for each extra {unit} that it "
            "costs the agency."
        )
        if average := compare(self.bridge).benefit_cost:
            line += (
                "\nCompared with the traditional schedule, it saves them "
                f"{money(average, self.currency)} for each extra {unit}."
            )
        return line

    def conclusion(self) -> Answer:
        """The answers to the three questions above, in a few sentences."""
        if self.no_plan:
            return Answer(self.no_plan)
        lowest = self._plans()["from_overlap"].iloc[0]
        reach = f"down to an overlap of {lowest:.0%}" if lowest else "at every overlap"
        stays = f"The best schedule for full overlap remains the best {reach}."
        lines = [*self._of_saving(), stays, self._of_margin(), *model_lines(self.bridge)]
        return Answer("\n".join(lines))
