"""The first notebook as a new user meets it, in real JupyterLab with outside requests blocked."""

import shutil

import nbformat
import numpy as np
import pytest
from playwright.sync_api import expect

import gaitlab as gl
from gaitlab.plots.timeline import BARS
from tests.browser.lab import Lab, chromium
from tests.course.books import LESSONS
from tests.shared import unavailable

TYPED = "../shared/data/voisard/GaitData/1-1_lb.txt"


@pytest.fixture
def notebook(data, tmp_path):
    """The first notebook, in a copy of the checkout's layout."""
    if not chromium():
        unavailable("needs Chromium on the PATH")
    (tmp_path / "shared").mkdir()
    (tmp_path / "shared" / "data").symlink_to(data)
    (folder := tmp_path / "checkout" / "notebooks").mkdir(parents=True)
    shutil.copy(LESSONS[0], folder)
    with Lab(folder.parent) as lab, lab.notebook(f"notebooks/{LESSONS[0].name}") as opened:
        yield opened


def test_plots_and_numbers_follow_a_click_and_a_drag_on_a_real_walk(notebook, data):
    sources = [cell.source for cell in nbformat.read(LESSONS[0], 4).cells]
    first, picking, exploring, reading = (
        next(i for i, source in enumerate(sources) if words in source)
        for words in ("FILE = None", "StridePicker(", "HarmonicExplorer(", "explorer.result")
    )
    picker, explorer = notebook.cell(picking), notebook.cell(exploring)
    expect(picker.find("img")).to_have_count(1)  # before a run, the saved picture
    assert TYPED in sources[first]
    notebook.run(first, sources[first].replace("FILE = None", f"FILE = {TYPED!r}"))
    notebook.run_all()

    walk = gl.analyze(gl.read(data / "voisard/GaitData/1-1_lb.txt"))
    expect(explorer.find(".gl-title")).to_contain_text("1-1_lb")
    stride = notebook.value("picker.stride") + 3
    wave = explorer.pixels("stride")
    start_s, side = walk.strides.loc[stride, ["start_s", "side"]]
    picker.tap("signals", start_s + 0.3, BARS[side])
    usual = f"{walk.strides['hr_ap'][stride]:.2f}"
    expect(picker.headline).to_contain_text(f"Stride {stride} ")
    expect(explorer.headline).to_have_text(f"Stride {stride}, AP: harmonic ratio {usual}.")
    assert explorer.pixels("stride") != wave

    wave = explorer.pixels("stride")
    explorer.drag_slider("Harmonics", 0.07)
    count = notebook.value("explorer.n_harmonics")
    sizes = np.abs(np.fft.rfft(walk.stride(stride, "ap")))[1 : count + 1]
    fewer = f"{sizes[1::2].sum() / sizes[::2].sum():.2f}"
    assert count < 10
    assert fewer != usual
    expect(explorer.headline).to_have_text(f"Stride {stride}, AP: harmonic ratio {fewer}.")
    assert explorer.pixels("stride") != wave

    printed = f"Stride {stride}: {fewer} in {count} harmonics"
    expect(notebook.run(reading).locator).to_contain_text(printed)
    assert notebook.problems == []
