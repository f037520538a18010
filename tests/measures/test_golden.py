import pytest

import gaitlab as gl
from gaitlab.measures import PHI

RATIOS = ["gr0", "gr1", "gr2"]


def test_row_e4():
    found = gl.golden_ratios(stance_s=0.73, swing_s=0.45, double_support_s=0.27)
    assert (found.gr0, found.gr1, found.gr2) == pytest.approx((1.616, 1.622, 1.667), abs=5e-4)
    assert not found.estimated


def test_a_golden_stance_makes_all_three_golden():
    found = gl.golden_ratios(stance_s=PHI, swing_s=1)
    assert (found.gr0, found.gr1, found.gr2) == pytest.approx((PHI,) * 3)
    assert found.estimated


def test_the_published_table_recomputes_within_its_rounding():
    people = gl.published.golden_people()
    for row in people.itertuples():
        found = gl.golden_ratios(
            stance_s=row.stance_s, swing_s=row.swing_s, double_support_s=row.double_support_s
        )
        assert (found.gr0, found.gr1) == pytest.approx((row.gr0, row.gr1), abs=0.02)
        assert found.gr2 == pytest.approx(row.gr2, abs=0.08)
    means = gl.published.golden_groups().set_index("group").loc[["older", "young"], RATIOS]
    assert people.groupby("group")[RATIOS].mean().to_numpy() == pytest.approx(means, abs=0.001)


@pytest.mark.parametrize("phases", [(0.7, 0, 0.2), (0.7, 0.4, float("nan")), (0.3, 0.4, None)])
def test_refusals(phases):
    with pytest.raises(gl.GaitError, match="above zero"):
        gl.golden_ratios(stance_s=phases[0], swing_s=phases[1], double_support_s=phases[2])
