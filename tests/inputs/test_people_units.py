"""Numbers in [population] that are not counts of all the people."""

import numpy as np
import pytest
import rasterio
import shapely
from pyproj import Geod

from highground.inputs.layers.people.meaning import meaning_of_file, meaning_of_header
from tests.inputs.town import UTM, assert_says, at, box, from_origin, moved, people_of, said_of

HECTARES = from_origin(*at(0, 2000), 100, 100)
AREAS = [box(0, 0, 500, 500), box(500, 0, 2000, 2000), box(0, 500, 500, 1500)]  # 0.25, 3, 0.5 km²


def layer(path, **keys):
    return {"path": path, "wealth": None, **keys}


def read(town, population):
    inputs = town.read(population=population)
    return pytest.approx(people_of(inputs)["people"].tolist(), rel=1e-3), said_of(inputs)


def two_pixels(town, name="people.tif", **attributes):
    values = np.zeros((20, 20), "float32")
    values[3, 3:5] = 2000, 500
    return town.raster(name, values, HECTARES, **attributes)


@pytest.mark.parametrize(
    ("header", "counts", "per_m2"),
    [
        *((h, "people", None) for h in ("POP2016", "2020 Population", "Household population")),
        *((h, "people", None) for h in ("pop_2020_01_14", "Population (all ages)", "pop_100_m")),
        *((h, "people", None) for h in ("Población en viviendas", "Jumlah Penduduk", "pop_2000")),
        *((h, None, None) for h in ("Z", "T_TL", "HHSIZE", "P20_005", "Male and female", "sum")),
        *((h, "households", None) for h in ("No. of Families", "HH2020", "TotalHouseholds")),
        *((h, "households", None) for h in ("Jumlah KK", "Ménages", "VIVIENDAS", "世帯数")),
        *((h, "households", None) for h in ("จำนวนครัวเรือน", "Population Households")),
        *((h, "part", None) for h in ("Female", "pop_m", "F_TL", "T_00_04", "65+", "Mujeres")),
        *((h, "part", None) for h in ("Laki-laki", "PopUnder5", "Population 15-49", "女性人口")),
        ("Population ('000)", "thousands", None),
        *((h, "people", 1e6) for h in ("hab./km²", "pop_per_sqkm", "persons km-2", "PopPerKm2")),
        *((h, "people", 1e4) for h in ("jiwa/ha", "people per hectare")),
        ("POP_SQMI", "people", 1609.344**2),
    ],
)
def test_what_a_header_counts(header, counts, per_m2):
    assert meaning_of_header(header)[:3] == (counts, bool(per_m2), per_m2)


@pytest.mark.parametrize(
    ("name", "counts", "is_density"),
    [
        ("hti_ppp_2020_1km_Aggregated.tif", None, False),
        ("GHS_POP_E2020_GLOBE_R2023A_54009_100_V1_0_R7_C11.tif", "people", False),
        ("odense_pop_1km2.tif", "people", False),
        ("hti_pd_2020_1km.tif", None, True),
        ("LKA_pph_v2b_2010.tif", None, True),
        ("kepadatan.zip/penduduk_per_km2.tif", "people", True),
        ("hti_f_15_2020.tif", "part", False),
        ("hti_elderly_60_plus.tif", "part", False),
    ],
)
def test_what_a_name_suggests(name, counts, is_density):
    assert meaning_of_file(name)[:3] == (counts, is_density, None)


@pytest.mark.parametrize(
    ("attributes", "people"),
    [
        ({"units": ["persons/km2"]}, [20, 5]),
        ({"descriptions": ["Habitants par km²"]}, [20, 5]),
        ({"units": ["people per acre"]}, [4942, 1235.5]),
        ({"units": ["people per pixel"], "descriptions": ["Population density"]}, [2000, 500]),
    ],
)
def test_a_unit_that_a_raster_states_is_converted(town, attributes, people):
    assert read(town, layer(two_pixels(town, **attributes))) == (people, "")


def test_a_unit_in_a_rasters_tags(town):
    with rasterio.open(town.folder / two_pixels(town), "r+") as file:
        file.update_tags(Units="persons km-2")
    assert read(town, layer("people.tif")) == ([20, 5], "")


@pytest.mark.parametrize(
    ("keys", "people", "warning"),
    [
        ({"scale": 0.01}, [20, 5], ""),
        ({"total": 50}, [40, 10], ""),
        ({"scale": 1.1}, [22, 5.5], ""),
        ({"unit": "people"}, [2000, 500], ""),
        ({"unit": "per_ha"}, [2000, 500], ""),
        ({"unit": "per_km2", "scale": 2}, [40, 10], ""),
        ({"scale": 0.05}, [100, 25], "keep scale only for growth"),
        ({"unit": "per_km2", "scale": 0.01}, [0.2, 0.05], "[population] scale = 1"),
    ],
)
def test_a_density_is_never_converted_twice_in_silence(town, keys, people, warning):
    found, warned = read(town, layer(two_pixels(town, units=["people/km2"]), **keys))
    assert (found, warning in warned, bool(warned)) == (people, True, bool(warning))


def test_a_name_only_raises_a_doubt(town):
    people, warned = read(town, layer(two_pixels(town, "hti_pph_2020.tif")))
    assert people == [2000, 500]
    assert_says(warned, "its name suggests a density", 'unit = "per_ha"')


