"""Plans that contain one another, as one Problem."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..inputs.arrays import Floats, Texts
from . import constraints
from .matrix import Rows
from .problem import Flood, Names, Problem


def nested_problem(problems: Sequence[Problem], weights: Floats, options: int) -> Problem:
    """Minimise Σ_t w_t z_t, where each phase t has the options, floods and limits of its problem.

    The first `options` of each are the region's, and y_jt says that option j stands in phase t.
    """
    starts = np.cumsum([0, *(len(problem.site) for problem in problems)])
    site_starts = np.cumsum([0, *(problem.site.max(initial=-1) + 1 for problem in problems)])
    phases = list(enumerate(problems))

    def labels(name: str) -> Texts:
        own = (f"{each},{t + 1}" for t, p in phases for each in getattr(p.names, name))
        return np.array(list(own), dtype=object)

    standing = starts[:-1, None] + np.arange(options)
    usable = np.concatenate([problem.usable for problem in problems])
    names = Names(labels("site"), labels("option"), problems[-1].names.cell)
    earlier, later = standing[:-1].ravel(), standing[1:].ravel()
    limits = [_moved(problem.limits, starts[t], t + 1) for t, problem in phases]
    limits.append(constraints.nested(names, earlier[usable[earlier]], later[usable[earlier]]))
    return replace(
        problems[-1],
        site=np.concatenate([problem.site + site_starts[t] for t, problem in phases]),
        usable=usable,
        required=np.concatenate([problem.required for problem in problems]),
        must_fill=np.concatenate([problem.must_fill for problem in problems]),
        floods=tuple(
            _in_phase(flood, t + 1, weights[t], starts[t], starts[-1])
            for t, problem in phases
            for flood in problem.floods
        ),
        names=names,
        limits=Rows.stack(limits),
        budget=None,
        breaks_ties_by_walk=False,
    )


def _moved(rows: Rows, start: int, phase: int) -> Rows:
    subject = np.array([f"{each},{phase}".removeprefix(",") for each in rows.subject], object)
    return replace(rows, column=rows.column + start, subject=subject)


def _in_phase(flood: Flood, phase: int, weight: float, start: int, options: int) -> Flood:
    around = start, options - start - len(flood.capacity)
    return replace(
        flood,
        name=f"{flood.name},{phase}",
        weight=weight * flood.weight,
        capacity=np.pad(flood.capacity, around),
        opening=np.pad(flood.opening, around),
        pairs=replace(flood.pairs, option=flood.pairs.option + start),
    )
