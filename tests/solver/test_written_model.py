"""The LP file names its constraints, and its optimum is the plan's objective."""

import re
from dataclasses import replace

import pyscipopt
import pytest

from highground.errors import InputError
from highground.solver import Request, Rules, plan, write_model
from highground.solver.search import scip
from tests.solver.regions import by_hand, generated

RULES = Rules(min_shelters={"North": 1}, max_shelters=3, min_share=0.2, min_distance_m=2500)
REGION = generated(2, cells=20, candidates=8, existing=3, floods=2, designs=True)


def solved(file):
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(file))
    names = [row.name for row in model.getConss()]
    model.optimize()
    return model, names


def test_a_small_model_reads_as_its_algebra(tmp_path):
    region = by_hand(
        cells=[(7, 80, 1.0)],
        sites=[("A", 50, 0.5, 400), ("B", 60, 0.0, 400)],
        pairs=[(7, "A", 0.25), (7, "B", 0.5)],
    )
    write_model(region, Request(weights=(2, 1, 1), budget=900), tmp_path / "model.lp")
    lines = [" ".join(line.split()) for line in (tmp_path / "model.lp").read_text().splitlines()]
    assert lines[lines.index("Minimize") + 1 : lines.index("Bounds")] == [
        "Obj: +25 y(A) -1.75 x(7,A) -1.5 x(7,B)",
        "Subject to",
        "budget: +400 y(A) +400 y(B) <= +900",
        "capacity(A): +1 x(7,A) -50 y(A) <= +0",
        "capacity(B): +1 x(7,B) -60 y(B) <= +0",
        "demand(7): +1 x(7,A) +1 x(7,B) <= +80",
    ]


@pytest.mark.parametrize(
    "asked",
    [
        {"budget": 1500, "rules": RULES},
        {"shelters": 2, "require": ("S1",), "exclude": ("S2",)},
        {"shelters": 1, "weights": (0, 0.2, 0.8)},
        {"sites": ("S0", "S3")},
        {"budget": 1500, "model": "coverage"},
        {"budget": 1500, "floods": "regret", "rules": RULES},
        {"shelters": 2, "floods": "regret", "model": "coverage"},
        {"shelters": 0},
    ],
)
def test_the_optimum_of_the_file_is_the_plans_objective(tmp_path, asked):
    write_model(REGION, Request(**asked), tmp_path / "model.lp")
    model, _ = solved(tmp_path / "model.lp")
    assert model.getObjVal() == pytest.approx(plan(REGION, Request(**asked)).objective, abs=1e-5)


def test_every_constraint_has_its_name(tmp_path, monkeypatch):
    named = {"budget", "capacity", "demand", "regret", "one_design", *vars(RULES)}
    two_designs = replace(REGION, designs=REGION.designs.assign(kind="candidate", site_id="S0"))
    request = Request(budget=1500, floods="regret", rules=RULES)
    write_model(two_designs, request, tmp_path / "model.lp")
    _, names = solved(tmp_path / "model.lp")
    assert {name.partition("(")[0] for name in names} == named
    assert {"min_share(North,flood%201)", "one_design(S0)", "regret(flood%200)"} <= set(names)

    in_search, load = set(), scip._load

    def watched(*arguments):
        model, variables = load(*arguments)
        in_search.update(row.name.partition("(")[0] for row in model.getConss())
        return model, variables

    monkeypatch.setattr(scip, "_load", watched)
    plan(two_designs, request)
    assert in_search == named | {"count", "cardinality", "only_if_open"}


def test_ids_that_an_lp_file_cannot_hold_stay_apart(tmp_path):
    ids = ["a b", "a%20b", "é: -1 >= \\\nEnd", "x" * 300 + "1", "x" * 300 + "2", "1e5"]
    region = by_hand(
        cells=[(-1, 1000, 1.0)],
        sites=[(site, 10 + n, 0, 1) for n, site in enumerate(ids)],
        pairs=[(-1, site, 0) for site in ids],
    )
    write_model(region, Request(model="coverage"), tmp_path / "model.lp")
    model, names = solved(tmp_path / "model.lp")
    assert model.getObjVal() == 10 + 11 + 12 + 13 + 14 + 15
    assert all(re.fullmatch(r"[\w.,()%#]{1,255}", name, re.ASCII) for name in names)


def test_an_impossible_request_is_written_too(tmp_path):
    write_model(REGION, Request(shelters=1, rules=Rules(min_shelters=1)), tmp_path / "model.lp")
    assert solved(tmp_path / "model.lp")[0].getStatus() == "infeasible"


@pytest.mark.parametrize(("name", "cause"), [("plan.csv", "end in .lp"), ("no/m.lp", "No such")])
def test_a_bad_path_writes_nothing(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        write_model(REGION, Request(shelters=1), tmp_path / name)
    assert list(tmp_path.iterdir()) == []
