"""Build the static site with no network, and run every lesson on no more than a browser has.

The lessons run on the site's own wheels, beside this machine's copies of what Pyodide brings. So
jupyterlab, actfast, loky and h5py are hidden. With --runtime, they also run in Chromium on that
Pyodide, where they must print what was saved, and the Workbench page takes a file at phone width.
"""

import argparse
import difflib
import json
import os
import subprocess
import sys
import tempfile
import threading
import time
import zipfile
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from importlib.metadata import distribution
from pathlib import Path
from urllib.parse import urljoin

import nbformat
from playwright.sync_api import expect, sync_playwright

import gaitlab as gl
from gaitlab.site.packages import FROM_PYODIDE
from tests.browser.lab import Notebook, chromium
from tests.course.books import LESSONS, PRIMER, SOLUTIONS, name_of, printed
from tests.shared import ROOT

# Pyodide's own, what they bring along, and what only a real operating system asks for.
_NOT_IN_WHEELS = {*FROM_PYODIDE, "python-dateutil", "filelock", "psutil"} - {"micropip"}
_START_MS = 300_000
_PHONE = {"width": 390, "height": 800}

_NO_NETWORK = """import sys
def refuse(event, details):
    if event in ("socket.connect", "socket.getaddrinfo"):
        raise RuntimeError(f"the network was asked for: {details}")
sys.addaudithook(refuse)
"""

_RUN_LESSON = f"""{_NO_NETWORK}
import importlib.util, json
sys.path.insert(0, sys.argv[1])
assert not any(map(importlib.util.find_spec, ("jupyterlab", "actfast", "loky", "h5py")))
from IPython import InteractiveShell
shell = InteractiveShell.instance()
for cell in json.load(open(sys.argv[2], encoding="utf-8"))["cells"]:
    if cell["cell_type"] == "code":
        shell.run_cell("".join(cell["source"])).raise_error()
"""


def run(*words, **options):
    done = subprocess.run([sys.executable, *words], capture_output=True, text=True, **options)
    assert done.returncode == 0, f"{done.stdout[-3000:]}\n{done.stderr[-3000:]}"


def build(top, runtime):
    (top / "sitecustomize.py").write_text(_NO_NETWORK)  # so it holds in JupyterLite's process too
    site, env = top / "host" / "course", os.environ | {"PYTHONPATH": f"{top}{os.pathsep}{ROOT}"}
    run("-m", "gaitlab", "site", site, *(["--runtime", runtime] if runtime else []), env=env)
    for name in ("index.html", "workbench.html", "lab/index.html", "repl/index.html"):
        assert (site / name).is_file(), name
    config = json.loads((site / "jupyter-lite.json").read_text())["jupyter-config-data"]
    (kernel,) = config["litePluginSettings"].values()
    (script,) = site.glob("extensions/@jupyterlite/*/static/comlink.worker.*js")
    loaded = {(script.parent / name).resolve() for name in kernel["loadPyodideOptions"]["packages"]}
    assert set(site.glob("wheels/*")) <= loaded
    return site


def run_on_wheels(top, site):
    packages = top / "packages"
    for wheel in site.glob("wheels/*.whl"):
        zipfile.ZipFile(wheel).extractall(packages)
    for installed in map(distribution, _NOT_IN_WHEELS):
        for name in {path.parts[0] for path in installed.files} - {"..", "__pycache__"}:
            (packages / name).symlink_to(installed.locate_file(name))
    env = {"IPYTHONDIR": str(top / "ipython"), "GAITLAB_DATA": str(top), "PYTHONUTF8": "1"}
    for name in map(name_of, LESSONS + SOLUTIONS):
        run("-S", "-c", _RUN_LESSON, packages, site / "files" / name, cwd=top, env=env)
        print(f"{name} runs on the site's wheels", flush=True)


