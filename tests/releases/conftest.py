import pytest

from releases.tables import among_the_files


@pytest.fixture(autouse=True, scope="module")
def sample_files():
    with among_the_files():
        yield
