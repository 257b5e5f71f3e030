"""The condition figure, redrawn fast enough for a slider."""

from bridgecp.core.problem import Terms
from bridgecp.model.bridge import Bridge
from bridgecp.results.schedule import Schedule

from .schedule import condition
from .style import png


class LiveFigure:
    """Laid out once for a bridge; after that only its lines and bands move."""

    def __init__(self, bridge: Bridge) -> None:
        self.figure = condition(Schedule.none(Terms(bridge, "concurrent")))
        png(self.figure)
        self.figure.set_layout_engine(None)

    def png(self, schedule: Schedule) -> bytes:
        bridge = schedule.bridge
        table = schedule.conditions()
        low = table["condition"].min()
        high = table["condition"].max()
        for ax, element in zip(self.figure.axes, bridge.elements, strict=True):
            own = table[table["element"] == element.name]
            upper, lower = bridge.range(element)
            ax.lines[0].set_data(own["year"] + (bridge.start_year or 0), own["condition"])
            ax.patches[0].set(height=upper - lower)
            low = min(low, lower)
            high = max(high, upper)
        self.figure.axes[0].set_ylim(low - 0.05 * (high - low), high + 0.05 * (high - low))
        return png(self.figure, dpi=90)
