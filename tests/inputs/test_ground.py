"""Levels, access, seasons and homes: one table of tags, for an extract and for other files."""

import numpy as np
import pytest
import shapely

from highground.inputs.examination import ReadSoFar, examine
from highground.present.check_map.shapes import road_layers
from highground.study import Study
from highground.study.table import validate
from tests.inputs.crossing import LINES, WHOLE, Read, crossing, write
from tests.inputs.drafts import Drafted, in_folder
from tests.inputs.osm_files import Map, square
from tests.inputs.town import assert_says, at, box, depths, line, mosaic, people_of, said_of

pytestmark = pytest.mark.slow
STREET = {"highway": "residential"}
BRIDGE = STREET | {"bridge": "yes"}
RIVER = {"waterway": "river", "width": "30"}
ACROSS = line((1000, -500), (1000, 2500))
both_forms = pytest.mark.parametrize("suffix", [".osm", ".geojson"])


def road_m(inputs):
    return round(shapely.length(inputs.arcs["geometry"]).sum())


def with_water(town, suffix, water, roads=((WHOLE, STREET),), **keys):
    """Both are pairs of a shape and its tags."""
    paths = [
        write(town, name + suffix, *map(list, zip(*rows, strict=True)))
        for name, rows in (("water", water), ("ways", roads))
    ]
    return town.read(water={"path": paths[0], **keys}, roads={"path": paths[1]})


@both_forms
class TestAccess:
    @pytest.mark.parametrize(
        ("tags", "is_open"),
        [
            ({"motorroad": "yes"}, False),
            ({"motorroad": "yes", "foot": "designated"}, True),
            ({"motorroad": "yes", "sidewalk": "left"}, True),
            ({"motorroad": "no"}, True),
            ({"access": "no", "foot": "destination"}, True),
            ({"access": "no", "foot": "use_sidepath"}, False),
            ({"access": "yes", "foot": "no", "sidewalk": "both"}, False),
            ({"seasonal": "dry_season"}, False),
            ({"seasonal": "yes"}, False),
            ({"seasonal": "wet_season"}, True),
            ({"seasonal": "no"}, True),
            ({"access:conditional": "no @ (Jun-Oct)"}, False),
            ({"foot:conditional": "no @ wet_season"}, False),
            ({"foot:conditional": "no @ (22:00-06:00)"}, True),
        ],
        ids=str,
    )
    def test_a_bridge(self, town, suffix, tags, is_open):
        read = crossing(town, BRIDGE | tags, STREET, f"roads{suffix}")
        assert (read.road_m, read.bridge_m) == ((2000, 300) if is_open else (1700, 0))

    @pytest.mark.parametrize("condition", ["no @ flood", "no @ (high water)", "no @ flooding"])
    def test_a_bridge_that_is_closed_in_floods(self, town, suffix, condition):
        read = crossing(town, BRIDGE | {"access:conditional": condition}, STREET, f"roads{suffix}")
        assert read.arcs["closes_in_flood"].tolist() == [False, True, False]

    @pytest.mark.parametrize(
        ("tags", "is_open"),
        [
            ({"barrier": "gate"}, True),
            ({"barrier": "gate", "access": "private"}, True),
            ({"barrier": "gate", "locked": "yes"}, False),
            ({"barrier": "gate", "locked": "yes", "foot": "yes"}, True),
            ({"barrier": "gate", "access": "no"}, False),
            ({"barrier": "bollard", "access": "no", "foot": "yes"}, True),
            ({"barrier": "stile", "foot": "no"}, False),
            ({"barrier": "wall"}, False),
            ({"barrier": "fence", "access": "yes"}, True),
        ],
        ids=str,
    )
    def test_a_point_on_the_road(self, town, suffix, tags, is_open):
        drawn = Map()
        drawn.node((500, 1000), tags)
        drawn.way(STREET, (0, 1000), (500, 1000), (2000, 1000))
        name = drawn.save(town)["path"]
        if suffix != ".osm":
            gate = shapely.Point(at(500, 1000))
            name = write(town, "roads.geojson", [WHOLE, gate], [STREET, tags])
        read = Read(town, name, where="highway = 'residential'")
        assert (len(read.arcs), read.road_m) == ((1, 2000) if is_open else (2, 1999))


