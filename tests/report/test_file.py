"""The command, and the file that it writes."""

import base64
import io
import re

import numpy as np
import pytest
import rasterio
from PIL import Image

from highground.present.report import flood_picture, map_data
from highground.report import write_report
from tests.report.reading import page_data

pytestmark = pytest.mark.slow


def test_the_command_writes_the_run_asked_for(command, reference_run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    done = command("report", "reference", "--run", reference_run, "--lang", "fr")
    assert (done.returncode, done.stdout) == (0, "reference-report.html\n")
    (file,) = tmp_path.iterdir()
    assert f"Calcul {reference_run}," in file.read_text("utf-8")


def test_the_command_writes_the_latest_plan(command, query, analysed, tmp_path):
    command("report", "reference", "--out", tmp_path / "plan.html")
    latest = query("select run_id from studies where study = 'reference'").run_id[0]
    assert page_data(tmp_path / "plan.html")["plans"][0]["run_id"] == latest


def test_bad_requests_write_nothing(command, reference_run, dry_run, tmp_path):
    study_file = tmp_path / "study.toml"
    study_file.write_text("mine")
    (tmp_path / "folder.html").mkdir()
    requests = {
        "belongs to the study dry": ("--run", dry_run, "--out", tmp_path / "a.html"),
        "there is no run 0": ("--run", 0, "--out", tmp_path / "a.html"),
        "ends in .html": ("--out", study_file),
        "No such file or directory": ("--out", tmp_path / "missing" / "a.html"),
        "Is a directory": ("--out", tmp_path / "folder.html"),
    }
    for message, words in requests.items():
        done = command("report", "dry" if "--run" not in words else "reference", *words)
        assert done.returncode == 2
        assert message in done.stderr
    assert sorted(file.name for file in tmp_path.iterdir()) == ["folder.html", "study.toml"]
    assert study_file.read_text() == "mine"


def test_the_demo_can_be_mailed(report, demo_run, demo_study):
    file = report(demo_run)
    page = file.read_text("utf-8")
    assert file.stat().st_size < 10_000_000
    assert "default-src 'none'" in page
    assert "flood.tif" in page
    assert str(demo_study.parent) not in page


@pytest.mark.parametrize("most_pixels", [flood_picture.MOST_PIXELS, 1_000_000])
def test_the_flood_picture_agrees_with_the_raster(
    demo_run, demo_study, tmp_path, monkeypatch, most_pixels
):
    monkeypatch.setattr(flood_picture, "MOST_PIXELS", most_pixels)
    file = write_report(demo_run, tmp_path / "demo.html")
    png = re.search(r'id="flood-0".*?base64,(.*?)"', file.read_text("utf-8"))[1]
    picture = np.array(Image.open(io.BytesIO(base64.b64decode(png))))
    west, south, east, north = page_data(file)["pictures"][0]["bounds"]
    pixel_m = (east - west) / picture.shape[1]
    assert pixel_m == (north - south) / picture.shape[0]
    assert picture.size <= most_pixels
    assert f"drawn with pixels of {pixel_m:g}\xa0m" in file.read_text("utf-8")

    rows, columns = np.indices(picture.shape).reshape(2, -1)[:, ::37]
    # A metre off the centre, which may be a corner of the raster's pixels.
    x, y = west + (columns + 0.5) * pixel_m + 1, north - (rows + 0.5) * pixel_m - 1
    with rasterio.open(demo_study.parent / "flood.tif") as flood:
        depths = np.pad(flood.read(1, masked=True).filled(0), 1)
        at = np.array(rasterio.transform.rowcol(flood.transform, x, y)) + 1
    found = depths[at[0].clip(0, depths.shape[0] - 1), at[1].clip(0, depths.shape[1] - 1)]
    expected = sum(found > np.float32(limit) for limit in (0, 0.3, 0.7, 1.2, 2))
    assert set(expected) == {0, 1, 2, 3, 4, 5}
    assert (picture[rows, columns] == expected).all()


def test_plans_share_their_routes(report, analysed, query):
    data = page_data(report(analysed["run"]))
    walked = query(
        "select distinct route_id from highground_store.assignments where run_id = any(:runs)",
        runs=[plan["run_id"] for plan in data["plans"]],
    )
    assert data["routes"]["route"] == sorted(walked.route_id)


def test_what_is_thinned_is_said(visit, analysed, tmp_path, monkeypatch):
    monkeypatch.setattr(map_data, "MOST_ROAD_SECTIONS", 50)
    monkeypatch.setattr(map_data, "MOST_ROUTES", 5)
    monkeypatch.setattr(map_data, "MOST_PLANS", 2)
    file = write_report(analysed["run"], tmp_path / "thin.html")
    page = visit(file)

    said = page.inner_text("#simplified")
    assert "only 50 are drawn" in said
    assert f"small: {len(page_data(file)['routes']['route']) - 5}, the least used" in said
    assert "Stored plans left off the map" in said
    assert page.locator("[name=plan] option").count() == 2
    assert page.locator("#steps tbody tr").count() == 3
    assert page.locator("#trade_off tbody tr").count() == 8
