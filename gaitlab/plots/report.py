"""A walk's report, as one HTML file that needs neither a network nor Jupyter."""

import numpy as np
import pandas as pd

from gaitlab import plots
from gaitlab.display import card
from gaitlab.display.page import as_page
from gaitlab.measures import AXES, RmsRatios, stride_harmonics
from gaitlab.notes import PYTHON, Wording
from gaitlab.plots import html
from gaitlab.plots.style import Figure
from gaitlab.recording import marked
from gaitlab.walk import Walk
from gaitlab.walk.result import findings_of


def page(
    walk: Walk, *, stride: int | None = None, code: str = "", wording: Wording = PYTHON
) -> str:
    """The warnings, the numbers, a plot of each method, and the `code` behind them.

    One `stride` is taken apart: by default the one whose harmonic ratios are the most typical.
    """
    findings = findings_of(walk)
    figures = _sections(walk, _typical_stride(walk) if stride is None else stride)
    sections = {name: html.embed([[[figure] for figure in row]]) for name, row in figures.items()}
    title = f"Gait report: {marked(findings.name or 'a walk', findings.simulated)}"
    return as_page(title, card.as_html(findings, wording), sections, html.library(), code)


def _typical_stride(walk: Walk) -> int:
    ratios = walk.strides.loc[walk.strides["excluded"] == "", [f"hr_{axis}" for axis in AXES]]
    return int(np.abs(ratios - ratios.median()).sum(axis=1).idxmin())


def _sections(walk: Walk, stride: int) -> dict[str, list[Figure]]:
    summary, spectrum = walk.summary, walk.spectrum()
    count, start_s = walk.settings["n_harmonics"], walk.strides["start_s"].iloc[stride]
    harmonics = [stride_harmonics(walk.stride(stride, axis), axis, count) for axis in AXES]
    rms = RmsRatios(**{name: summary[name] for name in RmsRatios.__dataclass_fields__})
    window = max(0, start_s - 4), min(walk.recording.duration_s, start_s + 8)
    sections = {
        "Strides": [plots.signals(walk, window_s=window)],
        f"Harmonic ratio of stride {stride}": [
            plots.stride(each, title=f"{each.axis.upper()}: {each.ratio:.2f}") for each in harmonics
        ],
        "Whole-recording spectrum": [plots.spectrum(spectrum, axis) for axis in AXES],
        "RMS ratio": [plots.rms_ratios(rms), plots.rms_groups(rms)],
    }
    if pd.notna(summary["slope"]):
        fit = walk.slope()
        sections["Log-log slope"] = [
            draw(fit) for draw in (plots.slope_bands, plots.trajectory, plots.slope_fit)
        ]
    if walk.phases is not None and (walk.phases["excluded"] == "").any():
        sections["Golden ratio"] = [plots.phases(walk.phases), plots.golden_ratios(walk.phases)]
    return sections
