"""The everyday views agree with each other, and with `runs`."""

import shutil

import pytest

from highground import stages
from highground.service.session import solve
from tests.conftest import REFERENCE
from tests.keys.cases import edited

PEOPLE = ["people_new", "people_existing", "people_filled", "people_unserved"]
DANGER = ["people_too_deep", "people_leave_early"]


@pytest.fixture(params=["reference", "rich"])
def study(request, reference_run, rich_run):
    stages.run(REFERENCE / "study.toml")  # other tests leave other plans as its latest
    return request.param


def test_the_two_studies_have_what_these_tests_are_about(query, reference_run, rich_run):
    plain, rich = (
        query("select * from runs where run_id = :id", id=run_id).iloc[0]
        for run_id in (reference_run, rich_run)
    )
    assert plain.people_too_deep > 0
    assert (rich[[*PEOPLE, "people_leave_early", "shelters", "upgrades"]] > 0).all()
    assert len(query("select * from district_totals where study = 'rich'")) > 1
    assert len(query("select * from run_floods where run_id = :id", id=rich_run)) > 1


def test_the_views_of_the_latest_plan_agree(query, study):
    def view(name):
        return query(f"select * from {name} where study = :study", study=study)

    (plan,) = view("latest_plans").to_dict("records")
    run = query(
        "select runs.* from runs join studies using (run_id, study) where study = :s", s=study
    )
    shared = [name for name in plan if name != "design_flood"]
    assert run[shared].equals(view("latest_plans")[shared])
    assert sum(plan[name] for name in PEOPLE) == pytest.approx(plan["demand"])

    cells, districts, load = view("latest_cells"), view("district_totals"), view("shelter_load")
    for name in ["demand", *PEOPLE, *DANGER]:
        assert cells[name].sum() == pytest.approx(plan[name]), name
        assert districts[name].sum() == pytest.approx(plan[name]), name
    for name in ["shelters", "upgrades", "cost"]:
        assert districts[name].sum() == pytest.approx(plan[name]), name
    for name in ["people_filled", *DANGER]:
        assert load[name].sum() == pytest.approx(plan[name]), name

    sheltered = plan["demand"] - plan["people_unserved"]
    for name in ["latest_sites", "latest_assignments", "shelter_load"]:
        assert view(name).people.sum() == pytest.approx(sheltered), name
    assert view("latest_sites").cost.sum() == plan["cost"]
    assert view("unserved_by_reason").people.sum() == pytest.approx(plan["people_unserved"])
    assert load.spare_places[load.role != "existing"].sum() == pytest.approx(
        plan["spare_places"], abs=1e-6
    )
    assert districts.people.sum() == pytest.approx(view("cell_risk").people.sum())
    covered = (districts.covered_pct * districts.demand).sum() / plan["demand"]
    assert covered == pytest.approx(plan["covered_pct"])


def test_every_run_adds_up_in_every_flood(query, study):
    def totals(view):
        rows = query(
            f"select * from {view} where run_id in "
            "(select run_id from runs where study = :study order by run_id limit 6)",
            study=study,
        )
        return rows.groupby(["run_id", "flood"]).sum(numeric_only=True)

    floods = totals("run_floods")
    for view in ["flood_run_cells", "flood_district_totals"]:
        names = ["demand", *PEOPLE, *DANGER]
        assert totals(view)[names].to_numpy() == pytest.approx(floods[names].to_numpy()), view
    housed = totals("flood_shelter_load").people.add(
        totals("flood_unserved_by_reason").people, fill_value=0
    )
    assert housed.to_numpy() == pytest.approx(floods.demand.to_numpy())


def test_each_cell_accounts_for_its_own_demand(query, study):
    cells = query("select * from latest_cells where study = :study", study=study)
    assert cells[PEOPLE].sum(axis=1).to_numpy() == pytest.approx(cells.demand.to_numpy(), abs=1e-5)
    assert (cells.reason.notna() == (cells.people_unserved > 0)).all()


def test_a_shelters_walks_are_those_of_its_assignments(query, study):
    walks = query("select * from latest_assignments where study = :study", study=study)
    load = query("select * from shelter_load where study = :study and people > 0", study=study)
    assert len(load)
    for site in load.itertuples():
        own = walks[(walks.kind == site.kind) & (walks.site_id == site.site_id)]
        assert site.mean_walk_hours == pytest.approx(
            (own.people * own.walk_hours).sum() / site.people
        )
        assert site.max_walk_hours == own.walk_hours.max()
        assert site.max_depth_m == own.max_depth_m.max()
        assert site.cells == own.cell_id.nunique()
        assert site.load_pct == pytest.approx(100 * own.people.sum() / site.capacity)


def test_people_count_where_they_live_and_shelters_where_they_stand(query, rich_run):
    districts = query(
        "select people_unserved, shelters + upgrades as built, "
        "(select sum(u.people * c.share) from unserved as u join runs using (run_id) "
        "  join snapshot_cell_districts as c using (snapshot_id, cell_id) "
        "  where (u.run_id, c.district) = (d.run_id, d.district)) as unserved, "
        "(select count(*) from run_sites as s "
        "  where s.run_id = d.run_id and s.built and st_covers(d.geom, s.geom)) as inside "
        "from district_totals as d where study = 'rich'"
    )
    assert districts.people_unserved.to_numpy() == pytest.approx(
        districts.unserved.fillna(0).to_numpy()
    )
    assert districts.built.tolist() == districts.inside.tolist()


def test_the_views_follow_an_adopted_plan(query, tmp_path):
    copy = shutil.copytree(REFERENCE, tmp_path / "copy")
    study = edited(copy / "study.toml", {"name": "adopted"}, "adopted.toml")
    stages.run(study)
    run_id = stages.adopt(study, solve("adopted", shelters=2))
    for view in ["latest_plans", "latest_sites", "shelter_load", "district_totals"]:
        shown = query(f"select distinct run_id from {view} where study = 'adopted'")
        assert shown.run_id.tolist() == [run_id], view
    new = query("select * from shelter_load where study = 'adopted' and role = 'new'")
    assert len(new) == 2
