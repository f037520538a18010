"""Reading an hour's CSV beside `pandas.read_csv`, and how the time grows with the rows."""

import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import gaitlab as gl
from tools.benchmark._timing import quickest

HOUR = 360_000


def _tables(rows):
    """An hour at 100 Hz in the forms that cost the reader most beside pandas."""
    rng = np.random.default_rng(0)
    time_s = np.arange(rows) / 100
    sway = np.sin(2 * np.pi * time_s[:, None] * [0.9, 1.8, 1.8])
    acc = (sway + rng.normal([0, 0, 9.81], 0.2, (rows, 3))).round(6)
    gyro = (0.3 * sway + rng.normal(0, 0.05, (rows, 3))).round(6)
    axes = [f"{name}_{axis}" for name in ("acc", "gyro") for axis in "xyz"]
    both = pd.DataFrame(np.hstack([acc, gyro]), columns=axes)
    dates = pd.Timestamp("2024-03-01 23:30") + pd.to_timedelta(np.arange(rows) * 10, unit="ms")
    return {
        "seconds, x, y, z": both[axes[:3]].set_index(pd.Index(time_s, name="time")),
        "with a gyroscope": both.set_index(pd.Index(time_s, name="time")),
        "dates as stamps": both[axes[:3]].set_index(dates.rename("time")),
    }


def run() -> list[tuple[str, float, float | None]]:
    results = []
    with tempfile.TemporaryDirectory() as folder:
        hour, tenth = Path(folder, "hour.csv"), Path(folder, "tenth.csv")
        for form, table in _tables(HOUR).items():
            table.to_csv(hour)
            table[: HOUR // 10].to_csv(tenth)
            ours, pandas, short = quickest(
                lambda: gl.read(hour),
                lambda: pd.read_csv(hour),
                lambda: gl.read(tenth),
                rounds=9,
                clock=time.process_time,
            )
            results.append((f"read, an hour ({form}) / pandas.read_csv", ours / pandas, 1.5))
            results.append((f"read, ten times the rows ({form})", ours / short, 12.0))
    return results
