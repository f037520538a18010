"""Remake the reference tables, the bounds of detectable change and the docs' retest figures.

With --check nothing is written, and it fails if what is stored differs by more than round-off.
"""

import argparse
import io
import re
from contextlib import suppress

import numpy as np
import pandas as pd
from scipy import stats
from scipy.optimize import linprog

import gaitlab as gl
from gaitlab import survey
from gaitlab.datasets.loaders import FEET_SWAPPED
from gaitlab.measure_table import Role, Source, fields, resting_on
from gaitlab.reference import change, tables
from gaitlab.reference.context import FEWEST_PEOPLE
from tests.shared import ROOT

FOLDER = ROOT / "gaitlab" / "reference"
PAGE = ROOT / "docs" / "validation.md"
# The legs' measures have no public retest.
RETESTED = [x for x in fields(Role.COMPARED, Role.ON_REQUEST) if x not in resting_on(Source.LEGS)]
SECTION = re.compile(r"(?<=<!-- retest -->\n).*?(?=<!-- /retest -->)", re.DOTALL)

# Pieces of each walk, as (start, length) in seconds from its first steady stride.
PIECES = {
    "felius": {"30 s": [(0, 30), (40, 30), (80, 30)], "10 s": [(10, 10), (50, 10), (90, 10)]},
    "voisard": {"6 s": [(0, 6)]},
}
# voisard's trials 1 and 2, 3 and 4, and 5 and 6 look like three sessions.
RETESTS = {"felius": ["12"], "voisard": ["13", "15", "35", "24", "26", "46"]}
WHO = ["dataset", "group", "person"]
SAMPLES = {
    ("felius", "healthy"): "`felius`, healthy",
    ("felius", "stroke"): "`felius`, after stroke",
    ("voisard", "healthy"): "`voisard`, healthy",
}


def pieces_of(name):
    """The summary of each short piece of one walk, analysed as if nothing else were recorded."""
    whole = gl.datasets.load(name, legs=False)
    time_s = whole.time_s - gl.analyze(whole).stretches_s[0, 0]
    for length, spans in PIECES[name.split("/")[0]].items():
        for start_s, duration_s in spans:
            kept = (time_s >= start_s) & (time_s < start_s + duration_s)
            with suppress(gl.GaitError):
                clock = {"time_s": time_s[kept], "sampling_rate_hz": whole.sampling_rate_hz}
                walk = gl.analyze(gl.Recording(whole.acc[kept], whole.gyro[kept], **clock))
                about = {"name": name, "length": length, "start_s": start_s}
                yield about | {"n_warnings": len(walk.warnings)} | walk.summary.to_dict()


def with_pieces(walks):
    """The walks that have a retest or are one, each whole and in its pieces."""
    walks = walks[walks["dataset"].isin(RETESTS) & ~walks["refused"]]
    walks = walks[walks["group"] != "rehabilitation"]
    pieces = pd.DataFrame([row for name in walks["name"] for row in pieces_of(name)])
    pieces = pieces.merge(walks[["name", *WHO, "session", "refused"]])
    return pd.concat([walks.assign(length="whole", start_s=0), pieces])


def retest_pairs(rows):
    """A row for each walk or piece, with the same person's retest in the columns that end in _b."""
    rows = rows[rows["dataset"].isin(RETESTS) & ~rows["refused"]]
    pairs = rows.merge(rows, on=[*WHO, "length", "start_s"], suffixes=("", "_b"))
    sessions = zip(pairs["dataset"], pairs["session"] + pairs["session_b"], strict=True)
    pairs = pairs[[both in RETESTS[dataset] for dataset, both in sessions]].copy()
    pairs["fitted"] = pairs["person"].str.extract(r"(\d+)")[0].astype(int) % 2 == 1
    return pairs


def level(pairs, measure):
    return (pairs[measure].abs() + pairs[f"{measure}_b"].abs()) / 2


def fit_bounds(pairs):
    """For each measure, the lowest line that no sample's variance lies above, at any length.

    One line through them all would serve the healthy people of `felius`, who repeat best, and
    cry change too often in patients and in `voisard`'s sessions.
    """
    pairs = pairs[pairs["fitted"] & (pairs["n_warnings"] + pairs["n_warnings_b"] == 0)]
    rows = []
    for measure in RETESTED:
        difference = pairs[f"{measure}_b"] - pairs[measure]
        points = pairs[["dataset", "group", "length", "person"]].assign(
            variance=(difference / change.scale(measure, level(pairs, measure))) ** 2,
            shortness=1 / pairs["n_strides"] + 1 / pairs["n_strides_b"],
        )
        sets = points.dropna().groupby(["dataset", "group", "length"])
        sets = sets.agg({"variance": "mean", "shortness": "mean", "person": "nunique"})
        sets = sets[sets["person"] >= FEWEST_PEOPLE]
        # A variance from so few people is itself uncertain: Student's t takes the place of 1.96.
        needed = sets["variance"] * (stats.t.ppf(0.975, sets["person"]) / change.Z_95) ** 2
        heights = np.column_stack([1 / needed, sets["shortness"] / needed])
        visit, stride = linprog(heights.sum(axis=0), -heights, -np.ones(len(sets))).x
        rows.append((measure, visit, stride))
    return pd.DataFrame(rows, columns=["measure", "visit", "stride"])