def test_a_locked_gate_at_its_end_closes_a_whole_bridge(town):
    gate = shapely.Point(at(850, 1000))
    tags = [STREET, BRIDGE, STREET, {"barrier": "gate", "locked": "yes"}]
    read = Read(town, write(town, "roads.geojson", [*LINES, gate], tags))
    assert (read.bridge_m, read.road_m) == (0, pytest.approx(1700, abs=1))


def test_a_dead_end_is_not_joined_to_the_middle_of_a_viaduct(town):
    halves = line((0, 1000), (400, 1000)), line((400, 1000), (800, 1000))
    below = line((400, 0), (400, 999.5))
    for tags, arcs in ((STREET, 4), (BRIDGE, 3)):
        name = write(town, "roads.geojson", [*halves, below], [tags, tags, STREET])
        assert len(Read(town, name).arcs) == arcs


@both_forms
class TestLevels:
    @pytest.mark.parametrize(
        ("tags", "is_open"),
        [
            ({"tunnel": "culvert"}, True),
            ({"covered": "yes"}, True),
            ({"bridge": "aqueduct"}, True),
            ({"layer": "-1"}, False),
            ({"tunnel": "no"}, False),
        ],
        ids=str,
    )
    def test_water_that_passes_under_or_over_the_road(self, town, suffix, tags, is_open):
        south, north = (1004, 996), (996, 1004)
        water = [
            (line((1000, -500), south), RIVER),
            (line(south, north), RIVER | tags),
            (line(north, (1000, 2500)), RIVER),
        ]
        assert (road_m(with_water(town, suffix, water)) == 2000) == is_open

    @pytest.mark.parametrize(
        ("tags", "is_open"),
        [
            ({"waterway": "dam"}, True),
            ({"embankment": "yes"}, True),
            ({"layer": "1"}, True),
            ({"layer": "1", "bridge": "low_water_crossing"}, False),
            ({"embankment": "yes", "ford": "yes"}, False),
            ({"waterway": "weir"}, False),
        ],
        ids=str,
    )
    def test_a_road_above_the_water(self, town, suffix, tags, is_open):
        roads = list(zip(LINES, [STREET, STREET | tags, STREET], strict=True))
        inputs = with_water(town, suffix, [(ACROSS, RIVER)], roads)
        assert (road_m(inputs) == 2000, inputs.arcs["bridge"].any()) == (is_open, False)

    @pytest.mark.parametrize(("dam_y", "is_open"), [(1003, True), (1050, False)])
    def test_a_dam_that_is_drawn_apart(self, town, suffix, dam_y, is_open):
        dam = line((900, dam_y), (1100, dam_y)), {"waterway": "dam"}
        inputs = with_water(town, suffix, [(ACROSS, RIVER), dam])
        assert (road_m(inputs) == 2000) == is_open
        assert not shapely.intersects_xy(inputs.water, *at(920, dam_y)).any()

    @pytest.mark.parametrize(("canal_y", "is_open"), [(1011, True), (1002, False)])
    def test_a_road_along_the_bank(self, town, suffix, canal_y, is_open):
        water = [(line((500, canal_y), (1500, canal_y)), RIVER)]
        assert (road_m(with_water(town, suffix, water)) == 2000) == is_open

    def test_a_narrow_canal_is_not_crossed_at_a_junction(self, town, suffix):
        halves = line((0, 1000), (1000, 1000)), line((1000, 1000), (2000, 1000))
        roads = [(half, STREET) for half in halves]
        inputs = with_water(town, suffix, [(ACROSS, RIVER | {"width": "4"})], roads)
        assert road_m(inputs) == 1995


