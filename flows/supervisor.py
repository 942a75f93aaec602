"""Keep deployments served, whatever happens to the Prefect server."""

import signal
import subprocess
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import cast
from uuid import UUID

from prefect.client.orchestration import SyncPrefectClient
from prefect.client.schemas.filters import FlowRunFilter
from prefect.deployments.runner import RunnerDeployment
from prefect.exceptions import ObjectNotFound
from prefect.states import Scheduled

from highground.events import say, warn
from highground.flows.patience import PATIENCE_S
from highground.flows.refresh import refresh_lock
from highground.flows.runner import runner
from highground.flows.server import impatient_client, named_server, server_error, server_failure

_CHECK_EVERY_S = 5


class Supervisor:
    """Deploys and starts a runner, and does both again each time that the server comes back."""

    def __init__(self, deployments: Sequence[RunnerDeployment], at_once: int) -> None:
        self._deployments, self._at_once = deployments, at_once
        self._ids: list[UUID] = []
        self._trouble: str | None = None

    def serve(self) -> None:
        """Carry out the runs until Ctrl-C or SIGTERM, and then pause the deployments."""
        usual = signal.signal(signal.SIGTERM, signal.default_int_handler)
        try:
            while True:
                if self._deploy():
                    with runner(self._deployments, self._at_once) as process:
                        self._watch(process)
                        for its_id in self._ids:
                            with refresh_lock(its_id).acquire(blocking=True):
                                pass
                time.sleep(_CHECK_EVERY_S)
        except KeyboardInterrupt:
            self._pause()
        finally:
            signal.signal(signal.SIGTERM, usual)

    def _deploy(self) -> bool:
        if failure := server_failure():
            if not (failure.is_temporary or self._ids):  # a wrong address or password
                raise server_error(failure)
            self._warn(failure.words)
            return False
        try:
            with impatient_client() as client:
                if self._ids:
                    self._resume(client)
                self._ids = [cast(UUID, deployment.apply()) for deployment in self._deployments]
        except Exception as error:  # Prefect wraps a lost connection in errors of many types
            self._warn(f"did not take the deployments ({error})")
            return False
        if self._trouble:
            say("The Prefect server works, and the schedule continues.")
            self._trouble = None
        return True

    def _resume(self, client: SyncPrefectClient) -> None:
        """Keep a user's pauses, and queue again the runs that were taken but not begun."""
        for deployment, its_id in zip(self._deployments, self._ids, strict=True):
            with suppress(ObjectNotFound):
                deployment.paused = client.read_deployment(its_id).paused
        taken = {"deployment_id": {"any_": self._ids}, "state": {"type": {"any_": ["PENDING"]}}}
        for run in client.read_flow_runs(flow_run_filter=FlowRunFilter.model_validate(taken)):
            client.set_flow_run_state(run.id, Scheduled(), force=True)

    def _watch(self, process: "subprocess.Popen[bytes]") -> None:
        """Return when the runner has ended, or the server is lost or has lost a deployment."""
        while process.poll() is None:
            time.sleep(_CHECK_EVERY_S)
            try:
                with impatient_client() as client:
                    for its_id in self._ids:
                        client.read_deployment(its_id)
            except Exception:
                failure = server_failure()
                self._warn(failure.words if failure else "did not return a deployment")
                return

    def _pause(self) -> None:
        if not self._ids:
            return
        try:
            with impatient_client(PATIENCE_S) as client:
                for its_id in self._ids:
                    client.pause_deployment(its_id)
        except Exception:
            warn(f"the Prefect server at {named_server()} did not pause the schedule.")

    def _warn(self, trouble: str) -> None:
        if trouble != self._trouble:
            warn(f"the Prefect server at {named_server()} {trouble}. Waiting for it.")
        self._trouble = trouble
