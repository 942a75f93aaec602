import json
import zipfile

import pyarrow
import pyarrow.parquet
import pytest
import shapely
from pyproj import CRS
from sqlalchemy import text

from highground.inputs.fingerprint import input_hashes
from tests.inputs.town import UTM, assert_same, assert_says, box, moved, said_of

POINTS = shapely.points([(-73.8525, 18.5), (-73.8475, 18.5025)])
COLUMNS = {"id": ["007", "010"], "name": ["École Saint-Rémi", "Lycée, annexe"]}
WGS84 = "EPSG:4326"


def zipped(town, name, pattern, folder=""):
    with zipfile.ZipFile(town.folder / name, "w") as archive:
        for file in town.folder.glob(pattern):
            archive.write(file, folder + file.name)
            archive.writestr(f"__MACOSX/._{file.name}", "")
    return name


@pytest.mark.parametrize("suffix", ["gpkg", "geojson", "shp", "fgb"])
def test_formats_in_another_crs(town, clean, suffix):
    shapes = moved(POINTS, "EPSG:3857", WGS84)
    options = {"spatial_index": "no"} if suffix == "fgb" else None
    path = town.vector(f"sites.{suffix}", shapes, "EPSG:3857", options=options, **COLUMNS)
    assert_same(town.read(candidates={"path": path}), clean)


def test_a_zipped_shapefile_in_a_folder_without_its_code_page(town, clean):
    town.vector("sites.shp", POINTS, WGS84, **COLUMNS)
    (town.folder / "sites.cpg").unlink()
    assert_same(town.read(candidates={"path": zipped(town, "a.zip", "sites.*", "gis/")}), clean)


def test_several_layers_need_naming(town, clean):
    for name in ("schools", "clinics"):
        town.vector(f"x_{name}.shp", POINTS, WGS84, **COLUMNS)
        town.vector("both.gpkg", POINTS, WGS84, layer=f"x_{name}", **COLUMNS)
    for path in ("both.gpkg", zipped(town, "both.zip", "x_*")):
        for layer in (None, "typo"):
            refusal = town.refusal(candidates={"path": path, "layer": layer})
            assert_says(refusal, "x_schools", "x_clinics", "[candidates] layer")
        assert_same(town.read(candidates={"path": path, "layer": "x_schools"}), clean)


def test_kml_and_kmz_with_a_folder_for_each_site(town, clean):
    folders = "".join(
        f'<Folder><name>{id}</name><Placemark id="{id}"><name>{name}</name>'
        f"<Point><coordinates>{point.x},{point.y},15</coordinates></Point></Placemark></Folder>"
        for id, name, point in zip(*COLUMNS.values(), POINTS, strict=True)
    )
    town.text(
        "doc.kml",
        f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{folders}</Document></kml>',
    )
    for path in ("doc.kml", zipped(town, "sites.kmz", "doc.kml")):
        assert_same(town.read(candidates={"path": path}), clean)


def test_geoparquet(town, clean):
    column = {"encoding": "WKB", "crs": CRS(UTM).to_json_dict()}
    geo = json.dumps({"primary_column": "shape", "columns": {"shape": column}})
    table = pyarrow.table({**COLUMNS, "shape": shapely.to_wkb(moved(POINTS, UTM, WGS84))})
    pyarrow.parquet.write_table(
        table.replace_schema_metadata({"geo": geo}), town.folder / "s.parquet"
    )
    assert_same(town.read(candidates={"path": "s.parquet"}), clean)


def test_multi_part_3d_and_invalid_sites_stand_at_their_centroids(town, clean):
    first, second = moved(POINTS, UTM, WGS84)
    x, y = first.x, first.y
    bow_tie = shapely.Polygon([(x - 9, y - 9), (x + 9, y + 9), (x + 9, y - 9), (x - 9, y + 9)])
    wings = [shapely.Point(second.x + side, second.y).buffer(5) for side in (-20, 20)]
    shapes = [bow_tie, shapely.force_3d(shapely.MultiPolygon(wings), 30)]
    inputs = town.read(candidates={"path": town.vector("sites.gpkg", shapes, **COLUMNS)})
    assert_same(inputs, clean)
    assert not shapely.has_z(inputs.sites["geometry"]).any()


def test_a_shapefile_that_lacks_a_part(town, clean):
    sites = {"path": town.vector("sites.shp", POINTS, WGS84, **COLUMNS)}
    (town.folder / "sites.prj").unlink()
    assert_says(town.refusal(candidates=sites), "sites.shp has no CRS", "[candidates] crs")
    assert_same(town.read(candidates=sites | {"crs": WGS84}), clean)
    (town.folder / "sites.shx").unlink()
    assert "has no .shx" in town.refusal(candidates=sites)


