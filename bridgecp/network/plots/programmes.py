"""Figures of a programme for an inventory, as `bridgecp.network.plan` returns it."""

from itertools import cycle

import seaborn as sns
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bridgecp.display import about, scenario_name
from bridgecp.errors import InputError
from bridgecp.network.outcome import Outcome
from bridgecp.network.policy import Policy
from bridgecp.plots import style
from bridgecp.plots.style import BLUE, GREY, ORANGE, RED, styled


def _in_millions(what: str, programme: Outcome) -> str:
    return f"{what} ({f'{programme.policy.currency} million'.strip()})"


def _mark_run_out(ax: Axes, policy: Policy) -> None:
    if years := policy.run_out:
        start = policy.dated(years[0] - 0.5)
        end = policy.dated(years[-1] + 0.5)
        ax.axvspan(start, end, color="0.5", alpha=0.15, linewidth=0, label="Run-out")


def _mark_target(ax: Axes, programme: Outcome) -> None:
    if programme.target is not None and programme.target_budget is not None:
        year = programme.policy.dated(programme.target_year)
        label = f"Target, met by {about(programme.target_budget, programme.policy.currency)} a year"
        ax.plot([year], [programme.target], "D", color="black", label=label, clip_on=False)


@styled
def outlook(programme: Outcome, *, ax: Axes | None = None) -> Figure:
    """The poor share of deck area in the first ten years, beside no work and any target.

    Parameters
    ----------
    programme : Programme
        The result of `bridgecp.network.plan`.
    ax : Axes, optional
        Draw on these axes, in place of a new figure.

    Returns
    -------
    Figure

    Examples
    --------
    >>> programme = bridgecp.network.plan("params/synthetic-nbi.txt")
    >>> bridgecp.plots.outlook(programme).savefig("outlook.png")
    """
    policy = programme.policy
    ax = ax or style.new_figure(5.6, 3.6).subplots()
    table = programme.poor[: 1 + max(policy.first_years, programme.target_year or 0)]
    years = policy.dated(table["year"])
    shares = table["concurrent_share"]
    ax.plot(years, table["no_work_share"], color=GREY, linestyle=":", label="With no work")
    [line] = ax.plot(years, shares, "o-", color=BLUE, markersize=4, label="This programme")
    line.set(clip_on=False, zorder=3)  # so that a share of 0 shows on the axis
    _mark_target(ax, programme)
    ax.set_ylim(0, max(1.1 * ax.dataLim.y1, 0.01))
    ax.xaxis.set_major_locator(ticker.MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    ax.yaxis.set_major_formatter(ticker.PercentFormatter(1))
    return style.finish(ax, title="Share of deck area in poor condition", xlabel="Year")


@styled
def yearly_spending(programme: Outcome, *, ax: Axes | None = None) -> Figure:
    """The agency's spending in each year, not discounted, beside any budget.

    Parameters
    ----------
    programme : Programme
        The result of `bridgecp.network.plan`.
    ax : Axes, optional
        Draw on these axes, in place of a new figure.

    Returns
    -------
    Figure

    Examples
    --------
    >>> programme = bridgecp.network.plan("params/synthetic-nbi.txt")
    >>> bridgecp.plots.yearly_spending(programme).savefig("yearly-spending.png")
    """
    ax = style.axes(ax)
    table = programme.years
    years = programme.policy.dated(table["year"])
    name = "Spending" if programme.lcc is not None else "The closest plan"
    ax.bar(years, table["agency_cost"] / 1e6, color=BLUE, linewidth=0, label=name)
    if "budget" in table:
        edges = [years.iloc[0] - 0.5, *(years + 0.5)]
        millions = table["budget"] / 1e6
        ax.stairs(millions, edges, baseline=None, color=RED, linewidth=1.5, label="Budget")
        # A year with no real limit must not flatten the rest.
        ax.set_ylim(0, 1.08 * min(table["budget"].max(), 3 * table["agency_cost"].max()) / 1e6 or 1)
    ax.set_ylim(0, max(ax.get_ylim()[1], 1.05 * table["agency_cost"].max() / 1e6))
    style.thousands(ax.yaxis)
    _mark_run_out(ax, programme.policy)
    title = "Agency spending by year, not discounted"
    return style.finish(ax, title=title, xlabel="Year", ylabel=_in_millions("Spending", programme))


@styled
def poor_share(programme: Outcome, *, ax: Axes | None = None) -> Figure:
    """The poor share of deck area by year: as planned, by tradition, and with no work.

    Parameters
    ----------
    programme : Programme
        The result of `bridgecp.network.plan`.
    ax : Axes, optional
        Draw on these axes, in place of a new figure.

    Returns
    -------
    Figure

    Examples
    --------
    >>> programme = bridgecp.network.plan("params/synthetic-nbi.txt")
    >>> bridgecp.plots.poor_share(programme).savefig("poor-share.png")
    """
    ax = style.axes(ax)
    table = programme.poor
    years = programme.policy.dated(table["year"])
    lines = [("no_work", "With no work", GREY, ":"), ("traditional", "Traditional", ORANGE, "--")]
    own = "This programme" if programme.lcc is not None else "The closest plan"
    for column, name, colour, dashes in [*lines, ("concurrent", own, BLUE, "-")]:
        shares = table[f"{column}_share"]
        sns.lineplot(x=years, y=shares, label=name, color=colour, linestyle=dashes, ax=ax)
    ax.yaxis.set_major_formatter(ticker.PercentFormatter(1))
    _mark_target(ax, programme)
    _mark_run_out(ax, programme.policy)
    title = "Deck area in poor condition"
    return style.finish(ax, title=title, xlabel="Year", ylabel="Share of deck area")


@styled
def budget_cost(programme: Outcome, *, ax: Axes | None = None) -> Figure:
    """The programme's LCC under other level budgets, with its lower bound.

    Parameters
    ----------
    programme : Programme
        The result of `bridgecp.network.plan`, with a budget or scenarios.
    ax : Axes, optional
        Draw on these axes, in place of a new figure.

    Returns
    -------
    Figure

    Examples
    --------
    >>> programme = bridgecp.network.plan("params/synthetic-nbi.txt", budget="5M", ids="SYN0110")
    >>> bridgecp.plots.budget_cost(programme).savefig("budget-cost.png")
    """
    if programme.tradeoff is None:
        raise InputError("the programme has no budget to compare; plan it with one.")
    ax = style.axes(ax)
    table = programme.tradeoff / 1e6
    tight = table[:-1]
    free = table.iloc[-1]
    ax.plot(tight["budget"], tight["lcc"], "o-", color=BLUE, label="Best plan found")
    ax.plot(tight["budget"], tight["bound"], "--", color=ORANGE, label="Lower bound")
    ax.axhline(free["lcc"], color=GREY, linestyle=":", label="With no budget")
    style.thousands(ax.xaxis)
    style.thousands(ax.yaxis)
    xlabel = _in_millions("Yearly budget", programme)
    ylabel = _in_millions("LCC", programme)
    return style.finish(ax, title="What a tighter budget costs", xlabel=xlabel, ylabel=ylabel)


@styled
def scenarios(programme: Outcome, *, ax: Axes | None = None) -> Figure:
    """The poor share of deck area under each budget, under worst first, and with no work.

    Parameters
    ----------
    programme : Programme
        The result of `bridgecp.network.plan`, with a budget or scenarios.
    ax : Axes, optional
        Draw on these axes, in place of a new figure.

    Returns
    -------
    Figure

    Examples
    --------
    >>> programme = bridgecp.network.plan("params/synthetic-nbi.txt", budget="5M", ids="SYN0110")
    >>> bridgecp.plots.scenarios(programme).savefig("scenarios.png")
    """
    if programme.scenarios is None:
        raise InputError("the programme has no scenarios; plan it with a budget or some.")
    ax = style.axes(ax, 4.6)
    lines = dict(list(programme.scenarios.groupby("scenario", sort=False)))
    own = f"{programme.budget[0]:.15g}" if len(set(programme.budget)) == 1 else ""
    if programme.lcc is not None and own not in lines:
        lines["this programme"] = programme.years
    colours = cycle(sns.color_palette("colorblind")[n] for n in (1, 2, 4, 9, 5, 8))
    baselines = {"no work": (GREY, ":"), "worst first": (RED, "--")}
    for name, rows in lines.items():
        is_own = name in ("this programme", own)
        colour, dashes = baselines.get(name) or (BLUE if is_own else next(colours), "-")
        look = {"color": colour, "linestyle": dashes, "linewidth": 2.8 if is_own else 1.5}
        years = programme.policy.dated(rows["year"])
        sns.lineplot(x=years, y=rows["poor_share"], label=scenario_name(name), ax=ax, **look)
    ax.yaxis.set_major_formatter(ticker.PercentFormatter(1))
    ax.set_ylim(bottom=0)
    _mark_run_out(ax, programme.policy)
    title = "What each budget buys"
    return style.finish(ax, title=title, xlabel="Year", ylabel="Deck area in poor condition")
