"""The three-axis signals in an export's tables, found by their names or else by their values."""

import re
from dataclasses import replace
from functools import partial

import numpy as np

from gaitlab.errors import GaitError
from gaitlab.io import devices
from gaitlab.io.names import ACCELERATIONS, kind_of, label_of, split_unit, triples, words
from gaitlab.io.streams.clock_column import clock_columns
from gaitlab.io.streams.evidence import are_counts, is_pure_gravity, is_turning, only_rises
from gaitlab.io.streams.stream import Stream
from gaitlab.io.table import Table, listing
from gaitlab.notes import Note, cure, joined
from gaitlab.recording import Array

_SENSOR_COLUMN = re.compile(r"(sensor|device|imu)( (id|name|type))?|placement|site|location")


def find_streams(tables: list[Table], *, by_title: bool) -> list[Stream]:
    """Every stream in some tables. With `by_title`, a table's title tells its sensor too."""
    streams = []
    for table in tables:
        parts = _by_sensor(table) if len(tables) == 1 else [table]
        for part in parts:
            title = words(part.title.rpartition("/")[2])
            owner = words(part.title if by_title or part.titles_sensor else "")
            found = _named_streams(part, title) if part.named else []
            if not found and (not part.named or _is_numbered(part)):
                found = _unnamed_streams(part, title)
            for stream in found:
                stream.label = label_of(f"{owner} {stream.stem}")
            streams += found
    is_sure = any(s.kind in ACCELERATIONS and not s.is_guess for s in streams)
    # Columns of an unknown name count only if nothing is named, and first if they hold gravity.
    unknown = [stream for stream in streams if stream.is_guess and stream.stem]
    if not is_sure and len(unknown) > 1 and any(stream.gravity_unit for stream in unknown):
        return [stream for stream in streams if stream not in unknown or stream.gravity_unit]
    return [stream for stream in streams if not (is_sure and stream in unknown)]


def _by_sensor(table: Table) -> list[Table]:
    """A table for each sensor, where a column says which sensor a row is from."""
    for index, name in enumerate(table.names):
        if _SENSOR_COLUMN.fullmatch(words(name)):
            groups = table.frame.groupby(table.column(index).to_numpy(), sort=False).indices
            groups = {key: rows for key, rows in groups.items() if len(rows) > 2}
            if 1 < len(groups) <= 50:
                return [
                    replace(
                        table,
                        title=str(key),
                        titles_sensor=True,
                        load=partial(table.frame.take, rows),
                    )
                    for key, rows in groups.items()
                ]
    return [table]


def _named_streams(table: Table, title: str) -> list[Stream]:
    found = triples(tuple(table.names))
    by_title = kind_of(title) if len(found) == 1 else ""
    streams = []
    for triple in found:
        stream = Stream(table, triple.columns, triple.kind, stem=triple.stem)
        is_bare = not label_of(triple.stem) and not kind_of(triple.stem)
        if stream.kind == "g":  # gx is a gyroscope to some, and gravity or g-force to others
            is_level = stream.gravity_unit is not None
            is_alone = not any(other.kind in ACCELERATIONS for other in found)
            otherwise = "gravity" if is_pure_gravity(stream.complete) else "gyro"
            stream.kind = "acc" if is_level and is_alone else otherwise
        elif stream.kind == "acc" and is_bare and by_title in ("linear", "gravity"):
            stream.kind = _as_titled(stream, by_title, title)
        elif not stream.kind:
            # A file's name can mislead ("walk_max"), so it rules a table out only if that is all.
            is_told = is_bare and by_title and (by_title != "other" or " " not in title)
            if is_told:
                stream.kind = _as_titled(stream, by_title, title)
            else:
                stream.kind, stream.is_guess = "acc", True
        streams.append(stream)
    return streams


def _as_titled(stream: Stream, kind: str, title: str) -> str:
    """The kind that a file's name gives, unless the signal shows it to be an accelerometer's."""
    is_doubtful = kind in ("linear", "gravity") or "acc" in title
    if is_doubtful and stream.gravity_unit:
        return kind if kind == "gravity" and is_pure_gravity(stream.complete) else "acc"
    return kind


