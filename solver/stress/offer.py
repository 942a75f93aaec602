"""Plans that may do better over all the draws than the one that is tested.

One grows by whatever adds most over the draws. Another is the optimum of the draws together. Each
takes as many draws as it can in a few seconds, which in a small region is all of them.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from highground.solver.formulation.problem import Problem
from highground.solver.inputs.arrays import Flags
from highground.solver.presolve.budget_bound import values_alone
from highground.solver.search.gains import ExactValues, Gains
from highground.solver.search.greedy_start import greedy_order
from highground.solver.search.optimum import search
from highground.solver.search.stopping import StopRule
from highground.solver.stress.draws import SolvedDraw

_PAIRS_TO_GROW_ON = 100_000
_PAIRS_TO_SOLVE = 15_000


def rival_plans(
    asked: Problem, solved: Sequence[SolvedDraw], own: Flags, stop: StopRule
) -> Iterator[Flags]:
    """`asked` gives the limits, the required sites and the rules on sites."""
    gaining = [each for each in solved if each.deaths_avoided > 0]
    if not gaining:
        return
    if sum(each.problem.pair_count for each in gaining) > _PAIRS_TO_SOLVE:
        asked = asked.among(np.concatenate([_promising(gaining, own), asked.required[len(own) :]]))

    gains = [Gains(*each) for each in _sample(gaining, asked.usable, _PAIRS_TO_GROW_ON)]
    order = greedy_order(asked, values=ExactValues(gains, len(own)))
    grown = None if order is None else np.isin(np.arange(len(asked.site)), order)
    if grown is not None:
        yield grown[: len(own)]

    sample = _sample(gaining, asked.usable, _PAIRS_TO_SOLVE)
    whole = sum(weight for _, weight in sample)
    floods = tuple(
        replace(flood, weight=flood.weight * weight / whole)
        for problem, weight in sample
        for flood in problem.floods
    )
    if found := search(replace(asked, floods=floods, breaks_ties_by_walk=False), stop, grown):
        yield found[0].opened[: len(own)]


def _promising(solved: Sequence[SolvedDraw], own: Flags) -> Flags:
    """The plan's options, those of any draw's best plan, and those that could add most alone."""
    most = np.sum([-each.unit * values_alone(each.problem) for each in solved], axis=0)[: len(own)]
    among: Flags = np.any([own, *(each.opened for each in solved)], axis=0)
    among[np.argsort(-most, kind="stable")[: 2 * own.sum() + 10]] = True
    return among


def _sample(solved: Sequence[SolvedDraw], among: Flags, pairs: int) -> list[tuple[Problem, float]]:
    """The problems of some draws, each with the deaths that a unit of its objective stands for.

    If they do not all fit, each that is kept stands for an equal part of what all of them gain.
    """
    solved = sorted(solved, key=lambda each: each.draw)
    problems = [each.problem.among(among) for each in solved]
    weights = np.array([each.unit for each in solved])
    if (in_all := sum(problem.pair_count for problem in problems)) > pairs:
        deaths = np.array([each.deaths_avoided for each in solved])
        count = max(1, len(solved) * pairs // in_all)
        kept = np.searchsorted(deaths.cumsum(), deaths.sum() * (np.arange(count) + 0.5) / count)
        weights *= np.bincount(kept, minlength=len(solved)) / deaths
    return [each for each in zip(problems, weights.tolist(), strict=True) if each[1]]
