"""Start a process that cannot outlive this one, however this one ends.

Run as a script, this file is the watcher that cleans up after a parent that was killed. So it uses
the standard library alone.
"""

import os
import shutil
import signal
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any


@contextmanager
def process_group(
    command: Sequence[str], folder: str = "", **options: Any
) -> Iterator["subprocess.Popen[bytes]"]:
    """Run `command` out of reach of Ctrl-C. Afterwards kill all it started, and delete `folder`."""
    guarding = [sys.executable, "-IS", __file__, folder]
    with subprocess.Popen(guarding, stdin=subprocess.PIPE, start_new_session=True) as watcher:
        assert watcher.stdin
        with subprocess.Popen(command, start_new_session=True, **options) as process:
            try:
                watcher.stdin.write(b"%d" % process.pid)
                watcher.stdin.flush()
                yield process
            finally:
                clean_up(str(process.pid), folder)
                watcher.kill()


def clean_up(group: str, folder: str) -> None:
    """Kill the process group and delete the folder. Either may be empty."""
    if group:
        with suppress(ProcessLookupError, PermissionError):  # it has ended already
            os.killpg(int(group), signal.SIGKILL)
    if folder:
        shutil.rmtree(folder, ignore_errors=True)


if __name__ == "__main__":
    clean_up(sys.stdin.read(), sys.argv[1])  # the read ends when the parent does
