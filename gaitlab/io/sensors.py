"""Which of an export's streams belong to the wanted sensor."""

import re

from gaitlab.errors import GaitError
from gaitlab.io.names import ACCELERATIONS, LOWER_BACK, words
from gaitlab.io.streams import Stream, listing

_SITE = re.compile(r"left|right|\b[lr]\b|foot|ankle|shank|thigh|wrist|watch|head|sternum|chest")
_SIDE_SENSOR = re.compile(rf"{_SITE.pattern}|earth|high")


def choose_sensor(streams: list[Stream], sensor: str | None, notes: list[str]) -> list[Stream]:
    """The streams of one sensor, the preferred ones first."""
    motion = [s for s in streams if s.kind in ACCELERATIONS]
    gyros = [s for s in streams if s.kind == "gyro"]
    if sensor is not None:
        if matching := _matching(motion + gyros, sensor):
            motion = matching
        elif any(s.label for s in motion + gyros):
            labels = list(dict.fromkeys(s.label or s.table.title for s in streams))
            raise GaitError(
                f"There is no sensor {sensor!r}. Pass sensor= one of {listing(labels)}."
            )
        else:
            notes.append(f"The file names no sensors, so sensor={sensor!r} had no effect.")
    motion = motion or gyros
    labels = list(dict.fromkeys(stream.label for stream in motion))
    chosen = labels
    if len(labels) > 1:
        backs = ([x for x in labels if re.search(site, x)] for site in LOWER_BACK)
        # A sensor without a name is the main one, beside a watch or a filtered copy of itself.
        home = [stream.table for stream in motion if not stream.label]
        is_main = all(
            (s.table in home and not s.label.isdigit()) or _SIDE_SENSOR.search(s.label)
            for s in motion
            if s.label
        )
        own = [""] if home and is_main else []
        chosen = (next(filter(None, backs), own) if sensor is None else []) or labels
        if len(chosen) > 1:
            raise GaitError(
                f"There are {len(chosen)} sensors or recordings here: {listing(chosen)}. "
                "Pass sensor= to choose one."
            )
        others = [x for x in labels if x != chosen[0]]
        notes.append(
            f"The {f'sensor {chosen[0]!r}' if chosen[0] else 'main sensor'} was read. "
            f"Pass sensor= for {listing(others)}."
        )
    picked = [stream for stream in motion if stream.label == chosen[0]]
    picked += [s for s in streams if s.label == chosen[0] and s.kind in ("gyro", "gravity")]
    is_lone = len({s.label for s in streams if s.kind in ACCELERATIONS}) == len(gyros) == 1
    if is_lone and not _SITE.search(gyros[0].label) and not _SITE.search(chosen[0]):
        picked += gyros
    return sorted(dict.fromkeys(picked), key=lambda stream: stream.rank)


def _matching(streams: list[Stream], sensor: str) -> list[Stream]:
    wanted = words(sensor)
    squashed = wanted.replace(" ", "")
    sites = LOWER_BACK if re.search(LOWER_BACK[0], wanted) else ()
    for found in (
        [s for s in streams if squashed == s.label.replace(" ", "")],
        [s for s in streams if squashed == words(s.table.title).replace(" ", "")],
        [
            s
            for s in streams
            if set(wanted.split()) <= {*words(s.table.title).split(), *s.stem.split()}
        ],
        *([s for s in streams if re.search(site, s.label)] for site in sites),
    ):
        if found:
            return found
    return []
