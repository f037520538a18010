"""The rotation that a walk is measured in, and the notes and warnings that go with it."""

from typing import NamedTuple

import numpy as np

from gaitlab.errors import Doubt
from gaitlab.events import tuned
from gaitlab.events.orientation import degrees_between, given_frame, levelled, nearest_axis
from gaitlab.events.trunk.heading import twist_deg
from gaitlab.events.trunk.motion import Mounting
from gaitlab.recording import Array, G
from gaitlab.signals import AP, VT, Floats, Indices, inside, rotated
from gaitlab.walk.checks import Request
from gaitlab.walk.detection import Found, Trunk
from gaitlab.walk.strides import Strides, steady_stretches

_ALREADY_LEVEL_DEG, _NEARLY_SQUARE_DEG = 1, 30
_GRAVITY_TOLERANCE = 0.08
_SMALL_SHARE = 0.1  # of the main part's steady walking: too little to put the whole in doubt


class Body(NamedTuple):
    """Rows AP, VT and ML without gravity, and the rotation that gave most of the walking."""

    acc: Floats
    frame: Array
    notes: list[str]


class _Part(NamedTuple):
    """A mounting with its `steady` samples (m, 2), their mean acceleration and its final frame."""

    mounting: Mounting
    steady: Indices
    mean: Array
    frame: Array

    @property
    def size(self) -> int:
        return int(np.diff(self.steady).sum())


def in_body_axes(trunk: Trunk, found: Found, strides: Strides, asked: Request) -> Body:
    """Level each mounting by the gravity of its own steady strides. This uses up `trunk.acc`."""
    steps_s = found.steps.time_s[steady_stretches(strides, len(found.steps.time_s))]
    steady = np.round(trunk.samples.position(steps_s)).astype(np.intp)
    parts = [_part(trunk, mounting, steady, asked) for mounting in found.motion.mountings]

    acc, factor = trunk.acc, found.motion.factor
    for part in parts:
        for start, end in part.mounting.spans * factor:
            piece = acc[:, start : end if end + factor <= acc.shape[1] else None]
            piece -= part.mean.astype(np.float32)[:, None]
            piece[:] = rotated(part.frame, piece)

    main, *others = sorted(parts, key=lambda part: -part.size)
    notes = _on_axes(main, asked, trunk.signal.has_gravity) + _on_moves(main, others, trunk)
    weighty = [part for part in others if part.size > _SMALL_SHARE * main.size]
    doubts = (_on_forward(part, asked, trunk.signal.has_gravity) for part in (main, *weighty))
    return Body(acc, main.frame, notes + next(filter(None, doubts), []))


def _part(trunk: Trunk, mounting: Mounting, steady: Indices, asked: Request) -> _Part:
    factor, frame = trunk.signal.factor, mounting.frame
    steady = steady[inside(mounting.spans * factor, steady.mean(axis=1))]
    if len(steady):
        sums = [trunk.acc[:, start:end].sum(axis=1) for start, end in steady]
        mean = np.sum(sums, axis=0, dtype=np.float64) / np.diff(steady).sum()
    else:  # only an edit can make any of it count
        mean = trunk.signal.slow[:, mounting.walking].mean(axis=1, dtype=np.float64)
    if trunk.signal.has_gravity:
        tilt, off = nearest_axis(mean)[1], nearest_axis(frame[AP])[1]
        # No worn sensor is quite level. Someone has put such data into body axes: trust them.
        is_prepared = tilt < _ALREADY_LEVEL_DEG and off < _NEARLY_SQUARE_DEG
        if asked.way == "sensor" or (asked.way == "movement" and is_prepared):
            frame = given_frame({"vt": nearest_axis(frame[VT])[0], "ap": mounting.axis})
        frame = levelled(frame, mean)
    return _Part(mounting, steady, mean, frame)


def _on_axes(main: _Part, asked: Request, has_gravity: bool) -> list[str]:
    (up, tilt), (forward, _) = nearest_axis(main.frame[VT]), nearest_axis(main.frame[AP])
    source = "As given" if asked.way == "given" else "Judged from the movement"
    note = f"{source}, sensor axis {up} points up and {forward} forward."
    if not has_gravity:
        if asked.way == "given":
            return [f"{note} Without gravity, tilt cannot be corrected nor stairs recognised."]
        doubt = Doubt(
            "Without gravity in the signal, up is an estimate that can be 30° or more off, which "
            "mixes AP and VT, and stairs are not recognised. Record with gravity, or pass axes= "
            "if you know them."
        )
        return [note, doubt]
    if tilt < _ALREADY_LEVEL_DEG:
        notes = [f"{note} The data are level already."]
    else:
        notes = [f"{note} A tilt of {tilt:.0f}° was corrected by an exact rotation."]
    if asked.way == "movement":
        notes.append("Forward is the direction of the movement, not the sensor's own axis.")
    if abs((size := np.linalg.norm(main.mean)) / G - 1) > _GRAVITY_TOLERANCE:
        notes.append(
            Doubt(
                f"Gravity measures {size:.1f} m/s², not 9.8, so every RMS may be as far off. "
                "Check the sensor's unit and calibration."
            )
        )
    return notes


def _on_forward(part: _Part, asked: Request, has_gravity: bool) -> list[str]:
    mounting = part.mounting
    if asked.way == "given" and mounting.axes_conflict:
        return [Doubt(mounting.axes_conflict)]
    if not has_gravity:
        return []
    if mounting.runner_up and asked.way != "given":
        up = nearest_axis(part.frame[VT])[0]
        return [
            Doubt(
                f"The movement does not show clearly which way is forward: sensor axis "
                f"{mounting.axis} seems likeliest, but it could be {mounting.runner_up}. If you "
                f"know, pass axes={{'vt': '{up}', 'ap': '{mounting.axis}'}} or the like."
            )
        ]
    if twist := twist_deg(mounting.heading, part.frame):
        return [
            Doubt(
                f"The sensor seems twisted: the movement puts forward {twist:.0f}° to the side of "
                "its axis, which mixes AP and ML and lowers their harmonic ratios. A strong limp "
                'can do that too. Wear it square, or pass forward="movement".'
            )
        ]
    return []


def _on_moves(main: _Part, others: list[_Part], trunk: Trunk) -> list[str]:
    counted = [part for part in others if part.size]
    if not counted:
        return []
    angles = [max(map(degrees_between, main.frame, part.frame)) for part in counted]
    far = counted[int(np.argmax(angles))]
    start_s, end_s = trunk.samples.time(far.steady.ravel()[[0, -1]].astype(float))
    note = (
        f"The sensor sat up to {max(angles):.0f}° differently in the walking between {start_s:.0f} "
        f"and {end_s:.0f} s. Up and forward were found for each part, and the parts were pooled."
    )
    if max(angles) < tuned.MOVED_DEG:
        return [note]
    return [Doubt(f"{note} If it was moved or passed on, trim the walk to one part.")]
