"""The solver against each model's formulation as written, side by side on one region.

Each time runs from the frames to the answer. Where the baseline solves Model 1 alone, the product
plans on the candidates alone, so that neither has a step 5.
"""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TypeVar

import numpy as np

from benchmarks import formulation
from benchmarks.formulation import Result, Solver, solve_in_highs, solve_in_scip
from benchmarks.lives_formulation import Formulation, in_scip
from benchmarks.row import Row
from highground.solver import PAPER_WEIGHTS, Lives, Plan, Region, Request, plan, plan_many

_Answer = TypeVar("_Answer")

TIME_LIMIT_S = 120.0  # for each solve of a baseline
_QUICK_REPEATS = 3
_GREATEST_GAIN = 1000.0  # of a person in the plain lives model, well clear of SCIP's tolerances
_SOLVERS: dict[str, Solver] = {"SCIP": solve_in_scip, "HiGHS": solve_in_highs}


def paper_model(region: Region) -> Iterator[Row]:
    """Time each case. Raises AssertionError if the two sides disagree on an optimum."""
    candidates, twelve = _candidates_only(region), Request(shelters=12)
    sites = candidates.sites
    large = replace(candidates, sites=sites.assign(capacity=500))
    costs = np.random.default_rng(0).integers(300, 900, len(sites)) * 1000
    priced = replace(candidates, sites=sites.sort_values("site_id").assign(cost=costs))
    yield _model_1("Model 1, 12 shelters", candidates, twelve, "SCIP", 0.1, _QUICK_REPEATS)
    yield _model_1("Model 1, 12 shelters", candidates, twelve, "HiGHS", 0.25, _QUICK_REPEATS)
    yield _table_4(region)
    yield _model_1("Hard: 40 shelters of 500 places", large, Request(shelters=40), "SCIP", 1)
    yield _model_1("Hard: unequal costs", priced, Request(budget=7_000_000), "SCIP", 1)


def lives_model(region: Region) -> Iterator[Row]:
    """Both sides find what the existing shelters achieve alone, and then what the plan adds."""
    request = Request(model="lives", budget=7_000_000, lives=Lives(shorten_walks=True))

    def as_written() -> float:
        plain = Formulation(region, request, in_scip, scale=_GREATEST_GAIN)
        best = plain.best(plain.program(request), plain.weights)
        if best is None:
            raise AssertionError("SCIP proved no optimum of the plain formulation")
        return float(plain.weights @ plain.by_flood(best - plain.today()))

    expected, baseline_s = _timed(as_written, _QUICK_REPEATS)
    found, product_s = _timed(lambda: plan(region, request), _QUICK_REPEATS)
    if found.status != "optimal" or not math.isclose(found.objective, expected, rel_tol=1e-6):
        raise AssertionError(f"{found.objective} ({found.status}) is not {expected}")
    yield Row("Lives model, the demo's budget", "as written, in SCIP", product_s, baseline_s, 0.2)


def _candidates_only(region: Region) -> Region:
    sites, pairs = (frame[frame["kind"] == "candidate"] for frame in (region.sites, region.pairs))
    return replace(region, sites=sites, pairs=pairs)


def _model_1(
    case: str, region: Region, request: Request, solver: str, target: float, repeats: int = 1
) -> Row:
    def as_written() -> Result | None:
        return _SOLVERS[solver](formulation.model_1(region, request), TIME_LIMIT_S)

    result, baseline_s = _timed(as_written, repeats)
    found, product_s = _timed(lambda: plan(region, request), repeats)
    _check_agreement(found, result)
    baseline = _described(f"as written, in {solver}", [result])
    return Row(case, baseline, product_s, baseline_s, target)


def _table_4(region: Region) -> Row:
    requests = [Request(weights=w, shelters=count) for count in (6, 12) for w in PAPER_WEIGHTS]

    def both_steps(request: Request) -> tuple[Result | None, Result | None]:
        model = formulation.model_1(region, request)
        new = solve_in_scip(model, TIME_LIMIT_S)
        if new is None:
            return None, None
        left = formulation.demand_left(model, new)
        return new, solve_in_scip(formulation.model_3(region, request, left), TIME_LIMIT_S)

    results, baseline_s = _timed(lambda: [both_steps(request) for request in requests])
    plans, product_s = _timed(lambda: plan_many(region, requests))
    for found, (new, _) in zip(plans, results, strict=True):
        _check_agreement(found, new)
    solves = [result for steps in results for result in steps]
    baseline = _described("as written, in SCIP, one after another", solves)
    return Row("Table 4, 50 plans with Model 3", baseline, product_s, baseline_s, 0.1)


def _timed(work: Callable[[], _Answer], repeats: int = 1) -> tuple[_Answer, float]:
    """The answer, and the least wall time that it took."""
    seconds = math.inf
    for _ in range(repeats):
        started = time.perf_counter()
        answer = work()
        seconds = min(seconds, time.perf_counter() - started)
    return answer, seconds


def _check_agreement(found: Plan, result: Result | None) -> None:
    """A baseline that was stopped may be worse than the product, and never better."""
    if found.status != "optimal":
        raise AssertionError(f"No proven optimum for {found.request}")
    if result is None or math.isclose(
        found.objective, result.objective, rel_tol=1e-6, abs_tol=1e-6
    ):
        return
    if result.proven or result.objective < found.objective:
        raise AssertionError(f"{found.objective} is not {result.objective} for {found.request}")


def _described(baseline: str, results: list[Result | None]) -> str:
    stopped = sum(result is None or not result.proven for result in results)
    if not stopped:
        return baseline
    return f"{baseline} ({stopped} of {len(results)} solves stopped at {TIME_LIMIT_S:.0f} s)"
