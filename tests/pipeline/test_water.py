"""A river that the flood map shows as dry land, and a strip of nodata, worked out by hand.

Each scene has a village at x = 250 and a site at x = 1750, out of range of the other scenes.
"""

import re
from itertools import pairwise

import numpy as np
import pytest
import shapely
from shapely import box

from highground import stages
from highground.report import write_report
from tests.regions import EAST, NORTH, HandRegion
from tests.report.reading import picture_colours

pytestmark = pytest.mark.slow
SCENES = ["bridge", "no bridge", "far bank", "own bank", "nodata", "road in nodata", "unknown home"]
SPACING = 5000


@pytest.fixture(scope="module")
def region(database, tmp_path_factory):
    region = HandRegion(tmp_path_factory.mktemp("rivers"), 3000, SPACING * len(SCENES))
    rivers = []

    def scene(name, river=(1000, 1100), village_x=250):
        y = SCENES.index(name) * SPACING
        region.village(village_x, y + 250)
        region.candidate(name, 1750, y + 250)
        if river:
            rivers.append(box(river[0], y - 2000, river[1], y + 3000))
        return y

    y = scene("bridge") + 255
    region.road((100, y), (990, y), (990, y + 1000))
    region.road((990, y + 1000), (1110, y + 1000), bridge="yes")
    region.road((1110, y + 1000), (1110, y), (2000, y))
    region.water(1000, y - 255, 1100, y + 745, 5)  # the map's depth of the river itself
    y = scene("no bridge") + 255
    region.road((100, y), (2000, y))
    region.candidate("midstream", 1050, y + 20)
    # The cell's centre is on the site's side of the river, and its people are not.
    y = scene("far bank", river=(150, 200), village_x=100) + 255
    region.road((240, y), (2000, y))
    y = scene("own bank", river=(200, 300), village_x=400) + 255
    region.road((400, y), (2000, y))
    for name, road_from_x in ("nodata", 1200), ("road in nodata", 100):
        y = scene(name, river=None)
        region.water(1000, y - 2000, 1100, y + 3000, float("nan"))
        region.road((road_from_x, y + 255), (2000, y + 255))
    y = scene("unknown home", river=None)
    region.water(0, y, 500, y + 500, float("nan"))
    region.road((600, y + 255), (2000, y + 255))
    region.vector("water", rivers)
    return region


@pytest.fixture(scope="module")
def runs(region):
    tables = {"water": {"path": "water.gpkg"}, "plan": {"model": "coverage", "shelters": 20}}
    tables["accept"] = ["not-depth", "people-in-water", "roads-in-water", "unknown-ground"]
    return {
        routes: stages.run(region.write(**tables, name=routes, walking={"routes": routes}))
        for routes in ("paper", "safe")
    }


