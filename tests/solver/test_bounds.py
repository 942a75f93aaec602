"""Each bound is worked out on paper. A bound too high loses the optimum; too low, only time."""

from dataclasses import replace

import numpy as np
import pytest

from highground.solver import Request
from highground.solver.formulation.new_shelters import new_shelter_problem
from highground.solver.models.paper import RiskModel
from highground.solver.presolve import lagrangian_bound
from highground.solver.presolve.lagrangian_bound import Multipliers
from highground.solver.search import optimum
from highground.solver.search.assignment import assign
from highground.solver.search.stopping import StopRule
from highground.solver.workspace import Workspace
from tests.solver.regions import by_hand

# Each site has a cell to itself, where a person gains 1. The budget is 10.
#        site:  A   B   C   D   E
GAIN = (60, 45, 40, 22, 20)
COST = (6, 5, 5, 4, 4)
# By gain for the money, the budget buys A and 4/5 of B: 60 + 36. So a unit of money is worth 9.
BOUND, RATE = -96, 9
# At that rate, each site alone adds 9 x cost - gain.
CHARGED = (-6, 0, 5, 14, 16)


@pytest.fixture
def problem():
    region = by_hand(
        cells=[(cell, gain, 1.0) for cell, gain in enumerate(GAIN)],
        sites=[(site, 100, 0.0, cost) for site, cost in zip("ABCDE", COST, strict=True)],
        pairs=[(cell, site, 0.0) for cell, site in enumerate("ABCDE")],
    )
    chooser = RiskModel(Workspace(region), Request(weights=(1, 1, 1), budget=10), None)
    return new_shelter_problem(chooser.region, chooser.objective, chooser.limits)


def opening(problem, sites):
    return assign(problem, np.isin(list("ABCDE"), list(sites)))


def names(flags):
    return "".join(np.array(list("ABCDE"))[flags])


def test_the_lagrangian_bound(problem):
    bound = lagrangian_bound.bound_at(problem, Multipliers.lowest(problem))
    assert (bound.value, bound.rate) == pytest.approx((BOUND, RATE))
    assert bound.if_opened.tolist() == pytest.approx([BOUND + max(0, value) for value in CHARGED])
    assert bound.if_shut.tolist() == pytest.approx([BOUND - min(0, value) for value in CHARGED])


def test_a_price_on_a_cell_is_charged_back(problem):
    """At 0.5 a person in cell 0, A gains only 30. B and C fill the budget; 60 x 0.5 comes back."""
    prices = replace(Multipliers.lowest(problem), of_cells=[np.array([0.5, 0, 0, 0, 0])])
    bound = lagrangian_bound.bound_at(problem, prices)
    assert bound.value == pytest.approx(-45 - 40 - 30)


# Against B and C (-85), a site must add less than 11. Against A and E (-80), less than 16.
@pytest.mark.parametrize(("start", "kept"), [("BC", "ABC"), ("AE", "ABCDE")])
def test_the_lagrangian_bound_drops_the_sites_that_cannot_beat_the_start(problem, start, kept):
    bound = lagrangian_bound.bound_at(problem, Multipliers.lowest(problem))
    assert (
        names(lagrangian_bound.reduced_cost_fixing(problem, bound, opening(problem, start)).usable)
        == kept
    )


@pytest.mark.parametrize(("start", "kept"), [("BC", "ABC"), ("AD", "ABCD")])
def test_the_budget_bound_drops_the_sites_that_cannot_beat_the_start(problem, start, kept):
    """A site is tried against the bound and its own charge: -96 + 5 for C, and -96 + 14 for D."""
    unknown = lagrangian_bound.Bound(
        -np.inf, Multipliers.lowest(problem), [], None, RATE, None, None
    )
    fixed = optimum.Fixed(problem, opening(problem, start), unknown)

    fixed = optimum._fix_by_budget(problem, fixed, StopRule())

    assert fixed.bound.value == pytest.approx(BOUND)
    assert names(fixed.problem.usable) == kept


def test_the_budget_bound_keeps_a_site_that_only_just_may_beat_the_start(problem):
    """D's bound of -82 is below the start's -80. With its charge counted twice it would not be."""
    alone = optimum.values_alone(optimum.charged_for_budget(problem, RATE))
    start = opening(problem, "AE")
    assert names(optimum.without_hopeless(problem, alone, BOUND, start).usable) == "ABCDE"
