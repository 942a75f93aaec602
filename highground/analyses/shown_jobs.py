"""A progress bar for work that is shared among cores, or among Dask's workers."""

from collections.abc import Callable, Iterable

from highground.plans.watching import shown_search
from highground.progress import progress
from highground.solver import Infeasible, Plan, Region, Request
from highground.solver.fan_out import Batch, FanOut, Job, on_cores
from highground.solver.sweep import attempt_on


def attempt_shown(
    region: Region, requests: Iterable[Request], fan_out: FanOut = on_cores
) -> list[Plan | Infeasible]:
    """What `solver.attempt_many` gives. It shows the plans done, and any search in this process."""
    with shown_search():
        return attempt_on(shown("Plans", fan_out), region, requests)


def shown(work: str, fan_out: FanOut) -> FanOut:
    """The same, with a bar named `work`."""

    def with_bar(job: Job, on_done: Callable[[Batch], None]) -> None:
        done: set[int] = set()
        with progress(work, job.items) as items:

            def count(batch: Batch) -> None:
                on_done(batch)
                done.update(batch)
                items.reach(len(done))

            fan_out(job, count)

    return with_bar
