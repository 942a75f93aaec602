"""Other people's files, as their publishers saved them."""

import re
import shutil

import pytest
import shapely

from highground.cli import main
from highground.errors import InputError
from highground.inputs.examination import ReadSoFar, examine, read_inputs
from highground.inputs.findings import Findings
from highground.inputs.formats.features import read_features
from highground.study import read_study
from highground.study.layers import Layer
from tests.inputs.town import assert_says, people_of

pytestmark = pytest.mark.slow


@pytest.fixture
def file(shared_data):
    return lambda name: str(shared_data / "files" / name)


def sites_inside(inputs):
    area = shapely.union_all(inputs.districts["geometry"])
    return inputs.sites[shapely.intersects(area, inputs.sites["geometry"])]


def test_marikina_as_its_study_file_has_it(shared_data):
    inputs, findings = examine(read_study(shared_data / "regions/marikina/study.toml"))
    sites = sites_inside(inputs)
    assert sites["kind"].value_counts().to_dict() == {"candidate": 62, "existing": 28}
    assert sites["capacity"].sum() == pytest.approx(41_636, abs=28)  # each is rounded down
    assert 1346.11 in sites["area_m2"].tolist()
    assert "454,784 people in the region" in findings.facts["[population]"]


def test_marikina_from_a_draft(shared_data, tmp_path, capsys):
    for source in (shared_data / "regions/marikina").glob("*"):
        if source.name != "study.toml":
            shutil.copyfile(source, tmp_path / source.name)
    study = tmp_path / "study.toml"
    assert main(["init", str(tmp_path)]) == 0
    capsys.readouterr()
    assert main(["check", str(study)]) == 2
    assert "marikina.geojson counts people twice" in capsys.readouterr().out

    edited, edits = re.subn(r"(?m)^# (where|dry_below_m) =", r"\1 =", study.read_text())
    assert edits == 2
    assert "Infant Jesus Academy" in edited
    study.write_text(edited)
    inputs = read_inputs(read_study(study))
    assert not any("people twice" in warning for warning in inputs.warnings)
    assert (len(sites_inside(inputs)), people_of(inputs)["people"].sum()) == (90, 456_059)


def test_nippes_from_sections_their_table_and_metas_index(town, file):
    sections = {"path": file("Seksyon_Kominal_simplified.geojson"), "where": "NAME_DEP = 'Nippes'"}
    table = {"path": file("full_geosections_clusters_new.csv"), "key": "ID_SEC_COR"}
    town.text("candidates.csv", "lon,lat\n-73.3,18.45\n")
    inputs = town.read(
        population=sections | {"join": table, "people": "POPES2021", "wealth": None},
        wealth={"path": file("hti_relative_wealth_index.csv")},
        flood={"path": file("1in100.tif"), "unit": "cm", "permanent_water": 100},
        existing=None,
    )
    assert people_of(inputs)["people"].sum() == pytest.approx(319_798)
    assert inputs.wealth_kind == "centred"


def test_haitis_zip_of_boundaries(file):
    def read(layer):
        return read_features(Layer(path=file("Haiti_Shapefiles.zip"), layer=layer), Findings())

    assert len(read("hti_admbnda_adm2_cnigs_20181129")) == 140
    with pytest.raises(InputError, match=r"\.prj file is missing"):
        read("hti_admbnda_adm1_cnigs_20181129")


def test_curitibas_schools(file):
    schools = read_features(Layer(path=file("escolas.csv"), where="LATITUDE < 0"), Findings())
    assert schools.values["TIPO"].iloc[1] == "PÚBLICA"
    assert schools.geometry[0].coords[0] == (-49.27308637, -25.3828774)


@pytest.mark.parametrize(
    ("name", "table", "keys", "phrases"),
    [
        ("hinan.csv", "existing", {"capacity": "P20_005"}, ['"-1"', "1,361 more", "nodata = -1"]),
        ("refugios2026.csv", "existing", {}, ["no coordinates, only web links"]),
        ("marikina_evac_centers.xlsx", "existing", {}, ["no coordinates", "area, "]),
        ("FD_1in1000.tif", "flood", {}, ["holds 999", "looks like a code"]),
        ("noah-Leyte_TaclobanCity_Flood_100year.tif", "flood", {}, ["1, 2, 3 and 4", "classes"]),
    ],
)
def test_refused_with_the_real_cause(town, file, name, table, keys, phrases):
    # Without its population the town has no place, so each file is judged by itself.
    refusal = town.refusal(
        population={"path": "absent.csv"}, **{table: {"path": file(name), **keys}}
    )
    assert_says(refusal, name, *phrases)


def test_tacloban_from_the_workbook_of_the_census(shared_data):
    study = read_study(shared_data / "regions/tacloban/study.toml")
    join = study.population.join.model_copy(
        update={
            "path": shared_data / "regions/tacloban/PSGC-4Q-2023-Publication-Datafile.xlsx",
            "sheet": "PSGC",
            "where": """"10-digit PSGC" like '08316%' and "Geographic Level" = 'Bgy'""",
        }
    )
    population = study.population.model_copy(update={"join": join})
    inputs = read_inputs(study.model_copy(update={"population": population}))
    assert people_of(inputs)["people"].sum() == pytest.approx(251_881)


@pytest.mark.parametrize(
    ("city", "districts", "people"), [("pontianak", 6, 591_392), ("tacloban", 138, 251_881)]
)
def test_a_draft_finds_a_citys_districts_and_people(shared_data, tmp_path, city, districts, people):
    study = tmp_path / "study.toml"
    assert main(["init", str(shared_data / "regions" / city), "--out", str(study)]) == 0
    so_far = ReadSoFar()
    examine(read_study(study), so_far)
    assert len(so_far.districts) == districts
    assert sum(batch["people"].sum() for batch in so_far.population()) == pytest.approx(people)
