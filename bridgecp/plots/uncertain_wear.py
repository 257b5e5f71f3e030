"""Figures of strategies under uncertain wear."""

from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from . import style
from .style import BLUE, GREEN, GREY, ORANGE, PALETTE, styled

_COLOURS = {"traditional": ORANGE, "fixed": GREY, "replan": GREEN, "adaptive": BLUE}
_INPUTS = {
    "spread": "Spread of ten years' wear",
    "inspect_every": "Years between inspections",
    "margin": "Margin (years)",
    "horizon": "Horizon (years)",
}


@styled
def strategies(table: pd.DataFrame, across: str, measure: str, currency: str = "") -> Any:
    """Each strategy's "saving_share" or "lcc", beside its years below the limit."""
    figure = style.new_figure(8.5, 3.9)
    cost_ax, below_ax = figure.subplots(1, 2)
    names = list(dict.fromkeys(table["strategy"]))
    colours = {name: _COLOURS.get(name, PALETTE[4 + n % 6]) for n, name in enumerate(names)}
    look = {"hue": "strategy", "style": "strategy", "palette": colours, "markers": True}
    for ax, column in ((cost_ax, measure), (below_ax, "years_below")):
        sns.lineplot(table, x=across, y=column, dashes=False, estimator=None, ax=ax, **look)
        ax.set(xlabel=_INPUTS[across], xticks=table[across].unique())
        if across == "spread":
            ax.xaxis.set_major_formatter(ticker.PercentFormatter(1, 0))
        handles, labels = ax.get_legend_handles_labels()
        ax.get_legend().remove()
    if measure == "lcc":
        cost_ax.set(title="What it costs", ylabel=style.in_money("Expected LCC", currency))
        style.thousands(cost_ax.yaxis)
    else:
        cost_ax.set(title="What it saves", ylabel="Share of the traditional LCC")
        cost_ax.yaxis.set_major_formatter(ticker.PercentFormatter(1, 0))
    below_ax.set(title="Time below the limit", ylabel="Element-years")
    below_ax.set_ylim(bottom=-0.03 * below_ax.get_ylim()[1])
    figure.legend(handles, labels, loc="outside lower center", ncols=4)
    return figure


@styled
def advice_map(advice: pd.DataFrame, title: str, *, ax: Axes | None = None) -> Any:
    """A table of advice in words, whose index and columns are two elements' conditions."""
    ax = style.axes(ax, 5.4)
    answers = sorted(
        set(advice.to_numpy().ravel()), key=lambda text: (text != "wait", len(text), text)
    )
    others = sns.color_palette("colorblind" if len(answers) <= 10 else "husl", len(answers))
    colours = [
        (0.93, 0.93, 0.93) if text == "wait" else own
        for text, own in zip(answers, others, strict=True)
    ]
    numbers = advice.map(answers.index).rename(index="{:.3g}".format, columns="{:.3g}".format)
    limits = {"vmin": -0.5, "vmax": len(answers) - 0.5}
    sns.heatmap(numbers.astype(np.int64), cmap=colours, cbar=False, linewidths=0.5, ax=ax, **limits)
    ax.set(xlabel=f"Condition of {advice.columns.name}", ylabel=f"Condition of {advice.index.name}")
    ax.set_title(style.wrapped(title, 75))
    ax.tick_params(axis="y", rotation=0)
    style.legend(
        ax, [Patch(color=each) for each in colours], [style.wrapped(each, 44) for each in answers]
    )
    return ax.figure
