"""Stored results: `results.csv` for anyone to read, and beside it all that a Cohort holds."""

import hashlib
import json
import os
from collections.abc import Iterable
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from gaitlab.errors import GaitError
from gaitlab.files import holds, turn_at, write_together
from gaitlab.io.formats.text.dialect import decode
from gaitlab.notes import Note, cure
from gaitlab.numerals import number
from gaitlab.spreadsheets import column, table_bytes, text_rows, typed, unescaped

FORMAT = 1
STAMPS = ("gaitlab_format", "gaitlab_version")
"""The last two columns of every stored table."""

REPORTS = (".report.html", ".reports")
"""How the names end of the command's one report, and of its folder of several."""

OWN_FILE = "results that gaitlab wrote"
MARK = "gaitlab-results"
_TEXT = {"file", "person", "group", "session", "error", "notes", "settings", "gaitlab_version"}
_TEXT |= {"warnings", "note_codes", "side", "excluded", "axis"}
_FALSE = ("", "0", "false", "falsch", "faux", "falso", "onwaar")  # as spreadsheets translate it
_KINDS = {"f": "number", "i": "integer", "b": "boolean"}


def files_of(path: Path) -> dict[str, Path]:
    """The files of one stored cohort, in the order of writing."""
    ends = {"strides": "strides.csv", "profiles": "profiles.csv", "about": "about.json"}
    return {part: path.with_name(f"{path.stem}.{end}") for part, end in ends.items()} | {
        "table": path
    }


