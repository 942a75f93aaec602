"""The generated files, read back as any GIS would read them."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd
import pyogrio.raw
import pytest
import rasterio
import shapely
from pyproj import Transformer
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from highground.demo import NIPPES, TINY, Size, write_region
from highground.demo.settlements import WORDS, building_names, place_names
from highground.study.file import read_study

pytestmark = pytest.mark.slow
SMALL_CITY = Size(cells=120, candidates=40, existing=10, road_nodes=1_400)


def read_layer(path):
    meta, _, wkb, fields = pyogrio.raw.read(path)
    return pd.DataFrame(dict(zip(meta["fields"], fields, strict=True))), shapely.from_wkb(wkb)


def read_points(path):
    table = pd.read_csv(path)
    x, y = Transformer.from_crs(4326, 32618, always_xy=True).transform(table.lon, table.lat)
    return table, shapely.points(x, y)


def read_depths(path):
    with rasterio.open(path) as file:
        return file.read(1, masked=True).compressed()


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


@pytest.fixture(scope="module", params=[TINY, SMALL_CITY, NIPPES], ids=["tiny", "city", "nippes"])
def size(request):
    return request.param


@pytest.fixture(scope="module")
def region(size, tmp_path_factory):
    return write_region(tmp_path_factory.mktemp("region"), size).parent


def test_people_live_in_as_many_cells_as_asked(region, size):
    homes, points = read_points(region / "population.csv")
    assert len(np.unique(shapely.get_coordinates(points) // 500, axis=0)) == size.cells
    assert homes.people.min() >= 1
    assert homes.wealth.min() > 0
    assert homes.people.sum() == pytest.approx(55 * size.road_nodes, rel=0.02)


def test_the_candidates_asked_for_have_a_road_and_a_few_more_do_not(region, size):
    _, points = read_points(region / "candidates.csv")
    _, lines = read_layer(region / "roads.gpkg")
    _, road_m = shapely.STRtree(lines).query_nearest(
        points, return_distance=True, all_matches=False
    )
    assert (road_m <= 150).sum() == size.candidates
    assert 1 <= (road_m > 150).sum() <= 1 + size.candidates / 20


def test_every_site_has_its_own_id_and_name(region, size):
    existing = pd.read_csv(region / "existing.csv")
    sites = pd.concat([pd.read_csv(region / "candidates.csv"), existing])
    assert len(existing) == size.existing
    assert sites.id.is_unique
    assert sites.name.is_unique


def test_roads_are_one_network_with_as_many_nodes_as_asked(region, size):
    _, lines = read_layer(region / "roads.gpkg")
    points, line = shapely.get_coordinates(lines, return_index=True)
    vertex, _ = pd.factorize(points.view(complex).ravel())
    is_end = (np.diff(line, prepend=-1) != 0) | (np.diff(line, append=-1) != 0)
    nodes = set(vertex[is_end]) | {v for v, uses in Counter(vertex).items() if uses > 1}
    assert len(nodes) == pytest.approx(size.road_nodes, rel=0.01)

    step = np.flatnonzero(np.diff(line) == 0)
    shape = (vertex.max() + 1,) * 2
    graph = coo_array((np.ones(len(step)), (vertex[step], vertex[step + 1])), shape=shape)
    assert connected_components(graph, directed=False)[0] == 1


def test_bridges_are_short_and_over_water(region):
    roads, lines = read_layer(region / "roads.gpkg")
    bridges = lines[roads.bridge == "yes"]
    middles = shapely.line_interpolate_point(bridges, 0.5, normalized=True)
    with rasterio.open(region / "flood.tif") as file:
        depth_m = np.concatenate(list(file.sample(shapely.get_coordinates(middles))))
    assert np.median(shapely.length(bridges)) <= 150
    assert (depth_m > 0.7).mean() > 0.8


def test_districts_tile_one_piece_of_land_that_holds_everything(region):
    table, districts = read_layer(region / "boundary.gpkg")
    land = shapely.union_all(districts)
    assert table.district.is_unique
    assert shapely.is_valid(districts).all()
    assert land.geom_type == "Polygon"
    assert not land.interiors
    assert shapely.area(districts).sum() == pytest.approx(land.area, abs=1)
    shapely.prepare(land)
    for name in ("population.csv", "candidates.csv", "existing.csv"):
        assert shapely.contains(land, read_points(region / name)[1]).all()


def test_about_a_fifth_of_the_land_floods_to_at_most_three_metres(region):
    depth_m = read_depths(region / "flood.tif")
    assert 0.14 < (depth_m > 0).mean() < 0.26
    assert depth_m.min() == 0
    assert 2.3 < depth_m.max() < 3.1


def test_the_same_seed_gives_the_same_bytes_even_over_another_region(tmp_path):
    first = contents(write_region(tmp_path / "a", TINY, seed=3).parent)
    other = contents(write_region(tmp_path / "b", TINY, seed=4).parent)
    again = contents(write_region(tmp_path / "b", TINY, seed=3).parent)
    assert again == first
    assert [name for name in first if first[name] == other[name]] == ["study.toml"]


def test_the_study_says_that_it_is_generated_and_takes_any_name(tmp_path):
    study = read_study(write_region(tmp_path, replace(TINY, existing=0), name='Côte "sud" \\ {1}'))
    assert (study.name, study.generated, study.existing) == ('Côte "sud" \\ {1}', True, None)
    assert "generated" in (tmp_path / "README.txt").read_text()


def test_a_commoner_flood_is_smaller_and_nowhere_deeper(tmp_path):
    study = read_study(write_region(tmp_path, TINY, floods=3))
    assert [flood.return_period for flood in study.flood] == [100, 25, 5]
    worst, middling, mildest = (read_depths(flood.path) for flood in study.flood)
    assert ((mildest <= middling) & (middling <= worst)).all()
    assert 0 < (mildest > 0).sum() < (middling > 0).sum() < (worst > 0).sum()


def test_names_never_run_out():
    rng = np.random.default_rng(0)
    assert len(set(place_names(rng, [True, False] * 8_000))) == 16_000
    assert len(set(building_names(rng, WORDS["schools"], ["Anse-Mapou"] * 40))) == 40


def test_a_size_scales_but_not_to_nothing():
    assert NIPPES.scaled(10) == Size(53_000, 3_500, 1_440, 64_000)
    with pytest.raises(ValueError, match="at least 50 cells"):
        NIPPES.scaled(0.001)
