import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gaitlab as gl
from gaitlab.measures import harmonic_wave, improved_harmonic_ratio, regularity, stride_harmonics

T = np.arange(100) / 100
angles = st.floats(-np.pi, np.pi)
strides = st.builds(
    lambda seed, n: np.random.default_rng(seed).normal(size=n),
    st.integers(0, 999),
    st.integers(41, 300),
)


def paper(second=0.0, third=0.0):
    return np.sin(2 * 2 * np.pi * T + second) + 0.4 * np.sin(3 * 2 * np.pi * T + third)


@given(angles, angles)
def test_the_papers_signal_at_any_phase(second, third):
    stride = paper(second, third)
    assert gl.harmonic_ratio(stride, axis="ap", n_harmonics=20) == pytest.approx(2.5)
    assert gl.harmonic_ratio(stride, axis="vt") == pytest.approx(2.5)
    assert gl.harmonic_ratio(stride, axis="ml") == pytest.approx(0.4)
    assert improved_harmonic_ratio(stride) == pytest.approx(86.2, abs=0.01)


@pytest.mark.parametrize("offset", [0, 9.81, 1e4])
def test_second_harmonic_alone_is_infinite(offset):
    stride = offset + np.sin(4 * np.pi * T)
    assert gl.harmonic_ratio(stride) == np.inf
    assert gl.harmonic_ratio(stride, "ml") == 0


@given(strides)
def test_against_sums_of_sines_and_cosines(stride):
    angle = 2 * np.pi * np.outer(np.arange(1, 21), np.arange(len(stride))) / len(stride)
    amplitude = np.hypot(np.cos(angle) @ stride, np.sin(angle) @ stride)
    assert gl.harmonic_ratio(stride) == pytest.approx(amplitude[1::2].sum() / amplitude[::2].sum())


@given(strides, st.floats(1e-3, 1e3), st.floats(-100, 100), st.integers(0, 300))
def test_scale_offset_and_shift_change_nothing(stride, scale, offset, shift):
    changed = scale * np.roll(stride, shift) + offset
    assert gl.harmonic_ratio(changed) == pytest.approx(gl.harmonic_ratio(stride))


@given(strides, st.lists(angles, min_size=20, max_size=20))
def test_phases_change_nothing(stride, phases):
    found = stride_harmonics(stride)
    assert gl.harmonic_ratio(harmonic_wave(found.amplitudes, phases)) == pytest.approx(found.ratio)


@given(strides)
def test_parts_rebuild_the_stride(stride):
    found = stride_harmonics(stride)
    assert found.even + found.odd == pytest.approx(stride)
    assert gl.harmonic_ratio(found.even) == np.inf
    counted = harmonic_wave(found.amplitudes, found.phases, len(stride))
    assert found.coverage == pytest.approx(counted.var() / stride.var())
    assert stride_harmonics(stride - counted + 1e-6 * counted).amplitudes.max() < 1e-5


def test_harmonics_past_nyquist_are_dropped_aloud():
    stride = harmonic_wave([0, 1, 0.4], [0, 0, 0], 33)  # 1.1 s at 30 Hz
    assert stride_harmonics(stride).n_harmonics == 16
    assert stride_harmonics(stride[:32]).n_harmonics == 14
    with pytest.warns(UserWarning, match="16 harmonics"):
        assert gl.harmonic_ratio(stride) == pytest.approx(2.5)


@pytest.mark.parametrize(
    ("stride", "options", "cause"),
    [
        (paper()[::3], {"n_harmonics": 20}, "too short.*n_harmonics=16"),
        (paper()[::10], {}, "too short"),
        ([1, 2, 3], {}, "too short"),
        ([], {}, "empty"),
        (np.full(100, 9.81), {}, "constant"),
        (np.append(paper(), np.nan), {}, "NaN"),
        (np.ones((100, 3)), {}, "shape"),
        (["a"] * 100, {}, "numbers"),
        (paper(), {"n_harmonics": 7}, "even"),
        (paper(), {"axis": "x"}, "'ap'"),
    ],
)
def test_refusals(stride, options, cause):
    with pytest.raises(gl.GaitError, match=cause):
        gl.harmonic_ratio(stride, **options)


def test_regularity_of_the_papers_signal():
    found = regularity(np.tile(paper(), 20), sampling_rate_hz=100, stride_hz=1)
    assert found.step == pytest.approx((1 - 0.16) / (1 + 0.16), abs=0.005)
    assert found.stride == pytest.approx(1, abs=0.001)


def test_regularity_of_a_long_signal_is_its_unbiased_autocorrelation():
    signal = np.tile(paper(), 1300) + np.random.default_rng(0).normal(0, 0.3, 130_000)
    signal -= signal.mean()
    expected = np.mean(signal[100:] * signal[:-100]) / signal.var()
    assert regularity(signal, sampling_rate_hz=100, stride_hz=1).stride == pytest.approx(
        expected, abs=1e-5
    )


def test_regularity_falls_with_noise():
    signal = np.tile(np.sin(4 * np.pi * T), 200) + np.random.default_rng(0).normal(
        0, 0.5**0.5, 20_000
    )
    assert regularity(signal, sampling_rate_hz=100, stride_hz=1) == pytest.approx(
        (0.5, 0.5), abs=0.02
    )
