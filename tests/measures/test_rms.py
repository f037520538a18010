import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gaitlab as gl
from gaitlab.measures import correct_tilt, normalised_rms, rms_ratios, speed_from_gates

BODY = gl.simulate.walk(standing_s=0, duration_s=10).info["true_acc"]


@given(st.lists(st.floats(0.01, 100), min_size=3, max_size=3))
def test_squared_ratios_sum_to_one(scales):
    found = rms_ratios(BODY * scales + 3)
    assert found.rmsr_ap**2 + found.rmsr_vt**2 + found.rmsr_ml**2 == pytest.approx(1)
    assert found.rmsr_sagittal == pytest.approx(np.sqrt(1 - found.rmsr_ml**2), abs=1e-7)
    assert found.rms_vt == pytest.approx(scales[1] * BODY[:, 1].std())


@pytest.mark.parametrize("method", ["exact", "published"])
@pytest.mark.parametrize("lean", [{"tilt_deg": 35}, {"roll_deg": -20}])
def test_a_tilt_in_one_plane_is_undone(method, lean):
    assert correct_tilt(gl.simulate.tilted(BODY, **lean), method=method) == pytest.approx(BODY)


def test_only_the_exact_rotation_undoes_a_tilt_in_two_planes():
    tilted = gl.simulate.tilted(BODY, tilt_deg=30, roll_deg=20)
    assert correct_tilt(tilted) == pytest.approx(BODY)
    assert np.abs(correct_tilt(tilted, method="published").mean(axis=0)).max() > 0.1


def test_speed_and_normalised_rms():
    speed = speed_from_gates(distance_m=10, start_s=3, end_s=11)
    assert normalised_rms(2.5, speed_mps=speed, step_length_m=0.7) == pytest.approx(1.12)


def test_refusals():
    with pytest.raises(gl.GaitError, match="gravity"):
        correct_tilt(BODY)
    with pytest.raises(gl.GaitError, match="constant"):
        rms_ratios(np.ones((50, 3)))
    with pytest.raises(gl.GaitError, match="earlier"):
        speed_from_gates(distance_m=10, start_s=3, end_s=3)
