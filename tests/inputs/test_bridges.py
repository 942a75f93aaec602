import pytest
import shapely

from tests.inputs.crossing import EAST_ROAD, SPAN, WEST_ROAD, WHOLE, Read, crossing, write
from tests.inputs.town import assert_says, line

ROAD = {"highway": "primary"}
BRIDGE = ROAD | {"bridge": "yes"}


@pytest.mark.parametrize(
    ("yes", "no"),
    [
        *((True, False), (True, None), (1, 0), (1.0, None), ("T", "F"), ("Y", "N"), ("S", "N")),
        *(("yes", "no"), ("viaduct", ""), ("covered", "-"), ("Sí", "No"), ("Oui", "Non")),
        *(("Ya", "Tidak"), ("Ada", "Tidak ada"), ("да", "нет"), ("ใช่", "ไม่ใช่"), ("有", "無")),
        *(("Jembatan", "n/a"), (["yes"], None), ("['yes']", "nan"), ("Bridge", "Tunnel")),
    ],
)
def test_the_usual_ways_to_say_yes_and_no(town, yes, no):
    roads = crossing(town, {"bridge": yes}, {"bridge": no})
    assert (roads.bridge_m, roads.warnings) == (300, "")


@pytest.mark.parametrize("key", ["bridge", "tunnel"])
@pytest.mark.parametrize(
    ("yes", "no"), [(2, 1), (1, 2), (-1, 0), ("B", "G"), ("Bai", "Ez"), ("✓", None)]
)
def test_values_that_are_not_understood_mean_no_until_they_are_listed(town, key, yes, no):
    roads = crossing(town, {key: yes}, {key: no})
    assert (roads.bridge_m, roads.tunnel_m) == (0, 0)
    assert_says(roads.warnings, f'"{yes}" (0.3 km)', f"[roads] {key}_values")

    roads = crossing(town, {key: yes}, {key: no}, **{f"{key}_values": [str(yes)]})
    assert (getattr(roads, f"{key}_m"), roads.warnings) == (300, "")


@pytest.mark.parametrize(("yes", "bridge_m"), [("Y", 0), ("Ya", 300)])
def test_t_may_be_indonesian_for_no(town, yes, bridge_m):
    roads = crossing(town, {"bridge": yes}, {"bridge": "T"})
    assert roads.bridge_m == bridge_m
    assert_says(roads.warnings, '"T" (1.7 km)')


def test_one_code_in_every_row_says_nothing(town):
    lines = [line((x, 0), (x + 100, 0)) for x in range(0, 500, 100)]
    roads = Read(town, write(town, "r.geojson", lines, [{"bridge": "T"}] * 5))
    assert roads.bridge_m == 0
    assert_says(roads.warnings, "bridge_values")


def test_listed_values_that_no_road_has(town):
    roads = crossing(town, BRIDGE, bridge_values=["2"])
    assert roads.bridge_m == 0
    assert_says(roads.warnings, "no road has any of [roads] bridge_values", '"yes"')


@pytest.mark.parametrize("name", ["r.geojson", "r.osm"])
@pytest.mark.parametrize(
    "tags",
    [
        *(
            {"bridge": value}
            for value in ("boardwalk", "low_water_crossing", "proposed", "disused")
        ),
        *({"ford": "yes"}, {"ford": "stepping_stones"}, {"bridge:structure": "floating"}),
        *({"flood_prone": "yes"}, {"destroyed:bridge": "yes"}, {"construction": "primary"}),
        {"abandoned:highway": "primary"},
    ],
    ids=str,
)
def test_a_low_or_doubtful_crossing_is_an_ordinary_road(town, name, tags):
    roads = crossing(town, BRIDGE | tags, ROAD, name)
    assert (roads.road_m, roads.bridge_m, roads.warnings) == (2000, 0, "")
    assert_says(roads.facts, "not bridges", "{}={} (0.3 km)".format(*next(iter(tags.items()))))


@pytest.mark.parametrize("name", ["r.geojson", "r.osm"])
@pytest.mark.parametrize(
    "tags",
    [
        *({"bridge": "collapsed"}, {"highway": "proposed", "foot": "yes"}, {"disused": "yes"}),
        *({"highway": "construction"}, {"construction": "yes"}, {"status": "En construcción"}),
        {"damage": "destroyed"},
    ],
    ids=str,
)
def test_a_bridge_that_is_not_there_is_left_out_and_never_open(town, name, tags):
    roads = crossing(town, BRIDGE | tags, ROAD, name)
    assert (roads.road_m, roads.bridge_m) == (1700, 0)
    roads = crossing(town, BRIDGE | tags, ROAD, name, road_class="")
    assert (roads.road_m, roads.bridge_m) == (2000, 0)


