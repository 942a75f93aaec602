"""A study's two working schemas: Highground's, and one for the analyst's own models."""

import hashlib

from sqlalchemy import Connection, text

from highground.database.queries import execute, run_script


def dependents(connection: Connection, schema: str) -> dict[str, str | None]:
    """What analysts have built on the schemas whose names start so. A view comes with its query."""
    found = execute(connection, "admin/catalog/dependents")
    return {row.name: row.query for row in found if row.schema_name.startswith(schema)}


def drop_working_schemas(connection: Connection, schema: str) -> list[str]:
    """Drop both. `schema` comes from `work_schema`. Returns a warning for each dependent."""
    return _drop(connection, schema, f"{schema}_own")


def drop_own_schema(connection: Connection, schema: str) -> list[str]:
    """The same for the analyst's alone, which the macro generate_schema_name has named."""
    return _drop(connection, f"{schema}_own")


def _drop(connection: Connection, *schemas: str) -> list[str]:
    warnings = [
        f"{name} was dropped, with all that used it, because a refresh replaces the working tables "
        "that it was built on. Build on the schema highground, or make it a model in [dbt] path."
        + (f" Its query was: {' '.join(query.split())}" if query else "")
        for name, query in dependents(connection, schemas[0]).items()
    ]
    run_script(connection, f"drop schema if exists {', '.join(schemas)} cascade")
    return warnings


def has_working_tables(connection: Connection, schema: str) -> bool:
    """False before a study's first run, and after a prune or a restore."""
    return bool(connection.scalar(text("select to_regclass(:t)"), {"t": f"{schema}.built"}))


def built_fingerprint(connection: Connection, schema: str) -> str | None:
    """The fingerprint of the risks whose marts were last built and tested there, if any."""
    if not has_working_tables(connection, schema):
        return None
    return run_script(connection, f"select fingerprint from {schema}.built").scalar()


def marts_stamp(connection: Connection, schema: str) -> str:
    """A hash that changes whenever one of the marts, or a table that they are made from, does.

    It asks which transactions wrote the rows, so it holds whoever made the change, and however.
    """
    digest = hashlib.sha256()
    for table in execute(connection, "pipeline/risk/stamped_tables", schema=schema).all():
        writers = f"select cast(xmin as text), count(*) from {table.name} group by xmin order by 1"
        digest.update(repr((table, run_script(connection, writers).all())).encode())
    return digest.hexdigest()


def marts_are_untouched(connection: Connection, schema: str) -> bool:
    """Whether the marts are still the very rows that were tested."""
    stamp = run_script(connection, f"select stamp from {schema}.built").scalar()
    return stamp == marts_stamp(connection, schema)
