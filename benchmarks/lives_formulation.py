"""The lives model as docs/method.md states it, for SCIP and HiGHS: a baseline and a second opinion.

Every pair has its variable, the people sent on it, and nothing is reduced or tuned. Only the gains
are scaled, as they are too small for a solver. It shares no code with highground.solver.
"""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
import pyscipopt
from numpy.typing import ArrayLike, NDArray
from scipy import optimize, sparse

from highground.solver import Region, Request, Rules

Floats = NDArray[np.float64]

SITE = ["kind", "site_id"]
_FINEST = {"mip_abs_gap": 0, "mip_feasibility_tolerance": 1e-9}


@dataclass
class Program:
    """Maximise a sum of variables from 0 upward, of which the first are binary."""

    binaries: int
    columns: int
    rows: list[tuple[Floats, Floats, float, float]] = field(default_factory=list)

    def add(
        self, columns: ArrayLike, values: ArrayLike, least: float = -np.inf, most: float = np.inf
    ) -> None:
        columns = np.asarray(columns)
        self.rows.append((columns, np.full(len(columns), values, dtype=float), least, most))


# None if there is no solution. It raises TimeoutError at its time limit.
Solver = Callable[[Program, Floats], Floats | None]


class Formulation:
    """The columns are y by option, x by flood and pair, and one more for a worst case."""

    def __init__(self, region: Region, request: Request, solver: Solver, scale: float) -> None:
        """`scale` is what the greatest gain becomes."""
        self.region, self.request, self.solver = region, request, solver
        weights = pd.Series(region.floods or {"flood": 1.0})
        self.weights = weights / weights.sum()
        self.offers = _offers(region)
        self.options = self.offers.drop_duplicates("y").set_index("y").sort_index()
        self.pairs = self._pairs()
        self.pairs.index += len(self.options)
        self.worst = len(self.options) + len(self.pairs)
        self.unit = (self.pairs["weighted"].max() if len(self.pairs) else 0) / scale or 1.0

    def _pairs(self) -> pd.DataFrame:
        return gains(self.region, self.request)

    def today(self) -> Floats:
        nothing = self.best(self.program(Request(sites=())), self.weights * 0 + 1)
        assert nothing is not None
        return nothing

    def best(self, program: Program, weights: pd.Series) -> Floats | None:
        return self.solver(program, self.gain(weights) / self.unit)

    def gain(self, weights: pd.Series) -> Floats:
        """Of each column, with the floods so weighted."""
        gain = np.zeros(self.worst + 1)
        gain[self.pairs.index] = self.pairs["weighted"] * self.pairs["flood"].map(weights)
        return gain

    def by_flood(self, values: Floats, gain: str = "weighted") -> pd.Series:
        each = self.pairs[gain] * values[self.pairs.index]
        return each.groupby(self.pairs["flood"]).sum().reindex(self.weights.index, fill_value=0)

    def least_cost(self) -> float | None:
        cost = np.zeros(self.worst + 1)
        cost[self.options.index] = self.options["cost"]
        values = self.solver(self.program(self.request), -cost)
        return None if values is None else float(cost @ values.round())

    def largest_share(self) -> float | None:
        program = self.program(replace(self.request, cover_share=None))
        for flood, need in self.region.cells.groupby("flood")["need"].sum().items():
            x = self.pairs.index[self.pairs["flood"] == flood]
            program.add([*x, self.worst], [*np.ones(len(x)), -need], least=0)
        values = self.solver(program, 1000.0 * (np.arange(program.columns) == self.worst))
        return None if values is None else float(values[self.worst])

    def best_of_each_flood(self, request: Request) -> list[Floats]:
        """With no required site and no rule. A given plan competes with plans of its size."""
        count = request.shelters if request.sites is None else len(request.sites)
        rivals = self.program(
            Request(budget=request.budget, shelters=count, exclude=request.exclude)
        )
        floods = self.weights.index
        found = [self.best(rivals, pd.Series(1.0 * (floods == f), floods)) for f in floods]
        return [values for values in found if values is not None]

    def least_regret(self, request: Request, best: pd.Series) -> Floats | None:
        program = self.with_regret(request, best)
        return self.solver(program, -1000.0 * (np.arange(program.columns) == self.worst))

    def with_regret(self, request: Request, best: pd.Series) -> Program:
        """The program whose last column is no less than the regret in any flood."""
        program, floods = self.program(request), self.weights.index
        for flood, most in best.items():
            gain = self.gain(pd.Series(1.0 * (floods == flood), floods)) / self.regret_unit
            columns = np.flatnonzero(gain)
            program.add([*columns, self.worst], [*gain[columns], 1], least=most / self.regret_unit)
        return program

    @property
    def regret_unit(self) -> float:
        """Gains as large as the objective's would leave a row no digits for its tolerance."""
        return 1000 * self.unit

    def fixed(self, request: Request, values: Floats) -> Floats | None:
        """The best assignment in every flood, to the options that some solution opens."""
        program = self.program(request)
        for y, is_open in enumerate(values[: program.binaries].round()):
            program.add([y], 1, is_open, is_open)
        return self.best(program, self.weights * 0 + 1)

    def program(self, request: Request) -> Program:
        program = Program(len(self.options), self.worst + 1)
        self._add_floods(program, request)
        self._add_limits(program, request)
        self._add_rules_on_sites(program, request.rules)
        return program

    def _add_floods(self, program: Program, request: Request) -> None:
        pairs = self.pairs
        need = pairs["need"].to_numpy()
        for at in pairs.groupby(["flood", "cell_id"]).indices.values():
            program.add(len(self.options) + at, 1, most=need[at[0]])
        self._add_places(program)
        self._add_shares(program, request)

    def _add_places(self, program: Program) -> None:
        region, pairs = self.region, self.pairs
        sites = region.sites.set_index(["flood", *SITE])
        old = (
            sites["usable_places"].where(sites.index.isin(["existing"], level="kind"), 0).to_dict()
        )
        offered = self.offers.groupby(["flood", *SITE]).indices
        y, places = self.offers["y"].to_numpy(), self.offers["usable_places"].to_numpy()
        for site, x in pairs.groupby(["flood", *SITE]).groups.items():
            at = offered.get(site, [])
            program.add([*x, *y[at]], [*np.ones(len(x)), *-places[at]], most=old[site])

    def _add_shares(self, program: Program, request: Request) -> None:
        region, pairs = self.region, self.pairs
        if request.cover_share:
            for flood, need in region.cells.groupby("flood")["need"].sum().items():
                program.add(pairs.index[pairs["flood"] == flood], 1, request.cover_share * need)
        if request.rules.min_share is not None:
            assert region.district_needs is not None
            for (flood, district), homes in region.district_needs.groupby(["flood", "district"]):
                sent = pairs[pairs["flood"] == flood]
                part = sent["cell_id"].map(homes.set_index("cell_id")["need"]) / sent["need"]
                least = _of(request.rules.min_share, district, 0) * homes["need"].sum()
                program.add(sent.index, part.fillna(0), least)

    def _add_limits(self, program: Program, request: Request) -> None:
        options, given = self.options, request.sites
        if request.budget is not None:
            program.add(options.index, options["cost"], most=request.budget)
        if request.shelters is not None:
            program.add(options.index, 1, most=request.shelters)
        for (kind, site_id), y in options.groupby(SITE).groups.items():
            name = site_id if kind == "candidate" else None
            allowed = name not in request.exclude and (given is None or name in given)
            program.add(y, 1, least=name in (*request.require, *(given or ())))
            program.add(y, 1, most=allowed)

    def _add_rules_on_sites(self, program: Program, rules: Rules) -> None:
        if rules == Rules():
            return
        sites = self.region.sites.drop_duplicates(SITE)
        options = self.options[SITE].merge(sites, how="left")
        for district in sites["district"].dropna().unique():
            least = _of(rules.min_shelters, district, 0)
            most = _of(rules.max_shelters, district, np.inf)
            program.add(options.index[options["district"] == district], 1, least, most)
        new = options[options["kind"] == "candidate"]
        x, y = new["x"].to_numpy(), new["y"].to_numpy()
        is_near = np.hypot(x - x[:, None], y - y[:, None]) < (rules.min_distance_m or 0)
        for two in new.index.to_numpy()[np.argwhere(np.triu(is_near, 1))]:
            program.add(two, 1, most=1)


