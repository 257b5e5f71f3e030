"""Studies of uncertain wear as points on a figure, and the sentences about those points."""

from typing import NamedTuple

import pandas as pd
from matplotlib.figure import Figure

from bridgecp.adaptive.study import Study
from bridgecp.model.bridge import Bridge
from bridgecp.plots import uncertain_wear as figures

_UNSEEN = 0.0005  # a share that prints as 0.0%


class WearPoint(NamedTuple):
    """A strategy at one value of an input. Its cost is never told without its years below."""

    value: float
    strategy: str
    lcc: float
    saving_share: float
    years_below: float

    def saving(self) -> str:
        verb = "saves" if self.saving_share > -_UNSEEN else "loses"
        return f"{verb} {abs(self.saving_share):.1%}, with {self.below()}"

    def below(self) -> str:
        return f"{self.years_below:.2f} element-years below the limit"


def points_of(study: Study, value: float) -> dict[str, WearPoint]:
    """By strategy. A simulated LCC is set against the traditional one on the same paths."""
    rows = study.to_frame().set_index("strategy")
    rows["baseline"] = rows.at["traditional", "lcc"]
    exact = {"traditional": study.traditional_lcc}
    if study.status == "optimal":
        exact["adaptive"] = study.lcc
    for strategy, lcc in exact.items():
        rows.loc[strategy, "lcc"] = lcc
        rows.loc[strategy, "baseline"] = study.traditional_lcc
    points = {}
    for label, row in rows.iterrows():
        name = str(label)
        share = (row["baseline"] - row["lcc"]) / (abs(row["baseline"]) or 1.0)
        points[name] = WearPoint(value, name, row["lcc"], share, row["years_below"])
    return points


def figure_of(points: list[WearPoint], across: str, measure: str, bridge: Bridge) -> Figure:
    table = pd.DataFrame(points).rename(columns={"value": across})
    return figures.strategies(table, across, measure, bridge.currency)


def over_horizons(wear: str, strategy: str, points: list[WearPoint], own_horizon: int) -> str:
    """The saving at each horizon. `wear` and `strategy` are the words for what was studied."""
    lines = [f"With {wear}:"]
    for point in points:
        own = " (the bridge's own horizon)" if point.value == own_horizon else ""
        lines.append(f"  Over {point.value} years{own}, {strategy} {point.saving()}.")
    return "\n".join(lines)
