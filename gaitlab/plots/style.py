"""One visual language for every plot: fixed colours, figure defaults, legends and hover.

The hues of each palette stay apart under the three kinds of colour blindness, which a test
simulates, and read on a light page and on a dark one. The four neutrals change with the notebook's
theme, but only where they are given as a fixed colour: in a data column, use a hue or `GREY`.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from bokeh.models import FixedTicker, HoverTool, Node, PlainText
from bokeh.models.annotations import Label, Legend, LegendItem, Span, Title
from bokeh.models.renderers import GlyphRenderer
from bokeh.plotting import figure as Figure
from numpy.typing import ArrayLike

BLUE, VERMILION, GREEN, PURPLE = "#0072B2", "#D55E00", "#4FA626", "#A23BC0"
AMBER, SKY, GREY = "#E69F00", "#56B4E9", "#8C939B"
VIOLET, CYAN, BROWN, SAND = "#7755DD", "#22CCEE", "#85603A", "#DDAA77"

INK, MUTED, GRID, PAPER = "#24292F", "#5B636C", "#E7EAEE", "#FFFFFF"
DARK = {INK: "#E6E9ED", MUTED: "#A9B0B8", GRID: "#2C3036", PAPER: "#111111", BLUE: "#2B93D1"}
"""What the bridge puts in place of each fixed colour under a dark theme."""

LEFT, RIGHT = BLUE, VERMILION
EVEN, ODD = GREEN, PURPLE
ACCENT = AMBER
"""Whatever the reader has picked or can drag."""

SIDE_COLORS = {"left": LEFT, "right": RIGHT}
AXIS_COLORS = {"ap": AMBER, "vt": SKY, "ml": VIOLET}
AXIS_NAMES = {"ap": "AP (forward)", "vt": "VT (up)", "ml": "ML (sideways)"}
SERIES = (BLUE, VERMILION, CYAN, BROWN, VIOLET, SAND, GREY)

ACCELERATION = "Acceleration (m/s²)"
_FONT = "system-ui, Helvetica, Arial, sans-serif"

SIMULATED, PARTLY_SIMULATED = "simulated", "partly simulated"


def colors(names: Iterable[str]) -> dict[str, str]:
    """A colour for each name. Sides, axes and even/odd keep theirs; the rest take turns.

    >>> colors(["odd", "even"]) == {"odd": ODD, "even": EVEN}
    True
    """
    names = list(dict.fromkeys(names))
    for fixed in (SIDE_COLORS, AXIS_COLORS, {"even": EVEN, "odd": ODD}):
        if all(str(name).lower() in fixed for name in names):
            return {name: fixed[str(name).lower()] for name in names}
    return dict(zip(names, cycle(SERIES)))


def figure(
    title: str = "", x_label: str = "", y_label: str = "", *, height: int = 260, **options: Any
) -> Figure:
    """An empty figure in the house style, as wide as its place. `options` go to Bokeh.

    Figures shown side by side share the row in proportion to their `width` option.
    """
    defaults = {"tools": "", "toolbar_location": None, "sizing_mode": "stretch_width"}
    fig: Any = Figure(
        title=Title(text=plain(title)) if title else None, height=height, **{**defaults, **options}
    )
    fig.update(background_fill_color=None, border_fill_color=None, outline_line_color=None)
    fig.update(min_border_right=14, min_border_top=6, lod_threshold=None)
    fig.toolbar.logo = None
    if title:
        fig.title.update(text_color=INK, text_font=_FONT, text_font_size="13px", standoff=2)
    fig.xaxis.axis_label = plain(x_label) or None
    fig.yaxis.axis_label = plain(y_label) or None
    for axis in fig.axis:
        axis.update(
            axis_line_color=GREY,
            major_tick_line_color=GREY,
            major_tick_in=0,
            major_tick_out=4,
            minor_tick_line_color=None,
            major_label_text_color=MUTED,
            major_label_text_font=_FONT,
            major_label_text_font_size="12px",
            axis_label_text_color=MUTED,
            axis_label_text_font=_FONT,
            axis_label_text_font_size="12px",
            axis_label_text_font_style="normal",
            axis_label_standoff=4,
        )
    fig.grid.grid_line_color = GRID
    return fig


def how_simulated(flags: Iterable[bool]) -> str:
    """What to call data of which each flag says whether a part is simulated.

    >>> how_simulated([True]), how_simulated([True, False]), how_simulated([False])
    ('simulated', 'partly simulated', '')
    """
    flags = list(flags)
    if not any(flags):
        return ""
    return SIMULATED if all(flags) else PARTLY_SIMULATED


def mark_simulated(fig: Figure, flags: Iterable[bool]) -> Figure:
    """Let a figure remember `how_simulated` its data are, for the table that is saved from it."""
    mark = how_simulated(flags)
    fig.tags = [mark] if mark else []
    return fig


def simulated_mark(fig: Any) -> str:
    return next((tag for tag in fig.tags if tag in (SIMULATED, PARTLY_SIMULATED)), "")


def plain(words: str) -> Any:
    """Words for a title or a label, which Bokeh will not take for mathematics."""
    looks_like_latex = re.search(r"\$\$|\\[\[(]", str(words))
    if looks_like_latex:
        return PlainText(text=words)
    return str(words or "")


def shortened(name: str, longest: int = 22) -> str:
    """A user's name for something, cut to fit beside others."""
    return name if len(name) <= longest else f"{name[: longest - 1]}…"


