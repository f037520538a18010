"""JSON and MATLAB files: find the tables in a tree of records, structs and arrays."""

import json
import re
import tempfile
import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from gaitlab.io import devices
from gaitlab.io.formats.file import File, library
from gaitlab.io.formats.text.dialect import decode
from gaitlab.io.names import ACCELERATIONS, RATE, clock_role, is_private, triples, words
from gaitlab.io.table import NoTableError, Table, check_files, damaged, frame_table

_FEWEST_SAMPLES = 10  # fewer are settings or events
_SENSOR_KEY = re.compile(r"sensor( name| type)?|name|type")


def json_tables(file: File) -> list[Table]:
    text = decode(file.whole())[0]
    with damaged("JSON file"):
        try:
            tree = json.loads(text)
        except json.JSONDecodeError:  # a record a line
            tree = [json.loads(line.rstrip(", ")) for line in text.splitlines() if line.strip()]
    return _tables(tree, "JSON", "records with x, y and z")


def matlab_tables(file: File) -> list[Table]:
    matio = library("matio", "a MATLAB file")
    with damaged("MATLAB file"), tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about objects that are not needed
        path = Path(folder, "recording.mat")  # the library opens nothing but a path
        path.write_bytes(file.whole())
        variables = matio.load_from_mat(str(path))
    tree = {name: _plain(value) for name, value in variables.items() if name[:2] != "__"}
    return _tables(tree, "MATLAB", "an array with a column for each axis, or a timetable")


def _plain(value: Any) -> Any:
    """MATLAB's structs and cells as dictionaries, and its arrays without needless dimensions."""
    if not isinstance(value, np.ndarray | np.void):
        return value
    value = np.squeeze(value)
    if not value.dtype.names and value.dtype.kind != "O":
        return value[()]
    if value.ndim:
        return {str(number): _plain(item) for number, item in enumerate(value.flat, 1)}
    if value.dtype.names:
        return {name: _plain(value[name][()]) for name in value.dtype.names}
    return _plain(value[()])


def _tables(tree: Any, kind: str, wanted: str) -> list[Table]:
    with damaged(f"{kind} file"):
        tables = [t for t in _search(tree, "", {}) if not t.named or triples(tuple(t.names))]
    kinds = {triple.kind for table in tables for triple in triples(tuple(table.names))}
    if kinds.intersection(ACCELERATIONS):  # the bare matrices beside it are something else
        tables = [table for table in tables if table.named]
    if not tables:
        raise NoTableError(
            f"No sensor's samples were found in this {kind} file. Save {wanted}.", code="no-samples"
        )
    check_files(len(tables))
    return tables


def _search(node: Any, title: str, above: dict[str, Any]) -> Iterator[Table]:
    """The tables at and under a node. `above` holds the rates and clocks of the levels over it."""
    if isinstance(node, pd.DataFrame) and len(node):
        yield replace(frame_table(node), title=title, rate_hz=_rate_hz(above))
    elif isinstance(node, list) and node and all(isinstance(item, dict) for item in node):
        yield from _record_tables(node, title, above)
    elif isinstance(node, list) and _array(node) is not None:
        yield from _search({"": node}, title, above)
    elif isinstance(node, dict):
        arrays = {key: array for key in node if (array := _array(node[key])) is not None}
        clocks = {k: x for k, x in arrays.items() if x.ndim == 1 and clock_role(k)[0] == "time"}
        rates = {key: node[key] for key in node if re.fullmatch(RATE, words(key))}
        inherited = rates | clocks | {k: x for k, x in above.items() if k not in rates | clocks}
        yield from _array_tables(arrays, title, inherited)
        for key in node:
            if key not in arrays and not is_private(key):
                yield from _search(node[key], f"{title}/{key}".lstrip("/"), inherited)


def _array(value: Any) -> NDArray[Any] | None:
    """A value as samples by columns, if it is a long run of numbers or of times."""
    if isinstance(value, list) and value and not isinstance(value[0], dict):
        try:
            value = np.array(value, dtype=object if isinstance(value[0], str) else np.float64)
        except (TypeError, ValueError):
            return None
    if not isinstance(value, np.ndarray) or value.ndim > 2 or value.dtype.kind not in "iufMmO":
        return None
    value = value.T if value.ndim == 2 and value.shape[1] > value.shape[0] else value
    return value if value.ndim and len(value) >= _FEWEST_SAMPLES else None


