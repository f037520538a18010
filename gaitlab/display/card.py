"""The result card: a walk as HTML that needs no kernel, script or style sheet.

In a notebook that is not trusted, JupyterLab strips <style>, <svg> and CSS variables. So the styles
are inline, each strip is an image, and the colours are ones that read on light and on dark.
"""

from base64 import b64encode
from collections.abc import Iterable
from html import escape

import numpy as np
import pandas as pd

from gaitlab.display import phrases
from gaitlab.findings import Findings
from gaitlab.measure_table import MEASURES, split
from gaitlab.notes import PYTHON, Wording
from gaitlab.recording import Array
from gaitlab.reference.context import FEWEST_PEOPLE, NO_NORMS, peers, unlike_the_healthy

_METHODS = {
    "hr_vt": "Harmonic ratio, vertical",
    "band_hr_vt": "Whole-walk (band) ratio, vertical",
    "rmsr_ml": "RMS ratio, sideways",
    "slope": "Log-log slope",
    "gr1": "Stance over swing (GR1)",
}
_GENERAL = {
    "AP, VT, ML": "Forward (anteroposterior), vertical, and sideways (mediolateral).",
    "Stride": "Two steps, from one heel strike to the same foot's next. Both legs' strides count, "
    "so each step is in two of them.",
    "Interval": "The range in which this walk's own average probably lies. Another day differs by "
    "more, so judge a change with compare_walks.",
    "Reference people": "Healthy adults and people after a stroke, recorded by Voisard and others "
    "and by Felius, one walk each. Age, pace and the sensor all move the numbers, and the two "
    "groups overlap.",
}
_COLORS = {"healthy": "#2B93D1", "stroke": "#CC79A7"}
_MARKER, _GREY, _RULE = "#D55E00", "#7F7F7F", "1px solid rgba(128,128,128,0.3)"
_WIDTH, _HEIGHT, _LEFT, _RIGHT = 330, 67, 74, 312  # pixels: a strip, and the ends of its scale


def as_html(findings: Findings, wording: Wording = PYTHON) -> str:
    summary = findings.summary
    unlike = unlike_the_healthy(summary)
    reasons = {measure: findings.why_not_comparable(measure) + unlike for measure in _METHODS}
    parts = [
        _warnings([wording.of(warning) for warning in findings.warnings]),
        f'<div style="font-size:1.2em"><b>{escape(phrases.title(findings))}</b></div>',
        f'<div style="margin-bottom:8px">{escape(phrases.headline(findings))}.</div>',
    ]
    shown = [reason for measure in _METHODS if measure in summary for reason in reasons[measure]]
    if why := " ".join(dict.fromkeys(shown)):
        lead = "A dashed marker is not comparable with the healthy adults."
        parts.append(_box(f"<b>{lead}</b> {escape(why)}", "128,128,128"))
    parts += [_method(findings, name, is_comparable=not reasons[name]) for name in _METHODS]
    parts += [
        f'<div style="border-top:{_RULE};padding:6px 0;font-size:0.9em">Each dot is one person. '
        f"{NO_NORMS} {phrases.FOOTER}</div>",
        _folded("All the numbers", _numbers(summary)),
        _folded("What the terms mean", _terms(summary)),
    ]
    if notes := [escape(wording.of(note)) for note in findings.other_notes]:
        parts.append(_folded(f"Notes on this recording ({len(notes)})", _list(notes)))
    # The classes keep Jupyter from reading dollar signs in a file's name as mathematics.
    return (
        '<div class="gl-card tex2jax_ignore mathjax_ignore" '
        f'style="max-width:760px;line-height:1.4;overflow-wrap:break-word">{"".join(parts)}</div>'
    )


def _warnings(warnings: list[str]) -> str:
    boxes = "".join(_box(f"<b>Warning.</b> {escape(text)}", "230,159,0") for text in warnings)
    return boxes and f'<div class="gl-card-warnings" role="alert">{boxes}</div>'


def _box(html: str, rgb: str) -> str:
    colors = f"border-left:4px solid rgb({rgb});background-color:rgba({rgb},0.16)"
    return f'<div style="{colors};padding:6px 10px;margin-bottom:8px">{html}</div>'


def _method(findings: Findings, measure: str, *, is_comparable: bool) -> str:
    """One method's number and meaning, beside its strip."""
    summary = findings.summary
    meaning, value, picture = MEASURES[split(measure)[0]].meaning, "needs sensors on the legs", ""
    if measure in summary:
        number, _, interval = phrases.number(summary, measure).partition(" ")
        value = f'<b style="font-size:1.15em">{number}</b> {interval}'
    if not np.isnan(summary.get(measure, np.nan)):
        groups = {name: peers(findings, name, measure) for name in _COLORS}
        groups = {name: dots for name, dots in groups.items() if len(dots) >= FEWEST_PEOPLE}
        picture = _strip(summary[measure], groups, is_comparable=is_comparable)
        if is_comparable:
            below = (groups["healthy"] < summary[measure]).sum()
            meaning += f" This walk lies above {below} of {len(groups['healthy'])} healthy adults."
    return (
        f'<div style="display:flex;flex-wrap:wrap;align-items:center;border-top:{_RULE};'
        'padding:4px 0"><div style="flex-grow:1;flex-basis:260px;padding-right:16px">'
        f'<b>{_METHODS[measure]}:</b> <span style="white-space:nowrap">{value}</span>'
        f'<div style="font-size:0.9em">{meaning}</div></div>{picture}</div>'
    )


