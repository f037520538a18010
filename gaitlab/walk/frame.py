"""The rotation that a walk is measured in, and the notes that explain it."""

import numpy as np

from gaitlab.events.motion import levelled
from gaitlab.events.orientation import given_frame, nearest_axis
from gaitlab.recording import Array
from gaitlab.signals import AP, VT

_ALREADY_LEVEL_DEG = 1
_SQUARE_DEG = 15


def final_frame(rough: Array, gravity: Array | None, *, given: bool) -> tuple[Array, list[str]]:
    """Level the frame that found the strides by the `gravity` of the steady ones."""
    frame = rough if gravity is None else levelled(rough, gravity)
    (up, tilt), (forward, _) = nearest_axis(frame[VT]), nearest_axis(frame[AP])
    source = "As given" if given else "Judged from the movement"
    note = f"{source}, sensor axis {up} points up and {forward} forward."
    if gravity is None:
        if given:
            return frame, [f"{note} Without gravity in the signal, tilt cannot be corrected."]
        return frame, [
            f"{note} Without gravity in the signal, up can be 20° or more off, which mixes AP and "
            "VT. Record with gravity, or pass axes= if you know them."
        ]

    along, _, across = frame[:, "xyz".index(forward[1])]
    twist = np.degrees(np.arctan2(abs(across), abs(along)))
    if not given and tilt < _ALREADY_LEVEL_DEG and twist < 2 * _SQUARE_DEG:
        # No worn sensor is this level. Someone has put the data into body axes: trust them.
        frame = levelled(given_frame({"vt": up, "ap": forward}), gravity)
        return frame, [f"{note} The data are level already, so those axes were kept."]
    notes = [f"{note} A tilt of {tilt:.0f}° was corrected by an exact rotation."]
    if twist > _SQUARE_DEG and forward[1] != up[1]:
        notes.append(
            f"The movement puts forward {twist:.0f}° to the side of sensor axis {forward}. A limp "
            "can do that too: if the sensor sat square on the back, pass "
            f"axes={{'vt': '{up}', 'ap': '{forward}'}}."
        )
    return frame, notes
