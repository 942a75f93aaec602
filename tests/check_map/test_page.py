import re
from importlib.resources import files

import pytest
import shapely

from highground.cli import main
from highground.present.check_map import page as page_module
from highground.present.check_map.page import without_folders
from highground.present.report.flood_picture import DEPTH_COLOURS
from tests.check_map.reading import colour_on_screen, label_at, layers, legend, on_screen
from tests.inputs.town import ROADS, assert_says, at, box, depths, line

MARKUP = "</script><img src=x onerror=alert(1)>"


def test_layers_line_up_and_can_be_switched(town, check, visit):
    ways = [*ROADS, line((1500, 300), (1700, 300)), line((300, 300), (500, 300))]
    roads = town.vector("ways.gpkg", ways, bridge=[0, 0, 1, 0], tunnel=[0, 0, 0, 1])
    page = visit(check(roads={"path": roads}, boundary=town.boundary()))
    expected = {"Bridge 200 m", "Tunnel 200 m", "Not connected to it: 2 pieces 400 m"}
    assert expected | {"Largest connected network 4.0 km", "Candidate 2"} <= set(legend(page))
    assert colour_on_screen(page, 1600, 300) == "#6d28d9"
    assert colour_on_screen(page, 650, 1500) == DEPTH_COLOURS[3]
    assert re.fullmatch(r"\d00 m", page.inner_text(".leaflet-control-scale"))
    assert not re.search("OpenStreetMap|Generated", page.inner_text("body"))

    page.uncheck("[value=spans]")
    assert "Bridge 200 m" not in legend(page)
    assert colour_on_screen(page, 1600, 300) != "#6d28d9"
    page.check("[value=Wealth]")
    assert page.locator(".leaflet-flood-pane img").count() == 0
    assert "Wealth (low is poor) at a point" in page.inner_text("#legend")


def test_each_flood_and_walking_map_can_be_chosen(town, check, visit):
    rare = {"name": "rare", "return_period": 100, "path": town.raster("rare.tif", depths() * 2)}
    rare["walking_path"] = town.raster("early.tif", depths() / 3)
    usual = {"name": "usual", "return_period": 5, "path": "flood.tif"}
    page = visit(check(flood=[usual, rare], walking={"routes": "safe"}))
    assert colour_on_screen(page, 650, 1500) == DEPTH_COLOURS[4]
    for name, shade in (("usual", 3), ("rare, for walking", 1)):
        page.select_option("[name=flood]", label=name)
        assert colour_on_screen(page, 650, 1500) == DEPTH_COLOURS[shade]


def test_a_click_tells_of_sites_as_read_and_markup_stays_text(town, check, visit):
    columns = {"id": ["<i>1", "2"], "name": [MARKUP, None], "area_m2": [12345.678, 90]}
    points = shapely.points([at(400, 400), at(1820, 700)])
    sites = town.vector(
        "<b>sites.gpkg", points, layer="sites", **columns, cost=[1234567, 5], capacity=[1, 2]
    )
    district = town.vector("d.gpkg", [box(0, 0, 1800, 2000)], label=[MARKUP])
    file = check(
        name="<u>town",
        generated=True,
        currency="HTG",
        candidates={"path": sites, "cost": "cost"},
        boundary={"path": district, "district": "label"},
    )
    page = visit(file, width=390)
    page.mouse.click(*on_screen(page, 400, 400))
    told = page.locator("#details dd").all_inner_texts()
    assert told == ["<i>1", MARKUP, "12,345.678 m²", "1", "1,234,567 HTG"]
    page.mouse.click(*on_screen(page, 1820, 700))
    assert page.inner_text("#details h3") == "Candidate outside the boundary"
    assert page.inner_text(".district") == MARKUP
    assert_says(page.inner_text("#settled"), "<b>sites.gpkg: the column capacity gives")
    assert_says(page.inner_text("body"), "<u>town", "Generated data", "<b>sites.gpkg: 2 rows")
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_openstreetmap_is_credited_on_the_map(town, check, visit):
    roads = town.vector("osm.gpkg", ROADS, osm_id=[1, 2], highway=["primary"] * 2)
    page = visit(check(roads={"path": roads}))
    assert page.inner_text(".leaflet-control-attribution") == "© OpenStreetMap contributors"


def test_a_study_with_problems_shows_what_could_be_read(town, check, visit):
    file = check(
        2, roads={"path": "my maps/roads.shp"}, boundary=town.boundary(box(0, 0, 2500, 2000))
    )
    page = visit(file)
    assert page.inner_text("#problems").startswith("Problem. roads.shp: no such file.")
    assert page.inner_text("#missing").endswith("are fixed: [roads].")
    switches = page.locator("#overlays label").all_inner_texts()
    assert [each.strip() for each in switches] == [
        *("Flood", "Unknown ground", "People", "Wealth"),
        *("Candidates", "Existing shelters", "Boundary"),
    ]
    assert label_at(layers(file, "unknown")[0], 2200, 900) == "Flood depth unknown"
    assert town.folder.name not in file.read_text("utf-8")


@pytest.mark.parametrize(
    ("changes", "problem"),
    [({"population": {"people": "<p>"}}, 'no column "<p>"'), ({"grid": {"size": 1}}, "size")],
)
def test_without_a_region_the_page_has_the_problems(town, check, visit, changes, problem):
    file = check(2, **changes)
    page = visit(file)
    assert problem in page.inner_text("#problems")
    assert page.locator("#canvas").count() == 0
    assert town.folder.name not in file.read_text("utf-8")


def test_folders_are_left_out_of_messages_and_nothing_else_is(tmp_path):
    kept = "1 / wealth, people/km², 3/4/2020, https://example.org/a/b"
    text = rf"{tmp_path}/my town/a.tif needs C:\Users\ana\b.tif and /home/ana/c.tif: {kept}"
    shown = without_folders(text, tmp_path / "my town/study.toml", None)
    assert shown == f"a.tif needs b.tif and c.tif: {kept}"


def test_the_security_policy_is_the_reports():
    def policy(package):
        template = files(package).joinpath("templates/page.html.j2").read_text("utf-8")
        return re.search("Content-Security-Policy.*", template)[0]

    assert policy("highground.present.check_map") == policy("highground.present.report")


@pytest.mark.parametrize(
    ("name", "says"),
    [("map.png", "ends in .html"), ("no/map.html", "can write to"), ("d.html", "is a folder")],
)
def test_a_file_that_cannot_be_written_is_refused_first(tmp_path, monkeypatch, capsys, name, says):
    monkeypatch.setattr(page_module, "read_study", lambda _: pytest.fail("the work began"))
    (tmp_path / "d.html").mkdir()
    assert main(["check", "study.toml", "--map", str(tmp_path / name)]) == 2
    assert says in capsys.readouterr().err
    assert [file.name for file in tmp_path.iterdir()] == ["d.html"]
