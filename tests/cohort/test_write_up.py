"""The table and the paragraph for a paper, and the page that leads to them."""

import shutil

import pandas as pd
import pytest
from scipy import stats

import gaitlab as gl
from tests.shared import ROOT
from tests.test_docs import BLOCK

PEOPLE = pd.DataFrame(
    {
        "group": [*"aaaabbbb"],
        "hr_ap": [3.0, 3.4, 2.9, 3.5, 2.0, 2.2, 1.7, 2.5],
        "age": [30, 41, 52, None, 35, 44, 58, 60],
    }
)


def test_the_table_rounds_the_tests_own_numbers():
    plain = gl.cohort.compare(PEOPLE, "hr_ap", test="welch")
    adjusted = gl.cohort.compare(PEOPLE, "hr_ap", covariates="age")
    row = gl.cohort.paper_table(plain, adjusted).loc["Harmonic ratio, AP"]
    test = stats.ttest_ind(PEOPLE["hr_ap"][:4], PEOPLE["hr_ap"][4:], equal_var=False)
    assert row["a, mean (SD)"] == "3.20 (0.29)"
    assert row["Difference (95 % CI)"] == "1.10 ({:.2f} to {:.2f})".format(
        *test.confidence_interval()
    )
    assert row["Holm's p"] == f"{test.pvalue:.3f}"
    assert (row["People"], row["People at equal age"]) == ("4, 4", "3, 4")


def test_three_groups_an_untested_measure_and_simulated_people_are_all_shown():
    people = PEOPLE.assign(group=[*"aaabbbcc"], simulated=True, gr1=None)
    table = gl.cohort.paper_table(gl.cohort.compare(people, ["hr_ap", "gr1"]))
    assert table["Groups"].tolist() == ["a − b", "a − c", "b − c", "a − b"]
    assert table["Difference (95 % CI)"].iloc[-1] == "not tested"
    assert "simulated" in table.index.name


def test_what_is_no_comparison_or_would_share_its_columns_is_refused():
    plain = gl.cohort.compare(PEOPLE, "hr_ap")
    for wrong in ([], [PEOPLE], [plain, plain]):
        with pytest.raises(gl.GaitError, match="compare"):
            gl.cohort.paper_table(*wrong)


@pytest.mark.parametrize("speeds", [None, [1.2, 1.3, 1.1, 1.0, 1.15, 0.9], [1.2, *[None] * 5]])
def test_the_study_page_runs_from_step_1_on_real_files(speeds, data, tmp_path, monkeypatch, capsys):
    folder = tmp_path / "study"
    folder.mkdir()
    files = [f"{person}-1_lb.txt" for person in (1, 3, 7, 9, 11, 13)]
    for name in files:
        shutil.copy(data / "voisard" / "GaitData" / name, folder)
    (folder / "empty.csv").write_text("time,x,y,z\n")
    sheet = pd.DataFrame({"file": [*files, "empty.csv"], "person": [*"abcdefg"]})
    sheet["group"] = 3 * ["first"] + 4 * ["second"]
    if speeds:
        sheet["speed_mps"] = pd.Series(speeds)
    sheet.to_csv(folder / "people.csv", index=False)
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "study.md").read_text("utf-8")
    namespace = {}
    for _, code in BLOCK.findall(page.partition("## 1.")[2]):
        exec(code, namespace)

    printed = capsys.readouterr().out
    assert "The first group had 3 recordings of 3 people, and none was left out." in printed
    assert "4 recordings of 4 people; leaving out 1 (could not be measured: 1) left 3" in printed
    assert ("at equal speed" in printed) == bool(speeds and all(speeds))
    assert len(pd.read_excel(folder / "table-1.xlsx")) == 3
    fewer = namespace["sound"].iloc[1:]
    draft = gl.cohort.methods_text(namespace["study"], fewer, gl.cohort.compare(fewer, "hr_ap"))
    assert "leaving out 1 ([give your reason]: 1) left 2 recordings" in draft