def _is_numbered(table: Table) -> bool:
    return "axis1" in (words(name).replace(" ", "") for name in table.names)


def _unnamed_streams(table: Table, title: str) -> list[Stream]:
    """Take the columns after the clock as acceleration and then, if they can be, a gyroscope."""
    clocks = clock_columns(table, 0)
    numbers = {c: table.numbers(c) for c in range(len(table.names)) if c not in clocks}
    free = [c for c, x in numbers.items() if np.isfinite(x).any() and not only_rises(x)]
    while len(free) % 3 and _is_label(numbers[free[0]]):
        del free[0]
    threes = [tuple(free[i : i + 3]) for i in range(0, len(free) - 2, 3)]
    sets = [Stream(table, columns, "acc", is_guess=True) for columns in threes]
    sets = [stream for stream in sets if len(stream.complete) > 1]
    if not sets or (len(free) == 3 and _is_label(numbers[free[0]]) and free[1] - free[0] > 1):
        return []
    if are_counts(sets[0].complete):
        raise GaitError(devices.COUNTS, code="activity-counts")
    if len(free) == 3:
        if kind_of(title) in ("gyro", "mag", "gravity"):
            sets[0].kind = _as_titled(sets[0], kind_of(title), title)
        return sets
    level = [stream for stream in sets[:2] if stream.gravity_unit]
    if len(level) != 1 or (level[0] is not sets[0] and len(free) % 3):
        return []
    [acc] = level
    if any(
        s.gravity_unit == acc.gravity_unit and not is_pure_gravity(s.complete) for s in sets[2:]
    ):
        return []  # several sensors, and nothing says which is which
    if len(free) % 3:
        return [acc]
    for other in sets[:2]:
        if other is not acc and is_turning(other.complete, acc.complete):
            other.kind = "gyro"
            return [acc, other]
    return [acc]


def _is_label(numbers: Array) -> bool:
    """Whether a column numbers a person, a sensor or an activity."""
    some = numbers[:: len(numbers) // 2000 + 1]
    return not np.any(some % 1) and np.mean(np.diff(some) != 0) < 0.02


def no_sensor(tables: list[Table], streams: list[Stream], passed_over: list[Note]) -> GaitError:
    """Why an export without an accelerometer or a gyroscope is refused."""
    kinds = {stream.kind for stream in streams}
    if "mag" in kinds:
        return GaitError(
            "This file holds a magnetometer's readings, not acceleration. "
            "Record and export the accelerometer.",
            code="no-acceleration",
        )
    if "gravity" in kinds:
        return GaitError(
            "This file holds only the direction of gravity, without the movement. "
            "Pass the accelerometer's file, or the whole export.",
            code="no-acceleration",
        )
    if not tables:
        summary = (
            "There is no table of samples here: the archive, workbook or folder is empty or holds "
            "other things. Pass the accelerometer's export."
        )
        return GaitError(joined(" ", [summary, *passed_over[:2]]), code="no-samples")
    table = max(tables, key=lambda table: len(triples(tuple(table.names))))
    if any("count" in name.lower().replace("counter", "") for name in table.names):
        return GaitError(devices.COUNTS, code="activity-counts")
    cause = table.device.hint if table.names[0] == "column 1" else ""
    if streams:
        cause = f" {streams[0]} are positions, angles or the like, by their names."
    elif axis := missing_axis(table.names):
        cause = f" The axis {axis} is missing."
    example = {"time": 0, "acc": [1, 2, 3]}
    return GaitError(
        f"No x, y and z of acceleration were found among the columns {listing(table.names)}."
        + cause
        + cure(" If they are there, name them: for example, {pass} {columns}.", columns=example),
        code="no-acceleration",
    )


def missing_axis(names: list[str]) -> str:
    """The axis that would complete two columns to a triple."""
    taken = {column for triple in triples(tuple(names)) for column in triple.columns}
    stems = [split_unit(name)[0] for i, name in enumerate(names[:100]) if i not in taken]
    for axis in "xyz":
        renamed = {re.sub(r"[xyz]\b|\b[xyz]", axis, stem) for stem in stems}
        if triples((*stems, *renamed.difference(stems))):
            return axis
    return ""
