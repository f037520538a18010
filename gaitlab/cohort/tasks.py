"""One recording's share of a cohort: what to open, with which settings, and what came of it."""

import json
import os
import re
from dataclasses import dataclass, field
from inspect import signature
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from gaitlab.cohort.tables import encodable, number, text_rows
from gaitlab.errors import GaitError
from gaitlab.events.orientation import given_frame
from gaitlab.io import read
from gaitlab.measures.spectrum import recording_harmonics
from gaitlab.recording import Recording
from gaitlab.signals import AXES, even_samples
from gaitlab.walk import StrideEdits, Walk, analyze
from gaitlab.walk.summary import profile_table

READ_OPTIONS = tuple(x for x in signature(read).parameters if x not in ("source", "name"))
ANALYZE_OPTIONS = tuple(signature(analyze).parameters)[1:]
FILE_OPTIONS = ("left_leg", "right_leg", "edits", "heel_strikes_s")
"""Options that belong to one recording, and that may name a file."""

_FOR_LEGS_TOO = ("sampling_rate_hz", "acc_unit", "gyro_unit", "time_unit")
_LARGEST_TIMES_FILE = 20_000_000


@dataclass
class Task:
    """A row to be. Paths in `options` start from `base`.

    A `problem` is an error known already, and `title` the name of a phone export.
    """

    file: str
    source: Path | Recording | None
    base: Path = field(default_factory=Path.cwd)
    options: dict[str, Any] = field(default_factory=dict)
    labels: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    problem: str = ""
    title: str = ""
    wants_report: bool = False

    def __post_init__(self) -> None:
        self.file = encodable(self.file)

    def paths(self) -> list[Path]:
        """The files and folders that the task names."""
        named = [self.source, *(self._option(name) for name in FILE_OPTIONS)]
        return [path for path in named if isinstance(path, Path)]

    def settings(self) -> str:
        return as_json(self.options)

    def recording(self) -> Recording:
        if self.problem or self.source is None:
            raise GaitError(self.problem)
        if isinstance(self.source, Recording):
            return self.source
        return read(self.source, **{k: v for k, v in self.options.items() if k in READ_OPTIONS})

    def walk(self, recording: Recording) -> Walk:
        options = {name: self._option(name) for name in ANALYZE_OPTIONS if name in self.options}
        shared = {k: v for k, v in self.options.items() if k in _FOR_LEGS_TOO}
        for name in ("left_leg", "right_leg"):
            if isinstance(options.get(name), Path):
                try:
                    options[name] = read(options[name], **shared)
                except GaitError as error:
                    raise GaitError(f"The {name.replace('_', ' ')}: {error}") from error
        if isinstance(options.get("heel_strikes_s"), Path):
            options["heel_strikes_s"] = _times_in(options["heel_strikes_s"])
        if isinstance(options.get("edits"), dict):
            options["edits"] = StrideEdits.from_json(json.dumps(options["edits"]))
        return analyze(recording, **options)

    def _option(self, name: str) -> Any:
        value = self.options.get(name)
        if name in FILE_OPTIONS and isinstance(value, str | os.PathLike):
            return self.base / os.path.expanduser(value)
        return value


@dataclass
class Outcome:
    """What a worker sends back: small tables, and never the samples."""

    numbers: dict[str, float] = field(default_factory=dict)
    strides: pd.DataFrame | None = None
    profile: pd.DataFrame | None = None
    group: str = ""
    simulated: bool = False
    notes: list[str] = field(default_factory=list)
    error: str = ""
    report: str = ""


