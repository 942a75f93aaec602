"""`highground stress` on the valley of tests/lives/valley.py, worked out by hand."""

import re

import numpy as np
import openpyxl
import pytest

from highground import analyses
from highground.errors import InputError
from highground.export import write_export
from highground.report import write_report
from highground.service.analyses.stress import shifted_regions
from highground.service.prune import prune
from highground.service.session import Session
from highground.service.studies import find_study
from tests.lives.valley import COST, TWO_FLOODS
from tests.report.reading import overflows, rows, show_every_view, words

# One shelter, and no existing ones. b avoids 1.6 deaths and a 1.0, so the plan is b. But b stands
# in 0.5 m of water with a floor of 0.6 m. Eleven draws give each shift once.
DROWNS = {
    "existing": None,
    "shelters.floor_m": 0.6,
    "plan.shelters": 1,
    "stress": {"draws": 11, "demand_share": 0.1, "mortality": "table", "gap": 0},
}
GAIN_OF_B = [1.2, 1.28, 1.36, 1.44, 1.52, 1.6, 1.6, 0, 0, 0, 0]
GAIN_OF_A = [0, 1, 1, 1, 1, 1, 1.1, 1.2, 1.3, 1.4, 1.5]  # 0.5 m drives nobody from home


def column(found, name):
    return [draw[name] for draw in sorted(found["stress_draws"], key=lambda d: d["depth_shift_m"])]


def test_a_deeper_flood_drowns_the_best_site(valley, printed, query):
    run_id = valley(DROWNS)

    found = printed("stress", "valley")

    best = np.maximum(GAIN_OF_A, GAIN_OF_B)
    assert column(found, "deaths_avoided") == pytest.approx(GAIN_OF_B)
    assert column(found, "shelters_drowned") == [0] * 7 + [1] * 4
    assert column(found, "regret") == pytest.approx(best - GAIN_OF_B)
    assert column(found, "need") == pytest.approx([80] + [180] * 10)
    assert [found[f"gain_p{p}"] for p in (5, 50, 95)] == pytest.approx([0, 1.28, 1.6])
    assert found["regret_pct"] == pytest.approx(100 * 5.4 / 15.4)
    assert found["matters_most"] == "depth_shift_m"
    assert {site["site_id"]: site["draws"] for site in found["stress_sites"]} == {"b": 7, "a": 4}

    assert found["offered"]["sites"] == ["a"]
    assert column(found, "offered_deaths_avoided") == pytest.approx(GAIN_OF_A)
    latest = query("select run_id from latest_plans where study = 'valley'")
    assert latest.run_id.item() == run_id != found["offered_run_id"]


def test_the_text_says_what_was_found_and_what_is_assumed(valley, said, command):
    valley(DROWNS)
    text = said("stress", "valley")
    for words_said in (
        "In 4 of them, water is above the floor",
        "Which assumption matters most",
        "It avoids 15.0% more deaths on average. It adds a. It drops b.",
        "shifts by -0.5 m to +0.5 m, at homes and at sites. A shift cannot wet dry land",
        "The walks are held as they are",
        "Costs are not varied, since no budget limits this plan",
        "are not a forecast",
    ):
        assert words_said in text
    assert "Solving 2 draws." in command("stress", "valley", "--draws", 2).stderr


def test_it_says_when_the_money_runs_out(valley, said, tmp_path):
    """Costs of over 1.25 times leave only b."""
    plan = {"model": "lives", "budget": 2.5 * COST}
    run_id = valley(DROWNS | {"plan": plan, "stress.depth_shift_m": 0})
    assert "In 2 of them, the money runs out" in said("stress", "valley", "--draws", 4)
    assert (
        "In 2 of them, the money runs out" in write_report(run_id, tmp_path / "r.html").read_text()
    )


