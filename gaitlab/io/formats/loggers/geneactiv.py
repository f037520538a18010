"""GENEActiv's .bin: text, with pages of 300 samples in hexadecimal. Only the calibration is taken
from its header, which also holds personal details, in any code page and over any number of lines.
"""

import re

import numpy as np
import pandas as pd

from gaitlab.errors import GaitError
from gaitlab.io.formats.file import File
from gaitlab.io.formats.loggers import block_table, twelve_bits
from gaitlab.io.table import Rows, Table
from gaitlab.notes import Note
from gaitlab.recording import Array

_PAGE = re.compile(
    rb"Page Time:([^\r\n]{0,40})(?s:.){0,400}?Measurement Frequency:(\d{1,4}(?:[.,]\d+)?)"
    rb"[^\r\n]{0,9}\s+([0-9A-Fa-f]*)"
)
_DIGITS = 12  # of a sample: three each for x, y, z and the light


def tables(file: File) -> list[Table]:
    gain, offset = (_calibration(file.head, what) for what in (b"gain", b"offset"))
    data = file.whole()
    pages = pd.DataFrame(
        [
            (page[1].decode("latin-1").strip(), float(page[2].replace(b",", b".")), *page.span(3))
            for page in _PAGE.finditer(data)
        ],
        columns=["time", "rate_hz", "start", "end"],
    ).astype({"rate_hz": float, "start": int, "end": int})
    pages["time"] = pd.to_datetime(pages["time"], format="%Y-%m-%d %H:%M:%S:%f", errors="coerce")
    digits = pages["end"] - pages["start"]
    is_cut_off = (digits >= _DIGITS) & (pages.index == len(pages) - 1)
    is_whole = (digits == 300 * _DIGITS) | is_cut_off
    pages = pages[is_whole & pages["time"].notna() & (pages["rate_hz"] > 0)]
    starts = pages["start"].to_numpy()
    samples = (pages["end"].to_numpy() - starts) // _DIGITS

    def decode(some: Rows) -> Array:
        spans = zip(starts[some], starts[some] + _DIGITS * samples[some], strict=True)
        packed = b"".join(bytes.fromhex(data[start:end].decode()) for start, end in spans)
        counts = twelve_bits(np.frombuffer(packed, np.uint8).reshape(-1, _DIGITS // 2))
        return (counts * 100.0 - offset) / gain

    start_s = (pages["time"] - pages["time"].min()).dt.total_seconds().to_numpy()
    step_s, broken = 1 / pages["rate_hz"].to_numpy(), data.count(b"Recorded Data") - len(pages)
    table = block_table("GENEActiv", start_s, step_s, samples, decode, max(broken, 0))
    if samples[-1] < 300:
        said = "The file is cut off within a page. The samples up to there were read."
        table.notes.append(Note("file-cut-off", said))
    return [table]


def _calibration(head: bytes, what: bytes) -> Array:
    found = dict(re.findall(rb"(?m)^([xyz]) %b: *(-?\d{1,9})" % what, head))
    if len(found) < 3:
        raise GaitError(
            "This GENEActiv file is damaged: it has no calibration. Download it again.",
            code="file-damaged",
        )
    return np.array([float(found[axis]) for axis in (b"x", b"y", b"z")])
