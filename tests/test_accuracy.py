"""Accuracy on real people must not fall below what docs/validation.md publishes."""

import pandas as pd
import pytest

from tools.validation import accuracy, page
from tools.validation.scoring import Score


@pytest.mark.parametrize("part", accuracy.QUICK_PARTS, ids=lambda part: part.__name__)
def test_accuracy_holds(part, data):
    assert page.shortfalls(part.__name__, [*part()]) == []


def test_score_counts_hits_misses_and_false_contacts():
    reference = pd.DataFrame({"time_s": [1, 2, 3, 4, 5.0], "side": [*"lrlrl"]})
    found = pd.DataFrame({"time_s": [1.01, 1.1, 2.0, 3.03, 4.3, 5.0, 9.0], "side": [*"lrllrlr"]})
    score = Score().add(found, reference, [(1, 5)])
    assert (len(score.errors_s), score.missed, score.false) == (4, 1, 2)
    assert score.f1 == pytest.approx(8 / 11)
    assert score.timing_ms == pytest.approx(10)
    assert score.stride_ms == pytest.approx(25)
    assert score.sides_percent == 75
