"""Turns in rates of rotation whose headings are known."""

import numpy as np
import pytest

from gaitlab.events.turns import find_turns

RATE_HZ = 25


def found(turns, *, stride_s=1.1, bias_deg_s=0.0, duration_s=60):
    """`turns` are (start, duration, angle), each at an even rate, on a swinging pelvis."""
    time_s = np.arange(0, duration_s, 1 / RATE_HZ)
    rate = bias_deg_s + 5 * 2 * np.pi / stride_s * np.sin(2 * np.pi * time_s / stride_s)
    for start, duration, angle in turns:
        rate += angle / duration * ((time_s >= start) & (time_s < start + duration))
    return find_turns(np.radians(rate), time_s, RATE_HZ, stride_s)


@pytest.mark.parametrize("bias_deg_s", [0, 6, -6])
def test_each_turn_has_its_time_and_signed_angle_whatever_the_gyroscopes_bias(bias_deg_s):
    turns = found([(10, 2, 180), (25, 3, -180), (40, 1.5, 90)], bias_deg_s=bias_deg_s)
    assert turns.start_s == pytest.approx([10, 25, 40], abs=0.3)
    assert turns.end_s == pytest.approx([12, 28, 41.5], abs=0.3)
    assert turns.angle_deg == pytest.approx([180, -180, 90], abs=4)


def test_a_swinging_pelvis_and_a_slight_bend_are_no_turns():
    assert len(found([(20, 2, 30)], bias_deg_s=4).start_s) == 0


def test_a_turn_in_two_stages_is_one_but_two_u_turns_are_two():
    assert found([(10, 1, 90), (13, 1, 90)]).angle_deg == pytest.approx([180], abs=4)
    assert found([(10, 1, 180), (13, 1, 180)]).angle_deg == pytest.approx([180, 180], abs=4)


def test_a_slow_walkers_slow_turn_is_found():
    turns = found([(20, 20, -180)], stride_s=2.5, bias_deg_s=5, duration_s=120)
    assert turns.angle_deg == pytest.approx([-180], abs=8)


def test_turning_for_most_of_the_time_is_not_taken_for_bias():
    turns = found([(start, 3, 180) for start in range(2, 56, 6)])
    assert turns.angle_deg == pytest.approx([180] * 9, abs=10)
