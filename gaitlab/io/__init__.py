"""Open the file that a sensor or a phone app wrote."""

import io
import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from gaitlab.errors import GaitError
from gaitlab.recording import G, Recording

__all__ = ["ACC_UNITS", "GYRO_UNITS", "TIME_UNITS", "read"]

ACC_UNITS = ("m/s²", "g", "mg")
GYRO_UNITS = ("rad/s", "deg/s")
TIME_UNITS = ("s", "ms", "0.1 ms", "µs", "ns")


def read(
    source: Any,
    *,
    sampling_rate_hz: float | None = None,
    acc_unit: str | None = None,
    gyro_unit: str | None = None,
    time_unit: str | None = None,
    has_gravity: bool | None = None,
    columns: Any = None,
    sensor: str | None = None,
    name: str | None = None,
) -> Recording:
    """Read a plain delimited file or Xsens text."""
    banner = ""
    if isinstance(source, pd.DataFrame):
        table = source
    else:
        if isinstance(source, str | Path):
            if not Path(source).is_file():
                raise GaitError(f"There is no file {source}. Check the path.")
            name, source = name or Path(source).name, Path(source).read_bytes()
        data = source if isinstance(source, bytes) else source.read()
        lines = data[:8000].decode(errors="replace").splitlines()
        skip = next((i for i, s in enumerate(lines) if re.search(r"[xX].*[,\t].*[zZ]", s)), None)
        if skip is None:
            raise GaitError("The file is empty or has no x, y, z columns.")
        banner = "\n".join(lines[:skip])
        table = pd.read_csv(io.BytesIO(data), skiprows=skip, sep=",\t"["\t" in lines[skip]])
    table = table.rename(columns=lambda c: re.sub(r"\W|_", "", str(c).lower()))

    def triple(*stems: str) -> Any:
        for stem in stems:
            found = [[c for c in table if c.startswith(stem + a)] for a in "xyz"]
            if all(found):
                return table[[f[0] for f in found]].to_numpy(float)
        return None

    acc, gyro = triple("acc", "a", ""), triple("gyr", "gyro", "g")
    if acc is None:
        raise GaitError("The file has no acceleration columns.")
    if np.median(np.linalg.norm(acc, axis=1)) < 3:
        acc = acc * G
    if gyro is not None and np.percentile(np.abs(gyro), 99) > 15:
        gyro = np.radians(gyro)
    if "packetcounter" in table:
        if stated := re.search(r"([\d.]+) ?Hz", banner):
            sampling_rate_hz = sampling_rate_hz or float(stated[1])
        elif (increments := triple("velinc")) is not None:
            sampling_rate_hz = round(float((acc * acc).sum() / (acc * increments).sum()))
        stamps = np.unwrap(table["packetcounter"].to_numpy(float), period=65536)
        time_s = stamps / sampling_rate_hz
    else:
        clock = next((c for c in table if c == "t" or c.startswith("time")), None)
        time_s = None if clock is None else table[clock].to_numpy(float)
        if time_s is not None:
            steps = np.diff(time_s)
            step = np.median(steps)
            time_s = np.r_[0, np.cumsum(np.where(steps < 0, step, steps))]
            time_s = time_s * 10.0 ** np.round(np.log10(0.01 / step)) if step >= 1 else time_s
    return Recording(
        acc,
        gyro,
        time_s=time_s,
        sampling_rate_hz=sampling_rate_hz,
        has_gravity=has_gravity,
        name=name or "",
        group=str(table["label"].iloc[0]) if "label" in table else "",
        simulated="simulated" in table and bool(table["simulated"].all()),
    )
