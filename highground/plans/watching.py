"""Show the best plan and its gap during a long solve."""

from collections.abc import Iterator
from contextlib import contextmanager

from highground.progress import progress
from highground.solver.search.watch import Standing, watched


@contextmanager
def shown_search() -> Iterator[None]:
    """For the solver's calls within the block."""
    with progress("Solver") as search, watched(lambda standing: search.tell(_in_words(standing))):
        yield


def _in_words(standing: Standing) -> str:
    if standing.best is None:
        return standing.goal
    gap = "not yet known" if standing.gap is None else f"{standing.gap:.2%}"
    return f"{standing.goal}: best {standing.best:,.6g}, gap {gap}"
