"""The order of building, as it is published. See tests/lives/valley.py."""

import pytest

from highground import analyses
from highground.report import write_report
from tests.lives.valley import COST
from tests.report.reading import rows

pytestmark = pytest.mark.slow
# b avoids 1.6 deaths for 80 people, and a 1.0 for 100.
BOTH = {"existing": None, "shelters.floor_m": 0.6}


def test_each_command_gives_each_plan_an_order(valley, query):
    valley(BOTH | {"name": "ordered"})
    analyses.why_not("ordered", ["c"])
    analyses.solve("ordered", model="coverage", shelters=3)
    analyses.sweep("ordered", shelters=[1, 2])
    analyses.compare("ordered", given=[["c", "a"]])

    runs = query(
        "select made_by, shelters, array_agg(site_id order by step) as sites from runs "
        "left join build_order using (run_id) where study = 'ordered' "
        "group by run_id, made_by, shelters"
    )
    assert set(runs.made_by) == {"run", "solve", "sweep", "compare", "why-not"}
    assert list(runs.sites.map(len)) == list(runs.shelters)
    assert list(runs.sites) == [sorted(sites, key="bac".index) for sites in runs.sites]


def test_phases_are_published_printed_and_shown(valley, printed, said, query, visit, tmp_path):
    valley(BOTH)
    flags = ("--phases", f"{COST - 1},1,{COST}")

    found = printed("solve", "valley", *flags)

    steps = [[step[key] for key in ("site_id", "phase")] for step in found["build_order"]]
    assert steps == [["b", 2], ["a", 3]]
    assert [step["people_added"] for step in found["build_order"]] == pytest.approx([80, 100])
    assert [step["deaths_avoided"] for step in found["build_order"]] == pytest.approx([1.6, 1.0])
    assert query("select budget from runs where run_id = :id", id=found["run_id"]).budget[0] == (
        2 * COST
    )
    assert "Phase Adds Gain b b 80 100 560,000 0.50 m 2 80 62%" in said("solve", "valley", *flags)

    page = visit(write_report(found["run_id"], tmp_path / "plan.html"))
    assert [row[:4] for row in rows(page, "#order tbody tr")] == [
        ["1b", "2", "560,000", "80"],
        ["2a", "3", "1,120,000", "100"],
    ]


def test_a_budget_with_commas_is_not_read_as_phases(command):
    with pytest.raises(SystemExit):
        command("solve", "valley", "--phases", "7,000,000")
