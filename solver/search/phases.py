"""Plans that contain one another, and gain most over the years in which the money comes.

No phase can do better than its own best plan. So the best plans of the phases give a bound, and a
start is grown from each of them. What the bound leaves open is usually little, and rules out most
sites before SCIP sees all the phases together.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Self

import numpy as np

from ..formulation.guard import BASIC, ON_SITES, SHARES, reduction
from ..formulation.phases import nested_problem
from ..formulation.problem import Problem, Solution
from ..inputs.arrays import Flags, Floats, Ints
from ..inputs.region import Options
from ..presolve.lagrangian_bound import Bound, in_whole_options
from ..presolve.reductions import without_dominated_pairs
from ..presolve.subgradient import Subgradient
from . import watch
from .assignment import assign
from .fixing import is_small
from .optimum import finish, search
from .stopping import Proof, StopRule

Tidy = Callable[[Problem, Solution], Solution]

_PRICE_STEPS = 200
_TIE = 1e-9


@dataclass(frozen=True)
class Years:
    """The phases that bring money. One that brings none only makes the one before count again."""

    phase: Ints  # from 1
    money: Floats  # all that has come by then
    weights: Floats  # the share of the years for which its plan stands

    @classmethod
    def of(cls, phases: Sequence[float]) -> Self:
        money, first, years = np.unique(
            list(accumulate(phases)), return_index=True, return_counts=True
        )
        return cls(first + 1, money, years / len(phases))


@dataclass(frozen=True)
class Phasing:
    phase: Ints  # by option: when it is built, or 0 for never
    given_up: float  # the share by which the finished plan is worse than the best for its money


def search_phases(
    problems: list[Problem], years: Years, options: Options, tidy: Tidy, stop: StopRule
) -> tuple[Solution, Proof, Phasing] | None:
    """The finished plan, or None if the last problem has none. `tidy` takes out what is wasted."""
    phases = _Phases(problems, years.weights, options)
    alone = []
    for t, problem in enumerate(problems):
        # The bound is their sum, so each may use only a part of the gap.
        part = replace(stop.part(1 / (3 * len(problems) - t)), gap=stop.gap / 2)
        with watch.aside(f"phase {years.phase[t]} alone"):
            if (found := search(problem, part)) is None:
                return None
        alone.append(found)
    with watch.searching():  # the searches for one phase are within it
        bests = [tidy(problem, best) for problem, (best, _) in zip(problems, alone, strict=True)]
        floors = np.array([proof.bound for _, proof in alone])

        starts = []
        for start in phases.starts(bests, stop.part(1 / 2)):
            watch.report(phases.objective(start), float(years.weights @ floors))
            starts.append(start)
        plans = min(starts, key=phases.objective)
        plans, proof = phases.improved(plans, bests, floors, stop)
    plans = phases.without_waste(plans, tidy)
    standing = np.array([plan.opened[: len(options.site)] for plan in plans])
    phase = np.where(standing[-1], years.phase[standing.argmax(axis=0)], 0)
    best = bests[-1].objective
    given_up = (plans[-1].objective - best) / abs(best) if best else 0.0
    return plans[-1], proof, Phasing(phase, given_up)


class _Phases:
    """Each list has an entry for each phase."""

    def __init__(self, problems: list[Problem], weights: Floats, options: Options) -> None:
        self._problems, self._weights, self._site = problems, weights, options.site
        self._count = len(options.site)

    def objective(self, plans: Sequence[Solution]) -> float:
        return float(self._weights @ [plan.objective for plan in plans])

    def starts(self, bests: list[Solution], stop: StopRule) -> Iterator[list[Solution]]:
        """Each phase's best plan, cut down for the phases before it and added to for those after.

        To cut down the last always works, as only it has minimums.
        """
        for anchor in reversed(range(len(bests))):
            plans, part = list(bests), stop.part(1 / (anchor + 1))
            for t in reversed(range(anchor)):
                found = self._best(self._within(t, plans[t + 1].opened), bests[t], part)
                assert found is not None, "it is always possible to build nothing"
                plans[t] = found
            for t in range(anchor + 1, len(bests)):
                if not (found := self._best(self._after(t, plans[t - 1]), bests[t], part)):
                    break
                plans[t] = found
            else:
                yield plans
            if not stop.seconds_left or all(a is b for a, b in zip(plans, bests, strict=True)):
                return

    def improved(
        self, plans: list[Solution], bests: list[Solution], floors: Floats, stop: StopRule
    ) -> tuple[list[Solution], Proof]:
        """`floors` are the bounds on each phase alone."""
        objective, floor = self.objective(plans), float(self._weights @ floors)
        proof = Proof.stopped("gap limit", objective, floor)
        if proof.status == "optimal" or objective - floor <= stop.allowed_gap(objective):
            return plans, proof
        bounds = [_bound(*each) for each in zip(self._problems, bests, strict=True)]
        fixed = self._fixed(plans, bounds, floors, objective - floor)
        whole, small = (
            nested_problem(each, self._weights, self._count) for each in (self._problems, fixed)
        )
        start = assign(whole, np.concatenate([plan.opened for plan in plans]))
        multipliers = [price for bound in bounds for price in bound.multipliers.of_cells]
        found = finish(whole, small, start, floor, multipliers, stop)
        assert found is not None, "the start is a plan"
        ends = np.cumsum([len(plan.opened) for plan in plans])
        better = self._assigned(np.split(found[0].opened, ends[:-1]))
        assert better is not None
        return better, found[1]

    def without_waste(self, plans: list[Solution], tidy: Tidy) -> list[Solution]:
        """A shelter waits until it adds something. A cheaper design must do in every phase."""
        for t in range(len(plans)):
            problem = self._after(t, plans[t - 1]) if t else self._problems[0]
            for among in (problem, problem.among(plans[t].opened)):
                lean = tidy(among, assign(among, plans[t].opened) or plans[t]).opened
                if (lean == plans[t].opened).all():
                    break
                later = [self._with_designs(plan.opened, lean) for plan in plans[t + 1 :]]
                other = self._assigned([*(plan.opened for plan in plans[:t]), lean, *later])
                before = self.objective(plans)
                if other and self.objective(other) <= before + _TIE * max(1, abs(before)):
                    plans = other
                    break
        return plans

    def _fixed(
        self, plans: list[Solution], bounds: list[Bound], floors: Floats, room: float
    ) -> list[Problem]:
        """What stands in a phase stands in all later ones, so their losses add up. So too back."""

        def losses(by_phase: list[Floats]) -> Floats:
            own = np.array([each[: self._count] for each in by_phase]) - floors[:, None]
            return np.asarray(self._weights[:, None] * own.clip(min=0))

        if_opened = losses([bound.if_opened for bound in bounds])[::-1].cumsum(axis=0)[::-1]
        if_shut = losses([bound.if_shut for bound in bounds]).cumsum(axis=0)
        fixed = []
        for t, (problem, plan) in enumerate(zip(self._problems, plans, strict=True)):
            kept, required = plan.opened.copy(), problem.required.copy()
            is_used = np.isin(self._site, self._site[kept[: self._count]])
            kept[: self._count] |= if_opened[t] < room
            required[: self._count] |= (if_shut[t] > room) & is_used
            fixed.append(without_dominated_pairs(fixed_in_phase(problem, kept, required)))
        return fixed

    def _best(self, problem: Problem, best: Solution, stop: StopRule) -> Solution | None:
        """`best` is the phase's own, which needs no search if the problem allows it."""
        if (problem.usable >= best.opened).all() and (best.opened >= problem.certain).all():
            return best
        found = search(problem, stop)
        return found and found[0]

    def _within(self, t: int, opened: Flags) -> Problem:
        kept = self._problems[t].usable.copy()
        kept[: self._count] = opened[: self._count]
        return self._problems[t].among(kept)

    def _after(self, t: int, earlier: Solution) -> Problem:
        problem, built = self._problems[t], earlier.opened[: self._count]
        is_taken = np.isin(self._site, self._site[built])
        required = problem.required.copy()
        required[: self._count] |= is_taken
        return replace(self._within(t, built | ~is_taken), required=required)

    def _with_designs(self, opened: Flags, earlier: Flags) -> Flags:
        built, changed = earlier[: self._count], opened.copy()
        is_taken = np.isin(self._site, self._site[built])
        changed[: self._count][is_taken] = built[is_taken]
        return changed

    def _assigned(self, opened: Sequence[Flags]) -> list[Solution] | None:
        plans = [assign(*each) for each in zip(self._problems, opened, strict=True)]
        return None if None in plans else [plan for plan in plans if plan]


def _bound(problem: Problem, best: Solution) -> Bound:
    multipliers = Subgradient(problem)
    for _ in range(_PRICE_STEPS // 4 if is_small(problem) else _PRICE_STEPS):
        multipliers.step(problem, best.objective)
    return in_whole_options(problem, multipliers.best)


@reduction(exact_under=(*BASIC, *ON_SITES, *SHARES))
def fixed_in_phase(problem: Problem, kept: Flags, required: Flags) -> Problem:
    return problem.reduced(kept, required=required)
