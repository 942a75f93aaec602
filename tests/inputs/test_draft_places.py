"""Which people, districts and water `init` drafts."""

import numpy as np
import pytest

from highground.inputs.draft.edits import offered_line
from tests.inputs.drafts import Drafted
from tests.inputs.town import ROADS, box, depths, line, people_of

HALVES = [box(0, 0, 900, 2000), box(900, 0, 2000, 2000)]
RIVER = box(1400, 0, 1450, 900)
EXTRACT = """<osm version="0.6">
<node id="1" lon="-73.85" lat="18.49"/><node id="2" lon="-73.849" lat="18.493"/>
<way id="1"><nd ref="1"/><nd ref="2"/><tag k="{}" v="{}"/></way></osm>"""


def table(town, name, headers):
    count = len(headers.split(","))
    rows = [",".join(str(first + 7 * at) for at in range(count)) for first in (100, 350)]
    places = f"{rows[0]},-73.86,18.494\n{rows[1]},-73.846,18.508\n"
    return town.text(name, f"{headers},lon,lat\n{places}")


@pytest.mark.parametrize(
    ("headers", "chosen"),
    [
        ("pop_per_km2,pop_2020", "pop_2020"),
        ("pop_male,households,pop_density,Jumlah Penduduk", "Jumlah Penduduk"),
        ("POP2010,POP2020,POP2015,POP2090", "POP2020"),
        ("pop99,pop10", "pop10"),
        ("urban_pop_2022,pop_growth,pop_2020", "pop_2020"),
        ("Male,Female,Total", "Total"),
        ("F_TL,M_TL,T_00_04,T_TL", "T_TL"),
        ("women,hogares", "hogares"),
        ("Z,ประชากร", "ประชากร"),
    ],
)
def test_the_column_of_all_the_people(town, headers, chosen):
    table(town, "data.csv", headers)
    assert Drafted(town, "population.csv")["population"] == {"path": "data.csv", "people": chosen}


def test_the_raster_of_the_latest_count(town):
    names = ("ppp_2015", "ppp_2020", "pd_2021", "f_10_2021", "women_2021", "ppp_2090")
    for name in names:
        town.raster(f"hti_{name}.tif", np.full((200, 200), 0.1, "float32"))
    town.raster("pop_2022.tif", np.full((200, 200), 9, "float32"), units=["persons/km2"])
    draft = Drafted(town, "population.csv")
    assert (draft["population"]["path"], draft["flood"]["path"]) == (
        "hti_ppp_2020.tif",
        "flood.tif",
    )


@pytest.mark.parametrize("name", ["villages.csv", "census_points.csv", "orte.csv"])
def test_people_under_an_unknown_header_are_not_candidates(town, name):
    table(town, name, "id,Ew")
    draft = Drafted(town, "population.csv")
    assert draft["population"] == {"path": name}
    assert draft["candidates"]["path"] == "candidates.csv"
    assert draft.offered == ['people = "Ew"']


@pytest.mark.parametrize(
    ("name", "headers"),
    [
        ("schools.csv", "population"),
        ("list.csv", "pupils,people"),
        ("list.csv", "capacity,persons"),
    ],
)
def test_a_list_of_sites_is_not_the_population(town, name, headers):
    table(town, name, headers)
    draft = Drafted(town, "population.csv", "candidates.csv")
    assert (draft["population"]["path"], draft["candidates"]["path"]) == ("name-the-file", name)


def test_other_layers_may_have_a_column_of_people(town):
    table(town, "sites.csv", "population")
    table(town, "rwi.csv", "rwi,population")
    town.vector("boundary.gpkg", [box(0, 0, 2000, 2000)], pop=[2000])
    draft = Drafted(town, "candidates.csv")
    paths = [draft[name]["path"] for name in ("population", "candidates", "wealth", "boundary")]
    assert paths == ["population.csv", "sites.csv", "rwi.csv", "boundary.gpkg"]


def test_households_are_offered_a_scale(town):
    table(town, "population.csv", "households")
    assert Drafted(town).offered == ["scale = ?"]


