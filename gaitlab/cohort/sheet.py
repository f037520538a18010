"""From the rows of a participants sheet to tasks: which column means what."""

import os
import re
from pathlib import Path
from typing import Any
from unicodedata import normalize

import numpy as np

from gaitlab.cohort.cells import FILE_COLUMN, PERSON_COLUMN, column, names_files
from gaitlab.cohort.tables import Rows, may_be_thousands, number, typed, unescaped
from gaitlab.cohort.tasks import FILE_OPTIONS, READ_OPTIONS, Task, parse_axes
from gaitlab.errors import GaitError
from gaitlab.io.names import words

_SPEED_UNITS = {"": 1, "mps": 1, "m s": 1, "m sec": 1, "cm s": 0.01, "mph": 0.44704}
_SPEED_UNITS |= dict.fromkeys(("km h", "kmh", "kph"), 1 / 3.6)
_SPEED = rf"(?:walking |gait |treadmill )?speed(?: in)? ?({'|'.join(_SPEED_UNITS)})"
# For each role, the headings that may stand for it, the surest first.
_HEADINGS = {
    "file": ("file", FILE_COLUMN),
    "person": ("person", PERSON_COLUMN, "id|pid"),
    "group": ("group", "label|cohort|gruppe|groupe|grupo|groep"),
    "session": ("session", "(session|visit)( (id|no|number))?|time ?point"),
    "age": ("age( (in )?(y|yrs?|years))?",),
    "speed_mps": ("speed mps", _SPEED),
    "distance_m": ("distance( m)?",),
    "gate_start_s": ("(gate start|start gate)( s)?",),
    "gate_end_s": ("(gate end|end gate)( s)?",),
    "heel_strikes_s": ("heel strikes( s| file)?",),
    "edits": ("(stride )?edits( file)?",),
    "sampling_rate_hz": ("sampl(e|ing) rate( hz)?",),
}
_HEADINGS |= {f"{side}_leg": (f"{side} leg( file)?",) for side in ("left", "right")}
_HEADINGS = _HEADINGS | {
    name: (words(name),)
    for name in (*READ_OPTIONS, "axes", "first_side", "n_harmonics")
    if name not in _HEADINGS
}
_NUMBERS = ("speed_mps", "distance_m", "gate_start_s", "gate_end_s", "sampling_rate_hz")
_YES_NO = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}


def sheet_tasks(rows: Rows, name: str, base: Path, notes: list[str]) -> list[Task]:
    """A task for each row under the header, with paths that start from `base`."""
    filled = [(at + 1, [*map(unescaped, row)]) for at, row in enumerate(rows) if any(row)]
    (_, header), *lines = filled or [(0, [])]
    lines = [(line, row) for line, row in lines if row != header]
    if lines and all(re.fullmatch(r"|[(\[].*[)\]]", cell) for cell in lines[0][1]):  # units
        units = lines.pop(0)[1] + [""] * len(header)
        header = [f"{name} {unit}".strip() for name, unit in zip(header, units, strict=False)]
    if not lines:
        raise GaitError(f"{name} lists no recordings. Add a row for each, under the header.")
    body = [row for _, row in lines]
    roles = _roles(header, body, name)
    notes += [
        f"The column {header[i]!r} of {name} was taken as {role}."
        for role, i in roles.items()
        if words(header[i]) != words(role)
    ]
    columns = {role: column(body, i) for role, i in roles.items()}
    for role in ("person", "group", "session"):
        if role in columns:
            columns[role] = _one_spelling(columns[role], role, notes)
    extras: dict[str, Any] = {}
    for i, heading in enumerate(header):
        if i not in roles.values() and (heading or any(column(body, i))):
            is_taken = not heading or heading in extras or heading in _HEADINGS
            extras[f"{heading or 'column'} {i + 1}" if is_taken else heading] = typed(
                column(body, i)
            )
    unit = re.fullmatch(_SPEED, words(header[roles["speed_mps"]])) if "speed_mps" in roles else None

    tasks = []
    for i, (line, row) in enumerate(lines):
        cells = {role: values[i] for role, values in columns.items() if values[i]}
        task = Task(cells.get("file", f"{name} row {line}"), None, base)
        task.labels = {role: cells.pop(role, "") for role in ("person", "group", "session")}
        task.labels |= {heading: values[i] for heading, values in extras.items()}
        try:
            if any(row[len(header) :]):
                raise GaitError(
                    "It has more cells than the header. Put quotation marks round any cell that "
                    "holds a comma."
                )
            _fill(task, cells, _SPEED_UNITS[unit[1] if unit else ""])
        except GaitError as error:
            task.problem = f"Row {line} of {name}: {error}"
        tasks.append(task)
    return tasks


