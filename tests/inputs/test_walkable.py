import pyogrio.raw
import pytest

from highground.errors import InputError
from tests.inputs.crossing import LINES, Read, crossing, write
from tests.inputs.town import assert_says

ROAD = {"highway": "residential"}


@pytest.mark.parametrize("header", ["highway", "fclass", "class", "TYPE"])
def test_motorways_are_left_out_and_counted(town, header):
    roads = crossing(town, {header: "motorway"}, {header: "track_grade2"})
    assert roads.road_m == 1700
    assert_says(roads.facts, "0.3 km left out", f"{header}=motorway (0.3 km)")
    assert_says(roads.warnings, "people cannot walk")


@pytest.mark.parametrize("name", ["r.gpkg", "r.osm"])
@pytest.mark.parametrize(
    ("tags", "road_m"),
    [
        ({"highway": "motorway", "foot": "yes"}, 2000),
        (ROAD | {"foot": "no"}, 1700),
        (ROAD | {"access": "no"}, 1700),
        (ROAD | {"access": "no", "foot": "designated"}, 2000),
        (ROAD | {"access": "private"}, 2000),
        (ROAD | {"railway": "abandoned"}, 2000),
        ({"highway": "primary;motorway_link"}, 1700),
    ],
    ids=str,
)
def test_line_files_and_extracts_have_the_same_rules(town, name, tags, road_m):
    roads = crossing(town, tags, ROAD, name)
    assert roads.road_m == road_m
    assert ("0.3 km left out" in roads.facts) == (road_m == 1700)


@pytest.mark.parametrize(
    ("span", "others"),
    [
        ({"highway": "Jalan Desa"}, ROAD),
        ({}, ROAD),
        ({"type": "Trunk road, motorway"}, {"type": "primary"}),
        ({"type": "Canal", "access": "no"}, {"type": "Avenue"}),
        ({"waterway": "Rio Grande", "road": "N1", "subtype": 3}, {}),
        ({"construction": 1}, {"construction": 2}),
    ],
    ids=str,
)
def test_what_is_not_known_stays(town, span, others):
    roads = crossing(town, span, others)
    assert (roads.road_m, roads.warnings) == (2000, "")


def test_road_class_names_the_column_or_turns_the_rules_off(town):
    assert crossing(town, {"rang": "Motorway"}, {"rang": "R1"}, road_class="rang").road_m == 1700
    assert crossing(town, {"highway": "motorway"}, ROAD, road_class="").road_m == 2000
    with pytest.raises(InputError, match='road_class = ""'):
        crossing(town, {"highway": "motorway"}, {"highway": "motorway"})


@pytest.mark.parametrize(
    ("keys", "road_m"),
    [
        ({"where": "highway in ('motorway_link', 'residential')"}, 2000),
        ({"where": "highway like 'motorway%' or highway = 'residential'"}, 2000),
        ({"tags": {"highway": ["motorway_link", "residential"]}}, 2000),
        ({"where": "highway != 'motorway'"}, 1700),
        ({"where": "id like '%w%'"}, 1700),
    ],
    ids=str,
)
def test_a_study_that_asks_for_motorways_gets_them(town, keys, road_m):
    roads = crossing(town, {"highway": "motorway_link"}, ROAD, "r.osm", **keys)
    assert roads.road_m == road_m
    assert_says(roads.facts, "kept as [roads]" if road_m == 2000 else "left out", "motorway_link")


@pytest.mark.parametrize(
    ("packed", "expected"),
    [
        ('"bridge"=>"yes","layer"=>"1"', (2000, 300, 0)),
        ('{"layer": "-1", "tunnel": "yes"}', (2000, 0, 300)),
        ('"bridge"=>"yes","ford"=>"yes"', (2000, 0, 0)),
        ('"bridge"=>"yes","foot"=>"no"', (1700, 0, 0)),
        (r'"was:bridge"=>"yes","note"=>"not \"bridge\"=>\"yes\""', (2000, 0, 0)),
    ],
)
def test_tags_in_other_tags(town, packed, expected):
    roads = crossing(town, ROAD | {"other_tags": packed}, ROAD, "r.gpkg")
    assert (roads.road_m, roads.bridge_m, roads.tunnel_m) == expected


@pytest.mark.parametrize(
    "tags",
    [
        *({"waterway": "river"}, {"barrier": "fence"}, {"other_tags": '"power"=>"line"'}),
        {"other_tags": '"railway"=>"rail","bridge"=>"yes"'},
        {"other_tags": '"route"=>"ferry","foot"=>"yes"'},
        {"other_tags": '"admin_level"=>"8"'},
    ],
    ids=str,
)
def test_lines_that_are_not_roads(town, tags):
    for keys in {}, {"road_class": ""}:
        roads = crossing(town, tags, ROAD, "r.gpkg", **keys)
        assert (roads.road_m, roads.bridge_m) == (1700, 0)
        assert_says(roads.facts, "0.3 km left out, as it is not a road")


def test_an_extract_that_gdal_has_converted(town):
    tags = [ROAD, ROAD | {"bridge": "yes"}, {"waterway": "stream", "tunnel": "culvert"}]
    meta, _, shapes, fields = pyogrio.raw.read(
        town.folder / write(town, "r.osm", LINES, tags), layer="lines"
    )
    file = str(town.folder / "lines.gpkg")
    pyogrio.raw.write(
        file, shapes, fields, meta["fields"], crs=meta["crs"], geometry_type="Unknown"
    )
    roads = Read(town, "lines.gpkg")
    assert (roads.road_m, roads.bridge_m, roads.warnings) == (1150, 300, "")
