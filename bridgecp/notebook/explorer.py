"""Sliders that solve a bridge again as they move."""

import html
import warnings
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import ipywidgets as widgets

from bridgecp.errors import InputError
from bridgecp.files.bridge_file import load
from bridgecp.model.bridge import Bridge
from bridgecp.optimise.comparing import compare
from bridgecp.plots.live import LiveFigure

from .helpers import find, find_costs
from .waiting import greyed

_SECONDS = 0.25  # for the search; a plan not proven by then is shown with its gap


def _bridge_files(folder: Path) -> list[str]:
    names = []
    for path in sorted(folder.glob("*.*")):
        with suppress(InputError), warnings.catch_warnings(action="ignore"):
            load(path)
            names.append(str(path))
    return names


class Explorer(widgets.VBox):
    """Sliders that solve a bridge again as they move. It needs a running notebook.

    Parameters
    ----------
    path : path
        The first bridge file. The others in its folder are offered, and any path can be typed.
    costs : type, str or None
        A cost model for every bridge that is shown, as `Bridge.with_costs` takes it.

    Examples
    --------
    >>> explorer = bridgecp.notebook.Explorer("params/paper.yaml")
    >>> explorer.rate.value = 10  # as if the slider were moved to 10%
    >>> "859,332" in explorer.plan.value
    True
    """

    def __init__(self, path: str | Path, costs: type | str | None = None) -> None:
        self.costs = costs
        look = {
            "style": {"description_width": "10em"},
            "layout": {"width": "36em"},
            "continuous_update": False,
        }
        self.file = widgets.Dropdown(
            description="Bridge file",
            options=_bridge_files(Path(path).parent),
            style=look["style"],
            layout=look["layout"],
        )
        self.typed = widgets.Text(description="or its path", placeholder="then press Enter", **look)
        # In percent, because the slider's box reads a typed "3%" as 3.
        self.rate = widgets.FloatSlider(description="Discount rate, %", step=0.5, **look)
        self.width, self.traffic, self.wear, self.capacity, self.overdue, self.renewal = (
            widgets.FloatSlider(1, min=low, max=high, step=0.05, description=name, **look)
            for name, low, high in (
                ("Window width ×", 0, 3),
                ("Traffic ×", 0, 5),
                ("Wear ×", 0.5, 2),
                ("Zone capacity ×", 0.25, 2),
                ("Overdue price ×", 0, 5),
                ("New bridge's cost ×", 0.25, 3),
            )
        )
        self.title = widgets.HTML()
        self.summary = widgets.HTML()
        self.plan = widgets.HTML()
        self.image = widgets.Image(format="png", layout={"max_width": "675px"})
        sliders = [self.rate, self.width, self.traffic, self.wear, self.capacity, self.overdue]
        sliders.append(self.renewal)
        self.status = widgets.HTML(layout={"min_height": "2em"})  # so that nothing below it jumps
        self.results = widgets.VBox([self.title, self.summary, self.image, self.plan])
        super().__init__([self.file, self.typed, *sliders, self.status, self.results])
        self.bridge: Bridge | None = None
        self.file.value = str(Path(path)) if str(Path(path)) in self.file.options else None
        self.show(path)
        for slider in sliders:
            slider.observe(self.redraw, "value")
        for chooser in (self.file, self.typed):
            chooser.observe(self._choose, "value")

    def __repr__(self) -> str:
        return "The explorer needs a running notebook: run this cell in JupyterLab."

    def _choose(self, change: Mapping[str, str]) -> None:
        if change["new"]:
            self.show(change["new"])

    def _fail(self, error: InputError) -> None:
        self.summary.value = f"<pre>{html.escape(str(error))}</pre>"
        self.plan.value = ""
        self.image.layout.display = "none"

    def show(self, path: str | Path) -> None:
        """Load a bridge, and set the sliders to its own values."""
        self.bridge = None
        self.title.value = ""
        try:
            bridge = load(find(path)).with_costs(find_costs(self.costs))
        except InputError as error:
            return self._fail(error)
        percent = round(100 * bridge.discount_rate, 9)
        self.rate.min = min(0, percent)
        self.rate.max = max(10, percent)
        self.rate.value = percent
        self.title.value = f"<h3>{html.escape(bridge.name or Path(path).name)}</h3>"
        self.width.value = self.traffic.value = self.wear.value = 1
        self.capacity.value = self.overdue.value = self.renewal.value = 1
        self.renewal.layout.display = None if bridge.replacement else "none"
        self.capacity.layout.display = None if bridge.has_queue else "none"
        self.overdue.layout.display = None if bridge.prices_overdue else "none"
        self.bridge = bridge
        self.figure = LiveFigure(bridge)
        self.redraw()

    def _changes(self, bridge: Bridge) -> dict[str, float | str]:
        traffic = "traffic.vehicles_per_day" if bridge.traffic else "user_cost_per_day"
        changes = {
            "discount_rate": f"{self.rate.value}%",
            traffic: bridge.value(traffic) * self.traffic.value,
        }
        if bridge.has_queue:
            capacity = "traffic.queue.capacity_per_hour"
            changes[capacity] = bridge.value(capacity) * self.capacity.value
        if bridge.replacement:
            changes["replacement.cost"] = bridge.replacement.cost * self.renewal.value
        for element in bridge.elements:
            if element.overdue_price is not None:
                price = element.overdue_price * self.overdue.value
                changes[f"elements.{element.name}.overdue_price"] = price
            width = f"elements.{element.name}.window.width"
            changes[width] = round(bridge.value(width) * self.width.value, 9)
            changes[f"elements.{element.name}.wear"] = self.wear.value
        return changes

    def redraw(self, change: object = None) -> None:
        if self.bridge is not None:
            with greyed(self.results, self.status):
                self._solve_and_draw(self.bridge)

    def _solve_and_draw(self, bridge: Bridge) -> None:
        try:
            comparison = compare(bridge.varied(self._changes(bridge)), _SECONDS)
        except InputError as error:
            return self._fail(error)
        plan = comparison.concurrent
        self.summary.value = comparison._repr_html_()
        self.plan.value = plan._repr_html_()
        self.image.value = self.figure.png(plan)
        self.image.layout.display = None
