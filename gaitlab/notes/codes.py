"""Every code of a warning, a note and a refusal, with its meaning. docs/codes.md is made from this.

Programs depend on the codes: add new ones, and never rename one or give it another meaning.
"""

from functools import cache

from gaitlab.measure_table import Source, resting_on

_ALL, _TRUNK, _LEGS = Source.EVERYTHING, Source.TRUNK, Source.LEGS

WARNINGS: dict[str, tuple[Source, str]] = {
    # Reading a file
    "rate-contradicts-stamps": (_ALL, "The given or stated rate is not that of the file's clock"),
    "time-unit-doubtful": (_ALL, "Nothing in the signal bears out the clock's unit"),
    "acc-unit-doubtful": (Source.SCALE, "The acceleration's unit looks wrong, or is a guess"),
    "gyro-unit-doubtful": (_ALL, "The gyroscope's unit looks wrong"),
    "gravity-contradicts-signal": (_TRUNK, "The signal contradicts the given `has_gravity`"),
    "many-samples-lost": (_ALL, "Over a quarter of the samples or stamps are missing"),
    "earth-axes": (Source.HEADING | Source.SIDES, "The axes are the earth's, not the sensor's"),
    "signs-unknown": (Source.SIDES, "The file's signs may mirror left and right"),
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
    "signal-source": "Which columns or files a signal was taken from",
    "sensor-chosen": "Which of several sensors was read",
    "signal-not-used": "A gyroscope or a gravity signal was left out, and why",
    "file-not-used": "A file of an archive or a folder was left out, and why",
    "option-ignored": "An option had no effect on this file",
    "rate": "The sampling rate, and where it comes from",
    "unit": "A signal's unit, and where it comes from",
    "gravity": "Whether the acceleration includes gravity",
    "signs-turned": "The signs of iOS were turned to those of other sensors",
    "calibration-applied": "A correction that the device's maker prescribes was applied",
    "text-repaired": "A text's encoding, commas or empty rows had to be interpreted",
    "stamps-repaired": "Time stamps were sorted, filled in or spaced evenly",
    "repeats-dropped": "Rows that repeat a sample were left out",
    "samples-lost": "Some samples are missing or damaged",
    "file-cut-off": "The file ends early, and was read up to there",
    "gaps": "The recording has gaps",
    "stretch-read": "Only a stretch of the file was read",
    "credit": "Who made a public recording, and its licence",
    "reference-sides-swapped": "A public recording's reference seems to swap left and right",
    "group-not-taken": "The file's label changes, so it names no group",
    # Analysing a walk
    "resampled": "Uneven samples were put on an even clock",
    "spectrum-method": "How the spectrum of the whole walk was made",
    "published-recipe": "The recipe was followed as published, faults included",
    "simulated": "No person was measured",
    # Studies
    "stored-note": "A note on a study that was stored before notes had codes",
}

REFUSALS = {
    "refused": "A `GaitError` that a program raised itself",
    "bad-argument": "An argument has the wrong type, shape or value",
    # Reading a file
    "file-unreadable": "A file or folder does not exist, or cannot be opened",
    "file-damaged": "A file is cut off, locked or at odds with itself",
    "format-unsupported": "gaitlab does not read this kind of file",
    "past-limit": "The input is past a stated limit",
    "out-of-memory": "The computer ran out of memory",
    "no-samples": "There are no samples, or they never change",
    "no-acceleration": "There are samples, but no three axes of acceleration",
    "activity-counts": "The file holds activity counts in place of raw acceleration",
    "numbers-illegible": "Cells cannot be read as numbers",
    "rate-unknown": "There is no usable clock, and no rate",
    "unit-unknown": "A signal's unit is not stated and cannot be judged",
    "several-sensors": "There are several sensors or recordings, and none was chosen",
    "not-in-catalog": "There is no such public recording or sensor",
    "download-failed": "A public recording could not be downloaded",
    "not-in-file": "The file has no sensor or column of the given name",
    # Analysing a walk
    "no-movement": "The signal holds no movement where this measure looks",
    "rate-too-low": "The sampling rate is too low for this measure",
    "too-short": "There are too few samples or strides for this measure",
    # Studies and statistics
    "not-in-table": "The table has no such column, label or values",
    "too-few-people": "There are too few people for this test",
    "groups-unclear": "The groups are too few or too many, or share a person",
    "sessions-unclear": "Which sessions are meant, or their order, is unclear",
    "file-exists": "Writing would replace other work",
    "file-not-writable": "A file cannot be written there",
    # Widgets, lessons and the site
    "nothing-to-plot": "Nothing is left to draw",
    "walks-unclear": "The walks' names do not tell which condition each is",
    "site-not-built": "JupyterLite failed to build the site",
    "missing-library": "An optional library is not installed",
}


@cache
def measures_touched_by(code: str) -> tuple[str, ...]:
    """The fields of a summary that a note with this code makes not comparable."""
    sources, _ = (WARNINGS | CAVEATS).get(code, (Source.NOTHING, ""))
    return resting_on(sources)
