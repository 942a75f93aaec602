"""Prefect's runner, in a process that a schedule can replace after it has lost its server."""

import os
import pickle
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress

from prefect import serve
from prefect.deployments.runner import RunnerDeployment

from highground.background import in_background
from highground.events import warn
from highground.terminal import show

from .process_group import process_group

_STOP_S = 10
_RESULT = re.compile(rb"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d  .*")  # as a refresh prints it
# A runner that gives up on its server kills the refreshes that are under way. The delay doubles
# with each retry, so these last for years.
_NEVER_GIVE_UP = {"PREFECT_CLIENT_MAX_RETRIES": "30", "PREFECT_CLIENT_RETRY_EXTRA_CODES": "500,504"}


@contextmanager
def runner(
    deployments: Sequence[RunnerDeployment], at_once: int
) -> Iterator["subprocess.Popen[bytes]"]:
    """Carry out the runs of the deployments. Those still under way after the block are ended."""
    with tempfile.TemporaryFile() as orders:
        pickle.dump((deployments, at_once), orders)
        orders.seek(0)
        command = [sys.executable, "-Pm", __name__]
        env = os.environ | _NEVER_GIVE_UP
        with process_group(command, stdin=orders, stdout=subprocess.PIPE, env=env) as process:
            in_background(lambda: _show_results(process.stdout or ()))
            try:
                yield process
            finally:
                process.terminate()  # lets it tell the server which runs it cancels
                with suppress(subprocess.TimeoutExpired):
                    process.wait(_STOP_S)


def _show_results(output: Iterable[bytes]) -> None:
    """Leave out the tracebacks that Prefect prints among them while its server is away."""
    for line in output:
        if result := _RESULT.search(line):
            with suppress(BrokenPipeError):  # keep reading, or the runner would block
                show(result[0].decode(errors="replace"))


if __name__ == "__main__":
    served, limit = pickle.load(sys.stdin.buffer)
    try:
        serve(*served, limit=limit, pause_on_shutdown=False, print_starting_message=False)
    except Exception as error:
        warn(f"Prefect's runner failed: {error!r}")
