"""Many kinds of request, each beside the faster of plain SCIP and plain HiGHS.

Each time runs from the frames to the answer. The baselines solve what a plan needs: today's
optimum, each flood's own best, the costs of the rules, and step 5. They leave out the ties between
assignments, and the tables of a plan.
"""

import math
import statistics
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate

import numpy as np
import pandas as pd

from benchmarks import formulation
from benchmarks.formulation import Extended
from benchmarks.lives_formulation import SITE, Floats, Formulation, Program, in_highs, in_scip
from benchmarks.row import Row
from highground.solver import Infeasible, Lives, Plan, Region, Request, Rules, judge, plan

# What the study of each region must offer.
DESIGNS = """
[[design]]
name = "standard"
area_m2 = 300
cost = 560_000

[[design]]
name = "large"
area_m2 = 900
capacity = 320
cost = 1_300_000

[upgrade]
cost = 200_000
added_places = 50
"""
# A baseline is stopped after this many times the product's time, but within these seconds.
_PATIENCE, _LEAST_LIMIT_S, _MOST_LIMIT_S = 20, 5.0, 20.0
_PRODUCT_LIMIT_S = 15.0
_ALLOWED_DELAY_S = 0.2
_GREATEST_GAIN = 1000.0  # of a person in the plain lives model, well clear of the tolerances
_REGRET_SLACK = 1e-6
_SOLVERS = {
    "HiGHS": (partial(in_highs, finest=False), formulation.solve_in_highs),
    "SCIP": (in_scip, formulation.solve_in_scip),
}


@dataclass(frozen=True)
class Kind:
    name: str
    request: Request
    has: tuple[str, ...] = ()  # any of "designs", "upgrades", "unequal costs" and "floods"

    def __str__(self) -> str:
        return ", ".join([self.name, *self.has])

    def suits(self, region: Region) -> bool:
        """Whether the region has the floods and the districts that this kind needs."""
        rules = replace(self.request.rules, min_distance_m=None)
        has_districts = region.sites["district"].notna().any()
        has_floods = region.cells["flood"].nunique() > 1
        return (has_districts or rules == Rules()) and (has_floods or "floods" not in self.has)

    def of(self, region: Region) -> Region:
        """The region with only what this kind has."""
        assert region.designs is not None
        assert region.floods is not None
        offered = {"candidate": "designs", "existing": "upgrades"}
        designs = region.designs[region.designs["kind"].map(offered).isin(self.has)]
        region = replace(region, designs=designs if len(designs) else None)
        if "unequal costs" in self.has:
            site, ids = pd.factorize(region.sites["site_id"], sort=True)
            costs = np.random.default_rng(0).integers(300, 900, len(ids)) * 1000
            region = replace(region, sites=region.sites.assign(cost=costs[site]))
        return region if "floods" in self.has else _in_flood(region, next(iter(region.floods)))


def kinds(count: int = 12, budget: float = 8_000_000, share: float = 0.05) -> Iterator[Kind]:
    """Every model meets every extension. `share` of each district must be within reach."""
    both, costs, floods = ("designs", "upgrades"), ("unequal costs",), ("floods",)
    best = Lives(shorten_walks=True)  # the plain model takes nothing out of its plan
    for model in ("risk", "coverage", "lives"):
        counted = Request(model=model, shelters=count)
        paid = Request(model=model, budget=budget, lives=best)
        yield Kind(f"{model}, count", counted)
        yield Kind(f"{model}, count", counted, both)
        for has in (costs, ("designs",), both):
            yield Kind(f"{model}, budget", paid, has)
        yield Kind(f"{model}, count", counted, floods)
        yield Kind(f"{model}, count, regret", replace(counted, floods="regret"), floods)
        for name, request, rules, has in (
            ("budget, min_share", paid, Rules(min_share=share), ()),
            ("budget, max_shelters", paid, Rules(max_shelters=2), costs),
            ("count, min_shelters", counted, Rules(min_shelters=1), ()),
            ("count, min_distance_m", counted, Rules(min_distance_m=2000), both),
        ):
            yield Kind(f"{model}, {name}", replace(request, rules=rules), has)
    for weights in ((0, 1, 1), (1, 0, 1), (1, 1, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)):
        yield Kind(f"weights {weights}, count", Request(weights=weights, shelters=count))
        if sum(weights) == 2:
            yield Kind(f"weights {weights}, budget", Request(weights=weights, budget=budget), both)
    yield Kind("risk, budget", Request(budget=budget), (*floods, *both))
    lives = Request(model="lives", lives=best)
    yield Kind("lives, count, no loss by walking", replace(lives, shelters=count, lives=Lives(0)))
    yield Kind(
        "lives, budget, equity", replace(lives, budget=budget, lives=replace(best, equity=1)), costs
    )
    for has in ((), costs):
        yield Kind("lives, phases", replace(lives, phases=(budget / 3,) * 3), has)
        yield Kind("lives, cover_share", replace(lives, cover_share=0.9), has)


