"""The public recordings by name, worked out from the paths in the registry."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from gaitlab.datasets.origins import checksums


class Entry(NamedTuple):
    """`files` are the trunk's and then its companions; `legs` are the left's and the right's."""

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


@cache
def entries() -> dict[str, Entry]:
    def in_order(entry: Entry) -> list[str]:
        return [part.zfill(8) for part in re.split(r"(\d+)", entry.name)]

    found = [entry for path in checksums() for entry in _entries_of(path)]
    return {entry.name: entry for entry in sorted(found, key=in_order)}


def _entries_of(path: str) -> Iterator[Entry]:
    def beside(old: str, *new: str) -> tuple[str, ...]:
        return tuple(other for end in new if (other := path.replace(old, end)) in checksums())

    if found := re.match(r"voisard/.*/(\d+)-(\d+)_lb", path):
        person, trial = found.groups()
        files, legs = (path, *beside("_lb.txt", ".json")), beside("_lb", "_lf", "_rf")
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
    elif found := re.match(r"felius/.*/(\w+?)_(Healthy|Stroke)_(\w+?)_(\w+?)_\w+_lowback", path):
        person, followed = f"felius/{found[1]}", found[3] == "Longitudinal"
        name, session = (f"{person}-{found[4]}", found[4]) if followed else (person, "1")
        group = "rehabilitation" if followed else found[2].lower()
        yield Entry(
            name, person, group, session, (path,), beside("lowback", "leftfoot", "rightfoot")
        )
