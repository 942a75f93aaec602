"""The published tables, their views and what reads those, as a dbt package for `dbt docs`.

It is made from the database's catalog each time, so it cannot fall behind the views.
"""

import re
from collections.abc import Iterable
from itertools import chain
from pathlib import Path
from typing import Any

import yaml
from sqlalchemy import Connection

from highground import sql
from highground.database.meanings import MARTS, stored_tables
from highground.database.queries import execute
from highground.database.views import view_names
from highground.present import dashboard

_PROJECT_FILE = """\
name: published
restrict-access: true  # a run does not have these models, so the analyst's may not refer to them
models:
  published:
    +materialized: external
"""
_SQL, _DASHBOARD = Path(sql.__file__).parent, Path(dashboard.__file__).parent
# Each thing that people look at: its kind, its purpose, and the files that query for it.
_EXPOSURES = {
    "report": ("application", "The HTML page of `highground report`.", _SQL / "results/report"),
    "exports": ("application", "The files of `highground export`.", _SQL / "results/export"),
    "dashboard": ("dashboard", "The Superset dashboard of `highground dashboard`.", _DASHBOARD),
}


def published_package(connection: Connection) -> dict[str, str]:
    """The text of each file of the package, by its path."""
    parents: dict[str, list[str]] = {
        relation: table.get("made_from") or [MARTS[table["name"]]]
        for relation, table in stored_tables().items()
    }
    code = dict.fromkeys(parents, "-- Highground stores this table.")
    for view in execute(connection, "admin/lineage/views", views=view_names()):
        parents[view.name], code[view.name] = view.reads, view.query

    files = {"dbt_project.yml": _PROJECT_FILE}
    for relation in sorted(parents):
        schema, _, table = relation.partition(".")
        lines = [
            f"{{{{ config(schema='{schema}', alias='{table}') }}}}",
            *(f"-- depends_on: {{{{ {_node(name, parents)} }}}}" for name in parents[relation]),
            _verbatim(code[relation]),
        ]
        files[f"models/{schema}/{_model_name(relation)}.sql"] = "\n".join(lines)
    properties = {
        "models": [_described(connection, relation) for relation in sorted(parents)],
        "exposures": [_exposure(name, parents) for name in _EXPOSURES],
    }
    return files | {"models/_published.yml": yaml.safe_dump(properties)}


def _model_name(relation: str) -> str:
    return relation.removeprefix("highground.").replace("highground_store.", "store_")


def _node(name: str, published: Iterable[str]) -> str:
    """The Jinja for a published relation, for a stored flood map, or for a model of the project."""
    if name in published:
        return f"ref('published', '{_model_name(name)}')"
    schema, _, table = name.rpartition(".")
    return f"source('store', '{table}')" if schema else f"ref('highground', '{table}')"


def _described(connection: Connection, relation: str) -> dict[str, Any]:
    purpose = execute(connection, "admin/catalog/purpose", relation=relation).scalar()
    return {
        "name": _model_name(relation),
        "description": _verbatim(purpose),
        "columns": [
            {"name": column.name, "description": _verbatim(column.meaning)}
            for column in execute(connection, "admin/catalog/columns_of", relation=relation)
        ],
    }


def _exposure(name: str, published: Iterable[str]) -> dict[str, Any]:
    kind, purpose, folder = _EXPOSURES[name]
    files: Iterable[Path] = (file for file in folder.iterdir() if file.suffix in (".sql", ".yml"))
    files = chain(files, _SQL.glob("results/*.sql")) if kind == "application" else files
    queries = " ".join(file.read_text(encoding="utf-8") for file in files)
    read = set(re.findall(r"highground\.\w+", queries)).intersection(published)
    return {
        "name": name,
        "type": kind,
        "description": purpose,
        "owner": {"name": "Highground"},
        "depends_on": [_node(relation, published) for relation in sorted(read)],
    }


def _verbatim(words: str | None) -> str:
    """dbt would take braces for Jinja."""
    return f"{{% raw %}}{words}{{% endraw %}}" if words and "{" in words else words or ""
