import pytest

from tests.bi import rich_study


@pytest.fixture(scope="session")
def rich_run(database, tmp_path_factory):
    return rich_study.publish(tmp_path_factory.getbasetemp())
