"""The mean left step and the mean right step, one over the other."""

from typing import Any

import numpy as np
import pandas as pd

from gaitlab.plots import style
from gaitlab.plots.means import MeansPlot
from gaitlab.signals import VT
from gaitlab.walk import Walk

_MOST_STEPS = 150  # a side, evenly spread
_SHARES = np.linspace(0, 1, 60)


class StepsPlot(MeansPlot):
    """Each curve lasts as long as its mean step. In an even walk the two coincide.

    As in `step_asymmetry`, a step is named after the foot that ends it.
    """

    def __init__(self, title: str, **options: Any) -> None:
        labels = "Time into the step (ms)", "Upward acceleration (m/s²)"
        super().__init__("steps", title, *labels, dots=False, **options)

    def load(self, walk: Walk) -> None:
        counted = walk.strides[walk.strides["excluded"] == ""]
        curves = {}
        for side in style.SIDE_COLORS:
            starts_s = counted.loc[counted["side"] != side, "start_s"].to_numpy()
            if len(starts_s):
                curves[side] = _steps_from(walk, starts_s)
        self.draw(curves, style.SIDE_COLORS)


def _steps_from(walk: Walk, starts_s: np.ndarray) -> pd.DataFrame:
    """A row for the step from each of these heel strikes to the next."""
    starts_s = starts_s[:: 1 + len(starts_s) // _MOST_STEPS]
    strikes_s = walk.steps["time_s"].to_numpy()
    lasts_s = strikes_s[np.searchsorted(strikes_s, starts_s, side="right")] - starts_s
    acc = np.interp(starts_s[:, None] + lasts_s[:, None] * _SHARES, walk.time_s, walk.acc[:, VT])
    return pd.DataFrame(acc, columns=1000 * lasts_s.mean() * _SHARES)
