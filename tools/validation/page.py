"""The figures of docs/validation.md: writing its tables, and holding new figures against them."""

import re
from typing import NamedTuple

from tests.shared import ROOT

PAGE = ROOT / "docs" / "validation.md"


class Figure(NamedTuple):
    """`better` is +1 where higher is better and −1 where lower is. `slack` is numerical noise.

    A figure may never be worse than its `limit`, whatever the page says.
    """

    what: str
    value: float
    digits: int
    better: int
    slack: float
    limit: float | None = None
    peer: str = ""
    column: str = "gaitlab"


def f1(what, value, limit=None, peer=""):
    return Figure(f"{what}, F1", value, 3, +1, 0.005, limit, peer)


def error(what, value, limit=None, peer="", slack=0.3):
    return Figure(what, value, 1, -1, slack, limit, peer)


def percent(what, value, limit=None, peer="", slack=0.5):
    return Figure(f"{what} (%)", value, 1, +1, slack, limit, peer)


def write(name, figures):
    """Replace the table between the markers of that name."""
    columns = list(dict.fromkeys(figure.column for figure in figures))
    if any(figure.peer for figure in figures):
        columns.append("Best peer")
    rows = {}
    for figure in figures:
        row = rows.setdefault(figure.what, {})
        row[figure.column] = f"{figure.value:.{figure.digits}f}"
        row["Best peer"] = row.get("Best peer") or figure.peer
    lines = [["", *columns], ["---"] * (len(columns) + 1)]
    lines += [[what, *(row.get(column, "") for column in columns)] for what, row in rows.items()]
    table = "".join(f"| {' | '.join(line)} |\n" for line in lines)
    PAGE.write_text(_between(name).sub(lambda _: table, PAGE.read_text("utf-8")), "utf-8")
    return table


def shortfalls(name, figures):
    """The figures that are worse than the page says, or than their limit."""
    lines = _between(name).search(PAGE.read_text("utf-8"))[0].splitlines()
    header, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in lines)
    published = {row[0]: dict(zip(header, row, strict=True)) for row in rows}

    def holds(figure):
        gain = figure.better * (figure.value - float(published[figure.what][figure.column]))
        within = figure.limit is None or figure.better * (figure.value - figure.limit) >= 0
        return gain >= -figure.slack and within

    return [figure for figure in figures if not holds(figure)]


def _between(name):
    return re.compile(rf"(?<=<!-- {name} -->\n).*?(?=<!-- /{name} -->)", re.DOTALL)
