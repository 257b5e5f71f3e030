"""Figures of a fit of curves, as `bridgecp.network.fit(..., curve=True)` returns it."""

import numpy as np
import seaborn as sns
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bridgecp.errors import InputError
from bridgecp.network.fitting.fits import Fit
from bridgecp.plots import style
from bridgecp.plots.style import BLUE, GREY, ORANGE, styled


@styled
def backtest(fit: Fit, *, ax: Axes | None = None) -> Figure:
    """The share of held-out bridges whose rating falls, as forecast and as observed.

    Parameters
    ----------
    fit : Fit
        The result of `bridgecp.network.fit` with `curve=True`.
    ax : Axes, optional
        Draw on these axes, in place of a new figure.

    Returns
    -------
    Figure

    Examples
    --------
    >>> fit = bridgecp.network.fit("params/synthetic-history.csv", curve=True)
    >>> bridgecp.plots.backtest(fit).savefig("backtest.png")
    """
    if fit.backtest is None:
        raise InputError("the fit has no backtest; fit it with curve=True.")
    table = fit.backtest
    ax = style.axes(ax, 2 + 0.2 * len(table))
    rows = np.arange(len(table))
    marks = {
        "observed": ("Observed", "o", "black"),
        "forecast": ("Fitted curves", "D", BLUE),
        "given_policy": ("The given policy", "x", ORANGE),
    }
    ax.hlines(rows, table["observed_share"], table["forecast_share"], color=BLUE, linewidth=1)
    for column, (name, marker, colour) in marks.items():
        ax.plot(table[f"{column}_share"], rows, marker, color=colour, markersize=5, label=name)
    named = table[["element", "rating", "intervals"]].to_numpy()
    labels = [f"{name} at {rating:g} ({count:,} seen)" for name, rating, count in named]
    ax.set_yticks(rows, labels, size=8)
    ax.set(xlim=(-0.03, 1.03), ylim=(len(table), -1))
    ax.xaxis.set_major_formatter(ticker.PercentFormatter(1))
    miss = "" if fit.mean_miss is None else f": mean miss {100 * fit.mean_miss:.1f} points"
    xlabel = "Share that fall in rating between two inspections"
    return style.finish(ax, title=f"Backtest{miss}", xlabel=xlabel)


@styled
def hindcast(fit: Fit, *, ax: Axes | None = None) -> Figure:
    """The good, fair and poor shares of the held-out bridges, as forecast and as observed.

    Parameters
    ----------
    fit : Fit
        The result of `bridgecp.network.fit` with `curve=True`.
    ax : Axes, optional
        Draw on these axes, in place of a new figure.

    Returns
    -------
    Figure

    Examples
    --------
    >>> fit = bridgecp.network.fit("params/synthetic-history.csv", curve=True)
    >>> bridgecp.plots.hindcast(fit).savefig("hindcast.png")
    """
    if fit.hindcast is None:
        raise InputError("the fit has no hindcast; fit it with curve=True.")
    ax = style.axes(ax)
    table = fit.hindcast
    groups = table["condition"] + "\n" + table["by"].str.replace("_", " ")
    bars = table.assign(group=groups).melt("group", ["forecast", "seen"])
    colours = {"forecast": BLUE, "seen": GREY}
    sns.barplot(bars, x="group", y="value", hue="variable", palette=colours, ax=ax)
    for group in ax.containers:
        ax.bar_label(group, fmt="{:.1%}", size=8)  # type: ignore[arg-type]
    ax.yaxis.set_major_formatter(ticker.PercentFormatter(1, 0))
    title = "Hindcast: held-out bridges at their last inspection"
    return style.finish(ax, title=title, xlabel="", ylabel="Share")
