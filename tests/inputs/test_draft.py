"""Which file and which column `init` takes for each layer."""

import tomllib

import numpy as np
import pytest
import shapely

from highground.inputs.draft.return_periods import return_period_in
from highground.inputs.draft.study_text import draft_study
from highground.inputs.examination import read_inputs
from highground.study import read_study
from tests.inputs.model_files import add_to_geopackage, gzipped, write_grid, write_netcdf
from tests.inputs.town import (
    CANDIDATES,
    POPULATION,
    assert_says,
    at,
    box,
    depths,
    from_origin,
    line,
    mosaic,
    people_of,
)

pytestmark = pytest.mark.slow
GROUND = np.add.outer(np.linspace(40, 12, 200), np.linspace(0, 9, 200)).astype("float32")
LEVELS = np.where(depths() > 0, GROUND + depths(), np.nan).astype("float32")
WARDS = [box(0, 0, 900, 2000), box(900, 0, 2000, 1000), box(900, 1000, 2000, 2000)]


def draft(town):
    """The draft's tables. Its text is saved as study.toml."""
    text = town.text("study.toml", draft_study(town.folder, town.folder).text)
    return tomllib.loads((town.folder / text).read_text())


def text_of(town):
    return " ".join((town.folder / "study.toml").read_text().replace("#  ", "").split())


def inputs_of(town):
    return read_inputs(read_study(town.folder / "study.toml"))


def without(town, *names):
    for name in names:
        (town.folder / name).unlink()


@pytest.mark.parametrize(
    ("depth", "level", "ground"),
    [
        ("hmax", "zsmax", "dep"),
        ("Depth (Max)", "WSE (Max)", "Terrain"),
        ("profondeur", "crue_cote_d_eau", "mnt"),
        ("out2", "out1", "out3"),  # only the values tell
    ],
)
def test_depths_come_before_levels_and_ground(town, depth, level, ground):
    without(town, "flood.tif")
    town.raster(f"{depth}.tif", depths())
    town.raster(f"{level}.tif", LEVELS)
    town.raster(f"{ground}.tif", GROUND)
    town.raster("flood_velocity.tif", depths() * 2)
    assert draft(town)["flood"] == {"path": f"{depth}.tif"}
    assert_says(
        text_of(town), "flood_velocity.tif seems to hold the velocity of the water, not depths"
    )


def test_levels_alone_are_drafted_with_the_doubt_and_ground_is_not(town):
    without(town, "flood.tif")
    town.raster("dtm.tif", GROUND)
    assert draft(town)["flood"] == {"path": "name-the-file"}
    town.raster("water_level.tif", depths())
    assert draft(town)["flood"] == {"path": "water_level.tif"}
    assert_says(text_of(town), "EDIT: water_level.tif", "is_depth")


def test_the_depths_are_found_in_a_models_own_formats(town):
    without(town, "flood.tif")
    write_netcdf(town.folder / "map.nc", {"zb": GROUND, "hmax": depths()})
    assert draft(town)["flood"] == {"path": "map.nc", "layer": "hmax"}

    without(town, "map.nc")
    write_grid(town.folder / "a.mxe", GROUND)
    write_grid(town.folder / "b.max", depths())
    assert draft(town)["flood"] == {"path": "b.max"}

    without(town, "b.max")
    add_to_geopackage(town.folder / "model.gpkg", "dem", GROUND)
    add_to_geopackage(town.folder / "model.gpkg", "depth", depths())
    assert draft(town)["flood"] == {"path": "model.gpkg", "layer": "depth"}


def test_gzipped_files_are_found(town):
    for name in ("flood.tif", "population.csv"):
        gzipped(town.folder / name)
    tables = draft(town)
    assert (tables["flood"]["path"], tables["population"]["path"]) == (
        "flood.tif.gz",
        "population.csv.gz",
    )


def test_flood_zones_are_known_by_their_column(town):
    without(town, "flood.tif")
    town.vector("zone.geojson", [box(0, 0, 500, 500)], hazard=["high"])
    tables = draft(town)
    assert tables["flood"] == {"path": "zone.geojson", "depth": "hazard"}
    assert "boundary" not in tables


@pytest.mark.parametrize(
    ("name", "years"),
    [
        ("FU_1in100", 100),
        ("1-in-20 fluvial", 20),
        ("floodMapGL_rp500y", 500),
        ("Leyte_Flood_100year", 100),
        ("depth_2050_RP0025", 25),
        ("crue 30 ans", 30),
        ("calado_Tr200", 200),
        ("HQ100", 100),
        ("depth_1%", 100),
        ("depth_0p2pct", 500),
        ("flood_2050yr", None),
        ("rr04-18", None),
        ("depth_30m", None),
        ("depth_t0007", None),
    ],
)
def test_return_periods_in_names(name, years):
    found = return_period_in(name)
    assert (found and found.years) == years


