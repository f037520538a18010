"""The binary files of body-worn loggers, as tables. Their personal fields are never kept."""

import io
import os
import re
import struct
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from gaitlab.errors import GaitError
from gaitlab.io.devices import Device
from gaitlab.io.table import Table, check_files, check_samples, count, damaged
from gaitlab.recording import Array

_APDM = Device("APDM", is_binary=True)


def _names(acc_unit: str, gyro_unit: str | None) -> list[str]:
    names = ["time (s)"] + [f"acc {axis} ({acc_unit})" for axis in "xyz"]
    return names + [f"gyro {axis} ({gyro_unit})" for axis in "xyz" if gyro_unit]


def _table(device: str, title: str, notes: list[str], *columns: NDArray[Any]) -> Table:
    """A table of seconds, acceleration in g and perhaps angular velocity in deg/s."""
    names = _names("g", "deg/s" if len(columns) > 2 else None)
    frame = pd.DataFrame(np.column_stack(columns), copy=False)
    return Table(names, lambda: frame, title, Device(device, is_binary=True), notes=notes)


def gt3x_table(info: str, data: bytes, title: str, *, is_log: bool) -> Table:
    """ActiGraph's `log.bin`, or the older `activity.bin`, given the text of `info.txt`."""

    def setting(name: str) -> float:
        found = re.search(rf"^{name}: *(\d{{1,6}}(?:[.,]\d+)?)", info, re.MULTILINE)
        return float(found[1].replace(",", ".")) if found else 0.0

    rate_hz = setting("Sample Rate")
    if not rate_hz:
        raise GaitError("This .gt3x file states no sample rate, so it is damaged. Export it again.")
    is_older = re.search(r"Serial Number: *(NEO|CLE|MRA)", info) or not is_log
    per_g = setting("Acceleration Scale") or (341.0 if is_older else 256.0)
    if not is_log:
        check_samples(len(data) * 2 // 9)
        raw = _twelve_bits(np.frombuffer(data, np.uint8)[None])
        return _table("ActiGraph", title, [], np.arange(len(raw)) / rate_hz, raw / per_g)

    records, broken = _activity_records(data)
    if not records:
        raise GaitError(
            "This .gt3x file holds no raw acceleration: it is damaged, or the device was set to "
            "store only activity counts. Record again with raw data."
        )
    times, parts = [], []
    for (kind, size), group in records.items():
        payloads = np.frombuffer(b"".join(data[at : at + size] for _, at in group), np.uint8)
        payloads = payloads.reshape(-1, size)
        if kind == 0:
            raw = _twelve_bits(payloads)
        else:
            raw = payloads[:, : size // 6 * 6].copy().view("<i2").reshape(-1, 3)
        seconds = np.array([second for second, _ in group], dtype=np.float64)
        within = np.arange(len(raw) // len(group)) / rate_hz
        times.append((seconds[:, None] + within).ravel())
        parts.append(raw)
    time_s, raw = np.concatenate(times), np.concatenate(parts)
    order = np.argsort(time_s, kind="stable") if len(parts) > 1 else slice(None)
    notes = [f"{count(broken, 'damaged record')} had to be left out."] if broken else []
    return _table("ActiGraph", title, notes, time_s[order], raw[order] / per_g)


def _activity_records(log: bytes) -> tuple[dict[tuple[int, int], list[tuple[int, int]]], int]:
    """The second and the offset of each sound record of samples, by its type and size."""
    # A record is 0x1E, type, second, size, payload, checksum. All its bytes XOR to 0xFF.
    running = np.bitwise_xor.accumulate(np.frombuffer(b"\0" + log, np.uint8)).data
    records: dict[tuple[int, int], list[tuple[int, int]]] = {}
    at, samples, broken, tries, was_sound = log.find(b"\x1e"), 0, 0, 0, True
    while 0 <= at <= len(log) - 9 and tries < 1_000_000:
        kind, second, size = struct.unpack_from("<BIH", log, at + 1)
        end = at + 9 + size
        is_sound = end <= len(log) and running[at] ^ running[end] == 0xFF
        if is_sound and not was_sound:  # one stray 0x1E in 256 passes the checksum
            is_sound = log[end : end + 1] in (b"", b"\x1e") and size < 4096
        if is_sound and kind in (0, 26) and size >= 6:  # one byte marks a USB connection
            records.setdefault((kind, size), []).append((second, at + 8))
            samples += size // 6 if kind else size * 2 // 9
            check_samples(samples)
        broken += was_sound and not is_sound
        tries += not is_sound
        was_sound = is_sound
        at = log.find(b"\x1e", end if is_sound else at + 1)
    return records, broken


def _twelve_bits(payloads: NDArray[np.uint8]) -> NDArray[np.int16]:
    """Rows of packed 12-bit y, x, z as (n, 3) x, y, z."""
    samples = payloads.shape[1] * 2 // 9
    padded = np.pad(payloads, ((0, 0), (0, -payloads.shape[1] % 3))).astype(np.int16)
    a, b, c = padded[:, 0::3], padded[:, 1::3], padded[:, 2::3]
    pairs = np.stack([a << 4 | b >> 4, (b & 15) << 8 | c], axis=2).reshape(len(padded), -1)
    signed = (pairs[:, : 3 * samples] ^ 2048) - 2048
    return signed.reshape(-1, 3)[:, [1, 0, 2]].astype(np.int16)


def cwa_table(data: bytes, title: str, *, packed: bool) -> Table:
    """An Axivity file: a header of 1024 bytes, then blocks of 512 that each sum to zero."""
    blocks = np.frombuffer(data, "<u2", max(0, len(data) // 512 - 2) * 256, min(1024, len(data)))
    blocks = blocks.reshape(-1, 256)
    is_data = blocks[:, 0] == int.from_bytes(b"AX", "little")
    sound = is_data & (blocks.sum(axis=1, dtype=np.uint16) == 0)
    check_samples(int(blocks[sound, 14].sum()))
    notes = []
    if broken := int((~sound & (is_data | blocks[:, 1:].any(axis=1))).sum()):
        data = data[:1024] + blocks[sound].tobytes()
        notes.append(f"{count(broken, 'damaged block')} had to be left out.")
    time_s, *signals = _actfast(data, "Axivity file", notes, packed)
    lengths = blocks[sound, 14].astype(np.intp)
    lengths = lengths[lengths > 0]
    if len(lengths) > 1 and lengths.sum() == len(time_s):
        # actfast spaces a block's samples at the nominal rate. The true one is a little lower,
        # and shows in when each block starts.
        firsts = np.cumsum(lengths) - lengths
        starts = time_s[firsts, 0]
        steps = np.diff(starts) / lengths[:-1]
        usual = np.median(steps)
        steps = np.append(np.where(np.abs(steps / usual - 1) < 0.2, steps, usual), usual)
        within = np.arange(len(time_s)) - np.repeat(firsts, lengths)
        time_s = np.repeat(starts, lengths) + within * np.repeat(steps, lengths)
    return _table("Axivity", title, notes, time_s, *signals)


def geneactiv_table(data: bytes, title: str, *, packed: bool) -> Table:
    check_samples(300 * data.count(b"Recorded Data"))
    notes: list[str] = []
    columns = _actfast(data, "GENEActiv file", notes, packed)
    if len(columns[0]) % 300 and not notes:
        notes.append("The file is cut off within a page. The samples up to there were read.")
    return _table("GENEActiv", title, notes, *columns)


def _actfast(data: bytes, kind: str, notes: list[str], packed: bool) -> list[Array]:
    import actfast

    with _as_path(data, packed) as path, damaged(kind):
        result: Any = actfast.read(path, lenient=True)
    series = result["timeseries"].get("high_frequency", {})
    if not len(series.get("acceleration", ())):
        raise GaitError(f"This {kind} is empty or damaged: it has no samples. Download it again.")
    if result["warnings"]:
        notes.append(f"Part of this {kind} is damaged or cut off and was left out.")
    with damaged(kind):
        signals = [series[key] for key in ("acceleration", "gyroscope") if key in series]
        table = np.column_stack([(series["datetime"] - series["datetime"][0]) / 1e9, *signals])
    return [part for part in np.split(table, [1, 4], axis=1) if part.size]


@contextmanager
def _as_path(data: bytes, packed: bool) -> Iterator[str]:
    """A path to these bytes, since actfast opens nothing else."""
    if hasattr(os, "memfd_create") and Path("/proc/self/fd").is_dir():
        with open(os.memfd_create("recording"), "wb") as memory:
            memory.write(data)
            memory.flush()
            yield f"/proc/self/fd/{memory.fileno()}"
    elif packed:
        raise GaitError("On this system a logger's file cannot be read in an archive. Unpack it.")
    else:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "recording").write_bytes(data)
            yield str(Path(folder, "recording"))


def apdm_tables(data: bytes) -> list[Table]:
    """A table for each sensor in an APDM file, with its body site as the title."""
    import h5py

    def text(value: Any) -> str:
        return (value.decode(errors="replace") if isinstance(value, bytes) else str(value)).strip()

    def table(group: Any, site: str, paths: tuple[str, ...]) -> Table:
        sets = [group[path] for path in paths if path in group]
        is_inside = not any(s.external or s.is_virtual for s in sets)
        if not is_inside or len(sets) < 2 or any(s.shape[1:] != (3,) for s in sets[1:]):
            raise ValueError("unexpected layout")

        def load() -> pd.DataFrame:
            with damaged("APDM file"):
                check_samples(max(sets[0].size, *map(len, sets)))
                ticks = sets[0][:].astype(np.int64)
                signals = [s[:].astype(np.float64) for s in sets[1:]]
                return pd.DataFrame(np.column_stack([(ticks - ticks[:1]) / 1e6, *signals]))

        stated = [text(s.attrs.get("Units", "")) for s in sets[1:]]
        gyro_unit = (stated[1] or "rad/s") if len(sets) > 2 else None
        return Table(_names(stated[0] or "m/s²", gyro_unit), load, site, _APDM, sensor=site)

    with damaged("HDF5 file"):
        file = h5py.File(io.BytesIO(data), "r")
        if "Sensors" in file:
            check_files(len(file["Sensors"]))
            paths = ("Time", "Accelerometer", "Gyroscope")
            return [
                table(group, text(group["Configuration"].attrs.get("Label 0", "")) or key, paths)
                for key, group in file["Sensors"].items()
                if "Accelerometer" in group
            ]
        if "CaseIdList" in file.attrs:  # the layout before file format 5
            paths = ("Time", "Calibrated/Accelerometers", "Calibrated/Gyroscopes")
            keys, sites = (np.atleast_1d(file.attrs[k]) for k in ("CaseIdList", "MonitorLabelList"))
            return [
                table(file[text(key)], text(site) or text(key), paths)
                for key, site in zip(keys, sites, strict=True)
            ]
    raise GaitError(
        "This HDF5 file is not an APDM recording. Load it with h5py and pass the arrays to "
        "gaitlab.Recording."
    )
