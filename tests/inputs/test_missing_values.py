"""What a warning says of a site that lacks a value is what the plan does with it."""

import json

import pytest

from tests.inputs.town import assert_says, said_of

pytestmark = pytest.mark.slow
SITES = """\
id,area_m2,places,cost,lon,lat
both,90,12,1000,-73.8525,18.5
area,90,,1000,-73.853,18.5
places,,12,,-73.8535,18.5
neither,,,1000,-73.854,18.5
tiny,2,,1000,-73.8545,18.5
"""
TOO_SMALL = "row 6: less area than [shelters] m2_per_person, so left out"


def tables(town):
    return {
        "candidates": {"path": town.text("new.csv", SITES), "capacity": "places", "cost": "cost"},
        "existing": {"path": town.text("old.csv", SITES), "capacity": "places"},
    }


def test_the_notices_agree_with_the_result(town, command, query):
    keys = (town.tables | tables(town)).items()
    lines = [f'{table}.{key} = "{value}"' for table, own in keys for key, value in own.items()]
    lines += ["shelters.road_within_m = 1000", 'accept = ["shelter-size"]']
    town.text("gaps.toml", "\n".join(lines))
    done = command("run", town.folder / "gaps.toml", "--direct", "--json")
    assert done.returncode == 0, done.stderr
    plan = json.loads(done.stdout)
    assert_says(
        "\n".join(plan["decisions"] + [doubt["message"] for doubt in plan["accepted_doubts"]]),
        "new.csv, row 5: no area or capacity, so [shelters] area_m2 is used",
        "new.csv, row 4: no cost, so [shelters] cost is used",
        "old.csv, row 5: no area or capacity, so left out",
        f"new.csv, {TOO_SMALL}",
        f"old.csv, {TOO_SMALL}",
    )
    sites = query(
        "select s.* from snapshot_sites s join runs using (snapshot_id) where run_id = :run",
        run=plan["run_id"],
    )
    used = sites[sites["left_out_reason"].isna()].set_index(["kind", "site_id"])
    assert used.loc["existing", "capacity"].to_dict() == {"both": 12, "area": 30, "places": 12}
    places = {"both": 12, "area": 30, "places": 12, "neither": 100}
    assert used.loc["candidate", "capacity"].to_dict() == places
    assert used.loc["candidate", "cost"]["places"] == 560_000


def test_with_designs_no_default_is_promised_for_a_candidate(town):
    design = [{"name": "small", "area_m2": 150, "cost": 1}]
    warnings = said_of(town.read(**tables(town), design=design))
    assert "new.csv, row" not in warnings
    assert "old.csv, row 5: no area or capacity, so left out" in warnings
