"""Fan work out to an existing Dask cluster, through Prefect's task runner."""

import logging
import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from typing import TYPE_CHECKING, TypeVar

from prefect import task
from prefect.cache_policies import NO_CACHE
from prefect.futures import PrefectFuture
from prefect.settings import temporary_settings

from highground import __version__
from highground.database.connection import database_failure
from highground.errors import HighgroundError, InputError
from highground.events import say
from highground.wording import counted

from .server import as_flow
from .temporary_server import prefect_server

if TYPE_CHECKING:
    from prefect_dask.task_runners import DaskTaskRunner

    from highground.solver.fan_out import Batch, Job

_Result = TypeVar("_Result")
_THREADS_IF_NONE_YET = 8


def on_dask(address: str, job: "Job", on_done: Callable[["Batch"], None]) -> None:
    """What `solver.fan_out.on_cores` does, on the workers of the scheduler at `address`."""

    def fan_out(dask: str, plans: int) -> None:
        """Solve plans on a Dask cluster."""
        with dask_cluster(dask) as runner:
            # Sent once, as a task: unlike scattered data, Dask restores it after losing a worker.
            shared = runner.submit(_share, {"packed": pickle.dumps((job.work, job.shared))})
            batches = job.batches(sum(_threads(runner)) or _THREADS_IF_NONE_YET)
            common = {"shared": shared, "version": __version__}
            futures = [runner.submit(_do, common | {"batch": pickle.dumps(b)}) for b in batches]
            for future in futures:
                on_done(pickle.loads(result_of(future)))

    check_installed()
    with prefect_server():
        as_flow(fan_out, f"highground-{job.name}")(address, job.items)


def check_installed() -> None:
    if not find_spec("prefect_dask"):
        raise InputError("--dask needs an optional part: pip install prefect-dask")


@contextmanager
def dask_cluster(address: str) -> Iterator["DaskTaskRunner"]:
    """A task runner that is connected to the scheduler at `address`."""
    from prefect_dask.task_runners import DaskTaskRunner

    fix = "Give the address that `dask scheduler` printed, such as tcp://HOST:8786."
    if not address:  # the runner would start a cluster of its own
        raise InputError(f"--dask is empty. {fix}")
    # Tasks carry these settings. A worker that checked the server's version would wait for it.
    unchecked = temporary_settings({"client.server_version_check_enabled": False})
    with unchecked, DaskTaskRunner(address=address) as runner:
        runner.logger.setLevel(logging.WARNING)
        try:
            workers = len(_threads(runner))
        except ValueError:
            raise InputError(f"--dask {address} is not an address. {fix}") from None
        except OSError:
            raise HighgroundError(f"no Dask scheduler answers at {address}. {fix}") from None
        waiting = "" if workers else " Waiting for one to join."
        say(f"The Dask cluster at {address} has {counted(workers, 'worker')}.{waiting}")
        yield runner


def result_of(future: PrefectFuture[_Result]) -> _Result:
    """Wait for a task. A fault of the cluster, unlike one of the work, is explained."""
    try:
        return future.result()
    except Exception as error:
        if isinstance(error, HighgroundError) or database_failure(error):
            raise
        raise HighgroundError(
            f"the Dask cluster failed: {error!r}\n"
            f"Each worker needs Highground {__version__}, and enough memory."
        ) from error


def _threads(runner: "DaskTaskRunner") -> list[int]:
    """Of each worker. Connects, if the runner has not yet."""
    return list(runner.client.nthreads().values())  # type: ignore[no-untyped-call]


# Arguments and results travel as bytes, which Prefect does not search for futures, row by row.
@task(name="region", cache_policy=NO_CACHE, persist_result=False)
def _share(packed: bytes) -> bytes:
    return packed


@task(name="plans", cache_policy=NO_CACHE, persist_result=False)
def _do(shared: bytes, batch: bytes, version: str) -> bytes:
    import highground

    if (own := highground.__version__) != version:
        raise HighgroundError(f"a Dask worker has Highground {own}. Install {version} there.")
    work, common = pickle.loads(shared)
    return pickle.dumps(work(common, pickle.loads(batch)))