@both_forms
@pytest.mark.parametrize(
    ("tags", "is_water"),
    [
        ({"waterway": "river", "intermittent": "yes", "seasonal": "wet_season"}, True),
        ({"waterway": "ditch"}, False),
        ({"waterway": "stream", "width": "2"}, False),
        ({"waterway": "stream", "width": "12"}, True),
    ],
    ids=str,
)
def test_which_lines_stop_a_walk(town, suffix, tags, is_water):
    inputs = with_water(town, suffix, [(ACROSS, tags)])
    assert (bool(len(inputs.water)), road_m(inputs) < 2000) == (is_water, is_water)


def test_a_stream_that_the_study_asks_for_is_water(town):
    stream = [(ACROSS, {"waterway": "stream"})]
    assert len(with_water(town, ".osm", stream, tags={"waterway": "stream"}).water)
    assert len(with_water(town, ".geojson", stream, where="waterway = 'stream'").water)


@pytest.mark.parametrize("columns", [{"natural": ["wetland"]}, {"fclass": ["wetland"]}, None])
def test_wetland_is_land_that_floods(town, columns):
    drawn = Map()
    drawn.way({"natural": "wetland", "wetland": "mangrove"}, *square(300, 1300, 500))
    water = drawn.save(town)
    if columns:
        water = {"path": town.vector("water.gpkg", [box(300, 1300, 800, 1800)], **columns)}
    inputs = town.read(water=water)

    assert not len(inputs.water)
    assert shapely.area(inputs.soft_ground).sum() == pytest.approx(500**2, rel=0.001)
    np.testing.assert_allclose(mosaic(inputs), depths())


class TestWaterThatTheExtractCuts:
    def read(self, town, *banks):
        drawn = Map()
        drawn.area({"natural": "water"}, *(drawn.way({}, *bank).get("id") for bank in banks), "901")
        return town.read(water=drawn.save(town))

    def test_a_river_lies_between_its_banks(self, town):
        inputs = self.read(town, ((1300, 0), (1300, 2000)), ((1400, 0), (1400, 2000)))
        assert shapely.area(inputs.water).sum() == pytest.approx(100 * 2000, rel=0.001)
        assert road_m(inputs) == 4000 - 101

    def test_one_bank_only_stops_walks(self, town):
        inputs = self.read(town, ((1300, 0), (1700, 1000), (1300, 2000)))
        assert not shapely.intersects_xy(inputs.water, *at(1500, 1000)).any()
        assert road_m(inputs) < 4000
        assert "only their banks stop walks" in said_of(inputs)


class TestHomes:
    @pytest.fixture(params=["extract", "footprints"])
    def buildings(self, town, request):
        kinds = ["house", "yes", "greenhouse", "warehouse", "roof"]
        corners = [square(100 + 300 * step, 100, 20) for step in range(len(kinds))]
        if request.param == "footprints":
            shapes = [box(*each[0], *each[2]) for each in corners]
            return {"path": town.vector("buildings.gpkg", shapes, building=kinds)}
        drawn = Map()
        for kind, outline in zip(kinds, corners, strict=True):
            drawn.way({"building": kind}, *outline)
        drawn.way({"building": "yes", "amenity": "school"}, *square(100, 900, 90))
        return drawn.save(town)

    def homes_x(self, inputs):
        people = people_of(inputs)
        west = shapely.bounds(people["geometry"])[:, 0] - at(0, 0)[0]
        return people["people"].groupby(west.round(-2)).sum().round().to_dict()

    def test_a_wards_people_live_in_its_dwellings(self, town, buildings):
        ward = town.vector("ward.gpkg", [box(0, 0, 2000, 2000)], people=[100])
        tables = {"population": {"path": ward, "wealth": None}, "homes": buildings}
        assert self.homes_x(town.read(**tables)) == {100: 50, 400: 50}

        tables["homes"] |= {"where": "building in ('house', 'warehouse')"}
        assert self.homes_x(town.read(**tables)) == {100: 50, 1000: 50}

    def test_so_does_a_total(self, town, buildings):
        inputs = town.read(population=buildings | {"wealth": None, "total": 100})
        assert self.homes_x(inputs) == {100: 50, 400: 50}


