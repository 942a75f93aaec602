"""Each model and extension against a search of every choice, with the reductions on.

Set HIGHGROUND_TEST_SEEDS for a longer run.
"""

import math
import os
import re
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

from highground.solver import Infeasible, Rules, plan
from tests.solver.brute_force import BruteForce, by_district
from tests.solver.regions import generated, generated_request

pytestmark = pytest.mark.usefixtures("every_reduction")

SEEDS = range(int(os.environ.get("HIGHGROUND_TEST_SEEDS", "8")))
NO_RULES = Rules()
EVERY_RULE = Rules(
    min_shelters={"North": 1}, max_shelters=2, min_share={"South": 0.4}, min_distance_m=2500
)
CASES = {
    "paper": {},
    "expected": {"floods": 3},
    "regret": {"floods": 3, "objective": "regret"},
    "designs and upgrades": {"designs": True},
    "least count": {"rules": Rules(min_shelters=1)},
    "greatest count": {"rules": Rules(max_shelters={"North": 0, "South": 2})},
    "distance": {"rules": Rules(min_distance_m=5000), "designs": True},
    "share": {"rules": Rules(min_share=0.45), "floods": 2},
    "all, expected": {"rules": EVERY_RULE, "floods": 2, "designs": True},
    "all, regret": {"rules": EVERY_RULE, "floods": 2, "designs": True, "objective": "regret"},
    "share of divided cells": {"rules": Rules(min_share={"North": 0.55}), "divided": True},
    "shares of divided cells": {"rules": Rules(min_share=0.45), "floods": 2, "divided": True},
}


@cache
def posed(case, seed):
    """Kept, as each is solved with several bounds, and brute force takes most of the time."""
    return pose(100 * seed + seed % 7 + list(CASES).index(case), **CASES[case])


def pose(seed, floods=1, designs=False, rules=NO_RULES, objective="expected", divided=False):
    candidates = 4 if designs else 5
    region = generated(
        seed, cells=12, candidates=candidates, existing=2, floods=floods, designs=designs
    )
    if divided:
        ids = region.cells.cell_id.unique()
        north = np.random.default_rng(seed).uniform(-0.3, 1.3, len(ids)).clip(0, 1)
        parts = {"North": north, "South": 1 - north}
        frames = (pd.DataFrame({"cell_id": ids, "district": d, "share": parts[d]}) for d in parts)
        region = replace(region, districts=pd.concat(frames))
    request = generated_request(seed, region, rules=rules, floods=objective, fill=seed % 3 == 0)
    return region, request, BruteForce(region, request)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("case", CASES)
def test_agrees_with_brute_force(case, seed):
    region, request, brute = posed(case, seed)
    rules, objective = request.rules, request.floods
    best = brute.best(rules)
    if math.isinf(best):
        with pytest.raises(Infeasible) as refusal:
            plan(region, request)
        check_conflict(brute, rules, str(refusal.value))
        return

    found = plan(region, request)
    sign = -1 if request.model == "coverage" else 1
    overall_sign = 1 if objective == "regret" else sign
    assert (found.status, found.gap) == ("optimal", 0)
    assert overall_sign * found.objective == pytest.approx(best, abs=1e-5)

    new = found.sites[found.sites.built & (found.sites.flood == brute.first)]
    choice = list(zip(new.kind, new.site_id, new.design, strict=True))
    assert set(choice) in map(set, brute.choices(request, rules))
    by_flood = np.array(brute.by_flood(choice, rules))
    assert list(sign * found.indicators.objective) == pytest.approx(by_flood, abs=1e-5)
    if objective == "regret":
        regrets = by_flood - brute.best_by_flood()
        assert list(found.indicators.regret) == pytest.approx(regrets, abs=1e-5)
        plans = np.array([brute.by_flood(each, rules) for each in brute.choices(request, rules)])
        tied = plans[(plans - brute.best_by_flood()).max(axis=1) <= best + 1e-8]
        weights = list(region.floods.values())
        assert by_flood @ weights <= (tied @ weights).min() + 1e-5
    for flood, z in zip(region.floods, by_flood, strict=True):
        check_assignments(brute, found, choice, flood, z)

    for row in found.rule_costs.itertuples():
        alone = rules if row.rule == "all" else Rules(**{row.rule: getattr(rules, row.rule)})
        assert overall_sign * row.objective == pytest.approx(brute.best(alone), abs=1e-5)
        assert row.cost == pytest.approx(brute.best(alone) - brute.best(NO_RULES), abs=1e-5)
    kinds = sum(rule is not None for rule in vars(rules).values())
    assert len(found.rule_costs) == kinds + (kinds > 1)


def check_assignments(brute, found, choice, flood, z):
    """The published rows themselves reach each step's optimum, and meet the shares."""
    rows = list(found.assignments[found.assignments.flood == flood].itertuples())
    assert all(row.people > 1e-7 for row in rows)

    def objective(step, shelters):
        people = [row for row in rows if row.step == step]
        sending = sum(r.people * shelters[r.kind, r.site_id].costs[r.cell_id] for r in people)
        return sending + sum(shelter.opening for shelter in shelters.values())

    new = {option[:2]: brute.new_shelter(flood, *option) for option in choice}
    assert objective("new", new) == pytest.approx(z, abs=1e-5)
    used = {(row.kind, row.site_id) for row in rows if row.step == "existing"}
    old = {site: brute.old_shelter(flood, *site, choice) for site in used}
    sent = {}
    for row in rows:
        sent[row.cell_id] = sent.get(row.cell_id, 0) + row.people * (row.step == "new")
    best = brute.step_5(flood, choice, sent, found.request.rules)
    assert objective("existing", old) == pytest.approx(best, abs=1e-5)

    for district, share in by_district(found.request.rules.min_share).items():
        part = brute.parts(district)
        need = sum(part[c.cell_id] * c.demand for c in brute.cells.values() if c.flood == flood)
        served = sum(part[row.cell_id] * row.people for row in rows if row.step != "fill")
        assert served >= share * need - 1e-6


def check_conflict(brute, rules, message):
    """The rules named cannot hold together, and can without any one of them."""
    named = [
        (name, district or None)
        for name, district in re.findall(r"(m\w+) \([^)]*?(North|South)?(?: served)?\)", message)
    ]

    def only(some):
        kept = NO_RULES
        for name, district in some:
            rule = getattr(rules, name)
            if district:
                rule = by_district(getattr(kept, name)) | {district: by_district(rule)[district]}
            kept = replace(kept, **{name: rule})
        return kept

    assert math.isinf(brute.best(only(named)))
    for spared in named:
        assert math.isfinite(brute.best(only([rule for rule in named if rule != spared])))
