from copy import copy

import numpy as np
import pandas as pd
import pytest

import gaitlab as gl
from gaitlab.widgets import CohortExplorer
from tests.widgets.front import View, control, layer


def test_the_test_and_the_errors_are_the_plain_functions(cohort):
    widget = CohortExplorer(cohort)
    control(widget, "Measure").value = "rms_ap"
    control(widget, "Test").value = "welch"
    pd.testing.assert_frame_equal(widget.result, gl.cohort.compare(cohort, "rms_ap", test="welch"))
    widget.threshold = limit = cohort.table["rms_ap"].quantile(0.3)
    plain = gl.cohort.threshold_errors(cohort, "rms_ap", limit)
    assert widget.errors["errors"] == plain["errors"] == len(layer(widget, "people", "wrong")["x"])
    assert f"{plain['errors']} of 8 people" in widget.sentence
    assert plain["errors"] > 0

    before = widget.result["hedges_g"].item()
    control(widget, "Compare").value = "concussion"
    assert widget.result["hedges_g"].item() == pytest.approx(-before)
    widget.measure = "cadence_spm"
    slider = control(widget, "Threshold")
    assert slider.min < widget.errors["threshold"] == slider.value < slider.max


def test_it_speaks_in_names_and_the_headline_gives_the_medians_that_are_drawn(cohort):
    far, moved = (
        {file: f"/far/away/{i}/walk.csv" for i, file in enumerate(cohort.table["file"])},
        copy(cohort),
    )
    moved.table = table = cohort.table.replace({"file": far})
    moved.profiles = cohort.profiles.replace({"file": far})
    table["warnings"] = ["A doubt.", *[""] * 7]
    widget = CohortExplorer(moved)
    assert not any("_" in label for label, _ in control(widget, "Measure").options)
    assert control(widget, "Open").options[1][0] == "0/walk.csv"
    assert "1 recording" in widget._heading.value
    for median in table.groupby("group")["hr_ap"].median():
        assert median in layer(widget, "people", "medians")["y0"]
        assert f" {median:.{widget._people.digits}f}" in widget._canvas.caption.headline


def test_profiles_are_group_means(cohort):
    widget = CohortExplorer(cohort, axis="ml")
    drawn = pd.DataFrame(layer(widget, "profiles", "means")).query("name == 'control'")
    own = cohort.profiles.query("axis == 'ml' and group == 'control'")
    np.testing.assert_allclose(drawn["y"], own.groupby("harmonic")["profile"].mean())


def test_a_click_opens_the_walk_and_its_edits_are_kept(cohort):
    widget = CohortExplorer(cohort)
    view, dots = View(widget), layer(widget, "people", "people")
    assert widget.walk is None
    view.mouse("people", "tap", dots["x"][5], dots["y"][5])
    assert widget.walk.summary["hr_ap"] == cohort.table["hr_ap"][5]
    control(widget, "Exclude").click()
    widget.person = cohort.table["person"][0]
    assert (widget.walk.summary["hr_ap"], len(widget.walk.edits)) == (dots["y"][0], 0)
    control(widget, "Open").value = cohort.table["file"][5]
    assert len(widget.walk.edits) == 1


def test_a_plain_table_with_three_groups_and_repeats():
    table = pd.DataFrame({"person": [*"aabcdefg"], "group": [*"xxxyyzzz"], "hr": [1, 3, *range(6)]})
    widget = CohortExplorer(table, groups=("z", "x"))
    assert len(layer(widget, "people", "people")["x"]) == 7
    assert widget.result["difference"].item() == 3
    for settings, cause in (
        ({"person": "a"}, "Pass a Cohort"),
        ({"groups": ("x", "q")}, "x, y, z"),
    ):
        with pytest.raises(gl.GaitError, match=cause):
            widget.set(**settings)


def test_people_are_shown_even_where_no_test_is_possible():
    widget = CohortExplorer(pd.DataFrame({"hr": [2.0, 3.0, np.nan]}))
    assert (widget.result, widget.errors) == (None, None)
    assert "2 people, and no test. A test needs two groups" in widget.sentence


def test_saved_results_and_the_published_recipe_open(cohort, tmp_path):
    saved = CohortExplorer(cohort.save(tmp_path / "results.csv"))
    assert saved.result["p"].item() == pytest.approx(CohortExplorer(cohort).result["p"].item())
    noise = gl.simulate.treadmill_cohort(n_per_group=3, duration_s=30, walking=False)
    widget = CohortExplorer(gl.cohort.analyze(noise, recipe="published", jobs=1, progress=False))
    assert widget.measure == "band_hr_x"
    control(widget, "Open").index = 1
    assert "no walking" in widget.message
