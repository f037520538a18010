"""The 40 ten-minute files of the treadmill cohort, from disk, beside `pandas.read_csv`."""

import tempfile
import time
from pathlib import Path

import pandas as pd

import gaitlab as gl


def _seconds(job):
    # Processor time counts every thread, so a second core would gain nothing.
    start = time.process_time()
    job()
    return time.process_time() - start


def run() -> list[tuple[str, float, float | None]]:
    with tempfile.TemporaryDirectory() as folder:
        gl.simulate.treadmill_cohort(folder)
        paths = sorted(Path(folder).iterdir())
        recordings = [gl.read(path) for path in paths]

        def whole():
            cohort = gl.cohort.analyze(folder, jobs=1, progress=False)
            if len(cohort) != 40 or len(cohort.failed):
                raise RuntimeError(f"The cohort was not analysed whole:\n{cohort}")

        jobs = [
            whole,
            lambda: [pd.read_csv(path).shape for path in paths],
            lambda: [gl.read(path).name for path in paths],
            lambda: [gl.analyze(recording).summary for recording in recordings],
        ]
        rounds = [[_seconds(job) for job in jobs] for _ in range(5)]
    ours, pandas, reading, analysing = map(min, zip(*rounds, strict=True))
    return [
        ("40 ten-minute files from disk, one core, × pandas.read_csv", ours / pandas, 4.0),
        ("  of which read", reading / pandas, None),
        ("  of which analyze", analysing / pandas, None),
        ("40 ten-minute files from disk, one core, seconds", ours, None),
    ]
