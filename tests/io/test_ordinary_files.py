"""JSON, MATLAB, Parquet, workbooks and Motion-BIDS as the usual programs write them."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy.io import savemat

from gaitlab import GaitError
from gaitlab.io import read
from tests.io import files
from tests.io.files import ACC, GYRO, TIME, N, as_json, assert_walk, text, zipped
from tests.shared import library

FRAME = pd.DataFrame(np.c_[TIME, ACC], columns=["time", "ax", "ay", "az"])
DATED = FRAME.drop(columns="time").set_index(pd.date_range("2024-03-01", periods=N, freq="10ms"))
AXES = dict(zip("xyz", ACC.T.tolist(), strict=True))


def mat(variables, **how):
    library("matio")
    buffer = io.BytesIO()
    savemat(buffer, variables, **how)
    return buffer.getvalue()


@pytest.mark.filterwarnings("ignore:The default")
@pytest.mark.parametrize("orient", ["columns", "index", "split", "table"])
@pytest.mark.parametrize(
    "frame", [FRAME, DATED, FRAME.set_index("time")], ids=["column", "dates", "seconds"]
)
def test_whatever_pandas_writes_as_json(frame, orient):
    assert_walk(read(frame.to_json(orient=orient).encode()))


@pytest.mark.parametrize(
    "tree",
    [
        [list(FRAME), *FRAME.to_numpy().tolist()],
        {"channels": [{"name": name, "data": FRAME[name].tolist()} for name in FRAME]},
        {str(1_700_000_000_000 + 10 * i): sample for i, sample in enumerate(ACC.tolist())},
        [
            {"t": TIME[i]} | {axis: values[i : i + 20] for axis, values in AXES.items()}
            for i in range(0, N, 20)
        ],
    ],
    ids=["a header row", "a list of channels", "vectors by stamp", "packets of each axis"],
)
def test_other_layouts_of_json(tree):
    assert_walk(read(as_json(tree)))


def test_row_labels_put_each_column_in_order():
    shuffled = {
        name: FRAME[name].sample(frac=1, random_state=seed).to_dict()
        for seed, name in enumerate(["ax", "ay", "az"])
    }
    assert_walk(read(as_json(shuffled), sampling_rate_hz=100))


@pytest.mark.parametrize(
    "rate",
    [
        {"fs": "100"},
        {"sampleRate": "100 Hz"},
        {"srate": 100},
        {"sampFreq": {"value": 100, "unit": "Hz"}},
        {"dt": 0.01},
        {"acquisition": {"sampleIntervalMs": 10}},
        {"frequency": 1.8, "fs": [100, 100, 100]},
        {"header": {"fs": 100, "channels": ["x", "y", "z"]}},
        {"meta": {"device": {"sampling_rate": 100}}},
        {"heart": {"rate": 72}, "info": {"samplerate": 100}},
    ],
    ids=str,
)
def test_a_rate_is_found_however_it_is_written(rate):
    for samples in (AXES, {"data": AXES}, {"samples": files.xyz_records(ACC)}):
        assert_walk(read(as_json(rate | samples)))


def test_another_signals_rate_is_not_borrowed():
    with pytest.raises(GaitError, match="states no rate"):
        read(as_json({"heart": {"rate": 72}, "emg": {"fs": 2000}, "acc": AXES}))


def test_phyphox_remote_interface():
    buffers = {f"acc{axis.upper()}": values for axis, values in AXES.items()}
    buffers["acc_time"] = TIME.tolist()
    tree = {name: {"size": 0, "updateMode": "full", "buffer": x} for name, x in buffers.items()}
    assert_walk(read(as_json({"buffer": tree, "status": {"measuring": False}})))


def test_many_trials_in_a_list_are_chosen_between():
    trials = [{"fs": 100, "acc": (ACC + i / 10).tolist()} for i in range(12)]
    assert_walk(read(as_json({"trial": trials}), sensor="trial 11"), acc=ACC + 1)


@pytest.mark.parametrize("how", [{"format": "4"}, {"do_compression": True}], ids=str)
def test_matlab_versions(how, tmp_path):
    (tmp_path / "walk.mat").write_bytes(mat({"acc": ACC, "gyro": GYRO, "fs": 100.0}, **how))
    assert_walk(read(tmp_path / "walk.mat"), gyro=GYRO)
    assert_walk(read(zipped({"walk.mat": (tmp_path / "walk.mat").read_bytes()})), gyro=GYRO)


def test_matlab_struct_arrays():
    assert_walk(read(mat({"samples": FRAME.to_records(index=False)})))
    vectors = np.array(list(zip(TIME, ACC, strict=True)), [("t", object), ("acc", object)])
    assert_walk(read(mat({"samples": vectors})))
    sensors = [("left foot", ACC + 1, 100.0), ("lumbar", ACC, 100.0)]
    fields = [(name, object) for name in ("site", "acc", "fs")]
    assert_walk(read(mat({"imu": np.array(sensors, fields)})))


def test_matlab_matrix_with_its_names_beside_it():
    names = np.array(["gx", "gy", "gz", "ax", "ay", "az"], object)
    variables = {"data": np.c_[GYRO, ACC].T, "labels": names, "header": {"fs": 100.0}}
    assert_walk(read(mat(variables)), gyro=GYRO)


@pytest.mark.parametrize(
    "columns",
    [
        {"time": TIME, "acc": list(ACC), "gyro": list(GYRO), "label": "control"},
        {"time": [TIME], "acc": [ACC.tolist()], "gyro": [GYRO.tolist()]},
        {"fs": [100]}
        | {f"acc_{axis}": [ACC[:, i]] for i, axis in enumerate("xyz")}
        | {f"gyro_{axis}": [GYRO[:, i]] for i, axis in enumerate("xyz")},
    ],
    ids=["a vector a row", "a matrix in one row", "an axis in one cell"],
)
def test_parquet_list_columns(columns):
    assert_walk(read(files.parquet(pd.DataFrame(columns))), gyro=GYRO)


def test_a_summary_sheet_is_no_second_recording():
    summary = FRAME.drop(columns="time").describe().reset_index()
    sheets = {"Summary": summary, "Data": FRAME}
    rows = {name: [list(frame), *frame.to_numpy().tolist()] for name, frame in sheets.items()}
    recording = read(files.workbook(rows))
    assert_walk(recording)
    assert files.noted(recording, "Summary")


def test_formatting_far_from_the_data_is_no_data():
    book = openpyxl.Workbook()
    for row in [list(FRAME), *FRAME.to_numpy().tolist()]:
        book.active.append(row)
    for place in ("G1048576", "XFD2", "XFD700"):
        book.active[place].fill = openpyxl.styles.PatternFill("solid", "FFFF00")
    buffer = io.BytesIO()
    book.save(buffer)
    assert_walk(read(buffer.getvalue()))


MOTION = "sub-01/ses-a/motion/sub-01_ses-a_task-walk_tracksys-imu_motion.tsv"


def channels(extra="", cells=("", "", "")):
    rows = [
        f"a{x}\t{x}\tACCEL\tpelvis\tm/s^2\t{cell}" for x, cell in zip("xyz", cells, strict=True)
    ]
    return "\n".join([f"name\tcomponent\ttype\ttracked_point\tunits\t{extra}", *rows]).encode()


def dataset(**more):
    return {
        "dataset_description.json": as_json({"Name": "walks"}),
        "participants.tsv": b"participant_id\tgroup\nsub-01\tcontrol\n",
        "task-walk_tracksys-imu_channels.tsv": channels(),
        "task-walk_motion.json": as_json({"SamplingFrequency": 25}),
        "task-run_motion.json": as_json({"SamplingFrequency": 200}),
        "sub-01/sub-01_task-walk_motion.json": as_json({"SamplingFrequency": 100}),
        "sub-02/task-walk_tracksys-imu_motion.json": as_json({"SamplingFrequency": 60}),
        MOTION.replace(".tsv", ".json"): as_json({"TaskName": "walk"}),
        MOTION: text("", ACC, sep="\t"),
    } | more


def test_bids_sidecars_are_inherited_from_the_folders_above(tmp_path):
    (tmp_path / "motion.json").write_bytes(as_json({"SamplingFrequencyEffective": 7}))
    root = tmp_path / "study"
    for name, data in dataset().items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_bytes(data)
    packed = zipped({f"study/{name}": data for name, data in dataset().items()})
    for source in (root / MOTION, root / "sub-01", root, packed):
        recording = read(source)
        assert_walk(recording)
        assert not any(note.is_warning or "participants" in note for note in recording.notes)


@pytest.mark.parametrize(
    ("axes", "status", "codes"),
    [("ALS", "good", []), ("ARS", "good", ["signs-unknown"]), ("RAS", "bad", ["channel-faulty"])],
)
def test_what_bids_holds_against_a_channel_is_a_warning(axes, status, codes):
    nearest = channels("reference_frame\tstatus", ["own\tgood", f"own\t{status}", "own\tn/a"])
    frames = as_json({"reference_frame": {"Levels": {"own": {"SpatialAxes": axes}}}})
    members = dataset(**{MOTION.replace("motion.tsv", "channels.tsv"): nearest})
    recording = read(zipped(members | {"channels.json": frames}))
    assert_walk(recording)
    assert [note.code for note in recording.notes if note.is_warning] == codes


@pytest.mark.parametrize("orient", ["columns", "records"])
def test_json_of_a_frame_without_names(orient):
    assert_walk(read(pd.DataFrame(np.c_[TIME, ACC]).to_json(orient=orient).encode()))


def test_json_rows_with_dates_and_lines_that_are_cut_off():
    stamps = pd.to_datetime(1_700_000_000_000 + 10 * np.arange(N), unit="ms").astype(str)
    assert_walk(read(as_json([[t, *row] for t, row in zip(stamps, ACC.tolist(), strict=True)])))
    lines = pd.DataFrame({"t": TIME} | AXES).to_json(orient="records", lines=True)
    cut = read(f'{lines}{{"t":12.0,"x":0'.encode())
    assert_walk(cut)
    assert files.noted(cut, "cut off")


@pytest.mark.parametrize("size", [5, 100])
def test_packets_of_any_size_are_one_recording(size):
    stamps = pd.to_datetime(1_700_000_000_000 + 10 * np.arange(0, N, size), unit="ms").astype(str)
    axes = {axis: np.reshape(values, (-1, size)).tolist() for axis, values in AXES.items()}
    assert_walk(read(files.parquet(pd.DataFrame({"time": TIME[::size]} | axes))))
    packets = pd.DataFrame({"time": stamps, "acc": ACC.reshape(-1, size, 3).tolist()})
    assert_walk(read(as_json(packets.to_dict("records"))))


def test_parquet_vectors_of_six():
    frame = pd.DataFrame({"t": TIME, "imu": list(np.c_[ACC, GYRO])})
    assert_walk(read(files.parquet(frame)), gyro=GYRO)


def test_matlab_struct_arrays_of_quantities_or_of_channels():
    fields = [(name, object) for name in ("name", "data", "fs")]
    signals = [("gyroscope", GYRO, 100.0), ("accelerometer", ACC, 100.0)]
    assert_walk(read(mat({"imu": np.array(signals, fields)})), gyro=GYRO)
    channels = [(f"acc_{axis}", ACC[:, i], 100.0) for i, axis in enumerate("xyz")]
    assert_walk(read(mat({"imu": np.array(channels, fields)})))
