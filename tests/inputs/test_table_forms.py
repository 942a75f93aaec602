"""Headers of two rows, OpenDocument sheets, geopoints, code pages and `ilike`."""

import zipfile

import openpyxl
import pytest
import shapely

from tests.inputs.town import assert_same, assert_says, box, people_of, said_of

BODY = ["a,-73.86,18.495,48,52,100", "b,-73.85,18.5,90,110,200"]


def people(town, *header, **keys):
    town.text("population.csv", "\n".join([*header, *BODY]))
    inputs = town.read(population={"wealth": None, **keys})
    return people_of(inputs)["people"].tolist(), said_of(inputs)


@pytest.mark.parametrize(
    ("header", "keys"),
    [
        (["Village,lon,lat,Population,,", ",,,Male,Female,Total"], {}),
        (["Census", "Village,lon,lat,Population,,", ",,,Male,Female,Total"], {"header_row": 2}),
        (["Village,lon,lat,Population,,", ",,,Male,Female,Total"], {"header_row": 2}),
        (["Village,lon,lat,Population,,", ",,,M,F,Both sexes"], {"people": "Population"}),
        (["Village,lon,lat,Pop,Pop,Pop", "Village,lon,lat,M,F,Total"], {"people": "pop total"}),
        (["Desa,Koordinat,,Penduduk,,", ",Lon,Lat,L,P,Jumlah"], {"people": "Penduduk"}),
        (["Village,lon,lat,Population,,", ",,,2000,2010,2020"], {"people": "Population 2020"}),
        ([",,,Población,,", "Pueblo,lon,lat,Hombres,Mujeres,Total"], {}),
        ([",,,Población,,", "Pueblo,lon,lat,H,M,Total"], {"people": "Total", "where": "Total > 1"}),
        (["Census,,,,,", "Village,lon,lat,Male,Female,Total"], {"people": "Total"}),
    ],
)
def test_a_header_of_two_rows(town, header, keys):
    assert people(town, *header, **keys) == ([100, 200], "")


def test_a_group_without_a_total_needs_naming(town):
    town.text("population.csv", "\n".join(["Village,lon,lat,Population,,", ",,,a,b,c", *BODY]))
    refusal = town.refusal(population={"wealth": None})
    assert_says(refusal, "Population a, Population b and Population c", "[population] people")


def test_merged_cells_in_a_workbook(town):
    book = openpyxl.Workbook()
    book.active.append(["lon", "lat", "Households", None, "Population"])
    book.active.append([None, None, "Poor", "Total", "Male", "Total"])
    book.active.append([-73.85, 18.5, 5, 20, 48, 100])
    for cells in ("A1:A2", "B1:B2", "C1:D1", "E1:F1"):
        book.active.merge_cells(cells)
    book.save(town.folder / "people.xlsx")
    inputs = town.read(population={"path": "people.xlsx", "wealth": None})
    assert people_of(inputs)["people"].tolist() == [100]


def test_a_first_row_of_data_is_no_header(town):
    rows = "a,2010,2020,POINT (-73.85 18.5)\nb,7,8,POINT (-73.86 18.5)\n"
    town.text("population.csv", f"village,people,,wkt\n{rows}")
    assert people_of(town.read(population={"wealth": None}))["people"].tolist() == [2010, 7]


@pytest.mark.parametrize("capacity", ["#DIV/0!", "20 families", "to do/ask"])
def test_a_first_row_without_plain_numbers_is_still_data(town, capacity):
    rows = f"Hall,{capacity},90 m2,POINT (-73.85 18.5)\nGym,8,60,POINT (-73.86 18.5)\n"
    town.text("existing.csv", f"name,beds,area,wkt\n{rows}")
    assert town.read().sites["name"].tolist()[-2:] == ["Hall", "Gym"]


def test_a_spreadsheets_error_in_the_first_row_of_a_join_is_named(town):
    areas = town.vector("wards.gpkg", [box(0, 0, 900, 900), box(900, 0, 2000, 900)], ward=[*"ab"])
    join = {"path": town.text("census.csv", "ward,people\na,#DIV/0!\nb,20\n"), "key": "ward"}
    refusal = town.refusal(population={"path": areas, "join": join, "wealth": None})
    assert_says(refusal, "row 2", "#DIV/0!")


def test_a_row_of_units_is_part_of_the_header(town):
    town.text("existing.csv", "name,area,lon,lat\n,sq ft,deg,deg\nHall,10000,-73.85,18.5\n")
    assert town.read().sites["area_m2"].iloc[-1] == pytest.approx(929.03, abs=0.01)


def spreadsheet(town, **sheets):
    def cell(value):
        stored = f'"float" office:value="{value}"' if isinstance(value, int | float) else '"string"'
        shown = f"<text:p>{value}</text:p>"
        return f"<table:table-cell office:value-type={stored}>{shown}</table:table-cell>"

    def row(cells):
        rest = '<table:table-cell table:number-columns-repeated="16000"/>'
        copies = "" if cells else ' table:number-rows-repeated="2"'
        return f"<table:table-row{copies}>{''.join(map(cell, cells))}{rest}</table:table-row>"

    tables = "".join(
        f'<table:table table:name="{name}">{"".join(map(row, rows))}</table:table>'
        for name, rows in sheets.items()
    )
    names = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(town.folder / "sites.ods", "w") as book:
        content = f"<office:document-content {names}>{tables}</office:document-content>"
        book.writestr("content.xml", content)
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest/>")
    return {"path": "sites.ods"}


