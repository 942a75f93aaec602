"""The Prefect server that is set: whether it works, and how to record work there without waiting.

Prefect tries to reach a lost server for minutes, and no one setting limits that. So its calls are
made on other threads, which can be left behind. The work stays on the calling thread, where Ctrl-C
reaches it, and Prefect installs no handler for SIGTERM.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import contextmanager
from contextvars import Context, ContextVar, copy_context
from functools import wraps
from typing import Any, NamedTuple, ParamSpec, TypeVar
from urllib.parse import urlsplit

import httpx
from prefect import flow
from prefect.client.orchestration import SyncPrefectClient, get_client
from prefect.settings import get_current_settings, temporary_settings

from highground.background import in_background
from highground.errors import HighgroundError
from highground.events import warn
from highground.shutdown import exit_without_waiting

ANSWER_S = 20
_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")
PATIENCE_S = 10
# Not in a closure: the flow is pickled, with all that it holds, for each task on Dask.
_handover = ContextVar[tuple[Future[Context], Future[None]]]("handover")


class Failure(NamedTuple):
    """What is wrong with a server. Waiting may help if it is temporary."""

    words: str
    is_temporary: bool


SILENT = Failure("does not answer", is_temporary=True)


def named_server() -> str | None:
    """The address in PREFECT_API_URL or in Prefect's profile, without any password."""
    if not (url := get_current_settings().api.url):
        return None
    return url.replace(urlsplit(url).netloc, urlsplit(url).netloc.rpartition("@")[2], 1)


def server_error(failure: Failure) -> HighgroundError:
    return HighgroundError(
        f"the Prefect server at {named_server()} {failure.words}. Start it, or fix PREFECT_API_URL "
        "(it ends in /api) and PREFECT_API_AUTH_STRING. `highground run --direct` needs none."
    )


def server_failure() -> Failure | None:
    try:
        with impatient_client() as client:
            client.hello().json()
            client.read_flow_runs(limit=1)  # its database must work too
    except httpx.HTTPStatusError as error:
        answer = error.response
        is_busy = answer.is_server_error or answer.status_code in (408, 429)
        return Failure(f"answers {answer.status_code} {answer.reason_phrase}", is_busy)
    except (httpx.UnsupportedProtocol, httpx.InvalidURL, ValueError):  # no API is at that address
        return Failure(SILENT.words, is_temporary=False)
    except httpx.HTTPError:
        return SILENT
    return None


@contextmanager
def impatient_client(timeout_s: float = ANSWER_S) -> Iterator[SyncPrefectClient]:
    """A client that tries each request once."""
    with (
        temporary_settings({"client.max_retries": 0, "api.request_timeout": timeout_s}),
        get_client({"timeout": timeout_s}, sync_client=True) as client,
    ):
        yield client


class FlowNotStartedError(HighgroundError):
    """The Prefect server did not start the flow run, so none of its work was done."""


def as_flow(
    work: Callable[_Arguments, _Result], name: str, run_name: str | None = None
) -> Callable[_Arguments, _Result]:
    """`work` as a flow whose outcome stands, with a warning, if the server is lost meanwhile."""

    def run(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        started: Future[Context] = Future()
        ended: Future[None] = Future()

        def record() -> object:
            _handover.set((started, ended))
            stand_in = wraps(work)(lambda *_, **__: _hand_over())
            its_flow = flow(name=name, flow_run_name=run_name, persist_result=False)(stand_in)
            return its_flow(*args, **kwargs, return_state=True)

        recorded = in_background(record)
        either: list[Future[Any]] = [started, recorded]
        wait(either, ANSWER_S, FIRST_COMPLETED)
        if started.cancel():
            exit_without_waiting()
            raise FlowNotStartedError(f"the Prefect server at {named_server()} started no run.")
        try:
            result = started.result().run(work, *args, **kwargs)
            ended.set_result(None)
            return result
        except BaseException as error:
            ended.set_exception(error)
            raise
        finally:
            _wait_for_record(recorded)

    return run


def _hand_over() -> None:
    """The body of a flow: lend its context to the calling thread, and end as the work does."""
    started, ended = _handover.get()
    started.set_result(copy_context())
    ended.result()


def _wait_for_record(recorded: Future[Any]) -> None:
    # A failure of the work comes back as a state, and Ctrl-C as itself. All else is Prefect's.
    wait([recorded], PATIENCE_S)
    if not recorded.done() or isinstance(recorded.exception(), Exception):
        exit_without_waiting()
        warn(
            f"the Prefect server at {named_server()} failed during the run, so its "
            "record there is incomplete. This does not affect the results."
        )
