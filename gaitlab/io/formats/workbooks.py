"""Sheets of a workbook as delimited text, so that one reader finds every header."""

import csv
import io
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from gaitlab.io.formats.file import library
from gaitlab.io.table import check_bytes, damaged

XLS, XLSX = b"\xd0\xcf\x11\xe0", b"PK\x03\x04"
"""How the two kinds of workbook start."""

Sheets = Iterator[tuple[str, Iterable[Iterable[Any]]]]


def _xls_sheets(data: bytes, skip: Callable[[str], object]) -> Sheets:
    xlrd = library("xlrd", "an .xls workbook", "xlrd")
    book = xlrd.open_workbook(file_contents=data, on_demand=True, logfile=io.StringIO())
    for name in book.sheet_names():
        if not skip(name):
            sheet = book.sheet_by_name(name)
            yield name, map(sheet.row_values, range(sheet.nrows))


def xlsx_pages(data: bytes, *, read_only: bool) -> list[Any]:
    """openpyxl's sheets, with the values of their formulas."""
    openpyxl = library("openpyxl", "an .xlsx workbook", "openpyxl")
    members = zipfile.ZipFile(io.BytesIO(data)).infolist()
    check_bytes(sum(member.file_size for member in members), "The unpacked workbook")
    sheets = openpyxl.load_workbook(io.BytesIO(data), read_only, data_only=True).worksheets
    if read_only:
        for sheet in sheets:
            sheet.reset_dimensions()  # some programs state them wrongly
    return sheets


def _xlsx_sheets(data: bytes, skip: Callable[[str], object]) -> Sheets:
    for sheet in xlsx_pages(data, read_only=True):
        if not skip(sheet.title):
            yield sheet.title, sheet.iter_rows(values_only=True)


def sheet_texts(data: bytes, skip: Callable[[str], object]) -> dict[str, bytes]:
    """The sheets of an .xls or .xlsx file as text, but for those whose name `skip` accepts."""
    sheets = _xlsx_sheets if data.startswith(XLSX) else _xls_sheets
    texts = {}
    with (
        damaged("workbook", may_be_locked=True),
        warnings.catch_warnings(action="ignore"),  # about styles
    ):
        for name, rows in sheets(data, skip):
            text = io.StringIO()
            writer = csv.writer(text, delimiter="\t")
            for number, row in enumerate(rows):
                if number > 1_048_576:
                    raise ValueError("more rows than a sheet can have")
                cells = list(row)
                if len(cells) == 1 and isinstance(cells[0], str):  # a CSV line in one cell
                    text.write(cells[0] + "\n")
                else:
                    writer.writerow(cells)
                check_bytes(text.tell(), "The unpacked workbook")
            texts[name] = text.getvalue().encode(errors="replace")
    return texts
