"""The lives model's figures below the first screen."""

import re

import pytest

from highground import analyses
from highground.messages import Language
from highground.report import write_report
from tests.regions import EAST, NORTH
from tests.report.hard_region import CURRENCY, MARKUP
from tests.report.reading import (
    fact,
    figure,
    number,
    on_screen,
    overflows,
    rows,
    show_every_view,
    shown_as,
    words,
)
from tests.report.villages import HOMES

pytestmark = pytest.mark.slow
PAPERS_WORDS = re.compile(r"\b(PR|SR|ER)\b|[Oo]bjective|[Ww]eights \d|\b[Rr]isk\b")


def test_the_existing_shelters(visit, report, villages):
    page = visit(report(villages["lives"]))

    assert [number(row[1]) for row in rows(page, "#places tr")] == [2, 1, 60, 100, 300, 300]
    ((name, *hall),) = rows(page, "#lost tbody tr")
    assert name.split()[0] == "Hall"
    assert hall == ["100", "0.50\xa0m", "0.3\xa0m", "300", "300"]
    assert rows(page, "#others tbody tr")[0][1:] == ["60", "dry", "0.3\xa0m", "100", "0"]

    page.click("#lost [data-site]")
    assert "no usable places in this flood" in words(page, "#details")
    assert words(page, "#details").endswith("The water is above its floor.")
    page.check("[name=view][value=existing]")
    assert "Floor under water" in words(page, "#legend")
    assert page.locator(".leaflet-sites-pane [fill='#b3123f']").count() == 1


def test_a_plan_of_the_paper_marks_the_flooded_shelter_that_it_uses(visit, report, villages):
    page = visit(report(villages["paper"]))

    marked = [row[0].split()[0] for row in rows(page, "#used tbody tr") if "under water" in row[0]]
    assert marked == ["Hall"]
    assert "In use, with its floor under water" in words(page, "#legend")
    page.click("#lost [data-site]")
    assert "The people sent here would not be safe" in words(page, "#details")
    assert 'Without method = "paper"' in words(page, "#advice")


def test_a_cell_has_the_need_of_the_plan_on_the_map(visit, report, villages):
    file = report(villages["lives"])
    page = visit(file)
    page.uncheck("[name=overlay][value=shelters]")

    def choose(village):
        page.keyboard.press("Escape")
        page.click("#canvas .whole")
        x, y = HOMES[village]
        page.mouse.click(*on_screen(page, file, EAST + x, NORTH + y))

    choose("middle")
    assert fact(page, "column.people_in_deep_water") == "3,000"
    assert "No shelter for 200 people" in words(page, "#details")
    choose("east")
    assert fact(page, "column.demand") == "0"
    assert "Risk" not in words(page, "#details")
    page.select_option("[name=plan]", str(villages["paper"]))
    assert fact(page, "column.demand") == "50"
    assert "Risk" in words(page, "#details")


def test_people_whose_only_shelter_floods(visit, report, villages):
    run_id = analyses.solve("villages", sites=("a",))
    reason = '[data-reason="shelters in range flooded"]'

    assert words(visit(report(run_id)), reason) == (
        "300 The only shelters that they can reach are flooded"
    )
    page = visit(report(run_id, "fr"))
    page.check("[name=view][value=unserved]")
    assert "Les seuls abris à leur portée sont inondés" in words(page, "#legend")


def test_the_budget_curve_and_the_least_costs(visit, report, villages):
    page = visit(report(villages["lives"]))

    assert words(page, "#flattens b") == "The curve flattens at a cost of 1,120,000."
    assert [row[1:-1] for row in rows(page, "#steps tbody tr")] == [
        ["1", "560,000", "40.0%", "0.6 to 3", "560,000", "100", "0.6 to 3"],
        ["2", "1,120,000", "65.0%", "1 to 6", "560,000", "100", "0.6 to 3"],
        ["3", "1,680,000", "75.0%", "1 to 6", "560,000", "40", "0.1 to 0.3"],
        ["3", "1,680,000", "75.0%", "1 to 6", "0", "0", "0"],
    ]
    assert page.locator("#steps tr.flat").count() == 2
    heights = [
        float(point.get_attribute("cy")) for point in page.locator("#curve [cy][data-run]").all()
    ]
    assert (heights[0] - heights[1]) / (heights[1] - heights[2]) == pytest.approx(100 / 40, 0.01)
    assert [row[:3] for row in rows(page, "#least tbody tr")] == [
        ["35% of the need", "1", "560,000"],
        ["60% of the need", "2", "1,120,000"],
    ]
    assert "No plan shelters 99% of the need" in words(page, "#curve")


def test_each_model_gets_its_own_sweeps(visit, report, villages):
    lives, paper = (visit(report(villages[model])) for model in ("lives", "paper"))

    assert "chosen to avoid the most deaths" in words(lives, "#curve")
    assert "of the 4 plans" in words(lives, "#bets")
    assert (lives.locator("#trade_off").count(), paper.locator("#trade_off").count()) == (0, 1)
    assert "The published method chose their sites" in words(paper, "#curve")
    assert len(rows(paper, "#steps tbody tr")) == 2


def test_why_not_counts_deaths_by_both_curves(visit, report, villages):
    (answer,) = rows(visit(report(villages["lives"])), "#why_not tbody tr")

    assert answer[2:4] == ["0.5 to 3", "0"]


