"""Each reduction is turned off in turn, over every kind of request. Its best gain counts."""

import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from unittest.mock import patch

from benchmarks.request_grid import kinds
from benchmarks.row import Row
from highground.solver import Infeasible, Region, Request, plan
from highground.solver.formulation.guard import REDUCTIONS

LEAST_GAIN = 1.5
_LIMIT_S = 10.0
_NOISE_S = 0.1


def rows(regions: Mapping[str, Region]) -> Iterator[Row]:
    """Each region has request_grid.DESIGNS."""
    cases = {
        f"{name}: {kind}": (kind.of(region), kind.request)
        for name, region in regions.items()
        for kind in kinds()
        if kind.suits(region)
    }
    with_all = {case: _seconds(*cases[case]) for case in cases}
    finished = [case for case in cases if with_all[case] < _LIMIT_S]
    for reduction in REDUCTIONS:
        with patch.dict(REDUCTIONS, {reduction: ()}):
            without = {case: _seconds(*cases[case]) for case in finished}
        best = max(finished, key=lambda case: without[case] / (with_all[case] + _NOISE_S))
        yield Row(best, f"with no {reduction}", with_all[best], without[best], 1 / LEAST_GAIN)


def _seconds(region: Region, request: Request) -> float:
    started = time.perf_counter()
    with suppress(Infeasible):
        plan(region, replace(request, time_limit_s=_LIMIT_S))
    return time.perf_counter() - started
