"""Real processes, with their output in files, that no test leaves behind."""

import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

PATIENCE_S = 300  # only a test that fails waits this long
SCRIPTS = Path(sys.executable).parent


def wait_until(condition, what):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + PATIENCE_S
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.1)
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


class Process:
    """Starts at once. Leaving its `with` block kills it and its descendants."""

    def __init__(self, *words, env=None):
        self._folder = tempfile.TemporaryDirectory()
        self._out, self._err = (Path(self._folder.name, name) for name in ("out", "err"))
        with self._out.open("w") as out, self._err.open("w") as err:
            self.popen = psutil.Popen(
                [str(word) for word in words],
                stdin=subprocess.DEVNULL,
                stdout=out,
                stderr=err,
                env=env or os.environ,
                cwd=self._folder.name,
                # Tests that a shell starts in the background would pass on a deaf ear to Ctrl-C.
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
            )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in [*self.descendants(), self.popen]:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        self.popen.wait()
        self._folder.cleanup()

    def descendants(self, named=""):
        found = []
        with suppress(psutil.NoSuchProcess):
            for child in self.popen.children(recursive=True):
                with suppress(psutil.NoSuchProcess):
                    found += [child] * (named in " ".join(child.cmdline()))
        return found

    def output(self):
        """All that it has printed so far."""
        return self._out.read_text() + self._err.read_text()

    def wait_for(self, condition, what):
        """As `wait_until`, but fails at once if the process ends first."""

        def is_met():
            has_ended = self.popen.poll() is not None
            value = condition()
            assert value or not has_ended, f"it ended before {what}:\n{self.output()}"
            return value

        return wait_until(is_met, what)

    def wait_to_say(self, words):
        self.wait_for(lambda: words in self.output(), repr(words))

    def finish(self):
        """Wait for the end. Returns the exit code and output."""
        code = self.popen.wait(PATIENCE_S)
        return subprocess.CompletedProcess(
            self.popen.args, int(code), self._out.read_text(), self._err.read_text()
        )

    def kill_outright(self):
        """SIGKILL to this process alone. What it started must then end unaided."""
        orphans = self.descendants()
        self.popen.kill()
        self.popen.wait()
        wait_until(lambda: not any(map(is_alive, orphans)), f"the end of {orphans}")


def start(*words, env=None):
    """Start a command of Highground's."""
    return Process(sys.executable, "-m", "highground", *words, env=env)


def complete(*words, env=None):
    """Run a command of Highground's to its end."""
    with start(*words, env=env) as process:
        return process.finish()
