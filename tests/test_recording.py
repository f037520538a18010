import numpy as np
import pytest

from gaitlab import GaitError, Recording
from gaitlab.recording import G

RNG = np.random.default_rng(0)
MOVEMENT = RNG.normal(0, 2, (1000, 3))
ACC = MOVEMENT + np.array([0, 0, G])
TIME = np.arange(1000) / 100


def test_a_rate_gives_stamps_and_stamps_give_a_rate():
    np.testing.assert_allclose(Recording(ACC, sampling_rate_hz=100).time_s, TIME)
    recording = Recording(ACC, time_s=TIME + 50)
    assert recording.sampling_rate_hz == pytest.approx(100)
    assert (recording.time_s[0], recording.duration_s) == (0, pytest.approx(9.99))


def test_gaps_and_dropped_packets_do_not_lower_the_rate():
    packets = np.sort(RNG.choice(1300, 1000, replace=False))
    time_s = packets / 100 + 33.333 * (packets > 600)
    assert Recording(ACC, time_s=time_s).sampling_rate_hz == pytest.approx(100)


def test_uneven_stamps_give_their_mean_rate():
    time_s = np.cumsum(RNG.exponential(0.005, 1000))
    assert Recording(ACC, time_s=time_s).sampling_rate_hz == pytest.approx(999 / np.ptp(time_s))


def test_gravity_is_judged_from_the_signal_unless_given():
    turn = np.linspace(0, 6 * np.pi, 1000)
    turned = G * np.column_stack([np.cos(turn), np.sin(turn), 0 * turn])
    assert Recording(ACC, sampling_rate_hz=100).has_gravity
    assert Recording(turned, sampling_rate_hz=100).has_gravity
    assert not Recording(MOVEMENT, sampling_rate_hz=100).has_gravity
    assert not Recording(3 * MOVEMENT, sampling_rate_hz=100).has_gravity
    assert not Recording(ACC, sampling_rate_hz=100, has_gravity=False).has_gravity


def test_the_display_says_what_it_is():
    recording = Recording(gyro=MOVEMENT, sampling_rate_hz=100, name="leg", simulated=True)
    assert (
        repr(recording)
        == "<Recording 'leg' (simulated): 1000 samples, 10.0 s at 100 Hz, gyroscope>"
    )


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"sampling_rate_hz": 100}, "needs samples"),
        ({"acc": ACC}, "no clock"),
        ({"acc": ACC.T, "sampling_rate_hz": 100}, r"must be \(n, 3\)"),
        ({"acc": ACC[:1], "sampling_rate_hz": 100}, "one sample"),
        ({"acc": ACC * np.nan, "sampling_rate_hz": 100}, "NaN"),
        ({"acc": [["a"] * 3] * 2, "sampling_rate_hz": 100}, "only numbers"),
        ({"acc": ACC, "gyro": ACC[1:], "sampling_rate_hz": 100}, "differ in length"),
        ({"acc": ACC, "sampling_rate_hz": -1}, "positive rate"),
        ({"acc": ACC, "sampling_rate_hz": "100"}, "positive rate"),
        ({"acc": ACC, "time_s": TIME[1:]}, "one stamp for each"),
        ({"acc": ACC, "time_s": -TIME}, "backward"),
        ({"acc": ACC, "time_s": 0 * TIME}, "the same"),
    ],
)
def test_bad_input_is_refused_by_name(arguments, cause):
    with pytest.raises(GaitError, match=cause):
        Recording(**arguments)
