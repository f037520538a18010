"""From a path, bytes, an archive, a workbook or a folder to the tables in it, all in memory."""

import bz2
import gzip
import io
import lzma
import os
import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import IO, Any

import pandas as pd

from gaitlab.errors import GaitError
from gaitlab.io import devices, loggers
from gaitlab.io.names import kind_of, label_of, triples, words
from gaitlab.io.table import (
    LimitError,
    NoTableError,
    Table,
    check_bytes,
    check_files,
    check_samples,
    damaged,
    frame_table,
)
from gaitlab.io.text import HEAD_BYTES, decode, text_table
from gaitlab.io.workbooks import sheet_texts

_COMPRESSED: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_FOREIGN = {
    b"SQLite format": "a database. ActiGraph's .agd files hold activity counts, not raw "
    "acceleration; from any device, export the raw data as CSV",
    b"MATLAB": "a MATLAB file. Load it with scipy.io.loadmat and pass the arrays to "
    "gaitlab.Recording",
    b"%PDF": "a PDF document. Export the raw sensor data as CSV",
    b"\x89PNG": "a picture. Export the raw sensor data as CSV",
    b"\xff\xd8\xff": "a picture. Export the raw sensor data as CSV",
}
# Parts of an export that are never opened: they hold no motion, and some are private.
_PRIVATE = re.compile(
    r"(?i)(^|/)(\.[^./]|__macosx|meta/|(watch)?(location|gps|microphone|audio|annotation|camera)"
    r"\w*( ?\(.*\))?(\.\w+)?$|metadata (device|time)$)|\.(mp[34]|m4a|caf|wav|3gp|jpe?g|png|json)$"
)


@dataclass
class _File:
    name: str
    open: Callable[[], IO[bytes]]
    size: int
    depth: int = 0
    """How many archives it lies in."""
    progress: Callable[[], float] = lambda: 1.0
    """The share of the packed bytes that has been read, where the size may be unknown."""


