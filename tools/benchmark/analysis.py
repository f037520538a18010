"""`analyze` on hours of real strides, against one filter pass and against a peer."""

import importlib.util
import time
import tracemalloc
import warnings

import numpy as np
from scipy import signal

import gaitlab as gl
from tools.benchmark._timing import quickest


def real_strides(hours):
    """Whole strides of one real walk at 100 Hz, with its gyroscope, repeated."""
    rec = gl.datasets.load("voisard/1-1", legs=False)
    start, end = rec.reference["time_s"].iloc[[3, 11]]
    time_s = np.arange(round(start * 100), round(end * 100)) / 100
    acc, gyro = (
        np.resize(
            np.column_stack([np.interp(time_s, rec.time_s, axis) for axis in sensor.T]),
            (hours * 360_000, 3),
        )
        for sensor in (rec.acc, rec.gyro)
    )
    return gl.Recording(acc, gyro, sampling_rate_hz=100)


def peer(rec):
    """scikit-digital-health's contacts and vertical harmonic ratio."""
    import skdh

    gait = skdh.gait.GaitLumbar()
    gait._params = [skdh.gait.HarmonicRatioV]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        result = gait.predict(time=1.7e9 + rec.time_s, accel=rec.acc / 9.80665, height=1.75)
    assert np.isfinite(result["harmonic ratio - V"]).sum() > 1000


def run():
    hour, ten_hours = real_strides(1), real_strides(10)
    sos = signal.butter(4, 20, fs=100, output="sos")
    assert gl.analyze(hour).summary["n_strides"] > 6000
    yardstick, one, ten = quickest(
        lambda: signal.sosfiltfilt(sos, hour.acc, axis=0),
        lambda: gl.analyze(hour),
        lambda: gl.analyze(ten_hours),
        rounds=7,
        clock=time.process_time,
    )
    tracemalloc.start()
    gl.analyze(ten_hours)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    rows = [
        ("analyze, 1 h / sosfiltfilt", one / yardstick, 10),
        ("analyze, 10 h / 1 h", ten / one, 12),
        ("analyze, 10 h: extra memory / acc and gyro", peak / (2 * ten_hours.acc.nbytes), 4),
        ("analyze, 1 h: seconds", one, None),
    ]
    if importlib.util.find_spec("skdh"):
        (other,) = quickest(lambda: peer(hour), rounds=2, clock=time.process_time)
        rows += [
            ("scikit-digital-health, 1 h / sosfiltfilt", other / yardstick, None),
            ("analyze / scikit-digital-health, 1 h", one / other, 0.1),
        ]
    return rows