@pytest.mark.parametrize("pattern", ["depth_rp{}.tif", "{}yr/depth.tif", "depth_T{}.tif"])
def test_one_flood_for_each_return_period(town, pattern):
    without(town, "flood.tif")
    for years in (100, 10):
        (town.folder / pattern.format(years)).parent.mkdir(exist_ok=True)
        town.raster(pattern.format(years), depths() * years / 100)
        town.raster(pattern.format(years).replace("depth", "wse"), LEVELS)
    assert draft(town)["flood"] == [
        {"path": pattern.format(years), "name": f"1 in {years}", "return_period": years}
        for years in (10, 100)
    ]
    assert mosaic(inputs_of(town), name="1 in 10").max() == pytest.approx(0.15)


def test_return_periods_keep_to_one_series_and_their_own_tiles(town):
    without(town, "flood.tif")
    for kind, share in (("fluvial", 1), ("pluvial", 0.5)):
        for years in (20, 100):
            values = depths() * share * years / 100
            town.raster(f"{kind}_1in{years}_n1.tif", values[:100])
            town.raster(
                f"{kind}_1in{years}_n0.tif", values[100:], from_origin(*at(0, 1000), 10, 10)
            )
    assert [flood["path"] for flood in draft(town)["flood"]] == [
        [f"fluvial_1in{years}_n0.tif", f"fluvial_1in{years}_n1.tif"] for years in (20, 100)
    ]
    assert_says(text_of(town), "Could also be: pluvial_1in100")


def test_each_flood_gets_its_own_edits(town):
    without(town, "flood.tif")
    town.raster("rp10.tif", depths())
    town.raster("rp100.tif", depths() + 0.05)
    draft(town)
    first, second = text_of(town).split("[[flood]] path")[1:]
    assert "EDIT" not in first
    assert_says(second, "EDIT: rp100.tif", "# dry_below_m = 0.1")


def test_one_doubtful_number_is_no_return_period(town):
    (town.folder / "flood.tif").rename(town.folder / "depth_t010.tif")
    assert draft(town)["flood"] == {"path": "depth_t010.tif"}


def test_a_tile_that_looks_odd_stays_with_the_others(town):
    without(town, "flood.tif")
    town.raster("n1.tif", depths()[:100])
    town.raster("n0.tif", GROUND[100:] / 2, from_origin(*at(0, 1000), 10, 10))
    assert draft(town)["flood"]["path"] == ["n0.tif", "n1.tif"]


@pytest.mark.parametrize(
    ("headers", "chosen"),
    [
        ("pop_per_km2,pop_2020", "pop_2020"),
        ("PopDens,Households,Jumlah Penduduk", "Jumlah Penduduk"),
        ("pop_male,pop_female,pop_total", "pop_total"),
        ("F_TL,M_TL,T_TL", "T_TL"),
        ("2010 Population,2020 Population,2015 Population", "2020 Population"),
        ("pop_growth_2021,pop_share,POP2016,Pop2017_urban", "POP2016"),
        ("households,pop_density", "pop_density"),
    ],
)
def test_the_column_that_counts_everybody(town, headers, chosen):
    values = ",".join(str(7 + 4 * at) for at in range(headers.count(",") + 1))
    town.text("population.csv", f"lon,lat,{headers}\n-73.85,18.495,{values}\n")
    assert draft(town)["population"] == {"path": "population.csv", "people": chosen}


@pytest.mark.parametrize(
    ("density", "count"),
    [("hti_pd_2020_1km.tif", "hti_ppp_2020.tif"), ("a_pop_density.tif", "population.csv")],
)
def test_a_count_comes_before_a_density(town, density, count):
    for name in {density, count} - {"population.csv"}:
        town.raster(name, np.full((20, 20), 9, "float32"), from_origin(*at(0, 2000), 100, 100))
    tables = draft(town)
    assert (tables["population"]["path"], tables["flood"]["path"]) == (count, "flood.tif")


@pytest.mark.parametrize("sites", ["a_schools.csv", "candidates.csv"])
@pytest.mark.parametrize("people", ["population_points.csv", "village_sites.csv", "z.csv"])
def test_people_are_not_taken_for_sites_nor_pupils_for_people(town, people, sites):
    without(town, "population.csv", "candidates.csv")
    town.text(people, POPULATION)
    has_pupils = people != "village_sites.csv"  # with both, nothing would tell them apart
    town.text(sites, CANDIDATES.replace("id,", "persons," if has_pupils else "id,"))
    tables = draft(town)
    assert (tables["population"]["path"], tables["candidates"]["path"]) == (people, sites)