def test_people_choose_and_shelters_fail_in_each_flood(valley, printed):
    """The school is nearer than a. The middle village has only the hall, which is flooded."""
    valley({"flood": TWO_FLOODS})

    found = printed("stress", "valley", "--draws", 1)

    assert (found["need"], found["people_out_of_reach"]) == pytest.approx((180, 80))
    assert (found["first_come_people"], found["people_turned_away"]) == pytest.approx((100, 0))
    assert found["first_come_deaths_avoided"] == pytest.approx(1.0)
    assert found["planned_deaths_avoided"] == pytest.approx(0.6 + 0.4)
    shelters = {(row["flood"], row["site_id"]): row for row in found["stress_shelters"]}
    assert {site for flood, site in shelters if flood == "rare"} == {"a", "school"}
    assert ("often", "hall") in shelters
    (nearest,) = [row for row in shelters.values() if row["flood"] == "rare" and row["people"]]
    assert (nearest["site_id"], nearest["nearest_arrivals"]) == ("a", pytest.approx(100))
    assert (nearest["people_rehoused"], nearest["people_not_rehoused"]) == pytest.approx((60, 40))


@pytest.mark.parametrize("limit", [{"sites": ("a", "c")}, {"budget": 2 * COST}, {"shelters": 2}])
def test_a_plan_of_the_papers_model_is_judged_too(valley, printed, limit):
    valley({"stress": {"depth_shift_m": 0, "demand_share": 0.1, "cost_factor": 1}})
    run_id = analyses.solve("valley", model="coverage", require=("a",), **limit)

    found = printed("stress", "valley", "--run", run_id, "--draws", 3)

    (by_table,) = [draw for draw in found["stress_draws"] if draw["mortality"] == "table"]
    assert (by_table["deaths_avoided"], by_table["regret"]) == pytest.approx((0.4, 0))
    assert (found["run_id"], found["planned_deaths_avoided"]) == (run_id, pytest.approx(1.0))


def test_with_no_shift_the_evidence_is_the_snapshot(reference_run, database):
    study = find_study("reference", reference_run)
    region = Session(study).risks.region
    with database.connect() as connection:
        shifted = shifted_regions(connection, study, region, [0, 0.3])
        people = connection.exec_driver_sql(
            "select sum(people) from highground.snapshot_cell_depths "
            f"where snapshot_id = {study.snapshot_id} and up_to_m > 0.25"
        ).scalar()

    for name in ("people_displaced", "expected_deaths_slow", "expected_deaths_rapid"):
        assert list(shifted[0].cells[name]) == pytest.approx(list(region.cells[name]), rel=1e-9)
    assert list(shifted[0].sites.usable_places) == list(region.sites.usable_places)
    assert shifted[0.3].cells.people_displaced.sum() == pytest.approx(people)
    assert shifted[0.3].sites.usable_places.sum() < region.sites.usable_places.sum()


def test_a_raised_upgrade_wins_back_places_until_the_water_passes_it(valley, database):
    """The hall has 100 places, and stands in 0.5 m of water with a floor of 0.3 m."""
    run_id = valley({"upgrade": {"cost": 1, "added_places": 5, "floor_m": 0.7}})
    study = find_study("valley", run_id)
    shifts_m = [-0.5, -0.2, -0.1, 0.2, 0.3]
    with database.connect() as connection:
        region = Session(study).risks.region
        shifted = shifted_regions(connection, study, region, shifts_m)

    def places(frame, site_id):
        tables = [getattr(shifted[shift_m], frame) for shift_m in shifts_m]
        return [table.usable_places[table.site_id == site_id].item() for table in tables]

    assert places("sites", "hall") == [100, 100, 0, 0, 0]
    assert places("designs", "hall") == [5, 5, 105, 105, 0]
    assert places("sites", "school") == [60] * 5


def test_a_plan_that_builds_nothing_where_nobody_is_displaced(valley, printed, said, tmp_path):
    run_id = valley({"risk.displaced_above_m": 3})
    found = printed("stress", "valley", "--draws", 4)
    assert (found["gain_p95"], found["regret_pct"], found["matters_most"]) == (0, None, None)
    assert "No plan was found that does better" in said("stress", "valley", "--draws", 1)
    assert "No plan was found" in write_report(run_id, tmp_path / "r.html").read_text()


