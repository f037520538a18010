"""A cohort's people and harmonic profiles, as figures that a widget updates in place."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from gaitlab.plots import style
from gaitlab.plots.live import Plot


class PeoplePlot(Plot):
    """A dot for each person in a row for their group, and a threshold across the rows."""

    def __init__(self, title: str, **options: Any) -> None:
        super().__init__("people", title, "Measure", "", **options)
        self.figure.ygrid.visible = False
        self.layer("middle half", "hbar", "y left right color", height=0.7, alpha=0.13)
        self.layer("medians", "segment", "x0 x1 y0 y1 color", line_width=3)
        self.layer("threshold", "vspan", "x", line_color=style.ACCENT, line_width=3)
        self.layer("opened", "scatter", "x y", size=24, color=style.ACCENT, alpha=0.6)
        self.layer("people", "scatter", "x y color", size=10, fill_alpha=0.7)
        ring = {"size": 16, "fill_color": None, "line_color": style.INK, "line_width": 1.5}
        self.layer("wrong", "scatter", "x y", **ring)
        self.hover("people", {"Person": "@person", "Group": "@group", "Value": "@x{0.[000]}"})

    def draw(
        self, people: pd.DataFrame, measure: str, label: str, colors: Mapping[str, str]
    ) -> dict[str, np.ndarray]:
        """`people` has the columns `person`, `group` and `measure`. Returns the dots' columns."""
        values = people.groupby("group", sort=False)[measure]
        low, middle, high = (values.quantile(q) for q in (0.25, 0.5, 0.75))
        rows = pd.Series(-np.arange(len(middle)), middle.index)
        color = [colors[group] for group in rows.index]
        self.put("middle half", y=rows, left=low, right=high, color=color)
        self.put("medians", x0=middle, x1=middle, y0=rows - 0.35, y1=rows + 0.35, color=color)
        # Neighbours in value take different heights, the same way every time.
        spread = 0.14 * ((2 * values.rank(method="first")) % 5 - 2)
        dots = {
            "x": people[measure].to_numpy(),
            "y": (people["group"].map(rows) + spread).to_numpy(),
            "person": people["person"].to_numpy(str),
            "group": people["group"].to_numpy(str),
        }
        self.put("people", color=people["group"].map(colors).to_numpy(str), **dots)
        sizes = values.size()
        self.ticks("y", {int(y): f"{_short(name)}\nn = {sizes[name]}" for name, y in rows.items()})
        self.frame(x=style.limits(dots["x"]), y=(0.45 - len(rows), 0.55))
        self.figure.xaxis.axis_label = label
        return dots


class ProfilePlot(Plot):
    """Each group's mean harmonic profile along one axis, in a band of one SD between people."""

    def __init__(self, title: str, **options: Any) -> None:
        super().__init__("profiles", title, "Harmonic", "Amplitude / the first's", **options)
        self.figure.xaxis.ticker.update(min_interval=1)
        self.layer("spread", "vbar", "x bottom top color", width=0.22, alpha=0.3, line_color=None)
        self.layer("lines", "segment", "x0 y0 x1 y1 color", line_width=2)
        self.layer("means", "scatter", "x y color", size=6)
        self.hover("means", {"Group": "@group", "Harmonic": "@harmonic", "Mean": "@y{0.00}"})

    def draw(self, people: pd.DataFrame, colors: Mapping[str, str]) -> None:
        """`people` has a row for each person and harmonic: `group`, `harmonic`, `profile`."""
        found = people.groupby(["group", "harmonic"])["profile"].agg(["mean", "std"]).reset_index()
        group, k = found["group"].to_numpy(str), found["harmonic"].to_numpy()
        mean, sd = found["mean"].to_numpy(), found["std"].fillna(0).to_numpy()
        color, place = found["group"].map(colors).to_numpy(str), pd.factorize(group)[0]
        x = k + (place - place.mean()) * min(0.22, 0.7 / len(colors))
        self.put("spread", x=x, bottom=np.maximum(mean - sd, 0), top=mean + sd, color=color)
        self.put("means", x=x, y=mean, color=color, group=group, harmonic=k)
        on = np.flatnonzero(group[1:] == group[:-1])
        self.put("lines", x0=x[on], y0=mean[on], x1=x[on + 1], y1=mean[on + 1], color=color[on])
        self.frame(x=(0.4, k.max() + 0.6), y=(0, style.limits(mean + sd, 0)[1]))


def _short(name: Any) -> str:
    return name if len(name) <= 22 else f"{name[:21]}…"