class _Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@contextmanager
def hosted(site):
    """A plain web host on loopback, with the site below its root."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(_Quiet, directory=site.parent)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/{site.name}"
        server.shutdown()


def try_lessons(browser, url):
    faults = []
    for path in LESSONS:
        with browser.new_context(viewport={"width": 1280, "height": 720}) as context:
            context.set_default_timeout(_START_MS)
            notebook, start = Notebook(context.new_page(), urljoin(url, "/")), time.monotonic()
            notebook.page.goto(f"{url}/lab/index.html?path={path.name}")
            notebook.wait_for_kernel()
            ready = time.monotonic()
            notebook.run_all()
            faults += [text for text in notebook.problems if text.startswith("outside request")]
            cells = notebook.page.evaluate(
                "jupyterapp.shell.currentWidget.model.sharedModel.toJSON().cells"
            )
        ran = time.monotonic() - ready
        print(f"{path.name}: starts in {ready - start:.0f} s and runs in {ran:.0f} s", flush=True)
        saved, live = (
            [line.split() for line in printed(book)]
            for book in (nbformat.read(path, 4).cells, nbformat.from_dict(cells))
        )
        lines = difflib.ndiff(*([" ".join(words) for words in book] for book in (saved, live)))
        faults += [f"{path.name}: {line}" for line in lines if line[0] in "+-"]
    assert not faults, "\n".join(faults)


def try_reading(browser, url):
    """The walker on a phone, and on a laptop the primer's drawings and its glossary."""
    with browser.new_context(viewport=_PHONE, has_touch=True) as context:
        context.set_default_timeout(_START_MS)
        page = context.new_page()
        page.goto(f"{url}/")
        page.get_by_role("link", name="Take the course").tap()
        page.locator(".jp-CodeCell .cm-content").first.tap()
        page.locator(".jp-Notebook-ExecutionIndicator[data-status=idle]").wait_for(state="attached")
        page.locator("[data-command='notebook:run-cell-and-select-next']").first.tap()
        assert page.locator(".gl-walker svg").first.bounding_box()["width"] > 250

        page.set_viewport_size({"width": 1280, "height": 720})
        page.goto(f"{url}/lab/index.html?path={PRIMER.name}")
        page.wait_for_function(
            "document.querySelector('.jp-MarkdownCell img[alt^=Seven]')?.naturalWidth > 0"
        )
        page.locator("a[href*='glossary.md']").first.click()
        page.locator(".jp-MarkdownViewer h3", has_text="heel strike").wait_for()
    print("At 390 px the walker walks, and the primer has its drawings and glossary")


def try_workbench(browser, url, top):
    path = gl.simulate.save(gl.simulate.walk(cadence_spm=96), top / "phone.csv")
    cadence = gl.analyze(gl.read(path)).summary["cadence_spm"]
    with browser.new_context(viewport=_PHONE, has_touch=True) as context:
        context.set_default_timeout(_START_MS)
        page, asked = context.new_page(), []
        context.on("request", asked.append)
        page.goto(f"{url}/")
        page.get_by_role("link", name="Analyse a recording").tap()
        workbench = page.frame_locator("iframe")
        with page.expect_file_chooser() as chooser:
            workbench.get_by_role("button", name="choose files").tap()
        chooser.value.set_files(path)
        expect(workbench.locator(".gl-headline").first).to_contain_text(f"{cadence:.0f} steps")
        workbench.locator(".gl-canvas canvas").first.wait_for()
        assert workbench.locator(".gl-widget").first.evaluate("(el) => el.scrollWidth") <= 390
        assert "import" not in workbench.locator("body").inner_text()
        workbench.get_by_role("button", name="Export").tap()
        with page.expect_download() as download:
            workbench.get_by_role("button", name="Report").first.tap()
        assert "phone" in download.value.path().read_text(encoding="utf-8")
        inside = (urljoin(url, "/"), "blob:", "data:")
        away = [each.url for each in asked if not each.url.startswith(inside)]
        assert not away, away
    print("At 390 px, the Workbench page takes a file and gives its report")


def main():
    parser = argparse.ArgumentParser(prog="python -m tools site", description=__doc__)
    parser.add_argument("--runtime", type=Path, help="the folder of a Pyodide distribution")
    runtime = parser.parse_args().runtime
    with tempfile.TemporaryDirectory() as scratch:
        top = Path(scratch).resolve()
        site = build(top, runtime)
        if not runtime:
            return run_on_wheels(top, site)
        config = json.loads((site / "jupyter-lite.json").read_text())
        config["jupyter-config-data"]["exposeAppInBrowser"] = True
        (site / "jupyter-lite.json").write_text(json.dumps(config))
        with hosted(site) as url, sync_playwright() as playwright:
            no_names = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
            browser = playwright.chromium.launch(executable_path=chromium(), args=[no_names])
            try_workbench(browser, url, top)
            try_reading(browser, url)
            try_lessons(browser, url)
