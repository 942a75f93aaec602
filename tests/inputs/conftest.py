import pytest

from tests.inputs.town import Town


@pytest.fixture
def town(tmp_path):
    return Town(tmp_path)


@pytest.fixture(scope="session")
def clean(tmp_path_factory):
    """The town's inputs, read from its clean files."""
    return Town(tmp_path_factory.mktemp("clean")).read()
