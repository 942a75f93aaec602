"""Run any dbt command on a study's working tables.

Nothing here guards the marts: the next run checks their stamp before it trusts them.
"""

import argparse
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import Connection

from highground.database.connection import open_database
from highground.database.queries import execute
from highground.database.working_schemas import (
    built_fingerprint,
    has_working_tables,
    lock_study,
    work_schema,
)
from highground.errors import HighgroundError, InputError
from highground.events import say, warn
from highground.inputs.fingerprint import input_hashes
from highground.inputs.layers.dbt_folder import packages_of, read_own_folder
from highground.pipeline.dbt.process import DbtProcess, Package
from highground.study import Study, read_study
from highground.study.fingerprints import snapshot_fingerprint

Lineage = Callable[[Connection], Package]
_DESCRIBING = ("docs", "list", "ls")
_READING = ("compile", "run-operation", "show", "test")
_BUILDING = ("build", "retry", "run", "seed")


class _Command(NamedTuple):
    words: list[str]
    verb: str | None  # None for one that has no use for the working tables
    target: Path | None  # if the user has named one

    def is_docs(self, action: str) -> bool:
        actions = [word for word in self.words if word in ("generate", "serve")]
        return self.verb == "docs" and actions[:1] == [action]


def run_dbt(study_file: Path, words: Sequence[str], lineage: Lineage) -> int:
    """Returns dbt's exit code. `lineage` describes the published tables, for `dbt docs`."""
    study = read_study(study_file)
    command, schema = _understood(words), work_schema(study.name)
    with open_database(write=True).connect() as connection:
        process = DbtProcess(connection, schema, "docs" if command.verb in _DESCRIBING else "dbt")
        # The web server only reads files, and would hold up every refresh until it is stopped.
        if not command.is_docs("serve"):
            lock_study(connection, study.name)
            packages = packages_of(own_folder := read_own_folder(study))
            for warning in own_folder.warnings if own_folder else ():
                warn(warning)
            with connection.begin():
                if command.verb in _DESCRIBING:
                    packages["published"] = lineage(connection)
                elif command.verb:
                    _check_working_tables(connection, study)
            process.install(packages)
        process.start(*command.words, variables={"DBT_USE_COLORS": str(sys.stdout.isatty())})
        try:
            code = process.exit_code()
        finally:
            process.stop(is_busy=not command.is_docs("serve"))
    if code < 0:
        raise HighgroundError(f"dbt's process was killed. Its logs: {process.folder}")

    page = (command.target or process.target) / "static_index.html"
    if command.is_docs("generate") and code == 0 and page.exists():
        say(f"Open this file in a browser. It needs no server and no network:\n{page}")
    if command.verb in _BUILDING:
        say("That changed only the study's working tables. `highground run` publishes.")
    return code


def _understood(words: Sequence[str]) -> _Command:
    """dbt would take a relative folder to be in its project, which is in Highground's own files."""
    parser = argparse.ArgumentParser("highground dbt STUDY", add_help=False, allow_abbrev=False)
    for flag in ("--target-path", "--log-path", "--state"):
        parser.add_argument(flag, dest=flag, type=lambda path: Path(path).absolute())
    found, rest = parser.parse_known_args(words)
    folders = {flag: path for flag, path in vars(found).items() if path}
    verbs = [word for word in rest if word in (*_DESCRIBING, *_READING, *_BUILDING)]
    verb = verbs[0] if verbs and not {"--help", "-h"} & set(rest) else None
    if verb == "docs" and "generate" in rest and "--static" not in rest:
        rest.append("--static")
    rest += [f"{flag}={path}" for flag, path in folders.items()]
    return _Command(rest, verb, folders.get("--target-path"))


def _check_working_tables(connection: Connection, study: Study) -> None:
    """A test that passes on other data than the analyst has in mind would mislead."""
    schema = work_schema(study.name)
    if not has_working_tables(connection, schema):
        raise InputError(
            f"{study.name} has no working tables: it has not been run in this database, or they "
            "were pruned. Make them with `highground run STUDY --force`."
        )
    last = execute(connection, "pipeline/refreshes/last_worked", study=study.name).one_or_none()
    if last and last.outcome != "published":
        warn(
            f"the working tables are from the refresh of {last.started_at:%Y-%m-%d %H:%M} "
            f"({last.outcome}), and not from the published plan. Some may be missing or empty."
        )
    elif last and last.run_id != last.latest_run_id:
        warn(
            f"the working tables hold the plan of run {last.run_id}, but the study's "
            f"latest is run {last.latest_run_id}."
        )
    built, now = built_fingerprint(connection, schema), None
    with suppress(InputError):
        now = snapshot_fingerprint(study, input_hashes(study))
    if built and not (now and built.startswith(now)):
        warn(
            "the study's files or settings are not those that its working tables were made from. "
            "`highground run STUDY --force` makes them again."
        )
