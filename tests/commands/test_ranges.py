"""Every number has a range, and nothing within it breaks a view."""

import json
from typing import get_args

import pytest
from sqlalchemy import text

from highground import stages
from highground.errors import InputError
from highground.study import read_study
from highground.study.ranges import RANGES, unusual_numbers
from tests.conftest import REFERENCE
from tests.keys.cases import edited, keys_of
from tests.keys.village import write_village

pytestmark = pytest.mark.slow
CODES = ("nodata", "permanent_water", "values")  # a file's own numbers, which may be anything

TABLES = ("mortality",)  # of two kinds of number, which it checks itself


def holds_numbers(kind):
    return kind in (int, float) or any(map(holds_numbers, get_args(kind)))


def read_every_view(query):
    views = query("select viewname from pg_views where schemaname = 'highground'")["viewname"]
    assert len(views) > 30
    for view in views:
        query(f"select count(v::text) from {view} as v")


@pytest.fixture
def village(tmp_path):
    return lambda changes: edited(write_village(tmp_path), changes, "edited.toml")


def test_every_number_has_a_range():
    numbers = {key: key.rpartition(".")[2] for key, kind in keys_of() if holds_numbers(kind)}
    used = {
        key if key in RANGES else last
        for key, last in numbers.items()
        if last not in CODES + TABLES
    }

    assert used == set(RANGES)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"plan": {"shelters": 9999999999}}, r"\[plan\] shelters is 9,999,999,999, but should be"),
        ({"walking.radius_m": 1e240}, "radius_m is 1e"),
        ({"shelters.m2_per_person": 1e-12}, "should be from 0.01 to 1,000"),
        ({"grid.pixel_m": 1e-320}, "at most 1,000 times"),
        ({"plan.weights": [1, 1e200, 1]}, "weights is 1e"),
        ({"upgrade": {"cost": 1, "added_places": 3_000_000_000}}, "added_places is 3,000"),
        ({"design": [{"name": "a", "area_m2": 1e12, "cost": 1}]}, r"\[design\] area_m2"),
        ({"population.join.header_row": 10**30}, r"\[population.join\] header_row"),
        ({"flood.classes": {"deep": 1e99}, "flood.unit": "m"}, "classes is 1e"),
    ],
)
def test_a_number_out_of_range_is_refused(village, changes, message):
    with pytest.raises(InputError, match=message):
        read_study(village(changes))


def test_a_flag_out_of_range_is_refused_before_anything_is_stored(command, query, reference_run):
    runs = len(query("select run_id from runs"))

    for verb in "solve", "sweep", "compare":
        result = command(verb, "reference", "--shelters", 9999999999)
        assert (result.returncode, "9,999,999,999" in result.stderr) == (2, True)
    assert len(query("select run_id from runs")) == runs


def test_a_limit_that_an_earlier_release_stored_breaks_no_view(database, reference_run):
    huge = "jsonb_set(settings, '{plan,shelters}', '9999999999')"
    with database.connect() as connection:  # and never committed
        connection.execute(text(f"update highground_store.runs set settings = {huge}"))
        connection.execute(text("update highground_store.run_sites set capacity = 4e9"))

        assert connection.scalar(text("select max(shelter_limit) from highground.runs")) > 2e9
        assert connection.scalar(text("select max(capacity) from highground.run_sites")) > 2e9


def test_the_ends_of_the_ranges_break_no_view(village, query, command):
    most = ("cost", "candidate_vulnerability", "old_vulnerability", "neighbours_within_m")
    study = village(
        {
            **{f"shelters.{key}": RANGES[key].most for key in most},
            "shelters.m2_per_person": RANGES["m2_per_person"].least,
            "design": [{"name": "vast", "area_m2": RANGES["area_m2"].most, "cost": 1e15}],
            "upgrade": {"cost": RANGES["cost"].least, "added_places": 1_000_000},
            "walking.radius_m": RANGES["radius_m"].most,
            "walking.dry_speed_kmh": RANGES["dry_speed_kmh"].least,
            "accept": [f"unusual-{key}" for key in RANGES],
            "plan": {"budget": 1e24, "weights": [1e6, 1e-300, 0], "time_limit_s": 1e12},
        }
    )
    stages.run(study)
    assert command("sweep", study, "--shelters", "1,1000000000").returncode == 0
    assert command("report", study, "--out", study.with_suffix(".html")).returncode == 0

    read_every_view(query)


def test_an_unusual_number_is_a_doubt(village, command):
    slips = {"walking.radius_m": 3, "walking.max_depth_m": 70, "fairness.min_distance_m": 2}

    done = command("check", village(slips))

    assert done.returncode == 2
    assert "[walking] radius_m is 3, which is unusually small. It is in metres." in done.stdout
    assert "max_depth_m is 70, which is unusually large" in done.stdout
    assert '"unusual-min_distance_m"]' in done.stdout
    assert unusual_numbers(read_study(REFERENCE / "study.toml").model_dump()) == []


def test_an_unusual_number_of_the_plan_stops_a_refresh_and_is_kept_once_accepted(village, command):
    stages.run(village({}))
    slip = {"fairness.min_distance_m": 2}

    for words in (["run", "--direct"], ["solve"]):
        assert command(*words, village(slip)).returncode == 2
    done = command("solve", village(slip | {"accept": "unusual-min_distance_m"}), "--json")

    (doubt,) = json.loads(done.stdout)["accepted_doubts"]
    assert doubt["code"] == "unusual-min_distance_m"
