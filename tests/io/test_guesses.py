"""A name or a width is only a guess: the data must bear it out, or the reader warns or asks."""

import io
import pickle

import numpy as np
import pytest

from gaitlab import GaitError, analyze
from gaitlab.io import read
from gaitlab.recording import G
from tests.io import files
from tests.io.files import ACC, DEGREES, GYRO, TIME, N, as_json, assert_walk, text, zipped

COUNT = np.arange(N)
OTHER = ACC[::-1, [1, 0, 2]]
FIELD = np.tile([20.0, -35.0, 12.0], (N, 1)) + GYRO


def warned(recording):
    return [note.code for note in recording.notes if note.is_warning]


def refusal(source, **options):
    with pytest.raises(GaitError) as caught:
        read(source, **options)
    return caught.value


def tagged(header, signals, *, sep=",", in_turn=True):
    """Rows of a time, a tag and x, y, z."""
    blocks = [files.lines(TIME, [tag] * N, values, sep=sep) for tag, values in signals.items()]
    groups = zip(*blocks, strict=True) if in_turn else blocks
    return "\n".join([header, *(row for group in groups for row in group), ""]).lstrip().encode()


@pytest.mark.parametrize("name", ["timestep", "dt", "delta_time", "interval"])
def test_a_column_named_as_intervals_is_judged_by_its_values(name):
    header = f"{name},ax,ay,az"
    for clock in (TIME, 1_700_000_000_000 + 10 * COUNT, np.full(N, 0.01)):
        assert_walk(read(text(header, clock, ACC)))
    assert_walk(read(text(header, TIME[::-1], ACC[::-1])))
    assert refusal(text(header, COUNT, ACC)).options == ("sampling_rate_hz",)
    assert_walk(read(text(header, COUNT, ACC), sampling_rate_hz=100))


def test_a_column_named_as_time_that_never_rises_does_not_sort_the_rows():
    intervals = np.random.default_rng(2).normal(0.01, 0.001, N)
    assert refusal(text("time,x,y,z", intervals, ACC)).options == ("sampling_rate_hz",)


def test_a_stated_time_unit_that_gives_no_sensors_rate_is_doubted():
    assert warned(read(text("time (s),x,y,z", 10 * COUNT, ACC))) == ["time-unit-doubtful"]


def test_science_journal_counts_milliseconds():
    noise = np.random.default_rng(1).normal([G, 0, 0], 0.3, (600, 3))
    stamps = np.rint(np.arange(600) * 1000 / 15).astype(int)
    recording = read(text("relative_time,AccX,AccY,AccZ", stamps, noise))
    assert recording.sampling_rate_hz == pytest.approx(15, rel=0.01)


@pytest.mark.parametrize("sep", [",", ";", "\t"])
@pytest.mark.parametrize("extra", range(1, 10))
def test_unnamed_columns_at_the_right_move_no_name(sep, extra):
    header = sep.join(["Time (ms)", *(f"Acceleration {axis} (m/s^2)" for axis in "xyz")])
    own = [OTHER[:, i % 3] for i in range(extra)]
    assert_walk(read(text(header, 10 * COUNT, ACC, *own, sep=sep)))


def test_unnamed_columns_at_the_left_are_found_by_their_values():
    assert_walk(read(text("time,x,y,z", COUNT + 1, TIME, ACC)))
    assert_walk(read(text("x,y,z", TIME, ACC)))
    assert_walk(read(text("who,time,x,y,z", COUNT + 1, ["p1"] * N, TIME, ACC)))


def test_names_with_spaces_over_rows_with_spaces_are_not_counted_off():
    data = text("Time Acc x Acc y Acc z", TIME, ACC, GYRO, sep=" ")
    assert_walk(read(data), gyro=GYRO)


def test_a_remark_beside_some_rows_of_a_sheet_loses_none():
    rows = [["t", "x", "y", "z"], *np.c_[TIME, ACC].tolist()]
    for row in rows[100:400]:
        row += [None, "turning"]
    assert_walk(read(files.workbook({"walk": rows})))


@pytest.mark.parametrize("in_turn", [True, False])
@pytest.mark.parametrize(
    ("header", "tags"),
    [
        ("Time,Type,X,Y,Z", ("ACC", "GYR", "MAG")),
        ("t,what,ax,ay,az", ("TYPE_ACCELEROMETER", "TYPE_GYROSCOPE", "TYPE_ROTATION_VECTOR")),
        ("", ("ACCE", "GYRO", "MAGN")),
    ],
)
def test_rows_tagged_with_their_quantity_are_told_apart(header, tags, in_turn):
    data = tagged(header, dict(zip(tags, (ACC, GYRO, FIELD), strict=True)), in_turn=in_turn)
    assert_walk(read(data), gyro=GYRO)
    assert_walk(read(data, columns=[0, 2, 3, 4]), gyro=GYRO)