@pytest.mark.parametrize(
    "fix", ['[flood] unit = "m"', '[roads] road_class = ""', "[existing] keep_duplicates = true"]
)
def test_no_line_is_offered_that_only_hides_a_doubt(fix):
    assert offered_line(f"If it is right, set {fix}.") is None


def test_census_polygons_are_the_districts_too(town):
    town.vector("census.gpkg", HALVES, pop=[10, 20], ADM3_PCODE=["W1", "W2"], ADM3_EN=["A", "B"])
    draft = Drafted(town, "population.csv")
    assert draft["boundary"] == {"path": "census.gpkg", "district": "ADM3_EN"}
    inputs = draft.read()
    assert inputs.districts["district"].tolist() == ["A", "B"]
    assert people_of(inputs)["people"].sum() == 30


@pytest.mark.parametrize(
    "shapes", [[box(0, 0, 500, 500), box(900, 900, 2000, 2000)], [box(0, 0, 2000, 2000), HALVES[0]]]
)
def test_scattered_or_nested_polygons_are_no_boundary(town, shapes):
    town.vector("census.gpkg", shapes, pop=[30, 20], name=["A", "B"])
    assert "boundary" not in Drafted(town, "population.csv").tables


@pytest.mark.parametrize(("east", "chosen"), [(2000, "adm2.gpkg"), (1800, "boundary.geojson")])
def test_districts_replace_an_outline_of_the_same_ground(town, east, chosen):
    town.boundary(box(0, 0, east, 2000))
    town.vector("adm2.gpkg", HALVES, NAME_1=["X", "X"], NAME_2=["A", "B"])
    assert Drafted(town)["boundary"]["path"] == chosen


@pytest.mark.parametrize(
    ("name", "shapes", "columns"),
    [
        ("lake_boundary.gpkg", [RIVER], {}),
        ("sungai.gpkg", [RIVER, box(0, 0, 20, 20)], {}),
        ("flood_permanent_water.gpkg", [RIVER], {}),
        ("river_network.gpkg", [line((1400, 0), (1400, 900))] * 3, {"width": [50] * 3}),
        ("lines.gpkg", [line((1400, 0), (1400, 900))], {"waterway": ["river"], "width": [50]}),
    ],
)
def test_water_is_no_other_layer(town, name, shapes, columns):
    town.vector(name, shapes, **columns)
    draft = Drafted(town, "flood.tif", "roads.geojson", "candidates.csv")
    assert draft["water"] == {"path": name}
    assert draft.text.count(name) == 1


def test_a_mask_is_water_and_a_river_flood_is_not(town):
    mask = np.zeros((200, 200), "uint8")
    mask[110:, 140:145] = 1
    town.raster("water.tif", mask)
    town.raster("river.tif", depths())
    draft = Drafted(town, "flood.tif")
    assert (draft["water"]["path"], draft["flood"]["path"]) == ("water.tif", "river.tif")
    assert draft.edits == []


def test_a_town_named_after_a_river_is_not_water(town):
    town.vector("rio_claro.gpkg", [box(0, 0, 2000, 2000)])
    town.vector("rio_claro_lines.gpkg", ROADS, highway=["primary", "path"])
    draft = Drafted(town, "roads.geojson")
    assert "water" not in draft.tables
    assert (draft["boundary"]["path"], draft.edits) == ("rio_claro.gpkg", [])


def test_ditches_are_left_out_of_the_water(town):
    lines = [line((1400, 0), (1400, 900)), line((100, 0), (100, 900))]
    town.vector("waterways.gpkg", lines, fclass=["river", "ditch"], width=[50, 2])
    assert len(Drafted(town).read().water) == 1


@pytest.mark.parametrize(
    ("tag", "water"), [(("waterway", "river"), {"path": "town.osm"}), (("highway", "path"), None)]
)
def test_an_extract_gives_water_if_it_has_any(town, tag, water):
    town.text("town.osm", EXTRACT.format(*tag))
    draft = Drafted(town)
    assert (draft.tables.get("water"), draft.edits) == (water, [])
