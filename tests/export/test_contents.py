"""What each format holds, read back by other means than wrote it."""

import csv
import json
import sqlite3
from contextlib import closing
from xml.etree import ElementTree
from zipfile import ZipFile

import openpyxl
import pyogrio
import pytest
import shapely

from highground.export import write_export
from highground.messages.language import Language
from highground.present.export import workbook
from highground.present.export.contents import Column
from highground.present.export.sheets import add_table, field
from highground.present.records import plan_record
from highground.service.results import read_result
from tests.bi.rich_study import FLOOD, NAMES

COUNTS = {
    "shelters": ("Point", "run_sites where run_id = :id"),
    "routes": ("LineString", "assignments where run_id = :id"),
    "cells": ("Polygon", "cell_risk where study = 'rich'"),
    "sites": (
        "Point",
        "(select run_id from run_sites union all select run_id from unused_sites) as sites "
        "where run_id = :id",
    ),
    "districts": ("MultiPolygon", "district_totals where study = 'rich'"),
    "build_order": ("Point", "run_sites where run_id = :id and built"),
    "stress_sites": ("Point", "stress_sites join stresses using (stress_id) where run_id = :id"),
    "stress_shelters_by_flood": (
        "Point",
        "stress_shelters join stresses using (stress_id) where run_id = :id",
    ),
    "shelters_by_flood": ("Point", "flood_run_sites where run_id = :id"),
    "routes_by_flood": ("LineString", "flood_assignments where run_id = :id"),
}


@pytest.fixture(scope="module")
def folder(rich_run, tmp_path_factory):
    folder = tmp_path_factory.mktemp("exports")
    for ending in ("gpkg", "xlsx", "csv", "geojson"):
        write_export(rich_run, folder / f"plan.{ending}")
    return folder


@pytest.fixture(scope="module")
def run(query, rich_run):
    return query("select * from runs where run_id = :id", id=rich_run).iloc[0]


@pytest.fixture(scope="module")
def book(folder):
    return openpyxl.load_workbook(folder / "plan.xlsx")


def layer(file, name=None):
    return pyogrio.read_arrow(file, layer=name)[1].to_pandas()