def rows(regions: Mapping[str, Region]) -> Iterator[Row]:
    """Each region has DESIGNS. Raises AssertionError if the sides disagree on an optimum."""
    every = []
    for name, region in regions.items():
        ratios = []
        for kind in kinds():
            if kind.suits(region):
                row = compare(f"{name}: {kind}", kind.of(region), kind.request)
                ratios.append(row.product / row.base)
                yield row
        yield _mean(name, ratios)
        every += ratios
    yield _mean("All", every)


def _mean(name: str, ratios: list[float]) -> Row:
    """A stopped baseline counts with the time that it had, so the true mean may be lower."""
    case = f"{name}: geometric mean of {len(ratios)} ratios"
    return Row(case, "the faster of SCIP and HiGHS", statistics.geometric_mean(ratios), 1, 0.1)


def compare(case: str, region: Region, request: Request) -> Row:
    """A baseline has at least the product's time, and the second no more than the first took."""
    started, found = time.perf_counter(), None
    with suppress(Infeasible):
        found = plan(region, replace(request, time_limit_s=_PRODUCT_LIMIT_S))
    product_s = time.perf_counter() - started
    base_s = max(_LEAST_LIMIT_S, min(_PATIENCE * product_s, _MOST_LIMIT_S), product_s)
    if found is not None and found.status != "optimal":  # at best, that is a draw
        case, base_s = f"{case} (stopped at its time limit)", product_s
    baseline = f"SCIP and HiGHS, both stopped at {base_s:.0f} s"
    for solver in _SOLVERS:
        started, optimum = time.perf_counter(), None
        try:
            with suppress(Infeasible):
                optimum = _Plain(region, request, solver, base_s).optimum()
        except TimeoutError:
            continue
        if (seconds := time.perf_counter() - started) < base_s:
            baseline, base_s = f"as written, in {solver}", seconds
        _check_agreement(case, region, found, optimum)
    if found is None:
        case += " (impossible)"
    return Row(case, baseline, product_s, base_s, 1 + _ALLOWED_DELAY_S / base_s)


def _check_agreement(case: str, region: Region, found: Plan | None, optimum: float | None) -> None:
    """None stands for a request that no plan can meet."""
    if found is None or optimum is None:
        if found is not None or optimum is not None:
            raise AssertionError(f"{case}: only one side finds a plan")
        return
    objective = found.objective
    if found.phases is not None:
        built = found.sites.drop_duplicates(SITE).merge(found.phases)
        years = [built[built["phase"] <= year + 1] for year in range(len(found.request.phases))]
        objective = statistics.mean(each.objective for each in judge(region, years, found.request))
    is_same = math.isclose(objective, optimum, rel_tol=1e-5, abs_tol=1e-6)
    if found.status == "optimal" and not is_same:
        raise AssertionError(f"{case}: {objective} is not {optimum}")


def _in_flood(region: Region, flood: str) -> Region:
    frames = {
        name: frame[frame["flood"] == flood]
        for name, frame in vars(region).items()
        if isinstance(frame, pd.DataFrame) and "flood" in frame
    }
    return replace(region, floods={flood: 1.0}, **frames)


