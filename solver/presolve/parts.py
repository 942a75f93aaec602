from dataclasses import dataclass, replace

import numpy as np

from ..formulation.guard import BASIC
from ..formulation.matrix import Rows
from ..formulation.problem import Flood, Names, Pairs, Problem
from ..inputs.arrays import Flags, Ints


@dataclass(frozen=True)
class Part:
    """Its options and cells are numbered afresh, so that the work on it is as small as it is."""

    options: Ints  # in the whole problem
    pairs: tuple[Ints, ...]  # the same, by flood
    problem: Problem  # with no offset


def parts_of(problem: Problem, holding: Flags | None = None) -> list[Part]:
    """No two share a site, a cell in any flood, or a row of the limits. The smallest is first.

    With `holding`, only the parts that have one of those options.
    """
    label, usable = _labels(problem), np.flatnonzero(problem.usable)
    labels = np.unique(label[usable])
    options = _by_label(label[usable], labels)
    pairs = zip(*(_by_label(label[f.pairs.option], labels) for f in problem.floods), strict=True)
    parts = [
        _part(problem, usable[at], of)
        for at, of in zip(options, pairs, strict=True)
        if holding is None or holding[usable[at]].any()
    ]
    return sorted(parts, key=lambda part: part.problem.pair_count)


def independent_parts(problem: Problem) -> list[Pairs]:
    """The same parts of a problem with one flood, as its own pairs. The smallest is first."""
    (flood,) = problem.floods
    if not len(flood.pairs):
        return []
    label = _labels(problem)[flood.pairs.option]
    return sorted((flood.pairs[at] for at in _by_label(label, np.unique(label))), key=len)


def _by_label(label: Ints, labels: Ints) -> list[Ints]:
    """Where each of the sorted `labels` stands in `label`."""
    order = np.argsort(label, kind="stable")
    return np.split(order, np.searchsorted(label[order], labels[1:]))


def _labels(problem: Problem) -> Ints:
    # Imported late: it takes longer than most plans.
    from scipy.sparse import coo_array, csgraph

    options, limits = np.arange(len(problem.site)), problem.limits
    if not replace(problem, limits=Rows.stack([])).has_only(*BASIC):  # it may tie them together
        return np.zeros_like(options)
    links = [(options, problem.site), (limits.column, limits.row)]
    links += [(flood.pairs.option, flood.pairs.cell) for flood in problem.floods]
    starts = np.cumsum([len(options), *(to.max(initial=0) + 1 for _, to in links)])
    option = np.concatenate([option for option, _ in links])
    node = np.concatenate([start + to for start, (_, to) in zip(starts, links, strict=False)])
    used = problem.usable[option]
    graph = coo_array((np.ones(used.sum()), (option[used], node[used])), (starts[-1], starts[-1]))
    return csgraph.connected_components(graph, directed=False)[1][options].astype(np.intp)


def _part(problem: Problem, options: Ints, pairs_by_flood: tuple[Ints, ...]) -> Part:
    floods = list(zip(problem.floods, pairs_by_flood, strict=True))
    cells = np.unique(np.concatenate([flood.pairs.cell[at] for flood, at in floods]))

    def within(flood: Flood, at: Ints) -> Flood:
        pairs = flood.pairs[at]
        cell, option = np.searchsorted(cells, pairs.cell), np.searchsorted(options, pairs.option)
        return replace(
            flood,
            demand=flood.demand[cells],
            capacity=flood.capacity[options],
            opening=flood.opening[options],
            pairs=replace(pairs, cell=cell, option=option),
            offset=0.0,
            multipliers=None if flood.multipliers is None else flood.multipliers[cells],
        )

    column = np.full(len(problem.site), -1)
    column[options] = np.arange(len(options))
    limits, names = problem.limits.on(column[problem.limits.column]), problem.names
    part = replace(
        problem,
        site=np.unique(problem.site[options], return_inverse=True)[1],
        usable=problem.usable[options],
        required=problem.required[options],
        must_fill=problem.must_fill[options],
        floods=tuple(within(flood, at) for flood, at in floods),
        names=Names(names.site[options], names.option[options], names.cell[cells]),
        limits=limits.where(np.isin(np.arange(len(limits)), limits.row)),
    )
    return Part(options, pairs_by_flood, part)
