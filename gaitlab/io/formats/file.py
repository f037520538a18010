"""What a format's reader is given, and how it gets a library that may not be installed."""

import importlib
import io
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import IO, Any

from gaitlab.errors import GaitError
from gaitlab.io.table import check_bytes, check_samples, damaged

HEAD_BYTES = 256 * 1024
"""A file is recognised by this much of its start."""


@dataclass
class File:
    """A file on disk, in memory or in an archive. Nothing is read until it is asked for."""

    name: str
    open: Callable[[], IO[bytes]]
    size: int
    folder: Callable[[], list["File"]] = list
    is_part: bool = False
    """Whether it is one of several, so that its name tells its tables from theirs."""
    depth: int = 0
    """How many archives it lies in."""
    progress: Callable[[], float] = lambda: 1.0
    """The share of the packed bytes that has been read, where the size may be unknown."""
    unpacked: list[int] = field(default_factory=list)
    """The sizes of the chunks unpacked so far. All the files of one source share this list."""

    @cached_property
    def head(self) -> bytes:
        with self.opened() as stream:
            return stream.read(HEAD_BYTES)

    def whole(self) -> bytes:
        with self.opened() as stream:
            if not self.depth:
                return stream.read()
            data, lines = io.BytesIO(), 0
            while chunk := stream.read(1 << 24):  # a stated size may be false, so count
                self.unpacked.append(data.write(chunk))
                size = sum(self.unpacked)
                check_bytes(size, "The unpacked archive")
                if data.tell() > 1 << 27:  # stop early if heading far past the limit
                    check_bytes(int(size / self.progress() / 1.5), "The unpacked archive")
                lines += chunk.count(b"\n")
                check_samples(lines - 1000)
        return data.getvalue()

    def neighbours(self, ending: str) -> dict[str, bytes]:
        """The heads of the files in the same folder whose names end in some text, by name."""
        place = self.name.rpartition("/")[0]
        heads = {}
        for other in self.folder():
            other_place, _, name = other.name.rpartition("/")
            if other_place == place and name.endswith(ending):
                heads[name] = other.head
        return heads

    @contextmanager
    def opened(self) -> Iterator[IO[bytes]]:
        explained = damaged("archive", may_be_locked=True) if self.depth else nullcontext()
        try:
            with explained, self.open() as stream:
                yield stream
        except OSError as error:
            raise GaitError(
                f"{self.name} cannot be opened: {error.strerror}.", code="file-unreadable"
            ) from error


def in_memory(name: str, data: bytes) -> File:
    return File(name, partial(io.BytesIO, data), len(data))


def title_of(name: str) -> str:
    """A file's name without its extensions."""
    return re.sub(r"(\.([A-Za-z][A-Za-z0-9]{1,3}|parquet|jsonl)){1,2}$", "", name)


def library(module: str, kind: str, install: str = '"gaitlab-toolkit[formats]"') -> Any:
    """The library that reads a `kind` of file, or a refusal that says how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        advice = f"Run: pip install {install}"
        if sys.platform == "emscripten":
            advice = "A browser cannot run it. Export as CSV, or install gaitlab on a computer."
        raise GaitError(
            f"Reading {kind} needs a library that is not installed ({module}). {advice}",
            code="missing-library",
        ) from error