@pytest.mark.parametrize(
    "suffix", ["gpkg", "geojson", "zip", "kmz", "xlsx", "parquet", "osm.pbf", "osm", "tif"]
)
def test_a_damaged_file_is_named(town, suffix):
    path = town.text(f"broken.{suffix}", "not what it says it is")
    refusal = town.refusal(population={"path": path, "wealth": None})
    assert f"broken.{suffix} cannot be read" in refusal


def test_a_misspelt_geojson_feature_is_not_passed_over(town):
    file = town.folder / town.vector("sites.geojson", POINTS, WGS84, **COLUMNS)
    file.write_bytes(file.read_bytes().replace(b'"Feature"', b'"feature"', 1))
    assert "sites.geojson, row 1" in town.refusal(candidates={"path": file.name})


def test_a_list_where_a_number_belongs(town):
    feature = {"type": "Feature", "geometry": POINTS[0].__geo_interface__}
    town.text("site.geojson", json.dumps(feature | {"properties": {"area_m2": [1, 2]}}))
    assert 'area_m2 is "[1 2]"' in town.refusal(candidates={"path": "site.geojson"})


def test_a_row_without_geometry(town):
    path = town.vector("sites.gpkg", [POINTS[0], None], WGS84, **COLUMNS)
    assert "sites.gpkg, row 2: there is no geometry" in town.refusal(candidates={"path": path})


def test_districts_are_merged_by_name_and_do_not_overlap(town):
    shapes = [box(0, 0, 1001, 2000), box(1000, 0, 2000, 900), box(1000, 900, 2000, 2000)]
    path = town.vector("districts.gpkg", shapes, zone=["West", "East", "East"])
    districts = town.read(boundary={"path": path, "district": "zone"}).districts
    assert districts["district"].tolist() == ["East", "West"]
    assert shapely.area(districts["geometry"]).tolist() == [2e6, 2e6]
    assert town.read(boundary={"path": path}).districts["district"].tolist() == [None]


def test_a_district_inside_another_is_refused(town):
    path = town.vector("levels.gpkg", [box(0, 0, 2000, 2000), box(0, 0, 900, 900)], zone=["A", "B"])
    assert "[boundary] where" in town.refusal(boundary={"path": path, "district": "zone"})


@pytest.fixture
def sites_table(database):
    with database.begin() as connection:
        connection.execute(text("create schema planning"))
        connection.execute(
            text('create table planning."Sites" (id text, name text, t int, geom geometry)')
        )
        connection.execute(
            text('insert into planning."Sites" values (:id, :name, 1, st_geomfromtext(:at, 4326))'),
            [
                {"id": id, "name": name, "at": point.wkt}
                for id, name, point in zip(*COLUMNS.values(), POINTS, strict=True)
            ][::-1],
        )
    yield {"path": None, "table": "planning.Sites"}
    with database.begin() as connection:
        connection.execute(text("drop schema planning cascade"))


def test_a_table_in_postgis(town, clean, database, sites_table):
    assert_same(town.read(candidates=sites_table), clean)
    assert len(town.read(candidates=sites_table | {"where": "id = '007'"}).sites) == 3
    assert "has no table" in town.refusal(candidates=sites_table | {"table": "planning.x; --"})
    where = 'true); delete from planning."Sites"; --'
    assert "where cannot be applied" in town.refusal(candidates=sites_table | {"where": where})

    study = town.study(candidates=sites_table)
    before = input_hashes(study)
    for change, is_same in (("name = name where id = '010'", True), ("t = 2", False)):
        with database.begin() as connection:
            changed = connection.execute(text(f'update planning."Sites" set {change}')).rowcount
        assert changed
        assert (input_hashes(study) == before) is is_same


def test_a_column_of_capacity_is_read_unless_the_study_follows_the_paper(town):
    path = town.vector("e.gpkg", POINTS, WGS84, area_m2=["1,346.11", "90"], capacity=[5.5, 6.0])
    inputs = town.read(existing={"path": path}, method="paper")
    assert inputs.sites["area_m2"].tolist()[2:] == [1346.11, 90]
    assert inputs.sites["capacity"].isna().all()
    assert 'capacity = "capacity"' in said_of(inputs)
    assert town.read(existing={"path": path, "capacity": ""}).sites["capacity"].isna().all()
    assert town.read(existing={"path": path}).sites["capacity"].tolist()[2:] == [5, 6]
