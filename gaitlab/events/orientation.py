"""Body axes as directions in the sensor: naming them, and levelling them."""

from collections.abc import Mapping

import numpy as np

from gaitlab.errors import GaitError
from gaitlab.events import tuned
from gaitlab.recording import Array
from gaitlab.signals import AP, AXES, ML, VT, body_frame, unit

SENSOR_AXES = {
    f"{sign}{name}": float(f"{sign}1") * np.eye(3)[index]
    for index, name in enumerate("xyz")
    for sign in "+-"
}
_EXAMPLE = "axes={'vt': 'x', 'ap': '-z'}, for a sensor whose x points up and whose z points back"


def given_frame(axes: Mapping[str, str]) -> Array:
    """The rotation that the user named: two or three of ap, vt and ml as signed sensor axes."""
    if not isinstance(axes, Mapping) or len(axes) < 2 or not set(axes) <= set(AXES):
        raise GaitError(f"axes is {axes!r}. Name two of ap, vt and ml, as in {_EXAMPLE}.")
    named = {}
    for body, text in axes.items():
        key = str(text).strip().lower().replace("−", "-")
        if (direction := SENSOR_AXES.get(key.rjust(2, "+"))) is None:
            raise GaitError(f"axes gives {body} as {text!r}. Use x, y, z, -x, -y or -z.")
        named[AXES.index(body)] = direction
    for i in range(3):
        if i not in named:  # the third axis follows from the other two
            named[i] = np.cross(named[(i + 1) % 3], named[(i + 2) % 3])
    frame = np.array([named[i] for i in range(3)])
    if abs(np.linalg.det(frame)) < 0.5:
        raise GaitError(f"axes names one sensor axis twice: {dict(axes)}. Give each its own.")
    return frame


def nearest_axis(direction: Array) -> tuple[str, float]:
    """The signed sensor axis closest to a direction, and the angle to it in degrees."""
    name = max(SENSOR_AXES, key=lambda name: SENSOR_AXES[name] @ direction)
    return name, degrees_between(SENSOR_AXES[name], direction)


def degrees_between(a: Array, b: Array) -> float:
    """The angle between two directions."""
    return float(np.degrees(np.arccos(np.clip(unit(a) @ unit(b), -1, 1))))


def levelled(frame: Array, up: Array) -> Array:
    """`frame` with its vertical on `up`, its heading and its handedness kept."""
    if (angle := degrees_between(frame[VT], up)) > tuned.GIVEN_UP_DEG:
        raise GaitError(
            f"axes= puts the vertical {angle:.0f}° away from where gravity says up is, sensor "
            f"direction {(unit(up).round(2) + 0).tolist()}. Correct 'vt', or leave axes out."
        )
    level = body_frame(up, frame[AP])
    if np.linalg.det(frame) < 0:
        level[ML] *= -1
    return level
