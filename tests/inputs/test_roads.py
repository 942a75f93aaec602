import numpy as np
import pytest
import shapely

from tests.inputs.town import ROADS, assert_same, assert_says, at, line, said_of


def read(town, shapes, keys=None, **columns):
    return town.read(roads={"path": town.vector("r.gpkg", shapes, **columns), **(keys or {})})


def degrees(inputs):
    return sorted(np.bincount(inputs.arcs[["source", "target"]].to_numpy().ravel())[1:].tolist())


def test_lines_are_split_where_they_share_a_vertex(clean):
    assert degrees(clean) == [1, 1, 1, 1, 4]
    places = clean.nodes.set_index("node_id")
    for arc in clean.arcs.itertuples():
        assert arc.geometry.coords[0] == tuple(places.loc[arc.source])
        assert arc.geometry.coords[-1] == tuple(places.loc[arc.target])


def test_multi_part_3d_lines_among_other_shapes(town, clean):
    inputs = read(
        town, [shapely.force_3d(shapely.MultiLineString(ROADS), 4), shapely.Point(at(1, 1)), None]
    )
    assert_same(inputs, clean)
    assert_says(said_of(inputs), "not a line (row 2)", "no geometry (row 3)")


def test_bends_and_repeated_vertices_are_no_nodes(town):
    inputs = read(town, [line((0, 0), (500, 0), (500, 0), (500, 500)), line((9, 9), (9, 9))])
    assert degrees(inputs) == [1, 1]
    assert inputs.arcs["geometry"][0].length == 1000


def test_lines_that_only_cross_are_detached(town):
    inputs = read(town, [line((0, 1000), (2000, 1000)), line((1000, 0), (1000, 2000))])
    assert_says(said_of(inputs), "only 50.0%", "1 separate piece", "shared vertex")


@pytest.mark.parametrize(
    ("second", "joined"),
    [
        (line((1000.6, 0), (2000, 0)), [1, 1, 2, 2]),
        (line((400, 0.6), (400, 900)), [1, 1, 1, 3]),
        (line((400, 0), (400, 900)), [1, 1, 1, 3]),
        (line((400, -0.6), (400, 900)), [1, 1, 1, 3]),
        (line((400, 1.2), (400, 900)), [1, 1, 1, 1]),
    ],
)
def test_ends_that_nearly_touch_are_joined(town, second, joined):
    shapes = [line((0, 0), (1000, 0)), second]
    assert degrees(read(town, shapes)) == joined
    assert degrees(read(town, shapes, {"snap_m": 0})) == [1, 1, 1, 1]


def test_nobody_steps_onto_a_bridge_from_below(town):
    shapes = [line((0, 0), (1000, 0)), line((400, 0.5), (400, 900)), line((0, 0), (0, 900))]
    inputs = read(
        town, shapes, bridge=["viaduct", "no", None], tunnel=["F", "T", "building_passage"]
    )
    assert inputs.arcs[["bridge", "tunnel"]].to_numpy().tolist() == [[1, 0], [0, 1], [0, 0]]


def test_a_stray_vertex_does_not_stretch_the_grid(town):
    inputs = read(
        town, [*ROADS, shapely.LineString([at(0, 1000), (0, 0)]), line((9e4, 0), (9e4, 9))]
    )
    west, south, east, north = inputs.bounds
    assert max(east - west, north - south) < 50_000
    assert shapely.within(inputs.arcs["geometry"], shapely.box(*inputs.bounds)).all()
