import pandas as pd
import pytest
from bokeh.document import Document
from bokeh.models import Span

import gaitlab as gl
from gaitlab import GaitError, plots, simulate

TABLE = pd.DataFrame(
    {
        "person": ["p", "p", "q", "r"],
        "group": ["a", "a", "a", "$$b$$"],
        "session": ["T10", "T2", "T2", "T2"],
        "speed_mps": [1, 2, 3, 4],
        "hr_ap": [1, 3, 5, 7],
    }
)


def dots(fig):
    Document().add_root(fig)
    fig.document.to_json()
    sources = [r.data_source.data for r in fig.renderers if r.name == "people"]
    return [row for s in sources for row in zip(s["person"], s["x"], s["y"], strict=True)]


def test_a_dot_is_a_person():
    fig = plots.people_by_group(TABLE, "hr_ap", threshold=4)
    assert [(who, round(x), y) for who, x, y in dots(fig)] == [
        ("p", 0, 2),
        ("q", 0, 5),
        ("r", 1, 7),
    ]
    assert fig.xaxis[0].major_label_overrides[1].text == "$$b$$\nn = 1\nmedian 7.0"
    assert "imulated" not in fig.title.text
    assert dots(plots.measure_against(TABLE, "hr_ap")) == [("p", 1.5, 2), ("q", 3, 5), ("r", 4, 7)]


def test_recovery_runs_in_order_of_time():
    own = [row[1:] for row in dots(plots.recovery(TABLE, "hr_ap")) if row[0] == "p"]
    assert own == [(0, 3), (1, 1)]
    days = TABLE.assign(day=[30, 7, 7, 7]).drop(columns="group")
    assert {x for _, x, _ in dots(plots.recovery(days, "hr_ap", over="day"))} == {7, 30}


def test_bland_altman_draws_differences_and_their_limits():
    visits = pd.DataFrame(
        {"person": [*"abc"] * 2, "session": [*"111222"], "hr": [1, 2, 3, 2, 4, 6]}
    )
    fig = plots.bland_altman(visits, "hr")
    assert dots(fig) == [("a", 1.5, 1), ("b", 3, 2), ("c", 4.5, 3)]
    lines = sorted(span.location for span in fig.select({"type": Span}))
    assert lines == pytest.approx([2 - 1.96, 2, 2 + 1.96], abs=1e-3)


def test_profiles_and_bars_are_group_means(cohort):
    figures = plots.harmonic_profiles(cohort)
    own = cohort.profiles.query("group == 'control' and axis == 'vt'")
    means = own.groupby("harmonic")["profile"].mean()
    assert figures[1].select_one({"name": "lines"}).data_source.data["ys"][0] == pytest.approx(
        means.to_numpy()
    )
    bars = plots.axis_bars(cohort, "profile")
    assert bars.renderers[0].data_source.data["y"][1] == pytest.approx(means.mean())
    heights = plots.axis_bars(cohort).renderers[0].data_source.data["y"]
    assert heights[2] == pytest.approx(cohort.table["hr_ml"][:4].mean())
    assert all(fig.title.text.startswith("Simulated") for fig in (*figures, bars))


def test_the_published_recipe_is_plotted_by_sensor_axis():
    noise = simulate.treadmill_cohort(n_per_group=2, duration_s=30, walking=False)
    found = gl.cohort.analyze(noise, recipe="published", jobs=1)
    assert "Z, mean" in plots.harmonic_profiles(found)[2].title.text
    with pytest.raises(GaitError, match="band_hr"):
        plots.axis_bars(found)
    with pytest.raises(GaitError, match="no harmonic profiles"):
        plots.harmonic_profiles(gl.cohort.analyze(noise[0]))
    with pytest.raises(GaitError, match="nothing to plot"):
        plots.people_by_group(gl.cohort.analyze(noise[0]), "hr_ap")
