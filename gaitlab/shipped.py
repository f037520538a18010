"""What goes into a wheel, a site and a student's folder: gaitlab's own files, as they came.

A teacher works in the same folders, so nothing is taken for merely lying there. The build loads
this file by itself, so it imports only the standard library.
"""

import hashlib
import json
import subprocess
from pathlib import Path
from typing import Any, NamedTuple

PACKAGE = (
    *("**/*.py", "py.typed", "course.json", "datasets/registry.txt", "events/weights.json"),
    *("reference/bounds.csv", "reference/footswitches.csv", "reference/walks.csv"),
    *("site/index.html", "site/workbench.html", "widgets/**/*.css", "widgets/**/*.js"),
)
"""The files of the package. A test fails if one that git tracks is not among them."""

RECORD = "course.json"
"""In the package: the course's files, and each notebook's digest and cells without outputs.

`python -m tools refresh` and `python -m tools course` write it.
"""


class Course(NamedTuple):
    """The content of each file by its name. `changed` names the notebooks that differ on disk."""

    files: dict[str, bytes]
    changed: list[str]


def package_files(package: Path) -> dict[str, Path]:
    """The files of the package, by their names in a wheel."""
    found = (path for pattern in PACKAGE for path in package.glob(pattern))
    names = {f"gaitlab/{path.relative_to(package).as_posix()}": path for path in found}
    return {name: path for name, path in sorted(names.items()) if "/." not in name}


def course(package: Path, folder: Path) -> Course:
    """The course of a package whose lessons are in `folder`, without anyone's work in them.

    A notebook that was run or edited since it was recorded comes from git, or failing that from
    the record, which has no outputs.
    """
    files, changed = {}, []
    for name, entry in json.loads((package / RECORD).read_bytes()).items():
        content = (folder / name).read_bytes() if (folder / name).is_file() else None
        if entry is not None:
            unrun = notebook_bytes(entry["notebook"])
            if content is None or digest(content) not in (entry["sha256"], digest(unrun)):
                changed.append(name)
                committed = _committed(folder, name)
                content = committed if digest(committed) == entry["sha256"] else unrun
        if content is not None:
            files[name] = content
    return Course(files, changed)


def entry_of(path: Path) -> dict[str, Any] | None:
    """What the record holds of a file."""
    if path.suffix != ".ipynb":
        return None
    content = path.read_bytes()
    return {"sha256": digest(content), "notebook": without_outputs(json.loads(content))}


def without_outputs(notebook: dict[str, Any]) -> dict[str, Any]:
    """A notebook as if it had never run. Saved widgets hold data too, so they go as well."""
    cells = []
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            cell = cell | {"outputs": [], "execution_count": None}
        cells.append(cell | {"source": "".join(cell["source"])})
    metadata = {key: value for key, value in notebook["metadata"].items() if key != "widgets"}
    return notebook | {"cells": cells, "metadata": metadata}


def notebook_bytes(notebook: dict[str, Any]) -> bytes:
    return json.dumps(notebook, indent=1).encode() + b"\n"


def digest(content: bytes) -> str:
    return hashlib.sha256(content.replace(b"\r", b"")).hexdigest()  # git may change line ends


def _committed(folder: Path, name: str) -> bytes:
    """A file as git last committed it, or nothing if there is no git."""
    try:
        command = ["git", "show", f"HEAD:./{name}"]
        return subprocess.run(command, cwd=folder, capture_output=True, timeout=30).stdout
    except (OSError, subprocess.SubprocessError):
        return b""
