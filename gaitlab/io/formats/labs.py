"""The files of gait laboratories: APDM's HDF5, C3D, Parquet and Motion-BIDS."""

import csv
import io
import json
import warnings
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from gaitlab.errors import GaitError
from gaitlab.io.devices import Device
from gaitlab.io.formats import text
from gaitlab.io.formats.file import File, library
from gaitlab.io.formats.text.dialect import decode
from gaitlab.io.table import NoTableError, Table, check_files, check_samples, damaged, frame_table
from gaitlab.notes import Note

_NOT_APDM = (
    "This HDF5 file is not an APDM recording. Load it with h5py and pass the arrays to "
    "gaitlab.Recording."
)


def apdm_tables(file: File) -> list[Table]:
    """A table for each sensor, with its body site as the title."""
    h5py = library("h5py", "an HDF5 file", "h5py")
    with damaged("HDF5 file"):
        root = h5py.File(io.BytesIO(file.whole()), "r")
        if "Sensors" in root:
            check_files(len(root["Sensors"]))
            paths = ("Time", "Accelerometer", "Gyroscope")
            return [
                _apdm_sensor(group, _apdm_site(group) or key, paths)
                for key, group in root["Sensors"].items()
                if "Accelerometer" in group
            ]
        if "CaseIdList" in root.attrs:  # the layout before file format 5
            paths = ("Time", "Calibrated/Accelerometers", "Calibrated/Gyroscopes")
            keys, sites = (np.atleast_1d(root.attrs[k]) for k in ("CaseIdList", "MonitorLabelList"))
            return [
                _apdm_sensor(root[_text(key)], _text(site) or _text(key), paths)
                for key, site in zip(keys, sites, strict=True)
            ]
    raise GaitError(_NOT_APDM, code="format-unsupported")


def _apdm_site(group: Any) -> str:
    return _text(group["Configuration"].attrs.get("Label 0")) if "Configuration" in group else ""


def _apdm_sensor(group: Any, site: str, paths: tuple[str, ...]) -> Table:
    sets = [group[path] for path in paths if path in group]
    is_inside = not any(s.external or s.is_virtual for s in sets)
    if not is_inside or len(sets) < 2 or any(s.shape[1:] != (3,) for s in sets[1:]):
        raise GaitError(_NOT_APDM, code="format-unsupported")

    def load() -> pd.DataFrame:
        with damaged("APDM file"):
            check_samples(max(sets[0].size, *map(len, sets)))
            ticks = sets[0][:].astype(np.int64)
            signals = [s[:].astype(np.float64) for s in sets[1:]]
            return pd.DataFrame(np.column_stack([(ticks - ticks[:1]) / 1e6, *signals]))

    names = ["time (s)"]
    for signal, kind, unit in zip(sets[1:], ("acc", "gyro"), ("m/s²", "rad/s"), strict=False):
        names += [f"{kind} {axis} ({_text(signal.attrs.get('Units')) or unit})" for axis in "xyz"]
    return Table(names, load, site, Device("APDM", is_binary=True), titles_sensor=True)


def _text(value: Any) -> str:
    return (
        value.decode(errors="replace") if isinstance(value, bytes) else str(value or "")
    ).strip()


def c3d_tables(file: File) -> list[Table]:
    """The analog channels. The markers are positions, and are passed over."""
    c3d = library("c3d", "a C3D file")
    with damaged("C3D file"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the library remarks on every optional parameter
        reader = c3d.Reader(io.BytesIO(file.whole()))
        channels, rate_hz = int(reader.analog_used), float(reader.analog_rate)
        if channels < 3:
            raise NoTableError(
                "This C3D file holds the positions of markers, and no sensor's analog channels. "
                "Export the inertial sensors with it.",
                code="no-acceleration",
            )

        def listed(parameter: str) -> list[str]:
            found = reader.get(f"ANALOG:{parameter}")
            texts = [] if found is None else np.ravel(found.string_array).tolist()
            return [x.strip("\0 ") for x in texts + [""] * channels][:channels]

        labels = listed("LABELS")
        if len(set(labels)) < channels:  # each sensor has an "accel.x", and is named elsewhere
            labels = [f"{a} {b}" for a, b in zip(listed("DESCRIPTIONS"), labels, strict=True)]
        names = [f"{a} ({b})" if b else a for a, b in zip(labels, listed("UNITS"), strict=True)]
        frames = [analog for _, _, analog in reader.read_frames(copy=False)]
        frame = pd.DataFrame(np.hstack(frames).T)
    notes = []
    if len(frames) < reader.frame_count:
        notes.append(Note("file-cut-off", "The file is cut off. The frames up to there were read."))
    return [Table(names, lambda: frame, device=Device("C3D"), rate_hz=rate_hz, notes=notes)]


def parquet_tables(file: File) -> list[Table]:
    parquet = library("pyarrow.parquet", "a Parquet file")
    with damaged("Parquet file"):
        stored = parquet.ParquetFile(io.BytesIO(file.whole()))
        check_samples(stored.metadata.num_rows)
        return [frame_table(stored.read().flatten().to_pandas())]


def bids_tables(file: File) -> list[Table]:
    """A _motion.tsv, whose columns are named in _channels.tsv, and its rate in _motion.json."""
    [table] = text.tables(file)
    sidecar = _sidecar(file, "_channels.tsv")
    if sidecar is None:
        if not table.named and len(table.names) > 7:  # too many to tell apart by their values
            hint = " Keep the _channels.tsv and _motion.json beside it, or in one zip with it."
            table.named, table.device = True, Device("Motion-BIDS", hint=hint)
        return [table]
    channels = list(csv.DictReader(filter(str.strip, sidecar.splitlines()), delimiter="\t"))
    if len(channels) != len(table.names):
        raise GaitError(
            f"The _channels.tsv beside this file lists {len(channels)} channels, but the file has "
            f"{len(table.names)} columns. Mend the one that is wrong.",
            code="file-damaged",
        )
    with damaged("BIDS sidecar"):
        channels = [{key: x for key, x in row.items() if x and x != "n/a"} for row in channels]
        settings = json.loads(_sidecar(file, "_motion.json") or "{}")
        stated = [settings.get(key) for key in ("SamplingFrequencyEffective", "SamplingFrequency")]
        rate_hz = next((float(x) for x in stated if x and x != "n/a"), None)
        own = {i: row.get("sampling_frequency") for i, row in enumerate(channels)}
        rates_hz = {i: float(x) for i, x in own.items() if x and float(x) != stated[1]}
    names = [_channel_name(channel) for channel in channels]
    bids = Device("Motion-BIDS", clock="^time")
    return [
        replace(table, names=names, named=True, device=bids, rate_hz=rate_hz, rates_hz=rates_hz)
    ]


def _sidecar(file: File, ending: str) -> str | None:
    """The most specific file beside this one whose name's parts are all in this one's name."""
    parts = set(file.name.rpartition("/")[2].split("_"))
    found = file.neighbours(ending)
    fitting = [name for name in found if set(name.split("_")[:-1]) <= parts]
    return decode(found[max(fitting, key=len)])[0] if fitting else None


def _channel_name(channel: dict[str, str]) -> str:
    if channel.get("type") == "LATENCY":
        return "time (s)"
    keys = ("tracked_point", "placement", "type", "component" if "component" in channel else "name")
    name = " ".join(dict.fromkeys(channel[key] for key in keys if key in channel))
    return f"{name} ({channel['units']})" if "units" in channel else name
