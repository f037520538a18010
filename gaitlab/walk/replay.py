"""Applying a log of edits to the heel strikes that detection found."""

from bisect import bisect, insort
from dataclasses import dataclass
from operator import attrgetter

import numpy as np

from gaitlab.errors import GaitError
from gaitlab.notes import Note
from gaitlab.walk.edits import Edit, StrideEdits
from gaitlab.walk.steps import EXCLUDED, RESTORED, Steps

_NEAR_S = 0.1  # an edit names its heel strike to within this, and no two lie closer
_BY_TIME = attrgetter("time_s")


@dataclass
class _Strike:
    """One row of `Steps`."""

    time_s: float
    is_left: bool
    bout: int = -1
    choice: int = 0


def replay(edits: StrideEdits, steps: Steps, duration_s: float) -> tuple[Steps, list[Note]]:
    """The steps after the edits, and notes on them."""
    if not edits.log:
        return steps, []
    strikes = [_Strike(*row) for row in zip(*(column.tolist() for column in steps), strict=True)]
    unmatched = []
    for edit in edits.log:
        if edit.action != "trim" and not _apply(edit, strikes, duration_s):
            unmatched.append(edit)
    columns = (np.array([getattr(strike, name) for strike in strikes]) for name in Steps._fields)
    return Steps(*columns), _notes(edits, unmatched)


def _apply(edit: Edit, strikes: list[_Strike], duration_s: float) -> bool:
    """Change `strikes`. Returns False if the edit's heel strike is not among them."""
    index = _nearest(strikes, edit.time_s)
    strike = strikes[index]
    if edit.action == "add":
        is_left = not strike.is_left if edit.side is None else edit.side == "left"
        _insert(strikes, _Strike(edit.time_s, is_left), duration_s)
    elif abs(strike.time_s - edit.time_s) > _NEAR_S:
        return False
    elif edit.action == "move":
        assert edit.to_s is not None
        del strikes[index]
        strike.time_s = edit.to_s
        _insert(strikes, strike, duration_s)
    elif edit.action == "restore":
        strike.choice = RESTORED
    elif edit.action == "exclude":
        strike.choice = EXCLUDED
    elif len(strikes) > 3:
        del strikes[index]
    else:
        raise GaitError(
            "A stride needs three heel strikes. Add one before deleting more.", code="bad-edit"
        )
    return True


def _nearest(strikes: list[_Strike], time_s: float) -> int:
    after = bisect(strikes, time_s, key=_BY_TIME)
    beside = max(after - 1, 0), min(after, len(strikes) - 1)
    return min(beside, key=lambda index: abs(strikes[index].time_s - time_s))


def _insert(strikes: list[_Strike], new: _Strike, duration_s: float) -> None:
    neighbour = strikes[_nearest(strikes, new.time_s)]
    if not 0 <= new.time_s <= duration_s or abs(neighbour.time_s - new.time_s) < _NEAR_S:
        raise GaitError(
            f"No heel strike can go at {new.time_s:.2f} s. Keep it inside the recording (0 to "
            f"{duration_s:.2f} s) and {_NEAR_S} s or more from the others.",
            code="bad-edit",
        )
    insort(strikes, new, key=_BY_TIME)


def _notes(edits: StrideEdits, unmatched: list[Edit]) -> list[Note]:
    n_applied = len(edits) - len(unmatched)
    notes = [Note("edits-applied", f"{n_applied} edit(s) to the strides were applied.")]
    if edits.span_s:
        start_s, end_s = edits.span_s
        notes.append(Note("trimmed", f"An edit trims the walk to {start_s:.2f} to {end_s:.2f} s."))
    if unmatched:
        listed = ", ".join(f"{edit.action} at {edit.time_s:.2f} s" for edit in unmatched)
        text = (
            f"Edits with no heel strike near them had no effect: {listed}. Check that they were "
            "made on this recording."
        )
        notes.append(Note("edits-unmatched", text))
    return notes
