"""A plan that breaks any limit or rule is never returned, whatever the search did."""

from dataclasses import replace

import numpy as np
import pytest

from highground.errors import HighgroundError
from highground.solver import Request, Rules, plan
from highground.solver.models import paper
from highground.solver.search.choice import Chooser
from highground.solver.workspace import Workspace
from tests.solver.regions import built, by_hand


@pytest.fixture
def region():
    """A and B, 100 m apart in the East, are worth building. C, in the West, is not."""
    region = by_hand(
        cells=[(1, 300, 1.0), (2, 20, 0.5)],
        sites=[("A", 100, 0, 500), ("B", 100, 0, 600), ("C", 100, 0, 700), ("old", 30, 0, 0)],
        pairs=[(1, "A", 0.1), (1, "B", 0.2), (2, "C", 0.6), (1, "old", 0.1)],
    )
    return replace(
        region,
        cells=region.cells.assign(district=["East", "West"]),
        sites=region.sites.assign(
            district=["East", "East", "West", "East"], x=[0, 100, 5000, 0], y=0
        ),
    )


def one_more_in(step):
    def fault(outcome):
        moves = outcome.moves[step if step != "fill" else "new"]
        people = moves.people + 1 if step != "fill" else np.ones(len(moves.people))
        return replace(outcome, moves=outcome.moves | {step: replace(moves, people=people)})

    return fault


@pytest.mark.parametrize(
    ("fault", "limit"),
    [
        (one_more_in("new"), "the capacity of a new shelter"),
        (one_more_in("existing"), "the capacity of an existing shelter"),
        (one_more_in("fill"), "the capacity of a filled shelter"),
        (lambda outcome: replace(outcome, left=outcome.left + 1), "the demand"),
        (lambda outcome: replace(outcome, left=outcome.left - 1), "the demand"),
        (lambda outcome: replace(outcome, built=np.array([0, 0, 1])), "the rule of one design"),
    ],
)
def test_people_who_are_miscounted(monkeypatch, region, fault, limit):
    play_out = paper.play_out
    monkeypatch.setattr(paper, "play_out", lambda *a, **k: fault(play_out(*a, **k)))
    with pytest.raises(HighgroundError, match=f"breaks {limit}"):
        plan(region, Request())


@pytest.mark.parametrize(
    ("asked", "sites", "limit"),
    [
        ({"budget": 1099}, ["A"], "the budget"),
        ({"shelters": 1}, ["A"], "the number of shelters"),
        ({"sites": ("A",)}, ["A"], "the given plan"),
        ({"require": ("C",)}, ["A", "B", "C"], "the required sites"),
        ({"exclude": ("B",)}, ["A"], "the excluded sites"),
        ({"rules": Rules(min_shelters={"West": 1})}, ["A", "B", "C"], "min_shelters"),
        ({"rules": Rules(max_shelters=1)}, ["A"], "max_shelters"),
        ({"rules": Rules(min_share={"West": 0.5})}, ["A", "B", "C"], "min_share"),
        ({"rules": Rules(min_distance_m=101)}, ["A"], "min_distance_m"),
    ],
)
def test_a_search_that_ignores_the_request(monkeypatch, region, asked, sites, limit):
    assert built(plan(region, Request(**asked))) == sites

    def deaf(model, rules, stop, start=None):
        return Chooser.choose(paper.RiskModel(Workspace(region), Request(), None), (), stop)

    monkeypatch.setattr(paper.RiskModel, "choose", deaf)
    with pytest.raises(HighgroundError, match=f"breaks {limit}"):
        plan(region, Request(**asked))
