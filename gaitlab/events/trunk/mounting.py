"""The sensor's mountings during one recording: a belt slides, a phone is put back."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from gaitlab.events import tuned
from gaitlab.events.trunk.signal import TrunkSignal
from gaitlab.recording import Array
from gaitlab.signals import Floats, Indices, Mask, power, steady_choice, thin

_SHORTEST = 17  # blocks of walking that make a mounting of their own
_MOST = 12


def mounting_numbers(signal: TrunkSignal, walking: Mask, runs: Mask) -> Indices:
    """For each block, the number of its mounting. The one with most walking is 0.

    `walking` and `runs` say of each block whether it holds steps, and whether those are a runner's.
    """
    up = _directions(thin(signal.slow, signal.block)) * signal.has_gravity
    side = _pendulum_axis(signal.smoothed, signal.block) * np.where(runs, -1, 1)
    side -= up * (up * side).sum(axis=0)
    up, side = up * walking, side * walking
    ups, sides = _distinct(up, side, walking)
    if len(ups) < 2:
        return np.zeros(len(walking), np.intp)
    # Sitting down beside a walk is far from every mounting, and must favour none.
    tilt = np.maximum(ups @ up, np.cos(np.radians(3 * tuned.OTHER_TILT_DEG)))
    worn = steady_choice((tuned.TILT_WEIGHT * tilt + sides @ side).T, tuned.NEW_MOUNTING)
    by_use = np.argsort(-np.bincount(worn, walking), kind="stable")
    return np.argsort(by_use)[worn]


def _pendulum_axis(smoothed: Floats, block: int) -> Array:
    """The pendulum makes the acceleration circle about the sideways axis, always in one sense.

    This is that axis in each block. Its length, up to 1, says how plain the circling is.
    """
    now, change = smoothed, np.gradient(smoothed, axis=1)
    circling = np.array([now[i - 2] * change[i - 1] - now[i - 1] * change[i - 2] for i in range(3)])
    powers = [thin(power(rows), block) for rows in (now, change)]
    size, pace = uniform_filter1d(np.array(powers, dtype=np.float64), 5)
    return thin(circling, block) / np.sqrt(np.abs(size * pace) + 1e-20)


def _distinct(up: Array, side: Array, walking: Mask) -> tuple[Array, Array]:
    """Up and sideways, shape (k, 3) each, of the spells of walking that are unlike each other."""
    lasting = uniform_filter1d(walking.astype(float), _SHORTEST, mode="constant") > 0.9
    up, side = (uniform_filter1d(rows, _SHORTEST)[:, lasting] for rows in (up, side))
    is_plain = np.linalg.norm(side, axis=0) > tuned.CLEAR_PENDULUM
    up, heading = _directions(up), _directions(side)

    def alike(these: Indices, those: Indices) -> Mask:
        level = up[:, these].T @ up[:, those] >= np.cos(np.radians(tuned.OTHER_TILT_DEG))
        facing = heading[:, these].T @ heading[:, those]
        facing = facing > np.cos(np.radians(tuned.OTHER_HEADING_DEG))
        return (level | ~up.any()) & (facing | ~is_plain[those])

    ups: list[Array] = []
    sides, left = [], np.arange(up.shape[1])
    while len(left) and len(ups) < _MOST:
        some = left[:: 1 + len(left) // 100]
        members = alike(some[[alike(some, some).sum(axis=1).argmax()]], left)[0]
        ups.append(up[:, left[members]].sum(axis=1))
        sides.append(side[:, left[members]].sum(axis=1))
        left = left[~members]
    return _directions(np.transpose(ups)).T, _directions(np.transpose(sides)).T


def _directions(rows: Floats) -> Array:
    return rows / (np.linalg.norm(rows, axis=0) + 1e-12)
