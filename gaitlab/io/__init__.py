"""Open the file that a sensor or a phone app wrote.

`sources` turns any input into tables, `streams` finds the signals in them, `clock` times the
rows and `assemble` makes the Recording. `devices` declares what differs by device.
"""

import os
from typing import IO, Any

import numpy as np
import pandas as pd

from gaitlab.io import units
from gaitlab.io.assemble import Assembly, nothing_to_read
from gaitlab.io.names import ACCELERATIONS
from gaitlab.io.sensors import choose_sensor
from gaitlab.io.sources import open_export
from gaitlab.io.streams import Columns, find_streams, given_streams
from gaitlab.io.units import ACC_UNITS, GYRO_UNITS, TIME_UNITS
from gaitlab.recording import Recording, check_rate

__all__ = ["ACC_UNITS", "GYRO_UNITS", "TIME_UNITS", "read"]


def read(
    source: str | os.PathLike[str] | bytes | bytearray | memoryview | IO[Any] | pd.DataFrame,
    *,
    sampling_rate_hz: float | None = None,
    acc_unit: str | None = None,
    gyro_unit: str | None = None,
    time_unit: str | None = None,
    has_gravity: bool | None = None,
    columns: Columns | None = None,
    sensor: str | None = None,
    name: str | None = None,
) -> Recording:
    """Read one sensor's recording, recognising the format by its content.

    Units, gravity and the rate come from the file where it says, and else from the signal.
    `Recording.notes` says which, and lists every repair. What cannot be known raises a
    `GaitError` that names the keyword to pass.

    Parameters
    ----------
    source : the path of a file or an export folder, an open file, bytes, or a DataFrame.
    sampling_rate_hz : the rate. Stamps in the file are scaled to it, so their gaps remain.
    acc_unit, gyro_unit, time_unit : one of `ACC_UNITS`, `GYRO_UNITS`, `TIME_UNITS`, in any
        usual spelling. For raw counts, divide: "g/4096".
    has_gravity : whether the acceleration includes gravity.
    columns : names, or positions from 0, as `{"time": t, "acc": [x, y, z], "gyro": [x, y, z]}`
        with any key left out, or as a list in that order. `"time": None` ignores the stamps.
    sensor : which of several sensors, by body site or name. The lower back by default.
    name : what to call the recording. The file's name by default.

    >>> rows = [f"{10 * i};0,02;{1 + i % 2 / 100};0,05".replace(".", ",") for i in range(500)]
    >>> recording = read("\\n".join(["Zeit (ms);X;Y;Z", *rows, ""]).encode())
    >>> recording
    <Recording: 500 samples, 5.0 s at 100 Hz, accelerometer with gravity>
    >>> recording.info["acc_unit"]
    'g'
    """
    check_rate(sampling_rate_hz)
    given = [
        units.checked(*x) for x in ((acc_unit, "acc"), (gyro_unit, "gyro"), (time_unit, "time"))
    ]
    with np.errstate(all="ignore"):  # damaged files hold numbers that overflow
        export = open_export(source, name)
        tables = export.tables
        if columns is not None:
            streams = given_streams(tables, columns)
        else:
            streams = find_streams(tables, by_title=len(tables) > 1)
        if not any(stream.kind in (*ACCELERATIONS, "gyro") for stream in streams):
            raise nothing_to_read(export, streams)
        assembly = Assembly(export, sampling_rate_hz, given[0], given[1], given[2], has_gravity)
        chosen = choose_sensor(streams, None if sensor is None else str(sensor), assembly.notes)
        if columns is None:
            chosen += find_streams(export.companions, by_title=False)
        return assembly.recording(sorted(chosen, key=lambda stream: stream.rank))
