import tomllib

import numpy as np

from highground.cli import main
from highground.inputs.examination import read_inputs
from highground.study import read_study
from tests.inputs.town import (
    CANDIDATES,
    assert_same,
    assert_says,
    at,
    box,
    depths,
    from_origin,
    people_of,
)


def drafted(town):
    assert main(["init", str(town.folder)]) == 0
    return (town.folder / "study.toml").read_text()


def test_a_draft_of_clean_files_runs_as_it_is(town, clean, capsys):
    town.raster("dem.tif", depths() + 80)
    town.text("notes.csv", "topic,remark\nbudget,tight\n")
    draft = drafted(town)
    assert draft.count("# EDIT:") == 1
    assert_says(draft, "does not say where rivers")
    assert_says(draft, 'path = "flood.tif"  # GUESS', "Not used:\n#   dem.tif", "no coordinates")
    assert_same(read_inputs(read_study(town.folder / "study.toml")), clean)

    assert main(["check", str(town.folder / "study.toml")]) == 0
    assert_says(
        capsys.readouterr().out,
        "population.csv: 3 rows",
        "EPSG:4326",
        "2,066 people",
        "depths 0.25 to 1.50 m",
        "every person and site is on the map",
        "all of it is connected",
        "Ready to run",
    )


def test_a_draft_finds_tiles_and_a_table_to_join(town):
    for name in ("flood.tif", "population.csv"):
        (town.folder / name).unlink()
    town.raster("n1.tif", depths()[:100])
    town.raster("n0.tif", depths()[100:], from_origin(*at(0, 1000), 10, 10))
    town.vector("wards.gpkg", [box(0, 0, 900, 2000), box(900, 0, 2000, 2000)], pcode=["W1", "W2"])
    town.text("census.csv", "ward,Pop 2021\nW2,20\nW1,10\n")
    assert tomllib.loads(drafted(town))["flood"]["path"] == ["n0.tif", "n1.tif"]
    inputs = read_inputs(read_study(town.folder / "study.toml"))
    assert people_of(inputs)["people"].tolist() == [10, 20]


def test_a_draft_asks_for_what_it_cannot_know(town):
    (town.folder / "roads.geojson").unlink()
    town.raster("flood.tif", (depths() * 100).astype(np.int16))
    assert_says(drafted(town), "EDIT: No file looks like this layer", "look like centimetres")


def test_a_draft_of_an_empty_folder_is_a_form_to_fill_in(tmp_path):
    assert main(["init", str(tmp_path)]) == 0
    assert (tmp_path / "study.toml").read_text().count("# EDIT:") == 4


def test_init_overwrites_nothing(town, capsys):
    town.text("study.toml", "mine")
    assert main(["init", str(town.folder)]) == 2
    assert "--out" in capsys.readouterr().err
    assert (town.folder / "study.toml").read_text() == "mine"
    (town.folder / "drafts").mkdir()
    other = str(town.folder / "drafts" / "other.toml")
    assert main(["init", str(town.folder), "--out", other]) == 0
    assert main(["check", other]) == 0


def test_text_from_files_stays_text(town, capsys):
    town.text("candidates.csv", CANDIDATES.replace("007", "\x1b[2J").replace("010", "\x1b[2J"))
    town.text('odd "name".csv', '"a\n[plan]",b\n1,2\n')
    assert tomllib.loads(drafted(town))["plan"] == {}
    assert main(["check", str(town.folder / "study.toml")]) == 2
    out, err = capsys.readouterr()
    assert "\x1b" not in out + err
    assert out.index("Problems") < out.rindex("repeated id") < out.index("Understood")
    assert "repeated id" in err
