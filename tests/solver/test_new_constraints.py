"""A constraint that no reduction knows of still gets the true optimum.

Each one here breaks the argument of some reduction. HiGHS, which reduces nothing, is the judge.
"""

import importlib
import pkgutil
from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

from highground.solver import Infeasible, Request, build_order, cover, plan, presolve
from highground.solver.formulation import constraints, lives, new_shelters
from highground.solver.formulation.constraints import constraint
from highground.solver.formulation.formulate import formulate
from highground.solver.formulation.guard import BASIC, REDUCTIONS, reduction
from highground.solver.formulation.limits import read_limits
from highground.solver.formulation.matrix import Rows
from highground.solver.formulation.objective import Objective
from highground.solver.formulation.problem import Problem
from highground.solver.models.paper import RiskModel
from highground.solver.workspace import Workspace
from highground.study.models import MODELS
from highground.study.plan_keys import Lives
from tests.solver.lives_regions import with_exposure
from tests.solver.regions import by_hand, generated


@constraint
def few_from_each_cell(problem, flood, v):
    """x_ij ≤ 2, so that a site cannot be filled from its best pairs."""
    return Rows.of(v.x, (np.arange(len(v.x)), v.x, 1), upper=2)


@constraint
def nearly_full(problem, flood, v):
    """Σ_i x_ij ≥ 0.9 q_j y_j, even by walks that gain nothing."""
    every = np.arange(len(v.y))
    return Rows.of(
        every, (flood.pairs.option, v.x, 1), (every, v.y, -0.9 * flood.capacity), lower=0
    )