def is_result(path: Path) -> bool:
    """Whether gaitlab stored this file, even if a spreadsheet has saved it since."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            head = decode(file.read(16_384))[0]
    except OSError:
        return False
    return STAMPS[0] in head.partition("\n")[0] or f'"format": "{MARK}"' in head[:60]


def is_free(path: Path) -> bool:
    """Whether nothing but earlier results lies where these would go."""
    return all(is_result(file) or not os.path.lexists(file) for file in files_of(path).values())


def check_target(path: Path, inputs: Iterable[Path], *, overwrite: bool) -> None:
    """Refuse a place where results cannot go, or would go over something that is not theirs."""
    if os.path.isdir(path) or path.suffix.lower() != ".csv":
        raise GaitError(
            f"Results go into a CSV file, not {path}. Name one, such as results.csv.",
            code="file-not-writable",
        )
    folder = next(parent for parent in path.absolute().parents if os.path.exists(parent))
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise GaitError(
            f"{path} cannot be written: {folder} is no folder that you may write in.",
            code="file-not-writable",
        )
    for target in files_of(path).values():
        if os.path.isdir(target):
            raise GaitError(
                f"{target} is a folder. Choose another name for the results.",
                code="file-not-writable",
            )
        if os.path.exists(target) and not is_result(target):
            if any(os.path.exists(source) and target.samefile(source) for source in inputs):
                raise GaitError(
                    f"{target} is one of the inputs. Choose another name.", code="file-exists"
                )
            if not overwrite and target.stat().st_size:
                raise GaitError(
                    f"{target} exists and does not hold gaitlab's results. Choose another name, "
                    + cure("or {pass} {overwrite}.", overwrite=True),
                    code="file-exists",
                )


def store(
    path: Path, tables: dict[str, pd.DataFrame], about: dict[str, Any], *, overwrite: bool
) -> Path | None:
    """Write a cohort. Different results in its place are renamed, and their new path returned."""
    stamps = dict(zip(STAMPS, (FORMAT, about["gaitlab_version"]), strict=True))
    contents = {
        part: table_bytes(table.reset_index(drop=True).assign(**stamps))
        for part, table in tables.items()
    }
    described = {
        part: {
            "sha256": _digest(contents[part]),
            "columns": {str(k): _KINDS.get(v.kind, "text") for k, v in table.dtypes.items()},
        }
        for part, table in tables.items()
    }
    about = {"format": MARK, "version": FORMAT} | about | {"tables": described}
    contents["about"] = json.dumps(about, indent=1).encode() + b"\n"
    targets = files_of(path)
    with turn_at(path):
        earlier = {part: file for part, file in targets.items() if is_result(file)}
        moves = {}
        if not overwrite and not all(holds(file, contents[part]) for part, file in earlier.items()):
            names = (files_of(path.with_name(f"{path.stem}.earlier-{i}.csv")) for i in count(1))
            free = next(x for x in names if not any(map(os.path.lexists, x.values())))
            moves = {file: free[part] for part, file in earlier.items()}
        write_together({file: contents[part] for part, file in targets.items()}, moves)
    return next(reversed(moves.values()), None)  # the table's, if it was there


def restore(path: Path) -> tuple[dict[str, pd.DataFrame], dict[str, Any], list[Note]]:
    """The tables and the description that `store` wrote, and notes on what is amiss."""
    if not os.path.isfile(path):
        raise GaitError(
            f"The file {path} does not exist. Check the name and the folder.",
            code="file-unreadable",
        )
    if not is_result(path) or path.suffix.lower() == ".json":
        raise GaitError(
            f"{path} holds no stored results. Pass the CSV file that gaitlab wrote.",
            code="not-results",
        )
    files, tables, notes = files_of(path), {}, []
    about = _about(files.pop("about"))
    for part, file in reversed(files.items()):
        if not file.is_file():
            text = f"{file.name} is missing, so there are no {part}."
            notes.append(Note("stored-part-missing", text))
            continue
        content, described = file.read_bytes(), about.get("tables", {}).get(part, {})
        if about and described.get("sha256") != _digest(content):
            text = f"{file.name} has changed since it was written with the other files."
            notes.append(Note("stored-part-changed", text))
        tables[part] = _table(content, described.get("columns", {}), file.name)
    if not {"file", "error"} <= set(tables["table"]):
        raise GaitError(
            f"{path.name} lacks the file or error column. Pass the main results file.",
            code="not-results",
        )
    if not about:
        text = f"{files_of(path)['about'].name} is missing, so no walk can be reopened."
        notes.append(Note("stored-part-missing", text))
        about = {"gaitlab_version": "".join(tables["table"].get(STAMPS[1], [])[:1])}
    tables = {k: table.drop(columns=list(STAMPS), errors="ignore") for k, table in tables.items()}
    return tables, about, notes


def _digest(content: bytes) -> str:
    return hashlib.sha256(content.replace(b"\r", b"")).hexdigest()  # git may change line ends


def _check_version(version: float, name: str) -> None:
    if version > FORMAT:
        raise GaitError(
            f"{name} has format version {version:g}. Upgrade gaitlab to open it.",
            code="newer-format",
        )


def _about(path: Path) -> dict[str, Any]:
    if not path.is_file():
        return {}
    try:
        about = json.loads(path.read_bytes())
        version = int(about["version"])
    except (KeyError, RecursionError, TypeError, ValueError) as error:
        raise GaitError(
            f"{path.name} is damaged ({error}). Move it away to open the tables without it.",
            code="file-damaged",
        ) from error
    _check_version(version, path.name)
    return about


def _table(content: bytes, kinds: dict[str, str], name: str) -> pd.DataFrame:
    header, *rows = [row for row in text_rows(content) if any(row)] or [[]]
    columns: dict[str, Any] = {}
    for i, heading in enumerate(map(unescaped, header)):
        cells = column(rows, i)
        kind = kinds.get(heading, "text" if heading in _TEXT else "")
        numbers = [] if kind == "text" else [*map(number, cells)]
        if kind == "boolean" or heading == "simulated":
            columns[heading] = np.array([x.lower() not in _FALSE for x in cells], bool)
        elif kind in ("number", "integer") and None not in numbers:
            values = np.array(numbers, np.float64)
            is_whole = kind == "integer" and (values % 1 == 0).all()
            columns[heading] = values.astype(np.int64) if is_whole else values
        else:
            cells = [*map(unescaped, cells)]
            columns[heading] = pd.Series(cells, dtype=str) if kind == "text" else typed(cells)
    table = pd.DataFrame(columns)
    _check_version(pd.to_numeric(table.get(STAMPS[0], pd.Series([0])), errors="coerce").max(), name)
    return table
