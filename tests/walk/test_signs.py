"""A negated axis swaps left and right, and shows in a gyroscope that contradicts gravity."""

import numpy as np
import pytest

import gaitlab as gl
from tools import _people as people

FIELDS = ["cadence_spm", "hr_ap", "hr_vt", "hr_ml", "rms_ml"]


@pytest.fixture(scope="module")
def sound(data):
    return gl.analyze(gl.datasets.load("voisard/1-1", legs=False))


@pytest.mark.parametrize("in_both", [False, True])
@pytest.mark.parametrize("axis", range(3))
def test_a_negated_axis_is_warned_of_and_touches_only_the_sides(sound, axis, in_both):
    walk = gl.analyze(people.mirrored(sound.inputs.recording, axis, in_both=in_both))
    (warning,) = walk.warnings
    assert warning.code == "signs-contradict"
    assert "left and right" in warning
    assert ("left-handed" if in_both else f"probably {'xyz'[axis]}") in warning
    assert (walk.steps["side"] != sound.steps["side"]).all()
    assert walk.summary[FIELDS].to_numpy() == pytest.approx(sound.summary[FIELDS], rel=0.01)


@pytest.mark.parametrize("in_both", [False, True])
def test_the_axes_that_the_warning_names_put_it_right(sound, in_both):
    rec = people.mirrored(sound.inputs.recording, 1, in_both=in_both)
    assert 'axes={"vt": "+x", "ap": "-z", "ml": "+y"}' in gl.analyze(rec).warnings[0]
    walk = gl.analyze(rec, axes={"vt": "+x", "ap": "-z", "ml": "+y"})
    assert walk.warnings == []
    assert "gyro-signs-turned" in [note.code for note in walk.notes]
    assert walk.steps["side"].tolist() == sound.steps["side"].tolist()
    assert walk.turns["angle_deg"].tolist() == pytest.approx(sound.turns["angle_deg"], abs=1)


def test_a_wholly_negated_acceleration_is_the_mirror_that_cannot_be_noticed(sound):
    rec = sound.inputs.recording
    walk = gl.analyze(gl.Recording(-rec.acc, rec.gyro, time_s=rec.time_s))
    assert walk.warnings == []
    assert (walk.steps["side"] != sound.steps["side"]).all()


def test_a_gyroscope_that_shows_no_tilting_says_nothing(sound):
    real, made_up = sound.inputs.recording, gl.simulate.walk(turns=1, tilt_deg=20)
    dead = np.random.default_rng(0).normal(0, 0.002, real.gyro.shape)
    assert gl.analyze(gl.Recording(real.acc, dead, time_s=real.time_s)).warnings == []
    assert gl.analyze(gl.Recording(made_up.acc, made_up.gyro, sampling_rate_hz=100)).warnings == []