def records(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


@pytest.mark.parametrize("name", COUNTS)
def test_gdal_finds_each_layer_with_its_crs_and_count(folder, query, rich_run, name):
    shape, rows = COUNTS[name]
    count = query(f"select count(*) from {rows}", id=rich_run).iloc[0, 0]
    geojson = folder / ("plan.geojson" if name == "shelters" else f"plan-{name}.geojson")
    for file in (folder / "plan.gpkg", geojson):
        info = pyogrio.read_info(file, layer=name)
        assert (info["crs"], info["geometry_type"], info["features"]) == ("EPSG:4326", shape, count)


def test_the_layers_add_up_to_the_plan(folder, run):
    cells, shelters, routes = (
        layer(folder / "plan.gpkg", name) for name in ("cells", "shelters", "routes")
    )
    for name in ("demand", "people_new", "people_existing", "people_filled", "people_unserved"):
        assert cells[name].sum() == pytest.approx(run[name])
    assert shelters.people.sum() == pytest.approx(run.demand - run.people_unserved)
    assert routes.people.sum() == pytest.approx(run.demand - run.people_unserved)
    assert shelters.cost.sum() == run.cost
    assert (shelters.role == "new").sum() == run.shelters
    assert set(shelters.design[shelters.role == "new"]) <= {"small", "large"}
    assert (
        (shelters.design == "upgrade").sum() == (shelters.role == "upgraded").sum() == run.upgrades
    )
    assert routes.people_leave_early.sum() == pytest.approx(run.people_leave_early)
    assert routes.people[routes.step == "fill"].sum() == pytest.approx(run.people_filled)
    assert (
        routes.max_depth_m[routes.leave_early].max() > routes.max_depth_m[~routes.leave_early].max()
    )


def test_the_json_names_the_shelters_that_the_layer_has(folder, database, rich_run):
    shelters = layer(folder / "plan.gpkg", "shelters")
    with database.connect() as connection:
        record = plan_record(read_result(connection, rich_run), Language())
    for field_name, role in (("sites", "new"), ("upgraded", "upgraded")):
        assert record[field_name] == sorted(shelters.site_id[shelters.role == role]) != []


def test_shapes_stay_with_their_rows(folder):
    shelters = layer(folder / "plan.gpkg", "shelters").set_index(["kind", "site_id"])
    routes = layer(folder / "plan.gpkg", "routes")
    ends = shapely.get_coordinates(shapely.get_point(shapely.from_wkb(routes.geom), -1))
    sites = shelters.loc[list(zip(routes.kind, routes.site_id, strict=True)), ["lon", "lat"]]
    assert ends == pytest.approx(sites.to_numpy(), abs=1e-6)


def test_every_site_has_a_role_or_a_reason(folder):
    sites = layer(folder / "plan.gpkg", "sites")
    assert (sites.role.isna() != sites.reason.isna()).all()


def test_each_style_draws_each_feature_once(folder):
    """The rules are plain enough to run as SQL, which also proves that their columns exist."""
    with closing(sqlite3.connect(folder / "plan.gpkg")) as package:
        styles = package.execute("select f_table_name, styleQML, useAsDefault from layer_styles")
        styles = styles.fetchall()
        for name, qml, _ in styles:
            style = ElementTree.fromstring(qml)
            rules = style.findall(".//rule[@symbol]")
            symbols = [symbol.get("name") for symbol in style.iter("symbol")]
            assert [rule.get("symbol") for rule in rules] == symbols
            matches = " + ".join(
                f"coalesce({where}, 0)" for where in {r.get("filter") for r in rules}
            )
            assert package.execute(f"select distinct {matches} from {name}").fetchall() == [(1,)]
            floods = {r.get("label"): r.get("checkstate") for r in style.findall(".//rule[rule]")}
            assert floods == ({"100-year": "1", FLOOD: "0"} if name.endswith("_by_flood") else {})
    maps = [name for name, shape in pyogrio.list_layers(folder / "plan.gpkg") if shape]
    assert sorted(name for name, _, is_default in styles if is_default) == sorted(maps)


def test_names_and_ids_are_unchanged_in_maps_and_sheets(folder, book):
    geojson = json.loads((folder / "plan-sites.geojson").read_text(encoding="utf-8"))
    for sites in (
        layer(folder / "plan.gpkg", "sites").to_dict("records"),
        [feature["properties"] for feature in geojson["features"]],
        records(book["Sites"]),
    ):
        names = {site["site_id"]: site["name"] for site in sites}
        assert [names[f"{number:03}"] for number in range(len(NAMES))] == NAMES


def test_no_sheet_holds_a_formula_or_an_error(folder):
    with ZipFile(folder / "plan.xlsx") as archive:
        sheets = [archive.read(name) for name in archive.namelist() if "worksheets/sheet" in name]
    cells = [cell for sheet in sheets for cell in ElementTree.fromstring(sheet).findall(".//{*}c")]
    assert cells
    assert not [cell for cell in cells if cell.find("{*}f") is not None or cell.get("t") == "e"]


def test_control_characters_are_escaped_as_excel_does(tmp_path):
    names = ["bell\x07", "a\rb", "_x0041_"]
    written = openpyxl.Workbook(write_only=True)
    add_table(written, "Names", [Column("name", "text", "")], [(name,) for name in names])
    written.save(tmp_path / "names.xlsx")
    with ZipFile(tmp_path / "names.xlsx") as archive:
        xml = "".join(archive.read(name).decode() for name in archive.namelist())
    for escaped in ("bell_x0007_", "a_x000D_b", "_x005F_x0041_"):
        assert f">{escaped}<" in xml


def test_no_csv_cell_starts_a_formula(folder):
    for delimiter in ",;":
        with (folder / "plan-sites.csv").open(encoding="utf-8-sig", newline="") as file:
            cells = [cell for row in csv.reader(file, delimiter=delimiter) for cell in row]
        assert not [cell for cell in cells if cell.startswith(("=", "+", "@", "-2+"))]
    assert '"001","\'+1 école, ""Nord"""' in (folder / "plan-sites.csv").read_text("utf-8-sig")


@pytest.mark.parametrize(
    ("value", "written"),
    [
        (-1.5, "-1.5"),
        ("-4021", '"-4021"'),
        ("Saint-Louis", '"Saint-Louis"'),
        (" =1", '"\' =1"'),
        ("a\n=1", '"a\n\'=1"'),
        ("＝1", '"\'＝1"'),
        (True, "true"),
        (None, ""),
    ],
)
def test_a_csv_field(value, written):
    assert field(value) == written


def test_the_summary_comes_first_and_tells_the_plan(book, run):
    summary = book.worksheets[0]
    figures = {label: figure for label, figure, *_ in summary.values}
    assert summary.title == "Summary"
    assert figures["New shelters"] == run.shelters
    assert figures["Cost"] == run.cost
    assert figures["People without a shelter"] == pytest.approx(run.people_unserved)
    reasons = [figure for label, figure in figures.items() if str(label).startswith(" ")]
    assert sum(reasons) == pytest.approx(run.people_unserved)
    words = " ".join(filter(None, figures))
    assert "Generated data" in words
    assert f"{run.people_leave_early:,.0f} of the people sheltered must leave before the" in words
    links = [cell.hyperlink.location for cell in summary["A"] if cell.hyperlink]
    assert links == [f"'{title}'!A1" for title in book.sheetnames[1:]]


def test_every_sheet_has_a_frozen_header_that_explains_itself(book):
    for sheet in book.worksheets[1:]:
        assert sheet.freeze_panes
        assert [cell.value for cell in sheet[1] if not (cell.comment and cell.comment.text)] == []
    meanings = {(row["sheet"], row["column"]): row["meaning"] for row in records(book["Columns"])}
    assert meanings["Cells", "people"] == "Everyone who lives in the cell."
    assert meanings["Routes", "people"] == "People sent from this cell to this shelter."


def test_the_workbook_has_the_floods_rules_and_analyses(book, query, rich_run):
    floods = query("select * from run_floods where run_id = :id order by flood", id=rich_run)
    assert [row["flood"] for row in records(book["Floods"])] == ["100-year", FLOOD]
    assert [row["pr"] for row in records(book["Floods"])] == pytest.approx(floods.pr.tolist())
    assert [row["rule"] for row in records(book["Rule costs"])] == ["min_distance_m"]
    assert [row["shelter_limit"] for row in records(book["Sweep plans"])] == [1, 2]
    assert max(row["share_of_plans"] for row in records(book["Sweep sites"])) > 0
    assert [row["label"] for row in records(book["Comparison plans"])] == ["risk", "coverage"]
    assert [row["site_id"] for row in records(book["Why not"])] == ["001"]


def test_settings_are_listed_without_this_machines_folders(book, tmp_path_factory):
    settings = {row["setting"]: row["value"] for row in records(book["Settings"])}
    assert settings["walking.routes"] == "safe"
    assert settings["design.large.area_m2"] == "600.0"
    assert json.loads(settings["plan.weights"]) == [0.3, 0.1, 0.6]
    assert str(tmp_path_factory.getbasetemp()) not in str(settings)


def test_rows_past_the_limit_go_on_in_further_sheets(book, rich_run, tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MOST_ROWS", 120)
    (file,) = write_export(rich_run, tmp_path / "long.xlsx")
    with closing(openpyxl.load_workbook(file, read_only=True)) as split:
        cells = [
            row["cell_id"] for title in ("Cells", "Cells (2)") for row in records(split[title])
        ]
        assert cells == [row["cell_id"] for row in records(book["Cells"])]
        assert "Part 2 of 2" in str(list(split["Summary"].values))
