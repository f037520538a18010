import inspect

import numpy as np
import pandas as pd
import pytest
from bokeh.models import PlainText
from hypothesis import given
from hypothesis import strategies as st

import gaitlab as gl
from gaitlab import plots
from gaitlab.plots import report, style
from gaitlab.plots.data import table_of
from gaitlab.plots.live import envelope
from gaitlab.widgets import show


def data(figure, name):
    return next(r for r in figure.renderers if r.name == name).data_source.data


@given(st.integers(1, 3000), st.integers(1, 50), st.integers(0, 99))
def test_an_envelope_is_small_ordered_and_keeps_the_extremes(n, bins, seed):
    values = np.random.default_rng(seed).normal(size=(n, 3))
    x, y = envelope(np.arange(n), values, bins=bins)
    assert len(x) == len(y) <= 2 * bins
    assert (np.diff(x) >= 0).all()
    assert (y.max(axis=0) == values.max(axis=0)).all()
    assert (y.min(axis=0) == values.min(axis=0)).all()


def test_each_result_becomes_a_figure_of_its_own_numbers(walk):
    harmonics, fit = gl.measures.stride_harmonics(walk.stride(5, "vt"), "vt"), walk.slope()
    rms, spectrum = gl.measures.rms_ratios(walk.acc), walk.spectrum()
    first = walk.phases.query("excluded == ''").iloc[0]
    expected = [
        (plots.stride(harmonics), "odd", "y", harmonics.odd[3]),
        (plots.amplitudes(harmonics), "even", "top", harmonics.amplitudes[1]),
        (plots.signals(walk), "strides", "left", walk.strides["start_s"][20]),
        (plots.spectrum(spectrum, "ml"), "spectrum", "y", spectrum.spectrum[:, 2].max()),
        (plots.slope_bands(fit, 3), "kept", "right", fit.bands_hz[2, 1]),
        (
            plots.trajectory(fit, 1),
            "partial",
            "x",
            1000 * fit.trajectory(1)[len(fit.samples) // 2, 2],
        ),
        (plots.slope_fit(fit), "points", "y", 1000 * fit.residual_rms_m[0]),
        (plots.rms_ratios(rms), "bars", "top", rms.rmsr_sagittal),
        (plots.rms_groups(rms), "walk", "x", rms.rmsr_ml),
        (plots.phases(walk.phases), "stance", "seconds", first["stance_s"]),
        (plots.golden_ratios(walk.phases), "mean", "y", walk.summary["gr2"]),
        (
            plots.legs(walk.recording.left_leg, walk.recording.right_leg),
            "offs",
            "x",
            first["toe_off_s"],
        ),
    ]
    for figure, name, column, value in expected:
        assert np.isclose(data(figure, name)[column], value).any(), figure.title.text
    assert "simulated" in repr(show(*(figure for figure, *_ in expected)))


def test_named_lines_keep_their_colours_and_bars_their_heights():
    figure = plots.lines([0, 1], pd.DataFrame({"right": [1, 2], "left": [3, np.inf]}))
    assert [r.glyph.line_color for r in figure.renderers] == [style.RIGHT, style.LEFT]
    assert np.isnan(figure.renderers[1].data_source.data["y"][1])
    figure = plots.bars(["a", "b"], {"one": [1, 2], "two": [3, 4]})
    assert [list(r.data_source.data["y"]) for r in figure.renderers] == [[1, 2], [3, 4]]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: plots.lines([0, 1], [1, 2, 3]), "3 values for 2 places"),
        (lambda: plots.dots([0, 1], ["a", "b"]), "Only numbers"),
        (lambda: plots.lines([0, 1], np.ones((2, 3))), "one row"),
        (lambda: plots.lines({"a": [0]}, {"b": [1]}), "same names"),
        (lambda: plots.bars(3, [1]), "list of labels"),
        (lambda: show(), "at least one"),
        (lambda: show([1, 2]), "takes Bokeh figures"),
    ],
)
def test_what_cannot_be_plotted_is_refused(call, cause):
    with pytest.raises(gl.GaitError, match=cause):
        call()


@pytest.mark.parametrize("name", sorted(set(plots.__all__) - {"lines", "dots", "bars"}))
def test_the_wrong_object_is_refused(name, walk):
    parameters = inspect.signature(getattr(plots, name)).parameters
    more = ["hr_ap"] if "measure" in parameters else []
    for wrong in (
        None,
        np.zeros(9),
        walk.summary,
        walk.steps,
        walk.recording if name == "signals" else walk,
    ):
        with pytest.raises(gl.GaitError):
            getattr(plots, name)(wrong, *more)


def test_a_users_text_is_never_mathematics():
    figure = plots.lines([0], [0], title="$$m$$", x_label=r"\(a\)", x_marks={"$$b$$": 0})
    people = plots.people_by_group(pd.DataFrame({"$$m$$": [1, 2]}), "$$m$$")
    texts = (
        figure.title.text,
        figure.xaxis.axis_label,
        figure.center[-1].text,
        people.yaxis.axis_label,
    )
    assert all(isinstance(text, PlainText) for text in texts)
    assert repr(show(figure)) == "<Figure: $$m$$>"


def test_a_figures_table_holds_values_and_not_places_on_the_screen(walk):
    table = table_of(plots.signals(walk, window_s=(5, 8)))
    vertical = table.query("layer == 'vt'")
    samples = np.searchsorted(walk.time_s, vertical["Time (s)"])
    np.testing.assert_array_equal(vertical[style.ACCELERATION], walk.acc[samples, 1])
    strides = table.query("layer == 'strides'")
    assert strides["y"].tolist() == walk.strides["side"][strides["number"]].tolist()


def test_a_figure_can_be_shown_again():
    figure = plots.lines([0, 1], [0, 1], title="Again")
    assert repr(show(figure)) == repr(show([figure])) == "<Figure: Again>"
    with pytest.raises(gl.GaitError, match="twice"):
        show(figure, figure)


@given(st.text("ab_", max_size=40), st.lists(st.text("ab_", max_size=30), max_size=7, unique=True))
def test_names_that_differ_still_do_once_shortened(start, ends):
    short = style.told_apart(start + end for end in ends)
    assert len(set(short)) == len(ends)
    assert all(len(name) <= 25 for name in short)


def test_a_plot_of_one_axis_names_it(walk):
    harmonics = gl.measures.stride_harmonics(walk.stride(5, "ml"), "ml")
    spectrum = plots.spectrum(walk.spectrum(), "ml")
    for figure in (plots.stride(harmonics), plots.amplitudes(harmonics), spectrum):
        assert figure.title.text.endswith(", ML")


def test_every_figure_of_the_report_has_a_caption_and_every_method_its_source(walk):
    page = report.page(walk).partition("<body>")[2]
    assert page.count("<h2>") == page.count("<figcaption>") == 6
    assert [source for source in gl.published.SOURCES.values() if source not in page] == []
