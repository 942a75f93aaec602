"""Which run is exported, where it goes, and what is left alone."""

import errno
import hashlib
import json
import shutil
import sqlite3
from contextlib import closing

import openpyxl
import pandas as pd
import pyogrio
import pytest
from sqlalchemy import text

from highground.errors import HighgroundError, InputError
from highground.export import write_export
from highground.present.export import sheets
from highground.service.session import solve
from tests.conftest import REFERENCE

pytestmark = pytest.mark.slow
ENDINGS = [".gpkg", ".xlsx", ".csv", ".geojson"]


@pytest.fixture(scope="module")
def empty_run(reference_run):
    return solve("reference", budget=0, weights=(0, 1, 1))


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def test_the_command_exports_the_latest_plan_and_names_its_files(command, rich_run, tmp_path):
    result = command("export", "rich", "--out", tmp_path / "new folder!/Plan é.CSV")
    written = sorted((tmp_path / "new folder!").iterdir())
    assert sorted(result.stdout.splitlines()) == sorted(map(str, written))
    assert "others in Plan é-TABLE.CSV" in result.stderr
    assert set(pd.read_csv(result.stdout.splitlines()[0]).run_id) == {rich_run}


def test_a_run_comes_from_its_own_snapshot(
    database, command, query, reference_run, rich_run, tmp_path
):
    """The study is pointed at other risks, as a refresh with new files would leave it."""
    move = text("update highground.studies set snapshot_id = :id where study = 'reference'")
    latest = query("select study, snapshot_id from studies").set_index("study").snapshot_id
    try:
        with database.begin() as connection:
            connection.execute(move, {"id": int(latest["rich"])})
        command("export", "reference", "--run", reference_run, "--out", tmp_path / "old.csv")
    finally:
        with database.begin() as connection:
            connection.execute(move, {"id": int(latest["reference"])})
    cells = pd.read_csv(tmp_path / "old-cells.csv")
    assert len(cells) == len(pd.read_csv(REFERENCE / "expected/cell_risk.csv"))
    assert set(cells.run_id) == {reference_run}


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["rich", "--run", "{reference}", "--out", "a.gpkg"], "belongs to the study reference"),
        (["rich", "--run", "999999999999", "--out", "a.gpkg"], "there is no run"),
        (["ritch", "--out", "a.gpkg"], "Did you mean rich?"),
        (["rich", "--out", "a.shp"], ".gpkg, .xlsx, .csv, .geojson"),
        (["rich", "--out", str(REFERENCE / "study.toml/a.csv")], "Choose another place"),
    ],
)
def test_a_bad_request_writes_nothing(
    command, reference_run, rich_run, tmp_path, monkeypatch, words, message
):
    monkeypatch.chdir(tmp_path)
    result = command("export", *(word.replace("{reference}", str(reference_run)) for word in words))
    assert (result.returncode, result.stdout, contents(tmp_path)) == (2, "", {})
    assert message in result.stderr


@pytest.mark.parametrize("ending", ENDINGS)
def test_a_plan_that_builds_and_moves_nobody_replaces_an_earlier_export(
    empty_run, rich_run, tmp_path, ending
):
    write_export(rich_run, tmp_path / f"plan{ending}")
    files = write_export(empty_run, tmp_path / f"plan{ending}")
    assert sorted(tmp_path.iterdir()) == sorted(files)  # the earlier run's other tables are gone
    if ending == ".xlsx":
        with closing(openpyxl.load_workbook(files[0], read_only=True)) as book:
            assert len(list(book["Shelters"].values)) == 1
    else:
        assert pyogrio.read_info(files[0], layer=0, force_feature_count=True)["features"] == 0


