"""What a run says, and where the rest is kept."""

import re

import pytest

from tests.defaults.scenes import street, write
from tests.inputs.town import assert_says

pytestmark = pytest.mark.slow


@pytest.fixture
def half_mapped(tmp_path):
    region = street(tmp_path, depth_m=1.5)
    region.water(2000, 500, 2500, 1000, float("nan"))
    region.village(2250, 750, 400)
    region.candidate("school", 1000, 250, capacity=50)
    return region


def test_a_doubt_publishes_nothing_until_it_is_accepted(half_mapped, command, query, planned):
    runs = len(query("select run_id from runs"))

    done = command("run", write(half_mapped), "--direct")

    assert (done.returncode, len(query("select run_id from runs"))) == (2, runs)
    assert_says(done.stderr, "400 people", 'nodata_means = "dry"', 'accept = ["unknown-ground"]')

    plan = planned(write(half_mapped, accept=["unknown-ground"]))
    assert [doubt["code"] for doubt in plan["accepted_doubts"]] == ["unknown-ground"]
    rows = query("select * from dashboard_notices where study = 'by hand' order by urgency, code")
    assert rows[["kind", "code"]].fillna("").to_numpy().tolist() == [
        ["danger", "early"],
        ["danger", "left_out"],
        ["danger", "off_map"],
        ["accepted doubt", "unknown-ground"],
        ["warning", ""],
    ]
    assert rows["people"][:3].tolist() == pytest.approx([50, 38.2, 400])
    assert sorted(rows["message"][:3]) == sorted(plan["dangers"])


def test_the_demo_has_nothing_to_warn_of_and_fits_one_screen(tmp_path, command, empty_database):
    done = command("demo", tmp_path / "demo", "--direct", "--size", 0.15)

    assert "warning" not in done.stderr
    assert len(done.stdout.splitlines()) <= 33
    assert_says(done.stdout, "Covered:", "The paper’s model (run")
    assert not re.search(r"\b(PR|SR|ER)\b|warnings?:", done.stdout)
    plans = empty_database.execute("select model, people_too_deep from highground.latest_plans")
    assert plans.fetchall() == [("lives", 0)]
    assert "They rank plans" in command("solve", "demo", "--verbose").stdout
