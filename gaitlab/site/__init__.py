"""The course and a Workbench as a static JupyterLite site, which runs in the reader's browser."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from importlib.util import find_spec
from pathlib import Path

from gaitlab.errors import GaitError
from gaitlab.files import PathLike, write
from gaitlab.lab import digest, lessons_folder
from gaitlab.site import packages

__all__ = ["build"]

# Only these are published: somebody's recordings may lie beside the lessons.
_COURSE = ("[0-9]*.ipynb", "solutions/[0-9]*.ipynb", "glossary.md", "images/*.svg")
_RECORD = "gaitlab-site.json"
_KERNEL = "@jupyterlite/pyodide-kernel-extension"
_READ_MARKDOWN = {
    "@jupyterlab/docmanager-extension:plugin": {"defaultViewers": {"markdown": "Markdown Preview"}}
}
# Addresses of wheels are read by the kernel's script, in extensions/@scope/name/static.
_WHEELS_FROM_KERNEL = "../../../../wheels"


def build(folder: PathLike, runtime: PathLike | None = None) -> Path:
    """Write the site to `folder`, ready to copy to any web host. Nothing is downloaded.

    Readers fetch Python itself from Pyodide's usual address, unless `runtime` names the folder of
    an unpacked Pyodide distribution, which then becomes part of the site. `folder` must be new,
    empty, or an earlier site, which is renewed. Other files that were put there stay.
    """
    target = Path(folder).expanduser().resolve()
    if not (find_spec("jupyterlite_core") and find_spec("jupyterlite_pyodide_kernel")):
        raise GaitError(
            "Building the site needs JupyterLite, which comes with the extra 'site'. In gaitlab's "
            'checkout, run: pip install -c requirements.lock -e ".[site]"',
            code="missing-library",
        )
    try:
        earlier = _earlier_files(target)
        with tempfile.TemporaryDirectory(prefix="gaitlab-site-") as scratch:
            _replace(target, earlier, _assemble(Path(scratch), runtime))
    except OSError as error:
        raise GaitError(
            f"The site cannot be written to {target} ({error.strerror}). Name another folder.",
            code="file-not-writable",
        ) from error
    return target


def _assemble(scratch: Path, runtime: PathLike | None) -> Path:
    """The whole site in a scratch folder, so that a failed build leaves an earlier one alone."""
    site = scratch / "site"
    if runtime is not None:
        packages.copy_runtime(Path(runtime).expanduser(), scratch / "static" / "pyodide")
    wheels = [f"{_WHEELS_FROM_KERNEL}/{name}" for name in packages.write_wheels(scratch / "wheels")]
    # With everything loaded as the kernel starts, no lesson needs a line that installs anything.
    loaded = [*packages.FROM_PYODIDE, *wheels]
    kernel = {"disablePyPIFallback": True, "loadPyodideOptions": {"packages": loaded}}
    settings = {"appName": "gaitlab", "litePluginSettings": {f"{_KERNEL}:kernel": kernel}}
    _configure(scratch, settings)
    # For JupyterLab alone: the page that shows a single file stays blank under this setting.
    _configure(scratch / "lab", {"settingsOverrides": _READ_MARKDOWN})
    _copy(_files(lessons_folder(), *_COURSE), scratch / "files")

    options = ["--no-sourcemaps", f"--output-dir={site}"]
    line = [sys.executable, "-m", "jupyterlite_core", "build", *options]
    # JupyterLite's own variables could send the build to the network.
    env = {name: value for name, value in os.environ.items() if "JUPYTERLITE" not in name}
    done = subprocess.run(line, cwd=scratch, env=env, capture_output=True, errors="replace")
    if done.returncode:
        raise GaitError(
            "JupyterLite could not build the site. Install the extra 'site' again, at the locked "
            f"versions. It said:\n{(done.stdout + done.stderr)[-1500:]}",
            code="site-not-built",
        )
    (scratch / "wheels").rename(site / "wheels")
    _copy(_files(Path(__file__).parent, "*.html"), site)
    (site / ".nojekyll").touch()  # else GitHub Pages leaves out names that start with "_"
    return site


def _configure(folder: Path, settings: Mapping[str, object]) -> None:
    write(folder / "jupyter-lite.json", json.dumps({"jupyter-config-data": settings}).encode())


def _earlier_files(target: Path) -> list[Path]:
    """What an earlier build wrote here. Anything that a new one would destroy is refused."""
    if not target.exists() or all(path.name.startswith(".") for path in target.iterdir()):
        return []
    try:
        record = dict(json.loads((target / _RECORD).read_bytes()))
    except (FileNotFoundError, TypeError, ValueError):
        raise GaitError(
            f"{target} holds files that are not a gaitlab site. Name a new or an empty folder.",
            code="file-exists",
        ) from None
    found = {name: path for name, path in _files(target).items() if name in record}
    for name, path in found.items():
        if digest(path.read_bytes()) != record[name]:
            raise GaitError(
                f"{path} was changed after the site was built. Move it away, or name a new folder.",
                code="file-exists",
            )
    return list(found.values())


def _replace(target: Path, earlier: list[Path], site: Path) -> None:
    files = _files(site)
    for path in earlier:
        path.unlink()
    # The record comes first, so that a copy which is cut short can be made again.
    record = {name: digest(path.read_bytes()) for name, path in files.items()}
    write(target / _RECORD, json.dumps(record).encode(), overwrite=True)
    _copy(files, target)


def _files(folder: Path, *patterns: str) -> dict[str, Path]:
    found = (path for pattern in patterns or ["**/*"] for path in folder.glob(pattern))
    return {path.relative_to(folder).as_posix(): path for path in found if path.is_file()}


def _copy(files: dict[str, Path], target: Path) -> None:
    for name, path in files.items():
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, target / name)
