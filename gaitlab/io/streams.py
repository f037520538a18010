"""The three-axis signals in an export's tables, found by name or named by the user."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from gaitlab.errors import GaitError
from gaitlab.io import devices
from gaitlab.io.clock import clock_columns
from gaitlab.io.names import (
    ACCELERATIONS,
    kind_of,
    label_of,
    split_unit,
    triples,
    words,
)
from gaitlab.io.table import Table
from gaitlab.io.units import are_counts, gravity_unit, spelled
from gaitlab.recording import Array

Columns = Mapping[str, Any] | Sequence[str | int] | str

_SENSOR_COLUMN = re.compile(r"(sensor|device|imu)( (id|name|type))?|placement|site|location")


@dataclass(eq=False)
class Stream:
    """Three columns of a table that are one quantity from one sensor."""

    table: Table
    columns: tuple[int, ...]
    kind: str
    label: str = ""
    """Which sensor, in words. Empty for the only one, or for a phone's own."""
    stem: str = ""
    is_guess: bool = False
    clock: tuple[int | None, int | None] | None = None
    """The stamp and counter columns, where the user named them."""

    @cached_property
    def values(self) -> Array:
        axes = [self.table.numbers(column) for column in self.columns]
        for column, numbers in zip(self.columns, axes, strict=True):
            self.table.check_legible(column, numbers)
        return np.stack(axes, axis=1)

    @cached_property
    def complete(self) -> Array:
        """The rows that have a number for each axis."""
        if -1e9 < self.values.min(initial=0) <= self.values.max(initial=0) < 1e9:
            return self.values
        return self.values[(np.abs(self.values) < 1e9).all(axis=1)]

    @cached_property
    def gravity_unit(self) -> str | None:
        """The unit in which the signal holds gravity, if it does."""
        return gravity_unit(self.complete) if len(self.complete) > 1 else None

    @property
    def is_pure_gravity(self) -> bool:
        sizes = np.linalg.norm(self.complete[:: len(self.complete) // 2000 + 1], axis=1)
        return bool(self.gravity_unit and sizes.std() < 0.02 * sizes.mean())

    @property
    def units(self) -> list[str | None]:
        """The unit that each column's name states."""
        quantity = "gyro" if self.kind == "gyro" else "acc"
        stated = [spelled(split_unit(self.table.names[c])[1], quantity) for c in self.columns]
        shared = "g" if re.search(r"\bg ?f\b", self.stem) else next(filter(None, stated), None)
        return [unit or shared for unit in stated]

    @property
    def is_linear(self) -> bool:
        """Whether the names say that gravity has been taken out."""
        pattern = self.table.device.linear
        return self.kind == "linear" or bool(
            pattern and re.search(pattern, f"{self.table.title}|{self.stem}")
        )

    @property
    def rank(self) -> tuple[bool, ...]:
        """Lower for the stream to prefer among one sensor's."""
        text = f"{words(self.table.title)} {self.stem}"
        is_raw = bool(re.search(r"uncal|\braw\b(?! data)", text))
        is_coarse = bool(re.search(r"\bwr\b|wide", self.stem))
        return is_raw, self.is_linear, self.kind == "increment", "total" not in text, is_coarse

    def __str__(self) -> str:
        first, _, last = (self.table.names[column][:60] for column in self.columns)
        return f"{first!r} to {last!r}" + (f" of {self.table.title}" if self.table.title else "")


def find_streams(tables: list[Table], *, by_title: bool) -> list[Stream]:
    """Every stream in some tables. With `by_title`, a table's title tells its sensor too."""
    streams = []
    for table in tables:
        parts = _by_sensor(table) if len(tables) == 1 else [table]
        for part in parts:
            title = words(part.title.rpartition("/")[2])
            owner = words(part.sensor or (part.title if by_title else ""))
            found = _named_streams(part, title) if part.named else []
            if not found and (not part.named or _is_numbered(part)):
                found = _unnamed_streams(part, title)
            for stream in found:
                stream.label = label_of(f"{owner} {stream.stem}")
            streams += found
    is_sure = any(s.kind in ACCELERATIONS and not s.is_guess for s in streams)
    return [stream for stream in streams if not (is_sure and stream.is_guess and stream.stem)]


def _by_sensor(table: Table) -> list[Table]:
    """A table for each sensor, where a column says which sensor a row is from."""
    for index, name in enumerate(table.names):
        if _SENSOR_COLUMN.fullmatch(words(name)):
            groups = table.frame.groupby(table.column(index).to_numpy(), sort=False).indices
            groups = {key: rows for key, rows in groups.items() if len(rows) > 2}
            if 1 < len(groups) <= 50:
                return [
                    replace(
                        table, title=str(key), sensor=str(key), load=partial(table.frame.take, rows)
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
            otherwise = "gravity" if stream.is_pure_gravity else "gyro"
            stream.kind = "acc" if is_level and is_alone else otherwise
        elif stream.kind == "acc" and is_bare and by_title in ("linear", "gravity"):
            stream.kind = _as_titled(stream, by_title, title)
        elif not stream.kind:
            # A file's name can mislead ("walk_max"), so it rules a table out only if that is all.
            is_told = is_bare and by_title and (by_title != "other" or " " not in title)
            stream.kind, stream.is_guess = (
                (_as_titled(stream, by_title, title), False) if is_told else ("acc", True)
            )
        streams.append(stream)
    return streams


def _as_titled(stream: Stream, kind: str, title: str) -> str:
    """The kind that a file's name gives, unless the signal shows it to be an accelerometer's."""
    is_doubtful = kind in ("linear", "gravity") or "acc" in title
    if is_doubtful and stream.gravity_unit and not (kind == "gravity" and stream.is_pure_gravity):
        return "acc"
    return kind


def _is_numbered(table: Table) -> bool:
    return "axis1" in (words(name).replace(" ", "") for name in table.names)


def _unnamed_streams(table: Table, title: str) -> list[Stream]:
    """Take the columns after the clock as acceleration and then, if they can be, a gyroscope."""
    clocks = clock_columns(table, 0)
    free = [column for column in range(len(table.names)) if column not in clocks]
    free = [c for c in free if np.isfinite(table.numbers(c)).any()]
    sets = [Stream(table, tuple(free[i : i + 3]), "acc", is_guess=True) for i in (0, 3)]
    sets = [stream for stream in sets if len(stream.columns) == 3 and len(stream.complete) > 1]
    if not sets:
        return []
    if are_counts(sets[0].complete):
        raise GaitError(devices.COUNTS)
    if len(free) == 3:
        if kind_of(title) in ("gyro", "mag", "gravity"):
            sets[0].kind = _as_titled(sets[0], kind_of(title), title)
        return sets
    level = [stream for stream in sets if stream.gravity_unit]
    if len(level) != 1 or (level[0] is not sets[0] and len(free) % 3):
        return []
    for other in sets if len(free) % 3 == 0 else ():
        spread = other.complete.std(axis=0)
        if other is not level[0] and (np.abs(other.complete.mean(axis=0)) < 2 * spread).all():
            other.kind = "gyro"
            return [level[0], other]
    return level


def given_streams(tables: list[Table], columns: Columns) -> list[Stream]:
    """The streams that the `columns` keyword names, in each table that has them."""
    wanted = _roles(columns)
    streams, refusal = [], None
    for table in tables:
        try:
            clock = None
            if "time" in wanted:
                time = wanted["time"]
                clock = (None if time is None else _position(table, time), None)
            found = [
                Stream(
                    table, tuple(_position(table, key) for key in wanted[kind]), kind, clock=clock
                )
                for kind in ("acc", "gyro")
                if wanted.get(kind) is not None
            ]
        except GaitError as error:
            refusal = refusal or error
            continue
        for stream in found:
            stream.stem = split_unit(table.names[stream.columns[0]])[0].replace("x", "")
            stream.label = words(table.title) if len(tables) > 1 else ""
        if "acc" not in wanted and "gyro" not in wanted:
            found = [
                replace(s, clock=clock) for s in find_streams([table], by_title=len(tables) > 1)
            ]
        streams += found
    if refusal and not streams:
        raise refusal
    return streams


def _roles(columns: Columns) -> dict[str, Any]:
    def listed(keys: Any) -> list[Any]:
        if isinstance(keys, str):
            return [key.strip() for key in keys.split(",")]
        return list(keys) if np.iterable(keys) else [keys]

    if isinstance(columns, Mapping):
        roles = {k: v if k == "time" or v is None else listed(v) for k, v in columns.items()}
        for kind, prefix in (("acc", ""), ("acc", "acc_"), ("gyro", "gyro_")):
            if all(prefix + axis in roles for axis in "xyz"):
                roles[kind] = [
                    roles.pop(prefix + axis) and columns[prefix + axis] for axis in "xyz"
                ]
    else:
        keys = listed(columns)
        roles = {"time": keys.pop(0)} if len(keys) in (4, 7) else {}
        roles |= {"acc": keys[:3], "gyro": keys[3:] or None}
    axes = [roles[kind] for kind in ("acc", "gyro") if roles.get(kind) is not None]
    if set(roles) - {"time", "acc", "gyro"} or any(
        len(set(map(str, a))) != 3 or len(a) != 3 for a in axes
    ):
        raise GaitError(
            'columns= takes three different names for each signal, as in {"time": "t", "acc": '
            '["ax", "ay", "az"], "gyro": ["gx", "gy", "gz"]}, or a list in that order.'
        )
    return roles


def _position(table: Table, key: Any) -> int:
    for same in (str, words, lambda name: split_unit(name)[0]):
        matches = [i for i, name in enumerate(table.names) if same(name) == same(str(key))]
        if len(matches) == 1 and not isinstance(key, int):
            return matches[0]
    if str(key).isdecimal() and int(key) < len(table.names):
        return int(key)
    raise GaitError(
        f"columns= names {key!r}, but the table has {listing(table.names)}. "
        "Pass those names, or positions counted from 0."
    )


def listing(names: Sequence[str]) -> str:
    shown = ", ".join(repr(name[:60]) for name in names[:20])
    return shown + (f" and {len(names) - 20} more" if len(names) > 20 else "")
