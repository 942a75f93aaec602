"""A reduction is exact only under the constraints that its argument allows for.

So it must name them, and it is skipped for a problem that has any other.
"""

from collections.abc import Callable
from functools import wraps
from typing import Concatenate, ParamSpec

from .problem import Problem

_P = ParamSpec("_P")
_Reduce = Callable[Concatenate[Problem, _P], Problem]

BASIC = ("capacity", "demand")
ON_SITES = ("budget", "count", "min_shelters", "max_shelters", "min_distance_m")
SHARES = ("min_share", "cover_share")
USUAL = (*BASIC, *ON_SITES, *SHARES, "regret")

# The constraints under which each is exact, by its name. `make bench` empties one to turn it off.
REDUCTIONS: dict[str, tuple[str, ...]] = {}


def reduction(*, exact_under: tuple[str, ...]) -> Callable[[_Reduce[_P]], _Reduce[_P]]:
    """Declare a function that makes a problem smaller, and leaves an optimal plan in it."""

    def guarded(reduce: _Reduce[_P]) -> _Reduce[_P]:
        REDUCTIONS[reduce.__name__] = exact_under

        @wraps(reduce)
        def if_exact(problem: Problem, /, *args: _P.args, **kwargs: _P.kwargs) -> Problem:
            if not problem.has_only(*REDUCTIONS[reduce.__name__]):
                return problem
            with problem.reducing():
                return reduce(problem, *args, **kwargs)

        return if_exact

    return guarded
