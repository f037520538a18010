"""Which reader a file gets, by how it starts, and what to say of a file that has none."""

import re
from collections.abc import Callable

from gaitlab.io.formats import labs, nested, text
from gaitlab.io.formats.file import File, title_of
from gaitlab.io.formats.loggers import axivity, geneactiv
from gaitlab.io.formats.text import serial_log
from gaitlab.io.formats.text.dialect import decode
from gaitlab.io.table import NoTableError, Table

# How a file starts, and its reader. Archives and workbooks are opened in `archives`.
_READERS: dict[bytes, Callable[[File], list[Table]]] = {
    rb"MD\xfc\x03": axivity.tables,
    rb"\W{0,3}Device Identity\s+Device Unique Serial Code:": geneactiv.tables,
    rb"\x89HDF": labs.apdm_tables,
    rb"[\x01-\x08]P": labs.c3d_tables,
    rb"PAR1[\x00-\x1f]": labs.parquet_tables,
    rb"MATLAB \d\.\d MAT-file": nested.matlab_tables,
}
_TO_CSV = "and save the sensor's x, y and z as CSV"
# How a file starts, and what it is then.
_FOREIGN = {
    rb"SQLite format": "a database. ActiGraph's .agd files hold activity counts, not raw "
    "acceleration; from any device, export the raw data as CSV",
    rb"%PDF": "a PDF document. Export the raw sensor data as CSV",
    rb"\x89PNG|\xff\xd8\xff": "a picture. Export the raw sensor data as CSV",
    rb"(0 {7}|\xffBIOSEMI)(?s:.){160}\d\d\.\d\d\.": "in the EDF or BDF format. Open it with "
    f"EDFbrowser or pyedflib, {_TO_CSV}",
    rb"(#.*\n)*\S+ \d+\b.*\n(#.*\n)*\S+\.(dat|mat) \d": "the header of a WFDB record. Open the "
    f"record with wfdb.rdrecord(name).to_dataframe(), {_TO_CSV}",
    rb"(?i)(.{0,300}\n){0,40}?endheader\s": "an OpenSim table. Most hold a model's positions or "
    "angles, which cannot be used. Open one of accelerations with opensim.TimeSeriesTableVec3, "
    f"{_TO_CSV}",
    rb"PathFileType\s": "a .trc file of marker positions, as OpenSim takes them. They are no "
    "acceleration: export the inertial sensors",
    rb"name\t[^\n]*\btracked_point\b": "a Motion-BIDS list of channels. Pass the _motion.tsv",
    rb"\W{0,3}\s*<[?!h]": "XML or a web page, not a table. Export as CSV",
}
_JSON = re.compile(r'\s*(\[\s*[{\[]|\{\s*")')
_JSON_BANNER = re.compile(r'\{.*\}\s*\n[\w"#-]')  # a line of settings above a table
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x1a\x1c-\x1f]")


def read_tables(file: File) -> list[Table]:
    """The tables in a file that is no archive."""
    for start, reader in _READERS.items():
        if re.match(start, file.head):
            return reader(file)
    for start, what in _FOREIGN.items():
        if re.match(start, file.head[:8192]):
            raise NoTableError(f"This file is {what}.", code="format-unsupported")
    opening = decode(file.head[:4096])[0]
    if len(_CONTROL.findall(opening)) > max(2, len(opening) / 50):
        if file.neighbours(title_of(file.name).rpartition("/")[2] + ".hea"):
            raise NoTableError(
                f"This file is part of a WFDB record. Open it with wfdb, {_TO_CSV}.",
                code="format-unsupported",
            )
        raise NoTableError(
            "This file is in a binary format that gaitlab does not know. Open it with the "
            f"maker's software, {_TO_CSV}.",
            code="format-unsupported",
        )
    if _JSON.match(opening) and not _JSON_BANNER.match(opening):
        return nested.json_tables(file)
    if title_of(file.name).endswith("_motion"):
        return labs.bids_tables(file)
    return serial_log.tables(file) if serial_log.is_log(file) else text.tables(file)
