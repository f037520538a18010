"""What the strides are: level walking or not, and whether the sensor was misplaced."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gaitlab.events import tuned
from gaitlab.events.movement.activity import activities
from gaitlab.events.movement.place import misplaced_share, swings_like_a_limb
from gaitlab.events.movement.shapes import stride_shapes
from gaitlab.events.trunk.contacts import Contacts
from gaitlab.events.trunk.motion import Motion
from gaitlab.notes import Note
from gaitlab.recording import Array
from gaitlab.signals import nearest

__all__ = ["Movement", "judge_movement"]

_CURE = (
    "From a pocket, a hand, a limb or a bag the numbers mean little, and a sound walk looks lame. "
    "Wear it on a belt over the spine."
)


class Movement(NamedTuple):
    """The `activity` ("" for level walking) of the strides centred on these sample numbers."""

    centre: Array
    activity: NDArray[np.object_]
    warnings: list[Note]

    @classmethod
    def unjudged(cls) -> "Movement":
        return cls(np.zeros(1), np.array([""], dtype=object), [])

    def during(self, start: Array, end: Array) -> NDArray[np.object_]:
        """The activity of any strides, edited or supplied ones too."""
        closest = nearest(self.centre, (start + end) / 2)
        centre = self.centre[closest]
        return np.where((start < centre) & (centre < end), self.activity[closest], "")


def judge_movement(motion: Motion, contacts: Contacts) -> Movement:
    """Each stride's activity, and a warning if the sensor was not at the lower back."""
    shapes = stride_shapes(motion, contacts)
    if not len(shapes.centre):
        return Movement.unjudged()
    activity = activities(shapes)
    is_level = activity == ""
    is_mostly_other = is_level.mean() < tuned.MOSTLY_OTHER
    judged = shapes if is_mostly_other else shapes.only(is_level)
    misplaced = misplaced_share(judged)

    warnings = []
    if swings_like_a_limb(motion):
        warnings = [_misplaced(": it swings like a limb, or its gyroscope is not in rad/s")]
    elif misplaced > 1 - tuned.MISPLACED_SHARE:
        warnings = [_misplaced("")]
    elif misplaced > tuned.MISPLACED_SHARE:
        warnings = [_misplaced(" for part of the walk")]
    if warnings and is_mostly_other:  # away from the trunk, ordinary walking can look like stairs
        activity[activity != "running"] = ""
    return Movement(motion.full_position(shapes.centre), activity, warnings)


def _misplaced(detail: str) -> Note:
    text = f"The sensor does not seem to be at the lower back{detail}. {_CURE}"
    return Note("sensor-not-at-lower-back", text)
