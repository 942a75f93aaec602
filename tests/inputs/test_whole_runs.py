"""From messy files to a published plan."""

import json
import shutil
import zipfile
from pathlib import Path

import pandas as pd
import pyogrio.raw
import pytest
import rasterio
import shapely

from tests.inputs.town import moved

pytestmark = pytest.mark.slow
REFERENCE = Path(__file__).parents[1] / "reference"
MESSY_STUDY = """\
name = "messy"
method = "paper"
flood = { path = "crue.tif", unit = "cm", nodata = 9999 }
population = { path = "population.txt", wealth = "richesse" }
candidates = { path = "ecoles.xlsx" }
existing = { path = "abris.csv" }
roads = { path = "routes.zip" }
plan = { budget = 3400000 }
"""


def write_messy_reference(folder):
    french = {"name": "Nom", "lon": "Longitude", "lat": "LATITUDE ", "people": "Habitants"}
    french |= {"wealth": "Richesse", "area_m2": "Superficie", "age": "Âge"}
    population, candidates, existing = (
        pd.read_csv(REFERENCE / f"{name}.csv").rename(columns=french)
        for name in ("population", "candidates", "existing")
    )
    population.to_csv(
        folder / "population.txt", sep="\t", decimal=",", encoding="utf-16", index=False
    )
    candidates.to_excel(folder / "ecoles.xlsx", startrow=3, startcol=1, index=False)
    existing["Superficie"] = existing["Superficie"].astype(str) + " m²"
    existing["Âge"] = existing["Âge"].map({"old": "Ancien", "new": "Neuf"})
    table = existing.to_csv(sep=";", decimal=",", index=False)
    (folder / "abris.csv").write_text(f"Liste des abris\n\n{table}Total;15\n", "cp1252")

    with rasterio.open(REFERENCE / "flood.tif") as clean:
        centimetres = (clean.read(1, masked=True) * 100).filled(9999)
        with rasterio.open(folder / "crue.tif", "w", **clean.profile | {"nodata": None}) as messy:
            messy.write(centimetres, 1)

    roads = moved(shapely.from_wkb(pyogrio.raw.read(REFERENCE / "roads.gpkg")[2]), "EPSG:4326")
    wkb = shapely.to_wkb(roads[::-1])
    pyogrio.raw.write(
        folder / "routes.shp", wkb, [], [], crs="EPSG:4326", geometry_type="LineString"
    )
    parts = list(folder.glob("routes.*"))
    with zipfile.ZipFile(folder / "routes.zip", "w") as archive:
        for part in parts:
            archive.write(part, f"SIG/{part.name}")
    (folder / "study.toml").write_text(MESSY_STUDY)


def test_a_messy_copy_of_the_reference_gives_the_clean_plan(
    tmp_path, command, query, reference_run
):
    write_messy_reference(tmp_path)
    done = command("run", tmp_path / "study.toml", "--direct", "--json")
    assert done.returncode == 0, done.stderr
    plan = json.loads(done.stdout)
    clean = query("select * from runs where run_id = :id", id=reference_run).iloc[0]
    sites = query(
        "select site_id from run_sites where run_id = :id and kind = 'candidate'", id=reference_run
    )
    assert sorted(plan["sites"]) == sorted(sites["site_id"])
    for figure in ("objective", "pr", "sr", "er", "covered_pct"):
        assert plan[figure] == pytest.approx(clean[figure], rel=1e-5)


def test_kampen_from_an_extract_a_flood_map_and_a_total(shared_data, tmp_path, command, query):
    for name in ("kampen.osm.pbf", "1in100_inundation_map.tif"):
        shutil.copyfile(shared_data / "files" / name, tmp_path / name)
    study = tmp_path / "kampen.toml"
    study.write_text(
        'flood = { path = "1in100_inundation_map.tif", unit = "m" }\n'
        'population = { path = "kampen.osm.pbf", total = 54000 }\n'
        'candidates = { path = "kampen.osm.pbf" }\n'
        'roads = { path = "kampen.osm.pbf" }\n'
    )
    done = command("run", study, "--direct", "--json")
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["people_new"] > 0
    people = query("select people from cell_risk where study = 'kampen'")["people"]
    assert people.sum() == pytest.approx(54_000)
