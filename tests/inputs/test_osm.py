import osmium
import pytest

from tests.inputs.town import ROADS, assert_says, people_of, said_of

NODES = {
    1: (-73.860, 18.500),
    2: (-73.850, 18.500),
    3: (-73.846, 18.500),
    4: (-73.850, 18.505),
    5: (-73.850, 18.495),
    11: (-73.853, 18.501),
    12: (-73.852, 18.501),
    13: (-73.852, 18.502),
    14: (-73.853, 18.502),
    21: (-73.8525, 18.5015),
    22: (-73.848, 18.499),
    23: (-73.849, 18.499),
    31: (-72.0, 19.0),
    32: (-72.1, 19.0),
}
NODE_TAGS = {
    21: {"amenity": "school"},
    22: {"amenity": "school", "name": "Annexe", "isced:level": "2"},
    23: {"amenity": "place_of_worship"},
    31: {"amenity": "school"},
}
WAYS = {
    101: ([1, 2, 3], {"highway": "residential"}),
    102: ([2, 4, 999], {"highway": "footway", "bridge": "yes"}),  # runs off the extract
    103: ([2, 5], {"highway": "motorway", "foot": "yes", "tunnel": "yes"}),
    104: ([1, 4], {"highway": "motorway"}),
    105: ([1, 5], {"highway": "primary", "foot": "no"}),
    106: ([3, 5], {"highway": "proposed"}),
    107: ([31, 32], {"highway": "path"}),
    108: ([11, 12, 13, 14, 11], {"amenity": "school", "name": "École", "building": "yes"}),
    110: ([11, 12, 998, 11], {"amenity": "school"}),
    111: ([1, 11, 14, 1], {"building": "house"}),
    109: ([22, 23, 5, 22], {}),
}


@pytest.fixture(params=["town.osm", "town.osm.pbf"])
def extract(town, request):
    with osmium.SimpleWriter(town.folder / request.param) as writer:
        for id, place in NODES.items():
            writer.add(osmium.osm.mutable.Node(id=id, location=place, tags=NODE_TAGS.get(id, {})))
        for id, (nodes, tags) in sorted(WAYS.items()):
            writer.add(osmium.osm.mutable.Way(id=id, nodes=nodes, tags=tags))
        tags = {"type": "multipolygon", "amenity": "college"}
        writer.add(osmium.osm.mutable.Relation(id=7, members=[("w", 109, "outer")], tags=tags))
    return {"path": request.param}


def test_roads_are_what_a_person_can_walk(town, extract):
    arcs = town.read(roads=extract).arcs
    assert arcs[["bridge", "tunnel"]].to_numpy().tolist() == [[0, 0], [0, 0], [1, 0], [0, 1]]


def test_candidates_are_the_schools_of_the_region_once_each(town, extract):
    inputs = town.read(candidates=extract, existing=None)
    assert "1 object with amenity=school left out" in said_of(inputs)
    assert inputs.sites[["site_id", "name"]].to_numpy().tolist() == [
        ["node/22", "Annexe"],
        ["way/108", "École"],
    ]


def test_any_tag_filter(town, extract):
    def ids(**keys):
        return town.read(candidates=extract | keys, existing=None).sites["site_id"].tolist()

    assert ids(tags={"amenity": ["college"], "building": "*"}) == [
        "way/108",
        "relation/7",
        "way/111",
    ]
    assert ids(tags={"amenity": "place_of_worship"}) == ["node/23"]
    assert ids(where='"isced:level" = 2') == ["node/22"]
    assert_says(town.refusal(existing=extract), "[existing] tags")
    none = town.read(existing=extract | {"tags": {"amenity": "shelter"}})
    assert "no shelter in the region" in said_of(none)


def test_an_unsorted_extract(town):
    with osmium.SimpleWriter(town.folder / "town.osm.pbf") as writer:
        for id in (2, 1):
            writer.add(osmium.osm.mutable.Way(id=id))
    assert "not sorted" in town.refusal(candidates={"path": "town.osm.pbf"})


def test_buildings_stand_for_people(town, extract):
    inputs = town.read(population=extract | {"wealth": None, "total": 12})
    assert people_of(inputs)["people"].tolist() == [pytest.approx(12)]


@pytest.mark.parametrize("is_generated", [False, True])
def test_only_real_data_is_credited(town, is_generated):
    roads = {"path": town.vector("ways.gpkg", ROADS, highway=["path", "track"])}
    assert town.read(roads=roads, generated=is_generated).has_osm_data != is_generated
