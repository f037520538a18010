"""Delimited text as people save it: find the encoding, the dialect and the header."""

import codecs
import csv
import io
import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from gaitlab.errors import GaitError
from gaitlab.io import devices
from gaitlab.io.names import triples, unit_kind
from gaitlab.io.stamps import STAMP
from gaitlab.io.table import (
    MAX_COLUMNS,
    LimitError,
    NoTableError,
    Table,
    check_samples,
    count,
)

HEAD_BYTES = 256 * 1024
"""The table must start within this much of a file, and within its first 1,000 lines."""

_HEAD_LINES = 1000
_LINE_END = re.compile(r"\r{0,2}\n|\r")
_NUMBER = re.compile(
    r"(=\"|\()?[-+−]?(\d[\d.,'’ \xa0\u202f]{0,40}(?<!,)|[.,]\d{1,40})([eE][-+−]?\d{1,3})?[-)\"]?"
)
_GROUPED = re.compile(r"-?[1-9]\d{0,2}([.,]\d{3})+")
_SPLIT_NUMBER = re.compile(rb"(?<![^,\r\n])( ?-?\d+),(\d+(?:[eE][-+]?\d+)?)(?![^,\r\n])")
_NO_ROWS = (
    "The file holds no samples: it is empty after its header, or has no rows of three or more "
    "numbers. Export the raw x, y and z of the sensor as CSV."
)


@dataclass
class _Layout:
    encoding: str
    separator: str
    decimal: str
    first_line: int
    width: int
    quoted: bool
    split_numbers: bool
    spaced: bool
    dtypes: dict[int, str]


