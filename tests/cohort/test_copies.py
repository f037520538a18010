"""One walk in two files is found by its content, whatever was done to it."""

import pandas as pd

import gaitlab as gl
from tests.cohort.test_batch import run


def save(recording, path, seconds=None, unit="m/s^2", per_unit=1.0):
    table = pd.DataFrame(recording.acc / per_unit, columns=[f"acc_{x} ({unit})" for x in "xyz"])
    table.insert(0, "time (s)", recording.time_s)
    table[table["time (s)"] < (seconds or recording.duration_s + 1)].round(5).to_csv(
        path, index=False
    )


def test_a_copy_in_another_unit_and_cut_short_is_warned_of_and_a_retest_is_not(data, tmp_path):
    first, again = (gl.datasets.load(name) for name in ("felius/H1", "felius/H1-retest"))
    save(first, tmp_path / "ann.csv")
    save(first, tmp_path / "bob.csv", seconds=50, unit="g", per_unit=9.80665)
    save(again, tmp_path / "cy.csv")
    study = run(tmp_path)
    is_copy = study.table["note_codes"].str.contains("copy-of-another")
    assert is_copy.tolist() == [True, True, False]
    (note,) = (note for note in study.notes if note.code == "study-has-copies")
    assert "ann.csv" in note
    assert "bob.csv" in note


def test_the_reference_names_its_copies_and_counts_none_of_them():
    copies = gl.reference.table().dropna(subset="copy_of").set_index("name")["copy_of"]
    assert copies["felius/H38"] == "felius/S001P"
    for group in ("healthy", "stroke"):
        assert not gl.reference.people(group)["name"].isin(copies.index).any()