def test_a_bus_stop_is_doubted_as_a_shelter(town):
    drawn = Map()
    drawn.node((500, 900), {"amenity": "shelter"})
    drawn.node((900, 900), {"amenity": "shelter", "shelter_type": "cyclone_shelter"})
    drawn.node((700, 900), {"amenity": "school", "emergency:social_facility": "shelter"})
    existing = drawn.save(town)
    tags = {"social_facility": "shelter", "emergency:social_facility": "shelter"}

    assert_says(town.refusal(existing=existing), 'tags = { social_facility = "shelter", ')
    refusal = town.refusal(existing=existing | {"tags": {"amenity": "shelter"}})
    assert_says(refusal, "1 site with the tag amenity=shelter", "bus-shelters")
    assert town.read(existing=existing | {"tags": tags}).sites["site_id"].iat[-1] == "node/3"


class TestTheMaskOfSpuriousDepths:
    TILE, MASK = "ID57_N20_W80_RP100_depth.tif", "ID57_N20_W80_spurious_depth_areas.tif"

    def write(self, town, tile, mask):
        flagged = np.full((200, 200), 255, "uint8")
        flagged[:50, :100] = 1
        town.raster(in_folder(town, mask), flagged, nodata=255)
        town.raster(in_folder(town, tile), np.where(depths(), depths(), -9999), nodata=-9999)

    def assert_masked(self, inputs):
        expected = depths()
        expected[:50, :100] = 0
        np.testing.assert_allclose(mosaic(inputs), expected)
        unknown = shapely.union_all(inputs.floods["flood"].unknown) & box(0, 0, 2000, 2000)
        assert unknown.area == pytest.approx(1000 * 500, rel=0.001)

    @pytest.mark.parametrize(
        ("tile", "mask", "keys"),
        [
            (f"RP100/{TILE}", f"Spurious_Depths/{MASK}", {"path": f"RP100/{TILE}"}),
            (f"jrc/{TILE}", f"jrc/{MASK}", {"path": "jrc"}),
            ("map.tif", "doubtful.tif", {"path": "map.tif", "unknown_path": "doubtful.tif"}),
        ],
    )
    def test_its_ground_is_unknown(self, town, tile, mask, keys):
        self.write(town, tile, mask)
        self.assert_masked(town.read(flood=keys))

    def test_init_names_it_as_the_mask_and_not_as_a_flood(self, town):
        self.write(town, self.TILE, "spurious_depths.tif")
        draft = Drafted(town, "flood.tif")

        flood = draft["flood"]
        assert (flood["path"], flood["unknown_path"]) == (self.TILE, "spurious_depths.tif")
        assert draft.text.count("spurious") == 1
        self.assert_masked(draft.read())

    def test_it_is_refused_as_a_flood(self, town):
        self.write(town, self.TILE, self.MASK)
        assert_says(town.refusal(flood={"path": self.MASK}), "not a flood", "unknown_path")


def test_no_road_of_kampen_is_closed_by_its_rivers_and_canals(shared_data):
    extract = {"path": "kampen.osm.pbf"}
    tables = {
        "name": "kampen",
        "flood": {"path": "1in100_inundation_map.tif", "unit": "m"},
        "population": extract | {"total": 54_000},
        "candidates": extract,
        "roads": extract,
    }
    read = ReadSoFar()
    inputs, findings = examine(validate(Study, tables, "study.toml", shared_data / "files"), read)

    assert not [each for each in findings.decisions if "Roads enter" in each]
    network, *_ = road_layers(*read.roads, 1)[0].marks
    assert float(network["note"].split()[0]) > 550
    # The IJssel, which the extract cuts at both ends: north and south of the town.
    for place in ((696_000, 5_828_550), (698_560, 5_825_800)):
        assert shapely.intersects_xy(inputs.water, *place).any()
