"""The flow that a schedule runs: refresh studies, and try again after a temporary error."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any
from uuid import UUID

import psycopg
from filelock import BaseFileLock, FileLock, Timeout
from prefect import Flow, State, Task, flow, task
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.objects import FlowRun, TaskRun
from prefect.runtime import deployment
from prefect.states import Cancelled
from sqlalchemy.exc import DBAPIError

from highground.database.connection import named_url, open_database
from highground.database.queries import execute
from highground.errors import HighgroundError, InputError, RetryableError
from highground.events import say, warn
from highground.home import private_folder
from highground.pipeline.history import reason
from highground.service import studies as published
from highground.shutdown import exit_after
from highground.stages import Build
from highground.study.fingerprints import code_hash
from highground.terminal import show

from .server import PATIENCE_S
from .stages import do_stages, run_name
from .studies import distinct_files, own_name


def _say_crashed(flow: Flow[..., Any], flow_run: FlowRun, state: State[Any]) -> None:
    if flow_run.deployment_id:
        say(f"error: the refresh of {', '.join(flow_run.parameters['study_files'])} was cut off.")


@flow(name="highground-refresh", persist_result=False, on_crashed=[_say_crashed])
def refresh(
    study_files: list[str],
    force: bool = False,
    retries: int = 3,
    retry_delay_s: float = 30,
    dask: str | None = None,
    all_files: list[str] | None = None,
) -> State[Any] | None:
    """Redo what has changed in each study, here or on the Dask cluster at the address `dask`.

    `all_files` are those of the whole schedule, of which no two may publish under one name.
    """
    patient = _refresh_study.with_options(
        retries=retries, retry_delay_seconds=[retry_delay_s * 2**n for n in range(retries)] or 0
    )

    def work() -> None:
        failures: dict[str, Exception] = {}
        with _started(patient, study_files, all_files or study_files, force, dask) as results:
            for file, result in zip(study_files, results, strict=True):
                try:
                    show(f"{time.strftime('%Y-%m-%d %H:%M:%S')}  {result()}")
                except Exception as error:  # one study's trouble must not hold up the others
                    failures[file] = error
        if failures:
            raise _one_error(failures)

    if deployment.id is None:
        work()
        return None

    try:
        with refresh_lock(deployment.id):
            work()
    except Timeout:
        return Cancelled(name="Skipped", message="The last refresh is still under way.")
    except HighgroundError as error:
        say(f"error: {error}")
        raise
    finally:
        # A deployed run has a process to itself, which holds one of the runner's places.
        exit_after(3 * PATIENCE_S, 0)
    return None


def refresh_lock(deployment_id: UUID | str) -> BaseFileLock:
    """Held during a refresh. Unlike a Prefect concurrency limit, it cannot outlast a crash."""
    return FileLock(private_folder("schedules") / f"{deployment_id}.lock", blocking=False)


@contextmanager
def _started(
    patient: Task[..., str], files: list[str], all_files: list[str], force: bool, dask: str | None
) -> Iterator[list[Callable[[], str]]]:
    """For each study, a call that waits for its refresh."""
    named = {file: patient.with_options(task_run_name=run_name(file)) for file in files}
    if dask is None:
        yield [partial(named[file], file, all_files, force) for file in files]
        return
    from .dask import dask_cluster, result_of

    sender = _whereabouts.with_options(
        retries=patient.retries, retry_delay_seconds=patient.retry_delay_seconds
    )()
    shared = {"all_files": all_files, "force": force, "sender": sender}
    with dask_cluster(dask) as runner:
        futures = [runner.submit(named[file], {"study_file": file, **shared}) for file in files]
        yield [partial(result_of, future) for future in futures]


def _should_retry(task: Task[..., Any], task_run: TaskRun, state: State[Any]) -> bool:
    error: object = state.data
    if not isinstance(error, BaseException) or not is_retryable(error):
        return False
    warn(reason(error))
    return True


@task(name="refresh", cache_policy=NO_CACHE, persist_result=False, retry_condition_fn=_should_retry)
def _refresh_study(
    study_file: str, all_files: list[str], force: bool, sender: list[str] | None = None
) -> str:
    # A whole attempt is retried, not one stage: the study's lock goes with a lost connection.
    if sender and sender != _whereabouts.fn():
        hint = "" if named_url() else " (its HIGHGROUND_DATABASE_URL is not set)"
        raise HighgroundError(
            f"a Dask worker has another release of Highground, or another database{hint}. "
            "Give each worker the release and the database of the scheduling process."
        )
    file = published.study_file(study_file).absolute()
    build = Build(file, force=force)  # first, as it records a file that cannot be read
    own_name(str(file), distinct_files(all_files))
    with build:
        unchanged = build.pending == ("publish",)
        do_stages(build)
    return f"{build.study.name}: run {build.published_run_id}{' (unchanged)' if unchanged else ''}"


@task(name="connect", cache_policy=NO_CACHE, persist_result=False, retry_condition_fn=_should_retry)
def _whereabouts() -> list[str]:
    """This release, and a mark of this database that holds under any host name and is no secret."""
    with open_database().connect() as connection:
        return [code_hash(), execute(connection, "admin/catalog/database_mark").scalar_one()]


def _one_error(failures: dict[str, Exception]) -> HighgroundError:
    message = "\n".join(
        reason(error) if file in str(error) else f"{file}: {reason(error)}"
        for file, error in failures.items()
    )
    is_input = all(isinstance(error, InputError) for error in failures.values())
    return InputError(message) if is_input else HighgroundError(message)


def is_retryable(error: object) -> bool:
    """Whether trying again could help. Bad input and failed data tests would only fail again."""
    cause = error.orig if isinstance(error, DBAPIError) else error
    return isinstance(cause, psycopg.OperationalError | RetryableError)
