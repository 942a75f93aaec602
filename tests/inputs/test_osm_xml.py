"""XML as editors and Overpass save it gives what a clean extract gives."""

from copy import deepcopy
from xml.etree.ElementTree import SubElement

import pytest
import shapely

from tests.inputs.osm_files import Map, square
from tests.inputs.town import assert_same, assert_says


@pytest.fixture
def drawn():
    drawn = Map()
    drawn.node((300, 1010), {"amenity": "school"})
    drawn.way({"highway": "path"}, (0, 1000), (300, 1010), (900, 1000))
    drawn.way({"highway": "path", "bridge": "yes"}, (900, 1000), (1000, 1010), (1100, 1000))
    drawn.area({"natural": "water"}, drawn.way({}, *square(950, 900, 120)).get("id"))
    return drawn


def read(town, drawn):
    layer = drawn.save(town)
    return town.read(roads=layer, water=layer, candidates=layer)


def backwards(drawn):
    drawn.root[:] = drawn.root[::-1]


def nodes_again_without_tags(drawn):
    for node in drawn.nodes.values():
        SubElement(drawn.root, "node", node.attrib)


def new_ways_and_nodes(drawn):
    school = drawn.nodes[300, 1010].get("id")
    for element in drawn.root.iter():
        for key in {"id", "ref"} & element.attrib.keys():
            element.set(key, school if element.get(key) == school else f"-{element.get(key)}")


def deleted_objects(drawn):
    drawn.node((500, 500), {"amenity": "school"}, action="delete")
    drawn.node((600, 500), {"amenity": "school"}, visible="false")
    drawn.way({"highway": "path"}, (0, 1000), (0, 0), action="delete")


def positions_inside_ways(drawn):
    nodes = {node.get("id"): node for node in drawn.nodes.values()}
    for reference in drawn.root.iter("nd"):
        reference.attrib |= {axis: nodes[reference.get("ref")].get(axis) for axis in ("lon", "lat")}
    for reference in deepcopy(drawn.ways[-1]):
        del reference.attrib["ref"]
        drawn.root.find("relation/member").append(reference)
    drawn.root[:] = [each for each in drawn.root if each.find("tag") is not None]


@pytest.mark.parametrize(
    "mangle",
    [
        backwards,
        nodes_again_without_tags,
        new_ways_and_nodes,
        deleted_objects,
        positions_inside_ways,
    ],
)
def test_it_reads_as_the_clean_file(town, drawn, mangle):
    clean = read(town, drawn)
    mangle(drawn)
    inputs = read(town, drawn)

    assert_same(inputs, clean)
    assert inputs.arcs["bridge"].tolist() == [False, True]
    assert shapely.area(inputs.water).sum() == pytest.approx(120**2, rel=0.001)


def test_a_new_site_keeps_its_negative_id_and_its_name(town, drawn):
    name = "École «1», 50%=a@b 学校 🏫"
    drawn.way({"amenity": "school", "name": name}, *square(500, 500, 50), id="-7")
    assert read(town, drawn).sites[["site_id", "name"]].iloc[1].tolist() == ["way/-7", name]


@pytest.mark.parametrize(
    ("inside", "cause"),
    [
        ('<way id="1"><center lat="18.5" lon="-73.85"/></way>', "`out center`"),
        ("<remark>runtime error: Query timed out</remark>", "the download stopped early"),
        ('<node id="1"/>', "has no 'lon'"),
        ('<node id="1" ', "cannot be read"),
    ],
)
def test_a_file_that_lacks_its_data_says_why(town, inside, cause):
    path = town.text("map.osm", f'<osm version="0.6">{inside}</osm>')
    assert_says(town.refusal(roads={"path": path}), "map.osm", cause)
