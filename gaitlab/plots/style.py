"""One visual language for every plot: fixed colours, figure defaults, legends and hover.

A colour means one thing. The hues of each palette stay apart under three kinds of colour blindness,
which a test simulates, and read on a light page and on a dark one. The four neutrals change with
the theme, but only where they are given as a fixed colour: in a data column, use a hue or `GREY`.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from bokeh.models import FixedTicker, HoverTool, Node, NoOverlap, PlainText
from bokeh.models.annotations import Label, Legend, LegendItem, Span, Title
from bokeh.models.renderers import GlyphRenderer
from bokeh.plotting import figure as Figure
from numpy.typing import ArrayLike

from gaitlab.display.colors import ACCENT as ACCENT
from gaitlab.display.colors import HEALTHY, PATIENTS

INK, MUTED, GRID, PAPER = "#24292F", "#5B636C", "#E7EAEE", "#FFFFFF"
GREY = "#8C939B"
"""What stands behind the data: excluded, left to chance, or from a paper."""

LEFT, RIGHT = "#0072B2", "#D55E00"  # blue and vermilion
EVEN, ODD = "#4FA626", "#A23BC0"  # green and purple

SERIES = ("#685FDE", "#22CCEE", "#846038", "#BDC021", "#A13A5C", "#DDAA88", GREY)
"""Colours that mean nothing but their place in a key. None looks like one of those above."""

DARK = {INK: "#E6E9ED", MUTED: "#A9B0B8", GRID: "#2C3036", PAPER: "#111111", LEFT: "#2B93D1"}
"""What the bridge puts in place of each fixed colour under a dark theme."""

SIDE_COLORS = {"left": LEFT, "right": RIGHT}
AXIS_COLORS = dict(zip(("ap", "vt", "ml"), SERIES, strict=False))
AXIS_NAMES = {"ap": "AP (forward)", "vt": "VT (up)", "ml": "ML (sideways)"}

ACCELERATION = "Acceleration (m/s²)"
_FONT = "system-ui, Helvetica, Arial, sans-serif"
_CONTAINER = ":host { container-type: inline-size }"
_WRAPPING = (
    ".bk-grid { display: flex; flex-wrap: wrap; row-gap: 0; max-width: calc(100cqw - 64px) }"
)

SIMULATED, PARTLY_SIMULATED = "simulated", "partly simulated"
_ABOUT = "about: "  # pictures.js looks for this tag


def colors(names: Iterable[str]) -> dict[str, str]:
    """A colour for each name. Sides, even and odd, and healthy people beside others keep theirs.

    >>> colors(["odd", "even"]) == {"odd": ODD, "even": EVEN}
    True
    >>> colors(["stroke", "Controls"]) == {"stroke": PATIENTS, "Controls": HEALTHY}
    True
    """
    names = list(dict.fromkeys(names))
    for fixed in (SIDE_COLORS, AXIS_COLORS, {"even": EVEN, "odd": ODD}):
        if all(str(name).lower() in fixed for name in names):
            return {name: fixed[str(name).lower()] for name in names}
    healthy = [name for name in names if is_healthy(name)]
    others = [name for name in names if name not in healthy]
    chosen = {name: GREY for name in names if name == "published"}
    if healthy:
        chosen[healthy[0]] = HEALTHY
    if healthy and others:
        chosen.setdefault(others[0], PATIENTS)
    turns = cycle(SERIES)
    return {name: chosen.get(name) or next(turns) for name in names}


def is_healthy(group: str) -> bool:
    """Whether a group's name says that it is the one that the others are set against."""
    return bool(re.match("(?i)control|healthy", str(group)))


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
    # In a narrow window a title and a key take two lines each.
    taller = f"@media (max-width: 520px) {{ :host {{ min-height: {height + 50}px }} }}"
    fig.stylesheets = [_CONTAINER, taller] if title else [_CONTAINER]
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
    fig.xaxis.major_label_policy = NoOverlap(min_distance=4)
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
    others = [tag for tag in fig.tags if tag not in (SIMULATED, PARTLY_SIMULATED)]
    fig.tags = [*others, mark] if mark else others
    return fig


def describe(fig: Figure, words: str) -> Figure:
    """Give a figure the words that stand under its title once it is saved, away from its page."""
    others = [tag for tag in fig.tags if not str(tag).startswith(_ABOUT)]
    fig.tags = [*others, _ABOUT + words]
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


def told_apart(names: Iterable[str], longest: int = 22) -> list[str]:
    """Different names, `shortened` so that they still differ.

    >>> told_apart(["2026-03-02_participant_07_shoes", "2026-03-02_participant_07_socks", "a"])
    ['2026-03…shoes', '2026-03…socks', 'a']
    """
    names = list(names)
    short = []
    for name in names:
        shared = [_shared_start(name, other) for other in names if other != name]
        alike = max(shared, key=len, default="")
        if len(name) > longest and len(alike) > longest - 6:
            word = re.split(r"[\W_]", alike)[-1][-6:]  # the word in which they part is kept
            name = f"{name[:7]}…{word}{name[len(alike) :]}"
        short.append(shortened(name, longest))
    if len(set(short)) < len(set(names)):
        return [f"{number}: {name}" for number, name in enumerate(short, start=1)]
    return short


def _shared_start(name: str, other: str) -> str:
    for i, (own, others) in enumerate(zip(name, other, strict=False)):
        if own != others:
            return name[:i]
    return name[: len(other)]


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


def legend(fig: Figure, items: Mapping[str, GlyphRenderer]) -> Legend:
    """Put a key between the title and the data, where it hides nothing. It wraps to fit."""
    entries = zip(told_apart(map(str, items), longest=26), items.values(), strict=True)
    key = Legend(
        items=[LegendItem(label={"value": name}, renderers=[drawn]) for name, drawn in entries],
        orientation="horizontal",
        stylesheets=[_WRAPPING],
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
