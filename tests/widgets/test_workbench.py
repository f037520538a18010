import io
import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import gaitlab as gl
from gaitlab.plots import report
from gaitlab.widgets import Workbench
from gaitlab.widgets.core.transfer import LARGEST_UPLOAD
from gaitlab.widgets.tabs import METHODS
from tests.widgets.front import control, download, request, upload


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, walk):
    """An empty working folder with a walk and its legs in it."""
    monkeypatch.chdir(tmp_path)
    recording = walk.recording
    parts = {"walk": recording, "left": recording.left_leg, "right": recording.right_leg}
    for name, part in parts.items():
        gl.simulate.save(part, f"{name}.csv")
    return tmp_path


def replayed(bench):
    scope = {}
    exec(bench.code, scope)
    return scope["walk"]


def test_a_typed_path_gives_analyzes_answer_in_every_tab():
    bench = Workbench()
    control(bench, "or a path").value = ' "walk.csv" '
    plain = gl.analyze(gl.read("walk.csv"))
    pd.testing.assert_series_equal(bench.result.summary, plain.summary)
    for tab in METHODS:
        bench.tab = tab
        assert bench[tab].walk is bench.result
        assert bool(bench[tab].message) == (tab == "Golden ratio")
    bench["Strides"].set(stride=9, span_s=(4, 13))
    assert bench["Harmonics"].result.ratio == gl.harmonic_ratio(plain.stride(9, "ap"))
    assert bench["Slope"].result.slope == bench.result.summary["slope"] != plain.summary["slope"]


def test_the_code_reproduces_corrections_legs_edits_and_range(folder):
    bench = Workbench("walk.csv", tab="Setup")
    control(bench, "Up is").value = "+x"
    control(bench, "Apply").click()
    assert "Set both" in bench.message
    control(bench, "Forward is").value = "+z"
    control(bench, "Harmonics").value = "30"
    control(bench, "Right leg").value = "right.csv"
    assert upload(bench, "Upload left leg", "left.csv", (folder / "left.csv").read_bytes())
    assert bench.axes == {"vt": "+x", "ap": "+z"}
    assert bench.result.summary["n_harmonics"] == 30
    assert not bench.result.phases["double_support_estimated"].any()

    picker, times = bench["Strides"], bench.result.steps["time_s"]
    picker.edits = picker.edits.exclude(*times[4:6]).move(times[9], times[9] + 0.03)
    picker.edits = picker.edits.delete(times[12]).add(times[12] + 0.01, "left")
    picker.span_s = (3, 25)
    pd.testing.assert_series_equal(replayed(bench).summary, bench.result.summary)
    assert bench["Golden ratio"].result is not None


def test_a_refused_upload_can_be_corrected_in_setup(walk):
    bench = Workbench("walk.csv")
    bench["Strides"].edits = edits = bench.result.edits.exclude(walk.strides["start_s"][5])
    no_clock = pd.DataFrame(walk.recording.acc, columns=[*"xyz"]).to_csv(index=False).encode()
    assert not upload(bench, "Upload a file", "phone.csv", no_clock)
    assert "Set “Rate (Hz)”" in bench.message
    assert (bench.source, bench.result.edits) == ("walk.csv", edits)

    bench.tab = "Setup"
    for typed, accepted in (("fast", False), ("100,0 Hz", True)):
        control(bench, "Rate (Hz)").value = typed
        control(bench, "Apply").click()
        assert (bench.result.recording.name == "phone.csv") == accepted == (not bench.message)
    assert bench.sampling_rate_hz == 100
    assert not bench.result.edits

    bench.source = "walk.csv"
    assert (bench.sampling_rate_hz, bench.result.edits) == (None, edits)
    bench.acc_unit = "m/s²"
    assert bench.result.edits == edits


def test_a_refusal_for_running_has_a_way_past_it(data):
    acc = np.load(data / "movements/sisfall/SA01-D03.npz")["acc"][:4000].astype(float)
    bench = Workbench(gl.Recording(acc, sampling_rate_hz=200, name="jog"), tab="Setup")
    assert "running" in bench.message
    assert "=" not in bench.message
    control(bench, "Count it anyway").click()
    assert (bench.message, bench.result.recording.name) == ("", "jog")
    assert "include=['running', 'stairs', 'freezing']" in bench.code
    assert control(bench, "Count it anyway").layout.display == "none"


@pytest.mark.parametrize("source", ["nowhere.csv", "left.csv", 42, "a\0b"])
def test_a_bad_source_leaves_the_simulated_walk_and_says_so(source):
    bench = Workbench(source, tab="Setup")
    assert bench.message.endswith("Still showing simulated walk.")
    assert bench.message in repr(bench)
    with pytest.raises(gl.GaitError):
        bench.source = source


def test_an_uploads_name_is_only_a_label(folder):
    before, name = sorted(folder.parent.rglob("*")), "../=<b>x<b>'.csv"
    bench = Workbench(tab="Summary")
    assert upload(bench, "Upload a file", name, (folder / "walk.csv").read_bytes())
    assert sorted(folder.parent.rglob("*")) == before
    shown = bench._heading.value + bench._summary.value + bench._form._about.value
    assert "<b>x" not in shown
    bench.tab = "Export"
    assert "<b>x" not in bench._export._listing.value
    file_name, page = download(bench, "HTML report")
    assert page.decode() == report.page(bench.result, stride=bench.stride, code=bench.code)
    assert bench._summary.value.encode() in page
    assert file_name == "b-x-b-report.html"
    assert b"<b>x" not in page
    compile(bench.code, "code", "exec")


