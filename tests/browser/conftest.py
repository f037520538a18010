import pytest

from tests.browser.lab import Lab, chromium
from tests.shared import unavailable


@pytest.fixture(scope="package")
def shared_notebook(tmp_path_factory):
    if not chromium():
        unavailable("needs Chromium on PATH")
    cells = [
        "import gaitlab as gl\nfrom gaitlab import plots\nfrom gaitlab.widgets import *",
        "",
        "",
    ]
    with Lab(tmp_path_factory.mktemp("lab")) as lab, lab.notebook(cells) as notebook:
        notebook.run(0)
        yield notebook


@pytest.fixture
def notebook(shared_notebook):
    """A running notebook with cells 1 and 2 to use. A console error or outside request fails."""
    yield shared_notebook
    problems, shared_notebook.problems[:] = list(shared_notebook.problems), []
    shared_notebook.command("notebook:clear-all-cell-outputs")
    # The next test runs the same cell, and must not be given this one's uploads.
    shared_notebook.python("gl.widgets.workbench.rerun._BY_CELL.clear()")
    assert problems == []
