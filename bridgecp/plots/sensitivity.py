"""Figures of sweeps and of risk. `table` is what `bridgecp.sweep` returns."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.typing import ColorType

from bridgecp.core.works import COMPARED, strategy_named
from bridgecp.display import label
from bridgecp.errors import InputError, suggest
from bridgecp.whatif.risk_result import Risk
from bridgecp.whatif.sweep_table import DOUBTS, ordered, savings, swept_inputs, varying_inputs
from bridgecp.whatif.sweeps import widest_first

from . import style
from .style import BLUE, GREEN, GREY, ORANGE, RED, STRATEGY_COLOURS, styled

_BASES: dict[str, dict[str, Any]] = {
    "fixed": {"linestyle": "-", "marker": "o", "markersize": 5, "linewidth": 1.5},
    "reoptimised": {"linestyle": "--", "marker": "x", "markersize": 7, "linewidth": 1},
}


def _inputs(table: pd.DataFrame, count: int) -> list[str]:
    names = swept_inputs(table)
    names = names if len(names) == count else varying_inputs(table)
    if len(names) != count:
        raise InputError(
            f"the sweep varies {', '.join(names)}; this figure needs {count} input(s)."
        )
    return names


def _rows(table: pd.DataFrame, strategy: str, *needed: str, basis: str = "") -> pd.DataFrame:
    rows = ordered(table, *needed)
    rows = rows[(rows["strategy"] == strategy) & rows["basis"].str.startswith(basis)]
    if rows.empty:
        raise InputError(f"the table has no {strategy} {basis or 'strategy'} rows; keep them.")
    return rows


def _mark_doubts(ax: Axes, rows: pd.DataFrame, x: str, y: str) -> None:
    """Ring the points whose plan breaks rules or is not proven, and mark where there is none."""
    for doubt, marker in zip(DOUBTS, "v^dXo", strict=True):
        own = rows[rows["status"] == doubt]
        name = "_repeated" if doubt in ax.get_legend_handles_labels()[1] else doubt
        look: dict[str, Any] = {"marker": marker, "label": name, "zorder": 4, "s": 130}
        look |= {"facecolors": "none", "edgecolors": "black"}
        if own[y].notna().any():
            ax.scatter(own[x], own[y], **look)
        elif len(own):
            ax.scatter(own[x], [0.04] * len(own), transform=ax.get_xaxis_transform(), **look)


def _lines(ax: Axes, rows: pd.DataFrame, x: str, y: str, name: str, colour: ColorType) -> None:
    """A line for each basis, or one for both where they coincide."""
    if not pd.api.types.is_numeric_dtype(rows[x]):  # such as 15 beside "None"
        rows = rows.astype({x: str})
    bases = {basis: rows[rows["basis"] == basis] for basis in _BASES}
    fixed, again = (own[y].to_numpy(float) for own in bases.values())
    if len(fixed) == len(again) and np.allclose(fixed, again, rtol=1e-9, equal_nan=True):
        bases = {"fixed and reoptimised": bases["fixed"]}
    for (basis, own), look in zip(bases.items(), _BASES.values(), strict=False):
        look = look | {"marker": look["marker"] if len(own) <= 30 else None}
        if own[y].notna().any():
            look |= {"color": colour, "markeredgecolor": colour, "markeredgewidth": 1}
            sns.lineplot(own, x=x, y=y, estimator=None, label=f"{name}, {basis}", ax=ax, **look)
    _mark_doubts(ax, rows, x, y)


def _mark_crossing(ax: Axes, rows: pd.DataFrame, x: str) -> None:
    """Where the straight lines of the fixed plan's agency and user cost first meet."""
    if not pd.api.types.is_numeric_dtype(rows[x]):
        return
    fixed = rows[rows["basis"] == "fixed"].sort_values(x)
    for left, right in pairwise(fixed[[x, "agency_cost", "user_cost"]].to_numpy(float)):
        before = left[1] - left[2]
        after = right[1] - right[2]
        if before * after < 0:
            value, cost, _ = left + (right - left) * before / (before - after)
            words = f"they cross at {style.input_value(x, float(f'{value:.3g}'))}"
            arrow = {"arrowstyle": "->", "color": "black"}
            ax.annotate(
                words, (value, cost), (25, 35), textcoords="offset points", arrowprops=arrow
            )
            return


