import pytest
from hypothesis import settings

from tests.shared import shared_folder

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of public recordings, which `gaitlab.datasets` then reads in place."""
    folder = shared_folder("data")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("GAITLAB_DATA", str(folder))
        yield folder


@pytest.fixture(scope="session")
def formats():
    """The folder of real device exports."""
    return shared_folder("formats")
