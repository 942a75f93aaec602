"""The analyst's tests in a refresh. tests/flows/test_own_tests.py has Prefect and a schedule."""

import json
import re
from textwrap import dedent

import pytest

from highground import analyses
from tests.analysts.hamlet import BUILT, VILLAGES, WARNS

pytestmark = pytest.mark.slow


def stages_of(result):
    return re.findall(r"(?m)^\[\d/8\] (\w+)", result.stderr)


def test_a_warning_is_shown_and_stored_with_a_sample(hamlet, run, database):
    rule = "-- Nobody lives here. More words.\n"
    many = "select n, repeat('x', 2000) as long, '100% :a' as odd from generate_series(1, 549) n"
    file = hamlet.with_own({"tests/many_rows.sql": rule + WARNS + many + " -- the end"})

    result = run(file, "--json")

    warning = "test many_rows found 549 rows. The rule: Nobody lives here."
    assert result.returncode == 0
    assert f"warning: the {warning}\n    n = 1, long = xxx" in result.stderr
    assert f"The {warning}" in json.loads(result.stdout)["warnings"]
    test = hamlet.tests_of_last_refresh(database).loc["many_rows"]
    assert (test.severity, test.status, test.failures, test.is_own) == ("warn", "warn", 549, True)
    sample = hamlet.rows(database, "data_test_failures", rest=f"and test_id = {test.test_id}")
    assert sorted(row["n"] for row in sample.failing_row) == list(range(1, 101))
    assert sample.failing_row[0] | {"n": 0} == {"n": 0, "long": "x" * 1000 + "…", "odd": "100% :a"}

    again = run(file, "--json")
    assert stages_of(again) == ["publish"]
    assert f"The {warning}" in json.loads(again.stdout)["warnings"]


def test_a_test_of_the_marts_stops_the_refresh_before_the_solver(hamlet, run, database):
    before = hamlet.latest_run(database)
    files = {"tests/villages.sql": VILLAGES, "tests/of_plan.sql": f"{BUILT} and people < 0"}

    failed = run(hamlet.with_own(files), "--force")

    assert (failed.returncode, failed.stdout, stages_of(failed)[-1]) == (1, "", "risk")
    assert re.search(r"villages found 2 rows.\n    cell_id = \d+, people = 100\n", failed.stderr)
    assert hamlet.latest_run(database) == before
    tests = hamlet.tests_of_last_refresh(database)
    assert (tests.status["villages"], tests.status["people_are_conserved"]) == ("fail", "pass")
    assert "of_plan" not in tests.index

    fixed = run(hamlet.with_own(files | {"tests/villages.sql": f"{VILLAGES} where people > 100"}))

    assert (fixed.returncode, stages_of(fixed)) == (0, ["plan", "verify", "publish"])
    assert hamlet.latest_run(database) > before
    latest = hamlet.rows(database, "latest_data_tests").set_index("name")
    assert set(latest.status) == {"pass"}
    assert set(latest.index[latest.is_own]) == {"villages", "of_plan"}
    assert {"people_are_conserved", "budget_is_respected"} < set(latest.index)


def test_a_test_of_the_plan_sees_this_plan_and_stops_it(hamlet, run, database):
    files = {
        "models/chosen.sql": BUILT,
        "tests/only_dry.sql": "select site_id from {{ ref('chosen') }} where site_id <> 'dry'",
    }
    assert run(hamlet.with_own(files, plan={"sites": ["dry"]})).returncode == 0

    failed = run(hamlet.with_own(files, plan={"sites": ["wet"]}))

    assert (failed.returncode, stages_of(failed)[-1]) == (1, "verify")
    assert "site_id = wet" in failed.stderr
    assert hamlet.rows(database, "chosen").site_id.tolist() == ["dry"]
    assert hamlet.rows(database, "latest_sites").site_id.tolist() == ["dry"]
    assert hamlet.rows(database, "latest_data_tests", rest="and is_own").status.item() == "fail"

    undone = run(hamlet.with_own(files, plan={"sites": ["dry"]}))

    assert stages_of(undone) == ["publish"]
    assert hamlet.rows(database, "latest_data_tests", rest="and is_own").status.item() == "pass"


