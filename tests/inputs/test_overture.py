import json

import pytest
import shapely

from tests.inputs.crossing import WHOLE, Read, write
from tests.inputs.town import assert_says, at, line

ROAD = {"subtype": "road", "class": "primary"}
SIDE_ROAD = line((500, 1000), (500, 1500))
MIDDLE = [0.425, 0.575]
each_format = pytest.mark.parametrize("name", ["s.parquet", "s.geojson", "s.gpkg"])


def segments(town, name, tags, **keys):
    return Read(town, write(town, name, [WHOLE, SIDE_ROAD], [ROAD | tags, ROAD]), **keys)


def flag(value, between=None):
    return {"values": [value], "between": between}


@each_format
def test_a_segment_is_cut_at_the_ends_of_its_bridge(town, name):
    flags = [flag("is_link"), flag("is_bridge", MIDDLE), flag("is_tunnel", [0.9, 1.0])]
    roads = segments(town, name, {"road_flags": flags})
    assert (roads.road_m, roads.bridge_m, roads.tunnel_m, roads.warnings) == (2500, 300, 200, "")
    (bridge,) = roads.arcs.loc[roads.arcs["bridge"], "geometry"]
    assert shapely.bounds(bridge) == pytest.approx([*at(850, 1000), *at(1150, 1000)], abs=0.01)
    assert_says(roads.facts, "all of it is connected", "0 dead ends joined")


def test_a_rounded_range_ends_at_the_junction(town):
    roads = segments(town, "s.parquet", {"road_flags": [flag("is_bridge", [0.250004, 1.0])]})
    assert (len(roads.arcs), roads.bridge_m) == (3, 1500)


@each_format
@pytest.mark.parametrize("state", ["is_under_construction", "is_abandoned"])
def test_a_stretch_that_is_not_in_use_is_left_out(town, name, state):
    roads = segments(town, name, {"road_flags": [flag("is_bridge", MIDDLE), flag(state, MIDDLE)]})
    assert (roads.road_m, roads.bridge_m) == (2200, 0)


@pytest.mark.parametrize("tags", [{"subtype": "rail"}, {"subtype": "water"}, {"class": "motorway"}])
def test_segments_that_are_not_for_walking(town, tags):
    roads = segments(town, "s.parquet", tags | {"road_flags": [flag("is_bridge")]})
    assert (roads.road_m, roads.bridge_m) == (500, 0)


def rule(kind, between=None, **when):
    return {"access_type": kind, "between": between, "when": when or None}


@pytest.mark.parametrize("name", ["s.parquet", "s.geojson"])
@pytest.mark.parametrize(
    ("rules", "road_m"),
    [
        ([rule("denied")], 500),
        ([rule("denied", MIDDLE, mode=["bicycle", "foot"])], 2200),
        ([rule("denied", heading="backward"), rule("denied", mode=["hgv"])], 2500),
        ([rule("denied", during="22:00-06:00", mode=["foot"])], 2500),
        ([rule("denied"), rule("designated", mode=["foot"])], 2500),
        ([rule("denied"), rule("allowed", recognized=["as_private"])], 2500),
    ],
)
def test_access_for_people_on_foot(town, name, rules, road_m):
    assert segments(town, name, {"access_restrictions": rules}).road_m == road_m


@pytest.mark.parametrize(
    ("flags", "bridge_m"),
    [(["isBridge"], 2000), ([{"values": ["isBridge"], "at": MIDDLE}], 300)],
)
def test_the_road_column_of_older_releases(town, flags, bridge_m):
    roads = segments(town, "s.parquet", {"road": json.dumps({"class": "path", "flags": flags})})
    assert roads.bridge_m == bridge_m


@pytest.mark.parametrize("text", ['[{"values": ["is_bridge"], "betw', [flag("is_bridge", [0, 40])]])
def test_flags_that_cannot_be_read_give_no_bridge(town, text):
    roads = segments(town, "s.gpkg", {"road_flags": text})
    assert (roads.road_m, roads.bridge_m) == (2500, 0)
    assert_says(roads.warnings, "row 1", "road_flags cannot be read")
