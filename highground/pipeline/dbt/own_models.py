"""Publish the analyst's models, each as a table in the schema highground.

Studies share a table, as they do Highground's own. A refresh replaces its study's rows and keeps
the table, so readers never wait, and their views on it survive.
"""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from psycopg import errors, sql
from sqlalchemy import Connection, CursorResult, text
from sqlalchemy.exc import DBAPIError

from highground.database.meanings import describe_columns, doc
from highground.database.queries import execute, run_script
from highground.errors import InputError
from highground.pipeline.dbt.outcomes import Outcome
from highground.wording import listed

_ADDED = {"study", "run_id"}


def publish_own_models(
    connection: Connection, study: str, run_id: int, outcomes: Sequence[Outcome]
) -> list[str]:
    """Replace what the study has published, within the caller's transaction. Returns warnings."""
    models = {each.alias: each for each in outcomes if each.is_own and each.alias}
    earlier = [row.name for row in execute(connection, "pipeline/own_models/of_study", study=study)]
    if models or earlier:
        execute(connection, "admin/locks/own_models")
    for name, model in sorted(models.items()):
        _Table(connection, name, study).fill(model, run_id)
    gone = [_Table(connection, name, study) for name in earlier if name not in models]
    return [warning for table in gone for warning in table.withdraw()]


def own_models_are_whole(connection: Connection, study: str) -> bool:
    """False if someone has dropped one of the study's tables, or deleted from it."""
    published = execute(connection, "pipeline/own_models/of_study", study=study).all()
    return all(_Table(connection, row.name, study).count() == row.row_count for row in published)


class _Table:
    """One study's part of one published table."""

    def __init__(self, connection: Connection, name: str, study: str) -> None:
        self._connection, self._name, self._study = connection, name, study
        self._key = {"name": name, "study": study}
        self._relation = sql.Identifier("highground", name).as_string()
        found = connection.scalar(text("select to_regclass(:t)"), {"t": self._relation})
        self._exists = bool(found)
        users = execute(connection, "pipeline/own_models/of_name", name=name).all()
        self._is_a_model = bool(users)
        self._others = {row.study: row.columns for row in users if row.study != study}

    def count(self) -> int:
        if not self._exists:
            return 0
        return int(self._run("select count(*) from {table} where study = {study}").scalar_one())

    def fill(self, model: Outcome, run_id: int) -> None:
        columns = self._columns_of(str(model.relation))
        if taken := columns.keys() & _ADDED:
            raise self._refusal(f"Highground adds the column {min(taken)}. Rename the model's.")
        if self._exists and not self._is_a_model:
            raise self._refusal("the schema highground already has that name. Rename the model.")
        if not self._exists:
            self._run("create table {table} (study text not null, run_id integer not null)")
        self._run("delete from {table} where study = {study}")
        self._reshape(columns)
        rows = self._run(
            "insert into {table} (study, run_id, {names}) "
            "select {study}, {run_id}, {names} from {model}",
            names=sql.SQL(", ").join(map(sql.Identifier, columns)),
            run_id=run_id,
            model=sql.SQL(str(model.relation)),
        ).rowcount
        purpose = model.description or "A model from a study's [dbt] path."
        self._run("comment on table {table} is {purpose}", purpose=purpose)
        added = {"study": doc("study"), "run_id": "The run that these rows were built with."}
        meanings = {name: model.meanings.get(name) or None for name in columns}
        describe_columns(self._connection, self._relation, added | meanings)
        self._remember(columns, rows)

    def withdraw(self) -> Iterator[str]:
        """Take the study's rows out, and drop the table if nothing else needs it."""
        if self._exists:
            self._run("delete from {table} where study = {study}")
            if not self._others and not self._try("drop table {table}"):
                self._remember({}, 0)
                yield f"The model {self._name} is gone. A view uses its table, which stays empty."
                return
        execute(self._connection, "pipeline/own_models/forget", **self._key)

    def _remember(self, columns: dict[str, str], rows: int) -> None:
        shape = {"columns": json.dumps(columns), "row_count": rows}
        execute(self._connection, "pipeline/own_models/remember", **self._key, **shape)

    def _reshape(self, wanted: dict[str, str]) -> None:
        """Give the table these columns. Those that another study fills stay as they are."""
        present = self._columns_of(self._relation)
        for name, kind in present.items():
            if name in _ADDED or wanted.get(name) == kind:
                continue
            users = [study for study, columns in self._others.items() if name in columns]
            if users and name in wanted:
                raise self._refusal(
                    f"its column {name} is {wanted[name]}, but is {kind} in the study "
                    f"{listed(users)}. Cast it to that type, or rename it."
                )
            column = sql.Identifier(name)
            if not users and not self._try("alter table {table} drop {column}", column=column):
                raise self._refusal(
                    f"its column {name} is gone or has another type, but a view uses that column. "
                    "Drop the view first."
                )
        for name, kind in wanted.items():
            if present.get(name) != kind:
                column, of_type = sql.Identifier(name), sql.SQL(kind)
                self._run("alter table {table} add {column} {type}", column=column, type=of_type)

    def _columns_of(self, relation: str) -> dict[str, str]:
        found = execute(self._connection, "admin/catalog/columns_of", relation=relation)
        return {column.name: column.type for column in found}

    def _try(self, statement: str, **parts: object) -> bool:
        """False if a view stands in the way."""
        try:
            with self._connection.begin_nested():
                self._run(statement, **parts)
        except DBAPIError as error:
            if isinstance(error.orig, errors.DependentObjectsStillExist):
                return False
            raise
        return True

    def _run(self, statement: str, **parts: object) -> CursorResult[Any]:
        """Names cannot be bound, so psycopg quotes them, and the values with them."""
        table = sql.SQL(self._relation)
        filled = sql.SQL(statement).format(table=table, study=self._study, **parts)
        return run_script(self._connection, filled.as_string())

    def _refusal(self, reason: str) -> InputError:
        return InputError(f"nothing was published, because of the model {self._name}: {reason}")
