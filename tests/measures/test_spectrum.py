import numpy as np
import pytest
from scipy import signal

import gaitlab as gl
from gaitlab.measures import amplitude_spectrum, bandpass, recording_harmonics, stride_frequency

AMPLITUDES = np.array([[0.3, 0.2, 1.0], [1.5, 2.0, 0.2], [0.2, 0.3, 0.5], [0.5, 0.5, 0.1]])


def tones(rate=30, stride_hz=0.9, wander=0.0):
    time_s = np.arange(600 * rate) / rate
    phase = 2 * np.pi * stride_hz * (time_s + wander * 20 * np.sin(time_s / 20))
    return np.sin(phase[:, None] * np.arange(1, 5)) @ AMPLITUDES


@pytest.mark.parametrize("wander", [0, 0.03])
def test_bands_hold_the_amplitudes_though_the_cadence_wanders(wander):
    found = recording_harmonics(tones(wander=wander), sampling_rate_hz=30)
    assert found.fundamental_hz == pytest.approx(0.9, rel=0.005)
    assert found.amplitudes[:4] == pytest.approx(AMPLITUDES, rel=0.01)
    assert found.ratio == pytest.approx([4, 5, 5], rel=0.03)
    assert found.profile[:4] == pytest.approx(AMPLITUDES / AMPLITUDES[0], rel=0.02)


@pytest.mark.parametrize(("rate", "low", "high"), [(30, 0.8, 15), (100, 0.8, 3), (30, 1.5, 2.5)])
def test_filtering_the_spectrum_equals_filtering_the_samples(rate, low, high):
    band = {"sampling_rate_hz": rate, "low_hz": low, "high_hz": high}
    hz, amplitude = amplitude_spectrum(bandpass(tones(rate), **band), sampling_rate_hz=rate)
    expected = amplitude[np.searchsorted(hz, 0.9 * np.arange(1, 5) - 1e-6)]
    found = recording_harmonics(tones(rate), stride_hz=0.9, **band)
    assert found.amplitudes[:4] == pytest.approx(expected, abs=0.003)


def test_bandpass_is_scipys_third_order_butterworth():
    values = np.random.default_rng(0).normal(size=6000)
    expected = signal.filtfilt(*signal.butter(3, [0.5, 15], "band", fs=100), values)
    assert bandpass(values, sampling_rate_hz=100, low_hz=0.5) == pytest.approx(expected, abs=1e-5)


def test_published_recipe_reads_single_bins_and_does_not_invert_ml():
    found = recording_harmonics(tones(), sampling_rate_hz=30, recipe="published")
    assert found.fundamental_hz == pytest.approx(0.9 * 30.1 / 30)
    assert found.ratio == pytest.approx([4, 5, 0.2], rel=0.03)


def test_only_the_published_recipe_finds_a_group_difference_in_noise():
    ratios = {"control": [], "concussion": []}
    for person in gl.simulate.treadmill_cohort(n_per_group=6, walking=False):
        found = recording_harmonics(person.acc, sampling_rate_hz=30, recipe="published")
        assert (found.fundamental_hz < 0.45).all()
        ratios[person.group].append(found.ratio)
        with pytest.raises(gl.GaitError, match="no walking"):
            recording_harmonics(person.acc, sampling_rate_hz=30)
    assert np.mean(ratios["control"]) > np.mean(ratios["concussion"])


@pytest.mark.parametrize("cadence", [40, 70, 110, 170])
def test_stride_frequency_is_not_the_step_frequency(cadence):
    rec = gl.simulate.walk(cadence_spm=cadence, duration_s=60, standing_s=0)
    assert stride_frequency(rec.acc, sampling_rate_hz=100) == pytest.approx(cadence / 120, rel=0.01)


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"recipe": "x"}, "recipe"), ({"low_hz": 20}, "empty"), ({"stride_hz": 9}, "Nyquist")],
)
def test_refusals(options, cause):
    with pytest.raises(gl.GaitError, match=cause):
        recording_harmonics(tones(), sampling_rate_hz=30, **options)
