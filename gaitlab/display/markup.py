"""Boxes, folds, lists and tables for the card and the widgets.

In a notebook that is not trusted, JupyterLab strips <style>, <svg> and CSS variables. So the styles
are inline, and the colours are ones that read on light and on dark.
"""

from collections.abc import Iterable, Sequence
from html import escape

_WARNING_RGB, _REFUSAL_RGB, _NOTICE_RGB = "230,159,0", "213,94,0", "128,128,128"


def warning_box(warnings: Sequence[str]) -> str:
    """The first of the `warnings`, which are text, with the others folded behind it."""
    return _first_and_others("<b>Warning.</b> ", warnings, _WARNING_RGB)


def refusal_box(refusals: Sequence[str]) -> str:
    return _first_and_others("", refusals, _REFUSAL_RGB)


def notice_box(text: str) -> str:
    return text and _box(escape(text), _NOTICE_RGB, "status")


def bullets(items: Iterable[str]) -> str:
    lines = "".join(f"<li>{item}</li>" for item in items)
    return f'<ul style="margin:4px 0;padding-left:20px">{lines}</ul>'


def table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A plain table, whose cells are text."""

    def line(tag: str, cells: Sequence[str]) -> str:
        tagged = "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells)
        return f"<tr>{tagged}</tr>"

    return f"<table>{line('th', head)}{''.join(line('td', row) for row in rows)}</table>"


def folded(title: str, html: str, *, is_inline: bool = False) -> str:
    place = "display:inline-block;vertical-align:top" if is_inline else "margin:4px 0"
    # A list item keeps its triangle under style sheets that reset <summary>.
    summary = f'<summary style="cursor:pointer;display:list-item">{title}</summary>'
    return f'<details style="{place}">{summary}{html}</details>'


def _first_and_others(lead: str, texts: Sequence[str], rgb: str) -> str:
    if not texts:
        return ""
    first, *others = map(escape, texts)
    more = ""
    if others:
        more = " " + folded(f"{len(others)} more", bullets(others), is_inline=True)
    return _box(lead + first + more, rgb, "alert")


def _box(html: str, rgb: str, role: str) -> str:
    colors = f"border-left:4px solid rgb({rgb});background-color:rgba({rgb},0.16)"
    return f'<div role="{role}" style="{colors};padding:4px 10px;margin:4px 0">{html}</div>'
