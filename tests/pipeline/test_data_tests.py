"""Each dbt test can fail: a fault is planted in the working schema, and the test must find it."""

import shutil
from contextlib import contextmanager

import pytest
import yaml
from sqlalchemy import text

from highground.errors import DataTestError
from highground.pipeline.dbt.process import PROJECT
from highground.stages import Build
from tests.conftest import REFERENCE


def first_row(change):
    return f"update {{table}} set {change} where ctid = (select min(ctid) from {{table}})"


REPEAT_A_ROW = "insert into {table} select * from {table} limit 1"


# The start of the test's name, the table that is damaged, and the damage.
FAULTS = [
    ("people_are_counts", "population", first_row("people = 'NaN'")),
    ("sites_have_their_own_ids", "sites", REPEAT_A_ROW),
    ("roads_join_known_nodes", "nodes", first_row("node_id = -5")),
    ("floods_have_maps_and_weights", "floods", first_row("weight = 0.9")),
    ("floods_have_maps_and_weights", "floods", first_row("map_id = -1")),
    ("drift_since_last_snapshot", "mart_totals", first_row("total = total / 2")),
    ("one_row_per_mart_cell_risk", "mart_cell_risk", REPEAT_A_ROW),
    ("one_row_per_mart_site_risk", "mart_site_risk", first_row("site_id = null")),
    ("one_row_per_mart_path_risk", "mart_path_risk", REPEAT_A_ROW),
    ("one_row_per_mart_design_risk", "mart_design_risk", REPEAT_A_ROW),
    ("in_range_mart_cell_risk", "mart_cell_risk", first_row("risk = 'NaN'")),
    ("in_range_mart_site_risk", "mart_site_risk", first_row("risk_norm = 1.01")),
    ("in_range_mart_path_risk", "mart_path_risk", first_row("risk_norm = null")),
    ("in_range_mart_design_risk", "mart_design_risk", first_row("cost = -1")),
    ("in_range_int_edges", "int_edges", first_row("hours = -1")),
    ("people_are_conserved", "int_cell_people", first_row("people = people + 1")),
    ("districts_share_each_cell", "mart_cell_districts", first_row("share = 0.99")),
    ("districts_share_each_cell", "mart_cell_districts", "delete from {table} where cell_id = 7"),
    ("exposure_adds_up", "mart_cell_depths", first_row("people = people + 1")),
    ("exposure_adds_up", "mart_district_exposure", first_row("district = 'Elsewhere'")),
    ("exposure_adds_up", "mart_district_exposure", REPEAT_A_ROW),
    ("exposure_adds_up", "mart_cell_risk", first_row("people_displaced = people + 1")),
    ("no_cell_or_site_is_lost", "mart_cell_risk", "delete from {table} where cell_id = 7"),
    ("no_cell_or_site_is_lost", "mart_site_risk", "delete from {table} where site_id = 'E0001'"),
    ("found_sites_are_fit", "mart_site_risk", first_row("is_found = true, flood_depth_m = 0.01")),
    ("found_sites_are_fit", "mart_site_risk", first_row("is_found = true, is_on_map = false")),
    ("paths_are_possible", "settings", "update {table} set radius_m = 2990"),
    ("paths_are_possible", "mart_path_risk", first_row("walk_hours = 0")),
    ("capacity_is_respected", "plan_assignments", first_row("people = 999")),
    ("capacity_is_respected", "plan_sites", "delete from {table} where kind = 'existing'"),
    ("demand_is_accounted_for", "plan_unserved", first_row("people = people + 1")),
    ("budget_is_respected", "plan_limits", "update {table} set budget = 1000000"),
    ("budget_is_respected", "plan_limits", "update {table} set shelters = 1"),
    ("assignments_follow_paths", "plan_assignments", first_row("cell_id = -1")),
]


@pytest.fixture(scope="module")
def build(reference_run, tmp_path_factory):
    """A build of the reference region, stopped just before it would publish."""
    folder = shutil.copytree(REFERENCE, tmp_path_factory.mktemp("faults") / "region")
    study = folder / "study.toml"
    design = '\n[[design]]\nname = "small"\narea_m2 = 300\ncost = 560000\n'
    study.write_text(study.read_text().replace('"reference"', '"planted"') + design)
    with Build(study) as build:
        for stage in build.pending[:-1]:
            build.do(stage)
        with build.refresh.connection.begin():  # as if the reference had been its last run
            last = "select snapshot_id from highground.runs where run_id = :run_id"
            update = text(f"update settings set last_snapshot_id = ({last})")
            build.refresh.connection.execute(update, {"run_id": reference_run})
        build.passed = [outcome for outcome in build.refresh.dbt.outcomes if outcome.is_test]
        yield build


@contextmanager
def planted(build, table, damage):
    with build.refresh.connection.begin():
        build.refresh.connection.execute(text(f"create temporary table sound as table {table}"))
        assert build.refresh.connection.execute(text(damage.format(table=table))).rowcount > 0
    try:
        yield
    finally:
        with build.refresh.connection.begin():
            restore = f"insert into {table} overriding system value table sound"
            build.refresh.connection.execute(text(f"truncate {table}; {restore}; drop table sound"))


@pytest.mark.parametrize(("test", "table", "damage"), FAULTS, ids=[fault[0] for fault in FAULTS])
def test_a_planted_fault_is_found(build, test, table, damage):
    (name,) = [outcome.name for outcome in build.passed if outcome.name.startswith(test)]

    with planted(build, table, damage):
        (outcome,) = build.refresh.dbt.invoke("test", "--select", name)

    assert outcome.status == ("warn" if outcome.severity == "warn" else "fail")


def test_every_test_runs_once_and_has_a_planted_fault(build):
    declared = len(list(PROJECT.glob("tests/[!g]*/*.sql")))
    declared += sum(
        file.read_text().count("arguments:") for file in PROJECT.glob("models/**/*.yml")
    )

    assert len(build.passed) == declared == len({test for test, _, _ in FAULTS})
    assert {outcome.status for outcome in build.passed} == {"pass"}


def test_a_failed_test_stops_the_run_and_is_named(build, query):
    fault = planted(build, "plan_limits", "update {table} set budget = 1")
    with fault, pytest.raises(DataTestError, match="budget_is_respected"):
        build.refresh.dbt.build("plan")

    assert query("select * from snapshots where study = 'planted'").empty


def test_the_unit_tests_pass(build):
    outcomes = build.refresh.dbt.invoke("test", "--select", "test_type:unit")

    assert [outcome.status for outcome in outcomes] == ["pass"] * 3


def test_every_model_and_column_is_described(build, query):
    models = {model["name"]: model for model in described_models()}
    built = query(
        "select table_name, array_agg(column_name::text) as columns "
        "from information_schema.columns where table_schema = :schema group by 1",
        schema=build.refresh.schema,
    )

    assert set(models) == {file.stem for file in PROJECT.glob("models/**/*.sql")}
    assert all(each["description"] for m in models.values() for each in [m, *m["columns"]])
    for name, columns in built[built.table_name.isin(models)].to_numpy():
        assert {column["name"] for column in models[name]["columns"]} == set(columns), name


def described_models():
    files = [yaml.safe_load(file.read_text()) for file in PROJECT.glob("models/**/*.yml")]
    return [model for file in files for model in file.get("models", [])]