def text_table(head: bytes, whole: Callable[[], bytes], title: str) -> Table:
    """The table in a text file, judged by its `head`. The `whole` is fetched on demand."""
    text, encoding = decode(head)
    lines = _LINE_END.split(text, _HEAD_LINES) if "\r" in text else text.split("\n", _HEAD_LINES)
    if len(head) >= HEAD_BYTES or len(lines) > _HEAD_LINES:
        lines.pop()
    if not text or text.isspace():
        raise NoTableError("The file is empty. Record and export again.")
    if re.match(r"\s*(\[\s*[{\[]|\{\s*\"|<[?!h])", text):
        raise NoTableError("The file is JSON, XML or a web page, not a table. Export as CSV.")
    sample = [line for line in lines[:: len(lines) // 12 + 1] + lines[-3:] if line.strip()]
    separator = max("\t;,| ", key=lambda s: sum(_numbers(_cells(x, s)) for x in sample if s in x))
    start = _first_row(lines, separator)
    above = [_cells(line, separator) for line in lines[:start]]
    rows = [_cells(line, separator) for line in lines[start : start + 12]]
    rows = [row for row in rows if _numbers(row) >= 3]
    width = sorted(map(len, rows))[len(rows) // 2]
    if width > MAX_COLUMNS:
        raise LimitError(
            f"The table has more than the limit of {MAX_COLUMNS:,} columns. "
            "Save it with a row for each sample."
        )
    top, first_line, names = _header(above, width)
    if not names and rows[0] in ([*map(str, range(width))], ["", *map(str, range(width - 1))]):
        first_line += 1  # pandas' names for columns that have none
    banner = "\n".join(line[:300] for line in lines[:top][:300])
    device = devices.recognise(banner, names)

    split = separator == "," and _has_split_numbers(names, rows)
    if split:
        width = len(names)
    elif len(names) == width - 1 and all(row[0].isdigit() and row[-1] for row in rows):
        names.insert(0, "")  # R leaves its row numbers without a name
    cells = [cell for row in rows + [_cells(x, separator) for x in sample] for cell in row]
    cells = [cell for cell in cells if _NUMBER.fullmatch(cell) and ("." in cell or "," in cell)]
    telling = [cell for cell in cells if not _GROUPED.fullmatch(cell)]  # 1,234 may be either
    marks = [max(".,", key=cell.rfind) for cell in telling or cells]
    decimal = "," if marks.count(",") > marks.count(".") else "."
    width = max(width, len(names))
    quoted = any('"' in line for line in lines[start : start + 12] + sample[1:])
    spaced = any(f"{separator} " in line for line in lines[start : start + 12] + sample)
    # Stamps kept as bytes, and labels as categories, spare pandas a Python string for each row.
    dtypes = {i: "category" for i, name in enumerate(names) if name.lower() in ("label", "group")}
    for index, cell in enumerate([] if split else rows[0][:width]):
        if cell.isascii() and len(cell) < 40 and re.search(STAMP, cell):
            dtypes[index] = f"S{len(cell) + 10}"
    layout = _Layout(encoding, separator, decimal, first_line, width, quoted, split, spaced, dtypes)
    names = names or list(device.columns[:width])
    table = Table(
        names=names + [f"column {i + 1}" for i in range(len(names), width)],
        load=lambda: _parse(whole(), layout, table),
        title=title,
        device=device,
        rate_hz=devices.stated_rate_hz(banner),
        decimal=decimal,
        named=bool(names),
    )
    return table


def decode(head: bytes) -> tuple[str, str]:
    """The start of a file as text, and its encoding."""
    even, odd = head[:400:2].count(0), head[1:400:2].count(0)
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif abs(even - odd) > len(head[:400]) / 4:
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    else:
        # Digits are the same in every code page, so a wrong one can only garble a name.
        is_utf8 = head.isascii() or "\ufffd" not in head.decode(errors="replace")[:-1]
        encoding = "utf-8" if is_utf8 or head.startswith(codecs.BOM_UTF8) else "cp1252"
    return head.decode(encoding, "replace").replace("\0", "").lstrip("\ufeff"), encoding


def _cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        cells = re.findall(r'"[^"]*"|\S+(?: [(\[]\S+[)\]])?', line)
    elif '"' in line and len(line) < 100_000:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    return [cell.strip().strip("\"'").strip() for cell in cells]


def _numbers(cells: list[str]) -> int:
    return sum(1 for cell in cells[:40] if _NUMBER.fullmatch(cell))


def _first_row(lines: list[str], separator: str) -> int:
    """The first line of numbers that has more of them after it, which a banner's line has not."""
    run: list[int] = []
    for index, line in enumerate(lines):
        if _numbers(_cells(line, separator)) >= 3:
            run.append(index)
            if len(run) == 8:
                break
        elif run and triples(tuple(_cells(line, separator)[:MAX_COLUMNS])):
            if len(run) > 3:
                break
            run = []
    if not run:
        devices.recognise("\n".join(line[:300] for line in lines[:20]), [])
        raise NoTableError(_NO_ROWS)
    return run[0]


def _header(above: list[list[str]], width: int) -> tuple[int, int, list[str]]:
    """Where the header starts, where the rows start, and a name for each column."""
    wide = [i for i, row in enumerate(above) if sum(map(bool, row)) >= 3][:-41:-1]
    for index in wide:
        row = above[index]
        row[0] = row[0].lstrip("#/% ")
        if not row[0] and len(row) == width + 1 and row[-1]:
            del row[0]
    top = next((i for i in wide if triples(tuple(above[i][:MAX_COLUMNS]))), None)
    if top is None:
        fitting = [i for i in wide[:2] if len(above[i]) == width and i >= len(above) - 3]
        if not fitting:
            return len(above), len(above), []
        top = fitting[-1] if any(map(unit_kind, above[fitting[0]])) else fitting[0]
    names, end = above[top][:MAX_COLUMNS], top + 1
    while len(names) > width and not names[-1]:
        names.pop()
    for row in above[end : end + 3]:  # rows of units, or of CAL and RAW
        if _numbers(row) or (any(row) and len(row) < len(names) - 1):
            break
        extras = [cell.strip("()[]") if cell[:1] in "([" else cell for cell in row]
        extras += [""] * len(names)
        if row != above[top]:
            names = [f"{n} ({e})" if e else n for n, e in zip(names, extras, strict=False)]
        end += 1
    stems = [triple.stem for triple in triples(tuple(names))]
    if top and len(set(stems)) < len(stems):  # the row above says whose x, y, z each is
        owner = ""
        for column, cell in enumerate(above[top - 1][: len(names)] + [""] * len(names)):
            owner = cell or owner
            if column < len(names):
                names[column] = f"{owner} {names[column]}".strip()
    return top, end, names


def _has_split_numbers(names: list[str], rows: list[list[str]]) -> bool:
    """Whether commas both separate the columns and mark the decimals."""
    lines = [",".join(row).rstrip(",").encode() for row in rows]
    if not names or sorted(line.count(b",") for line in lines)[len(lines) // 2] <= len(names):
        return False
    if any(b"." in line.partition(b",")[2] for line in lines):
        return False
    if any(_SPLIT_NUMBER.sub(rb"\1.\2", line).count(b",") + 1 != len(names) for line in lines):
        raise GaitError(
            "The rows have more fields than the header has names: commas seem to mark both "
            "columns and decimals. Export again with semicolons or with decimal points."
        )
    return True


def _parse(data: bytes, layout: _Layout, table: Table) -> pd.DataFrame:
    if layout.encoding != "utf-8":
        data = data.decode(layout.encoding, "replace").encode()
        if layout.encoding == "cp1252":
            table.notes.append("The text is not Unicode. Its words were read as Western European.")
    if b"\0" in data:
        data = data.replace(b"\0", b"")
    if not data.isascii():
        data = data.removeprefix(codecs.BOM_UTF8).replace("−".encode(), b"-")
    if layout.split_numbers:
        data = _SPLIT_NUMBER.sub(rb"\1.\2", data)
        table.notes.append("Commas mark both columns and decimals; the fields were paired up.")
    if len(data) > 50_000_000:
        check_samples(data.count(b"\n" if b"\n" in data else b"\r") - layout.first_line - 1)
    start = 0
    for _, end in zip(
        range(layout.first_line), re.finditer(_LINE_END.pattern.encode(), data), strict=False
    ):
        start = end.end()
    if cut := _cut_off(data, start, layout.separator):
        data = data[:-cut]
        table.notes.append("The last line is cut off and was left out.")
    frame = _read_rows(data, start, layout, table)
    numeric = min({*range(layout.width)} - {*layout.dtypes}, default=0)
    if frame[numeric].hasnans and layout.separator != " ":
        # One or two rows of bare separators are spacing. More in a row are missing samples.
        blank = rb'[ "%b]+\r?\n' % re.escape(layout.separator.encode())
        spacing = re.compile(rb"^(?:%b)+" % blank, re.MULTILINE)
        rows = spacing.sub(lambda run: run[0] if run[0].count(b"\n") > 2 else b"", data[start:])
        if len(rows) < len(data) - start:
            frame = _read_rows(rows, 0, layout, table)
            table.notes.append("Empty rows were skipped.")
    return frame


def _cut_off(data: bytes, start: int, separator: str) -> int:
    """The length of a last line that stops short, or 0."""
    if data.endswith((b"\n", b"\r")):
        return 0
    *before, last = data[max(start, len(data) - 20_000) :].splitlines() or [b""]
    mark = None if separator == " " else separator.encode()
    rows = [line.split(mark) for line in before[1:][-200:] if line.strip()]
    cells = last.split(mark)
    if len(rows) < 2 or not cells:
        return 0

    def tail(row: list[bytes]) -> int:
        return len(row[-1].rpartition(b".")[2].rpartition(b",")[2].replace(b"-", b""))

    is_short = len(cells) < len(rows[-1]) or tail(cells) < min(map(tail, rows))
    return len(last) if is_short else 0


def _read_rows(data: bytes, start: int, layout: _Layout, table: Table) -> pd.DataFrame:
    def parse(bad_lines: str) -> pd.DataFrame:
        stream = io.BytesIO(data)
        stream.seek(start)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # words among numbers are dealt with by the column
            return pd.read_csv(
                stream,
                sep=r"\s+" if layout.separator == " " else layout.separator,
                decimal=layout.decimal,
                header=None,
                names=range(layout.width),
                index_col=False,
                dtype=layout.dtypes or None,
                skipinitialspace=layout.spaced,
                quoting=csv.QUOTE_MINIMAL if layout.quoted else csv.QUOTE_NONE,
                encoding_errors="replace",
                on_bad_lines=bad_lines,
            )

    try:
        try:
            return parse("error")
        except pd.errors.ParserError:
            frame = parse("skip")
    except (ValueError, OverflowError, TypeError) as error:
        raise GaitError(
            "The rows cannot be split into columns, perhaps because a quotation mark is never "
            "closed. Mend the file or export it again."
        ) from error
    lost = sum(1 for line in data[start:].splitlines() if line.strip()) - len(frame)
    table.notes.append(f"{count(lost, 'line')} with too many fields had to be left out.")
    return frame
