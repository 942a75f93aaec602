"""Where people stand: [homes] and spread_m. tests/pipeline/test_exposure.py checks the sums."""

import numpy as np
import pytest
import shapely

from tests.inputs.town import assert_says, at, box, from_origin, line, people_of, said_of

HALVES = [box(0, 0, 1000, 2000), box(1000, 0, 2000, 2000)]
WEST_HOMES = [box(100, 100, 130, 130), box(500, 500, 510, 510)]
EAST_HOME = box(1500, 500, 1550, 550)


@pytest.fixture
def census(town):
    """The town, with 1,000 people in its western half and 500 in its eastern."""
    town.tables["population"] = {"path": town.vector("halves.gpkg", HALVES, people=[1000, 500])}
    town.tables["boundary"] = town.boundary()
    return town


def homes(town, *shapes):
    return {"path": town.vector("homes.gpkg", shapes)}


def built_up(town, values, dtype="uint8"):
    """Four pixels of 1 km."""
    pixels = np.array(values, dtype).reshape(2, 2)
    return {"path": town.raster("built.tif", pixels, from_origin(*at(0, 2000), 1000, 1000))}


def counts(inputs):
    return sorted(people_of(inputs)["people"].round(6))


def test_people_follow_the_area_of_footprints_and_a_copy_counts_once(census):
    inputs = census.read(homes=homes(census, *WEST_HOMES, WEST_HOMES[1], EAST_HOME))

    assert counts(inputs) == [100, 500, 900]
    assert "homes.gpkg" not in said_of(inputs)


def test_a_polygon_without_homes_keeps_its_people_and_is_named(census):
    inputs = census.read(homes=homes(census, *WEST_HOMES))

    assert counts(inputs) == [100, 500, 900]
    assert_says(said_of(inputs), "no home in 1 polygon of [population] (row 2)", "(33.3%)")


def test_too_few_homes_for_the_people_are_doubted(census):
    inputs = census.read(homes=homes(census, WEST_HOMES[1], EAST_HOME))

    assert_says(said_of(inputs), "very few homes for the 1,000 people in 1 polygon")


def test_people_given_as_points_do_not_move(town, clean):
    inputs = town.read(homes=homes(town, box(0, 0, 2000, 2000)))

    assert people_of(inputs).equals(people_of(clean))
    assert_says(said_of(inputs), "[homes] does not move the 2,066 people")


def test_classes_count_only_when_they_are_named(census):
    cover = built_up(census, [50, 50, 10, 50])

    assert counts(census.read(homes=cover | {"values": [50]})) == [250, 250, 1000]
    assert_says(said_of(census.read(homes=cover)), "holds only 10 and 50", "[homes] values")


@pytest.mark.parametrize(
    ("values", "dtype", "says"),
    [
        ([1, 255, 1, 0], "uint8", "has the value 255, and no other above 1"),
        ([0.5, -3, 0.2, 0], "float32", "not an amount of built-up land"),
        ([0, 0, 0, 0], "uint8", "has no built-up pixel in the region"),
    ],
)
def test_a_raster_that_holds_no_amounts_is_refused(census, values, dtype, says):
    assert_says(census.refusal(homes=built_up(census, values, dtype)), "built.tif", says)


def test_a_line_is_no_home(census):
    message = census.refusal(homes=homes(census, EAST_HOME, line((0, 0), (500, 500))))

    assert_says(message, "homes.gpkg", "row 2", "a home needs a point or an area")


def test_values_are_for_rasters(census):
    message = census.refusal(homes=homes(census, EAST_HOME) | {"values": [1]})

    assert_says(message, "is not a raster. Replace [homes] values with where")


def points(town, step_m, people, shaken_m=0):
    x, y = (each.ravel() for each in np.meshgrid(*[np.arange(100, 1950, step_m)] * 2))
    shift = np.random.default_rng(0).uniform(-shaken_m, shaken_m, (2, len(x)))
    shapes = shapely.points(*at(x + shift[0], y + shift[1]))
    return {"path": town.vector("points.gpkg", shapes, people=[people] * len(x)), "wealth": None}


@pytest.mark.parametrize(
    ("step_m", "people", "shaken_m", "side_m"),
    [(250, 10, 0, 250), (100, 300, 0, 100), (40, 3, 0, 0), (400, 225, 90, 150), (400, 5, 90, 0)],
)
def test_points_that_stand_for_much_ground_are_spread(town, step_m, people, shaken_m, side_m):
    population = points(town, step_m, people, shaken_m)

    inputs = town.read(population=population, flood={"beyond_edge": "dry"})
    assert set(people_of(inputs)["spread_m"]) == {side_m}
    assert ("spread_m" in " ".join(inputs.warnings)) == bool(side_m)
    for keys in ({"population": population | {"spread_m": 0}}, {"method": "paper"}):
        assert not people_of(town.read(**{"population": population} | keys))["spread_m"].any()


def test_a_village_is_not_spread_off_the_map(town):
    path = town.vector("edge.gpkg", shapely.points([at(50, 1000)]), people=[900])
    inputs = town.read(population={"path": path, "wealth": None})

    assert people_of(inputs)["spread_m"].tolist() == [70]
    assert said_of(inputs) == ""


def test_spread_m_without_points_is_said_to_change_nothing(census):
    inputs = census.read(population={"spread_m": 100})

    assert_says(said_of(inputs), "has no points, so [population] spread_m changes nothing")
