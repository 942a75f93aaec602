"""The page's words and tables in a browser, against the database."""

import pytest

from highground import analyses
from highground.report import write_report
from tests.report.hard_region import MARKUP
from tests.report.reading import number, overflows, rows, show_every_view, shown_as


def test_the_first_screen_needs_no_script(visit, report, demo_run, query):
    page = visit(report(demo_run), java_script_enabled=False)
    run = query("select * from runs where run_id = :run", run=demo_run).iloc[0]
    reasons = query(
        "select reason, sum(people) as people from unserved where run_id = :run group by 1",
        run=demo_run,
    )

    assert page.inner_text("h1") == (
        f"Build {run.shelters} shelters for {run.people_new:,.0f} people, "
        f"at a cost of {run.cost:,.0f}."
    )
    assert "Generated data" in page.inner_text(".generated")
    for figure in ("people_new", "people_existing", "people_unserved"):
        assert number(page.inner_text(f".totals [data-figure={figure}]")) == shown_as(run[figure])
    assert page.locator("[data-reason]").count() == len(reasons)
    for reason, people in reasons.itertuples(index=False):
        assert number(page.inner_text(f'[data-reason="{reason}"] b')) == shown_as(people)
    exposed = query(
        "select sum(unserved.people) from unserved join cell_risk using (cell_id) "
        "where run_id = :run and study = 'demo' and flooded_share > 0.2",
        run=demo_run,
    ).iloc[0, 0]
    assert f"Of all these, {exposed:,.0f} live where more than 20%" in page.inner_text("#summary")
    assert number(page.inner_text("[data-alert=deep]")) == shown_as(run.people_too_deep)
    assert '[walking] routes = "safe"' in page.locator("#advice code").all_inner_texts()
    assert page.locator("#map .sketch").is_visible()
    assert page.locator("#map .sketch .dot").count() == run.shelters
    assert not page.locator("#controls").is_visible()

    districts = rows(page, "#districts tbody tr")
    assert len(districts) > 2
    wet = query(
        "select sum(people_in_water), sum(people_in_deep_water) as deep from cell_exposure "
        "where study = 'demo'"
    ).iloc[0]
    sheltered = run.demand - run.people_unserved
    totals = [*wet, run.shelters, run.demand, sheltered, run.people_unserved]
    assert [number(cell) for cell in districts[-1][1:]] == shown_as(totals)


def test_the_shelter_table(visit, report, analysed, query):
    page = visit(report(analysed["run"]))
    sites = query(
        "select name, st_y(sites.geom) as lat, st_x(sites.geom) as lon, sites.people, "
        "  flood_depth_m, mean, longest, bets.share_of_plans "
        "from run_sites sites "
        "join (select run_id, kind, site_id, 60 * max(walk_hours) as longest, "
        "    60 * sum(people * walk_hours) / sum(people) as mean "
        "  from assignments group by 1, 2, 3) walks using (run_id, kind, site_id) "
        "join sweep_sites bets using (kind, site_id, name) "
        "join build_order using (run_id, kind, site_id, name) "
        "where run_id = :run and built and sweep_id = :sweep order by step",
        run=analysed["run"],
        sweep=analysed["weights"],
    )
    (header,) = rows(page, "#built thead tr")
    table = [dict(zip(header, row, strict=True)) for row in rows(page, "#built tbody tr")]

    assert len(table) == len(sites) > 0
    for row, site in zip(table, sites.itertuples(), strict=True):
        assert site.name in row["Shelter"]
        assert row["Latitude, longitude"] == f"{site.lat:.5f}, {site.lon:.5f}"
        assert number(row["People / places"]) == shown_as(site.people)
        assert number(row["Flood depth"].replace("dry", "0")) == shown_as(site.flood_depth_m, 2)
        assert number(row["Mean walk"]) == shown_as(site.mean)
        assert number(row["Longest walk"]) == shown_as(site.longest)
        assert number(row["Chosen"]) == shown_as(100 * site.share_of_plans)