def perform(task: Task, recipe: str) -> Outcome:
    """Measure one recording. Whatever goes wrong becomes the outcome's `error`."""
    outcome = Outcome()
    try:
        recording = task.recording()
        outcome.group, outcome.simulated = recording.group, recording.simulated
        outcome.notes = list(recording.notes)
        if recipe == "published":
            _as_published(recording, task.options.get("axes"), outcome)
        else:
            walk = task.walk(recording)
            outcome.numbers, outcome.notes = walk.summary.to_dict(), walk.notes
            outcome.strides, outcome.profile = walk.strides, walk.profile
            outcome.report = repr(walk) if task.wants_report else ""
    except GaitError as error:
        outcome.error = str(error)
    except MemoryError:
        outcome.error = "There is too little memory for this recording. Pass jobs=1, or cut it up."
    except Exception as error:  # a fault that one file brings out must not cost the other rows
        outcome.error = (
            f"gaitlab failed unexpectedly ({type(error).__name__}: {error}). To see where, open "
            "this recording alone with gl.read and gl.analyze."
        )
    return outcome


def _as_published(recording: Recording, axes: dict[str, str] | None, outcome: Outcome) -> None:
    """The post's recipe, which looks neither for steps nor for the body's axes."""
    samples = even_samples(recording)
    if samples.acc is None:
        raise GaitError("The recording holds only a gyroscope. Pass the accelerometer's file.")
    acc, names = (
        (samples.acc @ given_frame(axes).T, AXES) if axes else (samples.acc, ("x", "y", "z"))
    )
    found = recording_harmonics(acc, sampling_rate_hz=samples.rate_hz, recipe="published")
    outcome.notes += [*samples.notes, *found.notes]
    for prefix, values in (("band_hr", found.ratio), ("fundamental_hz", found.fundamental_hz)):
        outcome.numbers |= {f"{prefix}_{name}": values[i] for i, name in enumerate(names)}
    outcome.profile = profile_table(found, names)


def parse_axes(text: str) -> dict[str, str]:
    """Body axes from text.

    >>> parse_axes("vt=x, ap=-z")
    {'vt': 'x', 'ap': '-z'}
    """
    pair = r"(ap|vt|ml)\W*?[=:]['\" ]*([-+]?[xyz])\b"
    plain = text.lower().replace("−", "-")
    pairs = re.findall(pair, plain)
    if len(dict(pairs)) < max(2, len(pairs)) or re.search(r"\w", re.sub(pair, "", plain)):
        raise GaitError(f"The axes are {text!r}. Name two body axes, as in vt=x,ap=-z.")
    return {body: sensor.lstrip("+") for body, sensor in pairs}


def _times_in(path: Path) -> list[float]:
    """The times in a footswitch file: one column or row of numbers, or a column called time."""
    try:
        with path.open("rb") as file:
            rows = [
                row for row in text_rows(file.read(_LARGEST_TIMES_FILE)) if "".join(row).strip()
            ]
    except OSError as error:
        raise GaitError(f"{path} cannot be read ({error.strerror}). Check the path.") from error
    header = rows.pop(0) if rows and all(number(cell) is None for cell in rows[0] if cell) else []
    named = [i for i, name in enumerate(header) if re.search(r"(?i)time|heel.?strike", name)]
    if len(rows) == 1 and not header:
        cells = " ".join(rows[0]).split()
    elif sum(map(bool, header)) > 1:
        cells = ["".join(row[named[0] : named[0] + 1]) for row in rows] if len(named) == 1 else []
    else:  # a decimal comma splits a lone column in two, and real columns join into no number
        cells = [",".join(row).strip(",") for row in rows]
    times = [time for time in map(number, cells) if time is not None and np.isfinite(time)]
    if not cells or len(times) < len(cells):
        raise GaitError(
            f"{path.name} is no list of heel strikes. Give seconds, both feet in order, in one "
            "column, or in a column called time_s."
        )
    return times


def as_json(options: dict[str, Any]) -> str:
    """Options as JSON. Of a leg that was passed as a Recording, only its name."""
    return json.dumps(options, default=_plain, sort_keys=True)


def _plain(value: Any) -> Any:
    if isinstance(value, StrideEdits):
        return json.loads(value.to_json())
    if isinstance(value, Recording):
        return {"recording": value.name}
    return value.tolist() if hasattr(value, "tolist") else str(value)