def _finish(
    ax: Axes, table: pd.DataFrame, title: str, ylabel: str, bottom: float | None = 0
) -> Figure:
    [name] = _inputs(table, 1)
    ax.set(title=title, xlabel=style.input_label(name), ylabel=ylabel)
    ax.set_ylim(bottom=None if ax.dataLim.y0 < 0 else bottom)
    if pd.api.types.is_numeric_dtype(table[name]):
        ax.xaxis.set_major_formatter(ticker.FuncFormatter(lambda v, _: style.input_value(name, v)))
    style.thousands(ax.yaxis)
    style.legend(ax)
    return style.figure_of(ax)


@styled
def costs(
    table: pd.DataFrame, strategy: str, currency: str = "", *, ax: Axes | None = None
) -> Figure:
    """One strategy's agency and user cost (the paper's Figs 6 and 7).

    Parameters
    ----------
    table : DataFrame
        What `bridgecp.sweep` returns for one input.
    strategy : str
        "traditional" or "concurrent".
    currency : str
        Shown beside the amounts, such as "NT$". Nothing is converted.
    ax : Axes, optional
        Draw on these axes, in place of a new figure.

    Returns
    -------
    Figure

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml")
    >>> table = bridgecp.sweep(bridge, {"discount_rate": [0, 0.05]})
    >>> bridgecp.plots.costs(table, "concurrent", "NT$").axes[0].get_ylabel()
    'Present value (NT$)'
    """
    strategy_named(strategy)
    ax = style.axes(ax)
    [name] = _inputs(table, 1)
    rows = _rows(table, strategy, "agency_cost", "user_cost")
    _lines(ax, rows, name, "agency_cost", "Agency cost", GREY)
    _lines(ax, rows, name, "user_cost", "User cost", RED)
    _mark_crossing(ax, rows, name)
    title = f"Agency and user cost, {strategy} strategy"
    return _finish(ax, table, title, style.in_money("Present value", currency))


@styled
def both_strategies(
    table: pd.DataFrame, cost: str = "lcc", currency: str = "", *, ax: Axes | None = None
) -> Figure:
    """The "lcc", "user_cost" or "agency_cost" of both strategies (the paper's Figs 8-10).

    Parameters
    ----------
    table : DataFrame
        What `bridgecp.sweep` returns for one input.
    cost : str
        The column to draw.
    currency : str
        Shown beside the amounts, such as "NT$". Nothing is converted.
    ax : Axes, optional
        Draw on these axes, in place of a new figure.

    Returns
    -------
    Figure

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml")
    >>> table = bridgecp.sweep(bridge, {"discount_rate": [0, 0.05]})
    >>> bridgecp.plots.both_strategies(table, "user_cost").axes[0].get_title()
    'User cost of both strategies'
    """
    if cost not in (known := ("lcc", "user_cost", "agency_cost")):
        raise InputError(f'cost is "{cost}"; {suggest(cost, known)}')
    ax = style.axes(ax)
    [name] = _inputs(table, 1)
    for strategy, colour in STRATEGY_COLOURS.items():
        _lines(ax, _rows(table, strategy, cost), name, cost, label(strategy), colour)
    title = f"{'Life-cycle cost' if cost == 'lcc' else label(cost)} of both strategies"
    return _finish(ax, table, title, style.in_money("Present value", currency))


@styled
def benefit_cost(table: pd.DataFrame, *, ax: Axes | None = None) -> Figure:
    """B/C of the concurrent strategy (the paper's Fig. 11). Undefined ratios are left out.

    Parameters
    ----------
    table : DataFrame
        What `bridgecp.sweep` returns for one input.
    ax : Axes, optional
        Draw on these axes, in place of a new figure.

    Returns
    -------
    Figure

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml")
    >>> table = bridgecp.sweep(bridge, {"discount_rate": [0, 0.05]})
    >>> bridgecp.plots.benefit_cost(table).axes[0].get_ylabel()
    'User cost saved / agency cost added'
    """
    ax = style.axes(ax)
    [name] = _inputs(table, 1)
    ratios = savings(table)
    _lines(ax, ratios, name, "benefit_cost", "B/C", BLUE)
    if ratios["benefit_cost"].isna().all():
        cause = "no agency cost is added" if ratios["saving"].notna().any() else "there is no plan"
        ax.text(0.5, 0.5, f"Undefined: {cause}", ha="center", transform=ax.transAxes)
        ax.set_axis_off()
    title = "Benefit-cost ratio of concurrent maintenance"
    return _finish(ax, table, title, "User cost saved / agency cost added")