@pytest.mark.parametrize(
    ("keys", "words_said"),
    [
        ({"depth_shift_m": [0.5, -0.5]}, "the low end and the high end"),
        ({"depth_shift_m": [0, 0.25]}, "a multiple of 0.1"),
        ({"depth_shift_m": [-50, 50]}, "should be from -10 to 10"),
        ({"demand_share": [8, 60]}, "less than or equal to 1"),
        ({"cost_factor": [1, 2, 3]}, "the low end and the high end"),
        ({"mortality": "fast"}, "'slow', 'rapid' or 'table'"),
        ({"draws": 0}, "greater than 0"),
    ],
)
def test_ranges_that_make_no_sense_are_refused(valley, keys, words_said):
    with pytest.raises(InputError, match=re.escape(words_said)) as refusal:
        valley({"stress": keys})
    assert "[stress]" in str(refusal.value)


def test_a_table_that_the_study_lacks_is_refused(valley, command):
    valley({"lives.mortality": "slow", "stress.mortality": "table"})
    result = command("stress", "valley")
    assert (result.returncode, "has no table of its own" in result.stderr) == (2, True)


def test_the_report_shows_it_in_both_languages(valley, visit, tmp_path):
    run_id = valley(DROWNS | {"name": "reported valley"})
    analyses.sweep("reported valley", shelters=[1, 2])
    before = visit(write_report(run_id, tmp_path / "before.html"))
    assert "differ only in their number of shelters" in words(before, "#bets")
    assert "say nothing about doubt" in words(before, "#bets")

    analyses.stress("reported valley")
    page = visit(write_report(run_id, tmp_path / "en.html"))
    assert [row[1:] for row in rows(page, "#spread tbody tr")] == [
        ["0", "1", "2", "0.9", "35%"],
        ["0.5", "1", "1", "1", "25%"],
    ]
    assert "It avoids 15.0% more deaths on average. It adds a. It drops b." in words(page, "#offer")
    assert rows(page, "#first_come tbody tr")[0] == ["Sheltered", "80", "80"]
    assert "A shift cannot wet dry land" in words(page, "#doubts")
    assert "of the 11 draws" in words(page, "#bets")
    assert page.locator(".bets b").all_inner_texts() == ["64%", "36%"]
    assert "of the 11 draws" in show_every_view(page)["bets"]

    french = visit(write_report(run_id, tmp_path / "fr.html", "fr"), width=360)
    assert "15,0 % de décès en plus" in words(french, "#offer")
    assert "ne peut pas inonder un terrain sec" in words(french, "#doubts")
    assert not overflows(french)


def test_an_export_has_the_latest_test_of_its_plan(valley, tmp_path):
    run_id = valley(DROWNS)
    analyses.stress("valley", draws=3)
    analyses.stress("valley")
    book = openpyxl.load_workbook(write_export(run_id, tmp_path / "plan.xlsx")[0])

    header, figures = book["Stress"].values
    assert figures[header.index("gain_p50")] == pytest.approx(1.28)
    assert "cannot wet dry land" in figures[header.index("assumptions")]
    assert book["Stress draws"].max_row == 1 + 11
    assert {"Stress shelters", "Stress failures", "Stress sites", "Build order"} < {
        *book.sheetnames
    }


def test_prune_keeps_a_tests_plans_until_the_test_goes(valley, database, query):
    run_id = valley(DROWNS | {"name": "pruned valley"})
    analyses.solve("pruned valley", shelters=2)
    analyses.stress("pruned valley", run_id=run_id)
    runs = "select made_by from runs where study = 'pruned valley' order by run_id"

    prune(database, "pruned valley", keep=1, delete=True)
    assert list(query(runs).made_by) == ["run", "stress"]
    prune(database, "pruned valley", keep=0, delete=True)
    assert list(query(runs).made_by) == ["run"]
    assert query("select * from stresses where study = 'pruned valley'").empty