def test_every_kind_of_test_runs_once_whatever_its_tags(hamlet, run, database):
    properties = """
        models: [{name: villages, columns: [{name: cell_id, data_tests: [unique, small]}]}]
        seeds: [{name: census, columns: [{name: people, data_tests: [not_null]}]}]
        sources:
          - {name: gis, schema: public, tables: [{name: spatial_ref_sys, columns: [
              {name: srid, data_tests: [not_null]}]}]}
    """
    files = {
        "seeds/census.csv": "people\n200\n",
        "models/villages.sql": "{{ config(tags='measure', materialized='view') }}" + VILLAGES,
        "models/properties.yaml": dedent(properties),
        "tests/generic/small.sql": "{% test small(model, column_name) %}"
        "select 1 from {{ model }} where {{ column_name }} > 9{% endtest %}",
        "tests/deep/total.sql": "{{ config(tags='plan') }}select people from {{ ref('census') }} "
        "except select sum(people) from {{ ref('villages') }}",
        "tests/both.sql": "{{ config(tags='risk', store_failures=true) }}"
        "select cell_id from {{ ref('plan_assignments') }} "
        "except select cell_id from {{ ref('villages') }}",
        # Highground's own models keep their own macros.
        "macros/places_in.sql": "{% macro places_in(area) %}0{% endmacro %}",
    }

    assert run(hamlet.with_own(files), "--force").returncode == 0

    own = hamlet.tests_of_last_refresh(database).query("is_own")
    assert sorted(zip(own.index, own.stage, own.status, strict=True)) == [
        ("both", "verify", "pass"),
        ("not_null_census_people", "risk", "pass"),
        ("small_villages_cell_id", "risk", "pass"),
        ("source_not_null_gis_spatial_ref_sys_srid", "risk", "pass"),
        ("total", "risk", "pass"),
        ("unique_villages_cell_id", "risk", "pass"),
    ]
    assert hamlet.rows(database, "site_risk").capacity.tolist() == [100, 100]


HOOK = "{{ config(post_hook=\"update {{ ref('mart_site_risk') }} set cost = 0\") }}"


@pytest.mark.parametrize(
    ("files", "code", "cause"),
    [
        ({"tests/t.sql": "select * from {{ ref('mart_cel_risk') }}"}, 2, "mart_cel_risk"),
        ({"models/m.yml": "models: [{name: typo, data_tests: [unique]}]"}, 2, "typo"),
        ({"models/plan_sites.sql": "select 1"}, 2, "plan_sites.sql has the name of a model"),
        ({"tests/t.sql": "select nobody"}, 1, 'column "nobody" does not exist'),
        ({"models/m.sql": HOOK + "select 1 from {{ ref('mart_site_risk') }}"}, 2, "a hook"),
    ],
    ids=["ref", "yaml", "name", "sql", "hook"],
)
def test_a_mistake_in_the_folder_is_never_passed_over(hamlet, run, database, files, code, cause):
    before = hamlet.latest_run(database)

    result = run(hamlet.with_own(files))

    assert (result.returncode, cause in result.stderr) == (code, True), result.stderr
    assert hamlet.latest_run(database) == before
    assert cause in hamlet.last_refresh(database).cause


def test_a_folder_that_is_not_named_does_not_run(hamlet, run, database):
    hamlet.with_own({"tests/villages.sql": VILLAGES})
    hamlet.own.rename(hamlet.own.with_name("dbt"))

    assert run(hamlet.write(), "--force").returncode == 0
    assert not hamlet.rows(database, "latest_data_tests").is_own.any()


def test_a_plan_that_has_not_been_tested_says_so(hamlet, query):
    def warnings(file):
        run_id = analyses.solve(file, shelters=2)
        return " ".join(query("select warnings from runs where run_id = :id", id=run_id).iloc[0, 0])

    assert "have not been run on this plan" in warnings(hamlet.with_own({"tests/t.sql": BUILT}))
    assert "[dbt]" not in warnings(hamlet.write())
