"""Model 3, for steps 2 and 5: which existing shelters open, and who goes to them.

With no budget to tie them together, shelters that share no cell are solved apart. In a sweep most
such parts come up again unchanged, so their solutions are remembered.
"""

import hashlib
from dataclasses import dataclass, replace

import numpy as np

from highground.errors import HighgroundError

from ..formulation.formulate import formulate
from ..formulation.guard import BASIC
from ..formulation.problem import Pairs, Problem, Sending, Solution
from ..inputs.arrays import Floats, Ints, totals
from ..inputs.region import RegionArrays, Walks
from ..presolve.parts import independent_parts
from ..presolve.reductions import (
    with_sure_shelters,
    without_dominated_pairs,
    without_useless_options,
)
from .assignment import assign, without_noise
from .optimum import search
from .scip import branch_and_bound, solve_relaxation
from .stopping import Proof, StopRule

_WHOLE = 1e-9


@dataclass(frozen=True)
class Moves:
    cell: Ints
    site: Ints
    people: Floats

    def by_cell(self, region: RegionArrays) -> Floats:
        return totals(self.cell, self.people, len(region.cells.id))

    def by_site(self, region: RegionArrays) -> Floats:
        return totals(self.site, self.people, len(region.sites.id))

    def leaving_early(self, walks: Walks) -> Floats:
        """s x: the people of each move who must leave before the water comes."""
        return self.people * walks.early[walks.find(self.cell, self.site)]


Memory = dict[bytes, tuple[Sending, Proof]]


def shelter(problem: Problem, stop: StopRule, memory: Memory) -> tuple[Moves, Proof]:
    problem = with_sure_shelters(without_dominated_pairs(without_useless_options(problem)))
    (flood,) = problem.floods
    if not problem.has_only(*BASIC):  # nor may a solution be remembered by its pairs alone
        solved = [_solve_part(problem, stop)]
    else:
        solved = []
        # The smallest first, so that one hard part cannot use up the others' time.
        for pairs in independent_parts(problem):
            key = _fingerprint(problem, pairs, stop)
            solved.append(memory.get(key) or _solve_part(_part(problem, pairs), stop))
            if solved[-1][1].status != "time limit":
                memory[key] = solved[-1]
    sendings = [Sending(flood.pairs[np.arange(0)], np.zeros(0)), *(sent for sent, _ in solved)]
    columns = zip(*((s.pairs.cell, s.pairs.option, s.people) for s in sendings), strict=True)
    return Moves(*map(np.concatenate, columns)), Proof.of_parts(proof for _, proof in solved)


def _part(problem: Problem, pairs: Pairs) -> Problem:
    usable = np.zeros(len(problem.site), dtype=bool)
    usable[pairs.option] = True
    floods = (replace(problem.floods[0], pairs=pairs),)
    return replace(problem, usable=usable, required=problem.required & usable, floods=floods)


def _fingerprint(problem: Problem, pairs: Pairs, stop: StopRule) -> bytes:
    """All that a part's solution depends on, within one region."""
    (flood,) = problem.floods
    digest = hashlib.blake2b(repr((stop.gap, problem.breaks_ties_by_walk)).encode())
    by_option = (each[pairs.option] for each in (flood.opening, flood.capacity, problem.required))
    by_pair = pairs.cell, pairs.option, pairs.cost, pairs.walk_risk, flood.demand[pairs.cell]
    for column in (*by_option, *by_pair):
        digest.update(column.tobytes())
    return digest.digest()


def _solve_part(problem: Problem, stop: StopRule) -> tuple[Sending, Proof]:
    undecided = (problem.usable & ~problem.required).any()
    found = (_round_and_branch if undecided and stop.seconds_left else search)(problem, stop)
    if found is None:
        raise HighgroundError("The existing shelters cannot make up the shares left to them.")
    return found[0].sendings[0], found[1]


def _round_and_branch(problem: Problem, stop: StopRule) -> tuple[Solution, Proof] | None:
    """The relaxation seldom opens a shelter by halves. If it does, it is rounded up as a start."""
    pairs = problem.floods[0].pairs
    model = formulate(problem, [np.ones(len(pairs), dtype=bool)])
    if (values := solve_relaxation(model.program)) is None:
        return None
    y = values[: model.program.binaries]
    if (np.minimum(y, 1 - y) <= _WHOLE).all():
        opened, sending = model.opened(values), without_noise(pairs, values[model.x[0]])
        whole = Solution.of(problem, opened, [sending])
        if problem.breaks_ties_by_walk:
            whole = assign(problem, opened) or whole
        return whole, Proof.optimal(whole.objective)

    relaxed = float((model.program.cost * values).sum())
    y[:] = y > 0
    answer = branch_and_bound(model.program, stop, values)
    if answer and (best := assign(problem, model.opened(answer.values))):
        return best, Proof.stopped(answer.status, best.objective, max(answer.bound, relaxed))
    return search(problem, stop)  # a share was met only within SCIP's tolerance
