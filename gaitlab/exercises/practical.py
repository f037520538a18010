"""The practical's two chores: telling a student's walks apart, and making the page to hand in."""

import re
from collections.abc import Mapping
from html import escape

from IPython.display import HTML

from gaitlab import files, simulate
from gaitlab.errors import GaitError
from gaitlab.walk import Walk, analyze, compare_walks

__all__ = ["by_condition", "hand_in"]

# In the order of trial, since a name such as "shoes-again" holds two of them.
_PATTERNS = {"pocket": "pocket", "again": "again", "one-shoe": "one.?shoe", "shoes": "shoes"}
_STAND_IN_LIMPS = {"shoes": 0.05, "one-shoe": 0.2, "again": 0.05}
_EMPTY_BENCH = ["simulated walk"]
_SHEET = "hand-in.html"


def by_condition(walks: Mapping[str, Walk]) -> dict[str, Walk]:
    """A Workbench's `walks` as "shoes", "one-shoe", "again" and perhaps "pocket", by their names.

    With no upload at all they are simulated, and it says so. A missing walk is never made up.
    """
    if list(walks) == _EMPTY_BENCH:
        print("NOTHING IS UPLOADED, SO ALL THREE WALKS BELOW ARE SIMULATED STAND-INS.")
        return {name: _stand_in(name, seed) for seed, name in enumerate(_STAND_IN_LIMPS)}
    names: dict[str, str] = {}
    for name in walks:
        condition = next((c for c, words in _PATTERNS.items() if re.search(words, name, re.I)), "")
        if condition in names:
            raise GaitError(
                f"Both {names[condition]!r} and {name!r} look like the {condition!r} walk. Close "
                "or rename one in the Workbench's Compare tab, and run this cell again.",
                code="walks-unclear",
            )
        if condition:
            names[condition] = name
        print(f"{name}: {condition or 'not used, since its name holds no condition'}")
    if missing := [condition for condition in _STAND_IN_LIMPS if condition not in names]:
        raise GaitError(
            f"No walk has {' or '.join(map(repr, missing))} in its name. Upload it, or rename it "
            "in the Workbench's Compare tab, and run this cell again.",
            code="walks-unclear",
        )
    return {c: walks[names[c]] for c in [*_STAND_IN_LIMPS, "pocket"] if c in names}


def _stand_in(condition: str, seed: int) -> Walk:
    recording = simulate.walk(asymmetry=_STAND_IN_LIMPS[condition], seed=seed)
    recording.name = f"simulated stand-in for {condition}"
    recording.left_leg = recording.right_leg = None  # as with a phone
    recording.info["stand_in"] = True
    return analyze(recording)


def hand_in(walks: Mapping[str, Walk], answers: Mapping[str, str]) -> HTML:
    """Write the walks' numbers, the two changes and the answers to hand-in.html, and show them."""
    results = _table(
        ["Walk", "Recording", "Strides", "Steps/min", "Vertical harmonic ratio", "Warnings"],
        *(_walk_row(condition, walk) for condition, walk in walks.items()),
    ) + _table(
        ["Vertical harmonic ratio", "Change", "Smallest detectable", "Exceeds it?"],
        *(_change_row(walks, to) for to in ("one-shoe", "again")),
    )
    written = "".join(
        f"<p><b>{escape(question)}</b><br>{escape(str(answer)) or '(not answered)'}</p>"
        for question, answer in answers.items()
    )
    title = "My own walk"
    if any(walk.recording.simulated for walk in walks.values()):
        title += " (SIMULATED)"
    sheet = (
        f'<div class="tex2jax_ignore mathjax_ignore"><h3>{title}</h3>{results}'
        f"{written}<p>Made with gaitlab. None of this is a diagnosis.</p></div>"
    )
    if walks["shoes"].recording.info.get("stand_in"):
        print("These are simulated stand-ins, so no file was written. Upload your own walks.")
    else:
        page = '<!DOCTYPE html><meta charset="utf-8"><title>My own walk</title>'
        page += "<style>body {font-family: sans-serif} td, th {padding: 4px 12px}</style>"
        files.write(_SHEET, (page + sheet).encode(), overwrite=True)
        print(f"Wrote {_SHEET}. Right-click it in the list on the left, and choose Download.")
    return HTML(sheet)


def _walk_row(condition: str, walk: Walk) -> list[str]:
    counts = [f"{walk.summary[name]:.0f}" for name in ("n_strides", "cadence_spm")]
    ratio = "{hr_vt:.2f} [{hr_vt_low:.2f}, {hr_vt_high:.2f}]".format_map(walk.summary)
    return [condition, walk.recording.name, *counts, ratio, " ".join(walk.warnings) or "none"]


def _change_row(walks: Mapping[str, Walk], to: str) -> list[str]:
    row = compare_walks(walks["shoes"], walks[to], ["hr_vt"]).iloc[0]
    verdict = f"{'yes' if row['exceeds'] else 'no'}. {row['notes']}"
    return [f"shoes → {to}", f"{row['change']:+.2f}", f"{row['detectable']:.2f}", verdict]


def _table(head: list[str], *rows: list[str]) -> str:
    def line(tag: str, cells: list[str]) -> str:
        tagged = "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells)
        return f"<tr>{tagged}</tr>"

    return f"<table>{line('th', head)}{''.join(line('td', row) for row in rows)}</table>"