def test_sweeps_and_plans_side_by_side(visit, report, analysed, query):
    page = visit(report(analysed["run"]))
    plans = query("select * from sweep_plans order by run_id").set_index("run_id")
    sizes = plans[plans.sweep_id == analysed["sizes"]]
    weights = plans[plans.sweep_id == analysed["weights"]]

    curve = rows(page, "#curve details tbody tr")
    assert [number(row[0]) for row in curve] == sizes.index.tolist()
    assert [number(row[3]) for row in curve] == shown_as(sizes.people_new.tolist())
    unbeaten = {number(row[0]): bool(row[-1]) for row in rows(page, "#trade_off tbody tr")}
    assert unbeaten == weights.is_unbeaten.to_dict()
    # The chart is of the size nearest to the plan's own, and a higher PR is drawn higher.
    heights = {
        int(point.get_attribute("data-run")): -float(point.get_attribute("cy"))
        for point in page.locator("#trade_off figure").first.locator("[data-run]").all()
    }
    charted = weights[weights.shelter_limit == 5]
    assert heights.keys() == set(charted.index)
    assert charted.pr.corr(charted.index.to_series().map(heights)) > 0.9999
    assert page.locator("#why_not tbody tr").count() == 1

    def figures(name):
        return [number(cell) for cell in rows(page, f"#two [data-figure={name}]")[0][1:]]

    pr = query("select run_id, pr from runs").set_index("run_id").pr
    assert figures("pr") == shown_as([pr[analysed["run"]], pr[analysed["coverage"]]], 2)
    page.locator("#two select").last.select_option(str(sizes.index[0]))
    assert figures("pr") == shown_as([pr[analysed["run"]], sizes.pr.iloc[0]], 2)
    assert page.locator("#two .sketch").last.locator(".dot").count() == sizes.shelters.iloc[0]


def test_a_compared_plan_of_other_risks_stays_off_the_map(visit, reference_run, hard_run, tmp_path):
    """Its sites are in other places, so it cannot be judged on these risks."""
    analyses.compare(runs=[reference_run, hard_run])
    page = visit(write_report(hard_run, tmp_path / "compared.html"))
    assert number(rows(page, "#stored [data-figure=shelters]")[0][1]) == 6
    assert f"Run {reference_run} was made from other inputs" in page.inner_text("#stored")
    drawn = f'[data-run="{reference_run}"], option:text("Run {reference_run}:")'
    assert page.locator(drawn).count() == 0


def test_floods_rules_designs_and_fill(visit, report, hard_run, query):
    page = visit(report(hard_run))
    run = query("select * from runs where run_id = :run", run=hard_run).iloc[0]
    floods = query("select * from run_floods where run_id = :run", run=hard_run).set_index("flood")
    costs = query("select * from run_rule_costs where run_id = :run", run=hard_run)

    assert f"Build {run.shelters} shelters and upgrade {run.upgrades} " in page.inner_text("h1")
    assert "(large)" in page.inner_text(".named")
    assert number(page.inner_text(".totals .people_filled")) == shown_as(run.people_filled)
    assert number(page.inner_text("[data-alert=early]")) == shown_as(run.people_leave_early)
    floods = floods.loc[rows(page, "#floods thead tr")[0][1:]]
    for name, places in [("people_new", 0), ("people_leave_early", 0), ("covered_pct", 1)]:
        shown = [number(cell) for cell in rows(page, f"#floods [data-figure={name}]")[0][1:]]
        assert shown == shown_as(floods[name].tolist(), places)
    lost = sorted(number(row[2]) for row in rows(page, "#rules tbody tr"))
    assert len(lost) == 3
    assert lost == shown_as(sorted(costs.objective_lost), 2)


@pytest.mark.parametrize("lang", ["en", "fr"])
def test_names_stay_text(visit, report, hard_run, lang):
    page = visit(report(hard_run, lang), width=390)
    page.locator("#built [data-site]").first.click()
    for part in ("header", ".named", "#built", "#districts", "#floods", "#controls", "#details h3"):
        assert MARKUP in page.inner_text(part)
    assert MARKUP in page.title()
    page.locator("#details li button").first.click()
    assert MARKUP in page.inner_text("#details .small")
    assert page.locator("[onerror]").count() == 0
    assert page.locator("script").count() == 2
    assert not overflows(page)


def test_stored_english_is_marked_in_the_french_page(visit, report, hard_run, query):
    page = visit(report(hard_run, "fr"), java_script_enabled=False)
    said = query("select * from notices where run_id = :run and kind <> 'danger'", run=hard_run)
    assert page.get_attribute("html", "lang") == "fr"
    marked = page.locator("#about .prose [lang=en]").all_text_contents()
    assert sorted(marked) == sorted(said.message) != []
    assert "2\u202f540\u202f000" in page.inner_text("#about")  # a note, in French
    assert "en anglais" in page.inner_text("#about")
    assert page.locator("#summary [lang=en]").count() == 0


def test_a_dry_region_with_nothing_built(visit, report, dry_run):
    page = visit(report(dry_run))
    assert page.inner_text("h1") == "This plan builds nothing."
    assert "No inhabited cell has any flood risk" in page.inner_text(".lead")
    assert "the study lists none" in page.inner_text(".totals")
    assert page.locator("[data-alert], #built, #districts, #floods").count() == 0
    assert "wealth" not in show_every_view(page)
    assert not {"NaN", "undefined", "null"} & set(page.inner_text("body").split())


def test_a_budget_too_small_is_explained(visit, report, dry_run):
    page = visit(report(analyses.solve("dry", budget=1000), "fr"))
    assert page.inner_text("h1") == "Ce plan ne construit rien."
    assert "le chantier le moins cher coûte 560\u202f000" in page.inner_text(".lead")
