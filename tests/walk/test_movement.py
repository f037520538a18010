"""What each kind of movement leads to. How often it is recognised is measured by validation."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gaitlab as gl
from gaitlab.signals import steady_choice
from tools import _people as people


@pytest.fixture(scope="module")
def moves(data):
    return {sample.name: sample for sample in people.movements() + people.tags()}


def labels(sample, walk, reason):
    """The authors' label at the middle of each stride with this reason."""
    rows = walk.strides.query("excluded == @reason")
    at = (rows["start_s"] + rows["end_s"]) / 2 * sample.recording.sampling_rate_hz
    return sample.activity[at.to_numpy().astype(int)]


def test_an_ordinary_walk_has_no_warning(data):
    assert gl.analyze(gl.datasets.load("voisard/1-1")).warnings == []


@pytest.mark.parametrize(
    ("name", "reason", "label"),
    [("hapt/run01", "stairs", "stairs"), ("daphnet/S02R02", "freezing", "freeze")],
)
def test_other_movement_is_left_out_by_name(moves, name, reason, label):
    walk = gl.analyze(moves[name].recording)
    assert np.mean(labels(moves[name], walk, "") == label) < 0.05
    assert np.mean(labels(moves[name], walk, reason) == label) > 0.3


@pytest.mark.parametrize(
    ("name", "word"),
    [("sisfall/SA01-D03", "running"), ("sisfall/SA01-D05", "stairs")],
)
def test_nothing_else_is_refused_by_name_and_can_be_overridden(moves, name, word):
    rec = moves[name].recording
    with pytest.raises(gl.GaitError, match=f'looks like {word}.*include="{word}"'):
        gl.analyze(rec)
    walk = gl.analyze(rec, include=word)
    assert any(f"look like {word}" in warning for warning in walk.warnings)
    assert walk.frame[0, 2] > 0.8
    restored = gl.analyze(rec, edits=walk.edits.restore(*walk.strides["start_s"][3:6]))
    assert restored.summary["n_strides"] == 3


def test_hurrying_on_stairs_is_named_too(moves):
    with pytest.raises(gl.GaitError, match=r"running, or .* stairs"):
        gl.analyze(moves["sisfall/SA03-D06"].recording)


@pytest.mark.parametrize("per_minute", [90, 120, 160])
@pytest.mark.parametrize("rate_hz", [20, 100])
def test_hopping_is_no_walk_at_any_pace(per_minute, rate_hz):
    cycles = np.arange(15 * rate_hz) / rate_hz * per_minute / 60
    on_the_ground = np.sin(np.pi * np.minimum(cycles % 1 / 0.6, 1))
    up = 9.81 * on_the_ground / on_the_ground.mean()
    acc = np.column_stack([up, 0.5 * np.sin(np.pi * cycles), 1.5 * np.cos(2 * np.pi * cycles)])
    acc += np.random.default_rng(0).normal(0, 0.2, acc.shape)
    with pytest.raises(gl.GaitError, match="hopping"):
        gl.analyze(gl.Recording(acc, sampling_rate_hz=rate_hz))


@pytest.mark.parametrize("name", ["SA13-D03", "SE05-D04"])
def test_jogging_whose_steps_are_taken_in_pairs_is_no_slow_walk(moves, name):
    bare = people.without_gyroscope(moves[f"sisfall/{name}"].recording)
    with pytest.raises(gl.GaitError, match="running"):
        gl.analyze(people.slower(bare, 20))


def test_a_stiff_legs_sensor_is_no_lower_back(data):
    shank = gl.datasets.load("movingreality/pp01").left_leg
    assert any("swings like a limb" in warning for warning in gl.analyze(shank).warnings)


@pytest.mark.parametrize("name", ["15-waist-run1", "11-waist-run3", "07-waist-hop3"])
def test_real_jogging_and_hopping_at_a_low_rate(moves, name):
    with pytest.raises(gl.GaitError, match="hopping"):
        gl.analyze(moves[f"tags/{name}"].recording)


