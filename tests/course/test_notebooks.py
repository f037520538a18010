"""What nbval cannot see: the saved files, the lessons' shape, and the switches that readers set."""

import base64
import io
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbval.plugin import get_sanitize_patterns
from PIL import Image

import gaitlab as gl
from gaitlab.plots.lessons import intervals
from tests.course.books import LESSONS, METHODS, SOLUTIONS, WIDGET, cells, execute, name_of
from tests.shared import ROOT, unavailable

every_notebook = pytest.mark.parametrize("path", LESSONS + SOLUTIONS, ids=name_of)
every_method = pytest.mark.parametrize("path", METHODS, ids=name_of)


def text(path, kind):
    return "\n".join(cell.source for cell in cells(path, kind))


@every_notebook
def test_it_is_small_and_saved_from_one_clean_run(path):
    book = nbformat.read(path, 4)
    nbformat.validate(book)
    assert path.stat().st_size < 1_500_000
    assert "widgets" not in book.metadata
    # nbval compares nothing in a cell that was never run, or that is marked for it.
    assert [cell.execution_count for cell in cells(path)] == list(range(1, len(cells(path)) + 1))
    assert not re.search("nbval|raises-exception|PYTEST_VALIDATE", path.read_text("utf-8"), re.I)
    outputs = [output for cell in cells(path) for output in cell.outputs]
    assert [
        out for out in outputs if out.output_type == "error" or out.get("name") == "stderr"
    ] == []


@every_notebook
def test_every_plot_and_widget_has_a_picture(path):
    drawn = re.compile(rf"<(Figure|{'|'.join(gl.widgets.__all__)})\b")
    for cell in cells(path):
        shown = [output.data for output in cell.outputs if "data" in output]
        assert not any(WIDGET in data for data in shown)
        pictured = [data for data in shown if drawn.match(data["text/plain"])]
        assert pictured or not re.search(r"^show\(|Explorer\(|Fitter\(", cell.source, re.M)
        for data in pictured:
            picture = Image.open(io.BytesIO(base64.b64decode(data["image/png"])))
            assert min(picture.size) > 100
            assert len(picture.getcolors()) > 20, "the picture is blank"


@every_notebook
def test_its_links_work_in_a_students_copy(path):
    for target in re.findall(r"\]\((?!https://)([^)]+)\)", text(path, "markdown")):
        assert (path.parent / target).resolve() in LESSONS + SOLUTIONS


@every_method
def test_a_method_lesson_has_its_parts(path):
    prose = text(path, "markdown")
    assert re.match(r"# .+\n\n\*\*.+\?\*\*", prose)
    for part in ("you can", "$$", "Predict, then try", "## Limits", "## Exercises", "## Source"):
        assert part in prose
    assert max(cell.source.count("\n") for cell in cells(path)) < 22


@every_method
def test_a_method_lesson_runs_on_the_real_recording_that_it_suggests(path, data, capsys):
    sources = [cell.source for cell in cells(path)]
    (switch,) = (i for i, source in enumerate(sources) if "REAL = None" in source)
    name = re.search(r'REAL = None .*?"(.+?)"', sources[switch])[1]
    sources[switch] = sources[switch].replace("REAL = None", f"REAL = {name!r}")
    # The cohort's size has nothing to do with the switch.
    small = [source.replace("_cohort(", "_cohort(n_per_group=2, ") for source in sources]
    assert execute(small)["REAL"] == name
    printed = capsys.readouterr().out
    by_hand = re.findall(r"^(?:ML by )?(?:numpy|by hand) +(.+)", printed, re.M)
    assert by_hand
    assert by_hand == re.findall(r"^(?:ML by )?gaitlab +(.+?)(?: on \d+ deg.*)?$", printed, re.M)


def test_the_practical_pools_a_class_folder_with_its_usual_faults(tmp_path, capsys):
    for number in range(4):
        for seed, condition in enumerate(("shoes", "One-Shoe", "again")):
            walk = gl.simulate.walk(asymmetry=0.3 * (seed == 1), seed=10 * number + seed)
            gl.simulate.save(walk, tmp_path / f"P{number}_{condition}.csv")
    (tmp_path / "P3_again.csv").write_text("")
    (tmp_path / ".DS_Store").write_text("")
    sources = [cell.source for cell in cells(LESSONS[6]) if "Workbench(" not in cell.source]
    sources = [source for source in sources if ".result" not in source]
    names = execute(s.replace("FOLDER = None", f"FOLDER = {str(tmp_path)!r}") for s in sources)
    printed = capsys.readouterr().out
    assert "Refused: 1" in printed
    assert "P3_again.csv: " in printed
    assert "fell in 3 of 3" in printed
    assert names["changes"]["shoes → one-shoe"]["n"].item() == 4


def test_the_sanitiser_hides_the_sign_of_zero_and_no_other_change():
    def sanitised(line):
        for pattern, plain in get_sanitize_patterns(
            (ROOT / "tests/course/sanitize.cfg").read_text()
        ):
            line = re.sub(pattern, plain, line)
        return line

    assert sanitised("ap -0.00 1.25") == sanitised("ap  0.00 1.25")
    numbers = ["0.00", "0.01", "-0.01", "0.10", "-0.10", "0.001", "-0.001", "1.25", "1.26", "1 .25"]
    assert len(set(map(sanitised, numbers))) == len(numbers)


def test_intervals_are_drawn_where_they_belong():
    figure = intervals({"a": (1, 0, 3), "b": (5, 4, 6)}, published={"b": 9})
    bars, dots, diamonds = (layer.data_source.data for layer in figure.renderers)
    assert (list(bars["x0"]), list(dots["x"]), list(bars["x1"])) == ([0, 4], [1, 5], [3, 6])
    assert (diamonds["x"], diamonds["y"]) == ([9], [dots["y"][1]])
    assert figure.x_range.end > 9
    with pytest.raises(gl.GaitError, match="three numbers"):
        intervals({"a": (1, 0)})
    with pytest.raises(gl.GaitError, match="called 'c'"):
        intervals({"a": (1, 0, 3)}, published={"c": 1})


def test_binder_prefetches_every_recording_that_a_lesson_names():
    fetched = re.search(r"for name in (.+);", (ROOT / "binder/postBuild").read_text())[1].split()
    written = "\n".join(text(path, kind) for path in LESSONS for kind in ("code", "markdown"))
    known = {*gl.datasets.catalog()["name"], *gl.datasets.credits().index}
    named = known & set(re.findall(r'"([\w/-]+)"', written))
    assert len(named) > 3
    assert {name for name in named if not {name, name.split("/")[0]} & set(fetched)} == set()


def test_binders_build_survives_having_no_data(tmp_path):
    if os.name != "posix":
        unavailable("Binder's build is a shell script")
    env = os.environ | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "GAITLAB_DATA": str(tmp_path),
        "JUPYTERLAB_WORKSPACES_DIR": str(tmp_path),
    }
    done = subprocess.run(["binder/postBuild"], cwd=ROOT, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "Could not prefetch voisard" in done.stdout
    (workspace,) = tmp_path.glob("default-*")
    opened = json.loads(workspace.read_text())["data"]["layout-restorer:data"]["main"]["current"]
    assert ROOT / opened.removeprefix("notebook:") == LESSONS[0]
