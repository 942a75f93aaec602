"""Apply `sql/views/` by `create or replace`, which spares the views that analysts built on them."""

import hashlib
import re
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

from sqlalchemy import Connection, text
from sqlalchemy.exc import ProgrammingError

from highground import sql
from highground.database import meanings
from highground.database.queries import execute, run_script
from highground.errors import HighgroundError
from highground.messages import Language
from highground.messages.language import BLANK

_MESSAGE = re.compile(r'\{\{ message\("(\w+)", "([\w.]+)"\) \}\}')
_CREATE = re.compile(r"(?ms)^create or replace view (?P<view>\S+) as$(?P<query>.*?);$")


def views_are_current(connection: Connection, *, closely: bool) -> bool:
    """Whether every view of this release is there. `closely` also finds changes made by hand."""
    stamp = execute(connection, "admin/catalog/schema_comment", schema="highground_store").scalar()
    if closely:
        return stamp == _stamp(connection)
    present = connection.scalars(text("select schemaname || '.' || viewname from pg_views"))
    return str(stamp).startswith(_files_hash()) and _views().keys() <= set(present)


def apply_views(connection: Connection) -> None:
    """Write the tables' comments, and then each view after those that it reads."""
    meanings.describe_tables(connection)
    views = _views()
    reads = {view: views.keys() & re.findall(r"\w+\.\w+", views[view]["query"]) for view in views}
    for view in TopologicalSorter(reads).static_order():
        create = views[view]
        try:
            run_script(connection, create[0])
        except ProgrammingError as error:
            raise HighgroundError(
                f"the view {view} could not be written ({str(error.orig).splitlines()[0]}), so "
                "nothing was changed. If it was altered by hand, undo that or rename it. If a "
                "newer Highground wrote it, upgrade Highground."
            ) from None
        with run_script(connection, f"select * from ({create['query']}) as v limit 0") as empty:
            meanings.describe_columns(connection, view, meanings.meanings_of(connection, empty))
        run_script(connection, meanings.with_docs(create.string[create.end() :], quote="''"))
    run_script(connection, f"comment on schema highground_store is '{_stamp(connection)}'")


def view_names() -> list[str]:
    return list(_views())


@cache
def _views() -> dict[str, re.Match[str]]:
    files = sorted(Path(sql.__file__).with_name("views").rglob("*.sql"))
    found = (next(_CREATE.finditer(_worded(file.read_text("utf-8")))) for file in files)
    return {create["view"]: create for create in found}


def _worded(script: str) -> str:
    """Make each message(GROUP, CODE) a choice among the catalogue's English sentences.

    The view gives their values as text, in a row named `words`.
    """

    def choice(found: re.Match[str]) -> str:
        cases = []
        for key, sentence in Language().messages.items():
            if key.startswith(f"{found[1]}."):
                _, code, *plural = key.split(".")
                only = " and words.n = '1'" if plural == ["one"] else ""
                filled = BLANK.sub(r"' || words.\1 || '", sentence.replace("'", "''"))
                cases.append(f"when {found[2]} = '{code}'{only} then '{filled}'")
        return f"case {' '.join(cases)} end"

    return _MESSAGE.sub(choice, script)


def _stamp(connection: Connection) -> str:
    live = execute(connection, "admin/catalog/views_hash", views=view_names()).scalar()
    return f"{_files_hash()} {live}"


@cache
def _files_hash() -> str:
    described = sorted([*meanings.MODELS.rglob("*.yml"), *meanings.MODELS.rglob("*.md")])
    described += sorted(meanings.STORED.glob("*.yml"))
    scripts = [create.string.encode() for create in _views().values()]
    return hashlib.sha256(b"".join([*scripts, *map(Path.read_bytes, described)])).hexdigest()
