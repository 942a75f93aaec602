"""The outside test data's cases that need a whole run."""

import json

import pytest

from highground import stages
from tests.keys.cases import edited
from tests.regions import HandRegion, by_the_paper

pytestmark = pytest.mark.slow


@pytest.fixture
def case(shared_data, tmp_path):
    def copy(name):
        study = by_the_paper(shared_data / "cases" / name / "study.toml", tmp_path)
        study.parent.chmod(0o700)
        return study

    return copy


def test_a_design_replaces_the_area_that_would_bar_a_site(case, query):
    run_id = stages.run(case("design-on-large-plot"))

    sites = query(
        "select site_id, left_out_reason, design from snapshot_sites natural join "
        "(select snapshot_id from runs where run_id = :id) as run "
        "left join snapshot_designs using (snapshot_id, site_id) order by site_id",
        id=run_id,
    )
    assert sites.to_numpy().tolist() == [[id, None, "std"] for id in ("other", "plot", "school")]


def test_a_site_is_flooded_only_if_every_design_is(tmp_path, query):
    """A stands in a small deep pool. Around it, and so under most of a large design, is shallow."""
    region = HandRegion(tmp_path, 1000, 500)
    region.water(0, 0, 500, 500, 0.2)
    region.water(240, 240, 260, 260, 3)
    region.water(700, 0, 1000, 500, 3)
    region.village(100, 250)
    region.candidate("A", 250, 250)
    region.candidate("B", 850, 250)
    region.road((0, 300), (1000, 300))
    designs = [{"name": str(area), "area_m2": area, "cost": 1} for area in (100, 10_000)]

    run_id = stages.run(region.write(design=designs, shelters={"max_depth_m": 1}))

    of_run = "where snapshot_id = (select snapshot_id from runs where run_id = :id)"
    offered = query(f"select site_id, design from snapshot_designs {of_run}", id=run_id)
    assert offered.to_numpy().tolist() == [["A", "10000"]]


def test_why_not_tells_a_candidate_from_a_shelter_with_its_id(case, command, tmp_path):
    study = case("shared-ids")
    stages.run(study)

    said = " ".join(command("why-not", study, "2").stdout.split())
    (answer,) = json.loads(command("why-not", study, "2", "--json").stdout)
    command("report", study, "--out", tmp_path / "report.html")

    assert "replaces the upgrade of Old Church (1), and makes" in said
    assert (answer["displaces"], answer["displaced_kinds"]) == (["1"], ["existing"])
    assert '<td class="text">Old Church</td>' in (tmp_path / "report.html").read_text()


def test_swapped_maps_are_a_change(case, query):
    study = case("swapped-maps")
    swapped = {"flood.path": "hour3/depth.tif", "flood.walking_path": "peak/depth.tif"}
    first = stages.run(study)
    second = stages.run(edited(study, swapped, "swapped.toml"))
    forced = stages.run(study.with_name("swapped.toml"), force=True)

    def depths(run_id):
        cells = "snapshot_cells inner join runs using (snapshot_id) where run_id = :id"
        return query(f"select flood_depth_m, objective from {cells} order by cell_id", id=run_id)

    assert depths(second).equals(depths(forced))
    assert not depths(second).equals(depths(first))
