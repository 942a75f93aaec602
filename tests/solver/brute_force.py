"""Tries every choice of shelters, and assigns people to each with SciPy's linprog.

Written from the formulas in docs/solver.md, and shares no code with the solver.
"""

import math
from collections import defaultdict
from dataclasses import replace
from itertools import combinations, product
from types import SimpleNamespace

import numpy as np
from scipy.optimize import linprog

from highground.solver import Rules
from tests.solver.regions import DISTRICTS

_SCALE = 1e4  # keeps small gains clear of linprog's tolerance


def by_district(rule):
    return (
        rule if isinstance(rule, dict) else {} if rule is None else dict.fromkeys(DISTRICTS, rule)
    )


class BruteForce:
    """Objectives here are minimised, so Model 2's is minus the people."""

    def __init__(self, region, request):
        self.request, self.floods = request, region.floods
        self.districts = region.districts
        self.full = request.model == "risk" and request.weights[0] == 0
        self.cells = {(c.flood, c.cell_id): c for c in region.cells.itertuples()}
        self.sites = {(s.flood, s.kind, s.site_id): s for s in region.sites.itertuples()}
        self.pairs = {(p.flood, p.kind, p.site_id, p.cell_id): p for p in region.pairs.itertuples()}
        designs = [] if region.designs is None else list(region.designs.itertuples())
        self.options = {(d.flood, d.kind, d.site_id, d.design): d for d in designs}
        designed = {key[:3] for key in self.options}
        for key, site in self.sites.items():
            if site.kind == "candidate" and key not in designed:
                self.options[*key, None] = site
        self.first = next(iter(self.floods))
        self.old = [key[1:] for key in self.sites if key[:2] == (self.first, "existing")]
        self._solved = {}

    def best(self, rules):
        """The request's objective under these rules; infinite if no plan meets them."""
        plans = [self.by_flood(choice, rules) for choice in self.choices(self.request, rules)]
        plans = np.array([z for z in plans if np.isfinite(z).all()])
        if not len(plans):
            return math.inf
        if self.request.floods == "regret":
            return (plans - self.best_by_flood()).max(axis=1).min()
        return np.average(plans, axis=1, weights=list(self.floods.values())).min()

    def best_by_flood(self):
        request = replace(self.request, require=())
        if request.sites is not None:
            request = replace(request, sites=None, shelters=len(request.sites))
        return np.min([self.by_flood(c, Rules()) for c in self.choices(request, Rules())], axis=0)

    def choices(self, request, rules):
        """Tuples of (kind, site_id, design)."""
        at_site = {}
        for flood, kind, site_id, design in self.options:
            if flood == self.first:
                at_site.setdefault((kind, site_id), [None]).append((kind, site_id, design))
        every = [tuple(filter(None, choice)) for choice in product(*at_site.values())]
        allowed = [choice for choice in every if self._within_limits(choice, request)]
        if self.full and request.sites is None:
            count = (
                max(map(len, allowed), default=0) if request.shelters is None else request.shelters
            )
            allowed = [choice for choice in allowed if len(choice) == count]
        return [choice for choice in allowed if self._within_rules(choice, rules)]

    def _within_limits(self, choice, request):
        new = {site_id for kind, site_id, _ in choice if kind == "candidate"}
        cost = sum(self.options[self.first, *option].cost for option in choice)
        return (
            new >= set(request.require)
            and not new & set(request.exclude)
            and (request.sites is None or (new == set(request.sites) and len(new) == len(choice)))
            and (request.shelters is None or len(choice) <= request.shelters)
            and (request.budget is None or cost <= request.budget)
        )

    def _within_rules(self, choice, rules):
        sites = [self.sites[self.first, kind, site_id] for kind, site_id, _ in choice]
        districts = [site.district for site in sites]
        points = [(site.x, site.y) for site in sites if site.kind == "candidate"]
        return (
            all(districts.count(d) >= n for d, n in by_district(rules.min_shelters).items())
            and all(districts.count(d) <= n for d, n in by_district(rules.max_shelters).items())
            and all(
                math.dist(*two) >= (rules.min_distance_m or 0) for two in combinations(points, 2)
            )
        )

    def by_flood(self, choice, rules):
        key = tuple(sorted(choice, key=str)), str(rules.min_share)
        if key not in self._solved:
            self._solved[key] = [self._step_4(flood, choice, rules) for flood in self.floods]
        return self._solved[key]

    def _step_4(self, flood, choice, rules):
        shelters = [self.new_shelter(flood, *option) for option in choice]
        if rules.min_share:
            for site in self.old:
                shelter = self.old_shelter(flood, *site, choice)
                shelter.opening, shelter.costs = 0, dict.fromkeys(shelter.costs, 0)
                shelters.append(shelter)
        return self._assign(flood, shelters, {}, rules)

    def step_5(self, flood, choice, sent, rules):
        """Model 3's optimum, once `sent` people of each cell have gone to new shelters."""
        shelters = [self.old_shelter(flood, *site, choice) for site in self.old]
        return min(
            self._assign(flood, some, sent, rules)
            for count in range(len(shelters) + 1)
            for some in combinations(shelters, count)
        )

    def new_shelter(self, flood, kind, site_id, design):
        option = self.options[flood, kind, site_id, design]
        walk = "risk_norm" if kind == "candidate" else "upgrade_risk_norm"
        return self._shelter(option, option.risk_norm, "risk_norm", walk, self.full)

    def old_shelter(self, flood, kind, site_id, choice):
        site = self.sites[flood, kind, site_id]
        upgrades = [
            self.options[flood, *option] for option in choice if option[:2] == (kind, site_id)
        ]
        risk = upgrades[0].upgraded_risk_norm if upgrades else site.risk_norm
        return self._shelter(site, risk, "gross_risk_norm", "risk_norm", full=False)

    def _shelter(self, site, risk, cell_risk, walk_risk, full):
        population, shelter, evacuation = self.request.weights
        coverage = self.request.model == "coverage"
        costs = {
            pair.cell_id: -1
            if coverage
            else evacuation * getattr(pair, walk_risk)
            - population * getattr(self.cells[site.flood, pair.cell_id], cell_risk)
            for key, pair in self.pairs.items()
            if key[:3] == (site.flood, site.kind, site.site_id)
        }
        opening = 0 if coverage else shelter * risk * site.capacity
        return SimpleNamespace(capacity=site.capacity, opening=opening, costs=costs, full=full)

    def parts(self, district):
        """The share of each cell that is in a district."""
        if self.districts is None:
            rows = [(c.cell_id, c.district, 1) for c in self.cells.values()]
        else:
            rows = self.districts[["cell_id", "district", "share"]].to_numpy()
        return defaultdict(float, {c: part for c, name, part in rows if str(name) == district})

    def _assign(self, flood, shelters, sent, rules):
        walks = [(n, cell, cost) for n, s in enumerate(shelters) for cell, cost in s.costs.items()]
        to, origin, cost = np.array([*walks, (-1, -1, 0)]).T  # linprog needs one variable
        cells = [cell for cell in self.cells.values() if cell.flood == flood]
        rows = [(origin == c.cell_id, c.demand - sent.get(c.cell_id, 0) + 1e-10) for c in cells]
        for n, shelter in enumerate(shelters):
            rows.append((to == n, shelter.capacity))
            if shelter.full:
                rows.append((-1 * (to == n), -shelter.capacity))
        for district, share in by_district(rules.min_share).items():
            part = self.parts(district)
            need = sum(part[c.cell_id] * (share * c.demand - sent.get(c.cell_id, 0)) for c in cells)
            rows.append((-np.array([part[cell] for cell in origin]), -need))
        found = linprog(cost, np.array([row for row, _ in rows], float), [most for _, most in rows])
        return found.fun + sum(s.opening for s in shelters) if found.success else math.inf


class LivesBruteForce(BruteForce):
    """Minus the deaths avoided beyond today's, without equity or `district_needs`."""

    def __init__(self, region, request):
        super().__init__(
            replace(region, cells=region.cells.assign(demand=region.cells.need)), request
        )
        self._today = {flood: self._with(flood, (), Rules()) for flood in self.floods}

    def _step_4(self, flood, choice, rules):
        return self._with(flood, choice, rules) - self._today[flood]

    def _with(self, flood, choice, rules):
        places = [self.options[flood, *option] for option in choice]
        places += [self.sites[flood, *site] for site in self.old]
        return self._assign(flood, list(map(self._for_lives, places)), {}, rules) / _SCALE

    def _for_lives(self, site):
        costs = {}
        for key, pair in self.pairs.items():
            cell = self.cells[site.flood, pair.cell_id]
            if key[:3] == (site.flood, site.kind, site.site_id) and cell.need:
                arriving = max(0, 1 - self.request.lives.walk_loss_per_hour * pair.walk_hours)
                mortality = cell.expected_deaths / cell.people_displaced
                costs[pair.cell_id] = -_SCALE * mortality * arriving
        return SimpleNamespace(capacity=site.usable_places, opening=0, costs=costs, full=False)
