"""The dashboard's file and views. `make test-superset` checks it in Superset itself."""

import math
import zipfile

import pytest
import yaml
from psycopg.conninfo import make_conninfo
from sqlalchemy import make_url

from benchmarks.dashboard_cases import dashboard_queries
from highground import cli, stages
from highground.database.connection import open_database
from highground.present.dashboard.bundle import CHARTS
from tests.analysts.hamlet import Hamlet
from tests.bi.rich_study import FLOOD, NAME
from tests.faults.tiny import TinyStudy

pytestmark = pytest.mark.slow


def written(file, *flags):
    assert cli.main(["dashboard", "--out", str(file), *map(str, flags)]) == 0
    with zipfile.ZipFile(file) as bundle:
        return {name.partition("/")[2]: bundle.read(name).decode() for name in bundle.namelist()}


def address(files):
    return make_url(yaml.safe_load(files["databases/highground.yaml"])["sqlalchemy_uri"])


def test_the_file_names_the_login_but_not_its_password(analyst, tmp_path, monkeypatch, capsys):
    login = make_conninfo(**vars(analyst), sslmode="disable")
    monkeypatch.setenv("HIGHGROUND_DATABASE_URL", login)

    files = written(tmp_path / "d.zip", "--user", "analyst")

    assert address(files).render_as_string(hide_password=False) == (
        f"postgresql+psycopg2://analyst:XXXXXXXXXX@127.0.0.1:{analyst.port}/highground"
        "?sslmode=disable"
    )
    assert analyst.password not in "".join(files.values())
    assert "warning" not in capsys.readouterr().err
    datasets = {yaml.safe_load(files[name])["uuid"] for name in files if "datasets/" in name}
    for chart in CHARTS:
        assert yaml.safe_load(files[f"charts/{chart.key}.yaml"])["dataset_uuid"] in datasets


def test_another_address_and_a_login_that_is_still_to_be_made(port, tmp_path, capsys):
    url = address(written(tmp_path / "d.zip", "--user", "a@b/c", "--host", "db", "--port", 5432))

    assert (url.username, url.host, url.port) == ("a@b/c", "db", 5432)
    assert "no login named a@b/c" in capsys.readouterr().err


def test_the_owners_login_is_refused(port, tmp_path, capsys):
    assert cli.main(["dashboard", "--out", str(tmp_path / "d.zip"), "--user", "highground"]) == 2
    assert "may change the results" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_a_reader_gets_rows_for_every_chart(analyst):
    with analyst.connect() as session:
        for title, query in dashboard_queries().items():
            rows = session.execute(query, {"study": NAME, "flood": FLOOD}).fetchall()
            assert any(None not in row[-1:] for row in rows), title


@pytest.mark.parametrize("model", ["lives", "risk"])
def test_the_views_agree_with_the_everyday_ones(analyst, model, tmp_path):
    """In a region whose districts share some cells, and with too little money for everyone."""
    study = TinyStudy(tmp_path, "dashboard")
    study.set("plan", "budget", 600_000)
    study.file.write_text(study.file.read_text().replace("[plan]", f'[plan]\nmodel = "{model}"'))
    stages.run(study.file)

    def totals(query):
        rows = session.execute(query, {"study": study.name})
        return {tuple(row[:-1]): row[-1] for row in rows if row[-1]}

    of_study = "where study = %(study)s"
    of_plan = f"join studies using (run_id) {of_study}"
    with analyst.connect() as session:
        for mine, everyday in {
            f"district, sum(people) from dashboard_unserved {of_study} group by 1": (
                f"district, people_unserved from flood_district_totals {of_plan}"
            ),
            f"reason, sum(people) from dashboard_unserved {of_study} group by 1": (
                f"reason, people from flood_unserved_by_reason {of_plan}"
            ),
            f"sum(people) from dashboard_map {of_study} and layer = 'No shelter'": (
                f"people_unserved from run_floods {of_plan}"
            ),
            f"sum(people) from dashboard_map {of_study} and layer <> 'No shelter'": (
                f"people_sheltered from dashboard_plans {of_study}"
            ),
            f"people_sheltered + people_unserved from dashboard_plans {of_study}": (
                f"demand from run_floods {of_plan}"
            ),
            f"kind, site_id, people from dashboard_shelters {of_study}": (
                f"kind, site_id, people from flood_shelter_load {of_plan}"
            ),
        }.items():
            assert totals(f"select {mine}") == pytest.approx(totals(f"select {everyday}")), mine
            assert totals(f"select {mine}")


def test_a_shelter_off_the_flood_map_is_not_shown_as_dry(port, tmp_path):
    hamlet = Hamlet(tmp_path, "off the map")
    hamlet.region.candidate("beyond", 1540, 250)
    plan = {"sites": ["dry", "wet", "beyond"]}
    stages.run(hamlet.write(plan=plan, shelters={"road_within_m": 500}))

    shelters = hamlet.rows(open_database(), "dashboard_shelters").set_index("site_id")

    assert shelters.flood_depth_m.to_dict() == pytest.approx(
        {"dry": 0, "wet": 0.6, "beyond": math.nan}, nan_ok=True
    )
