"""The 40 ten-minute files of the treadmill cohort, from disk, beside `pandas.read_csv`."""

import tempfile
import time
from pathlib import Path

import pandas as pd

import gaitlab as gl
from tools.benchmark._timing import quickest


def _ratios(folder):
    paths = sorted(Path(folder).iterdir())

    def whole():
        cohort = gl.cohort.analyze(folder, jobs=1, progress=False)
        if len(cohort) != 40 or len(cohort.failed):
            raise RuntimeError(f"The cohort was not analysed whole:\n{cohort}")

    jobs = [
        whole,
        lambda: [pd.read_csv(path).shape for path in paths],
        lambda: [gl.read(path).name for path in paths],
    ]
    # Processor time counts every thread, so a second core would gain nothing.
    ours, pandas, reading = quickest(*jobs, rounds=5, clock=time.process_time)
    return ours / pandas, reading / pandas, ours


def run() -> list[tuple[str, float, float | None]]:
    with tempfile.TemporaryDirectory() as rounded, tempfile.TemporaryDirectory() as exact:
        for person in gl.simulate.treadmill_cohort(rounded):
            columns = {"Timestamp": person.time_s, **dict(zip("XYZ", person.acc.T, strict=True))}
            table = pd.DataFrame(columns).assign(label=person.group)
            table.to_csv(Path(exact) / f"{person.name}.csv", index=False)
        rows = []
        for form, folder in (("6 decimals", rounded), ("all digits, as in the post", exact)):
            ratio, reading, seconds = _ratios(folder)
            rows += [
                (f"40 ten-minute files ({form}), one core / pandas.read_csv", ratio, None),
                ("  of which read", reading, None),
                ("  in seconds", seconds, None),
            ]
    return rows
