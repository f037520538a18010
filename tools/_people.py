"""Every real recording that fitting and validation use, and which half each person is in."""

import re
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

import gaitlab as gl
from tests.shared import SHARED

OFF_THE_TRUNK = ("pocket", "thigh", "shank", "foot", "hand", "arm", "neck", "bag")
PATIENTS = ("stroke", "rehabilitation", "equinovarus", "multiple sclerosis")


class Sample(NamedTuple):
    """`activity` is each sample's label by the dataset's authors, or None for level walking."""

    name: str
    person: str
    place: str
    recording: gl.Recording
    activity: np.ndarray | None = None

    @property
    def source(self):
        return self.name.split("/")[0]

    @property
    def is_test(self):
        """The even-numbered people of two datasets never set a threshold or a weight."""
        number = re.search(r"\d+", self.person)
        return self.source in ("voisard", "felius") and int(number[0]) % 2 == 0


@cache
def backs():
    """The public lower-back recordings."""
    catalog = gl.datasets.catalog().query("has_trunk")
    return [
        Sample(name, person, "lower back", gl.datasets.load(name))
        for name, person in zip(catalog["name"], catalog["person"], strict=True)
    ]


@cache
def legs():
    """The shanks and feet that were recorded with them."""
    samples = []
    for back in backs():
        place = "shank" if back.source == "movingreality" else "foot"
        for side, leg in (("left", back.recording.left_leg), ("right", back.recording.right_leg)):
            if leg is not None:
                samples.append(Sample(f"{back.name} {side}", back.person, place, leg))
    return samples


@cache
def movements():
    """Stairs, jogging and freezing at the waist, and phones carried elsewhere."""
    folder = SHARED / "data" / "movements"
    samples = []
    for row in pd.read_csv(folder / "index.csv", dtype={"person": str}).itertuples():
        with np.load(folder / row.file) as stored:
            rate = row.sampling_rate_hz
            recording = gl.Recording(stored["acc"], stored.get("gyro"), sampling_rate_hz=rate)
            name, person = row.file.removesuffix(".npz"), f"{row.source}/{row.person}"
            samples.append(Sample(name, person, row.place, recording, stored["activity"]))
    return samples


def without_gyroscope(recording):
    return _like(recording, recording.acc, None)


def without_gravity(recording):
    """As a phone's linear acceleration: a 3 s moving mean is taken for gravity."""
    width = round(3 * recording.sampling_rate_hz) | 1
    slow = pd.DataFrame(recording.acc).rolling(width, center=True, min_periods=1).mean()
    return _like(recording, recording.acc - slow.to_numpy(), None)


def turned(recording, rotation):
    """As if the sensor had been worn another way round."""
    gyro = None if recording.gyro is None else recording.gyro @ rotation
    return _like(recording, recording.acc @ rotation, gyro)


def _like(recording, acc, gyro):
    clock = {"time_s": recording.time_s, "sampling_rate_hz": recording.sampling_rate_hz}
    return gl.Recording(acc, gyro, **clock, reference=recording.reference, info=recording.info)
