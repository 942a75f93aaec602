import csv
import io

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from highground.inputs.findings import Findings
from highground.inputs.formats.features import read_rows
from highground.study.layers import Layer
from tests.inputs.town import (
    CANDIDATES,
    EXISTING,
    POPULATION,
    UTM,
    assert_same,
    assert_says,
    at,
    said_of,
)

pytestmark = pytest.mark.slow
HEADER, *BODY = EXISTING.splitlines(keepends=True)
ROWS = "".join(BODY)
FRENCH = EXISTING.replace(",", ";").replace(".", ",")

SAVED_AS = {
    "bom": (EXISTING, "utf-8-sig"),
    "utf-16": (EXISTING.replace(",", "\t"), "utf-16"),
    "utf-16 without its mark": (EXISTING, "utf-16-le"),
    "windows-1252": (FRENCH.replace("\n", "\r\n"), "cp1252"),
    "old mac line ends": (EXISTING.replace("\n", "\r"), "utf-8"),
    "sep line": ("sep=;\n" + FRENCH, "utf-8"),
    "thousands": (EXISTING.replace("1346.5", '"1,346.5"'), "utf-8"),
    "units": (FRENCH.replace("1346,5", "1 346,5 m²"), "utf-8"),
    "titles": ("Shelters, by name,,,,,\nSource: town hall\n,,,,,\n" + EXISTING, "utf-8"),
    "empty rows": (f"\n{HEADER}\n{BODY[0]},,,,,\n{BODY[1]}\n\n", "utf-8"),
    "totals": (EXISTING + "TOTAL,,1436.5,,,\nSource: town hall\n", "utf-8"),
    "summed coordinates": (EXISTING + "Total,,1436.5,,-147.705,37.0025\n", "utf-8"),
    "a row of units": (HEADER + ",,m²,-,deg,deg\n" + ROWS, "utf-8"),
    "hxl": (HEADER + "#loc+code,#loc+name,,#status,#geo+lon,#geo+lat\n" + ROWS, "utf-8"),
    "repeated header": (HEADER + BODY[0] + HEADER + BODY[1], "utf-8"),
    "spaces": (EXISTING.replace(",", " , ").replace("Église", '"Église"'), "utf-8"),
    "capitals": (
        " ID ,NAME,Area (m²),Age,LONGITUDE,Latitude\n" + ROWS.replace("old", "OLD"),
        "utf-8",
    ),
    "french": (
        "Identifiant,Nom,Superficie,Âge,Longitude,Latitude\n"
        + ROWS.replace("old", "Ancien").replace("new", "récent"),
        "utf-8",
    ),
    "spanish": (
        "Código,Nombre,Área,Antigüedad,Longitud,Latitud\n"
        + ROWS.replace("old", "viejo").replace("new", "nuevo"),
        "cp1252",
    ),
    "portuguese years": (
        "Código,Nome,Área,Ano de construção,Longitude,Latitude\n"
        + ROWS.replace("old", "1987").replace("new", "2016"),
        "utf-8",
    ),
    "degrees, minutes, seconds": (
        f"{HEADER}E1,Église,1346.5,old,73°51'18\"W,18°29'51\"N\n"
        "E2,Marché,90,new,O 73º 51′,18 30 18\n",
        "utf-8",
    ),
    "wkt": (
        "id,name,area_m2,age,WKT\nE1,Église,1346.5,old,POINT (-73.855 18.4975)\n"
        "E2,Marché,90,new,POINT Z (-73.85 18.505 12)\n",
        "utf-8",
    ),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_table_reads_the_same_however_it_was_saved(town, clean, form):
    town.text("existing.csv", *SAVED_AS[form])
    assert_same(town.read(), clean)


def test_the_clean_files(clean):
    assert clean.srid == 32618
    assert clean.sites["site_id"].tolist() == ["007", "010", "E1", "E2"]
    assert clean.sites["name"].tolist() == ["École Saint-Rémi", "Lycée, annexe", "Église", "Marché"]
    assert clean.sites["area_m2"].tolist()[2:] == [1346.5, 90]
    assert clean.sites["age"].tolist() == [None, None, "old", "new"]
    assert said_of(clean) == ""


def test_an_area_column_without_a_unit_is_not_taken_in_silence(town):
    town.text("existing.csv", EXISTING.replace("area_m2", "Superficie"))
    assert "Superficie is read as floor area in m²" in said_of(town.read())
    assert said_of(town.read(existing={"area": "superficie"})) == ""
    assert town.read(existing={"area": ""}).sites["area_m2"].isna().all()


def test_shift_jis(town):
    town.text("candidates.csv", "名称,経度,緯度\n第一小学校,-73.85,18.5\n", "cp932")
    inputs = town.read()
    assert inputs.sites["name"][0] == "第一小学校"
    assert_says(said_of(inputs), "cp932", "[candidates] encoding")


def test_encoding_overrules_detection(town):
    town.text("candidates.csv", "name,lon,lat\nШкола,-73.85,18.5\n", "cp1251")
    assert town.read(candidates={"encoding": "windows-1251"}).sites["name"][0] == "Школа"
    assert "[candidates] encoding" in town.refusal(candidates={"encoding": "utf-8"})
    assert "unknown" in town.refusal(candidates={"encoding": "klingon"})


def workbook(town, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
            if row and row[0] in (7, 10):
                sheet.cell(sheet.max_row, 1).number_format = "000"
    book.save(town.folder / "sites.xlsx")
    return "sites.xlsx"


SCHOOLS = [
    ["Écoles de la commune"],
    [],
    ["ID", "Nom", "Longitude", "Latitude"],
    [7, "École Saint-Rémi", -73.8525, "18,5"],
    [10, "Lycée, annexe", -73.8475, 18.5025],
    ["Total", 2],
]


def test_a_workbook_with_a_cover_a_title_and_ids_shown_with_zeros(town, clean):
    path = workbook(town, Cover=[["Made by the town hall"]], Schools=SCHOOLS)
    assert_same(town.read(candidates={"path": path}), clean)


def test_two_sheets_need_naming(town, clean):
    path = workbook(town, Clinics=[["lon", "lat"], [1, 2]], Schools=SCHOOLS)
    assert_says(
        town.refusal(candidates={"path": path}), "Clinics and Schools", "[candidates] sheet"
    )
    assert_same(town.read(candidates={"path": path, "sheet": "schools"}), clean)


@pytest.mark.parametrize(
    ("content", "keys", "phrases"),
    [
        ('area,lon,lat\n"1,346",-74,18\n', {}, ["row 2", '"1,346"', "[existing] decimal"]),
        ("lon,lat\n18.5,-73.85\n", {}, ["row 2", "swapped", "x and y"]),
        ("lon,lat\n14.6,121.1\n", {}, ["swapped"]),
        ("lon,lat\n18°30'N,73°51'W\n", {}, ["swapped"]),
        ("lon,lat\n73°61'W,18°30'N\n", {}, ["not an angle"]),
        ("x,y\n621000,2046000\n", {}, ["projected", "[existing] crs"]),
        ("cap,lon,lat\n-1,-73.85,18.5\n", {"capacity": "cap"}, ['cap is "-1"', "nodata = -1"]),
        (EXISTING.replace("E2", "E1"), {}, ["rows 2 and 3", '"E1"', "repeated id"]),
        (EXISTING.replace("E2", ""), {}, ["row 3", "needs an id"]),
        (EXISTING.replace("-73.855", ""), {}, ["row 2", "lon is empty"]),
        (EXISTING.replace("old", "35"), {}, ["row 2", "old, new or a year"]),
        (EXISTING.replace("90", "big"), {}, ["row 3", '"big"', "not a number"]),
        (EXISTING.replace("Église", "Église, annexe"), {}, ["row 2", "more cells"]),
        (EXISTING.replace("Église", '"Église'), {}, ["row 2", "quotation mark"]),
        (EXISTING, {"area": "area_m"}, ["no column", "Did you mean area_m2?"]),
        ("area,area,lon,lat\n1,2,-73.85,18.5\n", {}, ['2 columns named "area"']),
        ("id,map\n1,https://example.org/1\n", {}, ["no coordinates, only web links"]),
        ("wkt\nPOINT (-73.85 18.5)\nPOINT (-73\n", {}, ["row 3", "not WKT"]),
        ("<!DOCTYPE html><html>", {}, ["web page"]),
        ("", {}, ["empty"]),
    ],
)
def test_what_cannot_be_settled_is_named(town, content, keys, phrases):
    town.text("existing.csv", content)
    assert_says(town.refusal(existing=keys), "existing.csv", *phrases)


def test_keys_settle_them(town):
    x, y = at(1000, 1000)
    town.text("existing.csv", f'cap,area,E,N\n-1,"1,346",{x},{y}\n')
    keys = {"capacity": "cap", "nodata": -1, "decimal": ".", "x": "E", "y": "N", "crs": UTM}
    shelter = town.read(existing=keys).sites.iloc[-1]
    assert (shelter["site_id"], shelter["area_m2"]) == ("18.50100N-73.85379W", 1346)
    assert shelter[["capacity", "name"]].isna().all()
    assert shelter["geometry"].coords[0] == (x, y)


def test_a_site_called_total_is_no_totals_row(town):
    town.text("candidates.csv", CANDIDATES + "011,Total,-73.85,18.5\n")
    assert "Total" in town.read().sites["name"].tolist()


def test_a_population_table_with_a_total(town, clean):
    town.text("population.csv", POPULATION.replace("people", "Habitantes") + "2066.5,,,\n")
    assert_same(town.read(), clean)


@pytest.mark.parametrize(
    ("where", "ids"),
    [
        ("area_m2 > 100", ["E1"]),
        ("\"age\" = 'new' or name ilike 'zz%'", ["E2"]),
        ("area_m2 = '90' -- small", ["E2"]),
        ("id in ('E1', 'E2') and lon < -73.852", ["E1"]),
    ],
)
def test_where(town, where, ids):
    assert town.read(existing={"where": where}).sites["site_id"].tolist()[2:] == ids


@pytest.mark.parametrize(
    ("where", "phrase"),
    [
        ("\"nmae\" != 'x'", "no such column: nmae"),
        ("id = '7'", 'id holds "007" and "010"'),
        ("1); drop table layer; --", "cannot be applied"),
    ],
)
def test_a_bad_where(town, where, phrase):
    assert phrase in town.refusal(candidates={"where": where})


pieces = st.sampled_from(["École", "l’île", "AÇÃO", "niño", "1,5", "007", *" ,;.'\"\n\t"])
cells = st.lists(pieces, max_size=5).map(lambda text: f"A{''.join(text)}z")


@settings(derandomize=True, deadline=None, database=None, max_examples=60)
@given(
    rows=st.lists(st.lists(cells, min_size=3, max_size=3), min_size=1, max_size=5),
    delimiter=st.sampled_from(",;\t"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    titles=st.lists(st.sampled_from([[], ["Liste des abris"], ["Mis à jour", "2024"]]), max_size=3),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_any_table_comes_back_cell_for_cell(
    tmp_path_factory, rows, delimiter, encoding, titles, quoting
):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, quoting=quoting)
    writer.writerows([*titles, ["Nom", "Quartier", "Remarque"], *rows])
    file = tmp_path_factory.getbasetemp() / "table.csv"
    file.write_bytes(text.getvalue().encode(encoding))
    named = encoding if encoding == "cp1252" else None  # these are words of no language
    table = read_rows(Layer(path=file, encoding=named), Findings())
    assert table.headers == ["Nom", "Quartier", "Remarque"]
    assert table.values.to_numpy().tolist() == rows
