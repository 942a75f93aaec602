"""Permanent water and unknown ground, as they are read. The town has a river at x = 1300..1400."""

from itertools import pairwise

import numpy as np
import osmium
import pytest
import shapely

from tests.inputs.town import (
    assert_says,
    at,
    box,
    depths,
    from_origin,
    line,
    mosaic,
    moved,
    people_of,
    said_of,
)

RIVER = box(1300, -500, 1400, 2500)
TOWN = box(0, 0, 2000, 2000)


def in_town(shapes):
    return shapely.union_all(shapes).intersection(TOWN)


def assert_covers(shapes, expected, within_m2=1):
    assert in_town(shapes).symmetric_difference(in_town([expected])).area < within_m2


def with_river(value, dtype="float32", scale=1):
    values = (depths() * scale).astype(dtype)
    values[:, 130:140] = value
    return values


def extract(town, *ways):
    """Each way is its tags, and then its points in the town's metres."""
    ids = {point: n for n, point in enumerate({p: 0 for _, *points in ways for p in points}, 1)}
    with osmium.SimpleWriter(town.folder / "water.osm") as writer:
        for point, n in ids.items():
            place = moved(shapely.Point(at(*point)), "EPSG:4326")
            writer.add(osmium.osm.mutable.Node(id=n, location=(place.x, place.y)))
        for n, (tags, *points) in enumerate(ways, 1):
            writer.add(osmium.osm.mutable.Way(id=n, nodes=[ids[p] for p in points], tags=tags))
    return {"path": "water.osm"}


class TestEveryFormOfARiver:
    def test_polygons(self, town):
        water = {"path": town.vector("water.gpkg", [RIVER, box(1350, 0, 1400, 900)])}
        polygons = town.read(water=water).water
        assert_covers(polygons, RIVER)
        assert shapely.area(polygons).sum() == pytest.approx(shapely.union_all(polygons).area)

    @pytest.mark.parametrize(
        ("columns", "keys"),
        [
            ({"width": [100]}, {}),
            ({"width": [0]}, {"width_m": 100}),
            ({"bed": ["0.1 km"]}, {"width": "bed"}),
        ],
    )
    def test_lines_with_a_width(self, town, columns, keys):
        path = town.vector("water.gpkg", [line((1350, -500), (1350, 2500))], **columns)
        inputs = town.read(water={"path": path, **keys})
        assert_covers(inputs.water, RIVER)
        assert "width" not in said_of(inputs)

    def test_a_width_is_not_guessed_in_silence(self, town):
        inputs = town.read(water={"path": town.vector("w.gpkg", [line((1350, -9), (1350, 2009))])})
        assert_covers(inputs.water, box(1345, 0, 1355, 2000))
        assert_says(said_of(inputs), "no width for 1 line", "[water] width_m")

    def test_a_mask(self, town):
        path = town.raster("mask.tif", (with_river(9) == 9).astype("uint8"))
        assert_covers(town.read(water={"path": path}).water, RIVER)

    def test_a_map_of_land_cover_needs_its_values(self, town):
        path = town.raster("cover.tif", np.where(with_river(9) == 9, 80, 10).astype("uint8"))
        assert_says(town.refusal(water={"path": path}), "10 and 80", "[water] values")
        assert_covers(town.read(water={"path": path, "values": 80}).water, RIVER)

    def test_a_mask_of_the_land_is_noticed(self, town):
        path = town.raster("land.tif", (with_river(9) != 9).astype("uint8"))
        inputs = town.read(water={"path": path}, boundary=town.boundary())
        assert_says(said_of(inputs), "2,066 people are mapped in", "people-in-water")

    @pytest.mark.parametrize("nodata", [-32768, -32767])
    def test_a_code_in_the_flood_map(self, town, nodata):
        town.raster("flood.tif", with_river(-32767, "int16", 100), nodata=nodata)
        inputs = town.read(flood={"unit": "cm", "permanent_water": -32767})
        assert_covers(inputs.water, RIVER)
        np.testing.assert_allclose(mosaic(inputs), depths())

    def test_a_class_of_a_map_of_polygons(self, town):
        path = town.vector("zones.gpkg", [RIVER, box(0, 0, 500, 500)], depth=[999, 0.5])
        inputs = town.read(flood={"path": path, "permanent_water": 999})
        assert_covers(inputs.water, RIVER)
        assert mosaic(inputs).max() == 0.5

    def test_nodata_that_is_said_to_be_water(self, town):
        town.raster("flood.tif", with_river(np.nan))
        assert_covers(town.read(flood={"nodata_means": "water"}).water, RIVER, within_m2=500)

    def test_a_code_with_a_depth_is_a_flood_of_that_depth(self, town):
        town.raster("flood.tif", with_river(999))
        inputs = town.read(flood={"permanent_water": 999, "permanent_water_depth_m": 3})
        np.testing.assert_allclose(mosaic(inputs), with_river(3))
        np.testing.assert_array_equal(mosaic(inputs, "permanent"), with_river(3) == 3)
        assert (len(inputs.water), len(inputs.arcs)) == (0, 4)


class TestOpenStreetMap:
    def test_rivers_and_lakes_but_no_ditches_or_culverts(self, town):
        lake = (100, 100), (300, 100), (300, 200), (100, 200), (100, 100)
        water = extract(
            town,
            ({"natural": "water"}, *lake),
            ({"waterway": "river", "width": "100 m"}, (1350, -500), (1350, 2500)),
            ({"waterway": "canal", "width": "5-10"}, (1800, -500), (1800, 2500)),
            ({"waterway": "ditch"}, (500, 0), (500, 2000)),
            ({"waterway": "river", "tunnel": "culvert"}, (600, 0), (600, 2000)),
        )
        inputs = town.read(water=water | {"width_m": 20})
        expected = shapely.union_all([RIVER, box(100, 100, 300, 200), box(1790, 0, 1810, 2000)])
        assert_covers(inputs.water, expected, within_m2=100)
        assert "left out" not in said_of(inputs)
        assert inputs.has_osm_data

    @pytest.mark.parametrize("ends_m", [(-9000, 9000), (150, 1900)], ids=["whole", "cut short"])
    def test_the_sea_is_on_the_right_of_the_coast(self, town, ends_m):
        coast, (south, north) = {"natural": "coastline"}, ends_m
        island = (1850, 900), (1950, 900), (1950, 1100), (1850, 1100), (1850, 900)
        water = extract(
            town,
            (coast, (1700, 1000), (1700, north)),
            (coast, (1700, south), (1700, 1000)),
            (coast, *island),
        )
        sea = box(1700, 0, 2000, 2000).difference(box(1850, 900, 1950, 1100))
        assert_covers(town.read(water=water).water, sea, within_m2=100)

    def test_a_coast_that_contradicts_itself_only_stops_walks(self, town):
        coast = {"natural": "coastline"}
        ways = (coast, (1700, -900), (1700, 1000)), (coast, (1700, 2900), (1700, 1000))
        inputs = town.read(water=extract(town, *ways))
        assert_covers(inputs.water, box(1695, 0, 1705, 2000), within_m2=100)
        assert "sea cannot be told from land" in said_of(inputs)


class TestWhatWaterChanges:
    @pytest.fixture
    def river(self, town):
        return {"path": town.vector("water.gpkg", [RIVER])}

    def test_it_is_no_flood(self, town, river):
        town.raster("flood.tif", with_river(4))
        np.testing.assert_allclose(mosaic(town.read(water=river)), depths())

    def test_a_polygons_people_live_on_its_land_and_stay_in_the_region(self, town, river):
        """Half of the ward is in the region: 100 m of it west of the river, and 300 m east."""
        path = town.vector("wards.gpkg", [box(1200, 1500, 1700, 2500)], people=[800])
        inputs = town.read(
            water=river, boundary=town.boundary(), population={"path": path, "wealth": None}
        )
        people = people_of(inputs)
        wests = shapely.bounds(people["geometry"])[:, 0] - at(0, 0)[0]
        assert dict(zip(wests, people["people"], strict=True)) == pytest.approx(
            {1200: 100, 1400: 300}
        )

    def test_people_with_no_land_go_to_the_nearest(self, town, river):
        homes = [shapely.Point(at(1390, 500)), box(1310, 700, 1330, 720), shapely.Point(at(9, 9))]
        path = town.vector("homes.gpkg", homes, people=[10, 20, 70])
        inputs = town.read(water=river, population={"path": path, "wealth": None})
        people = people_of(inputs).sort_values("people")
        places = shapely.get_coordinates(people["geometry"]) - at(0, 0)
        np.testing.assert_allclose(places, [(1401, 500), (1299, 710), (9, 9)])
        assert "30 people are mapped in permanent water" in said_of(inputs)

    def test_a_road_ends_at_the_bank(self, town, river):
        inputs = town.read(water=river)
        assert shapely.length(inputs.arcs["geometry"]).sum() == pytest.approx(4000 - 101, abs=0.01)
        assert not shapely.intersects(RIVER, inputs.arcs["geometry"]).any()
        assert_says(said_of(inputs), "no bridge in 1 place (0.1 km)", "[roads] bridge")
        nodes = inputs.nodes.set_index("node_id")
        for end, at_vertex in ("source", 0), ("target", -1):
            drawn = shapely.get_coordinates(shapely.get_point(inputs.arcs["geometry"], at_vertex))
            np.testing.assert_allclose(nodes.loc[inputs.arcs[end]], drawn)

    @pytest.mark.parametrize("kind", ["bridge", "tunnel"])
    @pytest.mark.parametrize(("short_m", "is_open"), [(0, True), (20, True), (40, False)])
    def test_a_span_may_be_a_little_shorter_than_the_river(
        self, town, river, kind, short_m, is_open
    ):
        stops = [(x, 1000) for x in (0, 1300 + short_m, 1400, 2000)]
        roads = [line(*pair) for pair in pairwise(stops)]
        path = town.vector("spans.gpkg", roads, **{kind: ["no", "yes", "no"]})
        arcs = town.read(water=river, roads={"path": path}).arcs
        assert (shapely.length(arcs["geometry"]).sum() == pytest.approx(2000)) == is_open
        assert arcs[kind].sum() == 1

    def test_safe_routes_need_a_source_of_water(self, town, river):
        def warns(**keys):
            return any("does not say where rivers" in each for each in town.read(**keys).warnings)

        safe = {"routes": "safe"}
        assert warns(walking=safe)
        assert not warns(walking=safe, water=river)
        assert not warns(walking=safe, flood={"permanent_water": 99})
        assert not warns(method="paper")


