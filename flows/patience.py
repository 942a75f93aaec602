"""Record work in Prefect, but never wait long for it.

Prefect tries to reach a lost server for minutes, and no one setting limits that. So its calls are
made on other threads, which can be left behind. The work stays on the calling thread, where Ctrl-C
reaches it, and Prefect installs no handler for SIGTERM.
"""

from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextvars import Context, ContextVar, copy_context
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from prefect import flow

from highground.background import in_background
from highground.errors import HighgroundError
from highground.events import warn
from highground.flows.server import ANSWER_S, named_server
from highground.shutdown import exit_without_waiting

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")
PATIENCE_S = 10
# Not in a closure: the flow is pickled, with all that it holds, for each task on Dask.
_handover = ContextVar[tuple[Future[Context], Future[None]]]("handover")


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