def _array_tables(arrays: dict[str, Any], title: str, above: dict[str, Any]) -> Iterator[Table]:
    """A table for each length of array, and one for each matrix that is more than x, y and z."""
    rate_hz = _rate_hz(above)
    for length in dict.fromkeys(map(len, arrays.values())):
        clocks = {k: x for k, x in above.items() if isinstance(x, np.ndarray) and len(x) == length}
        columns = {}
        for key, array in arrays.items():
            if len(array) != length:
                continue
            if array.ndim == 1:
                columns[key] = array
            elif array.shape[1] == 3:
                columns |= {f"{key} {axis}": x for axis, x in zip("xyz", array.T, strict=True)}
            elif array.shape[1] > 3:
                matrix = pd.DataFrame(dict(enumerate([*list(clocks.values())[:1], *array.T])))
                yield replace(
                    frame_table(matrix), title=f"{title}/{key}".strip("/"), rate_hz=rate_hz
                )
        if columns:
            if not any(key in clocks for key in columns):
                columns |= dict(list(clocks.items())[:1])
            yield replace(frame_table(pd.DataFrame(columns)), title=title, rate_hz=rate_hz)


def _rate_hz(settings: dict[str, Any]) -> float | None:
    for value in settings.values():
        if isinstance(value, dict):  # a rate for each signal
            value = next((x for key, x in value.items() if key.lower().startswith("acc")), None)
        if isinstance(value, int | float | np.number) and 0 < value < 1e5:
            return float(value)
    return None


def _record_tables(records: list[dict], title: str, above: dict[str, Any]) -> Iterator[Table]:
    """A table for each sensor that the records name."""
    key = next((key for key in records[0] if _SENSOR_KEY.fullmatch(words(key))), None)
    groups: dict[str, list[dict]] = {}
    for record in records:
        groups.setdefault(str(record.get(key, "")), []).append(record)
    metadata = groups.get("Metadata", [{}])[0]
    signs = devices.has_apple_signs(metadata.values()) if "platform" in metadata else None
    for sensor, group in groups.items():
        own_title = f"{title}/{sensor}".strip("/")
        if is_private(sensor):
            continue
        if len(group) < _FEWEST_SAMPLES:  # a few trials or sensors, each with samples of its own
            for number, record in enumerate(group, 1):
                numbered = f"{own_title} {number}" if len(group) > 1 else own_title
                yield from _search(record, numbered, above)
            continue
        for frame in _unpacked(pd.json_normalize(group).drop(columns=key or [], errors="ignore")):
            for table in _search(_typed(frame), own_title, above):
                if sorted(table.names) == ["timestamp", "x", "y", "z"]:
                    table.device = devices.RESEARCH_KIT
                yield replace(table, apple_signs=signs)


def _unpacked(frame: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """The records as they are or, where each is a packet with one stamp, the samples in them."""
    clocks = [name for name in frame if clock_role(name)[0] == "time"]
    lists = [name for name in frame if frame[name].dtype == object]
    lists = [name for name in lists if frame[name].map(lambda x: isinstance(x, list)).any()]
    plain = frame.drop(columns=lists)
    for name in lists:
        packets = frame[frame[name].notna()]
        samples = [sample for packet in packets[name] for sample in packet]
        sizes = packets[name].map(len).to_numpy()
        if not all(isinstance(sample, dict) for sample in samples):
            if (sizes == 3).all():  # one sample, as [x, y, z]
                axes = [f"{name} {axis}" for axis in "xyz"]
                plain = plain.join(pd.DataFrame(list(packets[name]), packets.index, axes))
            continue
        unpacked = pd.json_normalize(samples).add_prefix(f"{name} ")
        clock = next((c for c in clocks if packets[c].notna().all()), None)
        if clock and len(sizes) > 1 and not any(clock_role(c)[0] == "time" for c in unpacked):
            stamps = pd.to_numeric(packets[clock], errors="coerce").to_numpy(np.float64)
            step = np.median(np.diff(stamps) / sizes[:-1])
            within = np.arange(len(samples)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
            unpacked[clock] = np.repeat(stamps, sizes) + step * within
        yield unpacked
    yield plain


def _typed(frame: pd.DataFrame) -> pd.DataFrame:
    """Some apps write numbers as text, and nanoseconds have more digits than a float."""
    for name in frame:
        if frame[name].dtype.kind == "O" and clock_role(name)[0]:
            numbers = pd.to_numeric(frame[name], errors="coerce")
            frame[name] = numbers if numbers.notna().all() else frame[name]
    return frame
