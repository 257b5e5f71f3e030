"""The figure of what coordination earns over an inventory, and on which bridges."""

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bridgecp.display import about, counted
from bridgecp.errors import InputError
from bridgecp.network.outcome import Outcome
from bridgecp.plots import style
from bridgecp.plots.style import BLUE, styled

_TRAFFIC_EDGES = [0, 1_000, 10_000, 50_000, np.inf]  # vehicles a day
_TRAFFIC_BANDS = ["Under\n1,000", "1,000–\n10,000", "10,000–\n50,000", "50,000\nor more"]


def _draw_spread(ax: Axes, shares: pd.Series) -> None:
    ax.hist(shares, bins=20, range=(0, max([0.1, *shares])), color=BLUE)
    ax.xaxis.set_major_formatter(ticker.PercentFormatter(1, 0))
    ax.xaxis.set_major_locator(ticker.MaxNLocator(6, steps=[1, 2, 5, 10]))  # whole percentages
    ax.yaxis.set_major_locator(ticker.MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    title = f"The median gain is {shares.median():.1%}" if len(shares) else "No bridge gains"
    ax.set(title=title, xlabel="Saving, as a share of the independent LCC")
    ax.set_ylabel("Bridges that gain")


def _draw_who_gains(ax: Axes, gains: pd.Series, groups: pd.Series) -> None:
    counts = gains.groupby(groups, observed=True).agg(["mean", "sum", "size"])
    bars = ax.bar(counts.index.astype(str), counts["mean"], color=BLUE)
    labels = [f"{some:,} of {size:,}" for some, size in counts[["sum", "size"]].to_numpy()]
    ax.bar_label(bars, labels, size=8, padding=2)
    ax.yaxis.set_major_formatter(ticker.PercentFormatter(1))
    ax.xaxis.grid(False)
    ax.set(ylim=(0, 1.08), ylabel="Share of bridges that gain")


@styled
def coordination(programme: Outcome) -> Figure:
    """How much bridges gain from sharing closures, and which gain: by elements and by traffic.

    Parameters
    ----------
    programme : Programme
        The result of `bridgecp.network.plan`. Under a budget, gains are net of the budget's cost.

    Returns
    -------
    Figure

    Examples
    --------
    >>> programme = bridgecp.network.plan("params/synthetic-nbi.txt")
    >>> bridgecp.plots.coordination(programme).savefig("coordination.png")
    """
    table = programme.coordination()
    if table.empty:
        raise InputError("the programme has no works, so there is no coordination to draw.")
    figure = style.new_figure(11.5, 3.9)
    spread, by_elements, by_traffic = figure.subplots(1, 3)
    _draw_spread(spread, table.loc[table["has_gain"], "coordination_share"].dropna())
    _draw_who_gains(by_elements, table["has_gain"], table["elements_due"])
    by_elements.set(title="By elements", xlabel="Elements that fall due within the horizon")
    bands = pd.cut(table["vehicles_per_day"], _TRAFFIC_EDGES, right=False, labels=_TRAFFIC_BANDS)
    _draw_who_gains(by_traffic, table["has_gain"], bands)
    by_traffic.set(title="By traffic", xlabel="Vehicles a day")
    gained = table.loc[table["has_gain"], "saving_from_coordination"]
    net = ", after what the budget costs them" if programme.budget else ""
    figure.suptitle(
        f"Coordination saves {about(gained.sum(), programme.policy.currency)} on "
        f"{len(gained):,} of {counted(len(table), 'bridge')} with work{net}"
    )
    return figure
