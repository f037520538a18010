"""The checks on what goes into a walk."""

import pytest

import gaitlab as gl

REC = gl.simulate.walk(duration_s=15)


def test_including_none_is_including_nothing():
    assert gl.analyze(REC, include=None).settings == gl.analyze(REC).settings


@pytest.mark.parametrize("span_s", [(9, 2), (2, None)])
def test_a_bad_span_is_blamed_on_the_gates_only_if_it_is_theirs(span_s):
    with pytest.raises(gl.GaitError, match=r"^The span is") as refusal:
        gl.analyze(REC).between(*span_s)
    assert refusal.value.options == ()
    with pytest.raises(gl.GaitError, match=r"^gates_s is") as refusal:
        gl.analyze(REC, gates_s=span_s)
    assert refusal.value.options == ("gates_s",)
