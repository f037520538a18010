"""Which way is forward: by the movement, and which of the sensor's own axes that is."""

from typing import NamedTuple

import numpy as np

from gaitlab.events import tuned
from gaitlab.events.orientation import SENSOR_AXES, nearest_axis
from gaitlab.recording import Array
from gaitlab.signals import AP, ML, VT, Floats, Indices, body_frame, power, smooth, trend


class Walking(NamedTuple):
    """Some samples of walking: where they are `now`, and where half a stride `later`."""

    now: Indices
    later: Indices
    is_running: bool


class Heading(NamedTuple):
    """What the movement says. The rows of `frame` are AP, VT and ML in sensor axes.

    Each cue is a complex number in the level plane, 1 being straight ahead in `frame`, and is the
    surer the nearer its size is to 1. `pendulum` points forward. `symmetry` and `rotation` know
    an axis but not its sign, so their angles are doubled.
    """

    frame: Array
    pendulum: complex
    symmetry: complex
    rotation: complex


def movement_heading(
    motion: Floats, sway: Floats, gyro: Floats | None, walking: Walking, up: Array
) -> Heading:
    """The heading of rows (3, n) in sensor axes. The sensor's own axes play no part in it."""
    any_frame = body_frame(up, np.eye(3)[np.abs(up).argmin()])
    level = any_frame[AP] + 1j * any_frame[ML]
    # As an inverted pendulum, the body speeds up as it falls and slows as it rises.
    shared, change = _shared_by_both_steps(sway, walking)
    pendulum = _correlation(_along(level, shared), _along(up, change))
    # From one step to the next, forward movement repeats and sideways movement changes sign.
    now, later = (_along(level, motion[:, at]) for at in (walking.now, walking.later))
    symmetry = _correlation(now, later)
    # For rotation it is the other way round: pitch repeats, and roll changes sign.
    rotation = 0j
    if gyro is not None:
        now, later = (_along(level, gyro[:, at]) for at in (walking.now, walking.later))
        rotation = -_correlation(now - now.mean(), later - now.mean())

    # Symmetry is the finer guide, but fades in a limp. The pendulum alone gives the sign.
    ahead = np.exp(1j * np.angle(pendulum))
    against_pendulum = symmetry * abs(symmetry) / ahead**2
    ahead *= np.exp(0.5j * np.angle(against_pendulum + tuned.PENDULUM_WEIGHT))
    frame = body_frame(up, (level / ahead).real)
    return Heading(frame, pendulum / ahead, symmetry / ahead**2, rotation / ahead**2)


def sensor_forward(heading: Heading, likely: list[str]) -> tuple[str, str]:
    """The signed sensor axis that points forward, and the runner-up if the choice was close.

    The `likely` axes win where the movement says little.
    """
    votes = {}
    for name, axis in SENSOR_AXES.items():
        if name[1] != nearest_axis(heading.frame[VT])[0][1]:
            turn = np.exp(-1j * np.arctan2(heading.frame[ML] @ axis, heading.frame[AP] @ axis))
            along = tuned.SYMMETRY_VOTE * heading.symmetry + tuned.ROTATION_VOTE * heading.rotation
            votes[name] = (heading.pendulum * turn + along * turn**2).real
    seen = max(votes, key=votes.__getitem__)
    votes = {name: vote + tuned.LIKELY_AXIS_VOTE * (name in likely) for name, vote in votes.items()}
    best, second = sorted(votes, key=votes.__getitem__, reverse=True)[:2]
    if best != seen:
        return best, seen
    return best, second if votes[best] - votes[second] < tuned.CLEAR_VOTE else ""


def twist_deg(heading: Heading, frame: Array) -> float:
    """How far `frame` seems turned from the way of walking, or 0 if a limp could account for it."""
    ahead = np.arctan2(heading.frame[ML] @ frame[AP], heading.frame[AP] @ frame[AP])
    by_symmetry = np.degrees(ahead)
    by_pendulum = np.angle(np.exp(1j * ahead) / (heading.pendulum or 1), deg=True)
    # A twist turns both cues alike. A limp seldom does, and weakens the symmetry.
    both = min(abs(by_symmetry), abs(by_pendulum)) * (by_symmetry * by_pendulum > 0)
    allowed = np.interp(abs(heading.symmetry), [*tuned.TWIST_DEG], [*tuned.TWIST_DEG.values()])
    return float(abs(by_symmetry)) if both > allowed else 0.0


def up_without_gravity(motion: Floats, sway: Floats, walking: Walking, rate_hz: float) -> Array:
    """An estimate of up, for a signal from which gravity was taken out."""
    # The pendulum makes the acceleration circle about the sideways axis, always in one sense.
    circling = np.cross(*_shared_by_both_steps(sway, walking), axis=0).sum(axis=1)
    lagged = motion[:, walking.now].astype(np.float64) @ motion[:, walking.later].T
    right = np.linalg.eigh(lagged + lagged.T)[1][:, 0]
    right *= np.sign(right @ circling) or 1.0
    # While a landing foot shakes the trunk, the trunk accelerates up and a little back.
    jerk = np.gradient(motion, axis=1)
    shaking = smooth(np.sqrt(power(jerk)), 0.03 * rate_hz)
    shaking -= trend(shaking, 0.4 * rate_hz)
    impact = smooth(motion, 0.06 * rate_hz)[:, walking.now] @ shaking[walking.now].astype(
        np.float64
    )
    impact -= right * (right @ impact)
    lean = np.radians(tuned.IMPACT_LEANS_BACK_DEG)
    up = np.cos(lean) * impact + np.sin(lean) * np.cross(impact, right)
    return up / (np.linalg.norm(up) + 1e-30)


def _shared_by_both_steps(sway: Floats, walking: Walking) -> tuple[Array, Array]:
    """The part of the signal, and of its change, that does not depend on the foot."""

    def both(offset: int) -> Array:
        at = [sway.take(index + offset, 1, mode="clip") for index in (walking.now, walking.later)]
        return np.add(*at, dtype=np.float64)

    # A running leg acts as a spring and not as a pendulum, which reverses the cue.
    return both(0), (both(1) - both(-1)) * (-1 if walking.is_running else 1)


def _along(direction: np.ndarray, rows: Floats) -> np.ndarray:
    """``direction @ rows``, without the BLAS threads that crawl on busy cores."""
    return np.einsum("i,in->n", direction, rows)


def _correlation(a: np.ndarray, b: np.ndarray) -> complex:
    return complex((a * b).sum() / np.sqrt((abs(a) ** 2).sum() * (abs(b) ** 2).sum() + 1e-30))
