"""The reports beside stored results, which come and go with the table that they describe."""

import glob
import os
import re
from pathlib import Path

REPORTS = (".report.html", ".reports")
"""How the names end of the command's one report, and of its folder of several."""

_FOOTER = b"Made with gaitlab "


def stem_of(results: Path) -> str:
    """How the reports' names begin. A workbook may lie beside another study's CSV file."""
    return results.stem if results.suffix.lower() == ".csv" else results.name


def places_of(results: Path) -> tuple[Path, Path]:
    """Where one report goes, and the folder for several."""
    alone, folder = (results.with_name(stem_of(results) + ending) for ending in REPORTS)
    return alone, folder


def reports_of(results: Path) -> list[Path]:
    """The reports that gaitlab has left beside these results."""
    alone, folder = places_of(results)
    found = [alone]
    if os.path.isdir(folder):
        found += sorted(folder.glob("*.html"))
    if os.path.lexists(alone):  # then a report had to take a number
        numbered = results.parent.glob(f"{glob.escape(stem_of(results))}-*{REPORTS[0]}")
        pattern = rf"{re.escape(stem_of(results))}-\d+{re.escape(REPORTS[0])}"
        found += [x for x in numbered if re.fullmatch(pattern, x.name) and not has_own_table(x)]
    return list(filter(is_report, found))


def has_own_table(report: Path) -> bool:
    return os.path.exists(report.with_name(report.name.removesuffix(REPORTS[0]) + ".csv"))


def is_report(path: Path) -> bool:
    if not os.path.isfile(path):
        return False
    try:
        with path.open("rb") as file:
            file.seek(max(0, path.stat().st_size - 200))
            return _FOOTER in file.read()
    except OSError:
        return False


def moved_with(report: Path, results: Path, new_results: Path) -> Path:
    """A report's name once its results have another."""
    if report.parent == places_of(results)[1]:
        return places_of(new_results)[1] / report.name
    if report in reports_of(results):
        return report.with_name(stem_of(new_results) + report.name.removeprefix(stem_of(results)))
    # The user named it, and it gets the same ".earlier-1" as the results.
    return report.with_stem(report.stem + new_results.stem.removeprefix(results.stem))
