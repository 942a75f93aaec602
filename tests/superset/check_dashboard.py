"""`make test-superset`: the dashboard in a real Superset, against SQL on the everyday views.

The name of this file keeps it out of `make test`. It leaves a picture in build/dashboard.png.
"""

import os
from collections import Counter
from pathlib import Path

import pandas as pd
import pytest
from sqlalchemy import text

from highground import analyses, cli, stages
from highground.database.connection import open_database
from highground.database.working_schemas import search_first
from tests.bi import rich_study
from tests.faults.processes import complete, free_port
from tests.report.conftest import browser  # noqa: F401
from tests.superset.page import Dashboard, number
from tests.superset.server import running_superset

PICTURE = Path(__file__).parents[2] / "build/dashboard.png"
MILDER = rich_study.FLOOD.replace("\\", "/")  # Superset cannot filter on a backslash
SCENES = [("demo", "flood"), ("rich", "100-year"), ("rich", MILDER)]


def sql(query, **values):
    with open_database().connect() as connection:
        search_first(connection, "highground")
        return pd.read_sql(text(query), connection, params=values)


@pytest.fixture(scope="module")
def studies(tmp_path_factory):
    """The demo with the example's tests, and a study whose latest refresh has failed."""
    folder = tmp_path_factory.mktemp("studies")
    assert cli.main(["demo", str(folder / "demo"), "--direct", "--no-report"]) == 0
    demo = folder / "demo/study.toml"
    demo.write_text(demo.read_text().replace("# [dbt]\n# path", "[dbt]\npath"))
    stages.run(demo)
    analyses.sweep(demo, shelters=[4, 8, 12, 24, 48])
    rich_study.publish(folder, MILDER)
    (folder / "rich/roads.gpkg").unlink()
    assert cli.main(["run", "rich", "--direct"]) == 2


@pytest.fixture(scope="module")
def dashboard(studies, browser, tmp_path_factory):  # noqa: F811
    folder = tmp_path_factory.mktemp("superset")
    assert complete("db", "open", "--port", free_port()).returncode == 0
    password = complete("db", "login", "superset").stdout.split()[-1]
    with open_database().begin() as connection:  # the dashboard must still show UTC
        connection.execute(text("alter role superset set timezone = 'Asia/Manila'"))
    file = folder / "dashboard.zip"
    assert complete("dashboard", "--out", file).returncode == 0

    with running_superset(Path(os.environ["SUPERSET_VENV"], "bin"), folder) as superset:
        assert "Must provide a password" in superset.import_dashboard(file).text
        for _ in range(2):  # a second import adds no second dashboard
            superset.import_dashboard(file, password).raise_for_status()
        dashboard = Dashboard(browser, superset)
        PICTURE.parent.mkdir(exist_ok=True)
        dashboard.page.screenshot(path=PICTURE)
        yield dashboard
    assert dashboard.faults == []


@pytest.fixture(scope="module", params=SCENES, ids=["demo", "design flood", "milder flood"])
def read(request, dashboard):
    """Choose a study and a flood. Reads a relation's rows of that plan and flood."""
    study, flood = request.param
    dashboard.choose(study=study)
    if flood != MILDER:
        assert dashboard.plan()["flood"] == flood  # the design flood comes first
    dashboard.choose(flood=flood)
    [latest] = sql("select * from studies where study = :study", study=study).itertuples()

    def read(relation):
        own = {"study": study, "flood": flood, "run_id": latest.run_id}
        columns = sql(f"select * from {relation} limit 0").columns
        if "run_id" not in columns:
            own["snapshot_id"] = latest.snapshot_id
        where = " and ".join(f"{name} = :{name}" for name in own if name in columns)
        return sql(f"select * from {relation} where {where}", **own)

    return read


def whole(expected):
    return pytest.approx(expected, abs=0.501)


def test_the_headline_figures(dashboard, read):
    [run], [flood] = read("runs").itertuples(), read("run_floods").itertuples()
    expected = {
        "people_in_water": read("flood_totals").people_in_water.item(),
        "demand": flood.demand,
        "people_sheltered": flood.demand - flood.people_unserved,
        "people_unserved": flood.people_unserved,
        "shelters": run.shelters,
        "cost": run.cost,
    }
    assert {key: dashboard.figure(key) for key in expected} == whole(expected)

    plan = dashboard.plan()
    assert (plan["run_id"], plan["is_generated"]) == (str(run.run_id), "true")
    for column in ("people_new", "people_too_deep", "people_leave_early"):
        assert number(plan[column]) == whole(getattr(flood, column))


