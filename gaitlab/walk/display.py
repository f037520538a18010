"""A walk's summary as text, and the wording that the card shares with it."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from gaitlab.console import printable
from gaitlab.recording import marked
from gaitlab.reference.glossary import TERMS, split
from gaitlab.signals import AXES

if TYPE_CHECKING:
    from gaitlab.walk.result import Walk

HEADER = ["", "AP (forward)", "VT (up)", "ML (sideways)"]
FOOTER = "Brackets hold 95 % intervals. For research and teaching: none of this is a diagnosis."
_TIMING_ERROR = 8  # points of asymmetry: the most by which an odd-numbered `voisard` person is off


def as_text(walk: "Walk") -> str:
    summary = walk.summary
    table = [HEADER]
    for stem in TERMS:
        if f"{stem}_ap" in summary and stem != "coverage":
            table.append([printable(TERMS[stem].label), *by_axis(summary, stem)])
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]

    lines = [f"WARNING: {warning}" for warning in walk.warnings] + [""] * bool(walk.warnings)
    lines += [f"{title(walk)}: {headline(walk)}"]
    lines += ["  ".join(map(str.ljust, row, widths)).rstrip() for row in table]
    lines += [f"Log-log slope {number(summary, 'slope')} (r = {number(summary, 'slope_r')})"]
    if "gr0" in summary:
        ratios = ", ".join(f"GR{i} {number(summary, f'gr{i}')}" for i in range(3))
        lines += [f"{ratios}; the golden ratio is 1.62"]
    lines += [f"Step-time asymmetry {number(summary, 'step_asymmetry')} %{longer_step(summary)}"]
    lines += [f"Smoothness (SPARC) {number(summary, 'sparc')}", FOOTER]
    if notes := plain_notes(walk):
        lines += ["Notes:", *(f"- {note}" for note in notes)]
    return printable("\n".join(lines))


def title(walk: "Walk") -> str:
    return marked(walk.recording.name or "Walk", walk.recording)


def headline(walk: "Walk") -> str:
    sides = walk.strides["side"][walk.strides["excluded"] == ""]
    left, summary = int((sides == "left").sum()), walk.summary
    speed = f" and {summary['speed_mps']:.2f} m/s" if "speed_mps" in summary else ""
    overlap = f"{len(sides)} strides that overlap ({left} left, {len(sides) - left} right)"
    return (
        f"{np.diff(walk.stretches_s).sum():.0f} s of steady walking at "
        f"{summary['cadence_spm']:.1f} steps/min{speed}, in "
        f"{overlap if len(sides) > 1 else 'one stride'}"
    )


def plain_notes(walk: "Walk") -> list[str]:
    return [note for note in walk.notes if note not in walk.warnings]


def longer_step(summary: pd.Series) -> str:
    """Which step is the longer, where that is clear, as the end of a sentence."""
    if summary["step_asymmetry_low"] > _TIMING_ERROR:
        return ", the left step longer"
    return ", the right step longer" if summary["step_asymmetry_high"] < -_TIMING_ERROR else ""


def by_axis(summary: pd.Series, stem: str) -> list[str]:
    return [number(summary, f"{stem}_{axis}") for axis in AXES]


def number(summary: pd.Series, measure: str) -> str:
    """A value, and its interval if it has one."""
    if np.isnan(summary[measure]):
        return "none"
    form = f"z.{TERMS[split(measure)[0]].digits}f"
    low, high = (summary.get(f"{measure}_{end}", np.nan) for end in ("low", "high"))
    return f"{summary[measure]:{form}}" + (
        "" if np.isnan(low) else f" [{low:{form}}, {high:{form}}]"
    )