def gains(region: Region, request: Request) -> pd.DataFrame:
    """Each pair with its `gain`, and that gain `weighted` for equity."""
    cells = region.cells
    mortality = (cells["expected_deaths"] / cells["people_displaced"]).fillna(0)
    weight = pd.Series(1.0, cells.index)
    if request.lives.equity:
        mean = np.average(cells["vulnerability"], weights=cells["need"])
        weight = (cells["vulnerability"] / mean) ** request.lives.equity
    cells = cells[["flood", "cell_id", "need"]].assign(mortality=mortality, weight=weight)
    pairs = region.pairs[["flood", "cell_id", *SITE, "walk_hours"]].merge(cells)
    arrives = (1 - request.lives.walk_loss_per_hour * pairs["walk_hours"]).clip(lower=0)
    gain = pairs["mortality"] * arrives
    return pairs.assign(gain=gain, weighted=gain * pairs["weight"])


def _offers(region: Region) -> pd.DataFrame:
    """What can be built, in each flood, with the column `y` of each."""
    offers = region.sites[region.sites["kind"] == "candidate"].assign(design="")
    if region.designs is not None:
        designed = region.designs["site_id"][region.designs["kind"] == "candidate"]
        offers = pd.concat([offers[~offers["site_id"].isin(designed)], region.designs])
    return offers.assign(y=offers.groupby([*SITE, "design"]).ngroup())


def _of(rule: float | Mapping[str, float] | None, district: object, otherwise: float) -> float:
    if isinstance(rule, Mapping):
        return rule.get(str(district), otherwise)
    return otherwise if rule is None else rule


def in_highs(
    program: Program, gain: Floats, time_limit_s: float = np.inf, *, finest: bool = True
) -> Floats | None:
    """To a gap of 0. Unless `finest`, its other settings are the defaults."""
    columns, values, least, most = zip(*program.rows, strict=True)
    starts = np.cumsum([0, *map(len, columns)])
    entries = np.concatenate(values), np.concatenate(columns).astype(int), starts
    matrix = sparse.csr_array(entries, shape=(len(columns), program.columns))
    is_binary = np.arange(program.columns) < program.binaries
    options = {"mip_rel_gap": 0, "time_limit": time_limit_s} | (_FINEST if finest else {})
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Unrecognized options")  # SciPy passes them on
        found = optimize.milp(
            -gain,
            constraints=optimize.LinearConstraint(matrix, least, most),
            integrality=is_binary,
            bounds=optimize.Bounds(0, np.where(is_binary, 1, np.inf)),
            options=options,
        )
    if found.status == 1:
        raise TimeoutError
    if found.status not in (0, 2):
        raise RuntimeError(f"HiGHS gave no answer: {found.message}")
    return found.x


def in_scip(program: Program, gain: Floats, time_limit_s: float = 1e20) -> Floats | None:
    """With SCIP's default settings."""
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.setParam("limits/time", time_limit_s)
    variables = [
        scip.addVar(vtype="B" if column < program.binaries else "C", obj=-each)
        for column, each in enumerate(gain.tolist())
    ]
    for columns, values, least, most in program.rows:
        terms = zip(columns.tolist(), values.tolist(), strict=True)
        total = pyscipopt.quicksum(value * variables[column] for column, value in terms)
        scip.addCons(pyscipopt.ExprCons(total, max(least, -1e20), min(most, 1e20)))
    scip.optimize()
    if scip.getStatus() == "timelimit":
        raise TimeoutError
    if scip.getStatus() != "optimal":
        return None
    best = scip.getBestSol()
    return np.array([scip.getSolVal(best, variable) for variable in variables])
