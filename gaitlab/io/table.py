"""What every kind of file is turned into, and the limits on its size."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from gaitlab.errors import GaitError
from gaitlab.io.devices import PLAIN, Device
from gaitlab.recording import Array

MAX_BYTES = 2 * 1024**3
"""The most that a file may hold, and the most that is unpacked from an archive."""
MAX_SAMPLES = 20_000_000
MAX_FILES = 1000
MAX_COLUMNS = 2000


class NoTableError(GaitError):
    """A file holds no samples. Among the files of an export, that is no fault."""


class LimitError(GaitError):
    """Input is past a limit. Nothing more of it is read."""


@dataclass(eq=False)
class Table:
    """Named columns, which are parsed only if they turn out to be needed."""

    names: list[str]
    load: Callable[[], pd.DataFrame]
    title: str = ""
    device: Device = PLAIN
    rate_hz: float | None = None
    decimal: str = "."
    named: bool = True
    notes: list[str] = field(default_factory=list)
    sensor: str = ""
    """Which sensor the rows are from, where the file says so outside the column names."""

    @cached_property
    def frame(self) -> pd.DataFrame:
        frame = self.load()
        check_samples(len(frame))
        return frame

    def column(self, index: int) -> pd.Series:
        return self.frame.iloc[:, index]

    def numbers(self, index: int) -> Array:
        """A column as floats, with NaN for whatever is no number."""
        return to_numbers(self.column(index), self.decimal)

    def constant(self, *names: str) -> str | None:
        """The one value in a column with one of these names, if it holds only one."""
        for index, name in enumerate(self.names):
            if name.strip().lower() in names:
                values = {str(v).strip() for v in self.column(index).dropna().unique()}
                values -= {"", name}  # a repeated header is no second value
                if len(values) == 1:
                    return values.pop().removesuffix(".0")
        return None


def to_numbers(column: pd.Series, decimal: str) -> Array:
    if column.dtype.kind in "iuf":
        return column.to_numpy(np.float64, na_value=np.nan)
    text = column.astype(str).str.replace(r"[\s'’\"]|^=", "", regex=True).str.replace("−", "-")
    other = "," if decimal == "." else "."
    marked = text[text.str.contains(other, regex=False, na=False)]
    grouped = rf"[-+]?[1-9]\d{{0,2}}(?:[{other}]\d{{2,3}})*[{other}]\d{{3}}(?:[{decimal}]\d*)?"
    if len(marked) and marked.str.fullmatch(grouped).mean() > 0.99:
        # 1,234 is a thousand and more, unless the column's other numbers say that it is one.
        rest = text.drop(marked.index).dropna()
        if len(rest) or marked.str.count("[.,]").max() > 1:
            text = text.str.replace(other, "", regex=False)
    numbers = pd.to_numeric(text.str.replace(",", ".", regex=False), errors="coerce")
    return numbers.to_numpy(np.float64, na_value=np.nan)


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def check_samples(samples: int) -> None:
    if samples > MAX_SAMPLES:
        raise LimitError(
            f"The recording has more than the limit of {MAX_SAMPLES:,} samples "
            f"({MAX_SAMPLES / 360_000:.0f} hours at 100 Hz). Export a shorter stretch."
        )


def check_bytes(size: int, what: str) -> None:
    if size > MAX_BYTES:
        raise LimitError(
            f"{what} is larger than the limit of {MAX_BYTES / 1024**3:g} GiB. "
            "Export a shorter stretch."
        )


def check_files(files: int) -> None:
    if files > MAX_FILES:
        raise LimitError(
            f"There are more than the limit of {MAX_FILES:,} files here. Pass one recording."
        )


@contextmanager
def damaged(kind: str) -> Iterator[None]:
    """Turn whatever a format's library raises on a broken file into a GaitError."""
    try:
        yield
    except (GaitError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException as error:  # a panic in a Rust library is not an Exception
        # The library's own words stay out of the message: they may quote a name from the file.
        raise GaitError(
            f"This {kind} is damaged, cut off or locked with a password "
            f"({type(error).__name__}). Copy or export it again."
        ) from error