def test_a_population_with_an_unknown_column_is_still_the_population(town):
    without(town, "candidates.csv")
    town.text("population.csv", POPULATION.replace("people", "Z"))
    tables = draft(town)
    assert tables["population"]["path"] == "population.csv"
    assert tables["candidates"]["path"] == "name-the-file"
    assert_says(text_of(town), "no column was found for people")


def test_districts_come_before_an_outline_of_the_same_ground(town):
    town.boundary()
    town.vector("country_adm1.gpkg", [box(-9000, 0, 0, 2000), box(0, 0, 9000, 2000)], name=[*"ab"])
    town.vector(
        "areas.gpkg",
        WARDS,
        ADM3_PCODE=["HT01", "HT02", "HT03"],
        ADM2_EN=["West", "East", "East"],
        ADM3_EN=["Bel Air", "Ward 2", "Ward 3"],
        TYPE=["Urban", "Urban", "Rural"],
    )
    assert draft(town)["boundary"] == {"path": "areas.gpkg", "district": "ADM3_EN"}
    assert_says(text_of(town), "also be named by: ADM2_EN")
    assert inputs_of(town).districts["district"].tolist() == ["Bel Air", "Ward 2", "Ward 3"]


def test_the_areas_of_a_census_are_the_districts(town):
    without(town, "population.csv")
    town.vector("census.gpkg", WARDS, Kelurahan=["Ulu", "Ilir", "Baru"], pop=[10, 20, 40])
    assert draft(town)["boundary"] == {"path": "census.gpkg", "district": "Kelurahan"}


@pytest.mark.parametrize(
    "shapes",
    [
        [box(0, 0, 50, 50), box(900, 0, 950, 50), box(0, 900, 50, 950)],
        [*WARDS[:2], box(0, 0, 2000, 2000)],
    ],
    ids=["apart", "inside another"],
)
def test_other_named_polygons_are_no_districts(town, shapes):
    without(town, "population.csv")
    town.vector("census.gpkg", shapes, name=["Ulu", "Ilir", "Baru"], pop=[10, 20, 40])
    assert "boundary" not in draft(town)


def test_a_join_is_found_when_its_keys_are_spelt_differently(town):
    without(town, "population.csv")
    town.vector("gadm.gpkg", WARDS, NAME_3=["Ward  1", "Ward  2", "SÃO JOÃO"])
    town.text("counts.csv", "Name,2020 Population\nWard 2,20\nWard 1,10\nSao Joao,40\n")
    assert draft(town)["boundary"] == {"path": "gadm.gpkg", "district": "NAME_3"}
    assert people_of(inputs_of(town))["people"].tolist() == [10, 20, 40]


def test_rivers_are_water_but_ditches_are_not(town):
    lines = [line((300, 0), (300, 2000)), line((1700, 0), (1700, 2000))]
    town.vector("waterways.gpkg", lines, fclass=["river", "drain"], width=[20, 2])
    tables = draft(town)
    assert (tables["water"]["path"], tables["roads"]["path"]) == ("waterways.gpkg", "roads.geojson")
    water = shapely.union_all(inputs_of(town).water)
    assert shapely.intersects(water, lines).tolist() == [True, False]


def test_a_lake_is_no_site_and_no_boundary(town):
    without(town, "candidates.csv")
    town.vector("lake.gpkg", [box(0, 0, 200, 200)])
    tables = draft(town)
    assert (tables["water"]["path"], tables["candidates"]["path"]) == ("lake.gpkg", "name-the-file")
    assert "boundary" not in tables


def test_a_column_called_area_that_holds_no_numbers_is_turned_off(town):
    town.text("existing.csv", "id,area,lon,lat\nE1,yes,-73.855,18.4975\n")
    assert draft(town)["existing"]["area"] == ""
    assert_says(text_of(town), "no area or capacity", '# capacity = "?"')


def test_classes_are_shown_without_an_order(town):
    town.raster("flood.tif", np.digitize(depths(), [0.1, 1]).astype("uint8"))
    draft(town)
    assert_says(text_of(town), "1 has 9.8% of the pixels; 2 has 1.5%", "classes = { 1 = ?, 2 = ? }")


def test_a_draft_has_the_default_method_and_the_way_to_the_papers(town):
    draft(town)
    study = read_study(town.folder / "study.toml")

    assert (study.plan.model, study.walking.routes) == ("lives", "safe")
    assert_says(text_of(town), 'add the line method = "paper"')
