"""Of equal plans the cheaper is taken, but never at more risk."""

import numpy as np
import pandas as pd
import pytest

from highground.solver import Request
from highground.solver.formulation.new_shelters import new_shelter_problem
from highground.solver.models.paper import RiskModel
from highground.solver.search.assignment import assign
from highground.solver.search.tie_breaks import without_waste
from highground.solver.workspace import Workspace
from tests.solver.regions import by_hand

COSTLY = {"design": "costly", "capacity": 50, "cost": 9, "risk_norm": 0, "upgraded_risk_norm": 0}


@pytest.mark.parametrize(
    ("difference", "taken"),
    [
        ({}, "cheap"),
        ({"capacity": 40}, "cheap"),
        ({"capacity": 39}, "costly"),
        ({"risk_norm": 0.1}, "costly"),
        ({"upgraded_risk_norm": 0.1}, "costly"),
    ],
)
def test_a_cheaper_upgrade_for_forty_people(difference, taken):
    designs = pd.DataFrame([COSTLY, COSTLY | {"design": "cheap", "cost": 1} | difference])
    region = by_hand(
        [(1, 40, 1.0)], [("old", 5, 1, 0)], [(1, "old", 0)], designs=designs.assign(site_id="old")
    )
    chooser = RiskModel(Workspace(region), Request(), None)
    problem = new_shelter_problem(chooser.region, chooser.objective, chooser.limits)
    options = chooser.region.options

    solution = without_waste(options, problem, assign(problem, options.design == "costly"))

    assert options.design[np.flatnonzero(solution.opened)].tolist() == [taken]
