"""The real dbt worker, forked from a process that has imported dbt, with a parse that is kept.

A test then pays for its own models and tests only. Commands in their own process start dbt cold.
"""

import hashlib
import multiprocessing
import os
import subprocess
import sys
from multiprocessing.connection import Connection
from pathlib import Path

_context = multiprocessing.get_context("forkserver")
_context.set_forkserver_preload(
    [
        *("dbt.cli.main", "dbt.adapters.postgres", "dbt.task.build", "dbt.parser.manifest"),
        *("agate", "highground.pipeline.dbt.worker.__main__"),
    ]
)


def popen(command, *, cwd, env, pass_fds, **options):
    """In place of subprocess.Popen. dbt's own command line is left as it is."""
    if command[4:]:
        return subprocess.Popen(command, cwd=cwd, env=env, pass_fds=pass_fds, **options)
    return _Worker(cwd, env, pass_fds[0], options["stderr"].name)


class _Worker:
    def __init__(self, folder, env, answers, log):
        reading, writing = os.pipe()
        self.stdin = os.fdopen(writing, "w")
        with Connection(reading) as commands, Connection(os.dup(answers)) as answering:
            arguments = folder, env, commands, answering, log
            self._process = _context.Process(target=_work, args=arguments, daemon=True)
            self._process.start()
        self.pid, self.kill = self._process.pid, self._process.kill

    def communicate(self):
        self._process.join()
        self.stdin.close()


def _work(folder, env, commands, answers, log):
    from dbt import mp_context

    from highground.pipeline.dbt.worker import __main__ as worker

    # Its named semaphores would outlive the kill that ends this process.
    mp_context._MP_CONTEXT = multiprocessing.get_context("fork")
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(env)
    sys.stdin = os.fdopen(os.dup(commands.fileno()))
    for stream in (1, 2):
        os.dup2(os.open(log, os.O_WRONLY | os.O_APPEND), stream)
    if not any(Path(env["HIGHGROUND_DBT_PACKAGES"]).glob("*")):
        parse = worker.parse
        worker.parse = lambda: _kept(parse, folder.parent, env)
    worker.main(str(answers.fileno()))


def _kept(parse, folder, env):
    """Parses differ only in the working schema, whose name always has the same length."""
    from dbt.contracts.graph.manifest import Manifest
    from dbt.parser.manifest import extended_mashumaro_encoder, extended_mashumuro_decoder

    schema = env["HIGHGROUND_WORK_SCHEMA"].encode()
    any_schema = b"?" * len(schema)
    file = folder / hashlib.sha256(env["HIGHGROUND_WORK_DATABASE"].encode()).hexdigest()
    if not file.exists():
        manifest, mistake = parse()
        assert mistake is None, mistake
        draft = file.with_suffix(f".{os.getpid()}")
        draft.write_bytes(
            manifest.to_msgpack(extended_mashumaro_encoder).replace(schema, any_schema)
        )
        draft.replace(file)
        return manifest, None
    manifest = Manifest.from_msgpack(
        file.read_bytes().replace(any_schema, schema), extended_mashumuro_decoder
    )
    manifest.build_flat_graph()
    return manifest, None
