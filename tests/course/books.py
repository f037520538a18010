"""The course's notebooks, for the tests, the benchmark and the refresh command."""

import nbformat

from tests.shared import ROOT

FOLDER = ROOT / "notebooks"
LESSONS = sorted(FOLDER.glob("*.ipynb"))
SOLUTIONS = sorted(FOLDER.glob("solutions/*.ipynb"))
METHODS, NEEDS_DATA = LESSONS[1:6], LESSONS[-1]
WIDGET = "application/vnd.jupyter.widget-view+json"


def name_of(path):
    return path.relative_to(FOLDER).as_posix()


def cells(path, kind="code"):
    return [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == kind]


def execute(sources, namespace=None):
    """Run cells in this process, and return their names."""
    namespace = {} if namespace is None else namespace
    for source in sources:
        exec(source, namespace)
    return namespace
