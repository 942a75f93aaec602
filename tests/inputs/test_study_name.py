"""The name that `init` drafts."""

import re
import shutil

import pytest

from tests.inputs.drafts import Drafted
from tests.inputs.town import CANDIDATES, POPULATION, Town, box, depths

pytestmark = pytest.mark.slow


def town_in(folder):
    folder.mkdir(parents=True)
    return Town(folder)


@pytest.mark.parametrize("has_positions", [True, False])
def test_two_regions_in_folders_of_one_name_get_two_names(tmp_path, has_positions):
    towns = [town_in(tmp_path / owner / "téléchargements") for owner in "ab"]
    towns[1].text("population.csv", POPULATION.replace("-73.8", "-72.8"))
    if not has_positions:
        for town, x in zip(towns, (620_000, 720_000), strict=True):
            town.text("population.csv", f"people,x,y\n100,{x},2045000\n")
    assert Drafted(towns[0])["name"] != Drafted(towns[1])["name"]


def test_two_parts_of_one_place_get_two_names(town):
    names = set()
    for half in (box(0, 0, 1000, 2000), box(1000, 0, 2000, 2000)):
        town.vector("boundary.geojson", [half], name=["Nippes"])
        names.add(Drafted(town)["name"])
    assert [name[:-6] for name in names] == ["nippes-", "nippes-"]


def test_a_region_keeps_its_name_in_another_folder_and_with_corrected_values(tmp_path):
    town = town_in(tmp_path / "downloads")
    name = Drafted(town)["name"]
    assert re.fullmatch(r"18\.50n-73\.85w-[0-9a-f]{6}", name)
    town.folder = shutil.move(town.folder, tmp_path / "data")
    town.raster("flood.tif", depths() * 2)
    town.text("candidates.csv", f"{CANDIDATES}011,Collège,-73.85,18.5\n")
    assert Drafted(town)["name"] == name


@pytest.mark.parametrize(
    ("file", "columns", "place"),
    [
        ("boundary", {"NAME_0": ["Haïti"] * 2, "NAME_1": ["Nippes"] * 2}, "nippes"),
        ("boundary", {"ADM2_PCODE": ["HT09"] * 2, "ADM1_FR": ["Grand'Anse"] * 2}, "grand-anse"),
        ("boundary", {"PROVINSI": ["Kalbar"] * 2, "KABKOT": ["PONTIANAK"] * 2}, "pontianak"),
        ("boundary", {"name": ["เชียงใหม่"] * 2}, "เชียงใหม่"),
        ("boundary", {"name": ['"$(x)"\n[plan]'] * 2}, "x-plan"),
        ("boundary", {"name": ["Arnaud", "Baradères"]}, "baradères"),
        ("miragoane_boundary_2020", {}, "miragoane"),
    ],
)
def test_the_name_starts_with_the_boundarys_place(town, file, columns, place):
    town.vector(f"{file}.geojson", [box(0, 0, 500, 2000), box(500, 0, 2000, 2000)], **columns)
    assert Drafted(town)["name"][:-7] == place


def test_without_a_boundary_the_place_comes_from_a_column_or_from_file_names(town):
    for name in ("flood.tif", "roads.geojson"):
        (town.folder / name).rename(town.folder / f"Jacmel_{name}")
    assert Drafted(town)["name"][:-7] == "jacmel"
    town.text("candidates.csv", "name,commune,lon,lat\nLycée,Petit-Goâve,-73.8525,18.5\n")
    assert Drafted(town)["name"][:-7] == "petit-goâve"
