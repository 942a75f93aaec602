"""Regions where most people live in deep water: their risks, districts and dangers."""

import json
import re

import openpyxl
import pytest
from shapely import box

from highground import stages
from highground.analyses import solve
from highground.report import write_report
from tests.regions import HandRegion

pytestmark = pytest.mark.slow


def flooded_row(folder, depths_m):
    """A row of cells of 1,000 people, each under its own depth, south of a dry road."""
    region = HandRegion(folder, 500 * len(depths_m), 1000)
    for at, depth_m in enumerate(depths_m):
        region.village(500 * at + 250, 250, people=1000)
        region.water(500 * at, 0, 500 * at + 500, 500, depth_m)
    region.road((0, 750), (500 * len(depths_m), 750))
    region.candidate("hill", 750, 760)
    return region


@pytest.mark.parametrize(
    ("depths_m", "risks"),
    [([1.5] * 5 + [0], [1] * 5 + [0]), ([1.5] * 3, [1] * 3), ([0] * 3, [0] * 3)],
    ids=["mostly flooded", "evenly flooded", "dry"],
)
def test_risk_is_not_erased(depths_m, risks, tmp_path, query):
    run_id = stages.run(flooded_row(tmp_path, depths_m).write())

    cells = query("select * from flood_run_cells where run_id = :id order by lon", id=run_id)
    assert cells.risk_norm.tolist() == pytest.approx(risks)
    assert cells.people_new.sum() == pytest.approx(100 * max(risks))


@pytest.fixture(scope="module")
def town(database, tmp_path_factory):
    """Three cells under 2, 3 and 4 m. The ward Small is the flooded fifth of a fourth cell."""
    region = flooded_row(tmp_path_factory.mktemp("town"), [2, 3, 4, 0])
    region.water(1500, 0, 1600, 500, 1.5)
    region.candidate("next door", 850, 760)
    region.existing("wet hall", 1250, 760, area_m2=300, name="=Wet <b>hall")
    region.water(1200, 700, 1300, 800, 0.4)
    wards = [box(0, 0, 1500, 500), box(1500, 0, 1600, 500), box(1600, 0, 2000, 500)]
    region.vector("wards", wards, people=[3000, 400, 600])
    north = box(0, 500, 2000, 1000)
    region.vector("districts", [*wards, north], osm_id=["West", "Small", "East", "North"])
    del region.rows["population"]
    return region.write(
        name="flooded town",
        currency="HTG",
        boundary={"path": "districts.gpkg", "district": "osm_id"},
        population={"path": "wards.gpkg"},
        plan={"shelters": 2, "weights": [0.9, 0.05, 0.05]},
    )


@pytest.fixture(scope="module")
def town_run(town):
    return stages.run(town)


def districts(query, run_id):
    totals = query("select * from flood_district_totals where run_id = :id", id=run_id)
    return totals.set_index("district")


def test_a_cells_people_and_need_are_shared_among_its_districts(town_run, query):
    totals = districts(query, town_run)

    expected = {"West": 3000, "Small": 400, "East": 600, "North": 0}
    assert totals.people.to_dict() == pytest.approx(expected)
    assert totals.demand.tolist() == pytest.approx((0.147 * totals.people).tolist())


def test_a_district_smaller_than_a_cell_can_be_given_its_share(town, town_run, query):
    fair = town.with_name("fair.toml")
    fair.write_text(town.read_text() + "fairness = { min_share = { Small = 0.5 } }\n")

    before, after = districts(query, town_run), districts(query, solve(fair))

    assert before.covered_pct["Small"] == 0
    assert after.covered_pct[["Small", "East"]].tolist() == pytest.approx([50, 50])


def test_each_districts_people_are_counted_in_the_water_on_its_own_land(town_run, query):
    cells = query("select * from flood_run_cells where run_id = :id order by lon", id=town_run)

    assert cells.people_in_deep_water.tolist() == pytest.approx([1000, 1000, 1000, 400])
    assert "too little risk" not in cells.reason.tolist()


# 300 places go to the three deepest cells, which need 441. The fourth needs 147, 40% of them deep.
LEFT_IN_DEEP_WATER = round(441 - 300 + 0.4 * 147)


def test_the_summary_gives_dangers_in_people_and_metres(town, town_run, command):
    text = " ".join(command("run", town, "--direct", "--no-report", "--verbose").stdout.split())
    record = json.loads(command("run", town, "--direct", "--no-report", "--json").stdout)

    assert f"Danger: About {LEFT_IN_DEEP_WATER} of the people left without a shelter" in text
    assert "Danger: 1 shelter of this plan, for 100 people, stands in water: =Wet" in text
    assert "hall (0.40 m)" in text
    assert "stands in water above floor level: =Wet" in text
    assert "nearly touch: 2 within 110 m (hill and next door)" in text
    assert "at a cost of 1,120,000 HTG" in text
    assert "avoid" not in text
    assert [f"Danger: {danger}" in text for danger in record["dangers"]] == [True] * 4


@pytest.mark.parametrize("lang", ["en", "fr"])
def test_the_report_gives_them_too(town_run, tmp_path, lang):
    page = write_report(town_run, tmp_path / "report.html", lang).read_text("utf-8")
    text = page.partition("<script")[0]
    alerts = dict(re.findall(r'data-alert="(\w+)">(.*)</p>', text))

    assert f" {LEFT_IN_DEEP_WATER} " in alerts["left_out"]
    assert re.search(r"=Wet &lt;b&gt;hall.*0[.,]40", alerts["wet_shelters"])
    assert re.search(r"<h1>.*000 HTG\.</h1>", text)
    assert re.search(r"2 (of these|de ces) sites.* 110", text)
    assert "OpenStreetMap" in text


def test_a_study_without_their_data_does_not_credit_openstreetmap(reference_run, tmp_path):
    page = write_report(reference_run, tmp_path / "report.html").read_text("utf-8")

    assert "OpenStreetMap" not in page.partition("<script")[0]


def test_the_workbook_gives_them_too(town, town_run, command, tmp_path):
    command("export", town, "--run", town_run, "--out", tmp_path / "plan.xlsx")

    text = " ".join(map(str, openpyxl.load_workbook(tmp_path / "plan.xlsx")["Summary"].values))
    for phrase in f"About {LEFT_IN_DEEP_WATER} of", "stands in water", "'HTG'", "OpenStreetMap":
        assert phrase in text