@pytest.mark.parametrize(
    ("source", "name", "out"),
    [
        ("roads.gpkg", "roads.gpkg", "roads.gpkg"),
        ("candidates.csv", "plan.csv", "plan.csv"),
        ("candidates.csv", "plan-sites.csv", "plan.csv"),
        ("candidates.csv", "plan.gpkg", "plan.gpkg"),
        ("candidates.csv", "plan.xlsx", "plan.xlsx"),
        ("candidates.csv", "plan-cells.geojson", "plan.geojson"),
    ],
)
def test_another_file_is_never_replaced(rich_run, tmp_path, source, name, out):
    shutil.copy(REFERENCE / source, tmp_path / name)
    before = contents(tmp_path)
    with pytest.raises(InputError, match=f"{name} exists, and is not an export"):
        write_export(rich_run, tmp_path / out)
    assert contents(tmp_path) == before


def test_another_file_with_the_name_of_an_absent_table_stays(reference_run, tmp_path):
    own = shutil.copy(REFERENCE / "candidates.csv", tmp_path / "plan-floods.csv")
    assert own not in write_export(reference_run, tmp_path / "plan.csv")
    assert own.read_bytes() == (REFERENCE / "candidates.csv").read_bytes()


def test_a_geopackage_in_use_or_with_a_users_layer_stays(rich_run, tmp_path):
    (file,) = write_export(rich_run, tmp_path / "plan.gpkg")
    with closing(sqlite3.connect(file)) as qgis:
        qgis.execute("pragma journal_mode = wal")
        qgis.execute("select count(*) from cells").fetchall()
        with pytest.raises(InputError, match="open in another program"):
            write_export(rich_run, file)
    _, notes = pyogrio.read_arrow(REFERENCE / "candidates.csv")
    pyogrio.write_arrow(notes, file, layer="field notes")
    with pytest.raises(InputError, match="not an export"):
        write_export(rich_run, file)


def test_a_geopackage_with_an_edited_layer_or_a_plain_table_stays(rich_run, tmp_path):
    edited, extended = (write_export(rich_run, tmp_path / f"{name}.gpkg")[0] for name in "ab")
    about, rows = pyogrio.read_arrow(edited, layer="shelters", max_features=1)
    shape = {key: about[key] for key in ("geometry_name", "geometry_type", "crs")}
    pyogrio.write_arrow(rows, edited, layer="shelters", append=True, **shape)
    with closing(sqlite3.connect(extended)) as package:
        package.execute("create table notes (note)")
    for file in (edited, extended):
        with pytest.raises(InputError, match="not an export"):
            write_export(rich_run, file)


@pytest.mark.parametrize(
    "change",
    [lambda book: book.create_sheet(), lambda book: book.active.append([1])],
    ids=["sheet", "row"],
)
def test_a_workbook_that_a_program_has_changed_stays(rich_run, tmp_path, change):
    (file,) = write_export(rich_run, tmp_path / "plan.xlsx")
    write_export(rich_run, file)
    change(book := openpyxl.load_workbook(file))
    book.save(file)
    with pytest.raises(InputError, match="not an export"):
        write_export(rich_run, file)


def test_an_export_that_became_an_input_stays(database, rich_run, tmp_path):
    file = write_export(rich_run, tmp_path / "plan.csv")[0]
    planted = {"planted": {file.name: hashlib.sha256(file.read_bytes()).hexdigest()}}
    change = "update highground.snapshots set input_hashes = input_hashes {} where study = 'rich'"
    try:
        with database.begin() as connection:
            connection.execute(text(change.format("|| :more")), {"more": json.dumps(planted)})
        with pytest.raises(InputError, match="is an input of the study rich"):
            write_export(rich_run, file)
    finally:
        with database.begin() as connection:
            connection.execute(text(change.format("- 'planted'")))


def test_a_failed_write_leaves_the_earlier_export_whole(
    reference_run, rich_run, tmp_path, monkeypatch
):
    write_export(reference_run, tmp_path / "plan.csv")
    before = contents(tmp_path)

    def until_the_disk_fills(value, field=sheets.field):
        if value == "sha256":  # a header of one of the last files
            raise OSError(errno.ENOSPC, "No space left on device")
        return field(value)

    monkeypatch.setattr(sheets, "field", until_the_disk_fills)
    with pytest.raises(HighgroundError, match="No space left"):
        write_export(rich_run, tmp_path / "plan.csv")
    assert contents(tmp_path) == before
