"""Every code of a warning, a note and a refusal, with its meaning. docs/codes.md is made from this.

Programs depend on the codes: add new ones, and never rename one or give it another meaning.
"""

from functools import cache

from gaitlab.measure_table import Source, resting_on

_ALL, _TRUNK, _LEGS = Source.EVERYTHING, Source.TRUNK, Source.LEGS

WARNINGS: dict[str, tuple[Source, str]] = {
    # Reading a file
    "rate-contradicts-stamps": (_ALL, "The given rate is not that of the time stamps"),
    # The sensor on the body
    "sensor-twisted": (Source.HEADING, "The sensor seems turned to one side on the back"),
    # The strides
    # The legs
    # Other inputs
    "unconverted-warning": (_ALL, "To be removed"),
}
"""What each warning puts in doubt. A cause stands above its consequences."""

CAVEATS: dict[str, tuple[Source, str]] = {}
"""Notes on a sound walk that was measured otherwise than the reference walks."""

NOTES = {
    # Reading a file
    "own-note": "A note that the user gave with the recording",
    # Analysing a walk
    "simulated": "No person was measured",
    # Studies
    "stored-note": "A note on a study that was stored before notes had codes",
}

REFUSALS = {
    "refused": "A `GaitError` that a program raised itself",
    "bad-argument": "An argument has the wrong type, shape or value",
    # Reading a file
    "file-unreadable": "A file or folder does not exist, or cannot be opened",
    # Analysing a walk
    "too-short": "There are too few samples or strides for this measure",
    # Studies and statistics
    "file-not-writable": "A file cannot be written there",
    # Widgets, lessons and the site
    "missing-library": "An optional library is not installed",
}


@cache
def measures_touched_by(code: str) -> tuple[str, ...]:
    """The fields of a summary that a note with this code makes not comparable."""
    sources, _ = (WARNINGS | CAVEATS).get(code, (Source.NOTHING, ""))
    return resting_on(sources)
