"""The lane's passes, on walks whose every step is known."""

import numpy as np
import pytest

from gaitlab.events.lane import Path, find_passes, leaning_turns, passes_without_gyroscope
from gaitlab.events.turns import Turns

ROUGH = 0.8  # the rough steps are a fifth too short, which the lane must mend
STEP_M, STEP_S = 0.5, 0.5


def walked(*parts):
    """A number is so many metres; ("rest", seconds) and ("turn", degrees) are on the spot."""
    time_s, step_m, turns = [0.0], [], []
    for part in parts:
        if isinstance(part, tuple):
            kind, size = part
            seconds = size if kind == "rest" else 1.0
            if kind == "turn":
                turns.append((time_s[-1], time_s[-1] + seconds, size))
            time_s.append(time_s[-1] + seconds)
            step_m.append(0.0 if kind == "rest" else 1e-6)
            continue
        for _ in range(round(part / STEP_M)):
            time_s.append(time_s[-1] + STEP_S)
            step_m.append(ROUGH * STEP_M)
    path = Path(np.array(time_s), np.array(step_m), np.zeros(len(step_m), bool))
    return path, Turns(*np.array(turns).reshape(-1, 3).T)


LEFT, RIGHT, HALF, REST = ("turn", 180), ("turn", -180), ("turn", 90), ("rest", 20)
TESTS = {
    "one pass": ([10], 10),
    "stray steps before and after": ([1.5, REST, 10, REST, 2], 10),
    "taking one's place": ([1, LEFT, REST, 10], 10),
    "turning round at the finish": ([10, LEFT, 1], 10),
    "there and back": ([10, LEFT, 10], 20),
    "steps past the finish": ([10, LEFT, 14], 20),
    "steps past the finish, and a turn": ([10, LEFT, 12, RIGHT, 1.5], 20),
    "ending in mid-lane": ([10, LEFT, 10, RIGHT, 10, LEFT, 4], 34),
    "ending just after a turn": ([10, LEFT, 10, LEFT, 10, LEFT, 1], 31),
    "a rest in mid-lane": ([10, LEFT, 4, REST, 6, LEFT, 7], 27),
    "a rest in a turn": ([10, HALF, REST, HALF, 10, REST, LEFT, REST, 5], 25),
    "looking back in a rest": ([10, LEFT, 5, LEFT, REST, RIGHT, 5, LEFT, 5], 25),
    "six minutes": ([10, LEFT] * 33 + [6], 336),
}


@pytest.mark.parametrize(("parts", "walked_m"), TESTS.values(), ids=TESTS)
def test_the_lane_mends_the_steps_and_gives_the_distance(parts, walked_m):
    passes = find_passes(*walked(*parts), lane_m=10)
    assert passes.scale == pytest.approx(1 / ROUGH, rel=1e-3)
    assert 10 * passes.lanes.sum() == pytest.approx(walked_m, abs=0.05)
    assert (passes.n_missed, passes.is_uneven) == (0, False)


def test_a_missed_turn_is_counted_and_spoils_nothing():
    passes = find_passes(*walked(10, LEFT, 20, LEFT, 10, LEFT, 3), lane_m=10)
    assert passes.scale == pytest.approx(1 / ROUGH, rel=1e-3)
    assert passes.lanes == pytest.approx([1, 2, 1, 0.3], abs=0.01)
    assert (passes.n_missed, passes.is_uneven) == (1, False)


@pytest.mark.parametrize(
    "parts", [[10, LEFT, 10, LEFT, 6, LEFT, 10, LEFT, 5], [10, LEFT, 6, LEFT, 6]]
)
def test_turning_back_early_is_uneven(parts):
    assert find_passes(*walked(*parts), lane_m=10).is_uneven


def test_a_pass_that_begins_in_mid_walk_is_never_timed():
    path, turns = walked(6, LEFT, 10, LEFT, 3)
    passes = find_passes(path._replace(from_rest=False), turns, lane_m=10)
    assert passes.lanes == pytest.approx([0.6, 1, 0.3], abs=0.01)
    assert not passes.is_uneven
    path, turns = walked(6, LEFT, 8)
    assert np.isnan(find_passes(path._replace(from_rest=False), turns, lane_m=10).scale)


def test_a_pass_with_a_gap_in_the_data_is_never_timed():
    path, turns = walked(10, LEFT, 9, LEFT, 10, LEFT, 3)
    path.is_lost[30] = True
    passes = find_passes(path, turns, lane_m=10)
    assert passes.is_timed.tolist() == [False, False, True, False]
    assert passes.scale == pytest.approx(1 / ROUGH, rel=1e-3)


def test_a_short_lane_has_a_wider_margin_and_its_turns_stay_apart():
    short = find_passes(*walked(*[4, LEFT] * 6, 2), lane_m=4)
    assert 4 * short.lanes.sum() == pytest.approx(26, abs=0.05)
    assert short.margin > 2 * find_passes(*walked(*[30, LEFT] * 3), lane_m=30).margin


@pytest.mark.parametrize("centres", [[], [20], [20, 40, 60, 80]])
def test_without_a_gyroscope_a_turn_is_where_the_walker_slows_and_leans(centres):
    rng = np.random.default_rng(0)
    step = np.arange(20 * (len(centres) + 1))
    turning = sum((np.exp(-(((step - centre) / 2) ** 2)) for centre in centres), 0.0 * step)
    step_m = 0.6 * (1 - 0.4 * turning) * rng.normal(1, 0.02, len(step))
    lean = 0.4 * turning + 0.3 * (-1) ** step + rng.normal(0, 0.03, len(step))
    path = Path(np.arange(len(step) + 1.0), step_m, np.zeros(len(step), bool))
    turns = leaning_turns(path, lean)
    assert (turns.start_s + turns.end_s) / 2 == pytest.approx(np.add(centres, 0.5), abs=1)


def test_without_a_gyroscope_stops_are_turns_only_if_they_make_even_passes():
    def passes(*parts):
        path, _ = walked(*parts)
        return passes_without_gyroscope(path, np.zeros(len(path.step_m)), lane_m=10)

    stopping = passes(10, REST, 10, REST, 1, REST, 10, REST, 4)
    assert stopping.scale == pytest.approx(1 / ROUGH, rel=0.06)
    assert stopping.lanes == pytest.approx([1, 1, 1, 0.4], abs=0.03)
    assert len(passes(4, REST, 9, REST, 14).lanes) == 1