class TestUnknownGround:
    """The people and sites east of x = 1300 are 720 people, the candidate 010 and shelter E2."""

    EAST = ("720 people (34.9%)", "1 candidate (010)", "1 existing shelter (E2)", "does not cover")

    def without_the_east(self, town, dry=0.0):
        values = np.where(depths() > 0, depths(), np.float32(dry))
        values[:, 130:] = -9999
        town.raster("flood.tif", values, nodata=-9999)

    def test_beyond_the_edge_of_the_map(self, town):
        town.raster("flood.tif", depths()[:, :130])
        inputs = town.read()
        assert_says(said_of(inputs), *self.EAST, "larger map")
        assert shapely.equals(inputs.floods["flood"].extent, box(0, 0, 1300, 2000))

    def test_nodata_on_a_map_that_writes_0_for_dry(self, town):
        self.without_the_east(town)
        inputs = town.read()
        assert_says(said_of(inputs), *self.EAST, "[flood] nodata_means")
        assert_covers(inputs.floods["flood"].unknown, box(1300, 0, 2000, 2000), within_m2=500)

    def test_nodata_on_a_map_of_classes_that_has_one_for_dry(self, town):
        values = np.where(depths() > 0, 1, 4).astype("uint8")
        values[:, 130:] = 0
        town.raster("flood.tif", values, nodata=0)
        assert_says(said_of(town.read(flood={"classes": {"1": 2, "4": 0}})), *self.EAST)

    def test_nodata_is_dry_on_a_map_with_no_other_word_for_it(self, town):
        self.without_the_east(town, dry=-9999)
        assert "does not cover" not in said_of(town.read())
        assert "does not cover" in said_of(town.read(flood={"nodata_means": "unknown"}))

    def test_the_study_may_say_that_nodata_is_dry(self, town):
        self.without_the_east(town)
        assert "does not cover" not in said_of(town.read(flood={"nodata_means": "dry"}))

    def test_water_is_not_unknown(self, town):
        town.raster("flood.tif", with_river(np.nan))
        keys = {"walking": {"routes": "safe"}, "boundary": town.boundary()}
        assert "and 0.1 km of road" in said_of(town.read(**keys))
        river = {"path": town.vector("water.gpkg", [RIVER])}
        assert "does not cover" not in said_of(town.read(**keys, water=river))

    def test_one_tile_covers_the_nodata_of_another(self, town):
        self.without_the_east(town)
        east = town.raster("east.tif", depths()[:, 120:], from_origin(*at(1200, 2000), 10, 10))
        assert "does not cover" not in said_of(town.read(flood={"path": ["flood.tif", east]}))

    def test_a_polygon_with_a_code_for_nodata(self, town):
        zones = [box(1300, 0, 2000, 2000), box(0, 0, 500, 500)]
        path = town.vector("zones.gpkg", zones, depth=[-1, 0.5])
        assert_says(said_of(town.read(flood={"path": path, "nodata": -1})), *self.EAST)
