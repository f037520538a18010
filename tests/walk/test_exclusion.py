"""Only steady walking counts, and each excluded stride says why."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import gaitlab as gl

REC = gl.simulate.walk(duration_s=40)
CLEAN = gl.analyze(REC)


def reasons(walk, start_s, end_s):
    """Of the strides that overlap an interval."""
    strides = walk.strides
    return set(strides.loc[(strides["end_s"] > start_s) & (strides["start_s"] < end_s), "excluded"])


def test_starting_and_stopping_but_not_the_edges_of_a_treadmill_recording():
    assert CLEAN.strides["excluded"].iloc[[0, -1]].tolist() == ["starting", "stopping"]
    assert reasons(CLEAN, 5, 35) == {""}
    assert reasons(gl.analyze(gl.simulate.walk(standing_s=0)), 0, 30) == {""}


def test_a_turn_keeps_its_contacts_and_splits_the_stretches():
    rec = gl.simulate.walk(turns=1)
    walk, ((start, end),) = gl.analyze(rec), rec.info["turns_s"]
    assert reasons(walk, start + 0.7, end - 0.7) == {"turn"}
    assert len(walk.steps) == len(rec.reference)
    (_, before), (after, _) = walk.stretches_s
    assert before < start + 0.7 < end - 0.7 < after
    assert walk.summary["rms_vt"] == pytest.approx(CLEAN.summary["rms_vt"], rel=0.03)


@pytest.mark.parametrize("missing_s", [0.3, 3, 86_400 * 30])
def test_a_gap(missing_s):
    kept = (REC.time_s < 15) | (REC.time_s > 15 + min(missing_s, 3))
    time_s = REC.time_s + (REC.time_s > 15) * max(missing_s - 3, 0)
    walk = gl.analyze(gl.Recording(REC.acc[kept], REC.gyro[kept], time_s=time_s[kept]))
    assert reasons(walk, 15.1, 14.9 + missing_s) == {"gap"}
    assert walk.steps["time_s"].iloc[-1] == pytest.approx(
        CLEAN.steps["time_s"].iloc[-1] + max(missing_s - 3, 0), abs=0.02
    )
    assert walk.summary["hr_vt"] == pytest.approx(CLEAN.summary["hr_vt"], rel=0.1)
    assert "gap" in str(walk.notes)


def test_clipping():
    acc = REC.acc.copy()
    acc[1500:1800, 0] += 2 * (acc[1500:1800, 0] - 9.81)
    walk = gl.analyze(gl.Recording(acc.clip(-19.6, 19.6), sampling_rate_hz=100))
    assert reasons(walk, 15.5, 17.5) == {"clipping"}
    assert "clipping" not in reasons(walk, 0, 13) | reasons(walk, 20, 40)
    with pytest.raises(gl.GaitError, match="wider range"):
        gl.analyze(gl.Recording(REC.acc.clip(-12, 12), sampling_rate_hz=100))


@pytest.mark.parametrize("every", [1, 4])
def test_a_peak_that_recurs_exactly_is_no_clipping(every):
    start, end = (REC.reference["time_s"][[10, 14]] * 100).astype(int)
    acc = np.tile(REC.acc[start:end:every], (20, 1))
    assert reasons(gl.analyze(gl.Recording(acc, sampling_rate_hz=100 / every)), 0, 99) == {""}


def test_standing_between_two_walks():
    rec = gl.Recording(np.tile(REC.acc, (2, 1)), sampling_rate_hz=100)
    assert reasons(gl.analyze(rec), 39, 41) == set()
    times = REC.reference["time_s"].to_numpy()
    supplied = gl.analyze(rec, heel_strikes_s=np.append(times, times + 40))
    assert reasons(supplied, 39, 41) == {"standing"}
    assert supplied.steps["side"].tolist() == 2 * REC.reference["side"].tolist()


@pytest.mark.parametrize("kind", ["noise", "handling"])
def test_what_happens_before_and_after_a_walk_does_not_count(kind):
    rng = np.random.default_rng(1)
    other = rng.normal([9.81, 0, 0], 1.5, (3000, 3))
    if kind == "handling":
        wobble = np.cumsum(rng.normal(0, 0.01, (3000, 3)), axis=0) + np.array([0, 1.4, 0])
        other = Rotation.from_rotvec(wobble).apply([9.81, 0, 0]) + 0.2 * rng.normal(size=(3000, 3))
    walk = gl.analyze(gl.Recording(np.vstack([other, REC.acc, other]), sampling_rate_hz=100))
    assert "" not in reasons(walk, 0, 31) | reasons(walk, 69, 100)
    assert walk.summary["hr_vt"] == pytest.approx(CLEAN.summary["hr_vt"], rel=0.05)


def test_a_poor_harmonic_ratio_is_no_reason():
    acc = REC.acc.copy()
    acc[1500:2000, 0] += 1.2 * np.sin(2 * np.pi * 110 / 120 * REC.time_s[1500:2000])
    walk = gl.analyze(gl.Recording(acc, REC.gyro, sampling_rate_hz=100))
    inside = walk.strides.query("start_s > 15 and end_s < 20")
    assert inside["hr_vt"].mean() < 0.7 * CLEAN.summary["hr_vt"]
    assert set(inside["excluded"]) == {""}
