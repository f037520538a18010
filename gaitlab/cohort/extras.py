"""The files in a study's folder that are no recording of their own."""

import os
import re
from pathlib import Path

from gaitlab.cohort.storage import is_result
from gaitlab.io.formats.file import title_of
from gaitlab.io.names import kind_of, label_of, words

HIDDEN = re.compile(r"(?i)\.|~\$|__macosx$|__pycache__$|thumbs\.db$|desktop\.ini$|.*~$")
_DOCUMENT = re.compile(
    r"(?i)^(read ?me|licen[cs]e|changelog|notes?|(md5|sha\d+)sums)(\.\w+)?$|\.(md|rst|pdf|rtf|odt"
    r"|docx?|pptx?|html?|ya?ml|toml|xml|ipynb|py|r|m|sh|png|jpe?g|gif|svg|heic|mp[34]|mov"
    r"|m4a|caf|wav|3gp)$|^(sub|task)-.*_(channels|events|scans|sessions)\.tsv$"
)
_JSON_SAMPLES = re.compile(rb'(?i)"seconds_elapsed"|"(\w*z|acc\w*)" ?: ?(\[|"?-?\d)')
# What phone apps write beside the accelerometer.
_EXPORT_PART = re.compile(
    r"(watch ?)?(meta ?data|location|gps|microphone|audio|annotations?|camera|barometer|pressure"
    r"|orientation|attitude|compass|magnetometer|magnetic field|pedometer|light|brightness|battery"
    r"|proximity|network|wi ?fi|bluetooth|headphone|heart rate|wrist motion|activity|tags?"
    r"|temperature|humidity|study metadata|game orientation)"
    r"( uncalibrated| gps| network| metadata)?"
)


def is_document(path: Path) -> bool:
    """Whether a file in a study's folder is a text, picture or sidecar, and not a recording."""
    if path.suffix.lower() != ".json" or not path.is_file():
        return bool(_DOCUMENT.search(path.name))
    try:
        with path.open("rb") as file:
            head = file.read(1 << 20)
    except OSError:
        return False  # `read` will say why
    found = [match[0] for match in _JSON_SAMPLES.finditer(head)]
    return len(found) < 10 and not (len(head) > 2000 and any(x.endswith(b"[") for x in found))


def side_files(folder: Path) -> list[Path]:
    """The files in a folder that `read` may take in beside another: other sensors, and sidecars."""
    try:
        paths = sorted(folder.iterdir())
    except (OSError, ValueError):
        return []
    paths = [x for x in paths if x.name.endswith((".json", "_channels.tsv")) or sensor_of(x)[0]]
    return [x for x in paths if os.path.isfile(x) and not is_result(x)]


def sensor_of(path: Path) -> tuple[str, str]:
    """The quantity that a file's name tells, and the rest of the name."""
    title = words(title_of(path.name))
    if _EXPORT_PART.fullmatch(title):
        return "other", ""
    return "acc" if title == "raw data" else kind_of(title), label_of(title)


def export_parts(paths: list[Path]) -> dict[Path, str]:
    """The files that belong with an accelerometer's file among `paths`, each with the reason."""

    def rank(path: Path) -> tuple[bool, ...]:
        name = path.name.lower()
        return kinds[path] == "linear", "uncal" in name, "total" in name

    kinds: dict[Path, str] = {}
    sets: dict[tuple[Path, str], list[Path]] = {}
    for path in paths:
        kinds[path], label = sensor_of(path)
        is_file = kinds[path] and not HIDDEN.match(path.name) and os.path.isfile(path)
        if is_file and not is_document(path):
            sets.setdefault((path.parent, label), []).append(path)
    parts = {}
    for files in sets.values():
        accelerometers = [path for path in files if kinds[path] in ("acc", "linear")]
        main = min(accelerometers, key=rank, default=None)
        if main is None:
            continue
        for path in files:
            if path not in accelerometers or rank(path) > rank(main):
                parts[path] = f"part of the same export as {main.name}"
    return parts
