"""What a watcher hears during a search must be true, and must not change the plan."""

import logging

import pytest

from highground.solver import Infeasible, Request, plan
from highground.solver.search.watch import watched
from tests.solver.lives_regions import generated_case
from tests.solver.regions import generated, generated_request

pytestmark = pytest.mark.slow
OWN_OBJECTIVE = ("choosing sites", "finding the least regret")


def heard_during(region, request):
    heard = []
    with watched(heard.append):
        return plan(region, request), heard


def unequal_costs(seed):
    region = generated(seed, cells=80, candidates=20, existing=3, designs=True, reach_m=3000)
    return region, Request(model=("risk", "coverage")[seed % 2], budget=2900)


def any_request(seed):
    region = generated(seed, cells=40, candidates=10, existing=3, floods=2, designs=seed % 2)
    return region, generated_request(seed, region, floods=("expected", "regret")[seed % 3 == 0])


@pytest.mark.usefixtures("every_reduction")
@pytest.mark.parametrize("case", [unequal_costs, any_request, generated_case])
def test_the_optimum_lies_between_each_plan_heard_of_and_its_gap(case):
    open_gaps = 0
    for seed in range(12):
        region, request = case(seed)
        try:
            found, heard = heard_during(region, request)
        except Infeasible:
            continue
        assert found.sites.equals(plan(region, request).sites)
        if request.lives.equity:  # the search weighs the deaths, and the plan counts them
            continue
        worse = 1 if request.model == "risk" or request.floods == "regret" else -1
        for goal, best, gap in heard:
            if goal in OWN_OBJECTIVE and gap is not None:
                assert -1e-6 <= worse * (best - found.objective) <= gap * abs(best) + 1e-6
                open_gaps += gap > 0

    assert open_gaps > 0


def test_scip_is_heard_until_the_gap_is_closed(caplog):
    with caplog.at_level(logging.DEBUG, "highground"):
        found, heard = heard_during(*unequal_costs(2))

    figures = [standing for standing in heard if standing.gap is not None]
    assert figures[0].gap > 10 * figures[-1].gap
    assert figures[-1].best == pytest.approx(found.objective)
    assert [standing.goal for standing in heard[-2:]] == ["filling the existing shelters", ""]
    assert "SCIP Status        : problem is solved [optimal solution found]" in caplog.messages


@pytest.mark.usefixtures("every_reduction")
def test_each_phase_is_heard_alone_and_then_all_together():
    region, _ = unequal_costs(2)
    _, heard = heard_during(region, Request(phases=(1500, 1400)))

    last = {standing.goal: standing for standing in heard if standing.gap is not None}
    together = "choosing sites for all the phases"
    assert list(last)[:3] == [f"{together} (phase {n} alone)" for n in (1, 2)] + [together]
    optima = [plan(region, Request(budget=money)).objective for money in (1500, 2900)]
    for (_, best, gap), optimum in zip(last.values(), optima, strict=False):
        assert -1e-6 <= best - optimum <= gap * abs(best) + 1e-6
    assert last[together].best >= sum(optima) / 2 - 1e-6


def test_nothing_is_printed(capfd, caplog):
    with caplog.at_level(logging.DEBUG, "highground"):
        heard_during(*unequal_costs(2))

    assert capfd.readouterr() == ("", "")