def _strip(value: float, groups: dict[str, Array], *, is_comparable: bool) -> str:
    """A row of dots for each group, and a marker at `value`, dashed if it is not comparable."""
    everyone = np.concatenate(list(groups.values()))
    low, high = everyone.min(), everyone.max()
    shown = np.clip(value, low - (high - low) / 4, high + (high - low) / 4)
    low, high = min(low, shown), max(high, shown)

    def x(number: float) -> int:
        return round(_LEFT + (number - low) / (high - low) * (_RIGHT - _LEFT))

    shapes, words = [], []
    for row, (name, dots) in enumerate(groups.items()):
        y = 24 + 18 * row
        path = "".join(f"M{x(dot)} {y + 3 * (i % 3 - 1)}h0" for i, dot in enumerate(np.sort(dots)))
        shapes.append(f'<path d="{path}" stroke="{_COLORS[name]}" stroke-width="4"/>')
        shapes.append(f'<text x="0" y="{y + 4}" text-anchor="start">{len(dots)} {name}</text>')
        words.append(f"{(dots < value).sum()} of {len(dots)} in the {name} group")
    shapes.append(f'<path d="M{_LEFT} 51H{_RIGHT}" stroke="{_GREY}" opacity=".5"/>')
    shapes += [f'<text x="{x(tick)}" y="64">{tick:zg}</text>' for tick in _ticks(low, high)]
    dashes = "" if is_comparable else 'stroke-dasharray="2 5"'
    shapes.append(f'<path d="M{x(shown)} 15V51" stroke="{_MARKER}" stroke-width="2.5" {dashes}/>')
    name = "this walk" if shown == value else "off scale"
    where = f'x="{min(x(shown), _WIDTH - 32)}" y="10"'
    shapes.append(f'<text {where} fill="{_MARKER}" font-weight="bold">{name}</text>')
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}" fill="{_GREY}" '
        f'font-family="sans-serif" font-size="12" text-anchor="middle" stroke-linecap="round">'
        f"{''.join(shapes)}</svg>"
    )
    said = f"Above {', and '.join(words)}" + ("" if is_comparable else ", but not comparable")
    return (
        f'<img src="data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}" alt="{said}" '
        f'title="{said}" width="{_WIDTH}" style="max-width:100%;margin:0">'
    )


def _ticks(low: float, high: float) -> Array:
    """Two to six round numbers between two ends."""
    decade = 10 ** np.floor(np.log10((high - low) / 5))
    step = next(size * decade for size in (1, 2, 5, 10) if (high - low) / (size * decade) <= 6)
    return step * np.arange(np.ceil(low / step), np.floor(high / step) + 1)


def _numbers(summary: pd.Series) -> str:
    stems = phrases.present(summary)
    rows = [_row(phrases.HEADER, "th")]
    for stem in stems:
        if MEASURES[stem].by_axis:
            rows.append(_row([MEASURES[stem].heading, *phrases.by_axis(summary, stem)]))
    for stem in stems:
        if not MEASURES[stem].by_axis:
            rows.append(_row([MEASURES[stem].heading, phrases.described(summary, stem)]))
    table = f'<table style="margin:4px 0;table-layout:auto">{"".join(rows)}</table>'
    return f'<div style="overflow-x:auto">{table}</div>'


def _row(cells: list[str], tag: str = "td") -> str:
    """A label and its values. A single value takes the width of all three axes."""
    label, *values = cells
    style = 'style="text-align:left;padding:2px 6px"'
    span = ' colspan="3"' if len(values) == 1 else ""
    rest = "".join(f"<{tag}{span} {style}>{value}</{tag}>" for value in values)
    return f"<tr><{tag} {style}>{label}</{tag}>{rest}</tr>"


def _terms(summary: pd.Series) -> str:
    measures = [MEASURES[stem] for stem in phrases.present(summary)]
    terms = _GENERAL | {measure.heading: measure.meaning for measure in measures}
    return _list(f"<b>{name}.</b> {meaning}" for name, meaning in terms.items())


def _list(items: Iterable[str]) -> str:
    return f'<ul style="margin:4px 0">{"".join(f"<li>{item}</li>" for item in items)}</ul>'


def _folded(title: str, html: str) -> str:
    # A list item keeps its triangle under style sheets that reset <summary>.
    style = "cursor:pointer;display:list-item;padding:2px 0"
    return f'<details><summary style="{style}">{title}</summary>{html}</details>'
