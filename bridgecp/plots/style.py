"""What all figures share: the look, number formats, fonts, and text that stays text."""

import io
import re
import textwrap
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cache, wraps
from pathlib import Path
from typing import Any, ParamSpec, cast

import matplotlib as mpl
import matplotlib.figure
import seaborn as sns
from matplotlib import font_manager, ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.text import Text

from bridgecp.errors import warn
from bridgecp.files.output import replacing

P = ParamSpec("P")

PALETTE = sns.color_palette("colorblind")
BLUE, ORANGE, GREEN, RED = PALETTE[:4]
GREY = "0.35"
STRATEGY_COLOURS = {"traditional": ORANGE, "concurrent": BLUE}
_RATES = ("discount_rate", "traffic_growth", "traffic.detour.share", "overlap")
_LIKELY_FONTS = ("CJK TC", "JhengHei", "PingFang", "Heiti", "Noto Sans TC", "CJK", "WenQuanYi")


class Figure(matplotlib.figure.Figure):
    """Shows in a notebook without pyplot, so that no figure is left open or drawn twice."""

    def _repr_png_(self) -> bytes:
        return png(self, dpi=90)


def png(figure: matplotlib.figure.Figure, dpi: int = 150) -> bytes:
    image = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # `_fonts_for` has said so
        figure.savefig(image, format="png", dpi=dpi, metadata={"Software": None})
    return image.getvalue()


def save(figure: matplotlib.figure.Figure, path: Path) -> None:
    with replacing(path) as draft:
        draft.write_bytes(png(figure))


def new_figure(width: float = 7.5, height: float = 4.2) -> Figure:
    """Its size is in inches. A personal `figure.dpi` would change the text that nbval compares."""
    return Figure((width, height), dpi=100, layout="constrained")


def axes(ax: Axes | None, height: float = 4.2) -> Axes:
    return ax or new_figure(height=height).subplots()


def figure_of(ax: Axes) -> matplotlib.figure.Figure:
    return cast(matplotlib.figure.Figure, ax.figure)


@cache
def _letters_of(path: str) -> frozenset[int]:
    try:
        return frozenset(font_manager.get_font(path).get_charmap())
    except (OSError, RuntimeError):
        return frozenset()


@cache
def _installed_fonts() -> list[font_manager.FontEntry]:
    # Matplotlib lists fonts once and for all, and would miss one installed on our advice.
    manager = font_manager.fontManager
    for path in set(font_manager.findSystemFonts()) - {font.fname for font in manager.ttflist}:
        with suppress(OSError, RuntimeError, ValueError):
            manager.addfont(path)
    usable = [font for font in manager.ttflist if not re.search("Last ?Resort|Emoji", font.name)]
    return sorted(usable, key=lambda f: [word not in f.name for word in _LIKELY_FONTS] + [f.name])


def _fonts_for(text: str) -> list[str]:
    families = ["DejaVu Sans"]
    missing = {ord(c) for c in text if c.isprintable()} - _letters_of(
        font_manager.findfont(families[0])
    )
    for font in _installed_fonts() if missing else ():
        if missing and missing & _letters_of(font.fname):
            families.append(font.name)
            missing -= _letters_of(font.fname)
    if missing:
        warn(
            f"No installed font has the characters {''.join(map(chr, sorted(missing)[:10]))}, so "
            "figures show boxes. For Chinese, install Noto Sans CJK TC (Debian and Ubuntu: "
            "apt install fonts-noto-cjk)."
        )
    return families


def styled(draw: Callable[P, matplotlib.figure.Figure]) -> Callable[P, matplotlib.figure.Figure]:
    """Draw in the house style, leaving the user's own Matplotlib settings alone."""

    @wraps(draw)
    def drawn(*args: P.args, **kwargs: P.kwargs) -> matplotlib.figure.Figure:
        look = sns.axes_style("whitegrid") | {"grid.color": "0.92", "legend.frameon": False}
        with mpl.rc_context(look | {"axes.spines.top": False, "axes.spines.right": False}):
            figure = draw(*args, **kwargs)
            own = cast(Artist, kwargs.get("ax") or figure)
            texts = own.findobj(Text)
        families = _fonts_for("".join(text.get_text() for text in texts))
        for text in texts:
            text.set(parse_math=False, usetex=False, fontfamily=families)
        return figure

    return drawn


def wrapped(text: str, width: int = 28) -> str:
    width = width if text.isascii() else width * 2 // 3
    return textwrap.fill(text, width, max_lines=3, placeholder="…") or text


def thousands(axis: Axis) -> None:
    axis.set_major_formatter(ticker.FuncFormatter(lambda value, _: f"{round(value, 9) + 0:,.10g}"))


def in_money(what: str, currency: str) -> str:
    return f"{what} ({currency})" if currency else what


def input_value(name: str, value: float | str) -> str:
    if isinstance(value, str):
        return value
    return f"{round(value * 100, 9) + 0:.4g}%" if name in _RATES else f"{round(value, 9) + 0:,.10g}"


def input_label(name: str) -> str:
    """A dotted name as an axis label."""
    label = name.removeprefix("elements.").removeprefix("parameters.").replace(".treatments.", ".")
    label = label.replace(".", ": ") if name.startswith("elements.") else label.replace(".", " ")
    label = label.replace("traffic vehicles", "vehicles").replace("_", " ")
    return label[:1].upper() + label[1:]


def legend(ax: Axes, *entries: Any) -> None:
    """Below the axes, where it covers nothing."""
    handles, labels = entries or ax.get_legend_handles_labels()
    if old := ax.get_legend():
        old.remove()
    columns = 2 if max(map(len, labels), default=0) > 22 else 4
    ax.legend(
        handles,
        labels,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=3.6,
        ncols=columns,
    )


def finish(ax: Axes, **labels: str) -> matplotlib.figure.Figure:
    """The figure, with these labels and its legend."""
    ax.set(**labels)
    legend(ax)
    return figure_of(ax)
