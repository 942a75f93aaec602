"""`dbt docs` shows one graph, from the files to what people look at."""

import json
import shutil
from pathlib import Path

import pytest

from highground import dbt_project, stages
from highground.database.views import view_names
from tests.faults.processes import complete

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def docs(hamlet, tmp_path_factory):
    """With the example's model."""
    file = hamlet.with_own({})
    example = Path(dbt_project.__file__).with_name("example")
    shutil.copytree(example / "models", hamlet.own / "models")
    stages.run(file)
    folder = tmp_path_factory.mktemp("docs")
    result = complete("dbt", file, "docs", "generate", "--target-path", folder)
    assert result.returncode == 0, result.stdout
    assert result.stderr.endswith(f"{folder}/static_index.html\n")
    return folder


@pytest.fixture(scope="module")
def manifest(docs):
    return json.loads((docs / "manifest.json").read_text())


def ancestors(manifest, node):
    found, waiting = set(), [node]
    while waiting:
        new = set(manifest["parent_map"][waiting.pop()]) - found
        found |= new
        waiting += new
    return found


def test_each_end_is_reached_from_the_files_through_routing_and_the_solver(manifest):
    files = ["study.population", "study.sites", "study.arcs", "store.flood_tiles"]
    steps = ["routed_walks", "solved_cover", "mart_cell_risk", "plan_sites"]
    wanted = {f"source.highground.{name}" for name in files}
    wanted |= {f"model.highground.{name}" for name in steps}

    for end in ("report", "exports", "dashboard"):
        assert wanted < ancestors(manifest, f"exposure.published.{end}"), end
    assert wanted < ancestors(manifest, "model.published.latest_sites")
    assert wanted < ancestors(manifest, "model.own.shelter_supplies")
    assert "source.highground.study.arcs" in ancestors(manifest, "model.highground.routed_walks")


def test_only_the_files_have_no_parent_and_every_file_is_used(manifest):
    parents = {
        node: above
        for node, above in manifest["parent_map"].items()
        if not node.startswith(("test.", "unit_test."))
    }
    used = {parent for above in parents.values() for parent in above}

    assert {node for node in parents if not parents[node]} == set(manifest["sources"])
    assert set(manifest["sources"]) < used


def test_every_column_in_the_database_is_described(docs, manifest):
    catalog = json.loads((docs / "catalog.json").read_text())
    nodes = manifest["nodes"] | manifest["sources"]
    in_database = catalog["nodes"] | catalog["sources"]

    for name, table in in_database.items():
        described = {c["name"] for c in nodes[name]["columns"].values() if c["description"]}
        assert (described, bool(nodes[name]["description"])) == (set(table["columns"]), True), name
    relations = {"{schema}.{name}".format(**table["metadata"]) for table in in_database.values()}
    assert set(view_names()) < relations
    unbuilt = {name for name in nodes.keys() - in_database.keys() if not name.startswith("test.")}
    assert {nodes[name]["config"]["materialized"] for name in unbuilt} == {"ephemeral"}


def test_every_published_table_is_in_the_graph(manifest, query):
    tables = query("select tablename from pg_tables where schemaname = 'highground'").tablename

    assert set(tables) < {node["alias"] for node in manifest["nodes"].values()}


def test_the_page_opens_offline(docs, browser):
    page, requests = browser.new_page(), []
    page.route("http*://**", lambda route: (requests.append(route.request.url), route.abort()))

    page.goto((docs / "static_index.html").as_uri())
    page.get_by_text("Highground: from the files to a plan").wait_for()
    page.goto(f"{(docs / 'static_index.html').as_uri()}#!/model/model.published.shelter_load")
    page.get_by_text("People, as a percentage of places.").first.wait_for()
    page.locator(".launcher-btn").click()
    page.locator("canvas").first.wait_for()

    assert requests == []
