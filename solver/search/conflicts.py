from collections.abc import Callable, Sequence

import numpy as np

from highground.wording import amount, counted, listed

from ..formulation.limits import MUST_FILL
from ..formulation.objective import Objective
from ..formulation.problem import Problem
from ..inputs.region import RegionArrays
from ..inputs.rules import Rule
from ..types import Request
from .optimum import is_feasible
from .stopping import StopRule


def why_impossible(
    region: RegionArrays,
    request: Request,
    problem_under: Callable[[Sequence[Rule]], Problem],
    rules: Sequence[Rule],
    stop: StopRule,
) -> str:
    def can_hold(some: list[Rule]) -> bool:
        if some and not stop.seconds_left:
            return True  # the rules named still conflict, but a smaller set may too
        return is_feasible(problem_under(some))

    if not (conflict := _smallest_conflict(list(rules), can_hold)):
        return _why_not_full(region, problem_under([]))
    together = "This rule cannot hold" if len(conflict) == 1 else "These rules cannot all hold"
    return (
        f"{together}{within(request)}: {'; '.join(map(str, conflict))}. "
        f"Relax {'it' if len(conflict) == 1 else 'one of them'}."
    )


def within(request: Request) -> str:
    """The limits of a request, to end a sentence with."""
    applies = {
        f"a budget of {amount(request.money or 0)}": request.money is not None,
        f"a limit of {counted(request.shelters or 0, 'shelter')}": request.shelters is not None,
        "the given plan": request.sites is not None,
        f"{listed(request.require)} required": request.require,
        f"{listed(request.exclude)} excluded": request.exclude,
        "every new shelter full": Objective.of(request).must_fill,
    }
    limits = [limit for limit in applies if applies[limit]]
    return f" with {listed(limits)}" if limits else ""


def _why_not_full(region: RegionArrays, problem: Problem) -> str:
    """The limits alone are checked as they are read, so only the θ1 = 0 rule is left."""
    values = np.array([problem.standalone_values(flood) for flood in problem.floods])
    fillable = np.unique(problem.site[problem.usable & np.isfinite(values).all(axis=0)])
    short = np.setdiff1d(problem.site[problem.required], fillable)
    fix = "or give population risk some weight"
    if len(short):
        names = listed(region.sites.id[short])
        return f"{MUST_FILL}, but too few people can reach {names}. Leave that out, {fix}."
    count = problem.budget.total if problem.budget else len(fillable)
    return (
        f"{MUST_FILL}, and their number is fixed at {amount(count)}, but that many cannot all "
        f"be filled from the people in range. Ask for fewer, {fix}."
    )


def _smallest_conflict(rules: list[Rule], can_hold: Callable[[list[Rule]], bool]) -> list[Rule]:
    """Rules that cannot all hold, none of which can be spared (Junker's QuickXplain)."""

    def narrow(kept: list[Rule], suspects: list[Rule], *, kept_has_grown: bool) -> list[Rule]:
        if kept_has_grown and not can_hold(kept):
            return []
        if len(suspects) <= 1:
            return suspects
        first, second = suspects[: len(suspects) // 2], suspects[len(suspects) // 2 :]
        of_second = narrow(kept + first, second, kept_has_grown=True)
        return narrow(kept + of_second, first, kept_has_grown=bool(of_second)) + of_second

    return narrow([], rules, kept_has_grown=True)
