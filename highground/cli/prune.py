import argparse
from collections.abc import Sequence
from itertools import groupby
from typing import Any

from sqlalchemy import Row

from highground.cli.plan_options import whole_number
from highground.database.connection import open_database
from highground.database.working_schemas import work_schema
from highground.errors import InputError
from highground.events import say
from highground.service.prune import (
    WorkingTables,
    drop_if_idle,
    prune,
    stored_studies,
    working_tables,
)
from highground.service.studies import find_study, names_a_file
from highground.study import read_study
from highground.terminal import show, table
from highground.wording import counted, listed


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add, count = parser.add_argument, whole_number(0, 100_000)
    add("studies", nargs="*", metavar="STUDY", help="a study file or name (default: all studies)")
    newest = "keep each study's newest N results; a sweep or comparison counts as one"
    add("--keep", type=count, metavar="N", help=newest)
    add("--older-than", type=count, metavar="DAYS", help="keep results newer than this")
    add("--delete", action="store_true", help="delete, instead of only listing")


def main(arguments: argparse.Namespace) -> None:
    if arguments.keep is None and arguments.older_than is None:
        raise InputError("say what to keep: give --keep N, --older-than DAYS, or both.")
    engine = open_database(write=True)
    stored, working = stored_studies(engine), working_tables(engine)
    named = [_name_of(study, stored) for study in arguments.studies]
    keep, days, found = arguments.keep or 0, arguments.older_than or 0, False
    verb = "deleted" if arguments.delete else "would delete"
    for study in dict.fromkeys(named or stored):
        old = prune(engine, study, keep=keep, days=days, delete=arguments.delete)
        parts = [_listed(old)] if old else []
        if (tables := working.pop(work_schema(study), None)) and _may_go(study, tables):
            parts.append(_working_tables(tables.bytes))
        if parts:
            found = True
            show("\n".join([f"{study}: {verb}", *parts]))
    for schema, tables in () if named else working.items():
        if _may_go(schema, tables) and (not arguments.delete or drop_if_idle(engine, schema)):
            found = True
            show(f"A study with no results: {verb}\n{_working_tables(tables.bytes)}")
    if not found:
        show("Nothing to delete.")
    elif not arguments.delete:
        say("Nothing was deleted. Add --delete to delete them.")


def _name_of(study: str, stored: Sequence[str]) -> str:
    """A study whose runs all failed is not published, but takes up room."""
    name = read_study(study).name if names_a_file(study) else study
    return name if name in stored else find_study(study).name


def _may_go(study: str, tables: WorkingTables) -> bool:
    if tables.used_by:
        users = listed(tables.used_by, 10)
        say(f"The working tables of {study} stay, as they are used by {users}.")
    return not tables.used_by


def _working_tables(size: int) -> str:
    return f"  Working tables, {size / 1e6:,.1f} MB. The next run that needs them makes them again."


def _listed(old: Sequence[Row[Any]]) -> str:
    rows = []
    for kind, group in groupby(old, key=lambda row: row.kind):
        _, ids, times = zip(*group, strict=True)
        days = (f"{time:%Y-%m-%d}" for time in (min(times), max(times)))
        rows.append((counted(len(ids), kind), *days, _ranges(ids)))
    return table(("What", "From", "To", "Ids"), rows, text_columns=4)


def _ranges(ids: Sequence[int]) -> str:
    """Such as "1-4, 7"."""
    spans = (list(span) for _, span in groupby(enumerate(ids), lambda pair: pair[1] - pair[0]))
    return ", ".join(f"{s[0][1]}-{s[-1][1]}" if len(s) > 1 else f"{s[0][1]}" for s in spans)
