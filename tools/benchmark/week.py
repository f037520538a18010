"""`gaitlab analyze` on simulated Axivity files of two and of seven days: memory, and time a day."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import gaitlab as gl
from gaitlab.recording import G

_RATE_HZ = 100


def write_cwa(path, days, *, walking_share=0.2, has_gyro=False):
    """An AX3's or AX6's file, in which every hour starts with a walk and goes on at rest."""
    walk = gl.simulate.walk(duration_s=3600 * walking_share, sampling_rate_hz=_RATE_HZ)
    hour = np.random.default_rng(0).normal([G, 0, 0, 0, 0, 0], 0.02, (3600 * _RATE_HZ, 6))
    hour[: len(walk.acc)] = np.hstack([walk.acc, walk.gyro])[: len(hour)]
    acc = np.rint(hour[:, :3] / G * 256).astype(np.int64)
    if has_gyro:
        gyro = np.rint(np.degrees(hour[:, 3:]) * 32768 / 8000)
        samples = np.hstack([gyro, acc]).astype("<i2")
    else:  # ten bits an axis
        samples = ((acc.clip(-511, 511) & 1023) << [0, 10, 20]).sum(axis=1).astype("<u4")
    payload = samples.view("<u2").reshape(-1, 240)
    size = len(hour) // len(payload)
    with path.open("wb") as file:
        file.write(b"MD\xfc\x03".ljust(1024, b"\0"))
        for at in range(24 * days):
            # A stamp is in whole seconds, and the offset says which sample it is for.
            second, offset = np.divmod(np.arange(len(payload)) * size, _RATE_HZ)
            stamp = 24 << 26 | 3 << 22 | (at // 24 + 1) << 17 | at % 24 << 12
            stamp = stamp | second // 60 << 6 | second % 60
            words = np.zeros((len(payload), 256), "<u2")
            words[:, :2] = np.frombuffer(b"AX\xfc\x01", "<u2")
            words[:, 7], words[:, 8], words[:, 13] = stamp & 0xFFFF, stamp >> 16, -offset & 0xFFFF
            words[:, 12], words[:, 14] = 0x624A if has_gyro else 0x304A, size
            words[:, 15:255] = payload
            words[:, 255] = -words.sum(axis=1, dtype=np.int64) & 0xFFFF
            file.write(words.tobytes())


def _cost(days, **kind):
    """The command's processor seconds, and its peak memory in GB."""
    with tempfile.TemporaryDirectory() as folder:
        write_cwa(Path(folder, "logger.cwa"), days, **kind)
        line = [sys.executable, "-m", "gaitlab", "analyze", "-q", "logger.cwa"]
        _, status, usage = os.wait4(subprocess.Popen(line, cwd=folder).pid, 0)
        if status or pd.read_csv(Path(folder, "results.csv"))["hr_vt"].count() != days:
            raise RuntimeError(f"The {days} days were not all measured.")
    unit = 1 if sys.platform == "darwin" else 1024
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * unit / 1e9


def run() -> list[tuple[str, float, float | None]]:
    (two_s, _), (seven_s, memory) = _cost(2), _cost(7)
    return [
        ("A 7-day .cwa (258 MB) through gaitlab analyze: peak memory in GB", memory, 2.0),
        ("  time a day / that of a 2-day file", seven_s / 7 / (two_s / 2), 1.2),
        ("  in seconds", seven_s, None),
        ("  peak memory with a gyroscope, in 774 MB", _cost(7, has_gyro=True)[1], 2.0),
    ]