def test_pixels_in_degrees_have_their_true_area(town):
    grid = from_origin(-73.86, 18.505, 0.005, 0.005)
    path = town.raster("people.tif", np.array([[1000.0]]), grid, "EPSG:4326")
    m2, _ = Geod(ellps="WGS84").geometry_area_perimeter(shapely.box(-73.86, 18.5, -73.855, 18.505))
    assert read(town, layer(path, unit="per_km2")) == ([m2 / 1000], "")


def test_too_many_people_for_the_ground(town):
    def warned(people_per_pixel, **keys):
        path = town.raster("people.tif", np.full((20, 20), people_per_pixel), HECTARES)
        return read(town, layer(path, **keys))[1]

    assert_says(warned(5000.0), "2,000,000 people in 4.0 km²", "[population] unit")
    assert warned(5000.0, unit="people") == warned(450.0) == ""
    path = town.vector("areas.gpkg", AREAS, people=[300_000, 900_000, 100])
    assert "more than in almost any city" in read(town, layer(path))[1]


def test_a_density_column_of_polygons(town):
    path = town.vector("areas.gpkg", AREAS, **{"hab/km²": [400, 100, 60], "d": [4, 1, 0.6]})
    people, warned = read(town, layer(path, people="hab/km²"))
    assert people == [100, 300, 30]
    assert_says(warned, "is a density", "430 people")
    assert read(town, layer(path, people="d", unit="per_ha")) == ([100, 300, 30], "")
    assert "suggests a density" in read(town, layer(path, people="hab/km²", total=430))[1]


def test_other_columns_show_what_an_unknown_word_counts(town):
    columns = {"wiani": [400, 100, 60], "watu": [100, 300, 30]}
    path = town.vector("areas.gpkg", AREAS, **columns, a=[48, 140, 16], b=[52, 160, 14])
    assert "wiani times the area in km² equals watu" in read(town, layer(path, people="wiani"))[1]
    assert "a plus b equals watu" in read(town, layer(path, people="a"))[1]
    assert read(town, layer(path, people="watu")) == ([100, 300, 30], "")


def table_of(town, xy, name="grid.csv"):
    rows = "".join(f"{x:.6f},{y:.6f},1000\n" for x, y in xy)
    return layer(town.text(name, f"X,Y,Z\n{rows}"), people="Z")


def test_a_grid_of_points_has_the_area_of_its_cells(town):
    sparse = shapely.points([at(250, 250), at(750, 250), at(250, 1750), at(1750, 1750)])
    xy = shapely.get_coordinates(moved(sparse, "EPSG:4326", UTM))
    assert read(town, table_of(town, xy) | {"unit": "per_km2"}) == ([250] * 4, "")
    assert "suggests a density" in read(town, table_of(town, xy, "hti_pd_2020_XYZ.csv"))[1]

    steps = [(-73.86 + i / 1200, 18.495 + j / 600) for i in range(12) for j in range(7)]
    m2, _ = Geod(ellps="WGS84").geometry_area_perimeter(shapely.box(*steps[3], *steps[11]))
    assert read(town, table_of(town, steps) | {"unit": "per_km2"}) == ([m2 / 1000] * 84, "")


def test_scattered_points_have_no_area(town):
    assert "not on a regular grid" in town.refusal(population={"unit": "per_km2"})


@pytest.mark.parametrize(
    ("header", "phrase"), [("Hogares", "households"), ("Women", "one sex or age group")]
)
def test_not_everybody(town, header, phrase):
    table = layer(town.text("a.csv", f"{header},lon,lat\n40,-73.85,18.5\n"), people=header)
    assert_says(read(town, table)[1], header, phrase, 'unit = "people"')
    for keys, people in (({"scale": 5}, 200), ({"total": 90}, 90), ({"unit": "people"}, 40)):
        assert read(town, table | keys) == ([people], "")


def test_one_sex_by_where_or_by_the_name_of_a_raster(town):
    path = town.text("a.csv", "sex,people,lon,lat\nF,40,-73.85,18.5\nM,38,-73.85,18.5\n")
    assert 'sex is "F" in all rows' in read(town, layer(path, where="sex = 'F'"))[1]
    assert "one sex or age group" in read(town, layer(two_pixels(town, "hti_women.tif")))[1]


def test_a_few_negative_pixels_hold_nobody(town):
    values = np.zeros((20, 20), "float32")
    values[3, 3:7] = 2000, -3.7, -0.02, -9999
    inputs = town.read(population=layer(town.raster("people.tif", values, HECTARES), total=100))
    assert people_of(inputs)["people"].tolist() == [100]
    (warning,) = said_of(inputs).splitlines()
    assert "3 negative pixels" in warning

    values[10:] = -200
    grid = layer(town.raster("people.tif", values, HECTARES))
    assert "nodata = -200" in town.refusal(population=grid)
    north = town.boundary(box(0, 1000, 2000, 2000))
    assert people_of(town.read(population=grid, boundary=north))["people"].tolist() == [2000]


def test_a_map_of_change_is_no_population(town):
    values = np.random.default_rng(0).normal(0, 5, (20, 20))
    grid = layer(town.raster("people.tif", values, HECTARES))
    assert "not a count of people" in town.refusal(population=grid)
