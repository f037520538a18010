"""What the strides are: level walking or not, and whether the sensor was misplaced."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gaitlab.events import tuned
from gaitlab.events.movement.activity import activities
from gaitlab.events.movement.place import is_off_the_spine, misplacement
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
_OFF_THE_SPINE = Note(
    "sensor-not-at-lower-back",
    "The sensor does not seem to be at the lower back: by its gyroscope it is on the chest, or on "
    "the front or side of a belt. Cadence holds there, but sway, symmetry and the sides do not. "
    "Wear it on a belt over the spine. If it was there, check that both sensors share one clock.",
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

    warnings = []
    if (detail := misplacement(motion, judged)) is not None:
        warnings = [_misplaced(detail)]
        if is_mostly_other:  # away from the trunk, ordinary walking can look like stairs
            activity[activity != "running"] = ""
    elif not is_mostly_other and is_off_the_spine(motion):
        warnings = [_OFF_THE_SPINE]
    return Movement(motion.full_position(shapes.centre), activity, warnings)


def _misplaced(detail: str) -> Note:
    text = f"The sensor does not seem to be at the lower back{detail}. {_CURE}"
    return Note("sensor-not-at-lower-back", text)