SCHOOLS = [
    ["Schools"],
    [],
    ["id", "name", "lon", "lat"],
    ["007", "École<text:s/><text:span>Saint</text:span>-Rémi", -73.8525, 18.5],
    ["010", "Lycée, annexe", -73.8475, 18.5025],
]


def test_an_opendocument_sheet(town, clean):
    sites = spreadsheet(town, Cover=[["Made by the town hall"]], Schools=SCHOOLS)
    assert_same(town.read(candidates=sites), clean)
    sites = spreadsheet(town, Clinics=[["lon", "lat"], [1, 2]], Schools=SCHOOLS)
    assert_says(town.refusal(candidates=sites), "Clinics and Schools", "[candidates] sheet")
    assert_same(town.read(candidates=sites | {"sheet": "schools", "header_row": 4}), clean)
    sites = spreadsheet(town, Schools=[*SCHOOLS, [11, "x", "west", 18.5]])
    assert "sites.ods, row 7" in town.refusal(candidates=sites)
    sites = spreadsheet(town, Schools=[[], *SCHOOLS, [11, "x", "west", 18.5]])
    assert "sites.ods, row 9" in town.refusal(candidates=sites)


@pytest.mark.parametrize(
    ("header", "form", "keys"),
    [
        ("gps", "{lat} {lon} 12.0 4.5", {"geometry": "gps"}),
        ("gps", "{lat} {lon} 0 0", {}),
        ("place", '"{lat}, {lon}"', {"geometry": "place"}),
        ("lon_lat", '"{lon},{lat}"', {"geometry": "lon_lat"}),
    ],
)
def test_a_geopoint_column(town, clean, header, form, keys):
    first, second = form.format(lat=18.5, lon=-73.8525), form.format(lat=18.5025, lon=-73.8475)
    rows = f'007,École Saint-Rémi,{first}\n010,"Lycée, annexe",{second}\n'
    town.text("candidates.csv", f"id,name,{header}\n{rows}")
    assert_same(town.read(candidates=keys), clean)
    town.text("candidates.csv", f"id,name,{header}\n{rows}011,x,18.5\n")
    assert "row 4" in town.refusal(candidates=keys)


def shapefile(town, names, encoding, language=0):
    points = shapely.points([(-73.85, 18.5 + number / 200) for number in range(len(names))])
    town.vector("sites.shp", points, "EPSG:4326", options={"encoding": encoding}, name=names)
    (town.folder / "sites.cpg").unlink(missing_ok=True)
    table = bytearray((town.folder / "sites.dbf").read_bytes())
    table[29] = language
    (town.folder / "sites.dbf").write_bytes(table)
    inputs = town.read(candidates={"path": "sites.shp"}, existing=None)
    assert inputs.sites["name"].tolist() == names
    return said_of(inputs)


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        (["โรงเรียน", "วัด"], "cp874"),
        (["Школа", "Дом культуры"], "cp1251"),
        (["مدرسة", "مسجد النور"], "cp1256"),
        (["人民医院", "活动中心"], "cp936"),
        (["초등학교", "마을회관"], "cp949"),
        (["第一小学校"], "cp932"),
        (["L’École"], "cp1252"),
        (["Kafou Fèy", "Lekòl"], "cp1252"),
        (["Sto. Niño"], "cp1252"),
        (["Las Piñas"], "cp1252"),
        (["Anse-à-Veau"], "cp1252"),
    ],
)
def test_a_shapefile_that_does_not_name_its_code_page(town, names, encoding):
    assert_says(shapefile(town, names, encoding), "was guessed", "[candidates] encoding")


def test_the_language_byte_of_a_shapefile(town):
    assert shapefile(town, ["วัด"], "cp874", language=0x7C) == ""
    assert "was guessed" in shapefile(town, ["École"], "cp1252", language=0x57)
    assert "was guessed" in shapefile(town, ["โรงเรียน"], "cp874", language=0x57)


@pytest.mark.parametrize(
    ("where", "ids"),
    [
        ("name ilike 'école%'", "ab"),
        ("name like 'école%' or id = 'c'", "c"),
        ("name not ilike '%COLE%' and name ilike 'шк_ла'", "c"),
        ("name ilike 'STRASSE 5!%' escape '!'", "d"),
        ("name ilike 'stra_e%' or name ilike 'ilkokul'", "de"),
    ],
)
def test_ilike_folds_every_alphabet(town, where, ids):
    names = ["École", "E\u0301COLE 2", "ШКОЛА", "Straße 5%", "İLKOKUL", "Ecole"]
    rows = [f"{'abcdef'[n]},{name},-73.85,{18.495 + n / 400}" for n, name in enumerate(names)]
    town.text("candidates.csv", "\n".join(["id,name,lon,lat", *rows]))
    assert "".join(town.read(candidates={"where": where}, existing=None).sites["site_id"]) == ids
