import pytest

from highground import stages
from highground.pipeline.dbt.own_models import publish_own_models
from tests.analysts.hamlet import Hamlet
from tests.report.conftest import browser  # noqa: F401


@pytest.fixture(scope="module")
def hamlet(database, tmp_path_factory, request):
    """Published, without a folder of its own. Each test writes the study that it needs."""
    hamlet = Hamlet(tmp_path_factory.mktemp("hamlet"), request.path.stem)
    stages.run(hamlet.file)
    yield hamlet
    with database.begin() as connection:  # other tests list the tables of this database
        publish_own_models(connection, hamlet.name, 0, [])


@pytest.fixture
def run(command):
    return lambda file, *flags: command("run", file, "--direct", "--no-report", *flags)
