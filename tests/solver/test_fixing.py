"""What the search knows of plans that it has not tried, against trying every plan."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from highground.solver import Request, Rules
from highground.solver.inputs.rules import read_rules
from highground.solver.models.lives import LivesModel
from highground.solver.models.paper import RiskModel
from highground.solver.presolve.budget_bound import values_alone
from highground.solver.presolve.lagrangian_bound import in_whole_options
from highground.solver.presolve.subgradient import Subgradient
from highground.solver.search import fixing
from highground.solver.search.assignment import assign
from highground.solver.search.choice import _under
from highground.solver.search.fixing import best_sites_alone
from highground.solver.search.stopping import StopRule
from highground.solver.workspace import Workspace
from tests.solver.lives_regions import generated_case
from tests.solver.regions import generated

RULES = (Rules(max_shelters=1), Rules(min_shelters={"North": 1}), Rules(min_distance_m=3000))
ROUNDING = 1e-7


def every_plan(problem):
    free, plans = np.flatnonzero(problem.usable & ~problem.certain), []
    for choice in product([False, True], repeat=len(free)):
        opened = problem.certain.copy()
        opened[free] = choice
        if len(set(problem.site[opened])) == opened.sum() and (plan := assign(problem, opened)):
            plans.append(plan)
    return sorted(plans, key=lambda plan: plan.objective)


@pytest.fixture(scope="module", params=range(12))
def case(request):
    """A problem with designs, a budget and a rule, and all its plans. Half are for the regret."""
    seed = request.param
    region = generated(seed, cells=25, candidates=6, existing=2, floods=2, designs=True)
    chooser = RiskModel(Workspace(region), Request(weights=(0.6, 0.2, 0.2), budget=1500), None)
    problem = chooser.problem(chooser.limits, read_rules(chooser.region, RULES[seed % 3]))
    if seed >= 6:
        best = np.min([plan.by_flood for plan in every_plan(problem)], axis=0)
        problem = replace(_under(problem, best), regret=True)
    return problem, every_plan(problem)


def test_no_plan_is_below_a_bound(case):
    problem, plans = case
    prices = Subgradient(problem)
    first = prices.best.value
    for _ in range(100):
        prices.step(problem, plans[0].objective + 1)
    bound = in_whole_options(problem, prices.best)
    assert first <= bound.value <= plans[0].objective + ROUNDING
    for plan in plans:
        is_shut = problem.usable & ~np.isin(problem.site, problem.site[plan.opened])
        assert (bound.if_opened[plan.opened] <= plan.objective + ROUNDING).all()
        assert (bound.if_shut[is_shut] <= plan.objective + ROUNDING).all()

    opened, floor = best_sites_alone(problem, bound.multipliers, StopRule())
    assert problem.limits.hold(opened)
    assert bound.value - 1e-5 <= floor <= plans[0].objective + 1e-5


def test_every_plan_that_is_nearly_as_good_is_kept(case, monkeypatch):
    monkeypatch.setattr(fixing, "_FEW_PAIRS", 1)
    problem, plans = case
    slack = plans[3].objective - plans[0].objective
    near = fixing.as_good_as(problem, plans[0], slack, StopRule())
    for plan in plans[:4]:
        assert near.usable[plan.opened].all()
        assert set(near.site[near.required]) <= set(near.site[plan.opened])


def test_prices_are_not_improved_once_the_start_is_within_the_gap(monkeypatch):
    monkeypatch.setattr(fixing, "_FEW_PAIRS", 1)
    region = generated(0, cells=100, candidates=40, existing=5)
    chooser = RiskModel(Workspace(region), Request(shelters=8), None)
    problem = chooser.problem(chooser.limits)
    exact = fixing.fix_by_reduced_cost(problem, None, StopRule())
    rough = fixing.fix_by_reduced_cost(problem, None, StopRule(gap=0.2))
    assert fixing.is_near(rough.start, rough.bound.value, StopRule(gap=0.2))
    assert rough.bound.value < exact.bound.value - 1


@pytest.mark.parametrize("seed", range(10))
def test_no_option_adds_more_than_its_value_alone(seed):
    region, _ = generated_case(seed, cells=25, candidates=5, existing=4, reach_m=5000)
    request = Request(model="lives", shelters=3)
    chooser = LivesModel(Workspace(region), request, None)
    problem = chooser.problem(chooser.limits)
    values = values_alone(problem)
    z = {
        frozenset(np.flatnonzero(p.opened & ~problem.certain)): p.objective
        for p in every_plan(problem)
    }
    for plan, objective in z.items():
        for option in plan:
            assert values[option] <= objective - z[plan - {option}] + ROUNDING
