"""How long a refusal past a limit takes, and how much memory, each in a process of its own."""

import bz2
import gzip
import json
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
from scipy.io import savemat

from tests.shared import library

_BLOCK = 50_000
_BLOCKS = 500
_SAMPLES = np.random.default_rng(0).normal([0, 0, 9.81], 1, (_BLOCK, 3)).round(4)
_ROWS = "".join(f"{i / 100},{x},{y},{z}\n" for i, (x, y, z) in enumerate(_SAMPLES)).encode()
# A child starts with its parent's peak, so it is started by a small process in between.
_LAUNCH = """
import os, subprocess, sys
_, status, usage = os.wait4(subprocess.Popen([sys.executable, "-c", *sys.argv[1:]]).pid, 0)
print(status, usage.ru_utime + usage.ru_stime, usage.ru_maxrss)
"""
_READ = """
import sys, gaitlab
try:
    gaitlab.read(sys.argv[1])
except gaitlab.GaitError as error:
    sys.exit(error.code != sys.argv[2])
sys.exit(sys.argv[2] != "opens")
"""


def _repeated(path, start, block, end=b"\n", pack=bytes):
    packed = pack(block)
    with path.open("wb") as file:
        file.write(pack(start))
        for _ in range(_BLOCKS):
            file.write(packed)
        file.write(pack(end))


def _csv(path):
    packs = {".csv": bytes, ".gz": gzip.compress, ".bz2": bz2.compress}
    _repeated(path, b"t,x,y,z\n", _ROWS, pack=packs[path.suffix])


def _zip(path):
    with zipfile.ZipFile(path, "w") as archive, archive.open("walk.csv", "w") as member:
        member.write(b"t,x,y,z\n")
        for _ in range(_BLOCKS):
            member.write(_ROWS)


def _json(path):
    records = [{"t": i / 100, "x": x, "y": y, "z": z} for i, (x, y, z) in enumerate(_SAMPLES)]
    block = json.dumps(records)[1:-1].encode() + b","
    _repeated(path, b"[", block, b"{}]", gzip.compress)


def _own_keys(path):
    path.write_text(json.dumps([{"x": 0, "y": 0, "z": 1, f"k{i}": i} for i in range(12_000)]))


def _matlab(path):
    savemat(path, {"walk": {"acc": np.zeros((150_000_000, 1), np.int8)}}, do_compression=True)


def _parquet(path):
    arrow, parquet = library("pyarrow"), library("pyarrow.parquet")
    block = arrow.table({f"c{i}": np.zeros(1_000_000) for i in range(40)})
    with parquet.ParquetWriter(path, block.schema) as writer:
        for _ in range(15):
            writer.write_table(block)


def _workbook(path):
    book = openpyxl.Workbook()
    book.active.append(["t", "x", "y", "z"])
    for number, sample in enumerate(_SAMPLES[:3000].tolist()):
        book.active.append([number / 100, *sample])
    if path.stem == "wide":
        for row in range(1, 3002):
            book.active[f"XFD{row}"] = 1
    else:
        book.active["G1048576"].fill = openpyxl.styles.PatternFill("solid", "FFFF00")
    book.save(path)


_CASES = {
    "25 million rows of CSV": ("long.csv", _csv, "past-limit"),
    "the same in gzip": ("long.csv.gz", _csv, "past-limit"),
    "the same in bzip2": ("long.csv.bz2", _csv, "past-limit"),
    "the same in a zip": ("long.zip", _zip, "past-limit"),
    "25 million JSON records in gzip": ("long.json.gz", _json, "past-limit"),
    "12,000 JSON records, each with its own key": ("keys.json", _own_keys, "past-limit"),
    "150 million samples in a compressed MATLAB struct": ("long.mat", _matlab, "past-limit"),
    "Parquet that unpacks to 4.8 GB": ("long.parquet", _parquet, "past-limit"),
    "a sheet with a value in column XFD of each row": ("wide.xlsx", _workbook, "past-limit"),
    "a sheet with a coloured cell in its last row, which opens": ("far.xlsx", _workbook, "opens"),
}


def cost(path, outcome):
    """Processor seconds and peak memory in GB, with Python's start."""
    line = [sys.executable, "-c", _LAUNCH, _READ, str(path), outcome]
    status, seconds, memory = map(float, subprocess.check_output(line).split())
    if status:
        raise RuntimeError(f"Reading {path.name} did not end as {outcome!r}.")
    unit = 1 if sys.platform == "darwin" else 1024
    return seconds, memory * unit / 1e9


def run() -> list[tuple[str, float, float | None]]:
    results = []
    for what, (name, write, outcome) in _CASES.items():
        with tempfile.TemporaryDirectory() as folder:
            write(Path(folder, name))
            seconds, memory = cost(Path(folder, name), outcome)
        results += [(f"read, {what}, in seconds", seconds, 10), ("  in GB", memory, 1)]
    return results