class _Plain:
    """One request in one solver. It raises TimeoutError when its time is up."""

    def __init__(self, region: Region, request: Request, solver: str, seconds: float) -> None:
        self._deadline = time.perf_counter() + seconds
        self._region, self._request = region, request
        self._solver, self._solver_of_step_5 = _SOLVERS[solver]
        self._model = (
            Formulation(region, request, self._solve, _GREATEST_GAIN)
            if request.model == "lives"
            else Extended(region, request, self._solve)
        )

    def optimum(self) -> float:
        """In the terms of a plan's objective. With phases, the mean over the years."""
        model, request = self._model, self._request
        gain = model.gain(model.weights)
        today = model.today() if request.model == "lives" else np.zeros(len(gain))
        if request.phases is not None:
            return self._in_phases(request.phases) - gain @ today
        if request.cover_share is not None:
            request = replace(request, budget=model.least_cost())
        if request.floods == "regret":
            objective, values = self._least_regret(request)
        else:
            values = model.best(model.program(request), model.weights)
            objective = -gain @ values if request.model == "risk" else gain @ values
            if request.model == "lives":  # equity weighs the choice, and not the deaths
                objective = model.weights @ model.by_flood(values - today, "gain")
        if request.rules != Rules():  # the grid asks for one rule at a time
            model.best(model.program(replace(request, rules=Rules())), model.weights)
        if request.model != "lives":
            for flood in model.weights.index:
                self._step_5(flood, values)
        return float(objective)

    def _least_regret(self, request: Request) -> tuple[float, Floats]:
        model, floods = self._model, self._model.weights.index
        gains = np.array([model.gain(pd.Series(1.0 * (floods == f), floods)) for f in floods])
        best = pd.Series((gains * model.best_of_each_flood(request)).sum(axis=1), floods)
        worst = model.least_regret(request, best)[model.worst]
        program = model.with_regret(request, best)
        program.add([model.worst], 1, most=worst + _REGRET_SLACK * max(1, worst))
        return worst * model.regret_unit, model.best(program, model.weights)

    def _in_phases(self, phases: tuple[float, ...]) -> float:
        """The columns are the y of every year, and then the rest of every year."""
        model, years = self._model, len(phases)
        options, columns = len(model.options), model.worst + 1
        y = np.arange(years * options).reshape(years, -1)
        column = np.hstack([y, np.arange(y.size, years * columns).reshape(years, -1)])
        program, gain = Program(y.size, column.size), np.zeros(column.size)
        for year, money in enumerate(accumulate(phases)):
            request = replace(self._request, phases=None, budget=money)
            for own, values, least, most in model.program(request).rows:
                program.add(column[year, own.astype(int)], values, least, most)
            gain[column[year]] = model.gain(model.weights) / years
        for earlier, later in zip(y[:-1].flat, y[1:].flat, strict=True):
            program.add([earlier, later], [1, -1], most=0)
        return float(gain @ self._solve(program, gain / model.unit))

    def _step_5(self, flood: str, values: Floats) -> None:
        """It need not make up a share, which only makes it easier."""
        model, region = self._model, _in_flood(self._region, flood)
        pairs = model.pairs[(model.pairs["flood"] == flood) & model.pairs["is_new"]]
        sent = pd.Series(values[pairs.index]).groupby(pairs["cell_id"].to_numpy()).sum()
        left = region.cells["demand"] - region.cells["cell_id"].map(sent).fillna(0)
        step_5 = formulation.model_3(region, self._request, left.clip(lower=0).to_numpy())
        result = self._solver_of_step_5(step_5, self._seconds_left())
        if result is None or not result.proven:
            raise TimeoutError

    def _solve(self, program: Program, gain: Floats) -> Floats:
        values = self._solver(program, gain, self._seconds_left())
        if values is None:
            raise Infeasible("the plain formulation has no solution")
        return values

    def _seconds_left(self) -> float:
        if (seconds := self._deadline - time.perf_counter()) <= 0:
            raise TimeoutError
        return seconds
