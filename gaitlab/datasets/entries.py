"""The public recordings by name, worked out from the paths in the registry."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from natsort import natsorted

from gaitlab.datasets.origins import checksums


class Entry(NamedTuple):
    """`files` are the trunk's and then its events'; `legs` are the left's and the right's."""

    name: str
    person: str
    group: str
    session: str
    files: tuple[str, ...]
    legs: tuple[str, ...] = ()

    @property
    def dataset(self) -> str:
        return self.name.split("/")[0]


# The ends of the serial numbers (lower back, left shank, right shank), from each sensorspec file.
_MOVINGREALITY = {
    "pp01": ("91", "86", "95"),
    "pp03": ("8F", "83", "92"),
    "pp05": ("8F", "83", "92"),
}
_MOBILISED = ("Test5-Trial1", "Test5-Trial2", "Test11-Trial1")
_FELIUS = r"felius/.*/(\w+?)_(Healthy|Stroke)_(\w+?)_(\w+?)_(\w+)_lowback"

REFUSED = {f"felius/{x}" for x in ("H1-retest", "S004P", "S004P-retest", "S006P", "S006P-retest")}
"""The first holds no walking, and the others' strides are too slow to follow."""


@cache
def entries() -> dict[str, Entry]:
    found = [entry for path in checksums() for entry in _entries_of(path)]
    return {entry.name: entry for entry in natsorted(found, key=lambda entry: entry.name)}


def _entries_of(path: str) -> Iterator[Entry]:
    def beside(old: str, *new: str) -> tuple[str, ...]:
        others = (path.replace(old, end) for end in new)
        return tuple(other for other in others if other in checksums())

    if found := re.match(r"voisard/.*/(\d+)-(\d+)_lb", path):
        person, trial = found.groups()
        files = (path, *beside("_lb.txt", ".json"))
        legs = beside("_lb", "_lf", "_rf")
        yield Entry(f"voisard/{person}-{trial}", f"voisard/{person}", "healthy", trial, files, legs)
    elif found := re.match(r"semiogram/.*/(M\d)_(pre|post)_chir_lb", path):
        files = (path, *beside("_lb.txt", "_ge.json"))
        yield Entry(f"semiogram/{found[2]}", "semiogram/patient", "equinovarus", found[1], files)
    elif found := re.match(r"mobilised/.*/(HA|MS)/(\d+)/data", path):
        person = f"mobilised/{found[1]}{found[2]}"
        group = "healthy" if found[1] == "HA" else "multiple sclerosis"
        yield from (Entry(f"{person}-{test}", person, group, test, (path,)) for test in _MOBILISED)
    elif path.endswith("imu_sample.csv"):
        events = beside("imu_sample", "stride_events_sample")
        yield Entry("gaitmap/healthy", "gaitmap/healthy", "healthy", "1", (), (path, *events))
    elif found := re.match(r"movingreality/.*_(pp\d+)/.*_00B477(\w\w)\.txt", path):
        back, *shanks = (f"{end}.txt" for end in _MOVINGREALITY[found[1]])
        if path.endswith(back):
            name = f"movingreality/{found[1]}"
            yield Entry(name, name, "stroke", "1", (path,), beside(back, *shanks))
    elif found := re.match(_FELIUS, path):
        code, group, study, visit, aid = found.groups()
        person = f"felius/{code}"
        legs = beside("lowback", "leftfoot", "rightfoot")
        if study == "Longitudinal":
            yield Entry(f"{person}-{visit}", person, "rehabilitation", visit, (path,), legs)
            return
        # A person's plain name is their first walk on file, even if its authors call it a retest.
        ending, session = "", "1"
        if visit == "Hertest" and beside(f"Hertest_{aid}", "Test_No", "Test_Yes"):
            ending, session = "-retest", "2"
        elif beside("_Test_Yes", "_Test_No") and (visit, aid) == ("Test", "Yes"):
            ending, session = "-aid", "aid"  # two people were also tested with their walking aid
        yield Entry(person + ending, person, group.lower(), session, (path,), legs)
