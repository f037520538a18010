"""Whether a file is a participants sheet, and its cells as the person who saved it saw them."""

import re
import warnings
from itertools import islice
from pathlib import Path
from typing import Any

import pandas as pd

from gaitlab.errors import GaitError
from gaitlab.io.formats.text.dialect import decode
from gaitlab.io.formats.workbooks import XLS, XLSX, sheet_texts, xlsx_pages
from gaitlab.io.names import triples, words
from gaitlab.io.table import damaged
from gaitlab.notes import Note
from gaitlab.spreadsheets import Rows, column, text_rows
from gaitlab.stats.persons import as_text

FILE_COLUMN = (
    r"(data |trunk |lower back |back |recording )?(file|path)s?( ?(name|path))?|recording"
    r"|datei(name)?|fichier|archivo|arquivo|bestand(snaam)?"
)
PERSON_COLUMN = r"(person|participant|subject|patient|proband)( ?(id|code|no|number))?"
_FILE_NAME = r"\w\)?\.([A-Za-z]\w{1,3}|jsonl|parquet)$"
_LARGEST_SHEET = 5_000_000
_TOP_ROWS = 30


def sheet_rows(path: Path, notes: list[Note]) -> Rows | None:
    """A participants sheet's rows, with those above its header emptied. None for other files."""
    try:
        if not path.is_file() or path.stat().st_size > _LARGEST_SHEET:
            return None
        with path.open("rb") as file:
            head = file.read(8192)
        if head.startswith(XLSX):
            tops = _xlsx_sheets(path, whole=False)
        elif head.startswith(XLS):
            tops = _xls_sheets(path)
        else:
            tops = [text_rows(head)]
        found = [(at, i) for i, rows in enumerate(tops) if (at := _header(rows)) is not None]
    except (OSError, GaitError):
        return None  # `read` will say what is wrong with it
    if not found:
        return None
    (_, top), index = min(found, key=lambda place: (place[0][0], place[1]))
    if head.startswith(XLSX):
        rows = _xlsx_sheets(path, whole=True)[index]
    elif head.startswith(XLS):
        rows = tops[index]
    else:
        rows = text_rows(data := path.read_bytes())
        if decode(data)[1] == "cp1252":
            text = (
                f"{path.name} is not Unicode and was read as Western European. If names look "
                "wrong, save it as CSV UTF-8 or as xlsx."
            )
            notes.append(Note("sheet-not-unicode", text))
    return [[]] * top + [[cell.strip() for cell in row] for row in rows[top:]]


def frame_rows(frame: pd.DataFrame) -> Rows:
    """A DataFrame as the rows of a sheet."""
    frame = frame.reset_index(drop=not any(frame.index.names), allow_duplicates=True)
    rows = [frame.columns, *frame.itertuples(index=False, name=None)]
    return [[as_text(cell).strip() for cell in row] for row in rows]


def names_files(cells: list[str]) -> bool:
    """Whether most of a column's cells end like a file's name."""
    filled = [cell.strip() for cell in cells if cell.strip()]
    named = [x for x in filled if re.search(_FILE_NAME, x) and "@" not in x]
    return len(named) > len(filled) / 2


def _header(rows: Rows) -> tuple[int, int] | None:
    """How unsure it is that these rows are a sheet's, and which of them is the header."""
    top = rows[:_TOP_ROWS]
    for row in top:
        if any(triple.kind or not triple.stem for triple in triples(tuple(row[:200]))):
            return None
    found = []
    for at, row in enumerate(top):
        below = [cells for cells in rows[at + 1 :][:200] if any(cells)]
        # A device's banner can have a line "Subject,12", with wider rows of samples under it.
        fits = all(len(cells) <= len(row) or not any(cells[len(row) :]) for cells in below)
        for i, name in enumerate(map(words, row[:200])):
            cells = column(below, i)
            # A recording may carry its person or its file's name, but repeats it in every row.
            is_list = fits and len(set(cells)) >= len(cells) / 10
            if re.fullmatch(FILE_COLUMN, name) and (is_list or names_files(cells)):
                found.append((0, at))
            elif re.fullmatch(f"{PERSON_COLUMN}|group", name) and is_list:
                found.append((2, at))
            elif name and is_list and not names_files([row[i]]) and names_files(cells):
                found.append((1, at) if all(row) else (3, at))
    return min(found, default=None)


def _xls_sheets(path: Path) -> list[Rows]:
    texts = sheet_texts(path.read_bytes(), lambda name: False).values()
    return [
        [[re.sub(r"^(\d+)\.0$", r"\1", cell) for cell in row] for row in text_rows(text)]
        for text in texts
    ]


def _xlsx_sheets(path: Path, *, whole: bool) -> list[Rows]:
    """Each sheet's top or, if `whole`, all of it with its merged cells filled in."""
    with damaged("workbook"), warnings.catch_warnings(action="ignore"):  # remarks on styles
        sheets = []
        for sheet in xlsx_pages(path.read_bytes(), read_only=not whole):
            rows = [[*map(_shown, row)] for row in islice(sheet.rows, None if whole else 200)]
            for merged in sheet.merged_cells.ranges if whole else ():
                for row in rows[merged.min_row : merged.max_row]:
                    row[merged.min_col - 1] = rows[merged.min_row - 1][merged.min_col - 1]
            sheets.append(rows)
        return sheets


def _shown(cell: Any) -> str:
    text = as_text(cell.value)
    is_padded = text.isdecimal() and re.fullmatch("00+", cell.number_format or "")
    return text.zfill(len(cell.number_format)) if is_padded else text
