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
from gaitlab.io.formats import file, workbooks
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


def test_json_lines_one_long_list_and_a_serial_log(low_limit, monkeypatch):
    lines = pd.DataFrame(LONG[: 2 * N + 100], columns=[*"xyz"]).to_json(
        orient="records", lines=True
    )
    one_list = files.as_json({"x": LONG[:, 0].tolist()})
    monkeypatch.setattr(json, "loads", never)
    monkeypatch.setattr(pd, "read_csv", never)
    monkeypatch.setattr(file, "_CHUNK_BYTES", 10_000)
    for data in (lines.encode(), one_list, b"x:1 y:9 z:0\n" * len(LONG)):
        assert_past_limit(data)


def test_a_longer_array_may_lie_beside_a_walk(low_limit):
    assert_walk(read(saved({"acc": ACC, "fs": 100.0, "emg": LONG[: 2 * N + 100, 0]})))


def test_rows_that_have_only_a_format_are_not_parsed():
    book = library("openpyxl").Workbook()
    book.active.append(["t", "x", 1])
    book.active["B7"] = "last"
    book.active["G5000"].number_format = "0.00"
    book.save(buffer := io.BytesIO())
    assert workbooks.last_filled_row(workbooks.xlsx_pages(buffer.getvalue())[0]) == 7
