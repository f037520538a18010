"""Renew the lessons' saved outputs in a real browser.

Each notebook is run and saved in JupyterLab, which keeps each plot and widget as a picture. Where
the text of an output has changed, the difference is printed: check the prose beside it. It is then
recorded as the course's own, which wheels and sites carry.
"""

import argparse
import base64
import difflib
import io
import shutil
import tempfile
from pathlib import Path

import nbformat
from PIL import Image

from tests.browser.lab import Lab, chromium
from tests.course.books import FOLDER, LESSONS, SOLUTIONS, name_of, printed
from tools.course import record

_SLOWEST_MS = 600_000


def refreshed(path, lab):
    """The notebook at `path`, with the outputs that its copy gives in `lab`."""
    with lab.notebook(name_of(path)) as notebook:
        notebook.page.set_default_timeout(_SLOWEST_MS)
        notebook.run_all()
        notebook.save()
        if notebook.problems:
            raise SystemExit(f"{name_of(path)}: {notebook.problems}")
    book, saved = nbformat.read(path, 4), nbformat.read(lab.folder / name_of(path), 4)
    for cell, ran in zip(book.cells, saved.cells, strict=False):
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = ran.outputs, ran.execution_count
            for output in cell.outputs:
                output.get("metadata", {}).pop("gaitlab", None)  # a random id, for that kernel only
                if png := output.get("data", {}).get("image/png"):
                    output.data["image/png"] = _packed(png)
    return book


def _packed(png):
    """A picture in 256 colours, to keep it small."""
    picture = Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB")
    picture = picture.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    packed = io.BytesIO()
    picture.save(packed, "PNG", optimize=True)
    return base64.b64encode(packed.getvalue()).decode()


def main():
    parser = argparse.ArgumentParser(prog="python -m tools refresh", description=__doc__)
    parser.add_argument("notebooks", nargs="*", type=Path, help="all of them by default")
    paths = [path.resolve() for path in parser.parse_args().notebooks] or LESSONS + SOLUTIONS
    if unknown := set(paths) - {*LESSONS, *SOLUTIONS}:
        parser.error(f"{unknown.pop()} is not one of the course's notebooks")
    if not chromium():
        parser.error("the pictures need Chromium on the PATH")
    with tempfile.TemporaryDirectory() as scratch:
        for path in paths:  # and nothing else, such as walks that somebody uploaded
            (Path(scratch) / name_of(path)).parent.mkdir(exist_ok=True)
            shutil.copy(path, Path(scratch) / name_of(path))
        shutil.copytree(FOLDER / "images", Path(scratch) / "images")
        with Lab(scratch) as lab:
            for path in paths:
                before, book = printed(nbformat.read(path, 4).cells), refreshed(path, lab)
                nbformat.write(book, path)
                record([path])
                print(f"{name_of(path)}: {path.stat().st_size / 1000:.0f} kB", flush=True)
                for line in list(difflib.unified_diff(before, printed(book.cells), n=0))[2:]:
                    print(f"    {line}".rstrip(), flush=True)
