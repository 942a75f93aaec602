import numpy as np
import pytest
import shapely

from highground.present.check_map import drawing, people, shapes
from highground.present.check_map.canvas import Canvas, Density
from tests.check_map.reading import data_of, label_at, layers
from tests.inputs.town import ROADS, at, box, depths, line


@pytest.mark.parametrize(("most_pixels", "says"), [(10**6, False), (5_000, True)])
def test_depths_are_drawn_after_units_and_dry_below(town, check, monkeypatch, most_pixels, says):
    monkeypatch.setattr(drawing, "MOST_FLOOD_PIXELS", most_pixels)
    centimetres = depths() * 100
    centimetres[150:170, 150:170] = 5
    centimetres[100:120, :20] = -9999
    flood = {"path": town.raster("cm.tif", centimetres, nodata=-9999), "unit": "cm"}
    file = check(flood=flood | {"dry_below_m": 0.1}, boundary=town.boundary())
    (flood,), (unknown,) = layers(file, "flood"), layers(file, "unknown")
    places = [(540, 1560), (760, 1440), (460, 1560), (760, 1360), (1600, 400), (260, 1500)]
    found = [label_at(flood, *place) for place in places]
    assert found == ["1.2 to 2 m", "1.2 to 2 m", "Up to 0.3 m", "Up to 0.3 m", None, None]
    assert [label_at(unknown, x, 900) for x in (100, 300)] == ["Flood depth unknown", None]
    assert ("The plan uses pixels of 10 m" in " ".join(data_of(file)["notes"])) == says


def test_people_are_drawn_after_they_were_moved_off_the_water(town, check):
    halves = [box(0, 0, 1000, 2000), box(1000, 0, 2000, 2000)]
    areas = town.vector("areas.gpkg", halves, people=[3000, 500], wealth=[0.5, 4.0])
    lake = town.vector("lake.gpkg", [box(0, 0, 1000, 500)])
    file = check(population={"path": areas}, water={"path": lake}, boundary=town.boundary())
    (density,), (wealth,), (water,) = (layers(file, each) for each in ("people", "wealth", "water"))
    assert label_at(density, 500, 1500).endswith(" to 2,000")  # 3,000 people on 1.5 km² of land
    assert label_at(density, 1500, 1500).startswith("250 to ")
    assert label_at(density, 500, 250) is None
    assert [label_at(water, 500, y) for y in (490, 510)] == ["Permanent water", None]
    assert [label_at(wealth, x, 1500) for x in (500, 1500)] == ["0.5 to 2.25", "2.25 to 4"]


def test_homes_are_drawn_and_people_are_drawn_on_them(town, check):
    area = town.vector("area.gpkg", [box(0, 0, 2000, 2000)], people=[3000], wealth=[1.0])
    homes = town.vector("homes.gpkg", [box(200, 200, 700, 700)])
    file = check(population={"path": area}, homes={"path": homes}, boundary=town.boundary())
    (built,), (density,) = layers(file, "homes"), layers(file, "people")
    assert [label_at(built, x, 450) for x in (450, 1450)] == ["Homes", None]
    assert label_at(density, 450, 450).endswith("12,000")
    assert label_at(density, 1450, 450) is None


def test_the_poorest_have_one_colour_whichever_way_the_index_runs(check):
    def brown(kind):
        (wealth,) = layers(check(population={"wealth_kind": kind}), "wealth")
        return [d[2] for m in wealth["marks"] if m["colour"] == "#a6611a" for d in m["dots"]]

    assert (brown("positive"), brown("vulnerability")) == (["0.5"], ["2"])


def test_too_many_points_are_counted_by_cell(town, check, monkeypatch):
    monkeypatch.setattr(people, "MOST_DOTS", 2)
    points = shapely.points([at(100, 100), at(400, 300), at(1700, 1700)])
    homes = town.vector("homes.gpkg", points, people=[100, 150, 10], wealth=[1.0, 3.0, 8.0])
    file = check(population={"path": homes}, boundary=town.boundary())
    (density,), (wealth,) = layers(file, "people"), layers(file, "wealth")
    assert label_at(density, 490, 490).endswith(" to 1,000")
    assert label_at(density, 1510, 1510).startswith("40 to ")
    assert label_at(density, 510, 490) is None
    assert label_at(wealth, 250, 250) == "2 to 5"
    assert "spread over squares of 500 m" in " ".join(data_of(file)["notes"])


@pytest.mark.parametrize("side_m", [30, 120, 175, 525])
def test_an_even_population_is_drawn_even_whatever_the_size_of_its_pixels(side_m):
    x, y = (each.ravel() for each in np.meshgrid(*[np.arange(0, 2100, side_m)] * 2))
    density = Density(Canvas.over((0, 0, 2000, 2000), 50), cell_m=500)
    density.add(shapely.box(x, y, x + side_m, y + side_m), np.full(len(x), 0.004 * side_m**2))
    np.testing.assert_allclose(density.per_m2(), 0.004)


def test_thinned_layers_say_so_and_still_count_everything(town, check, monkeypatch):
    monkeypatch.setattr(shapes, "MOST_ROAD_SECTIONS", 3)
    monkeypatch.setattr(shapes, "MOST_SITES", 1)
    ways = [*ROADS, line((2000, 1000), (2000, 1020)), line((100, 100), (150, 100))]
    file = check(roads={"path": town.vector("ways.gpkg", ways, bridge=[0, 0, 1, 0])})
    marks = [mark for each in ("roads", "spans") for mark in layers(file, each)[0]["marks"]]
    assert [mark["note"] for mark in marks] == ["4.0 km", "50 m", "20 m"]
    assert [mark["lines"] for mark in marks[1:]] == [
        shapes.packed(np.array([way])) for way in (ways[3], ways[2])
    ]
    (candidates,) = layers(file, "candidate")[0]["marks"]
    assert (candidates["note"], len(candidates["dots"])) == ("2", 1)
    notes = " ".join(data_of(file)["notes"])
    assert "Of 6 road sections, only 3 are drawn" in notes
    assert "Candidate: only 1 of 2 are drawn" in notes
