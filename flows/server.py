"""The Prefect server that flows report to: the user's if one is set, else a temporary one."""

import os
import secrets
import socket
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from urllib.parse import urlsplit

import httpx
from prefect.settings import get_current_settings, temporary_settings

from highground.errors import HighgroundError
from highground.home import home
from highground.terminal import say

_START_S = 180
_ANSWER_S = 20
_DRAIN_S = 10


def named_server() -> str | None:
    """The address in PREFECT_API_URL or in Prefect's profile, without any password."""
    url = get_current_settings().api.url
    if not url:
        return None
    return url.replace(urlsplit(url).netloc, urlsplit(url).netloc.rpartition("@")[2], 1)


def check_server() -> None:
    """Raise HighgroundError unless the server that is set answers, and lets us in."""
    if failure := server_failure():
        raise HighgroundError(
            f"the Prefect server at {named_server()} {failure}. Start it, or fix PREFECT_API_URL "
            "(it ends in /api) and PREFECT_API_AUTH_STRING. `highground run --direct` needs none."
        )


def server_failure(timeout_s: float = _ANSWER_S) -> str | None:
    """What is wrong with the server that is set, if anything."""
    from prefect.client.orchestration import get_client

    try:
        with temporary_settings({"client.max_retries": 0, "api.request_timeout": timeout_s}):
            client = get_client({"timeout": timeout_s}, sync_client=True)
            with client:
                client.hello().json()
    except httpx.HTTPStatusError as error:
        return f"answers {error.response.status_code} {error.response.reason_phrase}"
    except (httpx.HTTPError, httpx.InvalidURL, ValueError):
        return "does not answer"
    return None


@contextmanager
def prefect_server() -> Iterator[None]:
    """Have a server that answers for the length of the block."""
    if named_server():
        check_server()
        yield
        return
    say("Starting a temporary Prefect server. Set PREFECT_API_URL, or add --direct, to skip this.")
    with _temporary_server():
        yield


@contextmanager
def _temporary_server() -> Iterator[None]:
    log = home() / "prefect-server.log"
    log.parent.mkdir(parents=True, exist_ok=True)
    login = f"highground:{secrets.token_hex()}"  # other users of this machine can reach the port
    _bypass_proxy("127.0.0.1")
    # Listening starts here, so no one else can take the port, and requests queue until it is up.
    with socket.create_server(("127.0.0.1", 0)) as listener, log.open("w") as output:
        url = f"http://127.0.0.1:{listener.getsockname()[1]}/api"
        inherited = {k: v for k, v in os.environ.items() if not k.startswith("PREFECT_")}
        server = subprocess.Popen(
            [sys.executable, "-Pm", f"{__package__}.temporary_server", str(listener.fileno())],
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=output,
            env={**inherited, "PREFECT_SERVER_API_AUTH_STRING": login},
            pass_fds=[listener.fileno()],
            start_new_session=True,
        )
    with server, temporary_settings({"api.url": url, "api.auth_string": login, "api.key": None}):
        if server_failure(_START_S):
            raise HighgroundError(
                f"the temporary Prefect server did not start. See {log}, or add --direct."
            )
        try:
            yield
        finally:
            _send_what_is_queued()


def _bypass_proxy(host: str) -> None:
    listed = os.environ.get("no_proxy") or os.environ.get("NO_PROXY")
    if listed != "*":
        os.environ["no_proxy"] = f"{listed},{host}" if listed else host


def _send_what_is_queued() -> None:
    """Left to the end of the process, these would find the server gone, and print tracebacks."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    APILogWorker.drain_all(timeout=_DRAIN_S)
    EventsWorker.drain_all(timeout=_DRAIN_S)