@constraint
def in_twos(options):
    """y_0 = y_1, y_2 = y_3 and so on, so that a site which gains nothing may have to open."""
    row = np.arange(options // 2)
    return Rows.of(row, (row, 2 * row, 1), (row, 2 * row + 1, -1), lower=0, upper=0)


@constraint
def ten_in_all(problem, flood, v):
    """Σ x_ij ≤ 10, which ties together shelters that share no cell."""
    return Rows.of([""], (0, v.x, 1), upper=10)


@constraint
def small_groups(problem, flood, v):
    """x_ij ≤ 5, as in docs/architecture.md"""
    row = np.arange(len(v.x))
    return Rows.of(row, (row, v.x, 1), upper=5)


def add(monkeypatch, build):
    """Follow the docs' recipe, or for a constraint on the sites, add it to their limits."""
    if build is not in_twos:
        monkeypatch.setattr(constraints, "IN_EACH_FLOOD", [*constraints.IN_EACH_FLOOD, build])
        return
    plain = new_shelters.building_problem

    def limited(region, *more):
        problem = plain(region, *more)
        limits = Rows.stack([problem.limits, in_twos(len(region.options.site))])
        return replace(problem, limits=limits)

    for module in (new_shelters, lives):
        monkeypatch.setattr(module, "building_problem", limited)


def optimum_in_highs(problem):
    program = formulate(replace(problem, budget=None)).program
    rows, columns = Rows.stack(program.blocks), len(program.cost)
    matrix = coo_array((rows.value, (rows.row, rows.column)), (len(rows), columns))
    return (
        milp(
            1e4 * program.cost,  # clear of its tolerances, as deaths are small numbers
            integrality=np.arange(columns) < program.binaries,
            bounds=Bounds(program.lower, program.upper),
            constraints=LinearConstraint(matrix, rows.lower, rows.upper),
            options={"mip_rel_gap": 0},
        ).fun
        / 1e4
    )


def best_as_written(region, request):
    """The objective of the plan, with every reduction off. A lives plan's is beyond today's."""
    arrays, objective = Workspace(region).region_for(request), Objective.of(request)
    limits = read_limits(arrays, request, must_fill=False)
    with patch.dict(REDUCTIONS, dict.fromkeys(REDUCTIONS, ())):
        if request.model != "lives":
            problem = new_shelters.new_shelter_problem(arrays, objective, limits)
            return objective.unit * optimum_in_highs(problem)
        problem = lives.lives_problem(arrays, request.lives, limits)
    return optimum_in_highs(problem.among(problem.required)) - optimum_in_highs(problem)


@pytest.mark.usefixtures("every_reduction")
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("build", [small_groups, few_from_each_cell, ten_in_all, in_twos])
@pytest.mark.parametrize("model", MODELS)
def test_the_recipe_gives_the_optimum_of_every_model(monkeypatch, model, build, seed):
    region = generated(seed, cells=20, candidates=6, existing=3, reach_m=3500)
    region = with_exposure(seed, region, 1.0)
    request = Request(model, (0.5, 0.5, 1), budget=2500, lives=Lives(shorten_walks=True))
    add(monkeypatch, build)

    found = plan(region, request)

    assert found.status == "optimal"
    assert found.objective == pytest.approx(best_as_written(region, request), rel=1e-5, abs=1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_the_order_of_building_and_what_is_left_unbuilt_follow_it_too(monkeypatch, seed):
    region = with_exposure(seed, generated(seed, cells=30, candidates=8, existing=3), 1.0)
    add(monkeypatch, small_groups)

    found = plan(region, Request(model="lives", budget=2500))
    (order,) = build_order(region, [found.sites[found.sites.built]])

    assert found.assignments.people.max() <= 5 + 1e-6
    assert order.deaths_avoided.sum() == pytest.approx(found.objective)
    assert (order.people_added >= 1 - 1e-6).all()


@pytest.mark.usefixtures("every_reduction")
@pytest.mark.parametrize("seed", range(4))
def test_a_constraint_that_needs_walks_that_gain_nothing(monkeypatch, seed):
    region = generated(seed, cells=30, candidates=8, existing=0, reach_m=3500)
    request = Request(weights=(0.5, 0.5, 1), budget=2500)
    add(monkeypatch, nearly_full)
    assert plan(region, request).objective == pytest.approx(best_as_written(region, request))


def test_a_reduction_cannot_be_written_without_its_guard():
    problem = RiskModel(Workspace(generated(0, cells=9, candidates=3, existing=0)), Request(), None)
    problem = problem.plain_problem(problem.limits)

    def drop_all(problem):
        return problem.reduced(~problem.usable)

    with pytest.raises(RuntimeError, match="@reduction"):
        drop_all(problem)
    with patch.dict(REDUCTIONS):
        assert not reduction(exact_under=BASIC)(drop_all)(problem).usable.any()
        assert reduction(exact_under=("capacity",))(drop_all)(problem) is problem


def test_presolve_has_no_way_round_the_guard():
    """Every public function there that gives a Problem is guarded, or asks another question."""
    other_questions = {"charged_for_budget", "with_charge"}
    for module in pkgutil.iter_modules(presolve.__path__, f"{presolve.__name__}."):
        for name, found in vars(importlib.import_module(module.name)).items():
            if getattr(found, "__annotations__", {}).get("return") is Problem and name[0] != "_":
                assert name in {*REDUCTIONS, *other_questions, "with_useful_pairs"}


def test_existing_shelters(monkeypatch):
    """Alone, each shelter repays its opening. With ten people in all, only the safer one opens."""
    region = by_hand(
        cells=[(1, 10, 1.0), (2, 10, 0.9)],
        sites=[("old 1", 10, 0.9, 0), ("old 2", 10, 0.1, 0)],
        pairs=[(1, "old 1", 0.0), (2, "old 2", 0.0)],
    )
    assert cover(region).shares.uncovered_share.tolist() == [0, 0]
    add(monkeypatch, ten_in_all)
    assert cover(region).shares.uncovered_share.tolist() == pytest.approx([1, 0])


def test_a_required_site_that_cannot_meet_it(monkeypatch):
    region = by_hand(cells=[(1, 5, 1.0)], sites=[("A", 10, 0, 1)], pairs=[])
    add(monkeypatch, nearly_full)
    with pytest.raises(Infeasible):
        plan(region, Request(require=("A",)))