@dataclass
class Export:
    """The tables of one source."""

    name: str = ""
    tables: list[Table] = field(default_factory=list)
    companions: list[Table] = field(default_factory=list)
    """Tables from files beside the one that was asked for."""
    apple_signs: bool | None = None
    """Whether Sensor Logger wrote iOS's signs. None without its metadata."""
    notes: list[str] = field(default_factory=list)
    _unpacked: int = 0
    _files: int = 0

    def add(self, file: _File, *, beside: bool = False) -> None:
        (self.companions if beside else self.tables).extend(self._tables(file))

    def add_all(self, files: list[_File], *, beside: bool = False) -> None:
        """Add the parts of an export. One that cannot be read fails only if no other can be."""
        self._files += len(files)
        check_files(self._files)
        refusals = []
        for file in files:
            try:
                if not _PRIVATE.search(file.name):
                    self.add(file, beside=beside)
            except NoTableError:
                continue
            except LimitError:
                raise
            except GaitError as error:
                refusals.append(error)
                self.notes.append(f"{file.name} could not be used. {error}")
        if refusals and not beside and not any(triples(tuple(t.names)) for t in self.tables):
            raise refusals[0]

    def _tables(self, file: _File) -> list[Table]:
        check_bytes(file.size, "The unpacked file" if file.depth else "The file")
        with damaged("archive"), file.open() as stream:
            head = stream.read(HEAD_BYTES)
        whole = partial(self._whole, file)
        opener = next((o for magic, o in _COMPRESSED.items() if head.startswith(magic)), None)
        if opener or head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            if file.depth > 2:
                raise LimitError("Archives are nested more than three deep. Unpack the file.")
            data = whole()
            if not opener:
                return self._zip(file, data)
            size = int.from_bytes(data[-4:], "little") if opener is gzip.open else 0
            if size > 1100 * len(data):  # more than gzip can pack: the file's end is missing
                size = 0
            name = re.sub(r"\.(gz|bz2|xz)$", "", file.name)
            packed = io.BytesIO(data)

            def from_start() -> IO[bytes]:
                packed.seek(0)
                return opener(packed)

            inner = _File(name, from_start, size, file.depth + 1, lambda: packed.tell() / len(data))
            return self._tables(inner)
        if head.startswith(b"\xd0\xcf\x11\xe0"):
            return self._workbook(whole())
        if head.startswith(b"\x89HDF"):
            return loggers.apdm_tables(whole())
        if head.startswith(b"MD\xfc\x03"):
            return [loggers.cwa_table(whole(), _title(file.name), packed=file.depth > 0)]
        if re.match(rb"Device Identity\s+Device Unique Serial Code:", head):
            return [loggers.geneactiv_table(whole(), _title(file.name), packed=file.depth > 0)]
        for magic, what in _FOREIGN.items():
            if head.startswith(magic):
                raise NoTableError(f"This file is {what}.")
        if _title(file.name).lower().endswith("metadata") and self._read_metadata(head):
            return []
        return [text_table(head, whole, _title(file.name))]

    def _whole(self, file: _File) -> bytes:
        with damaged("archive"), file.open() as stream:
            if not file.depth:
                return stream.read()
            chunks, lines = [], 0
            while chunk := stream.read(1 << 24):  # a stated size may be false, so count
                chunks.append(chunk)
                self._unpacked += len(chunk)
                check_bytes(self._unpacked, "The unpacked archive")
                if len(chunks) > 8:  # stop early where the file is heading far past the limit
                    check_bytes(int(self._unpacked / file.progress() / 1.5), "The unpacked archive")
                lines += chunk.count(b"\n")
                check_samples(lines - 1000)
        return b"".join(chunks)

    def _zip(self, file: _File, data: bytes) -> list[Table]:
        check_files(data.count(b"PK\x01\x02") // 10)  # before zipfile lists millions of entries
        with damaged("zip archive"):
            archive = zipfile.ZipFile(io.BytesIO(data))
        members = {
            entry.filename: _File(
                entry.filename.replace("\\", "/"),
                partial(archive.open, entry),
                entry.file_size,
                file.depth + 1,
            )
            for entry in archive.infolist()
            if not entry.filename.endswith("/")
        }
        if "xl/workbook.xml" in members:
            check_bytes(sum(member.size for member in members.values()), "The unpacked workbook")
            return self._workbook(data)
        samples = members.get("log.bin") or members.get("activity.bin")
        if samples and "info.txt" in members:
            check_bytes(samples.size + members["info.txt"].size, "The unpacked archive")
            info = decode(self._whole(members["info.txt"])[:HEAD_BYTES])[0]
            is_log = samples.name == "log.bin"
            return [
                loggers.gt3x_table(info, self._whole(samples), _title(file.name), is_log=is_log)
            ]
        if "content.xml" in members:
            raise GaitError("This is an OpenDocument file. Save it as CSV or .xlsx.")
        files = list(members.values())
        folders = {f.name.rpartition("/")[0] for f in files if not _PRIVATE.search(f.name)}
        for member in files:
            if len(folders) == 1:
                member.name = member.name.removeprefix(f"{min(folders)}/")
            member.name = f"{_title(file.name)}/{member.name}" if file.depth else member.name
        self.add_all(files)
        return []

    def _workbook(self, data: bytes) -> list[Table]:
        sheets = sheet_texts(data, _PRIVATE.search).items()
        self.add_all([_File(name, partial(io.BytesIO, text), len(text)) for name, text in sheets])
        return []

    def _read_metadata(self, head: bytes) -> bool:
        """Take the platform and its sign convention, and nothing else, from Sensor Logger."""
        lines = [
            re.split(r"[,;\t]", x) for x in decode(head)[0].lower().replace('"', "").split("\n")
        ]
        if len(lines) < 2 or "platform" not in map(str.strip, lines[0]):
            return False
        # By value and not by position, since a phone's name may hold a comma.
        cells = {cell.strip() for cell in lines[1]}
        self.apple_signs = "ios" in cells and "true" not in cells
        return True


def open_export(source: Any, name: str | None) -> Export:
    """The tables in a path, a file object, bytes or a DataFrame."""
    if isinstance(source, pd.DataFrame):
        return Export(name or "", [frame_table(source)])
    if isinstance(source, str | os.PathLike):
        try:
            return _open_path(Path(source).expanduser(), name)
        except (OSError, RuntimeError) as error:
            reason = getattr(error, "strerror", None) or error
            raise GaitError(f"{str(source)[:200]} cannot be opened: {reason}.") from error
    own_name = getattr(source, "name", None)
    own_name = Path(own_name).name if isinstance(own_name, str) else ""
    data = _contents(source) if hasattr(source, "read") else source
    if not isinstance(data, bytes | bytearray | memoryview):
        raise GaitError(
            f"A {type(source).__name__} cannot be read. Pass a path, an open file, bytes or a "
            "DataFrame; arrays go to gaitlab.Recording."
        )
    export = Export(name or own_name)
    export.add(_File(own_name or export.name, lambda: io.BytesIO(data), memoryview(data).nbytes))
    return export


def _contents(stream: Any) -> bytes:
    chunks, size = [], 0
    try:
        if isinstance(stream, io.BytesIO | io.StringIO) and not stream.read(1):
            stream.seek(0)  # a buffer that has just been written
        elif isinstance(stream, io.BytesIO | io.StringIO):
            stream.seek(stream.tell() - 1)
        if isinstance(stream, io.BufferedReader) and stream.seekable():
            position = stream.tell()
            check_bytes(stream.seek(0, os.SEEK_END) - position, "The file")
            stream.seek(position)
        while chunk := stream.read(1 << 24):
            chunks.append(chunk.encode(errors="replace") if isinstance(chunk, str) else chunk)
            size += len(chunk)
            check_bytes(size, "The file")
    except GaitError:
        raise
    except (OSError, ValueError, EOFError) as error:
        raise GaitError(
            f"The file object cannot be read ({type(error).__name__}). Pass its path, or open it "
            'with mode "rb".'
        ) from error
    return b"".join(chunks)


def _open_path(path: Path, name: str | None) -> Export:
    def file(path: Path) -> _File:
        return _File(path.name, lambda: path.open("rb"), path.stat().st_size)

    def files_in(folder: Path, wanted: Callable[[str], bool]) -> list[_File]:
        return [file(p) for p in sorted(folder.iterdir()) if wanted(p.name) and p.is_file()]

    if not path.exists():
        raise GaitError(
            f"The file {str(path)[:200]} does not exist. Check the name and the folder."
        )
    export = Export(name or path.resolve().name if path.is_dir() else name or path.name)
    if path.is_dir():
        export.add_all(files_in(path, bool))
        return export
    if not path.is_file():
        raise GaitError(f"{path} is not an ordinary file. Save the recording to one first.")
    path.open("rb").close()
    export.add(file(path))
    own = words(_title(path.name))
    if kind_of(own) in ("acc", "linear") and len(export.tables) == 1:
        is_logger = export.tables[0].device is devices.SENSOR_LOGGER

        def belongs(other: str) -> bool:
            stem = words(_title(other))
            if is_logger and stem in ("metadata", "total acceleration"):
                return stem == "metadata" or own == "accelerometer"
            return kind_of(stem) in ("gyro", "gravity") and label_of(stem) == label_of(own)

        export.add_all(files_in(path.parent, belongs), beside=True)
    return export


def _title(name: str) -> str:
    return re.sub(r"(\.[A-Za-z][A-Za-z0-9]{1,3}){1,2}$", "", name)
