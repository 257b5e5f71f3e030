"""Figures of strategies under uncertain wear."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from . import style
from .style import BLUE, GREEN, GREY, ORANGE, PALETTE, styled

_COLOURS = {"traditional": ORANGE, "fixed": GREY, "replan": GREEN, "adaptive": BLUE}
_WAITING = (0.93, 0.93, 0.93)
_INPUTS = {
    "spread": "Spread of ten years' wear",
    "inspect_every": "Years between inspections",
    "margin": "Margin (years)",
    "horizon": "Horizon (years)",
}


@styled
def strategies(table: pd.DataFrame, across: str, measure: str, currency: str = "") -> Figure:
    """Draw what each strategy saves or costs, beside its years below the limit.

    Parameters
    ----------
    table : DataFrame
        A row for each point, with the columns `strategy`, `years_below` (element-years), and the
        two that `across` and `measure` name. Each value of `strategy` gets a line.
    across : {"spread", "inspect_every", "margin", "horizon"}
        The input on the horizontal axes. A spread is a fraction, and the others are in years.
    measure : {"saving_share", "lcc"}
        What the left panel shows: a fraction of the traditional LCC, or money.
    currency : str, optional
        Shown on an axis of money.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import pandas as pd
    >>> from bridgecp.plots.uncertain_wear import strategies
    >>> points = {"spread": [0, 0.3], "saving_share": [0.275, 0.144], "years_below": [0, 1.4]}
    >>> table = pd.DataFrame(points).assign(strategy="adaptive")
    >>> strategies(table, "spread", "saving_share").axes[1].get_title()
    'Time below the limit'
    """
    figure = style.new_figure(8.5, 3.9)
    cost_ax, below_ax = figure.subplots(1, 2)
    names = list(dict.fromkeys(table["strategy"]))
    spare = PALETTE[4:] if "adaptive" in names else [BLUE, GREEN, *PALETTE[4:]]
    colours = {name: _COLOURS.get(name, spare[n % len(spare)]) for n, name in enumerate(names)}
    look = {"hue": "strategy", "style": "strategy", "palette": colours, "markers": True}
    for ax, column in ((cost_ax, measure), (below_ax, "years_below")):
        sns.lineplot(table, x=across, y=column, dashes=False, estimator=None, ax=ax, **look)
        ax.set(xlabel=_INPUTS[across], xticks=table[across].unique())
        if across == "spread":
            ax.xaxis.set_major_formatter(ticker.PercentFormatter(1, 0))
        handles, labels = ax.get_legend_handles_labels()
        ax.get_legend().remove()
    if measure == "lcc":
        cost_ax.set(title="Cost", ylabel=style.in_money("Expected LCC", currency))
        style.thousands(cost_ax.yaxis)
    else:
        title = "Saving against the traditional strategy"
        cost_ax.set(title=title, ylabel="Share of the traditional LCC")
        cost_ax.yaxis.set_major_formatter(ticker.PercentFormatter(1))
    below_ax.set(title="Time below the limit", ylabel="Element-years")
    below_ax.set_ylim(bottom=-0.03 * below_ax.get_ylim()[1])
    figure.legend(handles, labels, loc="outside lower center", ncols=4)
    return figure


def _one_map(ax: Axes, element: str, advice: pd.DataFrame) -> None:
    codes, treatments = pd.factorize(advice.to_numpy().ravel(), sort=True)  # waiting is -1
    palette = "colorblind" if len(treatments) <= 10 else "husl"
    colours = [_WAITING, *sns.color_palette(palette, len(treatments))]
    numbers = pd.DataFrame(np.reshape(codes, advice.shape), advice.index, advice.columns)
    numbers = numbers.rename(index="{:.3g}".format, columns="{:.3g}".format)
    limits = {"vmin": -1.5, "vmax": len(treatments) - 0.5}
    sns.heatmap(numbers, cmap=colours, cbar=False, linewidths=0.5, ax=ax, **limits)
    ax.set_title(style.wrapped(f"Treatment of {element}", 32))
    ax.set_xlabel(style.wrapped(f"Condition of {advice.columns.name}", 36))
    ax.set_ylabel(style.wrapped(f"Condition of {advice.index.name}", 36))
    ax.tick_params(axis="x", rotation=90)
    ax.tick_params(axis="y", rotation=0)
    ax.legend(
        [Patch(color=each) for each in colours],
        ["wait", *map(style.wrapped, treatments)],
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=4.8,
        ncols=1 if any(len(each) > 12 for each in treatments) else 2,
    )


@styled
def advice_map(maps: Mapping[str, pd.DataFrame], title: str) -> Figure:
    """Draw which treatment each element gets, as the conditions of two elements vary.

    Parameters
    ----------
    maps : mapping of str to DataFrame
        A table for each element that gets a panel. Its cells are treatments' names, or None to
        wait. Its index and its columns are two elements' conditions, and are named after them.
    title : str
        Shown above the panels.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import pandas as pd
    >>> from bridgecp.plots.uncertain_wear import advice_map
    >>> girder = pd.Index([70, 65], name="Girder")
    >>> deck = pd.Index([70, 60], name="Deck")
    >>> advice = pd.DataFrame([[None, "overlay"], [None, "replace"]], girder, deck)
    >>> legend = advice_map({"Deck": advice}, "Year 18").axes[0].get_legend()
    >>> [text.get_text() for text in legend.get_texts()]
    ['wait', 'overlay', 'replace']
    """
    figure = style.new_figure(1.5 + 3 * len(maps), 5)
    [axes] = figure.subplots(1, len(maps), squeeze=False)
    for ax, (element, advice) in zip(axes, maps.items(), strict=True):
        _one_map(ax, element, advice)
    figure.suptitle(style.wrapped(title, 35 * len(maps)))
    return figure
