"""After the content of a file or a PostGIS table changes, a refresh equals a forced run."""

import shutil

import numpy as np
import pytest

from highground import stages
from tests.conftest import REFERENCE
from tests.inputs.town import Town, at, from_origin
from tests.keys.cases import edited
from tests.keys.published import cells, one
from tests.keys.village import (
    SHAPES,
    in_postgis,
    row,
    table_of,
    using,
    write_csv,
    write_table,
    write_village,
)

pytestmark = pytest.mark.slow
LAYERS = list(SHAPES)
KEYS = [
    *(f"{layer}.path" for layer in LAYERS),
    *(f"{layer}.table" for layer in LAYERS),
    "flood.walking_path",
    "flood.unknown_path",
]


@pytest.fixture
def refresh_after(publish):
    """Run a study, change something, and refresh. Returns what is published before and after."""

    def refresh_after(study_file, change):
        before = publish(study_file)
        change()
        refreshed = publish(study_file)
        assert refreshed == publish(study_file, force=True)
        assert results(refreshed) != results(before)
        return before, refreshed

    return refresh_after


def results(tables):
    """Without the two relations that list the inputs' hashes, which differ in any case."""
    return {name: rows for name, rows in tables.items() if name not in ("snapshots", "runs")}


@pytest.mark.parametrize("layer", LAYERS)
def test_a_changed_file(layer, tmp_path, refresh_after):
    study_file = edited(write_village(tmp_path), using(layer), "file.toml")

    refresh_after(study_file, lambda: write_csv(tmp_path / f"{layer}.csv", row(layer, 100)))


@pytest.mark.parametrize("layer", LAYERS)
def test_a_changed_postgis_table(layer, tmp_path, database, village_tables, refresh_after):
    study_file = edited(write_village(tmp_path), in_postgis(layer), "table.toml")

    refresh_after(study_file, lambda: write_table(database, table_of(layer), row(layer, 100)))


def write_raster(file, depth_cm):
    """The village's whole cell is this deep, and so is the start of every walk."""
    file.parent.mkdir(exist_ok=True)
    depths = np.full((1, 1), depth_cm, "float32")
    Town(file.parent).raster(file.name, depths, from_origin(*at(0, 500), 500, 500))


def with_two_maps(folder, peak, walking):
    keys = {"flood.path": peak, "flood.walking_path": walking, "flood.depth": None}
    return edited(write_village(folder), keys | {"walking.routes": "safe"}, "maps.toml")


def depths_m(tables):
    """In the village's cell at the peak of the flood, and on the walk to the new shelter."""
    (peak,) = cells("flood_depth_m")(tables)
    return [peak, one("flood_assignments", "max_depth_m", kind="candidate")(tables)]


@pytest.mark.parametrize(("name", "expected"), [("peak", [0.25, 0.125]), ("walking", [0.5, 0.25])])
def test_a_changed_raster(name, expected, tmp_path, refresh_after):
    write_raster(tmp_path / "maps/peak.tif", 50)
    write_raster(tmp_path / "maps/walking.tif", 12.5)
    study_file = with_two_maps(tmp_path, "maps/peak.tif", "maps/walking.tif")

    before, after = refresh_after(
        study_file, lambda: write_raster(tmp_path / f"maps/{name}.tif", 25)
    )

    assert (depths_m(before), depths_m(after)) == ([0.5, 0.125], expected)


def test_a_changed_mask(tmp_path, refresh_after):
    write_raster(tmp_path / "maps/peak.tif", 50)
    write_raster(tmp_path / "maps/mask.tif", 0)
    keys = {"flood.path": "maps/peak.tif", "flood.unknown_path": "maps/mask.tif"}
    keys |= {"flood.depth": None, "accept": ["unknown-ground"]}
    study_file = edited(write_village(tmp_path), keys, "masked.toml")

    before, after = refresh_after(study_file, lambda: write_raster(tmp_path / "maps/mask.tif", 1))

    assert [cells("flood_depth_m")(tables) for tables in (before, after)] == [[0.5], [0]]


def test_two_maps_of_one_name_change_places(tmp_path, refresh_after):
    write_raster(tmp_path / "early/depth.tif", 25)
    write_raster(tmp_path / "late/depth.tif", 50)
    study_file = with_two_maps(tmp_path, "late/depth.tif", "early/depth.tif")

    before, after = refresh_after(
        study_file, lambda: with_two_maps(tmp_path, "early/depth.tif", "late/depth.tif")
    )

    assert (depths_m(before), depths_m(after)) == ([0.5, 0.25], [0.25, 0.5])


def test_confirming_the_year_of_the_building_code_ends_its_notice(tmp_path, run, publish, query):
    guessed = write_village(tmp_path)
    write_csv(tmp_path / "existing.csv", row("existing") | {"age": 2015})
    confirmed = edited(guessed, {"existing.new_from_year": 2010}, "confirmed.toml")
    told = "select count(*) from notices where run_id = :run and message like '%new_from_year%'"

    assert [query(told, run=run(each)).iat[0, 0] for each in (guessed, confirmed)] == [1, 0]
    assert publish(confirmed) == publish(confirmed, force=True)


def test_more_time_redoes_risks_that_were_cut_short(tmp_path, publish):
    reference = shutil.copytree(REFERENCE, tmp_path / "reference") / "study.toml"
    # At these weights, the existing shelters need a search.
    keys = {"plan.time_limit_s": 1e-9, "risk.cover_weights": [0.5, 0.4, 0.1]}
    hurried = edited(reference, keys, "hurried.toml", renamed=True)
    patient = edited(hurried, {"plan.time_limit_s": 600}, "patient.toml")
    warnings = one("runs", "warnings")

    before = publish(hurried)
    with stages.Build(hurried) as unchanged:
        assert unchanged.pending == ("publish",)
    refreshed = publish(patient)

    assert set(warnings(refreshed)) < set(warnings(before))
    assert refreshed == publish(patient, force=True)
