import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from benchmarks import plain_script
from benchmarks.exposure_cases import use_raster
from highground import stages
from highground.demo import TINY, write_region

pytestmark = pytest.mark.slow
REFERENCE = Path(__file__).parents[1] / "reference"
PLANS = json.loads((REFERENCE / "expected" / "plans.json").read_text())
RISK_PLANS = [plan for plan in PLANS[1:] if plan["model"] == "risk" and plan.get("shelters") == 6]
FIGURES = ("objective", "pr", "sr", "er", "people_new", "people_existing", "covered_pct")


def assert_same_plan(found, expected):
    figures = {name: expected[name] for name in FIGURES if name in expected}
    assert {name: found[name] for name in figures} == pytest.approx(figures, abs=1e-5)
    if "sites" in expected:
        assert found["sites"] == expected["sites"]


@pytest.fixture(scope="module")
def measured():
    return plain_script.measure(plain_script.read_study(REFERENCE / "study.toml"))


def test_the_command_prints_the_first_reference_plan():
    command = [sys.executable, plain_script.__file__, REFERENCE / "study.toml"]
    printed = subprocess.run(command, capture_output=True, check=True).stdout
    assert_same_plan(json.loads(printed), PLANS[0])


@pytest.mark.parametrize("expected", RISK_PLANS, ids=lambda p: f"{p['weights']}-{p['shelters']}")
def test_other_weights_and_counts(measured, expected):
    found = plain_script.plan(*measured, expected["weights"], expected["shelters"])
    assert_same_plan(found, expected)


def test_every_walking_time_matches(measured):
    cells, sites, pairs = measured
    key = ["x", "y", "site_id"]
    found = pairs.join(cells[["x", "y"]], on="cell").join(sites.id.rename("site_id"), on="site")
    expected = pd.read_csv(REFERENCE / "expected" / "path_risk.csv")
    assert found.set_index(key).hours.to_dict() == pytest.approx(
        expected.set_index(key).walk_hours.to_dict(), abs=1e-5
    )


def test_it_reads_a_generated_region(tmp_path):
    cells, sites, pairs = plain_script.measure(
        plain_script.read_study(write_region(tmp_path, TINY, method="paper"))
    )
    assert (len(cells), sites.new.sum()) == (TINY.cells, TINY.candidates)
    assert len(plain_script.plan(cells, sites, pairs, (0.9, 0.05, 0.05), 3)["sites"]) == 3


def test_it_shares_a_rasters_people_among_the_cells_as_highground_does(tmp_path, query):
    study = write_region(tmp_path, TINY, name="plain raster", method="paper")
    use_raster(study, arc_seconds=1.6)
    cells, _, _ = plain_script.measure(plain_script.read_study(study))

    published = query(
        "select x, y, people from snapshot_cells join runs using (snapshot_id) where run_id = :run",
        run=stages.run(study),
    )

    assert cells.set_index(["x", "y"]).people.to_dict() == pytest.approx(
        published.set_index(["x", "y"]).people.to_dict(), abs=1e-6
    )


def test_a_setting_that_it_would_ignore_is_refused(tmp_path):
    study = tmp_path / "study.toml"
    study.write_text((REFERENCE / "study.toml").read_text() + "[walking]\nradius_m = 1000\n")
    with pytest.raises(SystemExit, match=r"\[walking\]"):
        plain_script.read_study(study)
