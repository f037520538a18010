"""A person's corrections to the strides, as a log that can be saved and replayed."""

import json
import math
import os
from bisect import bisect, insort
from dataclasses import dataclass, replace
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gaitlab.errors import GaitError
from gaitlab.walk.strides import KEEP, LEAVE_OUT, Steps

_FORMAT, _VERSION = "gaitlab-stride-edits", 1
_ACTIONS = ("exclude", "restore", "add", "delete", "move")
_LARGEST_FILE = 10_000_000
_NEAR_S = 0.1


class Edit(NamedTuple):
    """One action at one time. `to_s` belongs to a move, and `side` to an added heel strike."""

    action: str
    time_s: float
    to_s: float | None = None
    side: str | None = None


@dataclass(frozen=True)
class StrideEdits:
    """Corrections for ``analyze(recording, edits=...)``. Each method returns a longer log.

    A heel strike is named by its time, to within 0.1 s, and a stride by its `start_s`. Starting
    from ``walk.edits`` records the recording's length in `n_samples`, so that the edits are
    refused for a different one.

    >>> edits = StrideEdits().exclude(4.5).move(6.12, 6.15)
    >>> len(edits), StrideEdits.from_json(edits.to_json()) == edits
    (2, True)
    """

    log: tuple[Edit, ...] = ()
    n_samples: int | None = None

    def exclude(self, *start_s: float) -> "StrideEdits":
        """Leave out the strides that start at these times."""
        return self._with(*(Edit("exclude", time) for time in start_s))

    def restore(self, *start_s: float) -> "StrideEdits":
        """Count the strides that start at these times, whatever excluded them."""
        return self._with(*(Edit("restore", time) for time in start_s))

    def add(self, time_s: float, side: str | None = None) -> "StrideEdits":
        """Add a heel strike. Without a `side`, it is the other foot than its nearest neighbour."""
        return self._with(Edit("add", time_s, side=side))

    def delete(self, time_s: float) -> "StrideEdits":
        """Remove a heel strike."""
        return self._with(Edit("delete", time_s))

    def move(self, time_s: float, to_s: float) -> "StrideEdits":
        """Shift a heel strike."""
        return self._with(Edit("move", time_s, to_s))

    def undo(self) -> "StrideEdits":
        """Drop the last edit."""
        return replace(self, log=self.log[:-1])

    def __len__(self) -> int:
        return len(self.log)

    def to_json(self) -> str:
        """The text of an edits file."""
        log = [{k: v for k, v in edit._asdict().items() if v is not None} for edit in self.log]
        content = {"format": _FORMAT, "version": _VERSION, "n_samples": self.n_samples}
        return json.dumps(content | {"edits": log}, indent=1) + "\n"

    @classmethod
    def from_json(cls, text: str | bytes) -> "StrideEdits":
        """Read what `to_json` wrote."""
        try:
            content = json.loads(text.lstrip("\ufeff") if isinstance(text, str) else text)
            if content["format"] != _FORMAT:
                raise KeyError("format")
            version, n_samples = int(content["version"]), content.get("n_samples")
            if version <= _VERSION:
                empty = cls(n_samples=None if n_samples is None else int(n_samples))
                return empty._with(*(Edit(**edit) for edit in content["edits"]))
        except (KeyError, OverflowError, RecursionError, TypeError, ValueError) as error:
            raise GaitError(
                f"This is no stride edits file, or a damaged one ({error}). Pass a file that "
                "StridePicker or StrideEdits.save wrote."
            ) from error
        raise GaitError(f"These edits have format version {version}. Upgrade gaitlab to read them.")

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> Path:
        """Write the edits. A file that holds something else is replaced only with `overwrite`."""
        target, content = Path(path), self.to_json().encode()
        draft = target.with_name(f".{target.name}.{os.getpid()}.part")
        try:
            if not overwrite and target.exists() and target.read_bytes() != content:
                raise GaitError(f"{target} exists. Choose another name, or pass overwrite=True.")
            draft.write_bytes(content)
            draft.replace(target)
        except OSError as error:
            raise GaitError(
                f"Cannot write {target} ({error.strerror}). Check the folder."
            ) from error
        return target

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "StrideEdits":
        """Read a file that `save` wrote."""
        try:
            with open(path, "rb") as file:
                return cls.from_json(file.read(_LARGEST_FILE))
        except OSError as error:
            raise GaitError(f"Cannot read {path} ({error.strerror}). Check the path.") from error

    def _with(self, *edits: Edit) -> "StrideEdits":
        return replace(self, log=self.log + tuple(map(_checked, edits)))


def _checked(edit: Edit) -> Edit:
    if edit.action not in _ACTIONS:
        raise GaitError(f"The action is {edit.action!r}. Use one of {', '.join(_ACTIONS)}.")
    if edit.side not in (None, "left", "right"):
        raise GaitError(f"side is {edit.side!r}. Use 'left' or 'right'.")
    to_s = _seconds(edit.to_s) if edit.action == "move" else None
    return Edit(edit.action, _seconds(edit.time_s), to_s, edit.side)


def _seconds(value: object) -> float:
    if not isinstance(value, int | float | np.integer | np.floating) or not math.isfinite(value):
        raise GaitError(f"An edit's time is {value!r}. Give a number of seconds.")
    return float(value)


def replay(edits: StrideEdits, steps: Steps, duration_s: float) -> tuple[Steps, list[str]]:
    """The steps after the edits, and notes on them."""
    if not edits.log:
        return steps, []
    rows = [list(row) for row in zip(*(column.tolist() for column in steps), strict=True)]

    def nearest(time_s: float) -> tuple[int, float]:
        after = bisect(rows, time_s, key=itemgetter(0))
        beside = {max(after - 1, 0), min(after, len(rows) - 1)}
        return min(((i, abs(rows[i][0] - time_s)) for i in beside), key=itemgetter(1))

    def place(row: list) -> None:
        if not 0 <= row[0] <= duration_s or nearest(row[0])[1] < _NEAR_S:
            raise GaitError(
                f"No heel strike can go at {row[0]:.2f} s. Keep it inside the recording (0 to "
                f"{duration_s:.2f} s) and {_NEAR_S} s or more from the others."
            )
        insort(rows, row, key=itemgetter(0))

    unmatched = []
    for edit in edits.log:
        near, distance = nearest(edit.time_s)
        if edit.action == "add":
            is_left = not rows[near][1] if edit.side is None else edit.side == "left"
            place([edit.time_s, is_left, -1, 0])
        elif distance > _NEAR_S:
            unmatched.append(f"{edit.action} at {edit.time_s:.2f} s")
        elif edit.action == "move":
            place([edit.to_s, *rows.pop(near)[1:]])
        elif edit.action != "delete":
            rows[near][3] = KEEP if edit.action == "restore" else LEAVE_OUT
        elif len(rows) > 3:
            del rows[near]
        else:
            raise GaitError("A stride needs three heel strikes. Add one before deleting more.")
    notes = [f"{len(edits) - len(unmatched)} edit(s) to the strides were applied."]
    if unmatched:
        notes.append(f"Edits with no heel strike near them had no effect: {', '.join(unmatched)}.")
    return Steps(*map(np.array, zip(*rows, strict=True))), notes
