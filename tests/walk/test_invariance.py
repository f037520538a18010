"""The same steps through another device give the same verdict, or say that they cannot."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gaitlab as gl
from tools import _people as people
from tools.validation import invariance
from tools.validation.asymmetry import by_the_feet

NAMES = ["voisard/11-2", "felius/H35-retest", "felius/S005H"]
# A mirror shows in how a real trunk's tilt wanders, which the simulator lacks.
UNMIRRORED = [device for device in invariance.DEVICES if "negated" not in device]


@pytest.fixture(scope="module")
def walks(data):
    return {name: gl.analyze(gl.datasets.load(name, legs=False)) for name in NAMES}


def at_8_hz(walk):
    return gl.analyze(people.smoothed(walk.recording, 8, order=4))


def codes(walk):
    return {note.code for note in walk.notes}


@pytest.mark.parametrize("device", invariance.DEVICES)
def test_another_device_is_not_called_a_comparable_change(walks, device):
    for walk in walks.values():
        outcome = invariance.outcome(walk, invariance.DEVICES[device](walk.recording))
        assert not outcome["refused"]
        assert not outcome["misled"]


@settings(max_examples=12)
@given(
    seed=st.integers(0, 1000),
    speed_mps=st.floats(0.8, 1.7),
    limp=st.floats(0, 0.5),
    device=st.sampled_from(UNMIRRORED),
)
def test_nor_is_it_for_any_simulated_walker(seed, speed_mps, limp, device):
    made = gl.simulate.walk(speed_mps=speed_mps, asymmetry=limp, seed=seed)
    recording = gl.Recording(made.acc, made.gyro, sampling_rate_hz=made.sampling_rate_hz)
    outcome = invariance.outcome(gl.analyze(recording), invariance.DEVICES[device](recording))
    assert not outcome["refused"]
    assert not outcome["misled"]


def test_the_check_sees_a_change_that_is_no_devices(walks):
    walk = walks["felius/H35-retest"]
    recording = walk.recording
    time_s = np.arange(0, recording.duration_s, 0.0115)
    assert invariance.outcome(walk, people.sampled(recording, time_s, 100))["misled"]


def test_smoothing_is_seen_in_the_signal_and_spares_the_cadence(walks):
    for walk in walks.values():
        smooth = at_8_hz(walk)
        assert smooth.sampling_rate_hz == walk.sampling_rate_hz
        assert codes(smooth) - codes(walk) >= {"signal-smoothed"}
        table = gl.compare_walks(walk, smooth, ["hr_vt", "rmsr_ml", "cadence_spm"])
        assert table["comparable"].tolist() == [False, False, True]
        assert "smooth" in smooth.context("hr_vt")["notes"].item()


def test_smoothing_hardly_moves_a_healthy_asymmetry(walks):
    for name in NAMES[:2]:
        plain, smooth = walks[name].summary, at_8_hz(walks[name]).summary
        assert smooth["step_asymmetry"] == pytest.approx(plain["step_asymmetry"], abs=3)


def test_a_patients_interval_holds_the_feets_asymmetry_and_names_no_wrong_leg(data):
    sample = next(each for each in people.treadmill() if each.name.endswith("pp05-2FB"))
    walk = gl.analyze(sample.recording)
    feet = by_the_feet(walk)
    assert feet < -8
    assert walk.summary["step_asymmetry_low"] < feet < walk.summary["step_asymmetry_high"]
    assert walk.summary["step_asymmetry"] < 0


def test_no_length_of_walk_removes_the_error_of_timing_the_feet_but_known_contacts_do():
    made = gl.simulate.walk(duration_s=300)
    detected = gl.analyze(made).summary
    supplied = gl.analyze(made, heel_strikes_s=made.reference["time_s"]).summary
    assert detected["step_asymmetry_high"] - detected["step_asymmetry"] > 7
    assert supplied["step_asymmetry_high"] - supplied["step_asymmetry"] < 1
