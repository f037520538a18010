"""Mean curves on shared axes: the profiles of groups, and the strides or harmonics of walks."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from bokeh.core.property.vectorization import field

from gaitlab.plots import style
from gaitlab.plots.live import Plot


class MeansPlot(Plot):
    """A line for each name, in a band of one SD. With `dots`, x is a harmonic's number."""

    def __init__(self, name: str, *labels: str, dots: bool, **options: Any) -> None:
        super().__init__(name, *labels, **options)
        self._dots = dots
        self.layer("bands", "patches", "xs ys color", alpha=0.15, line_color=None)
        self.layer("lines", "multi_line", "xs ys color", line_width=2)
        self.layer("means", "scatter", "x y color", size=6, alpha=float(dots))
        self.decoration("bands", "lines")
        self.hover("means", {"Of": "@name", "At": "@x{0}", "Mean": "@y{0.00}", "n": "@n"})
        self.layers["lines"].data_source.data["name"] = []
        key: Any = style.legend(self.figure, {"": self.layers["lines"]})
        key.items[0].label = field("name")
        if dots:
            self.figure.xaxis.ticker.update(min_interval=1)

    def draw(self, curves: Mapping[str, pd.DataFrame], colors: Mapping[str, str]) -> None:
        """Each table has a row for each stride or person, and a column for each x."""
        points = pd.concat(_summarised(name, table) for name, table in curves.items())
        points["color"] = points["name"].map(colors)
        # An amplitude has no part below zero, whatever its SD.
        floor = 0 if self._dots else -np.inf
        low, high = (points["y"] - points["sd"]).clip(lower=floor), points["y"] + points["sd"]
        own = [(points["name"] == name).to_numpy() for name in curves]
        x, y, low, high = (v.to_numpy(float) for v in (points["x"], points["y"], low, high))
        color = [colors[name] for name in curves]
        self.layers["bands"].data_source.data = {
            "xs": [np.r_[x[i], x[i][::-1]] for i in own],
            "ys": [np.r_[low[i], high[i][::-1]] for i in own],
            "color": color,
        }
        self.layers["lines"].data_source.data = {
            "xs": [x[i] for i in own],
            "ys": [y[i] for i in own],
            "color": color,
            "name": style.told_apart(curves),
        }
        self.put("means", **points)
        bottom, top = style.limits(low, high)
        self.frame(
            x=style.limits(x, margin=0.04 * self._dots), y=(0 if self._dots else bottom, top)
        )


def _summarised(name: str, table: pd.DataFrame) -> pd.DataFrame:
    found = {"y": table.mean(), "sd": table.std().fillna(0), "n": table.count()}
    return pd.DataFrame({"name": name, "x": table.columns, **found})
