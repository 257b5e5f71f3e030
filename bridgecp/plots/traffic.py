"""The day at a work zone."""

from typing import Any

import numpy as np
import seaborn as sns
from matplotlib.figure import Figure

from bridgecp.core.costs import model_of
from bridgecp.core.works import Work
from bridgecp.display import money
from bridgecp.errors import InputError, checked
from bridgecp.model import values
from bridgecp.model.bridge import Bridge
from bridgecp.model.money import day_costs, traffic_growth
from bridgecp.model.queue import Closures, closed_hours
from bridgecp.results.given_works import named_treatment

from . import style
from .style import BLUE, GREY, ORANGE, styled


def _cost_in_words(bridge: Bridge, work: Work) -> str:
    """A model that prices closures in its own way need not have a cost for one day."""
    if bridge.overrides("user_cost") or bridge.overrides("closure_cost"):
        cost = model_of(bridge).closure_cost([work])
        return f"the whole closure costs users {money(cost, bridge.currency)}"
    cost = day_costs(bridge, bridge.treatment(*work).hours)[0, work.year]
    return f"a day costs users {money(cost, bridge.currency)}"


@styled
def queue(bridge: Bridge, element: str, treatment: str, year: int = 1) -> Figure:
    """Demand, capacity and the queue over a day of one treatment's closure, in that year.

    Parameters
    ----------
    bridge : Bridge
        It must have a `traffic.queue` block.
    element : str
        The name of an element.
    treatment : str
        The name of one of that element's treatments.
    year : int
        Years from now. Traffic grows until then.

    Returns
    -------
    Figure

    Examples
    --------
    >>> bridge = bridgecp.load("params/night-work.yaml")
    >>> bridgecp.plots.queue(bridge, "Deck", "overlay by night").axes[1].get_ylabel()
    'Vehicles in the queue'
    """
    if bridge.traffic is None or bridge.traffic.queue is None:
        raise InputError(f"{bridge.name or 'bridge'}: has no traffic.queue block; add one.")
    year = checked("year", values.whole_number(0, bridge.horizon), year)
    try:
        element, chosen = named_treatment(bridge, element, treatment)
    except ValueError as error:
        raise InputError(str(error)) from None
    today = Closures(bridge.traffic, [chosen.hours], traffic_growth(bridge)[[year]]).day()
    figure = style.new_figure(7.5, 5.6)
    hours = np.arange(24)
    flows, waiting = figure.subplots(2, sharex=True)
    two_way = bridge.traffic.queue.directions == 2
    for n, name in enumerate([", inbound", ", outbound"] if two_way else [""]):
        colour = (BLUE, ORANGE)[n]
        start = today.start[:, 0, n, 0, 0]
        end = today.end[:, 0, n, 0, 0]
        demand = today.demand[:, 0, n, 0, 0]
        flows.stairs(demand, baseline=None, color=colour, linewidth=1.8, label=f"Demand{name}")
        times = np.column_stack([hours, hours + today.moving()[:, 0, n, 0, 0], hours + 1]).ravel()
        lengths = np.column_stack([start, end, end]).ravel()
        sns.lineplot(x=times, y=lengths, color=colour, estimator=None, sort=False, ax=waiting)
    capacity = today.capacity[:, 0, 0, 0, 0]
    flows.stairs(capacity, baseline=None, color="black", linestyle="--", label="Capacity")
    for n, hour in enumerate(np.flatnonzero(closed_hours(chosen.hours))):
        look: dict[str, Any] = {"color": GREY, "alpha": 0.12, "linewidth": 0}
        flows.axvspan(hour, hour + 1, label="_" if n else "Lanes closed", **look)
        waiting.axvspan(hour, hour + 1, **look)
    cost = _cost_in_words(bridge, Work(element, year, chosen.name))
    summary = f"Longest wait {today.longest_wait().max():.0f} minutes; {cost}"
    if turned_away := round(today.turned_away.sum()):
        summary += f"; {turned_away:,} turn away"
    when = bridge.start_year + year if bridge.start_year else f"year {year}"
    title = style.wrapped(f"{element}: {chosen.name}, in {when}", 70)
    flows.set(title=title, ylabel="Vehicles an hour", ylim=(0, None))
    waiting.set(xlabel="Hour of the day", ylabel="Vehicles in the queue", xticks=range(0, 25, 3))
    waiting.set(xlim=(0, 24), ylim=(0, max(10, 1.08 * today.end.max())))
    waiting.set_title(summary, size=10)
    for ax in (flows, waiting):
        style.thousands(ax.yaxis)
    figure.legend(*flows.get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure
