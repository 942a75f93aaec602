"""The paper's models as written, for SCIP and for HiGHS: the baseline, and a second opinion.

Every pair has its variable x_ij, a share of the cell's demand, and nothing is reduced or tuned.
It shares no code with highground.solver. `model_1` and `model_3` take one flood, and none of the
extensions. `Extended` takes them all, and counts x_ij in people.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pyscipopt
from numpy.typing import NDArray
from scipy import optimize, sparse

from benchmarks import lives_formulation
from benchmarks.lives_formulation import SITE, Floats, Program
from highground.solver import Region, Request

Ints = NDArray[np.intp]


@dataclass(frozen=True)
class Formulation:
    """Minimise Σ site_cost y + Σ pair_cost x, subject to (1b), (1c) and the limits."""

    cell: Ints  # by pair, as are the next two
    site: Ints
    pair_cost: Floats
    demand: Floats  # by cell
    capacity: Floats  # by site, as are the next three
    site_cost: Floats
    least_y: Floats
    most_y: Floats
    limits: list[tuple[Floats, float, float]]  # (1d): coefficients of y, least and most
    full: bool  # (1b) is an equality


@dataclass(frozen=True)
class Result:
    objective: float  # as minimised: Model 2's is minus the people
    shares: Floats  # x
    proven: bool


Solver = Callable[[Formulation, float], Result | None]


def model_1(region: Region, request: Request) -> Formulation:
    """Model 1, or Model 2 if the request is for coverage."""
    return _formulate(region, request, "candidate", "risk_norm", region.cells["demand"].to_numpy())


def model_3(region: Region, request: Request, demand: Floats) -> Formulation:
    unlimited = Request(model=request.model, weights=request.weights)
    return _formulate(region, unlimited, "existing", "gross_risk_norm", demand)


def demand_left(model: Formulation, result: Result) -> Floats:
    taken = np.bincount(model.cell, result.shares, len(model.demand))
    left: Floats = model.demand * (1 - taken).clip(min=0)
    return left


def _formulate(
    region: Region, request: Request, kind: str, risk_column: str, demand: Floats
) -> Formulation:
    sites = region.sites[region.sites["kind"] == kind]
    pairs = region.pairs[region.pairs["kind"] == kind]
    cell = pd.Index(region.cells["cell_id"]).get_indexer(pd.Index(pairs["cell_id"]))
    site = pd.Index(sites["site_id"]).get_indexer(pd.Index(pairs["site_id"]))
    capacity = sites["capacity"].to_numpy(float)
    population, shelter, evacuation = request.weights
    if request.model == "coverage":
        person_cost, site_cost = np.full(len(pairs), -1.0), np.zeros(len(sites))
    else:
        cell_risk = region.cells[risk_column].to_numpy()[cell]
        person_cost = evacuation * pairs["risk_norm"].to_numpy() - population * cell_risk
        site_cost = shelter * sites["risk_norm"].to_numpy() * capacity

    required = sites["site_id"].isin([*request.require, *(request.sites or ())]).to_numpy()
    allowed = ~sites["site_id"].isin(request.exclude).to_numpy()
    if request.sites is not None:
        allowed &= required
    full = kind == "candidate" and request.model == "risk" and population == 0
    limits, count = [], request.shelters
    if request.budget is not None:
        cost = sites["cost"].to_numpy(float)
        limits.append((cost, -np.inf, request.budget))
        if full:
            spent = cost[required].sum() + np.cumsum(np.sort(cost[allowed & ~required]))
            count = int(required.sum() + (spent <= request.budget).sum())
    if count is not None:
        limits.append((np.ones(len(sites)), count if full else -np.inf, count))
    return Formulation(
        cell=cell,
        site=site,
        pair_cost=person_cost * demand[cell],
        demand=demand,
        capacity=capacity,
        site_cost=site_cost,
        least_y=required.astype(float),
        most_y=allowed.astype(float),
        limits=limits,
        full=full,
    )


def solve_in_scip(model: Formulation, time_limit_s: float = 1e20) -> Result | None:
    """With SCIP's default settings. None if it finds no solution."""
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.setParam("limits/time", time_limit_s)
    y = [
        scip.addVar(vtype="B", lb=least, ub=most, obj=cost)
        for least, most, cost in zip(model.least_y, model.most_y, model.site_cost, strict=True)
    ]
    x = [scip.addVar(obj=cost) for cost in model.pair_cost.tolist()]
    people = model.demand[model.cell].tolist()
    of_site: list[list[int]] = [[] for _ in y]
    of_cell: dict[int, list[int]] = {}
    for pair, (i, j) in enumerate(zip(model.cell.tolist(), model.site.tolist(), strict=True)):
        of_site[j].append(pair)
        of_cell.setdefault(i, []).append(pair)

    for j, capacity in enumerate(model.capacity.tolist()):
        excess = pyscipopt.quicksum(people[p] * x[p] for p in of_site[j]) - capacity * y[j]
        scip.addCons(excess == 0 if model.full else excess <= 0)
    for pairs in of_cell.values():
        scip.addCons(pyscipopt.quicksum(x[p] for p in pairs) <= 1)
    for prices, least, most in model.limits:
        total = pyscipopt.quicksum(price * y[j] for j, price in enumerate(prices.tolist()))
        scip.addCons(total == most if least == most else total <= most)

    scip.optimize()
    if not scip.getNSols():
        return None
    best = scip.getBestSol()
    shares = np.array([scip.getSolVal(best, share) for share in x])
    return Result(scip.getObjVal(), shares, scip.getStatus() == "optimal")


def solve_in_highs(model: Formulation, time_limit_s: float = np.inf) -> Result | None:
    """With HiGHS's default settings, but to a gap of 0 as SCIP is. None if it finds no solution."""
    pairs, sites = len(model.cell), len(model.capacity)
    if not sites:
        return Result(0.0, np.zeros(0), proven=True)
    each = np.arange(pairs)
    load = sparse.coo_array((model.demand[model.cell], (model.site, each)), shape=(sites, pairs))
    taken = sparse.coo_array(
        (np.ones(pairs), (model.cell, each)), (len(model.demand), pairs + sites)
    )
    excess = sparse.hstack([load, sparse.diags_array(-model.capacity)])
    constraints = [
        optimize.LinearConstraint(excess, 0 if model.full else -np.inf, 0),
        optimize.LinearConstraint(taken, -np.inf, 1),
        *(
            optimize.LinearConstraint(np.concatenate([np.zeros(pairs), prices]), least, most)
            for prices, least, most in model.limits
        ),
    ]
    found = optimize.milp(
        np.concatenate([model.pair_cost, model.site_cost]),
        constraints=constraints,
        integrality=np.repeat([0, 1], [pairs, sites]),
        bounds=optimize.Bounds(
            np.concatenate([np.zeros(pairs), model.least_y]),
            np.concatenate([np.full(pairs, np.inf), model.most_y]),
        ),
        options={"mip_rel_gap": 0, "time_limit": time_limit_s},
    )
    if found.x is None or found.fun is None:
        return None
    return Result(found.fun, found.x[:pairs], found.status == 0)


class Extended(lives_formulation.Formulation):
    """Step 4 of Model 1 or 2, as a gain to maximise. Its limits and rules are the lives model's."""

    def __init__(self, region: Region, request: Request, solver: lives_formulation.Solver) -> None:
        needs = None
        if region.districts is not None:
            needs = region.cells[["flood", "cell_id", "demand"]].merge(region.districts)
            needs["need"] = needs["demand"] * needs["share"]
        super().__init__(replace(region, district_needs=needs), request, solver, scale=1)
        self.unit = 1.0
        self._is_full = request.model == "risk" and request.weights[0] == 0

    @property
    def regret_unit(self) -> float:
        return 1.0

    def gain(self, weights: pd.Series) -> Floats:
        gain, offers = super().gain(weights), self.offers
        if self.request.model == "risk":
            risk = offers["risk_norm"] * offers["capacity"] * offers["flood"].map(weights)
            gain[self.options.index] = -self.request.weights[1] * risk.groupby(offers["y"]).sum()
        return gain

    def _pairs(self) -> pd.DataFrame:
        """Those to new places. If a share is asked, those to old places too, which gain nothing."""
        region, (population, _, evacuation) = self.region, self.request.weights
        cells = region.cells[["flood", "cell_id"]].assign(
            need=region.cells["demand"], cell_risk=region.cells["risk_norm"]
        )
        pairs = region.pairs.merge(cells)
        is_old = pairs["kind"] == "existing"
        walk_risk = pairs["risk_norm"].mask(is_old, pairs["upgrade_risk_norm"])
        gain = population * pairs["cell_risk"] - evacuation * walk_risk
        new = pairs.assign(weighted=gain if self.request.model == "risk" else 1.0, is_new=True)
        frames = [new.merge(self.options[SITE].drop_duplicates())]
        if self.request.rules.min_share is not None:
            frames.append(pairs[is_old].assign(weighted=0.0, is_new=False))
        return pd.concat(frames, ignore_index=True)

    def _add_places(self, program: Program) -> None:
        pairs, key = self.pairs, ["flood", *SITE]
        new, old = (pairs[pairs["is_new"] == is_new].groupby(key).groups for is_new in (1, 0))
        y, places = self.offers["y"].to_numpy(), self.offers["capacity"].to_numpy()
        for site, at in self.offers.groupby(key).indices.items():
            x = new.get(site, [])
            least = 0 if self._is_full else -np.inf
            program.add([*x, *y[at]], [*np.ones(len(x)), *-places[at]], least, 0)
        old_places = self.region.sites.set_index(key)["capacity"]
        for site, x in old.items():
            program.add(x, 1, most=old_places[site])

    def _add_limits(self, program: Program, request: Request) -> None:
        super()._add_limits(program, request)
        if not self._is_full or request.sites is not None:
            return
        count = request.shelters
        if count is None:  # the most that the budget buys
            cheapest = self.options.groupby(SITE)["cost"].min().reset_index()
            name = cheapest["site_id"].where(cheapest["kind"] == "candidate")
            cheapest["is_free"] = ~name.isin(request.require)
            costs = cheapest[~name.isin(request.exclude)].sort_values(["is_free", "cost"])["cost"]
            count = int((costs.cumsum() <= request.budget).sum())
        program.add(self.options.index, 1, count, count)