def test_shelter_load(dashboard, read):
    def rounded(value):
        return int(value + 0.5)

    shown = dashboard.table("load")
    assert Counter(
        (row["name"], row["role"], *(number(row[c]) for c in ("capacity", "people", "load_pct")))
        for row in shown
    ) == Counter(
        (site.name, site.role, site.capacity, rounded(site.people), rounded(site.load_pct))
        for site in read("flood_shelter_load").itertuples()
    )


def test_people_left_out(dashboard, read):
    by_reason = read("flood_unserved_by_reason").set_index("reason").people.to_dict()
    districts = read("flood_district_totals").query("people_unserved > 0")
    by_district = districts.set_index("district").people_unserved.to_dict()

    bars = {row["reason"]: row["People"] for row in dashboard.data("reasons")}
    cells = pd.Series(dashboard.pivot("districts"))

    assert bars == pytest.approx(by_reason)
    assert dashboard.pixels("reasons", "People") > 1000
    # Each cell is rounded.
    for level, expected, cells_in_sum in ((0, by_district, by_reason), (1, by_reason, by_district)):
        sums = cells.groupby(level=level).sum().to_dict()
        assert sums == pytest.approx(expected, abs=len(cells_in_sum) / 2)


def test_the_map(dashboard, read):
    sites, cells = read("flood_shelter_load"), read("flood_run_cells")
    expected = {
        "New or upgraded shelter": sites.query("role != 'existing'"),
        "Existing shelter": sites.query("role == 'existing'"),
        "No shelter": cells.query("people_unserved > 0"),
    }
    dots = pd.DataFrame(dashboard.data("map"))

    for layer, places in expected.items():
        for axis in ("lon", "lat"):
            drawn = sorted(dots[dots.layer == layer][axis])
            assert drawn == pytest.approx(sorted(places[axis]), abs=1e-6)
        assert dashboard.pixels("map", layer) > 30, layer
    # In the order of drawing, so that no shelter lies under the people.
    assert list(dict.fromkeys(dots.layer)) == list(expected)[::-1]


def test_the_budget_curve(dashboard, read):
    [study], flood = read("studies").study, dashboard.plan()["flood"]
    expected = sql(
        "select distinct cost, lives.people_sheltered, people_sheltered_today from sweep_plans "
        "join flood_run_lives as lives using (run_id) where study = :study and flood = :flood "
        "order by cost",
        study=study,
        flood=flood,
    )

    drawn = pd.DataFrame(dashboard.data("curve")).sort_values("cost")

    assert drawn[["cost", "With new shelters", "Today"]].to_numpy() == pytest.approx(
        expected.to_numpy()
    )
    assert dashboard.pixels("curve", "With new shelters") > 100


def test_data_quality_and_freshness(dashboard, read):
    [study] = read("studies").study
    tests = sql(
        "select distinct on (name) name, status, failures from data_tests where study = :study "
        "order by name, refresh_id desc",
        study=study,
    )
    refreshes = sql("select * from refreshes where study = :study order by 1", study=study)
    good = refreshes.query("outcome == 'published'").finished_at.max().tz_convert("UTC")

    shown, [fresh] = dashboard.table("tests"), dashboard.table("freshness")

    assert {(row["name"], row["status"], number(row["failures"])) for row in shown} == set(
        tests.itertuples(index=False, name=None)
    )
    assert shown[0]["status"] == {"demo": "warn", "rich": "pass"}[study]
    assert fresh["outcome"] == {"demo": "published", "rich": "failed"}[study]
    assert fresh["cause"] == refreshes.cause.iloc[-1]
    assert fresh["last_good_at"] == f"{good:%Y-%m-%d %H:%M}"


def test_superset_is_connected_as_the_read_only_login(dashboard):
    root = dashboard.page.url.partition("/superset/")[0]
    database = dashboard.page.request.get(f"{root}/api/v1/database/1/connection").json()["result"]

    assert database["parameters"]["username"] == "superset"
    assert not sql("select has_table_privilege('superset', 'studies', 'update')").iloc[0, 0]
