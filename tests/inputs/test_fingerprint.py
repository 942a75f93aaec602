import hashlib
import subprocess
import sys
from pathlib import Path

import pytest

from highground.errors import InputError
from highground.inputs.fingerprint import input_hashes
from tests.inputs.town import CANDIDATES, ROADS, depths

REFERENCE = Path(__file__).parents[1] / "reference" / "study.toml"


def test_every_file_that_bears_on_a_layer_is_hashed(town):
    for year in ("2020", "2050"):
        (town.folder / year).mkdir()
        town.raster(f"{year}/depth.tif", depths())
    town.text("2020/depth.tif.aux.xml", "<PAMDataset/>")
    source = '<SourceFilename relativeToVRT="1">2050/depth.tif</SourceFilename>'
    study = town.study(
        roads={"path": town.vector("roads.shp", ROADS)},
        population={"join": {"path": "existing.csv", "key": "id"}},
        flood={"path": "2020/*", "walking_path": town.text("w.vrt", f"<VRT>{source}</VRT>")},
        walking={"routes": "safe"},
    )
    hashes = input_hashes(study)
    assert {layer: sorted(files) for layer, files in hashes.items()} == {
        "population": ["existing.csv", "population.csv"],
        "candidates": ["candidates.csv"],
        "existing": ["existing.csv"],
        "roads": ["roads.cpg", "roads.dbf", "roads.prj", "roads.shp", "roads.shx"],
        "flood:flood": ["2020/depth.tif", "2020/depth.tif.aux.xml", "2050/depth.tif", "w.vrt"],
    }
    assert hashes["candidates"]["candidates.csv"] == hashlib.sha256(CANDIDATES.encode()).hexdigest()


def test_every_missing_file_is_named(town):
    with pytest.raises(InputError, match=r"(?s)a\.csv: no such file.*b\.gpkg.*\[roads\] path"):
        input_hashes(town.study(candidates={"path": "a.csv"}, roads={"path": "b.gpkg"}))


def test_hashing_imports_nothing_heavy():
    script = (
        "import sys; from highground.study import read_study;"
        "from highground.inputs.fingerprint import input_hashes;"
        "input_hashes(read_study(sys.argv[1])); print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script, REFERENCE], text=True).split()
    assert not {"numpy", "pandas", "pyogrio", "rasterio", "psycopg"} & set(loaded)