def test_rows_in_turn_are_told_apart_under_any_name():
    assert_walk(read(tagged("t,k,x,y,z", {"A": ACC, "G": GYRO})), gyro=GYRO)
    data = tagged("t,node,x,y,z", {7: OTHER, 9: ACC})
    assert refusal(data).code == "several-sensors"
    assert_walk(read(data, sensor="9"))


def test_a_label_that_changes_within_one_signal_splits_nothing():
    for label in (COUNT % 4, COUNT // 55 % 2, np.where(COUNT < 600, "accelerating", "steady")):
        recording = read(text("t,phase,x,y,z", TIME, label, ACC))
        assert_walk(recording)
        assert not warned(recording)


def test_rows_in_turn_without_a_tag_are_a_warning():
    mixed = np.stack([ACC, GYRO], axis=1).reshape(-1, 3)
    assert "signals-mixed" in warned(read(text("t,x,y,z", np.arange(2 * N) / 200, mixed)))


def test_a_serial_log_keeps_its_quantities_apart():
    form = "{}: X={:.5f} Y={:.5f} Z={:.5f}\n".format
    log = "".join(form("Accel", *a) + form("Gyro", *w) for a, w in zip(ACC, GYRO, strict=True))
    assert_walk(read(log.encode(), sampling_rate_hz=100), gyro=GYRO)


@pytest.mark.parametrize("name", ["person", "Subject_ID", "participant"])
def test_people_in_one_table_are_chosen_between(name):
    data = tagged(f"time,{name},ax,ay,az", {"A": ACC, "B": OTHER}, in_turn=False)
    assert name.split("_")[0].lower() in str(refusal(data))
    assert_walk(read(data, sensor="A"))
    assert_walk(read(data, sensor="B"), acc=OTHER)


@pytest.mark.parametrize("clock", [TIME, 26 * COUNT], ids=["seconds", "nearly 15 bits of ms"])
def test_a_clock_that_starts_again_is_a_warning(clock):
    name = "t" if clock is TIME else "t (ms)"
    data = text(f"{name},x,y,z", np.r_[clock, clock], np.r_[ACC, OTHER])
    assert warned(read(data)) == ["recordings-joined"]


def test_an_id_that_changes_in_long_runs_is_a_warning():
    assert warned(read(text("id,t,x,y,z", COUNT // 600, TIME, ACC))) == ["recordings-joined"]
    assert not warned(read(text("id,t,x,y,z", COUNT // 40, TIME, ACC)))


def test_a_clock_of_22_bits_overflows_without_a_gap():
    stamps = (2**22 - 50_000 + 100 * COUNT) % 2**22
    assert_walk(read(text("T,x,y,z", stamps, ACC), time_unit="0.1 ms"))


@pytest.mark.parametrize(
    "people",
    [
        ("subject_01_100Hz", "subject_02_100Hz"),
        ("subject_A", "subject_G"),
        ("A", "W"),
        ("1 50 Hz", "2 50 Hz"),
    ],
)
def test_each_person_in_a_folder_gets_their_own_gyroscope(tmp_path, people):
    for person, sign in zip(people, (1, -1), strict=True):
        (tmp_path / f"{person}_acc.csv").write_bytes(text("t,x,y,z", TIME, ACC))
        (tmp_path / f"{person}_gyro.csv").write_bytes(text("t,x,y,z", TIME, sign * GYRO))
    assert_walk(read(tmp_path / f"{people[0]}_acc.csv"), gyro=GYRO)
    assert_walk(read(tmp_path / f"{people[1]}_acc.csv"), gyro=-GYRO)
    assert_walk(read(tmp_path, sensor=f"{people[1]}_acc"), gyro=-GYRO)


@pytest.mark.parametrize(
    ("acc", "gyro", "start_s", "are_one"),
    [
        ("p1_acc", "p2_gyro", 0, False),
        ("anna_acc", "bob_gyro", 0, False),
        ("BMA400 acc", "L3GD20 gyro", 0, True),
        ("w_Accelerometer_12.500Hz", "w_Gyroscope_100.000Hz", 0, True),
        ("acc_120000", "gyro_120001", 1.7e9, True),
    ],
)
def test_a_lone_gyroscope_must_not_be_named_for_somebody_else(acc, gyro, start_s, are_one):
    parts = {acc: ACC, gyro: GYRO}
    data = zipped({f"{x}.csv": text("t,x,y,z", start_s + TIME, y) for x, y in parts.items()})
    recording = read(data)
    assert_walk(recording, gyro=GYRO if are_one else None)
    assert are_one or files.noted(recording, "another recording's")


@pytest.mark.parametrize(
    "name", ["audio_cue", "audio", "location2", "camera_on", "max", "speed", "meta/walk"]
)
def test_a_walk_that_is_named_like_private_data_is_a_walk(name):
    members = {"baseline.csv": text("t,x,y,z", TIME, OTHER)}
    data = zipped(members | {f"{name}.csv": text("t,x,y,z", TIME, ACC)})
    assert refusal(data).code == "several-sensors"
    assert_walk(read(data, sensor=name))


def test_every_part_that_may_be_a_recording_is_named(tmp_path):
    members = {
        "walk.csv": text("t,ax,ay,az", TIME, ACC),
        "walk.mat": b"",
        "raw.csv": text("t,side,up,front", TIME, ACC),
        "second.npy": b"\x93NUMPY",
        "Location.csv": text("t,latitude,longitude,altitude", TIME, FIELD),
    }
    for name, data in members.items():
        (tmp_path / name).write_bytes(data)
    (tmp_path / "retest").mkdir()
    said = " ".join(note for note in read(tmp_path).notes if note.code == "file-not-used")
    assert all(name in said for name in ("walk.mat", "'raw'", "second.npy", "retest"))
    assert "Location" not in said


def test_four_common_keys_do_not_settle_the_signs():
    since_start = read(as_json(files.xyz_records(-ACC / G, timestamp=80 + TIME)))
    since_1970 = read(as_json(files.xyz_records(ACC / G, timestamp=1.7e12 + 10 * COUNT)))
    for recording in (since_start, since_1970):
        assert_walk(recording)
        assert warned(recording) == ["signs-unknown"]
    assert not warned(read(as_json(files.xyz_records(ACC, timestamp=80 + TIME))))


def test_numbered_axes_go_by_their_numbers():
    assert_walk(read(text("t,acc2,acc1,acc0", TIME, ACC[:, ::-1])))


def test_names_and_units_that_the_signal_contradicts_are_warnings():
    def with_gyro(unit, *signals):
        return read(text(f"t,ax,ay,az,gyr x ({unit}),gyr y,gyr z", TIME, *signals))

    assert not warned(with_gyro("deg/s", ACC, DEGREES))
    assert warned(with_gyro("deg/s", ACC, GYRO)) == ["gyro-unit-doubtful"]
    assert warned(with_gyro("rad/s", ACC, DEGREES)) == ["gyro-unit-doubtful"]
    assert "columns-mislabelled" in warned(with_gyro("rad/s", 5 * GYRO, ACC))
    stuck = read(text("t,x,y,z", TIME, np.zeros(N), ACC[:, 1:]))
    assert warned(stuck) == ["channel-faulty"]


def test_a_foot_shows_its_unit_while_it_rests():
    swing = np.maximum(np.sin(2 * np.pi * TIME) + 0.4, 0)[:, None]
    in_g = [0, 0, 1] + swing * (GYRO + np.array([0.8, 0, 1.2]))
    assert_walk(read(text("t,ax,ay,az", TIME, in_g)), acc=in_g * G)


@pytest.mark.parametrize(
    "mangled",
    [
        lambda value: f"{value * 1e6:.0f}",
        lambda value: f"{value * 1e9:,.0f}".replace(",", "."),
        lambda value: f"{value:.3f}" if abs(value) < 1 else f"{value * 1000:.0f}",
    ],
    ids=["all", "with marks", "from one up"],
)
def test_decimal_points_that_a_spreadsheet_dropped_are_named(mangled):
    cells = np.vectorize(mangled)(np.c_[TIME, ACC])
    error = refusal(text("Time (s);x (m/s^2);y (m/s^2);z (m/s^2)", cells, sep=";"))
    assert "decimal points" in str(error)


def test_a_walk_that_a_stuck_axis_hides_is_refused_by_that_axis():
    sway = np.random.default_rng(3).normal(0, 0.3, (N, 2))
    with pytest.raises(GaitError, match="x axis is constant"):
        analyze(read(text("t,x,y,z", TIME, np.full(N, 9.81), sway)))


def numpy_archive():
    buffer = io.BytesIO()
    np.savez(buffer, acc=ACC)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (numpy_archive(), "NumPy"),
        (pickle.dumps({"acc": [1.0]}), "pickle"),
        (b'<phyphox version="1.15">\n<container init="1,2,3,4">x</container>', "phyphox"),
        (b'<data>\n<row v="1,2,3,4,5"/>\n</data>', "XML"),
        (b"schema of the walk, " * 400 + bytes(range(1, 9)) * 5000, "binary format"),
        (b"10:00:00.02\nAcceleration: 0.9, 0.1, -0.2\nRate: 0.1, 0.2, 0.3\n" * 50, "3 lines"),
        (b"x: 0.9\ny: 0.1\nz: -0.2\n" * 50, "3 lines"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_rare_format_is_refused_by_what_it_is(data, cause):
    error = refusal(data)
    assert error.code == "format-unsupported"
    assert cause in str(error)


@pytest.mark.parametrize("name", ["subject_num", "sub", "Teilnehmer", "athlete"])
def test_people_under_other_names_are_chosen_between(name):
    data = text(f"t,{name},x,y,z", np.r_[TIME, TIME + 12], np.repeat([1, 2], N), np.r_[OTHER, ACC])
    assert refusal(data).code == "several-sensors"
    assert_walk(read(data, sensor="2"))


def test_runs_under_any_name_are_doubted_where_the_signal_breaks():
    def codes(name, second):
        clock, runs = np.r_[TIME, TIME + 12], np.repeat([1, 2], N)
        return warned(read(text(f"t,{name},x,y,z", clock, runs, np.r_[ACC, second])))

    assert codes("animal", OTHER) == ["recordings-joined"]
    assert codes("trial_no", ACC[::-1]) == ["recordings-joined"]
    assert codes("activity", ACC[::-1]) == []


def test_places_on_the_body_are_sensors_under_any_name():
    data = tagged("t,position,x,y,z", {"wrist": OTHER, "lower back": ACC}, in_turn=False)
    assert_walk(read(data))


def test_tags_under_any_name_are_found_in_an_archive_too():
    walk = tagged("t,source,x,y,z", {"ACC": ACC, "GYR": GYRO})
    assert_walk(
        read(zipped({"walk.csv": walk, "log.csv": b"a,b,c\n" + b"1,2,3\n" * 60})), gyro=GYRO
    )


@pytest.mark.parametrize(
    "names", [("anna", "max"), ("walk_100Hz", "walk_50Hz"), ("p_cal", "p_raw")]
)
def test_a_gyroscope_goes_with_the_file_that_has_its_very_name(tmp_path, names):
    other, own = names
    (tmp_path / f"{other}_acc.csv").write_bytes(text("t,x,y,z", TIME, OTHER))
    (tmp_path / f"{other}_gyro.csv").write_bytes(text("t,x,y,z", TIME, -GYRO))
    (tmp_path / f"{own}_acc.csv").write_bytes(text("t,x,y,z", TIME, ACC))
    assert_walk(read(tmp_path / f"{own}_acc.csv"))
    (tmp_path / f"{own}_gyro.csv").write_bytes(text("t,x,y,z", TIME, GYRO))
    assert_walk(read(tmp_path / f"{own}_acc.csv"), gyro=GYRO)


def test_a_file_that_is_asked_for_is_read_or_refused_and_never_replaced():
    def export(name, second):
        return zipped({"baseline.csv": text("t,x,y,z", TIME, OTHER), f"{name}.csv": second})

    linear = export("audio_cue", text("t,x,y,z", TIME, files.LINEAR))
    assert_walk(read(linear, sensor="audio_cue"), acc=files.LINEAR)
    assert_walk(read(export("gyro_test", text("t,x,y,z", TIME, ACC)), sensor="gyro_test"))
    two_axes = export("audio_cue", text("t,x,y", TIME, ACC[:, :2]))
    assert files.noted(read(two_axes), "audio_cue.csv")
    assert refusal(two_axes, sensor="audio_cue").code == "no-acceleration"


def test_gravity_from_a_weak_filter_is_still_added_to_its_accelerometer(tmp_path):
    gravity = files.GRAVITY + 0.3 * files.LINEAR
    (tmp_path / "Gravity.csv").write_bytes(text("t,x,y,z", TIME, gravity))
    (tmp_path / "Linear Acceleration.csv").write_bytes(text("t,x,y,z", TIME, ACC - gravity))
    assert_walk(read(tmp_path))
    assert_walk(read(tmp_path / "Linear Acceleration.csv"))


def test_columns_that_repeat_others_or_are_no_gyroscope():
    header = "t,ax,ay,az,gyro_x,gyro_y,gyro_z"
    angles = np.cumsum(DEGREES, axis=0) / 100 + [80, 10, 170]
    for turning in (angles, ACC):
        assert "columns-mislabelled" in warned(read(text(header, TIME, ACC, turning)))
    assert warned(read(text("t,x,y,z", TIME, ACC[:, [1, 2, 2]]))) == ["channel-faulty"]
    rows = files.lines(TIME, np.linalg.norm(ACC, axis=1), ACC)
    assert_walk(read("\n".join([*rows, ""]).encode()))