@pytest.mark.parametrize(("table", "scripts"), [("#two", True), ("#stored", False)])
def test_both_models_judge_both_plans(visit, report, villages, query, table, scripts):
    page = visit(report(villages["lives"]), java_script_enabled=scripts)
    stored = query(
        "select * from comparison_plans where run_id = any(:runs) order by position",
        runs=list(villages.values()),
    )

    assert page.locator(table).is_visible()
    assert figure(page, table, "deaths") == ["0.1 to 0.3", "0.6 to 3"]
    assert figure(page, table, "people_added") == ["40", "100"]
    assert figure(page, table, "demand") == ["450", "400"]
    covered = [number(cell) for cell in figure(page, table, "covered_pct")]
    assert covered == shown_as(stored.paper_covered_pct.tolist(), 1)
    for name in "pr", "er":
        # The paper's objective gains nothing at a. Only the fill sends people there.
        of_paper, of_lives = figure(page, table, name)
        assert of_paper == "\N{EN DASH}"
        assert number(of_lives) == shown_as(stored[f"paper_{name}"][1], 2)


def test_without_return_periods_nothing_is_said_of_years(visit, report, villages):
    page = visit(report(villages["lives"]))

    assert [row[1] for row in rows(page, "#deaths tr")] == ["21 to 94", "0.2 to 0.4", "0.6 to 3"]
    assert re.search(r"year|discount|[Uu]pkeep|value of", page.inner_text("main")) is None


def test_money_is_a_range_beside_its_assumptions(visit, report, hard_lives_run, query):
    page = visit(report(hard_lives_run))
    stored = query(
        "select * from run_appraisal join run_lives using (run_id) where run_id = :run",
        run=hard_lives_run,
    ).iloc[0]
    units = dict.fromkeys(("deaths_avoided", "deaths_avoided_a_year", "benefit_cost_ratio"), "")
    units |= dict.fromkeys(("cost_per_death_avoided", "net_present_value"), f" {CURRENCY}")

    for name, unit in units.items():
        expected = Language().estimate(stored[f"{name}_low"], stored[f"{name}_high"]) + unit
        assert figure(page, "#deaths", name) == [expected.replace("-", "\N{MINUS SIGN}")]
    page.click("#opening [href='#assumptions']")
    assert -1 < page.locator("#assumptions").bounding_box()["y"] < 450
    said = words(page, "#assumptions")
    for assumed in ("0.1% at 0.5 m and 2% at 3 m", "25 years", "4.5%", "1%", "25%", "1,234,567"):
        assert f" {assumed}" in said


def test_no_value_of_life_is_made_up(visit, hard_run, tmp_path, query):
    study = query("select * from runs where run_id = :run", run=hard_run).study[0]
    judged = analyses.solve(study, model="lives")
    page = visit(write_report(judged, tmp_path / "judged.html"))

    assert " to " in figure(page, "#deaths", "cost_per_death_avoided")[0]
    assert re.search("present value|value of|unit of cost", words(page, "#deaths")) is None


def test_floods_rules_and_districts(visit, report, hard_lives_run, query):
    page = visit(report(hard_lives_run))
    floods = query(
        "select lives.*, places_lost from flood_run_lives lives join runs using (run_id) "
        "join flood_totals using (snapshot_id, flood) where run_id = :run",
        run=hard_lives_run,
    ).set_index("flood")
    floods = floods.loc[rows(page, "#floods thead tr")[0][1:]]
    costs = query("select * from run_rule_costs where run_id = :run", run=hard_lives_run)

    ranges = map(Language().estimate, floods.deaths_avoided_low, floods.deaths_avoided_high)
    assert figure(page, "#floods", "deaths") == list(ranges)
    assert list(map(number, figure(page, "#floods", "demand"))) == shown_as(floods.need.tolist())
    assert list(map(number, figure(page, "#places", "places_lost"))) == floods.places_lost.tolist()
    assert number(rows(page, "#districts .total")[0][4]) == shown_as(floods.need.iloc[0])
    shares = sorted(number(row[1]) for row in rows(page, "#rules tbody tr"))
    assert shares[-1] > 0
    assert shares == pytest.approx(sorted(100 * costs.objective_lost / costs.free_objective), 0.34)


def test_nothing_of_the_papers_objective_is_shown(visit, report, hard_lives_run):
    page = visit(report(hard_lives_run))
    legends = show_every_view(page)
    page.locator("#built tr", has_not_text="Floor under water").locator("[data-site]").first.click()
    page.locator("#details li button").first.click()

    assert PAPERS_WORDS.search(page.inner_text("main") + " ".join(legends.values())) is None
    assert {"exposure", "existing"} <= legends.keys()


@pytest.mark.parametrize("plan", ["lives", "paper"])
def test_the_assumptions_are_one_click_from_every_figure_of_deaths(visit, report, villages, plan):
    page = visit(report(villages[plan]))
    sections = page.locator("section:not(#deaths, #limits, #map)", has_text=re.compile("[Dd]eaths"))

    assert sections.count() >= 3
    for section in sections.all():
        assert section.locator("[href='#assumptions']").count() > 0
        assert "not a forecast" in section.inner_text()


@pytest.mark.parametrize("lang", ["en", "fr"])
def test_names_stay_text(visit, report, hard_lives_run, lang):
    page = visit(report(hard_lives_run, lang), width=390)

    for part in ("#places", "#existing .cards", "#deaths", "#floods"):
        assert MARKUP in page.text_content(part)
    assert CURRENCY in page.inner_text("h1")
    assert page.locator("[onerror], h1 i, #deaths i").count() == 0
    assert page.locator("#opening [lang=en], #summary [lang=en]").count() == 0
    assert not overflows(page)
