"""Model 3, for steps 2 and 5: which existing shelters open, and who goes to them.

With no budget to tie them together, shelters that share no cell are solved apart. In a sweep most
such parts come up again unchanged, so their solutions are remembered.
"""

import hashlib
from dataclasses import dataclass, replace

import numpy as np

from highground.errors import HighgroundError
from highground.solver.arrays import Floats, Ints
from highground.solver.assignment import assign, without_noise
from highground.solver.costs import Costs, useful_pairs
from highground.solver.effort import Effort, Proof
from highground.solver.model import formulate
from highground.solver.network import Network
from highground.solver.problem import Flood, Pairs, Problem, Sending, Solution
from highground.solver.reductions import (
    independent_parts,
    surely_worth_opening,
    without_dominated_pairs,
    without_useless_options,
)
from highground.solver.scip import branch_and_bound, solve_relaxation
from highground.solver.search import search

_WHOLE = 1e-9


@dataclass(frozen=True)
class Sheltering:
    """Model 3 solved for one flood. Its options are the network's sites."""

    cell: Ints
    site: Ints
    people: Floats
    proof: Proof


Memory = dict[bytes, tuple[Sending, Proof]]


def existing_problem(network: Network, costs: Costs, flood: int) -> Problem:
    """Model 3 on all the demand of one flood."""
    cells = network.cells
    return remaining_problem(
        network,
        costs,
        flood,
        demand=cells.demand[flood],
        site_risk=network.sites.risk[flood],
        district=np.full(len(cells.id), -1),
        need=np.zeros(0),
    )


def remaining_problem(
    network: Network,
    costs: Costs,
    flood: int,
    *,
    demand: Floats,
    site_risk: Floats,
    district: Ints,
    need: Floats,
) -> Problem:
    """Model 3 on the demand left, which must serve `need` people in each district."""
    sites, walks = network.sites, network.walks[flood]
    to_existing = sites.existing[walks.site]
    cell, walk_risk = walks.cell[to_existing], walks.risk[to_existing]
    district = np.where(np.append(need, 0)[district] > 0, district, -1)
    pairs = useful_pairs(
        cell=cell,
        option=walks.site[to_existing],
        cost=costs.of_sending(network.cells.gross_risk[flood][cell], walk_risk),
        walk_risk=walk_risk,
        demand=demand,
        capacity=sites.capacity,
        needed=district[cell] >= 0,
    )
    never = np.zeros(len(sites.id), dtype=bool)
    return Problem(
        site=np.arange(len(sites.id)),
        capacity=sites.capacity,
        usable=sites.existing,
        required=never,
        must_fill=never,
        floods=(Flood(1.0, demand, costs.of_opening(site_risk, sites.capacity), pairs, need),),
        district=district,
        breaks_ties_by_walk=costs.ignores_walks,
    )


def shelter(problem: Problem, effort: Effort, memory: Memory) -> Sheltering:
    problem = without_dominated_pairs(without_useless_options(problem))
    (flood,) = problem.floods
    problem = replace(problem, required=surely_worth_opening(problem, flood))
    if problem.has_shares:
        solved = [_solve_part(problem, effort)]
    else:
        solved = []
        # The smallest first, so that one hard part cannot use up the others' time.
        for pairs in sorted(independent_parts(flood.pairs, len(problem.site)), key=len):
            key = _fingerprint(problem, pairs, effort)
            solved.append(memory.get(key) or _solve_part(_part(problem, pairs), effort))
            if solved[-1][1].status != "time limit":
                memory[key] = solved[-1]
    sendings = [Sending(flood.pairs[np.arange(0)], np.zeros(0)), *(sent for sent, _ in solved)]
    return Sheltering(
        cell=np.concatenate([sent.pairs.cell for sent in sendings]),
        site=np.concatenate([sent.pairs.option for sent in sendings]),
        people=np.concatenate([sent.people for sent in sendings]),
        proof=Proof.of_parts(proof for _, proof in solved),
    )


def _part(problem: Problem, pairs: Pairs) -> Problem:
    usable = np.zeros(len(problem.site), dtype=bool)
    usable[pairs.option] = True
    floods = (replace(problem.floods[0], pairs=pairs),)
    return replace(problem, usable=usable, required=problem.required & usable, floods=floods)


def _fingerprint(problem: Problem, pairs: Pairs, effort: Effort) -> bytes:
    """All that a part's solution depends on, within one network."""
    (flood,) = problem.floods
    digest = hashlib.blake2b(repr((effort.gap, problem.breaks_ties_by_walk)).encode())
    by_option = flood.opening[pairs.option], problem.required[pairs.option]
    by_pair = pairs.cell, pairs.option, pairs.cost, pairs.walk_risk, flood.demand[pairs.cell]
    for column in (*by_option, *by_pair):
        digest.update(column.tobytes())
    return digest.digest()


def _solve_part(problem: Problem, effort: Effort) -> tuple[Sending, Proof]:
    in_doubt = (problem.usable & ~problem.required).any()
    found = (_round_and_branch if in_doubt and effort.seconds_left else search)(problem, effort)
    if found is None:
        raise HighgroundError("The existing shelters cannot make up the shares left to them.")
    return found[0].sendings[0], found[1]


def _round_and_branch(problem: Problem, effort: Effort) -> tuple[Solution, Proof] | None:
    """The relaxation seldom opens a shelter by halves. If it does, it is rounded up as a start."""
    pairs = problem.floods[0].pairs
    model = formulate(problem, [np.ones(len(pairs), dtype=bool)])
    values = solve_relaxation(model.program)
    if values is None:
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
    answer = branch_and_bound(model.program, effort, values)
    if answer and (best := assign(problem, model.opened(answer.values))):
        return best, Proof.stopped(answer.status, best.objective, max(answer.bound, relaxed))
    return search(problem, effort)  # a share was met only within SCIP's tolerance
