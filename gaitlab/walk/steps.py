"""`Steps`: a walk's heel strikes, as detection finds them and edits change them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gaitlab.recording import Array
from gaitlab.signals import Indices, Mask

RESTORED, EXCLUDED = 1, -1


class Steps(NamedTuple):
    """Heel strikes in order. `bout` is −1 where unknown.

    `choice` is what an edit made of the stride that starts there: RESTORED, EXCLUDED or 0.
    """

    time_s: Array
    is_left: Mask
    bout: Indices
    choice: Indices

    @property
    def sides(self) -> NDArray[np.object_]:
        return np.array(["right", "left"], dtype=object)[self.is_left.astype(int)]
