"""The first screen, which is for a minister. The villages' figures are worked out by hand."""

import re
from io import BytesIO

import numpy as np
import pytest
from PIL import Image

from highground import analyses, stages
from highground.database.connection import open_database
from highground.report import write_report
from tests.dumps.test_upgrades import DUMPS, restore
from tests.report.reading import number, overflows, rows, show_every_view, words
from tests.report.villages import write_villages

pytestmark = pytest.mark.slow
JARGON = re.compile(r"--\w|\[\w+\]|\w_\w|\b(PR|SR|ER)\b|[Oo]bjecti|weights|poids")


def exposure(page):
    return [number(text) for text in page.locator(".exposure b").all_inner_texts()]


def test_a_lives_plan(visit, report, villages):
    page = visit(report(villages["lives"]), java_script_enabled=False)

    assert exposure(page) == [4000, 3000, 200]
    assert "of the 300 in deep water who would need a shelter" in words(page, ".exposure")
    assert words(page, "h1") == "Build 1 shelter for 100 people, at a cost of 560,000."
    assert words(page, ".lead").endswith(
        "400 people. Today 15% of them have one. With this plan, 40% do."
    )
    assert "would avoid 0.6 to 3 deaths, beyond" in words(page, "#change")
    assert words(page, "#rival").startswith(
        "For the same money, the sites of the published method could avoid 0.1 to 0.3."
    )
    assert page.locator("[data-alert=flooded_shelters]").count() == 0


def test_a_plan_of_the_paper_beside_the_lives_plan(visit, report, villages, query):
    page = visit(report(villages["paper"]), java_script_enabled=False)
    (in_hall,) = query(
        "select people from run_sites where run_id = :run and site_id = 'hall'",
        run=villages["paper"],
    ).people

    assert exposure(page) == [4000, 3000, 300 - in_hall]
    assert "could avoid 0.1 to 0.3 deaths" in words(page, "#change")
    assert words(page, "#rival").startswith(
        "For the same money, other sites could shelter 60 more people whose homes flood, "
        "and avoid 430% to 900% more deaths (0.6 to 3)."
    )
    assert words(page, "[data-alert=flooded_shelters] b") == (
        f"1 shelter of this plan, for {in_hall:.0f} people, stands in water above floor level: "
        "Hall (0.50 m)."
    )
    own, other = (page.get_attribute(f"#opening .dot.{name}", "d") for name in ("built", "rival"))
    assert (own, other[:4]) == ("M600450 -2000750h0", "M602")


@pytest.mark.parametrize("lang", ["en", "fr"])
@pytest.mark.parametrize("plan", ["demo_run", "hard_run", "hard_lives_run"])
def test_it_has_no_jargon_and_fits_a_screen_and_a_phone(visit, report, request, plan, lang):
    file = report(request.getfixturevalue(plan), lang)
    page = visit(file, width=1300)
    box = page.locator("#opening .beside").bounding_box()

    assert JARGON.search(page.inner_text("#opening")) is None
    assert all(code.bounding_box()["y"] > 900 for code in page.locator("code:visible").all())
    assert page.locator(".exposure").bounding_box()["y"] < page.locator("h1").bounding_box()["y"]
    assert box["y"] + box["height"] < 900
    assert not overflows(visit(file, width=360))


def test_the_people_in_water_are_rounded(visit, report, demo_run, query):
    stored = query(
        "select sum(people_in_water) as wet, sum(people_in_deep_water) as deep, "
        "sum(people_unserved_in_deep_water) as left_out from flood_run_cells where run_id = :run",
        run=demo_run,
    ).iloc[0]

    shown = exposure(visit(report(demo_run)))

    assert shown == pytest.approx(stored.tolist(), rel=0.005)
    assert [people % 100 for people in shown[:2]] == [0, 0]


def test_the_existing_shelters_are_enough(visit, report, database, tmp_path):
    roomy = {"name": "roomy", "risk": {"demand_share": 0.01}, "shelters": {"floor_m": 1}}
    page = visit(report(stages.run(write_villages(tmp_path, **roomy))))
    assert words(page, "h1") == "The existing shelters are enough."
    assert words(page, ".lead").endswith("40 people. All of them have one today.")
    assert "today’s shelters would avoid 0.2 to 0.9 deaths" in words(page, "#change")

    page = visit(report(analyses.solve("roomy", require=("e",))))
    assert words(page, "h1").endswith("have room for everyone in need, so this plan adds little.")
    assert "Build 1 shelter for 0 people" in words(page, "#works")


def test_a_share_of_the_need(visit, report, villages):
    page = visit(report(analyses.solve("villages", cover_share=0.6)))
    assert words(page, "h1").startswith("Build 2 shelters")
    assert words(page, ".lead").startswith("No cheaper plan shelters 60% of the need.")

    page = visit(report(analyses.solve("villages", cover_share=0.1)))
    assert words(page, ".lead").startswith("They already shelter the 10% of the need")


@pytest.mark.parametrize("lang", ["en", "fr"])
def test_a_lives_plan_where_nobody_needs_a_shelter(visit, report, dry_run, lang):
    page = visit(report(analyses.solve("dry", model="lives"), lang))

    assert exposure(page) == [0, 0, 0]
    assert words(page, ".lead") in ("Nobody needs a shelter.", "Personne n’a besoin d’un abri.")
    show_every_view(page)
    assert not {"NaN", "undefined", "null", "None"} & set(page.inner_text("main").split())


@pytest.mark.parametrize("dump", DUMPS[:1], ids=lambda dump: dump.stem)
def test_a_run_from_before_exposure_has_its_whole_report(visit, empty_database, dump, tmp_path):
    restore(dump)
    open_database()
    [(run_id, built)] = empty_database.execute(
        "select run_id, shelters from highground.runs order by run_id limit 1"
    )

    for lang, advice in ("en", "must be run again"), ("fr", "relancer l’étude"):
        page = visit(write_report(run_id, tmp_path / f"{lang}.html", lang))
        assert advice in words(page, "[data-alert=no_exposure]")
        assert page.locator(".exposure, #deaths, #existing, [href='#assumptions']").count() == 0
        assert len(rows(page, "#built tbody tr")) == built
        assert page.locator("#map, #pair, #about").count() == 3
        page.locator("[data-pin]").first.click()
        assert {"plan", "risk"} <= show_every_view(page).keys() - {"exposure", "existing"}
        assert not {"NaN", "undefined", "null", "None"} & set(page.inner_text("main").split())


def test_its_map_shows_the_flood_south_of_the_equator(visit, report, database, shared_data):
    page = visit(report(stages.run(shared_data / "regions/pontianak/study.toml")))
    picture = Image.open(BytesIO(page.locator("#opening .sketch").screenshot())).convert("RGB")
    red, _, blue = np.asarray(picture, dtype=int).T

    assert (blue - red > 20).mean() > 0.02
