"""Remake the reference tables, the bounds of detectable change and the docs' retest figures.

With --check nothing is written, and it fails if what is stored differs by more than round-off.
"""

import argparse
import io
import re

import numpy as np
import pandas as pd

import gaitlab as gl
from gaitlab import survey
from gaitlab.reference import change, tables
from tests.shared import ROOT
from tools import _retests as retests
from tools.validation import retest

FOLDER = ROOT / "gaitlab" / "reference"
PAGE = ROOT / "docs" / "validation.md"
SECTION = re.compile(r"(?<=<!-- retest -->\n).*?(?=<!-- /retest -->)", re.DOTALL)


def as_csv(table, datasets):
    credits = gl.datasets.credits().loc[list(datasets)].itertuples()
    lines = ["# Figures computed by gaitlab. Remake them with: python -m tools reference"]
    lines += [f"# {row.Index}: {row.credit}. Licence: {row.licence}." for row in credits]
    return "\n".join([*lines, table.to_csv(index=False, float_format="%.5g", lineterminator="\n")])


def differences(stored, fresh):
    """Where two tables differ by more than round-off. Counts and text have to be equal."""
    if stored.shape != fresh.shape or list(stored) != list(fresh):
        return ["its rows or columns"]
    found = []
    for column, old in stored.items():
        new = fresh[column]
        if old.dtype.kind == new.dtype.kind == "f":
            # Five digits are stored. A value near zero is judged by the size of its column.
            same = np.isclose(old, new, 2e-4, 1e-4 * old.abs().median(), equal_nan=True)
        else:
            same = (old == new) | (old.isna() & new.isna())
        found += [f"{column} of {key}" for key in stored.iloc[:, 0][~same]]
    return found


def parsed(text):
    return pd.read_csv(io.StringIO(text), comment="#", dtype={"session": str})


def remake(*, check):
    """Write each table and the docs' figures in turn. With `check`, yield what is stale instead."""

    def keep(name, table, datasets):
        text = as_csv(table, datasets)
        if check:
            yield from (f"{name}.csv: {x}" for x in differences(tables.stored(name), parsed(text)))
        else:
            (FOLDER / f"{name}.csv").write_text(text, "utf-8", newline="\n")
            for cached in (tables.stored, tables.values_in, change.variances):
                cached.cache_clear()

    walks = survey.table()
    yield from keep("walks", walks, walks["dataset"].unique())
    yield from keep("footswitches", survey.footswitches(), ["gaitndd"])
    walks = gl.reference.table()  # as rounded, so that the rest follows from what is shipped
    pairs = retests.retest_pairs(retests.with_pieces(walks))
    yield from keep("bounds", retests.fit_bounds(pairs), retests.SESSIONS)

    section, page = retest.section(walks, pairs), PAGE.read_text("utf-8")
    if not (old := SECTION.search(page)):
        raise SystemExit(f"{PAGE.name} lacks the lines <!-- retest --> and <!-- /retest -->.")
    if not check:
        PAGE.write_text(page[: old.start()] + section + page[old.end() :], "utf-8", newline="\n")
    elif old[0] != section:
        yield f"{PAGE.name}: the retest figures"


def main():
    parser = argparse.ArgumentParser(prog="python -m tools reference", description=__doc__)
    parser.add_argument("--check", action="store_true")
    if stale := next(remake(check=parser.parse_args().check), None):
        return f"Stale, beginning with {stale}. Run: python -m tools reference"