@styled
def lcc_curve(table: pd.DataFrame, currency: str = "", *, ax: Axes | None = None) -> Figure:
    """The least LCC of both strategies, with a mark at each point where the best plan changes.

    Parameters
    ----------
    table : DataFrame
        What `bridgecp.sweep` returns for one input.
    currency : str
        Shown beside the amounts, such as "NT$". Nothing is converted.
    ax : Axes, optional
        Draw on these axes, in place of a new figure.

    Returns
    -------
    Figure

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml")
    >>> table = bridgecp.sweep(bridge, {"discount_rate": [0, 0.05]})
    >>> bridgecp.plots.lcc_curve(table).axes[0].get_xlabel()
    'Discount rate'
    """
    ax = style.axes(ax)
    [name] = _inputs(table, 1)
    for strategy, marker in zip(COMPARED, "sD", strict=True):
        every = _rows(table, strategy, "lcc", "works", basis="reoptimised").fillna({"works": ""})
        rows = every.dropna(subset="lcc").sort_values(name)
        colour = STRATEGY_COLOURS[strategy]
        sns.lineplot(
            rows, x=name, y="lcc", estimator=None, color=colour, label=label(strategy), ax=ax
        )
        changed = rows[1:][rows["works"].to_numpy()[1:] != rows["works"].to_numpy()[:-1]]
        look = {"color": colour, "marker": marker, "label": "its schedule changes", "zorder": 3}
        sns.scatterplot(changed, x=name, y="lcc", ax=ax, **look)
        _mark_doubts(ax, every, name, "lcc")
    return _finish(ax, table, "Least life-cycle cost", style.in_money("LCC", currency), None)


@styled
def saving_curve(table: pd.DataFrame, currency: str = "", *, ax: Axes | None = None) -> Figure:
    """What the concurrent strategy saves: with its plan held fixed, and solved again."""
    ax = style.axes(ax)
    [name] = _inputs(table, 1)
    _lines(ax, savings(table), name, "saving", "Saving", BLUE)
    ax.axhline(0, color=GREY, linewidth=1)
    title = "Saving against the traditional strategy"
    return _finish(ax, table, title, style.in_money("Saving", currency))


@styled
def saving_map(table: pd.DataFrame, *, ax: Axes | None = None) -> Figure:
    """The saving, as a share of the traditional LCC, over a grid of two inputs.

    Parameters
    ----------
    table : DataFrame
        What `bridgecp.sweep` returns for two inputs.
    ax : Axes, optional
        Draw on these axes, in place of a new figure.

    Returns
    -------
    Figure

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml")
    >>> table = bridgecp.sweep(bridge, {"discount_rate": [0, 0.05], "overlap": [0.5, 1]})
    >>> bridgecp.plots.saving_map(table).axes[0].get_ylabel()
    'Overlap'
    """
    ax = style.axes(ax, 4.8)
    across, up = _inputs(table, 2)
    rows = savings(table).query("basis == 'reoptimised'")
    if rows.empty:
        raise InputError("the table has no reoptimised rows; keep them.")
    rows = rows.assign(share=rows["saving"] / rows["traditional_lcc"])
    grid = rows.pivot(index=up, columns=across, values="share")[::-1]
    grid = grid.rename(
        index=lambda v: style.input_value(up, v), columns=lambda v: style.input_value(across, v)
    )
    bar = {
        "label": "Saving, as a share of the traditional LCC",
        "format": ticker.PercentFormatter(1, 0),
    }
    sns.heatmap(grid, annot=max(grid.shape) <= 12, fmt=".0%", cmap="viridis", cbar_kws=bar, ax=ax)
    states = rows.pivot(index=up, columns=across, values="status")[::-1].to_numpy()
    for (row, column), status in np.ndenumerate(states):
        if status in DOUBTS:
            box = {"color": "white", "pad": 1}
            ax.text(column + 0.5, row + 0.8, status, ha="center", va="center", size=7, bbox=box)
    ax.set(xlabel=style.input_label(across), ylabel=style.input_label(up))
    ax.set_title("Saving against the traditional strategy")
    ax.tick_params(axis="y", rotation=0)
    return style.figure_of(ax)


