"""Every format is checked against the limits before it is parsed. The benchmark times that."""

import gzip
import io
import json

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

from gaitlab import GaitError
from gaitlab.io import read, table
from gaitlab.io.formats import file
from tests.io import files
from tests.io.files import ACC, TIME, N, assert_walk
from tests.shared import library

LONG = np.tile(ACC, (5, 1))


def never(*_, **__):
    raise AssertionError("the file was parsed")


def assert_past_limit(source):
    with pytest.raises(GaitError) as caught:
        read(source)
    assert caught.value.code == "past-limit"


def saved(variables, **how):
    buffer = io.BytesIO()
    savemat(buffer, variables, **how)
    return buffer.getvalue()


@pytest.fixture
def low_limit(monkeypatch):
    monkeypatch.setattr(table, "MAX_SAMPLES", 2 * N)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_json(low_limit, monkeypatch, pack):
    data = pack(files.as_json({"fs": 100, "acc": LONG.tolist()}))
    monkeypatch.setattr(json, "loads", never)
    assert_past_limit(data)


@pytest.mark.parametrize(
    "write",
    [
        lambda acc: saved({"acc": acc, "fs": 100.0}, format="4"),
        lambda acc: saved({"s": {"noise": ACC[:, :2], "in": {"acc": acc, "fs": 100.0}}}),
        lambda acc: saved({"fs": 100.0, "s": {"a": ACC[:, :2], "acc": acc}}, do_compression=True),
        lambda acc: files.matlab({"s": {"acc": acc, "fs": np.array([[100.0]])}}, "v7.3"),
        lambda acc: files.matlab(
            {"acc": pd.DataFrame(acc, columns=[*"xyz"]), "fs": np.array([[100.0]])}
        ),
    ],
    ids=["version 4", "struct", "compressed struct", "version 7.3", "table"],
)
def test_matlab(low_limit, monkeypatch, write):
    assert_walk(read(write(ACC)))
    data = write(LONG)
    monkeypatch.setattr(library("matio"), "load_from_mat", never)
    assert_past_limit(data)


def test_parquet(low_limit, monkeypatch):
    wide = files.parquet(pd.DataFrame(np.zeros((N, 40))).add_prefix("c"))
    in_one_row = files.parquet(pd.DataFrame({"x": [LONG[:, 0]]}))
    monkeypatch.setattr(table, "MAX_VALUES", 30 * N)
    monkeypatch.setattr(library("pyarrow.parquet").ParquetFile, "read", never)
    assert_past_limit(wide)
    assert_past_limit(in_one_row)


def test_columns_in_records_and_sheets():
    assert_past_limit(files.as_json([{"x": 1, f"key{i}": 2} for i in range(2500)]))
    assert_past_limit(files.workbook({"walk": [[1, 2, 3, *[None] * 3000, 4]] * 60}))


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_file_too_long_to_keep_while_counting_is_read_again(low_limit, monkeypatch, pack):
    monkeypatch.setattr(file, "_KEPT_BYTES", 1000)
    assert_walk(read(pack(files.text("t,x,y,z", TIME, ACC))))
    monkeypatch.setattr(pd, "read_csv", never)
    assert_past_limit(pack(files.text("x,y,z", LONG)))