@pytest.fixture(scope="module")
def villages(runs, query):
    found = query(
        """
        select study, c.y, c.flooded_share, c.people_off_map, a.length_m, a.leave_early, u.reason,
            st_x(st_transform(st_startpoint(a.geom), 32618)) - :east as start_x
        from cell_risk c
        join studies using (study)
        left join assignments a using (run_id, cell_id)
        left join unserved u using (run_id, cell_id)
        where study in ('paper', 'safe')
        """,
        east=EAST,
    )
    found["scene"] = [SCENES[int(y - NORTH) // SPACING] for y in found.y]
    return found.set_index(["study", "scene"])


@pytest.mark.parametrize("routes", ["paper", "safe"])
class TestPermanentWater:
    def test_the_walk_goes_round_by_the_bridge(self, villages, routes):
        assert 2 * 1000 < villages.length_m[routes, "bridge"] < 1500 + 2 * 1000 + 11

    @pytest.mark.parametrize("scene", ["no bridge", "far bank"])
    def test_nobody_crosses_without_one_even_early(self, villages, routes, scene):
        assert villages.reason[routes, scene] == "no route"

    def test_walks_start_on_the_bank_where_the_people_are(self, villages, routes):
        assert villages.start_x[routes, "own bank"] == pytest.approx(305)

    def test_no_site_stands_in_it(self, runs, query, routes):
        left_out = query("select * from sites_left_out where study = :study", study=routes)
        assert left_out[["site_id", "reason"]].to_numpy().tolist() == [
            ["midstream", "in permanent water"]
        ]


def test_people_who_reach_into_a_divided_cell_choose_its_bank(tmp_path, query):
    region = HandRegion(tmp_path, 1000, 1000)
    # Each block starts in the cell with no water, and ends before the river of the next cell.
    region.vector("blocks", [box(400, 200, 600, 300), box(200, 400, 300, 600)], people=[100, 100])
    region.vector("water", [box(650, 0, 700, 500), box(0, 650, 500, 700)])
    region.road((100, 100), (300, 300))
    region.candidate("school", 100, 110)
    layers = {"population": {"path": "blocks.gpkg"}, "water": {"path": "water.gpkg"}}

    run_id = stages.run(region.write(**layers, plan={"model": "coverage", "shelters": 1}))

    starts = query(
        """
        select round(st_x(start) - :east) as x, round(st_y(start) - :north) as y
        from assignments, st_transform(st_startpoint(geom), 32618) as start
        where run_id = :run order by x, y
        """,
        east=EAST,
        north=NORTH,
        run=run_id,
    )
    assert starts.to_numpy().tolist() == [[250, 250], [250, 645], [645, 250]]


def test_a_road_behind_a_pond_gives_way_to_one_that_can_be_joined(tmp_path, query):
    region = HandRegion(tmp_path, 1000, 5000)
    region.village(250, 3250)
    region.candidate("school", 260, 4500)
    region.vector("water", [box(300, 3255, 320, 3300)])
    region.road((230, 3260), (230, 10))  # the nearest and the longest, but it leads away
    region.road((330, 3290), (400, 3290))  # behind the pond
    region.road((260, 3400), (260, 4500))  # further, in the same quarter of the compass
    tables = {"water": {"path": "water.gpkg"}, "plan": {"model": "coverage", "shelters": 1}}

    run_id = stages.run(region.write(**tables, walking={"routes": "safe"}))

    walks = query("select length_m from assignments where run_id = :run", run=run_id)
    assert walks.length_m.tolist() == pytest.approx([np.hypot(10, 150) + 1100])


def test_no_safe_leg_crosses_unknown_ground_but_a_road_may(villages):
    assert villages.reason["safe", "nodata"] == "no route"
    assert villages.reason["safe", "unknown home"] == "flood unknown"
    assert villages.length_m["safe", "road in nodata"] == pytest.approx(1510)
    assert villages.length_m["paper"][["nodata", "unknown home"]].notna().all()


@pytest.mark.parametrize(
    ("dry_land", "keys", "is_reached"),
    [(0, {}, False), (0, {"nodata_means": "dry"}, True), (float("nan"), {}, True)],
    ids=["a model's edge", "dry by the study", "cropped to its water"],
)
def test_a_site_beyond_the_edge_of_the_map(tmp_path, query, dry_land, keys, is_reached):
    region = HandRegion(tmp_path, 1000, 500)
    region.water(0, 0, 1000, 500, dry_land)
    region.water(0, 0, 500, 500, 0.3)
    region.village(250, 250)
    region.road((250, 255), (2000, 255))
    region.candidate("hill", 1750, 300)
    run_id = stages.run(region.write(flood=keys, walking={"routes": "safe"}))

    run = query("select people_new, warnings from runs where run_id = :id", id=run_id).iloc[0]
    assert run.people_new == pytest.approx(14.7 if is_reached else 0)
    assert "does not cover 1 candidate (hill)" in " ".join(run.warnings)
    assert 'beyond_edge = "dry"' in " ".join(run.warnings)


def test_a_study_sees_no_other_studys_areas(region, runs, query):
    """Theirs may be in another CRS, which would stop any query that compared the shapes."""
    with stages.Build(region.folder / "study.toml") as build:
        seen = query(f"select distinct map_id from {build.refresh.schema}.stg_map_areas")
    assert len(seen) == 1 < len(query("select distinct map_id from highground_store.map_areas"))


def test_people_on_unknown_ground_are_one_figure_everywhere(runs, villages, query, tmp_path):
    told = query("select message from notices where run_id = :id", id=runs["safe"]).message
    page = write_report(runs["safe"], tmp_path / "report.html").read_text("utf-8")

    assert villages.people_off_map["safe"].sum() == 100
    assert "does not cover 100 people (14.3%)" in " ".join(told)
    assert re.search(
        r'data-alert="off_map"><b>The flood depth is unknown where 100 people live', page
    )


def test_the_report_draws_water_and_unknown_ground_and_no_flood(runs, tmp_path):
    page = write_report(runs["safe"], tmp_path / "report.html").read_text("utf-8")

    assert picture_colours(page) == {"#ffffff", "#33475b", "#cfc6b8"}


def test_the_distance_to_water_in_each_degree_is_exact(query):
    """Against the distance to the part of a ragged lake, with an island, inside each sector."""
    rng = np.random.default_rng(1)
    blobs = shapely.buffer(shapely.points(rng.uniform(-900, 900, (25, 2))), 150, quad_segs=2)
    lakes = shapely.union_all(blobs).difference(shapely.Point(0, 0).buffer(200, quad_segs=1))
    edges = [
        (*start, *end)
        for ring in shapely.get_rings(
            shapely.get_parts(shapely.orient_polygons(lakes, exterior_cw=True))
        )
        for start, end in pairwise(ring.coords)
    ]
    found = query(
        "select degree, min(distance_m) as distance_m from unnest(:x0, :y0, :x1, :y1) "
        "as edges (x0, y0, x1, y1), highground_gis.edge_by_degree(x0, y0, x1, y1) group by 1",
        **dict(zip(("x0", "y0", "x1", "y1"), np.transpose(edges).tolist(), strict=True)),
    ).set_index("degree")

    angles = np.radians(np.arange(361) + 1e-7)
    rim = 5000 * np.column_stack([np.cos(angles), np.sin(angles)])
    sectors = [shapely.Polygon([(0, 0), *pair]) for pair in pairwise(rim)]
    expected = shapely.distance(shapely.Point(0, 0), shapely.intersection(sectors, lakes))
    assert 100 < len(found) < 360
    assert found.distance_m.reindex(range(360)).to_numpy() == pytest.approx(
        expected, rel=1e-4, nan_ok=True
    )