def called_a_change(pairs):
    """By pair and measure: 1 where the stored bound is exceeded, else 0, or NaN for no value."""
    counts = list(zip(pairs["n_strides"], pairs["n_strides_b"], strict=True))
    called = {}
    for measure in RETESTED:
        levels = zip(level(pairs, measure), counts, strict=True)
        bound = [x if np.isnan(x) else change.detectable_change(measure, x, n) for x, n in levels]
        size = (pairs[f"{measure}_b"] - pairs[measure]).abs()
        called[measure] = (size > bound).astype(float).where(size.notna())
    return pd.DataFrame(called)


def markdown(header, rows):
    return "\n".join(
        "| " + " | ".join(row) + " |" for row in [header, ["---"] * len(header), *rows]
    )


def percent(called):
    return "" if np.isnan(called).all() else f"{100 * np.nanmean(called):.0f} %"


def false_changes(pairs, called):
    rows = []
    for (dataset, group), sample in SAMPLES.items():
        for length in ("whole", *PIECES[dataset]):
            own = pairs[
                (pairs[["dataset", "group", "length"]] == [dataset, group, length]).all(axis=1)
            ]
            held, fitted = own[~own["fitted"]], own[own["fitted"]]
            rows.append([sample, length, f"{held['n_strides'].median():.0f}"])
            rows[-1] += [f"{len(held)} of {held['person'].nunique()}"]
            rows[-1] += [percent(called.loc[part.index].values) for part in (held, fitted)]
    header = ["Sample", "Walk", "Strides", "Pairs, of people", "Called a change"]
    return markdown([*header, "In the odd-numbered people"], rows)


def by_measure(walks, pairs, called):
    both = walks[walks["name"].isin(pairs["name"]) | walks["name"].isin(pairs["name_b"])]
    found = [
        gl.cohort.reliability(own, RETESTED, sessions=["1", "2"])
        for _, own in both.query("dataset == 'felius'").groupby("group")
    ]
    held, whole = ~pairs["fitted"], pairs["length"] == "whole"
    parts = [held & whole & (pairs["dataset"] == dataset) for dataset in RETESTS] + [held & ~whole]
    rows = []
    for measure in RETESTED:
        usual = gl.reference.people("healthy")[measure].abs().median()
        cells = ["{:.2f} [{:.2f}, {:.2f}]".format(*f.loc[measure, "icc":"icc_high"]) for f in found]
        cells += [f"{f.at[measure, 'mdc']:#.2g}".rstrip(".") for f in found]
        bounds = (gl.reference.detectable_change(measure, usual, n) for n in (150, 25))
        cells += [f"{bound:#.2g}".rstrip(".") for bound in bounds]
        rows.append([f"`{measure}`", *cells, *(percent(called.loc[p, measure]) for p in parts)])
    header = ["Measure", "ICC, healthy", "ICC, stroke", "MDC, healthy", "MDC, stroke"]
    header += ["Bound, 150 strides", "Bound, 25 strides", "False, `felius`", "False, `voisard`"]
    return markdown([*header, "False, pieces"], rows), [int(f["n"].max()) for f in found]


def retest_section(walks, pairs):
    called = called_a_change(pairs)
    held, whole = ~pairs["fitted"], pairs["length"] == "whole"
    table, (n_healthy, n_stroke) = by_measure(walks, pairs, called)
    feet = walks[walks["person"].isin(pairs["person"][held]) & ~walks["name"].isin(FEET_SWAPPED)]
    error = (feet["step_asymmetry"] - feet["feet_step_asymmetry"]).abs().dropna()
    rates = called[held & whole].groupby(pairs["dataset"]).mean().T
    n_often, worst = (rates.max(axis=1) > 0.1).sum(), rates.max().max()
    return f"""\
Between two walks of an unchanged person, `compare_walks` calls {percent(called[held & whole].values)} of the differences a change, and {percent(called[held & ~whole].values)} between
short pieces of walks. That is over all measures, in the even-numbered people; the bounds were set on the odd-numbered
ones. For {n_often} of the {len(rates)} measures it is over 10 % in one dataset, and at worst {100 * worst:.0f} %, though with so few people one
pair is worth {100 / (held & whole & (pairs["dataset"] == "felius")).sum():.0f} points. [Reference values](reference.md) gives the method, and
`python -m tools reference` remakes these figures.

{false_changes(pairs, called)}

The next table has every measure. ICC(2,1) and MDC, the usual minimal detectable change, come from the test and retest
of {n_healthy} healthy people and {n_stroke} after stroke in `felius`. Most of the patients' pairs seem to include a change of walking aid.
The bounds are those of `compare_walks` at the healthy median. The last three columns give the share of unchanged pairs
that exceed their bound, in the even-numbered people. The golden ratios have no public retest.

{table}

In {len(error)} walks of `voisard`'s even-numbered people, step-time asymmetry differs from that of the foot sensors by a median
of {error.median():.1f} points, and by more than 10 points in {(error > 10).sum()} of them.
"""  # noqa: E501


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
            tables.stored.cache_clear()

    walks = survey.table()
    yield from keep("walks", walks, walks["dataset"].unique())
    yield from keep("footswitches", survey.footswitches(), ["gaitndd"])
    walks = gl.reference.table()  # as rounded, so that the rest follows from what is shipped
    pairs = retest_pairs(with_pieces(walks))
    yield from keep("bounds", fit_bounds(pairs), RETESTS)

    section, page = retest_section(walks, pairs), PAGE.read_text("utf-8")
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