@pytest.mark.parametrize(
    "tags",
    [
        *({"ford": "no"}, {"construction": "minor"}, {"proposed": "trunk"}, {"disused": "rail"}),
        *({"abandoned:railway": "rail"}, {"status": "open"}, {"tunnel": "building_passage"}),
    ],
    ids=str,
)
def test_tags_that_leave_a_bridge_standing(town, tags):
    roads = crossing(town, BRIDGE | tags, ROAD)
    assert (roads.bridge_m, roads.warnings) == (300, "")


@pytest.mark.parametrize(
    ("name", "tags"),
    [
        *(("r.geojson", {"osmid": ids}) for ids in ([11, 12], "11;12", "11, 12", "(2:11,12)")),
        *(("r.gpkg", {"osmid": ids}) for ids in ("[11, 12]", "[11 12]", "{11,12}", "[11, 12, 1")),
        *(("r.parquet", {"osmid": [11, 12]}), ("r.parquet", {"bridge": ["yes", None]})),
        *(("r.gpkg", {"bridge": "['yes', nan]"}), ("r.geojson", {"bridge": ["yes", "viaduct"]})),
        *(("r.gpkg", {"highway": "['primary', 'path']"}), ("r.gpkg", {"reversed": [False, True]})),
    ],
    ids=str,
)
def test_a_merged_line_is_no_bridge(town, name, tags):
    roads = crossing(town, BRIDGE | tags, name=name)
    assert (roads.road_m, roads.bridge_m) == (2000, 0)
    assert_says(roads.warnings, "merged", "0.3 km in 1 line (row 2)", "[roads] longest_bridge_m")


def test_the_study_may_accept_short_merged_lines(town):
    tags = BRIDGE | {"osmid": "[1, 2]"}
    roads = crossing(town, tags, tags, longest_bridge_m=400)
    assert (roads.bridge_m, roads.warnings) == (300, "")
    assert_says(roads.facts, "over [roads] longest_bridge_m: 1.7 km")


def test_a_line_that_is_partly_a_tunnel_closes_like_one(town):
    roads = crossing(town, {"tunnel": "['yes', nan]", "osmid": "[1, 2]"})
    assert roads.tunnel_m == 300


def test_a_line_cannot_be_both(town):
    roads = crossing(town, {"bridge": "yes", "tunnel": "yes"})
    assert (roads.bridge_m, roads.tunnel_m) == (0, 300)
    assert_says(roads.warnings, "row 2", "both a bridge and a tunnel")


def test_a_long_bridge_is_doubted_until_the_study_allows_it(town):
    name = write(town, "r.gpkg", [WHOLE], [BRIDGE])
    roads = Read(town, name)
    assert roads.bridge_m == 0
    assert_says(roads.warnings, "2,000 m", "[roads] longest_bridge_m")
    roads = Read(town, name, longest_bridge_m=2500)
    assert (roads.bridge_m, roads.warnings) == (2000, "")


@pytest.mark.parametrize(
    ("name", "tags"), [("r.osm", {}), ("r.gpkg", {"osm_id": "7"}), ("r.geojson", {"@id": "way/7"})]
)
def test_a_long_bridge_that_is_one_way_of_openstreetmap_stays(town, name, tags):
    lines = [WHOLE]
    roads = Read(town, write(town, name, lines, [BRIDGE | tags]))
    assert (roads.bridge_m, roads.warnings) == (2000, "")
    assert Read(town, name, longest_bridge_m=1500).bridge_m == 0

    roads = Read(town, write(town, name, lines, [BRIDGE | tags | {"highway": "track"}]))
    assert roads.bridge_m == 2000
    assert_says(roads.warnings, "minor road", "longest_bridge_m")


def test_a_row_of_several_lines_is_judged_by_its_longest_stretch(town):
    def bridge_m(*lines):
        shape = shapely.MultiLineString(lines)
        return Read(town, write(town, "r.gpkg", [shape], [BRIDGE | {"osm_id": "7"}])).bridge_m

    assert bridge_m(WEST_ROAD, EAST_ROAD) == 1700
    assert bridge_m(WEST_ROAD, SPAN) == 0


def test_half_of_a_city_is_not_bridges(town):
    lines = [line((x, 0), (x + 20, 0)) for x in range(0, 2000, 20)]
    roads = Read(town, write(town, "r.gpkg", lines, [BRIDGE, ROAD] * 50))
    assert roads.bridge_m == 0
    assert_says(roads.warnings, "50% of the roads", "longest_bridge_m")


def test_check_gives_the_bridges_and_tunnels(town):
    assert_says(
        crossing(town, {"tunnel": "yes"}, {"bridge": "yes"}).facts,
        "2.0 km of road",
        "1.7 km of bridge, in 2 lines; the longest is 850 m",
        "0.3 km of tunnel, in 1 line",
    )
    assert_says(crossing(town, {}).facts, "no bridge column", "0 km of bridge")
