import pytest
from sqlalchemy import text

from highground import stages
from tests.keys import own_keys, shared_keys
from tests.keys.compiled_models import CompiledModels
from tests.keys.published import published
from tests.keys.village import SHAPES, row, table_of, write_table, write_village
from tests.regions import HandRegion


@pytest.fixture(scope="session")
def compiled_models(database, tmp_path_factory):
    region = HandRegion(tmp_path_factory.mktemp("compiled"), 500, 500)
    region.village(250, 250)
    region.candidate("school", 400, 250)
    region.road((250, 250), (400, 250))
    return CompiledModels(region.write())


@pytest.fixture(scope="module")
def run(database, compiled_models):
    """As `stages.run`. Until the module ends, every build uses the compiled models."""
    schemas = set()

    def run(study_file, force=False):
        with stages.Build(study_file, force=force, accept_drift=True) as build:
            schemas.add(build.refresh.schema)
            build.finish()
        return build.published_run_id

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("highground.pipeline.build.Dbt", compiled_models.in_place_of_dbt)
        yield run
    for schema in schemas:
        with database.begin() as connection:
            connection.execute(text(f"drop schema if exists {schema} cascade"))


@pytest.fixture
def publish(database, run):
    """Run a study, and get all that it published."""
    return lambda study_file, force=False: published(database, run(study_file, force))


@pytest.fixture
def check(publish):
    """Run a case's study, change the key, and refresh. Returns the changed study's file."""

    def check(case, study_file):
        unchanged, changed = case.studies(study_file)
        before = case.result(publish(unchanged))
        refreshed = publish(changed)
        forced = publish(changed, force=True)

        assert before == pytest.approx(case.before)
        assert case.result(forced) == pytest.approx(case.after)
        assert case.result(forced) != pytest.approx(before)
        assert refreshed == forced
        return changed

    return check


@pytest.fixture(scope="session")
def village(tmp_path_factory):
    """The village's study file, beside the files of every reader key's case."""
    folder = tmp_path_factory.mktemp("village")
    own_keys.write_files(folder)
    shared_keys.write_files(folder)
    return write_village(folder)


@pytest.fixture
def village_tables(database):
    """Each layer of the village as two PostGIS tables: as drawn, and moved."""
    with database.begin() as connection:
        connection.execute(text("create schema village"))
    for layer in SHAPES:
        write_table(database, table_of(layer), row(layer))
        write_table(database, table_of(layer, "moved"), row(layer, 100))
    yield
    with database.begin() as connection:
        connection.execute(text("drop schema village cascade"))
