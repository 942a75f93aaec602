"""Each key of [stress] changes a stress test, and makes no refresh repeat any work."""

import pytest

from highground import analyses
from highground.solver.stress.draws import make_draws
from highground.study.settings import StressSettings
from tests.keys.cases import Case, each
from tests.lives.valley import COST, write_valley
from tests.stress.test_valley import DROWNS

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def study_file(tmp_path_factory):
    return write_valley(tmp_path_factory.mktemp("valley"))


def asked(sql):
    return lambda query, stress_id: query(f"{sql} where stress_id = :id", id=stress_id).iloc[0, 0]


def first_share(seed):
    return make_draws(StressSettings(draws=2, seed=seed))[0].demand_share


MEAN = asked("select gain_mean from stresses")
FIRST_SHARE = asked("select max(demand_share) filter (where draw = 1) from stress_draws")
AS_MAPPED = DROWNS | {"stress.depth_shift_m": 0}  # b then avoids 1.6 deaths
CASES = [
    Case("stress.draws", 3, asked("select draws from stresses"), 11, 3, DROWNS),
    Case("stress.seed", 2, FIRST_SHARE, first_share(1), first_share(2), {"stress.draws": 2}),
    Case("stress.depth_shift_m", -0.5, MEAN, 1.6, 1.2, AS_MAPPED),
    Case("stress.demand_share", 0.05, MEAN, 1.6, 0.8, AS_MAPPED),
    Case("stress.mortality", "rapid", MEAN, 1.6, 80 * 0.02898, AS_MAPPED),
    Case(
        "stress.cost_factor",
        1.1,
        MEAN,
        2.6,
        1.6,
        AS_MAPPED | {"plan": {"model": "lives", "budget": 2 * COST}, "stress.cost_factor": 1},
    ),
    Case(
        "stress.neighbours_within_m",
        2000,
        asked("select max(group_draws) from stress_sites"),
        7,
        11,
        DROWNS,
    ),
    Case(
        "stress.gap",
        0.5,
        asked("select (settings ->> 'gap')::float8 from stresses"),
        0,
        0.5,
        DROWNS,
    ),
]


@each(CASES)
def test_the_key_changes_the_test_and_not_the_plan(case, study_file, run, query):
    unchanged, changed = case.studies(study_file)
    run_id = run(unchanged)

    assert case.result(query, analyses.stress(unchanged)) == pytest.approx(case.before)
    assert case.result(query, analyses.stress(changed)) == pytest.approx(case.after, rel=1e-3)
    assert run(changed) == run_id
