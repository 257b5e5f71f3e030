"""Figures of one schedule."""

import math
from collections import defaultdict
from typing import Any

import numpy as np
import seaborn as sns
from matplotlib import ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from bridgecp.display import counted
from bridgecp.errors import InputError
from bridgecp.model.bridge import Bridge
from bridgecp.model.wear import years_left, years_until
from bridgecp.optimise.trade_off import Frontier
from bridgecp.results.schedule import Schedule

from . import style
from .style import BLUE, GREEN, GREY, ORANGE, RED, styled

_MARKERS = "osD^vP"


def _year_axis(ax: Axes, bridge: Bridge) -> None:
    start = bridge.start_year or 0
    ax.set(xlim=(start, start + bridge.horizon * 1.02 + 0.4), xlabel="Year")
    ax.xaxis.set_major_locator(ticker.MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    ax.ticklabel_format(axis="x", useOffset=False)


def _check(given: object, kind: type = Schedule, such_as: str = "bridgecp.solve(bridge)") -> None:
    if not isinstance(given, kind):
        parts = {"Comparison": "its .concurrent or its .traditional", "Ranking": "one, as its [0]"}
        found = type(given).__name__
        remedy = parts.get(found, such_as) if kind is Schedule else such_as
        raise InputError(f"this figure needs a {kind.__name__}, and got a {found}; give {remedy}.")


def _kind(schedule: Schedule) -> str:
    """The strategy, and any doubt about the schedule."""
    doubts = {"feasible": " (not proven optimal)", "infeasible": " (infeasible)"}
    doubts["unknown"] = " (no schedule was found)"
    broken = " (breaks rules)" if getattr(schedule, "violations", ()) else ""
    return f"{schedule.strategy} strategy{doubts.get(getattr(schedule, 'status', ''), broken)}"


@styled
def idea() -> Figure:
    """The paper's Fig. 1, with made-up elements: a range lets two works share a year.

    Returns
    -------
    Figure

    Examples
    --------
    >>> len(bridgecp.plots.idea().axes)
    2
    """
    figure = style.new_figure(8, 3.8)
    single, ranged = figure.subplots(1, 2, sharey=True)
    upper = 70
    lower = 60
    for name, start, rate, colour, dashes in (
        ("A", 90, 2.0, BLUE, "-"),
        ("B", 96, 2.0, ORANGE, "--"),
    ):
        earliest = years_until(rate, start, upper)
        latest = years_left(rate, start, lower)
        for ax in (single, ranged):
            line = {
                "color": colour,
                "linestyle": dashes,
                "label": f"Element {name}",
                "legend": False,
            }
            sns.lineplot(x=[0, latest], y=[start, start - rate * latest], ax=ax, **line)
        single.plot([latest, latest], [50, lower], ":o", color=colour, markevery=[1])
        height = 53 if name == "A" else 56.5
        ranged.plot(
            [earliest, latest], [height] * 2, color=colour, linewidth=4, solid_capstyle="butt"
        )
        ranged.text(earliest - 0.4, height, f"window of {name}", ha="right", va="center", size=9)
    single.axhline(lower, color=RED, linewidth=1)
    single.text(0.4, lower + 0.8, "threshold", color=GREY, size=9)
    ranged.axhspan(lower, upper, color=GREEN, alpha=0.15, linewidth=0)
    ranged.text(0.4, lower + 0.8, "range", color=GREY, size=9)
    ranged.axvline(15, color=GREY, linestyle=":")
    ranged.text(15.3, 92, "one closure\nserves both", va="top", size=9)
    single.set(title="(a) One threshold: two closures", ylabel="Condition", ylim=(50, 100))
    ranged.set(title="(b) A range: the windows overlap")
    for ax in (single, ranged):
        ax.set(xlim=(0, 22), xlabel="Year", xticks=range(0, 21, 5))
    single.legend(loc="upper right")
    return figure


def _mark_closures(ax: Axes, schedule: Schedule, names: list[str]) -> None:
    """A bar behind the works of each closure, and its year above the axes."""
    start = schedule.bridge.start_year or 0
    closures = defaultdict(list)
    for work in schedule.works:
        alone = work.element if schedule.strategy == "traditional" else ""
        closures[work.year, alone].append(names.index(work.element))
    for (year, _), rows in closures.items():
        ax.vlines(start + year, min(rows) - 0.33, max(rows) + 0.33, "0.75", linewidth=5, zorder=1)
    years = sorted({start + year for year, _ in closures})
    above = ax.secondary_xaxis("top")
    nearest = min(np.diff(years), default=np.inf)
    is_crowded = nearest < schedule.bridge.horizon / (15 if start else 30)
    above.set_xticks(years, [str(year) for year in years], size=8, rotation=90 * is_crowded)
    above.spines["top"].set_visible(False)


@styled
def works(schedule: Schedule, *, ax: Axes | None = None) -> Figure:
    """Works by element over the years, with their treatment (the paper's Figs 2 and 4).

    Parameters
    ----------
    schedule : Schedule
        Such as the result of `bridgecp.solve`, or one entry of a ranking.
    ax : Axes, optional
        Draw on these axes, in place of a new figure.

    Returns
    -------
    Figure

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml")
    >>> bridgecp.plots.works(bridgecp.solve(bridge)).axes[0].get_title()
    '7 works in 3 closures, concurrent strategy'
    """
    _check(schedule)
    bridge = schedule.bridge
    start = schedule.bridge.start_year or 0
    names = list(bridge.treatments)
    treatments = list(dict.fromkeys(t.name for own in bridge.treatments.values() for t in own))
    treatments = [name for name in treatments if any(w.treatment == name for w in schedule.works)]
    ax = style.axes(ax, 1.9 + 0.42 * len(names) + 0.06 * len(treatments))
    _mark_closures(ax, schedule, names)
    handles: list[Artist] = []
    for n, treatment in enumerate(treatments):
        own = [work for work in schedule.works if work.treatment == treatment]
        look: dict[str, Any] = {
            "color": style.PALETTE[n % 7],
            "marker": _MARKERS[n % len(_MARKERS)],
        }
        years = [start + w.year for w in own]
        rows = [names.index(w.element) for w in own]
        sns.scatterplot(x=years, y=rows, s=110, zorder=3, ax=ax, **look)
        handles.append(Line2D([], [], linestyle="", markersize=8, **look))
    labels = [style.wrapped(name) for name in treatments]
    if max(map(len, treatments), default=0) <= 3:
        handles = []
        labels = []
        for work in schedule.works:
            at = start + work.year, names.index(work.element)
            ax.annotate(work.treatment, at, (7, 4), textcoords="offset points", size=9)
    bands = [
        ax.axvspan(start + year - 0.5, start + year + 0.5, color="0.9", linewidth=0, zorder=0)
        for year in bridge.blackout_years
    ]
    if handles or bands:
        style.legend(ax, handles + bands[:1], labels + (["blackout year"] if bands else []))
    ax.set_yticks(range(len(names)), [style.wrapped(name) for name in names])
    counts = f"{counted(len(schedule.works), 'work')} in {counted(schedule.closures, 'closure')}"
    ax.set(ylim=(len(names) - 0.5, -0.6), title=f"{counts}, {_kind(schedule)}")
    ax.grid(False, axis="x")
    _year_axis(ax, bridge)
    return style.figure_of(ax)


@styled
def condition(schedule: Schedule) -> Figure:
    """Each element's condition, with its threshold or range (the paper's Figs 3 and 5).

    Parameters
    ----------
    schedule : Schedule
        Such as the result of `bridgecp.solve`, or one entry of a ranking.

    Returns
    -------
    Figure

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml")
    >>> len(bridgecp.plots.condition(bridgecp.solve(bridge)).axes)  # one for each element
    3
    """
    _check(schedule)
    bridge = schedule.bridge
    table = schedule.conditions()
    count = len(bridge.elements)
    columns = 1 if count <= 4 else 2
    rows = math.ceil(count / columns)
    figure = style.new_figure(7.5, 1.2 + 1.35 * rows)
    grid = figure.subplots(rows, columns, sharey=True, squeeze=False).ravel()
    for n, (ax, element) in enumerate(zip(grid, bridge.elements, strict=False)):
        own = table[table["element"] == element.name]
        upper, lower = bridge.range(element)
        years = own["year"].to_numpy() + (bridge.start_year or 0)
        ax.plot(years, own["condition"].to_numpy(), color=BLUE, label="Condition")
        ax.axhline(lower, color=RED, linestyle="--", linewidth=1, label="Threshold")
        if schedule.strategy == "concurrent":
            ax.axhspan(lower, upper, color=GREEN, alpha=0.15, linewidth=0, label="Range for work")
        ax.set_title(style.wrapped(element.name, 90 // columns), loc="left", size=10)
        _year_axis(ax, bridge)
        if n < count - columns:
            ax.set_xlabel("")
            ax.tick_params(labelbottom=False)
    for ax in grid[count:]:
        ax.remove()
    figure.suptitle(f"Condition of each element, {_kind(schedule)}")
    figure.supylabel("Condition", size=10)
    figure.legend(*grid[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


@styled
def frontier(corners: Frontier, *, ax: Axes | None = None) -> Figure:
    """User cost against agency cost, with what each extra unit buys, from `bridgecp.frontier`.

    Parameters
    ----------
    corners : Frontier
        What `bridgecp.frontier` returns.
    ax : Axes, optional
        Draw on these axes, in place of a new figure.

    Returns
    -------
    Figure

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml")
    >>> bridgecp.plots.frontier(bridgecp.frontier(bridge)).axes[0].get_ylabel()
    'User cost (NT$)'
    """
    _check(corners, Frontier, "bridgecp.frontier(bridge)")
    ax = style.axes(ax)
    table = corners.to_frame()
    bridge = corners.schedules[0].bridge
    points = table[["agency_cost", "user_cost"]].to_numpy()
    line = {"color": BLUE, "marker": "o", "label": "Best for some weight on users"}
    sns.lineplot(x=points[:, 0], y=points[:, 1], ax=ax, **line)
    least = points[table["lcc"].argmin()]
    ax.plot(*least, "o", color="black", markersize=13, fillstyle="none", label="Least LCC")
    steps = zip((points[1:] + points[:-1]) / 2, table["benefit_cost"][1:], strict=True)
    for middle, ratio in steps if len(table) <= 8 else ():
        ax.annotate(f"{ratio:,.3g}", middle, (5, 5), textcoords="offset points", size=9)
    style.thousands(ax.xaxis)
    style.thousands(ax.yaxis)
    ax.xaxis.set_major_locator(ticker.MaxNLocator(6))
    return style.finish(
        ax,
        title="User cost saved per unit of extra agency cost"
        + ("" if corners.complete else " (not proven)"),
        xlabel=style.in_money(corners.agency_side.capitalize(), bridge.currency),
        ylabel=style.in_money("User cost", bridge.currency),
    )


@styled
def spending(schedule: Schedule, *, ax: Axes | None = None) -> Figure:
    """Undiscounted agency and user cost by year.

    Parameters
    ----------
    schedule : Schedule
        Such as the result of `bridgecp.solve`, or one entry of a ranking.
    ax : Axes, optional
        Draw on these axes, in place of a new figure.

    Returns
    -------
    Figure

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml")
    >>> bridgecp.plots.spending(bridgecp.solve(bridge)).axes[0].get_title()
    'Cost by year, not discounted'
    """
    _check(schedule)
    ax = style.axes(ax, 3.6)
    bridge = schedule.bridge
    table = schedule.by_year()
    years = table["year"] + (bridge.start_year or 0)
    agency = table["agency_cost"]
    ax.bar(years, agency, color=GREY, linewidth=0, label="Agency cost")
    ax.bar(years, table["user_cost"], bottom=agency, color=RED, linewidth=0, label="User cost")
    ax.set(title="Cost by year, not discounted", ylabel=style.in_money("Cost", bridge.currency))
    ax.set_ylim(0, 1.05 * (agency + table["user_cost"]).max() or 1)
    _year_axis(ax, bridge)
    style.thousands(ax.yaxis)
    style.legend(ax)
    return style.figure_of(ax)
