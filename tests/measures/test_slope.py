import numpy as np
import pytest

import gaitlab as gl

K = np.arange(1, 7)


def peaks(power, stride_hz=1.0, seconds=20):
    time_s = np.arange(100 * seconds) / 100
    waves = np.sin(2 * np.pi * stride_hz * np.outer(time_s, K) + K) / K**power
    return waves @ np.where(K[:, None] % 2, [0, 0, 1], [0.6, 0.8, 0])


@pytest.mark.parametrize("stride_hz", [1.0, None])
@pytest.mark.parametrize(
    ("power", "abscissa", "slope"),
    [(0, "h+1", -2.068), (0, "h", -1.400), (2, "h+1", -3.985), (2, "h", -2.709)],
)
def test_known_slopes(power, abscissa, slope, stride_hz):
    found = gl.harmonic_slope(peaks(power), 100, stride_hz, abscissa=abscissa)
    assert found.slope == pytest.approx(slope, abs=1e-3)
    assert found.r < -0.95


@pytest.mark.parametrize(("power", "slope"), [(0, -2.068), (2, -3.985)])
def test_a_recording_need_not_hold_whole_strides(power, slope):
    found = gl.harmonic_slope(peaks(power, stride_hz=0.873) + 9.81, sampling_rate_hz=100)
    assert found.slope == pytest.approx(slope, abs=0.02)


def test_trajectory_is_the_double_integral():
    acc = peaks(0)
    position = gl.harmonic_slope(acc, 100, 1).trajectory()
    assert np.diff(position, 2, axis=0) * 100**2 == pytest.approx(acc[1:-1], abs=0.03)


def test_residuals_are_the_distances_between_trajectories():
    found = gl.harmonic_slope(gl.simulate.walk(standing_s=0).acc, 100, band_width=0.8)
    distances = [
        np.linalg.norm(found.trajectory() - found.trajectory(h), axis=1) for h in range(1, 6)
    ]
    assert found.residual_rms_m == pytest.approx(np.sqrt(np.mean(np.square(distances), axis=1)))
    line = np.polyfit(np.log10(K[1:]), np.log10(found.residual_rms_m), 1)
    assert (found.slope, found.intercept) == pytest.approx(tuple(line))


@pytest.mark.parametrize(
    ("acc", "options", "cause"),
    [
        (peaks(0)[:50], {}, "too short"),
        (peaks(0), {"top_harmonic": 60}, "Nyquist"),
        (peaks(0), {"top_harmonic": 9}, "no power"),
        (peaks(0), {"fit_limits": [2]}, "two or more"),
        (peaks(0), {"band_width": 2}, "overlap"),
        (peaks(0), {"abscissa": "k"}, "abscissa"),
    ],
)
def test_refusals(acc, options, cause):
    with pytest.raises(gl.GaitError, match=cause):
        gl.harmonic_slope(acc, 100, 1.0, **options)
