"""Many plans for one region, a process a core."""

from collections.abc import Iterable
from functools import partial

from highground.errors import HighgroundError

from .fan_out import Batch, FanOut, Job, on_cores, results_of
from .plan import plan_on
from .types import Infeasible, Plan, Region, Request, checked
from .workspace import Workspace


def plan_many(
    region: Region, requests: Iterable[Request], processes: int | None = None
) -> list[Plan]:
    """The plans that `plan` would give, in order. Raises for the first request that fails."""
    results = attempt_many(region, requests, processes)
    for failure in (each for each in results if isinstance(each, Infeasible)):
        raise failure
    return [each for each in results if isinstance(each, Plan)]


def attempt_many(
    region: Region, requests: Iterable[Request], processes: int | None = None
) -> list[Plan | Infeasible]:
    """As `plan_many`, but an impossible request gives its Infeasible in place of a plan."""
    return attempt_on(partial(on_cores, processes=processes), Workspace(region), requests)


def attempt_on(
    fan_out: FanOut, workspace: Workspace, requests: Iterable[Request]
) -> list[Plan | Infeasible]:
    """The same, on whatever `fan_out` shares the work among."""
    requests = list(requests)
    for request in requests:
        workspace.region_for(checked(request))
    job = Job("sweep", _solve, workspace, len(requests), partial(_batches, requests))
    attempts = results_of(job, fan_out)
    for failure in (each for each in attempts if not isinstance(each, Plan | Infeasible)):
        raise failure
    return attempts


def _batches(requests: list[Request], processes: int) -> list[Batch]:
    """Requests with the same weights share most of Model 3, so they travel together.

    So do those with the same [lives] keys, which share today's optimum.
    Four batches a process are enough to even out the work, and lose little if one dies.
    """
    alike: dict[object, list[int]] = {}
    for position, request in enumerate(requests):
        shared = request.weights if request.chosen_by.has_weights else ()
        alike.setdefault((request.model, request.lives, *shared), []).append(position)
    size = max(1, len(requests) // (4 * processes))
    return [
        {position: requests[position] for position in positions[start : start + size]}
        for positions in alike.values()
        for start in range(0, len(positions), size)
    ]


def _solve(workspace: Workspace, batch: Batch) -> Batch:
    results: dict[int, Plan | HighgroundError] = {}
    for position, request in batch.items():
        try:
            results[position] = plan_on(workspace, request)
        except HighgroundError as error:
            results[position] = error
    return results
