"""Which way is up and which is forward, whichever way the sensor was worn."""

from collections.abc import Mapping

import numpy as np

from gaitlab.errors import GaitError
from gaitlab.recording import Array
from gaitlab.signals import AXES, Floats, Indices, body_frame, smooth, trend

_SENSOR_AXES = {
    f"{sign}{name}": float(f"{sign}1") * np.eye(3)[index]
    for index, name in enumerate("xyz")
    for sign in "+-"
}
_VAULT_WEIGHT = 0.1
_PUSH_LEANS_BACK = np.radians(19)  # the median of the public recordings
_EXAMPLE = "axes={'vt': 'x', 'ap': '-z'}, for a sensor whose x points up and whose z points back"


def given_frame(axes: Mapping[str, str]) -> Array:
    """The rotation that the user named: two or three of ap, vt and ml as signed sensor axes."""
    if not isinstance(axes, Mapping) or len(axes) < 2 or not set(axes) <= set(AXES):
        raise GaitError(f"axes is {axes!r}. Name two of ap, vt and ml, as in {_EXAMPLE}.")
    named = {}
    for body, text in axes.items():
        key = str(text).strip().lower().replace("−", "-")
        if (direction := _SENSOR_AXES.get(key.rjust(2, "+"))) is None:
            raise GaitError(f"axes gives {body} as {text!r}. Use x, y, z, -x, -y or -z.")
        named[AXES.index(body)] = direction
    frame = np.array(
        [
            named[i] if i in named else np.cross(named[(i + 1) % 3], named[(i + 2) % 3])
            for i in range(3)
        ]
    )
    if abs(np.linalg.det(frame)) < 0.5:
        raise GaitError(f"axes names one sensor axis twice: {dict(axes)}. Give each its own.")
    return frame


def nearest_axis(direction: Array) -> tuple[str, float]:
    """The signed sensor axis closest to a direction, and the angle to it in degrees."""
    name = max(_SENSOR_AXES, key=lambda name: _SENSOR_AXES[name] @ direction)
    return name, float(np.degrees(np.arccos(min(1.0, _SENSOR_AXES[name] @ direction))))


def frame_from_walking(
    motion: Floats, rate_hz: float, now: Indices, step_later: Indices, up: Array | None
) -> Array:
    """Rows AP, VT, ML in sensor axes, from zero-mean rows (3, n) of acceleration.

    `now` are samples of walking, and `step_later` the samples half a stride after them. Only the
    movement decides, never the sensor's own axes, so every mounting gives the same body axes.
    """
    slow = smooth(motion, 0.08 * rate_hz)
    ahead, behind = np.minimum(now + 1, motion.shape[1] - 1), np.maximum(now - 1, 0)
    shift = step_later - now

    def alike(signal: Floats, index: Indices) -> Array:
        """The part that both steps share."""
        later = np.clip(index + shift, 0, signal.shape[1] - 1)
        return np.add(signal.take(index, 1), signal.take(later, 1), dtype=np.float64)

    shared, change = alike(slow, now), alike(slow, ahead) - alike(slow, behind)
    # From one step to the next, forward movement repeats and sideways movement changes sign.
    here = motion.take(now, 1).astype(np.float64)
    lagged = here @ motion.take(step_later, 1).T
    lagged += lagged.T
    if up is None:
        return _without_gravity(motion, rate_hz, now, shared @ change.T, lagged)

    # The body vaults over each leg: it speeds up as it falls and slows as it rises.
    vault = shared @ (up @ change)
    level = body_frame(up, vault if np.linalg.norm(np.cross(up, vault)) else np.roll(up, 1) + 1e-3)
    flat = level[[0, 2]]
    (aa, am), (_, mm) = flat @ lagged @ flat.T
    power = float(((flat @ here) ** 2).sum())
    # Add the two as doubled angles. Symmetry is the finer guide, but fades in a limp.
    symmetry = complex(aa - mm, 2 * am) / max(2 * power, 1e-30)
    angle = np.angle(symmetry * abs(symmetry) + _VAULT_WEIGHT) / 2
    return body_frame(up, np.cos(angle) * flat[0] + np.sin(angle) * flat[1])


def _without_gravity(
    motion: Floats, rate_hz: float, now: Indices, circling: Array, lagged: Array
) -> Array:
    # The vault makes the acceleration circle about the sideways axis, always in one sense.
    spin = circling - circling.T
    right = np.linalg.eigh(lagged)[1][:, 0]
    right *= np.sign(right @ [spin[1, 2], spin[2, 0], spin[0, 1]]) or 1.0
    # While a landing foot shakes the trunk, the trunk is pushed up and a little back.
    jerk = np.gradient(motion, axis=1)
    shaking = smooth(np.sqrt(np.einsum("in,in->n", jerk, jerk)), 0.03 * rate_hz)
    shaking -= trend(shaking, 0.4 * rate_hz)
    push = (smooth(motion, 0.06 * rate_hz)[:, now] @ shaking[now]).astype(np.float64)
    push -= right * (right @ push)
    up = np.cos(_PUSH_LEANS_BACK) * push + np.sin(_PUSH_LEANS_BACK) * np.cross(push, right)
    return body_frame(up, np.cross(up, right))
