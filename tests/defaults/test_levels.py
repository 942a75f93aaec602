"""Walks and found sites on ground that has levels, closures and wetland."""

import pytest
import shapely

from tests.defaults.scenes import NEED, street, write
from tests.regions import HandRegion

pytestmark = pytest.mark.slow


def walks(query, plan):
    sql = """select leave_early, round(st_length(geom::geography)) as length_m
             from assignments where run_id = :run"""
    return query(sql, run=plan["run_id"]).to_numpy().tolist()


@pytest.mark.parametrize("kind", ["bridge", "tunnel"])
def test_people_reach_a_span_only_at_its_ends(tmp_path, planned, query, kind):
    """The village and the site both stand beside its middle."""
    region = HandRegion(tmp_path, 3000, 1000)
    region.water(700, 200, 800, 240, 0.6)
    region.village(750, 220, 600)
    region.road((500, 270), (1900, 270), **{kind: "yes"})
    region.road((750, 250), (500, 250), (500, 270))
    region.road((1900, 270), (1900, 300), (1700, 300))
    region.candidate("A", 1700, 280)

    plan = planned(write(region, name=f"beside a {kind}", roads={"longest_bridge_m": 1500}))

    assert walks(query, plan) == [[False, pytest.approx(250 + 20 + 1400 + 30 + 200 + 20, abs=2)]]


def test_a_bridge_with_no_road_to_it_is_reached_at_its_end(tmp_path, planned, query):
    region = HandRegion(tmp_path, 3000, 1000)
    region.water(0, 0, 500, 500, 0.6)
    region.village(250, 250, 600)
    region.road((300, 250), (1200, 250), bridge="yes")
    region.candidate("A", 1250, 250)

    plan = planned(write(region, name="a bridge alone"))

    assert walks(query, plan) == [[False, pytest.approx(1000, abs=2)]]


def test_a_bridge_that_is_closed_in_floods_is_crossed_before(tmp_path, planned, query):
    region = street(tmp_path)
    region.candidate("A", 2250, 250)
    lines = [shapely.LineString([(x, 250), (to, 250)]) for x, to in ((250, 1e3), (1e3, 1300))]
    lines.append(shapely.LineString([(1300, 250), (2250, 250)]))
    closure = {"access:conditional": [None, "no @ flood", None]}
    region.vector("roads", lines, bridge=[None, "yes", None], **closure)
    region.vector("river", [shapely.box(1050, -5000, 1250, 5000)])

    plan = planned(write(region, name="closed in floods", water={"path": "river.gpkg"}))

    assert plan["people_leave_early"] == pytest.approx(NEED)
    assert walks(query, plan) == [[True, pytest.approx(2000, abs=2)]]


@pytest.mark.parametrize("kind", ["wetland", "water"], ids=["marsh", "dry river bed"])
def test_no_site_is_found_on_soft_ground(tmp_path, planned, query, kind):
    region = street(tmp_path)
    tags = {"natural": [kind], "intermittent": ["yes"]}
    beside_the_street = [shapely.box(500, y, 1400, y + 480) for y in (-240, 260)]
    region.vector("soft", [shapely.MultiPolygon(beside_the_street)], **tags)
    study = write(region, name=kind, candidates={"find": True}, water={"path": "soft.gpkg"})

    plan = planned(study)

    sql = "select x - 600000 as x from snapshot_sites where snapshot_id = :id"
    assert query(sql, id=plan["snapshot_id"])["x"].min() > 1400
