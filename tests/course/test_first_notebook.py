"""The first notebook as a new user meets it, in real JupyterLab with outside requests blocked."""

import shutil

import nbformat
import numpy as np
import pytest
from playwright.sync_api import expect

import gaitlab as gl
from gaitlab.plots.timeline import BARS
from tests.browser.lab import Lab, chromium
from tests.course.books import PRACTICAL, START
from tests.shared import unavailable

pytestmark = pytest.mark.slow

TYPED = "../shared/data/voisard/GaitData/1-1_lb.txt"


@pytest.fixture
def lab(data, tmp_path):
    """JupyterLab, in a copy of the checkout's layout."""
    if not chromium():
        unavailable("needs Chromium on the PATH")
    (tmp_path / "shared").mkdir()
    (tmp_path / "shared" / "data").symlink_to(data)
    (folder := tmp_path / "checkout" / "notebooks").mkdir(parents=True)
    shutil.copy(START, folder)
    shutil.copy(PRACTICAL, folder)
    with Lab(folder.parent) as started:
        yield started


@pytest.fixture
def notebook(lab):
    with lab.notebook(f"notebooks/{START.name}") as opened:
        yield opened


def test_run_all_brings_the_reader_back_though_all_code_is_folded(lab):
    with lab.notebook(f"notebooks/{PRACTICAL.name}") as notebook:
        notebook.run_all()
        expect(notebook.page.locator("h2", has_text="1. Predict")).to_be_in_viewport()
        assert notebook.problems == []


def test_the_first_notebook(notebook, data):
    the_walker_limps_within_one_screen(notebook)
    the_walker_moves_without_the_kernel_and_can_be_stopped(notebook)
    plots_and_numbers_follow_a_click_and_a_drag_on_a_real_walk(notebook, data)
    an_answer_outlasts_a_kernel_that_stopped_while_it_was_typed(notebook)
    assert notebook.problems == []


def the_walker_limps_within_one_screen(notebook):
    expect(notebook.cell(1).find("img")).to_have_count(1)  # before a run, the saved picture
    walker = notebook.run(1)
    odd = walker.find("g.vt rect:nth-child(odd)")
    expect(odd).to_have_count(6)
    height = "(bars) => bars.reduce((sum, bar) => sum + bar.height.baseVal.value, 0)"
    before = odd.evaluate_all(height)
    walker.drag_slider("Limp", 0.9)
    expect(walker.headline).to_contain_text("ratio 1.")
    assert odd.evaluate_all(height) > 2 * before
    for part in (notebook.page.locator("h1", has_text="Start here"), odd.last):
        expect(part).to_be_in_viewport(ratio=1)


def the_walker_moves_without_the_kernel_and_can_be_stopped(notebook):
    page, walker = notebook.page, notebook.cell(1)
    said = []
    page.evaluate("""() => { window.sent = 0
        jupyterapp.shell.currentWidget.sessionContext.session.kernel.anyMessage.connect(
            (_, { direction }) => { window.sent += direction === "send" }) }""")

    def place():
        knee = walker.find(".left.leg").first.evaluate("(leg) => leg.animatedPoints[2].x")
        return knee, walker.find(".cursor").evaluate("(line) => line.x.animVal.value")

    def moves():
        before = place()
        page.wait_for_timeout(250)
        return all(np.not_equal(place(), before))

    assert moves()
    page.emulate_media(reduced_motion="reduce")
    expect(walker.find("button").get_by_text("Play")).to_be_visible()
    assert not moves()
    walker.find("button").get_by_text("Step forward").focus()
    for _ in range(20):
        page.keyboard.press("Enter")
        said.append(walker.find(".gl-walker [role=status]").inner_text().partition(": ")[2])
    assert len(set(said)) == 3
    assert 3 <= said.count("both feet are down.") <= 6
    assert page.evaluate("window.sent") == 0


def plots_and_numbers_follow_a_click_and_a_drag_on_a_real_walk(notebook, data):
    sources = [cell.source for cell in nbformat.read(START, 4).cells]
    first, picking, building, reading = (
        next(i for i, source in enumerate(sources) if words in source)
        for words in ("FILE = None", "StridePicker(", "HarmonicBuilder(", "picker.stride")
    )
    picker, builder = notebook.cell(picking), notebook.cell(building)
    expect(picker.find("img")).to_have_count(1)  # before a run, the saved picture
    notebook.run(first - 1)
    notebook.run(first, sources[first].replace("FILE = None", f"FILE = {TYPED!r}"))
    notebook.run_all()
    expect(notebook.page.get_by_text("FILE =")).to_be_in_viewport()

    walk = gl.analyze(gl.read(data / "voisard/GaitData/1-1_lb.txt"))
    expect(builder.find(".gl-title")).to_contain_text("1-1_lb")
    stride = notebook.value("picker.stride") + 3
    wave = builder.pixels("sum")
    start_s, side = walk.strides.loc[stride, ["start_s", "side"]]
    picker.tap("signals", start_s + 0.3, BARS[side])
    expect(picker.headline).to_contain_text(f"Stride {stride} ")
    expect(builder.headline).to_contain_text(f"of stride {stride}.")
    assert builder.pixels("sum") != wave

    wave = builder.pixels("sum")
    builder.drag_slider("Harmonics", 0.4)
    count = notebook.value("builder.n_harmonics")
    assert 5 < count < 12
    samples = walk.stride(stride, "vt")
    spectrum = np.fft.rfft(samples - samples.mean())
    summed = np.fft.irfft(spectrum[: count + 1], len(samples))
    assert builder.drawn("sum", "sum")["y"][:-1] == pytest.approx(summed, abs=1e-4)
    missed = 100 * (samples - summed).std() / samples.std()
    expect(builder.headline).to_contain_text(f"Harmonics 1 to {count} miss {missed:.0f} %")
    assert builder.pixels("sum") != wave

    printed = notebook.run(reading).locator
    expect(printed).to_contain_text(f"ratio of {walk.strides['hr_vt'][stride]:.2f}")
    expect(printed).to_contain_text(f"added up {count} of")


def an_answer_outlasts_a_kernel_that_stopped_while_it_was_typed(notebook):
    """The practical's box, tried here to spare the start of another JupyterLab."""
    cell = notebook.run(1, "from gaitlab.exercises.practical import begin\nbegin().ask(why='Why?')")
    box, status = cell.locator.get_by_label("Why?"), cell.find(".gl-answer [role=status]")
    box.fill('It "fell"')
    expect(status).to_have_text("Saved")
    notebook.python("import time; begin()._work.answers.write = lambda *_: time.sleep(60)")
    box.fill('It "fell" a lot')
    expect(status).to_contain_text("Not saved yet")
    notebook.page.evaluate("() => jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
    notebook.wait_for_kernel()
    notebook.run(1)
    expect(status).to_have_text("Saved")
    expect(box).to_have_value('It "fell" a lot')
    (kept,) = notebook.path.parent.glob("my-walks/answers/*")
    assert kept.read_text() == 'It "fell" a lot'
