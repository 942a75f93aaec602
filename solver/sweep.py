"""Many plans for one region, a process a core.

The helpers are fresh interpreters that import only this package. `multiprocessing` would either
fork, which is unsafe beside threads, or run the caller's script again.
"""

import os
import pickle
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import IO, Any

from highground.errors import HighgroundError, InputError
from highground.solver.existing import Memory
from highground.solver.network import Network, read_network
from highground.solver.planning import plan_on
from highground.solver.request_checks import check_request
from highground.solver.terms import Infeasible, Plan, Region, Request

_Result = Plan | HighgroundError
_Batch = dict[int, Request]  # by position in the sweep

_HELPER = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    "from highground.solver.sweep import serve; serve()"
)
# A helper takes about as long to start as a few plans take to solve.
_PLANS_A_PROCESS = 4


def plan_many(
    region: Region, requests: Iterable[Request], processes: int | None = None
) -> list[Plan]:
    """The plans that `plan` would give, in order. Raises for the first request that fails."""
    plans = []
    for result in attempt_many(region, requests, processes):
        if isinstance(result, Infeasible):
            raise result
        plans.append(result)
    return plans


def attempt_many(
    region: Region, requests: Iterable[Request], processes: int | None = None
) -> list[Plan | Infeasible]:
    """As `plan_many`, but an impossible request gives its Infeasible in place of a plan."""
    requests = list(requests)
    for request in requests:
        check_request(request)
    if processes is None:
        processes = max(1, min(_cores(), len(requests) // _PLANS_A_PROCESS))
    elif processes < 1:
        raise InputError(f"processes is {processes}. It must be 1 or more.")
    results = _share_out(read_network(region), _batches(requests, processes), processes)
    attempts = []
    for _, result in sorted(results.items()):
        if not isinstance(result, Plan | Infeasible):
            raise result
        attempts.append(result)
    return attempts


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def _batches(requests: list[Request], processes: int) -> deque[_Batch]:
    """Requests with the same weights share most of Model 3, so they travel together."""
    alike: dict[object, list[int]] = {}
    for position, request in enumerate(requests):
        alike.setdefault((request.model, *request.weights), []).append(position)
    size = max(1, len(requests) // (4 * processes))
    return deque(
        {position: requests[position] for position in positions[start : start + size]}
        for positions in alike.values()
        for start in range(0, len(positions), size)
    )


def _share_out(network: Network, batches: deque[_Batch], processes: int) -> dict[int, _Result]:
    """This process works too, so a short sweep may end before its helpers have started."""
    results: dict[int, _Result] = {}
    expected = [(position, request) for batch in batches for position, request in batch.items()]
    memory: Memory = {}

    def work(solve: Callable[[_Batch], dict[int, _Result]]) -> None:
        while batch := _next(batches):
            results.update(solve(batch))

    def feed(helper: _Helper) -> None:
        # A helper that dies loses only time: its batch is solved again below.
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            helper.ask(sys.path, reply=False)
            helper.ask(network)
            helper.is_ready = True
            work(helper.ask)

    helpers = [_Helper() for _ in range(min(processes, len(batches)) - 1)]
    with ThreadPoolExecutor(max(1, len(helpers))) as threads:
        try:
            feeding = [threads.submit(feed, helper) for helper in helpers]
            work(lambda batch: _solve(network, batch, memory))
            for helper, fed in zip(helpers, feeding, strict=True):
                if helper.is_ready:
                    fed.result()
        finally:
            batches.clear()
            for helper in helpers:
                helper.process.kill()
    for helper in helpers:
        helper.close()
    lost = {position: request for position, request in expected if position not in results}
    return results | _solve(network, lost, memory)


def _next(batches: deque[_Batch]) -> _Batch | None:
    try:
        return batches.popleft()
    except IndexError:
        return None


def _solve(network: Network, batch: _Batch, memory: Memory) -> dict[int, _Result]:
    results: dict[int, _Result] = {}
    for position, request in batch.items():
        try:
            results[position] = plan_on(network, request, memory)
        except HighgroundError as error:
            results[position] = error
    return results


class _Helper:
    def __init__(self) -> None:
        self.is_ready = False
        # -P keeps the working folder off the path. The caller reports errors, and Ctrl-C.
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _HELPER],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )

    def ask(self, question: object, *, reply: bool = True) -> Any:
        assert self.process.stdin is not None
        assert self.process.stdout is not None
        _send(question, self.process.stdin)
        return pickle.load(self.process.stdout) if reply else None

    def close(self) -> None:
        with suppress(OSError), self.process:
            pass  # leaving the block closes the pipes and reaps the process


def serve() -> None:
    """A helper's life: read the network, then answer batches until the pipe closes."""
    with os.fdopen(os.dup(1), "wb") as answers, suppress(EOFError):
        os.dup2(2, 1)  # so that nothing SCIP prints can land among the answers
        network, memory = pickle.load(sys.stdin.buffer), Memory()
        _send("ready", answers)
        while True:
            _send(_solve(network, pickle.load(sys.stdin.buffer), memory), answers)


def _send(message: object, pipe: IO[bytes]) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()
