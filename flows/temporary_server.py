"""A Prefect server for one command, which leaves nothing behind.

Prefect's own temporary server outlives a killed run, and two of them race to migrate the one
database in the user's Prefect folder.
"""

import atexit
import os
import secrets
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from prefect.settings import temporary_settings

from highground.errors import HighgroundError
from highground.events import say
from highground.home import private_file

from . import NO_TELEMETRY
from .process_group import process_group
from .server import SILENT, named_server, server_error, server_failure

_START_S = 180
_own_server: dict[Any, Any] = {}  # its settings, once it runs


@contextmanager
def prefect_server(meanwhile: Callable[[], None] = lambda: None) -> Iterator[None]:
    """Within the block, flows report to the server that is set, or else to a temporary one.

    `meanwhile` is called if there is a wait for that one to start.
    """
    if named_server():
        if failure := server_failure():
            raise server_error(failure)
        yield
    else:
        if not _own_server:
            _own_server.update(_temporary_server(meanwhile))
        with temporary_settings(_own_server):
            yield


def _temporary_server(meanwhile: Callable[[], None]) -> dict[Any, Any]:
    say("Starting a temporary Prefect server. Set PREFECT_API_URL, or add --direct, to skip this.")
    log = private_file("prefect-server.log")
    log.write_text("")
    _bypass_proxy("127.0.0.1")
    # The quick way uses Prefect's internals, which any release may change. Its command is public.
    for quickly in (True, False):
        with ExitStack() as stack:
            if settings := stack.enter_context(_attempt(quickly, log, meanwhile)):
                # No earlier: Prefect's threads send what they have queued as the process ends.
                atexit.register(stack.pop_all().close)
                return settings
    fix = f"See {log}, or add --direct."
    raise HighgroundError(f"the temporary Prefect server did not start. {fix}")


@contextmanager
def _attempt(
    quickly: bool, log: Path, meanwhile: Callable[[], None]
) -> Iterator[dict[Any, Any] | None]:
    """Start a server on an empty database. Gives the settings that reach it, if it works."""
    login = f"highground:{secrets.token_hex()}"  # other users of this machine can reach the port
    with ExitStack() as stack:
        with socket.create_server(("127.0.0.1", 0)) as listener, log.open("a") as output:
            port = listener.getsockname()[1]
            if quickly:
                command = [f"{__package__}.quick_server", str(listener.fileno())]
            else:
                listener.close()
                command = ["prefect", "server", "start", "--host=127.0.0.1", f"--port={port}"]
            folder = tempfile.mkdtemp(prefix="highground-prefect-")
            group = process_group(
                [sys.executable, "-Pm", *command],
                folder,
                cwd=folder,  # away from any prefect.toml or .env that describes another server
                env=_environment(folder, login),
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                pass_fds=[listener.fileno()] if quickly else [],
            )
            server = stack.enter_context(group)
        meanwhile()
        url = f"http://127.0.0.1:{port}/api"
        settings: dict[Any, Any] = {"api.url": url, "api.auth_string": login, "api.key": None}
        with temporary_settings(settings):
            works = _comes_up(server)
        yield settings if works else None


def _comes_up(server: "subprocess.Popen[bytes]") -> bool:
    deadline = time.monotonic() + _START_S
    while (failure := server_failure()) == SILENT:
        if server.poll() is not None or time.monotonic() > deadline:
            break
        time.sleep(0.2)
    return failure is None


def _environment(folder: str, login: str) -> dict[str, str]:
    return {
        **{name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")},
        **NO_TELEMETRY,
        "PREFECT_HOME": folder,
        "PREFECT_SERVER_API_AUTH_STRING": login,
        "PREFECT_SERVER_DATABASE_CONNECTION_URL": f"sqlite+aiosqlite:///{folder}/prefect.db",
        "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
        "PREFECT_SERVER_UI_ENABLED": "false",
    }


def _bypass_proxy(host: str) -> None:
    listed = os.environ.get("no_proxy") or os.environ.get("NO_PROXY")
    if listed != "*":
        os.environ["no_proxy"] = f"{listed},{host}" if listed else host
