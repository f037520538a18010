"""Remake docs/images from real JupyterLab, on simulated data."""

import argparse
import tempfile
from pathlib import Path

from tests.browser.lab import Lab
from tests.shared import ROOT

SETUP = "import ipywidgets\nimport gaitlab as gl\nfrom gaitlab.widgets import *"
WALK = "gl.simulate.walk(turns=1, asymmetry=0.15)"

PICTURES = {
    "PhaseExplorer": "PhaseExplorer(phase_shift=True)",
    "HarmonicExplorer": "HarmonicExplorer(n_harmonics=10)",
    "StridePicker": f"StridePicker({WALK}, stride=19, window_s=(10, 18))",
    "SlopeFitter": "SlopeFitter(guess=-1.5)",
    "RmsExplorer": "RmsExplorer(roll_deg=25, correct=False, span_s=(2, 8))",
    "GoldenRatioExplorer": "GoldenRatioExplorer()",
    "SpectrumExplorer": "SpectrumExplorer()",
    "CohortExplorer": "CohortExplorer(measure='rmsr_ml')",
    "WalkComparison": "WalkComparison()",
    "Workbench": f"Workbench({WALK})",
    "overview": f"""picker = StridePicker({WALK}, stride=19, window_s=(10, 18))
explorer = HarmonicExplorer(picker)
picker.layout.width = explorer.layout.width = "50%"
picker.layout.margin = "0 10px 0 0"
ipywidgets.HBox([picker, explorer])""",
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=ROOT / "docs" / "images")
    parser.add_argument("--dark", action="store_true", help="use JupyterLab's dark theme")
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    with (
        tempfile.TemporaryDirectory() as folder,
        Lab(folder) as lab,
        lab.notebook([SETUP, ""], dark=options.dark, scale=1.5) as notebook,
    ):
        notebook.run(0)
        for name, code in PICTURES.items():
            if name == "overview":
                notebook.page.set_viewport_size({"width": 2140, "height": 720})
            notebook.run(1, code).screenshot(options.out / f"{name}.png")
            print(options.out / f"{name}.png")
        if notebook.problems:
            raise SystemExit("\n".join(notebook.problems))