def text_of(words: Any) -> str:
    """The string inside a title, a label or `plain` words."""
    if hasattr(words, "text"):
        return text_of(words.text)
    return words or ""


def text(color: str = MUTED, size_px: int = 12, /, **options: Any) -> dict[str, Any]:
    """Keywords for `figure.text`."""
    font = {"text_font": {"value": _FONT}, "text_font_size": f"{size_px}px"}
    return {"text_color": color, **font, **options}


def ticks(fig: Figure, axis: str, labels: Mapping[Any, str]) -> None:
    """Label exactly these places on the "x" or "y" axis. What is already so is left alone."""
    (guide,) = getattr(fig, f"{axis}axis")
    if isinstance(guide.ticker, FixedTicker):
        guide.ticker.ticks = list(labels)
    else:
        guide.ticker = FixedTicker(ticks=list(labels))
    if {at: label.text for at, label in guide.major_label_overrides.items()} != labels:
        guide.major_label_overrides = {at: PlainText(text=text) for at, text in labels.items()}


def log_ticks(low: float, high: float) -> dict[float, str]:
    """Labels for a logarithmic axis. Bokeh's own crowd at the top and skip the bottom.

    >>> list(log_ticks(0.4, 30).values())
    ['0.5', '1', '2', '5', '10', '20']
    """
    powers = range(int(np.floor(np.log10(low))), int(np.ceil(np.log10(high))) + 1)
    steps = (1, 2, 5) if high / low < 1000 else (1,)
    places = [
        float(f"{step}e{power}") for power in powers[:: 1 + len(powers) // 9] for step in steps
    ]
    return {place: f"{place:g}" for place in places if low <= place <= high}


def legend(fig: Figure, items: Mapping[str, GlyphRenderer], *, columns: int = 4) -> Legend:
    """Put a key between the title and the data, where it hides nothing."""
    key = Legend(
        items=[LegendItem(label={"value": str(k)}, renderers=[v]) for k, v in items.items()],
        orientation="horizontal",
        ncols=max(1, min(columns, len(items))),
        location="top_left",
        label_text_color=MUTED,
        label_text_font=_FONT,
        label_text_font_size="12px",
        background_fill_color=None,
        border_line_color=None,
        item_background_fill_color=None,
        glyph_height=16,
        glyph_width=18,
        label_height=12,
        label_standoff=4,
        spacing=6,
        margin=0,
    )
    key.update(padding=0)
    fig.add_layout(key, "above")
    return key


def hover(
    fig: Figure, renderers: Sequence[GlyphRenderer], rows: Mapping[str, str], **options: Any
) -> None:
    """Show values under the pointer. `rows` maps a caption to a template such as "@y{0.00}".

    Put a user's text in a data column, which Bokeh escapes, and never in the template.
    """
    fig.add_tools(HoverTool(renderers=list(renderers), tooltips=list(rows.items()), **options))


def rule(fig: Figure, value: float, name: str = "", *, vertical: bool = False) -> None:
    """Rule a dashed reference line across the plot, with its name beside it."""
    dimension: Any = "height" if vertical else "width"
    fig.add_layout(Span(location=value, dimension=dimension, line_color=MUTED, line_dash="dashed"))
    place: dict[str, Any]
    if vertical:
        place = {"x": value, "y": Node.frame.top, "x_offset": 4, "text_baseline": "top"}
    else:
        place = {"x": Node.frame.right, "y": value, "y_offset": 2, "text_align": "right"}
    fig.add_layout(Label(text=plain(name), **text(text_font=_FONT, **place)))


def limits(*values: ArrayLike, margin: float = 0.08) -> tuple[float, float]:
    """A range that holds every finite value with some room to spare.

    >>> limits([0, 10], [float("inf")], margin=0.1)
    (-1.0, 11.0)
    """
    joined = np.concatenate([np.ravel(np.asarray(v, dtype=float)) for v in values])
    finite = joined[np.isfinite(joined)]
    low, high = (float(finite.min()), float(finite.max())) if finite.size else (0.0, 1.0)
    room = margin * ((high - low) or abs(high) or 1.0)
    return low - room, high + room
