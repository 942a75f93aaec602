import os
import shutil
from pathlib import Path

import numpy as np
import pytest
import rasterio
from playwright.sync_api import sync_playwright

from highground import analyses, stages
from highground.report import write_report
from tests.report.hard_region import write_hard_region
from tests.report.villages import write_villages

REFERENCE = Path(__file__).parents[1] / "reference"
DEJAVU = Path("/usr/share/fonts/truetype/dejavu")
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
    "--enable-unsafe-swiftshader",  # WebGL without a graphics card, for the dashboard's map
]


@pytest.fixture(scope="session")
def report(tmp_path_factory):
    """Write a run's report, once for each language."""
    folder = tmp_path_factory.mktemp("reports")

    def write(run_id, lang="en"):
        file = folder / f"{run_id}-{lang}.html"
        return file if file.exists() else write_report(run_id, file, lang)

    return write


@pytest.fixture(scope="session")
def hard_run(database, tmp_path_factory):
    return stages.run(write_hard_region(tmp_path_factory.mktemp("hard")))


@pytest.fixture(scope="session")
def hard_lives_run(database, tmp_path_factory):
    return stages.run(write_hard_region(tmp_path_factory.mktemp("hard"), "lives"))


@pytest.fixture(scope="session")
def villages(database, tmp_path_factory):
    """Plans of the three villages, with every analysis."""
    lives = stages.run(write_villages(tmp_path_factory.mktemp("villages")))
    analyses.why_not("villages", ["a"], run_id=lives)
    analyses.sweep("villages", shelters=[1, 2, 3, 4])
    analyses.sweep("villages", cover_shares=[0.35, 0.6, 0.99])
    analyses.sweep("villages", weights=[(0.8, 0.1, 0.1), (0.2, 0.2, 0.6)])
    analyses.sweep("villages", model="risk", shelters=[1, 2])
    paper = analyses.solve("villages", model="risk", require=("a",), fill=True)
    analyses.compare(runs=[paper, lives])
    return {"lives": lives, "paper": paper}


@pytest.fixture(scope="session")
def dry_run(database, tmp_path_factory):
    """A dry map, with no boundary, no wealth and no existing shelters. Nothing gets built."""
    folder = tmp_path_factory.mktemp("dry")
    with rasterio.open(REFERENCE / "flood.tif") as flood:
        profile, shape = flood.profile, flood.shape
    with rasterio.open(folder / "flood.tif", "w", **profile | {"nodata": None}) as dry:
        dry.write(np.zeros(shape, profile["dtype"]), 1)
    layers = {"population": "population.csv", "candidates": "candidates.csv", "roads": "roads.gpkg"}
    study = 'name = "dry"\nmethod = "paper"\n[flood]\npath = "flood.tif"\nunit = "m"\n'
    for layer, file in layers.items():
        shutil.copy(REFERENCE / file, folder)
        study += f'[{layer}]\npath = "{file}"\n'
    (folder / "study.toml").write_text(study)
    return stages.run(folder / "study.toml")


@pytest.fixture(scope="session")
def analysed(reference_run, query, report):
    """A plan of the reference region with every analysis, and its report written at once."""
    weights = [(0.33, 0.33, 0.33), (0.8, 0.1, 0.1), (0.2, 0.2, 0.6), (0, 0.5, 0.5)]
    of_weights = analyses.sweep("reference", weights=weights, shelters=[3, 5])
    of_sizes = analyses.sweep("reference", shelters=[2, 4, 6])
    comparison = analyses.compare("reference")
    run_id, coverage = query(
        "select run_id from comparison_plans where comparison_id = :id order by position",
        id=comparison,
    )["run_id"].tolist()
    passed_over = query(
        "select min(site_id) as id from unused_sites where run_id = :run and reason = 'not chosen'",
        run=run_id,
    )["id"][0]
    analyses.why_not("reference", [passed_over], run_id=run_id)
    report(run_id)
    return {"run": run_id, "coverage": coverage, "weights": of_weights, "sizes": of_sizes}


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    """It has only DejaVu, if the machine has that: no usual font is wider."""
    names = ("chromium", "chromium-browser", "google-chrome")
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        pytest.skip("Chromium is not on PATH")
    environment = dict(os.environ)
    if DEJAVU.is_dir():
        fonts = tmp_path_factory.mktemp("fonts") / "fonts.conf"
        fonts.write_text(
            f"<fontconfig><dir>{DEJAVU}</dir><cachedir>{fonts.parent}</cachedir></fontconfig>"
        )
        environment["FONTCONFIG_FILE"] = str(fonts)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET, env=environment)


@pytest.fixture
def visit(browser):
    """Open a report offline. The test fails on any complaint, dialog or request of the page."""
    faults, contexts = [], []

    def allow_the_file(route):
        if route.request.url.startswith("file:") and route.request.is_navigation_request():
            route.continue_()
        else:
            faults.append(f"request for {route.request.url}")
            route.abort()

    def open_page(file, width=1280, **options):
        context = browser.new_context(viewport={"width": width, "height": 900}, **options)
        contexts.append(context)
        context.route("**/*", allow_the_file)
        page = context.new_page()
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.goto(file.as_uri())
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []
