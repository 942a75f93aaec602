"""What each published column means. It is written once, where the column is computed.

A table's columns are described in dbt's YAML, and a view's own in that view's file. A column that
a query merely passes on has the meaning of the one it comes from, whatever it is then called.
"""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import Any

from psycopg import sql
from sqlalchemy import Connection, CursorResult, Row

from highground import dbt_project
from highground.database.queries import execute, run_script

MODELS = Path(dbt_project.__file__).with_name("models")
STORED = MODELS.with_name("published")
# A snapshot holds a copy of each of these marts.
MARTS = {
    "snapshot_cells": "mart_cell_risk",
    "snapshot_cell_districts": "mart_cell_districts",
    "snapshot_district_exposure": "mart_district_exposure",
    "snapshot_cell_depths": "mart_cell_depths",
    "snapshot_sites": "mart_site_risk",
    "snapshot_nearest_shelters": "mart_nearest_shelters",
    "snapshot_designs": "mart_design_risk",
    "snapshot_paths": "mart_path_risk",
    "snapshot_summaries": "mart_summaries",
    "snapshot_hazard_classes": "mart_hazard_classes",
    "snapshot_screening": "mart_site_screening",
}
_DOC = re.compile(r'\{\{ doc\("(\w+)"\) \}\}')


@cache
def doc(name: str) -> str:
    """The text of one of dbt's doc blocks."""
    blocks = (MODELS / "columns.md").read_text(encoding="utf-8")
    return " ".join(dict(re.findall(r"\{% docs (\w+) %\}([^{]*)", blocks))[name].split())


def with_docs(words: str, quote: str = "'") -> str:
    """Fill in each doc("NAME"), as dbt does. Inside SQL's strings, `quote` must be doubled."""
    return _DOC.sub(lambda found: doc(found[1]).replace("'", quote), words)


def describe_tables(connection: Connection) -> None:
    models = {model["name"]: model for model in _entries(MODELS / "marts", "models")}
    for relation, table in stored_tables().items():
        copied = models[MARTS[table["name"]]]["columns"] if table["name"] in MARTS else []
        meanings = {c["name"]: with_docs(c["description"]) for c in copied + table["columns"]}
        run_script(connection, f"comment on table {relation} is {sql.quote(table['description'])}")
        describe_columns(connection, relation, meanings)


def stored_tables() -> dict[str, dict[str, Any]]:
    """Each entry of dbt_project/published, by the table's name with its schema."""
    return {
        f"{schema['name']}.{table['name']}": table
        for schema in _entries(STORED, "schemas")
        for table in schema["tables"]
    }


def describe_columns(
    connection: Connection, relation: str, meanings: Mapping[str, str | None]
) -> None:
    statement, table = sql.SQL("comment on column {}.{} is {};"), sql.SQL(relation)
    comments = (statement.format(table, sql.Identifier(name), meanings[name]) for name in meanings)
    run_script(connection, sql.Composed(list(comments)).as_string())


def meanings_of(connection: Connection, result: CursorResult[Any]) -> dict[str, str | None]:
    """For each column of a result, the comment of the column it comes from; None if computed."""
    names, found = list(result.keys()), result.cursor.pgresult
    relations = [found.ftable(at) for at in range(len(names))]
    numbers = [found.ftablecol(at) for at in range(len(names))]
    comments = execute(connection, "admin/catalog/comments", relations=relations, numbers=numbers)
    return dict(zip(names, comments.scalars(), strict=True))


def _entries(folder: Path, section: str) -> list[dict[str, Any]]:
    import yaml  # few commands need it

    files = sorted(folder.glob("*.yml"))
    return [entry for file in files for entry in yaml.safe_load(file.read_bytes())[section]]


def dictionary(connection: Connection) -> str:
    """Every table and view of the schema highground, as Markdown."""
    columns = execute(connection, "admin/catalog/published_columns")
    relations = groupby(columns, lambda row: (row.relation, row.purpose))
    return "\n\n".join("\n".join(_entry(*title, columns)) for title, columns in relations)


def _entry(relation: str, purpose: str | None, columns: Iterator[Row[Any]]) -> Iterator[str]:
    yield f"### {relation}\n\n{purpose or 'Not described.'}\n"
    yield "| Column | Type | Meaning |\n|---|---|---|"
    for column in columns:
        meaning = " ".join((column.meaning or "").split()).replace("|", r"\|")
        yield f"| `{column.name}` | {column.type} | {meaning} |"
