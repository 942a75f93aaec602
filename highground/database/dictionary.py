"""The data dictionary, made from the comments in the database."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from sqlalchemy import Connection, Row

from highground.database.queries import execute


def described_columns(connection: Connection) -> list[Row[Any]]:
    """Each column of the schema highground: relation, purpose, name, type and meaning."""
    return list(execute(connection, "admin/catalog/published_columns"))


def dictionary(connection: Connection) -> str:
    """Every table and view of the schema highground, as Markdown."""
    relations = groupby(described_columns(connection), lambda row: (row.relation, row.purpose))
    return "\n\n".join("\n".join(_entry(*title, columns)) for title, columns in relations)


def _entry(relation: str, purpose: str | None, columns: Iterator[Row[Any]]) -> Iterator[str]:
    yield f"### {relation}\n\n{purpose or 'Not described.'}\n"
    yield "| Column | Type | Meaning |\n|---|---|---|"
    for column in columns:
        meaning = " ".join((column.meaning or "").split()).replace("|", r"\|")
        yield f"| `{column.name}` | {column.type} | {meaning} |"
