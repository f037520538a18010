"""Where a recording of several days is cut, so that each row's samples fit in memory."""

from itertools import pairwise
from math import ceil
from typing import NamedTuple

import numpy as np

from gaitlab.io import Pieces
from gaitlab.io.table import MAX_SAMPLES

DAY_S = 86_400
_LONGEST_WHOLE_S = 26 * 3600  # a logger that is worn for a day is seldom taken off on the minute
_MOST_SAMPLES = 9_500_000  # a day at a nominal 100 Hz


class Part(NamedTuple):
    """A day, counted in 24 hours from the file's first sample, or at a high rate a share of one."""

    name: str
    day: int
    start_s: float
    end_s: float


def parts_of(pieces: Pieces) -> list[Part]:
    """The parts of a recording in pieces of a day. None if it is short enough to take whole."""
    spans = [(start, min(end, pieces.duration_s + 1)) for start, end in pieces.spans]
    length_s, rate = spans[-1][1] - spans[0][0], pieces.sampling_rate_hz
    is_one_day = len(spans) == 1 or length_s <= _LONGEST_WHOLE_S
    if is_one_day and length_s * rate <= MAX_SAMPLES:
        return []
    parts = []
    for start_s, end_s in spans:
        day, n = int(start_s // DAY_S) + 1, ceil((end_s - start_s) * rate / _MOST_SAMPLES)
        for i, span in enumerate(pairwise(np.linspace(start_s, end_s, n + 1).tolist()), 1):
            name = f"day {day}, part {i} of {n}" if n > 1 else f"day {day}"
            parts.append(Part(name, day, *span))
    return parts
