"""A walk's summary as text and as HTML."""

from html import escape

import numpy as np
import pandas as pd

from gaitlab.recording import Recording, marked
from gaitlab.signals import AXES

_HEADER = ["", "AP (forward)", "VT (up)", "ML (sideways)"]
_BY_AXIS = (
    ("Harmonic ratio", "hr", 2),
    ("Improved HR (%)", "ihr", 0),
    ("Band HR", "band_hr", 2),
    ("RMS (m/s²)", "rms", 2),
    ("RMS ratio", "rmsr", 2),
    ("Normalised RMS", "nrms", 2),
    ("Step regularity", "step_regularity", 2),
    ("Stride regularity", "stride_regularity", 2),
)
_FOOTER = "Brackets hold 95 % intervals. For research and teaching: none of this is a diagnosis."


def as_text(recording: Recording, summary: pd.Series, notes: list[str]) -> str:
    table = [_HEADER, *_table(summary)]
    widths = [max(len(row[i]) for row in table) for i in range(len(_HEADER))]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in table]
    parts = [_title(recording, summary), *lines, *_sentences(summary), _FOOTER]
    return "\n".join(parts + ["Notes:"] * bool(notes) + [f"- {note}" for note in notes])


def as_html(recording: Recording, summary: pd.Series, notes: list[str]) -> str:
    def row(cells: list[str], tag: str) -> str:
        inner = (f'<{tag} style="text-align:left">{escape(cell)}</{tag}>' for cell in cells)
        return f"<tr>{''.join(inner)}</tr>"

    body = "".join(row(cells, "td") for cells in _table(summary))
    items = "".join(f"<li>{escape(note)}</li>" for note in notes)
    # The classes keep Jupyter from reading dollar signs in a file's name as mathematics.
    return (
        '<div class="tex2jax_ignore mathjax_ignore">'
        f"<p><b>{escape(_title(recording, summary))}</b></p>"
        f'<table style="margin-left:0"><thead>{row(_HEADER, "th")}</thead>'
        f"<tbody>{body}</tbody></table>"
        f"<p>{'<br>'.join(map(escape, _sentences(summary)))}</p>"
        f"<p><small>{_FOOTER}</small></p>"
        f"<details open><summary>Notes</summary><ul>{items}</ul></details></div>"
    )


def _title(recording: Recording, summary: pd.Series) -> str:
    name = marked(recording.name or "Walk", recording)
    speed = f", {summary['speed_mps']:.2f} m/s" if "speed_mps" in summary else ""
    count, cadence = summary["n_strides"], summary["cadence_spm"]
    return f"{name}: {count:.0f} strides at {cadence:.1f} steps/min{speed}"


def _table(summary: pd.Series) -> list[list[str]]:
    return [
        [label, *(_number(summary, f"{name}_{axis}", digits) for axis in AXES)]
        for label, name, digits in _BY_AXIS
        if f"{name}_ap" in summary
    ]


def _sentences(summary: pd.Series) -> list[str]:
    lines = [f"Log-log slope {_number(summary, 'slope', 2)} (r = {_number(summary, 'slope_r', 3)})"]
    if "gr0" in summary:
        ratios = ", ".join(f"GR{i} {_number(summary, f'gr{i}', 2)}" for i in range(3))
        lines.append(f"{ratios}; φ is 1.62")
    return lines


def _number(summary: pd.Series, name: str, digits: int) -> str:
    if np.isnan(summary[name]):
        return "none"
    text = f"{summary[name]:.{digits}f}"
    if np.isfinite(summary.get(f"{name}_low", np.nan)):
        text += f" [{summary[f'{name}_low']:.{digits}f}, {summary[f'{name}_high']:.{digits}f}]"
    return text