@styled
def tornado(table: pd.DataFrame, currency: str = "", *, ax: Axes | None = None) -> Figure:
    """How far each input moves the LCC; `table` is what `bridgecp.sensitivity` returns.

    Parameters
    ----------
    table : DataFrame
        A row for each input, with the LCC at its low and at its high value.
    currency : str
        Shown beside the amounts, such as "NT$". Nothing is converted.
    ax : Axes, optional
        Draw on these axes, in place of a new figure.

    Returns
    -------
    Figure

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml")
    >>> table = bridgecp.sensitivity(bridge, {"setup_cost": (0, 100_000)})
    >>> bridgecp.plots.tornado(table).axes[0].get_title()
    'One input at a time'
    """
    table = widest_first(table)
    if table["nominal_lcc"].nunique(dropna=False) != 1:
        raise InputError("the table does not have one nominal_lcc; give the rows of one bridge.")
    ax = style.axes(ax, 1.8 + 0.5 * len(table))
    nominal = table["nominal_lcc"].iloc[0]
    for end, colour, shift in (("low", BLUE, -0.17), ("high", ORANGE, 0.17)):
        change = table[f"{end}_lcc"] - nominal
        ax.barh(
            table.index + shift,
            change,
            0.34,
            left=nominal,
            color=colour,
            label=f"{label(end)} value",
        )
        for row, status in enumerate(table.get(f"{end}_status", ())):
            if status in DOUBTS:
                ax.text(nominal, row + shift, f" {status}", va="center", size=8)
    labels = [
        f"{style.wrapped(style.input_label(name), 34)}\n"
        f"{style.input_value(name, low)} to {style.input_value(name, high)}"
        for name, low, high in table[["input", "low", "high"]].itertuples(index=False)
    ]
    ax.set_yticks(table.index, labels, size=9)
    ax.axvline(nominal, color=GREY, linewidth=1)
    ax.use_sticky_edges = False
    ax.invert_yaxis()
    doubtful = [status for status in table.get("nominal_status", ()) if status in DOUBTS]
    title = "One input at a time" + (f" (the nominal plan is {doubtful[0]})" if doubtful else "")
    ax.set(title=title, xlabel=style.in_money("Least concurrent LCC", currency))
    ax.xaxis.set_major_locator(ticker.MaxNLocator(5))
    style.thousands(ax.xaxis)
    style.legend(ax)
    return style.figure_of(ax)


@styled
def risk(result: Risk) -> Figure:
    """The distribution of both strategies' LCC, and of the saving.

    Parameters
    ----------
    result : Risk
        What `bridgecp.risk` returns.

    Returns
    -------
    Figure

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml")
    >>> uncertain = bridge.replace({"uncertainty": {"setup_cost": {"uniform": [0, 100_000]}}})
    >>> bridgecp.plots.risk(bridgecp.risk(uncertain, samples=5)).axes[0].get_xlabel()
    'LCC (NT$)'
    """
    figure = style.new_figure(7.5, 5.2)
    currency = result.nominal.bridge.currency
    both, saved = figure.subplots(2)
    look = {"stat": "probability", "element": "step", "alpha": 0.35}
    lccs = result.samples[["traditional_lcc", "concurrent_lcc"]].stack().dropna()
    shared = look | {"bins": np.histogram_bin_edges(lccs, 50)}
    for strategy, colour in STRATEGY_COLOURS.items():
        sns.histplot(
            result.samples[f"{strategy}_lcc"],
            color=colour,
            label=label(strategy),
            ax=both,
            **shared,
        )
    sns.histplot(result.samples["saving"], color=GREEN, bins=30, ax=saved, **look)
    unproven = int((result.samples["status"] == "feasible").sum())
    doubt = f"; {unproven:,} not proven" if unproven else ""
    both.set_title(f"{len(result.samples):,} samples, each optimised again with foresight{doubt}")
    for ax, what in ((both, "LCC"), (saved, "Saving against the traditional strategy")):
        ax.set(xlabel=style.in_money(what, currency), ylabel="Share of samples")
        ax.yaxis.set_major_formatter(ticker.PercentFormatter(1, 0))
        ax.xaxis.set_major_locator(ticker.MaxNLocator(6))
        style.thousands(ax.xaxis)
    style.legend(both)
    return figure
