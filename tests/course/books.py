"""The course's notebooks, for the tests and the maintainers' tools."""

import ast
import io
from contextlib import redirect_stdout

import nbformat

from tests.shared import ROOT

FOLDER = ROOT / "notebooks"
LESSONS = sorted([*FOLDER.glob("[0-9][0-9]-*.ipynb"), *FOLDER.glob("[0-9][0-9][a-z]-*.ipynb")])
SOLUTIONS = sorted(FOLDER.glob("solutions/*.ipynb"))
START, PRIMER, *METHODS, PRACTICAL, _ = LESSONS
WIDGET = "application/vnd.jupyter.widget-view+json"


def name_of(path):
    return path.relative_to(FOLDER).as_posix()


def cells(path, kind="code"):
    return [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == kind]


def printed(book_cells):
    """Every line of plain text in these cells' outputs."""
    outputs = [output for cell in book_cells for output in cell.get("outputs", [])]
    texts = ("".join(out.get("text") or out.data.get("text/plain", "")) for out in outputs)
    return [line for text in texts for line in text.splitlines()]


def execute(sources, **names):
    """Run cells in this process. Returns their names, and the text that they print or end with."""
    with redirect_stdout(io.StringIO()) as output:
        for source in sources:
            body = ast.parse(source).body
            last = body.pop() if isinstance(body[-1], ast.Expr) else None
            exec(compile(ast.Module(body, []), "cell", "exec"), names)
            if last:
                print(eval(compile(ast.Expression(last.value), "cell", "eval"), names))
    return names, output.getvalue()
