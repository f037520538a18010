"""The sensor's signal, thinned to about 50 Hz and split into its slow and its quick part."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from gaitlab.recording import Array
from gaitlab.signals import Floats, power, smooth, thin, trend

BLOCK_S = 0.5
_SMOOTHING_S = 0.08


class TrunkSignal(NamedTuple):
    """Rows (3, n) in sensor axes, thinned by `factor` to about 50 Hz.

    `slow` is the acceleration's slow part and `dynamic` the rest; `smoothed` is that without
    its impacts.
    """

    dynamic: Floats
    smoothed: Floats
    slow: Floats
    gyro: Floats | None
    has_gravity: bool
    rate_hz: float
    factor: int

    @classmethod
    def of(
        cls, acc: Floats, gyro: Floats | None, rate_hz: float, has_gravity: bool
    ) -> "TrunkSignal":
        factor = max(1, int(rate_hz / 45))
        rate, coarse = rate_hz / factor, thin(acc, factor)
        slow = trend(coarse, 0.6 * rate)
        dynamic, coarse_gyro = coarse - slow, None if gyro is None else thin(gyro, factor)
        return cls(
            dynamic,
            smooth(dynamic, _SMOOTHING_S * rate),
            slow,
            coarse_gyro,
            has_gravity,
            rate,
            factor,
        )

    @property
    def block(self) -> int:
        return round(BLOCK_S * self.rate_hz)

    def pace(self) -> tuple[Array, Array]:
        """For each block, the RMS of `smoothed` in m/s², and its typical cycles a minute."""
        rows = (self.smoothed, np.diff(self.smoothed, append=self.smoothed[:, -1:]))
        powers = [thin(power(row), self.block) for row in rows]
        size, pace = np.abs(uniform_filter1d(np.array(powers, dtype=np.float64), 4)) + 1e-12
        step_hz = np.sqrt(pace / size) * self.rate_hz / (2 * np.pi)
        damping = np.exp(-0.5 * (2 * np.pi * np.minimum(step_hz, 3.3) * _SMOOTHING_S) ** 2)
        return np.sqrt(size) / damping, 60 * step_hz