def _roles(header: list[str], body: Rows, name: str) -> dict[str, int]:
    headings, roles = [*map(words, header)], {}
    for role, patterns in _HEADINGS.items():
        for pattern in patterns:
            found = [i for i, heading in enumerate(headings) if re.fullmatch(pattern, heading)]
            if role == "file" and len(found) > 1:
                found = [i for i in found if names_files(column(body, i))] or found
            if len(found) > 1:
                raise GaitError(
                    f"{name} has two columns for {role}: {header[found[0]]!r} and "
                    f"{header[found[1]]!r}. Rename one."
                )
            if found:
                roles[role] = found[0]
                break
    files = [i for i in range(len(header)) if names_files(column(body, i))]
    for side in ("left", "right"):
        found = [i for i in files if side in headings[i].split() and i not in roles.values()]
        if len(found) == 1:
            roles.setdefault(f"{side}_leg", found[0])
    if "file" not in roles:
        files = [i for i in files if i not in roles.values()]
        if len(files) != 1:
            raise GaitError(
                f"{name} looks like a participants sheet, but none of its columns "
                f"({', '.join(header)[:200]}) is called file. Add one, with each recording's path."
            )
        roles["file"] = files[0]
    return roles


def _one_spelling(cells: list[str], role: str, notes: list[str]) -> list[str]:
    """Labels that differ only in case or spacing, all spelled as the first of them."""
    first: dict[str, str] = {}
    cells = [" ".join(normalize("NFC", cell).split()) for cell in cells]
    spelled = [first.setdefault(_folded(cell), cell) for cell in cells]
    changed = dict.fromkeys(
        (old, new) for old, new in zip(cells, spelled, strict=True) if old != new
    )
    notes += [f"The {role} {old!r} was taken to be {new!r}." for old, new in changed]
    return spelled


def _folded(text: str) -> str:
    return " ".join(normalize("NFC", text).casefold().split())


def _fill(task: Task, cells: dict[str, str], speed_unit_mps: float) -> None:
    """Set a task's source, age and options from the filled cells of its row."""
    if "age" in cells:
        age = number(cells["age"])
        task.labels["age"] = np.nan if age is None else age
        task.notes += [f"The age {cells['age']!r} is no number and was left out."] * (age is None)
    if "file" not in cells:
        raise GaitError("It names no file. Fill in the path, or delete the row.")
    task.source = task.base / _located(cells["file"], task)
    options: dict[str, Any] = {}
    for role, cell in cells.items():
        value = number(cell)
        if role in ("file", "age") or (value is not None and np.isnan(value)):
            continue
        if role in (*_NUMBERS, "n_harmonics"):
            if value is None or (may_be_thousands(cell) and role != "speed_mps"):
                raise GaitError(f"{role} is {cell!r}. Write a plain number, or leave it empty.")
            options[role] = int(value) if role == "n_harmonics" and value.is_integer() else value
        elif role == "has_gravity":
            if cell.lower() not in _YES_NO:
                raise GaitError(f"has_gravity is {cell!r}. Write yes or no, or leave it empty.")
            options[role] = _YES_NO[cell.lower()]
        elif role in FILE_OPTIONS:
            options[role] = _located(cell, task)
        else:
            plain = cell.lower() if role == "first_side" else cell
            options[role] = parse_axes(cell) if role == "axes" else plain
    if "speed_mps" in options:
        options["speed_mps"] *= speed_unit_mps
    gates = [options.pop(role) for role in ("gate_start_s", "gate_end_s") if role in options]
    if len(gates) == 1:
        raise GaitError("It has one gate time. Give both gate_start_s and gate_end_s.")
    if "distance_m" in options and ("speed_mps" in options or not gates):
        task.labels["distance_m"] = options.pop("distance_m")
        task.notes.append("The distance was not used: that takes gate times and no given speed.")
    task.options = options | ({"gates_s": gates} if gates else {})


def _located(cell: str, task: Task) -> str:
    """The path in a cell, allowing for Windows, which ignores case and hides extensions."""
    written = os.path.expanduser(cell.strip('"'))
    if os.path.exists(task.base / written):
        return written
    path = Path(written.replace("\\", "/"))
    found = Path(path.anchor)
    for part in path.parts[bool(path.anchor) :]:
        if not os.path.exists(task.base / found / part):
            try:
                there = list((task.base / found).iterdir())
            except (OSError, ValueError):
                return written
            alike = [x.name for x in there if _folded(part) == _folded(x.name)]
            alike = alike or [x.name for x in there if _folded(part) == _folded(x.stem)]
            if len(alike) != 1:
                return written
            part = alike[0]
        found /= part
    if found != path:
        task.notes.append(f"The sheet's {cell} was taken to be {found}.")
    return str(found)
