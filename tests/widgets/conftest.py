import pytest

import gaitlab as gl


@pytest.fixture(scope="session")
def walk():
    """A simulated walk with a turn in it."""
    return gl.analyze(gl.simulate.walk(turns=1, asymmetry=0.2, seed=3))


@pytest.fixture(scope="session")
def cohort():
    recordings = gl.simulate.treadmill_cohort(n_per_group=4, duration_s=30)
    return gl.cohort.analyze(recordings, jobs=1, progress=False)