def in_cell(monkeypatch, run):
    """Act as if one cell were running for the `run`th time."""
    request = {"metadata": {"cellId": os.getcwd()}, "header": {"msg_id": run}}
    monkeypatch.setattr("gaitlab.widgets.workbench.rerun.cell_request", lambda: request)


def test_uploads_come_back_to_their_own_workbench_when_the_cell_runs_again(walk, monkeypatch):
    in_cell(monkeypatch, 1)
    first, second = Workbench(tab="Setup"), Workbench(walk, tab="Setup")
    assert "This walk is simulated" in first._heading.value
    assert upload(second, "Upload a file", "phone.csv", Path("walk.csv").read_bytes())
    second.n_harmonics = 12
    in_cell(monkeypatch, 2)
    first, again = Workbench(tab="Setup"), Workbench(walk, tab="Setup")
    assert (first.source, again.source.name, again.n_harmonics) == (None, "phone.csv", 12)
    in_cell(monkeypatch, 3)
    _, named = Workbench(tab="Setup"), Workbench("walk.csv", tab="Setup")
    assert (named.source, list(named.walks)) == ("walk.csv", ["phone.csv", "walk.csv"])


def test_a_folder_keeps_named_walks_with_their_corrections_and_edits(folder):
    bench, data = Workbench(keep="mine", tab="Compare"), Path("walk.csv").read_bytes()
    assert "Nothing is kept in mine" in bench._heading.value
    assert upload(bench, "Upload a file", "../a.csv", data)
    control(bench, "Call this walk").value = "shoes"
    assert upload(bench, "Upload a file", "b.csv", data + b"\n")
    assert upload(bench._form, "Upload left leg", "left.csv", Path("left.csv").read_bytes())
    bench["Strides"].edits = bench.result.edits.trim(3, 13)
    control(bench, "Call this walk").value = "shoes"
    assert "name of its own" in bench.message
    copies = [*folder.rglob("*a.csv"), *folder.parent.glob("*a.csv")]
    assert {path.parent.name for path in copies} == {"mine"}

    again = Workbench(keep="mine", tab="Compare")
    assert list(again.walks) == ["shoes", "b.csv"]
    pd.testing.assert_series_equal(again.result.summary, bench.result.summary)
    pd.testing.assert_frame_equal(again["Compare"].result, gl.compare_walks(*bench.walks.values()))
    control(again, "Close this walk").click()
    assert (list(again.walks), again["Compare"].result) == (["shoes"], None)
    assert upload(again, "Upload a file", "b.csv", data + b"\n")
    assert again.result.edits.span_s == (3, 13)

    next(Path("mine").glob("*b.csv")).unlink()
    assert "cannot be reopened" in Workbench(keep="mine", tab="Setup")._heading.value


def test_a_walk_kept_in_format_1_opens():
    Path("0.walk.json").write_text(
        """{"format": "gaitlab-workbench-walk", "version": 1, "name": "shoes", "lasting": true,
        "source": {"upload": "phone.csv", "copy": "walk.csv"}, "added_at": 1.0, "opened_at": 2.0,
        "options": {"n_harmonics": 12}, "edits": {"format": "gaitlab-stride-edits", "version": 2,
        "edits": [{"action": "trim", "time_s": 3, "to_s": 13}]}}"""
    )
    (name, walk), *others = Workbench(keep=".", tab="Setup").walks.items()
    assert (name, walk.summary["n_harmonics"], walk.edits.span_s) == ("shoes", 12, (3, 13))
    assert not others


def test_oversized_empty_and_interrupted_uploads_are_refused():
    bench = Workbench(tab="Setup")
    button = control(bench, "Upload a file")
    for size, offset, cause in (
        (LARGEST_UPLOAD + 1, 0, "200 MB"),
        (9, 5, "interrupted"),
        (0, 0, "empty"),
    ):
        reply, _ = request(button, {"name": "a.csv", "size": size, "offset": offset})
        assert not reply["ok"]
        assert cause in bench.message


def test_tables_are_labelled_and_hold_the_result():
    bench = Workbench("walk.csv", tab="Export")
    name, content = download(bench, "Strides table")
    strides = pd.read_csv(io.BytesIO(content))
    assert name == "walk-strides.csv"
    assert strides["simulated"].all()
    np.testing.assert_allclose(strides["hr_vt"], bench.result.strides["hr_vt"], rtol=1e-5)
    control(bench, "Tables as").value = "xlsx"
    summary = pd.read_excel(io.BytesIO(download(bench, "Summary table")[1]))
    assert summary["slope"].item() == pytest.approx(bench.result.summary["slope"])
    assert not request(control(bench, "Legs table"))[0]["ok"]
    assert "no leg sensors" in bench.message


def test_a_range_with_nothing_steady_does_not_lock_the_tabs(walk):
    bench = Workbench(walk, tab="Slope")
    turn = walk.strides.query("excluded == 'turn'").iloc[0]
    bench["Strides"].span_s = (turn["start_s"] - 0.01, turn["end_s"] + 0.01)
    assert bench.result is None
    assert "No steady stride" in bench.message
    bench.tab = "Strides"
    control(bench, "Restore").click()
    assert bench.result.summary["n_strides"] == 1


def test_a_public_recording_opens_by_name(data):
    bench = Workbench(tab="Setup")
    control(bench, "or an example").value = "voisard/1-1"
    plain = gl.analyze(gl.datasets.load("voisard/1-1"))
    pd.testing.assert_series_equal(bench.result.summary, plain.summary)
    pd.testing.assert_series_equal(replayed(bench).summary, plain.summary)
    assert all(bench[tab].result is not None for tab in METHODS)
    assert "simulated" not in repr(bench)
