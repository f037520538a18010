"""The numbers and phrases that the text and the card share."""

import numpy as np
import pandas as pd

from gaitlab.findings import Findings
from gaitlab.measure_table import AXES, MEASURES, split
from gaitlab.measures.speed import ROUGH_BELOW_MPS
from gaitlab.recording import marked

HEADER = ["", "AP (forward)", "VT (up)", "ML (sideways)"]
FOOTER = "Brackets hold 95 % intervals. For research and teaching: none of this is a diagnosis."
_TIMING_ERROR = 8  # points of asymmetry: the most by which an odd-numbered `voisard` person is off


def title(findings: Findings) -> str:
    return marked(findings.name or "Walk", findings.simulated)


def headline(findings: Findings) -> str:
    summary = findings.summary
    pace = f"{summary['cadence_spm']:.1f} steps/min"
    if not np.isnan(summary.get("speed_mps", np.nan)):
        pace += f" and {summary['speed_mps']:.2f} m/s"
    elif not np.isnan(summary["estimated_speed_mps"]):
        pace += f" and an estimated {summary['estimated_speed_mps']:.1f} m/s"
    count, left = int(summary["n_strides"]), findings.n_left
    strides = "one stride"
    if count > 1:
        strides = f"{count} strides that overlap ({left} left, {count - left} right)"
    return f"{findings.steady_s:.0f} s of steady walking at {pace}, in {strides}"


def present(summary: pd.Series) -> list[str]:
    """The keys in `MEASURES` of the measures that a summary has."""
    return [stem for stem in MEASURES if stem in summary or f"{stem}_ap" in summary]


def described(summary: pd.Series, measure: str) -> str:
    """`number`, with what it takes to read that one rightly."""
    value = number(summary, measure)
    if measure == "step_asymmetry":
        return value + _longer_step(summary)
    if measure == "estimated_speed_mps" and summary[measure] < ROUGH_BELOW_MPS:
        return f"{value}, rough at so slow a pace"
    if measure == "slope":
        return f"{value} (r = {number(summary, 'slope_r')})"
    return value


def _longer_step(summary: pd.Series) -> str:
    """Which step is the longer, where that is clear, as the end of a sentence."""
    if summary["step_asymmetry_low"] > _TIMING_ERROR:
        return ", the left step longer"
    if summary["step_asymmetry_high"] < -_TIMING_ERROR:
        return ", the right step longer"
    return ""


def by_axis(summary: pd.Series, stem: str) -> list[str]:
    return [number(summary, f"{stem}_{axis}") for axis in AXES]


def number(summary: pd.Series, measure: str) -> str:
    """A value, and its interval if it has one."""
    if np.isnan(summary[measure]):
        return "none"
    stem, _ = split(measure)
    form = f"z.{MEASURES[stem].digits}f"
    value = f"{summary[measure]:{form}}"
    low = summary.get(f"{measure}_low", np.nan)
    if np.isnan(low):
        return value
    return f"{value} [{low:{form}}, {summary[f'{measure}_high']:{form}}]"
