"""Build dbt's models without starting dbt, which takes most of the time of a small study's run.

Settings reach the models through a table, so dbt compiles the same SQL for every study. One real
run compiles it, and later runs execute it directly, without dbt's data tests.
test_compiled_models.py checks that both ways publish the same.
"""

from contextlib import nullcontext
from types import SimpleNamespace

from highground import stages


class CompiledModels:
    """The SQL of each tag's models, in the order in which a real run built them."""

    def __init__(self, study_file):
        self._by_tag = {}
        with stages.Build(study_file, force=True) as build:
            self._schema = build.refresh.schema
            build.refresh.dbt.build = self._recording(build.refresh.dbt, build.refresh.dbt.build)
            build.finish()

    def in_place_of_dbt(self, connection, schema, *_):
        """Takes the arguments of the class `Dbt`."""

        def build(tag):
            with connection.begin(), connection.connection.cursor() as cursor:
                for model, sql in self._by_tag[tag].items():
                    own_sql = sql.replace(self._schema, schema)
                    cursor.execute(f"create table {schema}.{model} as {own_sql}")
                    cursor.execute(f"analyze {schema}.{model}")  # as working_table does

        return nullcontext(SimpleNamespace(build=build, outcomes=[]))

    def _recording(self, dbt, really_build):
        def build(tag):
            earlier = len(dbt.outcomes)
            really_build(tag)
            files = {file.stem: file for file in dbt.folder.glob("target/compiled/**/*.sql")}
            models = [outcome.name for outcome in dbt.outcomes[earlier:] if not outcome.is_test]
            self._by_tag[tag] = {model: files[model].read_text("utf-8") for model in models}

        return build
