"""dbt's process: its environment, its packages, and an end that leaves no query behind.

dbt keeps global state and is not thread-safe. Apart, it cannot disturb a second study or Prefect,
and the password reaches it through an environment that nothing else shares.
"""

import hashlib
import json
import os
import shutil
import subprocess
import sys
from collections.abc import Mapping
from contextlib import suppress
from multiprocessing.connection import Connection as Pipe
from multiprocessing.connection import wait
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, text
from sqlalchemy.exc import SQLAlchemyError

from highground import dbt_project
from highground.database.connection import driver
from highground.database.queries import execute
from highground.database.session import libpq_variables, set_up_script
from highground.home import private_folder

PROJECT = Path(dbt_project.__file__).parent
Package = Mapping[str, str]  # the text of each file, by its path in the package


class DbtProcess:
    """dbt, aimed at one working schema. `connection` holds the lock of that schema's study.

    A `subfolder` has packages and a parse of its own.
    """

    def __init__(self, connection: Connection, schema: str, subfolder: str = "") -> None:
        self._connection, self._schema = connection, schema
        with connection.begin():
            session = driver(connection)
            server = libpq_variables(session)
            mark = hashlib.sha256(json.dumps(server, sort_keys=True).encode()).hexdigest()[:8]
            self.folder = private_folder("dbt") / f"{schema}-{mark}" / subfolder
            self.target = self.folder / "target"
            self._lock = session.fileno()
            self._environment = {
                **{key: value for key, value in os.environ.items() if not key.startswith("DBT_")},
                **server,
                "DBT_ENV_SECRET_PASSWORD": session.info.password,
                "HIGHGROUND_WORK_DATABASE": connection.scalar(text("select current_database()")),
                "HIGHGROUND_WORK_SCHEMA": schema,
                "HIGHGROUND_SESSION_SET_UP": set_up_script(session),
                "HIGHGROUND_DBT_PACKAGES": str(self.folder / "packages"),
                "DBT_PROJECT_DIR": str(PROJECT),
                "DBT_PROFILES_DIR": str(PROJECT),
                "DBT_TARGET_PATH": str(self.target),
                "DBT_LOG_PATH": str(self.folder),
                "DBT_LOG_LEVEL_FILE": "info",
                "DBT_SEND_ANONYMOUS_USAGE_STATS": "false",
                "DO_NOT_TRACK": "1",
            }
        self.folder.mkdir(parents=True, exist_ok=True)

    def install(self, packages: Mapping[str, Package]) -> None:
        root = self.folder / "packages"
        wanted = {
            root / name / path: content.encode()
            for name, files in packages.items()
            for path, content in files.items()
        }
        if wanted == {file: file.read_bytes() for file in root.rglob("*") if file.is_file()}:
            return
        # A parse that is only patched does not repeat its checks of every name.
        (self.target / "partial_parse.msgpack").unlink(missing_ok=True)
        shutil.rmtree(root, ignore_errors=True)
        for file, content in wanted.items():
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(content)

    def start(self, *arguments: str, variables: Mapping[str, str], **options: Any) -> None:
        """Start `highground.pipeline.dbt.worker`. `options` are Popen's."""
        answers, to_parent = os.pipe()
        self._answers = Pipe(answers, writable=False)
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-Pm", f"{__package__}.worker", str(to_parent), *arguments],
                stdin=subprocess.PIPE,
                pass_fds=[to_parent],
                text=True,
                cwd=self.folder,
                env={**self._environment, **variables},
                start_new_session=True,
                **options,
            )
        finally:
            os.close(to_parent)

    def send(self, command: object) -> None:
        with suppress(BrokenPipeError):
            print(json.dumps(command), file=self._process.stdin, flush=True)

    def answer(self) -> dict[str, Any] | None:
        """Wait for the worker's next message. None if it has ended without one."""
        # An idle connection stirs only when the server ends it. The study's lock is then gone,
        # and dbt must not go on writing beside the next run.
        while self._answers.fileno() not in wait([self._answers.fileno(), self._lock]):
            self.check_connection()
        with suppress(EOFError, OSError):
            message: dict[str, Any] = json.loads(self._answers.recv_bytes())
            return message
        return None

    def exit_code(self) -> int:
        """Wait for the end of dbt's own command line. Negative if a signal ended it."""
        self.answer()
        return self._process.wait()

    def check_connection(self) -> None:
        """If the database went away, raise that: it says more than what dbt made of it."""
        with self._connection.begin():
            self._connection.execute(text("select 1"))

    def stop(self, *, is_busy: bool) -> None:
        """End the process, and if it was at work, its queries."""
        self._process.kill()
        with suppress(BrokenPipeError):
            self._process.communicate()
        self._answers.close()
        # Its queries outlive it for a moment. But if the lock is lost, they may be another run's.
        if is_busy and not self._connection.invalidated:
            with suppress(SQLAlchemyError), self._connection.begin():
                execute(self._connection, "admin/locks/end_stray_queries", name=self._schema)
