"""A what-if stays apart until it is adopted. Its shelters then outlast every refresh."""

import json
import re

import pytest

from highground import analyses, stages
from tests.defaults.scenes import NEED, street, write

pytestmark = pytest.mark.slow
NOT_AT_FAR = "select site_id from {{ ref('plan_sites') }} where built and site_id = 'far'"


class Street:
    """The study's own plan builds `near`. `far` would do nearly as well."""

    name = "adopting"

    def __init__(self, folder, command, database):
        self._command, self._database = command, database
        self.region = street(folder)
        for site_id, x in (("near", 750), ("far", 1750), ("third", 2250), ("fourth", 2500)):
            self.region.candidate(site_id, x, 250)
        self.tables = {"name": self.name, "plan": {"shelters": 1}}
        self.first = self.refresh()["run_id"]

    def refresh(self, *flags, **tables):
        self.tables |= tables
        self.file = write(self.region, **self.tables)
        return self.json_of("run", self.file, "--direct", "--no-report", *flags)

    def json_of(self, *words):
        done = self._command(*words, "--json")
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    def adopt_far(self):
        run_id = analyses.solve(self.name, sites=["far"])
        assert stages.adopt(self.file, run_id) == run_id
        return run_id

    def with_own(self, files):
        for name, content in files.items():
            (file := self.region.folder / "mine" / name).parent.mkdir(parents=True, exist_ok=True)
            file.write_text(content)
        return self.refresh(dbt={"path": "mine"})

    @property
    def latest(self):
        return self.value("select run_id from highground.latest_plans")

    def value(self, sql):
        return self._database.execute(sql).fetchone()[0]


@pytest.fixture
def study(tmp_path, command, empty_database):
    return Street(tmp_path, command, empty_database)


def test_a_what_if_is_stored_apart_until_it_is_adopted(study, command):
    solved = command("solve", study.name, "--sites", "far", "--name", "Mayor's choice")
    run_id = study.value("select run_id from highground.runs where name = 'Mayor''s choice'")

    assert study.latest == study.first
    assert f"highground report adopting --run {run_id}" in solved.stdout
    assert study.json_of("adopt", study.name, "Mayor's choice")["run_id"] == run_id
    assert study.refresh()["run_id"] == study.latest == run_id
    assert study.value("select outcome from highground.latest_refreshes") == "unchanged"

    assert stages.adopt(study.file, study.first) == study.latest == study.first
    for words in (("adopt", study.name, "nobody's"), ("solve", study.name, "--name", "7")):
        assert command(*words).returncode == 2


def test_a_refresh_keeps_the_shelters_until_the_plan_changes(study):
    adopted = study.adopt_far()
    study.region.village(260, 250, 30)

    kept = study.refresh()

    assert (kept["sites"], kept["kept_from_run_id"]) == (["far"], adopted)
    assert kept["people_new"] == pytest.approx(NEED * 630 / 600)
    since, fresh = kept["notes"][:2]
    assert "the people who need a shelter from 88 to 93" in since
    assert re.search(r"fresh plan.* 1 site.* 0 more people.* avoid [1-9]\d*% more deaths", fresh)
    assert study.refresh()["run_id"] == kept["run_id"]
    assert study.refresh("--force")["sites"] == ["far"]

    assert study.refresh(plan={"shelters": 2})["sites"] == ["near"]
    assert study.refresh(plan={"shelters": 1})["sites"] == ["near"]


def test_a_shelter_is_followed_to_its_new_id_and_missed_when_it_is_gone(study, command):
    adopted = study.adopt_far()
    study.region.rows["candidates"][1]["id"] = "renamed"
    assert study.refresh()["sites"] == ["renamed"]

    assert command("prune", "--keep", 0, "--delete").returncode == 0
    del study.region.rows["candidates"][1]
    without = study.refresh()

    assert without["sites"] == []
    assert any(f"far is in the adopted run {adopted}" in each for each in without["warnings"])


def test_designs_upgrades_and_phases_are_kept(study):
    study.region.existing("hall", 1000, 250, area_m2=30)
    designs = [{"name": name, "area_m2": 3 * n, "cost": n} for name, n in (("s", 20), ("m", 40))]
    study.refresh(design=designs, upgrade={"added_places": 10, "cost": 5})
    adopted = study.json_of("solve", study.name, "--phases", "5,40")
    stages.adopt(study.file, adopted["run_id"])
    study.region.village(260, 250, 30)

    kept = study.refresh()

    def steps(plan):
        return [(step["site_id"], step["design"], step["phase"]) for step in plan["build_order"]]

    assert steps(kept) == steps(adopted) == [("hall", "upgrade", 1), ("near", "m", 2)]


def test_no_command_makes_a_rejected_plan_the_latest(study, command):
    built = "select site_id from {{ ref('plan_sites') }} where built"
    good = study.with_own({"tests/not_at_far.sql": NOT_AT_FAR, "models/built.sql": built})
    rejected = analyses.solve(study.name, sites=["far"])

    refused = command("adopt", study.name, rejected)

    assert (refused.returncode, "not_at_far found 1 row" in refused.stderr) == (1, True)
    assert study.refresh()["run_id"] == study.latest == good["run_id"]

    # Without working tables too. The analyst's models follow the adopted plan.
    allowed = analyses.solve(study.name, sites=["third"])
    assert command("prune", "--keep", 9, "--delete").returncode == 0
    adopted = study.json_of("adopt", study.name, allowed)
    assert adopted["run_id"] == allowed
    assert not [warning for warning in adopted["warnings"] if "have not been run" in warning]
    assert study.value("select site_id from highground.built") == "third"

    # A new test judges the adopted plan at the next refresh.
    (study.region.folder / "mine/tests/none.sql").write_text(built)
    assert command("run", study.file, "--direct", "--no-report").returncode == 1