@pytest.mark.parametrize("duration_s", [None, 5])
@pytest.mark.parametrize("cadence_spm", [125, 150, 180])
def test_quick_steps_with_little_sway_are_a_walk(data, cadence_spm, duration_s):
    adult = gl.analyze(gl.datasets.load("voisard/5-1", legs=False))
    child = gl.analyze(people.as_a_child(adult, cadence_spm, 0.05, duration_s))
    assert child.summary["cadence_spm"] == pytest.approx(cadence_spm, rel=0.04)
    lost = child.strides[child.strides["excluded"].isin(["running", "stairs", "freezing"])]
    # With no gyroscope, the quick and unlike steps of a turn can be named freezing.
    turn = adult.turns.loc[0] * adult.summary["cadence_spm"] / cadence_spm
    assert ((lost["start_s"] < turn["end_s"]) & (lost["end_s"] > turn["start_s"])).all()


def test_a_walk_with_no_sway_at_all_is_no_tremor():
    rec = gl.simulate.walk(cadence_spm=150, asymmetry=0)
    walk = gl.analyze(gl.Recording(rec.acc * [1, 0.01, 1], sampling_rate_hz=100))
    assert walk.summary["cadence_spm"] == pytest.approx(150, rel=0.01)


@pytest.mark.parametrize("name", ["tags/11-chest-walk1", "sisfall/SA01-D01"])
def test_the_gyroscope_shows_a_sensor_in_front_of_the_spine(moves, name):
    assert "lower back" in gl.analyze(moves[name].recording).warnings[0]


def test_a_jog_does_not_spoil_the_walk_beside_it(moves):
    walk, jog = (moves[f"sisfall/SA01-{trial}"].recording for trial in ("D01", "D03"))
    both = gl.analyze(gl.Recording(np.vstack([walk.acc, jog.acc]), sampling_rate_hz=200))
    alone = gl.analyze(people.without_gyroscope(walk))
    fields = ["n_strides", "hr_ap", "hr_vt", "hr_ml"]
    assert both.summary[fields].to_numpy() == pytest.approx(alone.summary[fields], rel=0.05)


@pytest.mark.parametrize(
    "name", ["oxford/a-frontpocket-72", "oxford/c-inhand-0", "sle/01-arm-fast"]
)
def test_another_place_leads_the_notes(moves, name):
    walk = gl.analyze(moves[name].recording)
    assert "lower back" in walk.warnings[0]
    assert walk.notes[: len(walk.warnings)] == walk.warnings


def test_a_leg_is_pointed_out_with_or_without_its_gyroscope(data):
    rec = gl.datasets.load("voisard/11-2")
    assert "like a limb" in gl.analyze(rec.left_leg).warnings[0]
    assert "lower back" in gl.analyze(people.without_gyroscope(rec.left_leg)).warnings[0]
    assert "lower back" not in str(gl.analyze(rec).warnings)


@pytest.mark.parametrize("name", ["S004P", "S004P-retest", "S006P", "S006P-retest"])
def test_strides_that_are_too_slow_are_called_so(data, name):
    with pytest.raises(gl.GaitError, match="too slow") as refusal:
        gl.analyze(gl.datasets.load(f"felius/{name}", legs=False))
    assert "tremor" not in str(refusal.value)


def test_slow_strides_are_not_halved_and_can_be_supplied():
    rec = gl.simulate.walk(cadence_spm=54, speed_mps=0.5, duration_s=60)
    slow = gl.Recording(rec.acc, sampling_rate_hz=50)
    with pytest.raises(gl.GaitError, match=r"too slow.*about 4\.[45] s"):
        gl.analyze(slow)
    walk = gl.analyze(slow, heel_strikes_s=2 * rec.reference["time_s"])
    assert walk.summary["cadence_spm"] == pytest.approx(27, rel=0.02)


@given(st.integers(0, 999), st.integers(1, 7), st.floats(0, 3))
def test_steady_choice_finds_the_best_of_all_paths(seed, n, cost):
    scores = np.random.default_rng(seed).normal(size=(n, 2))

    def total(path):
        return scores[np.arange(n), path].sum() - cost * np.count_nonzero(np.diff(path))

    best = max(map(total, map(list, itertools.product((0, 1), repeat=n))))
    assert total(steady_choice(scores, cost)) == pytest.approx(best)
