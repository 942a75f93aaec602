"""The map in a browser, against the database."""

import pytest

from tests.report.reading import fact, number, on_screen, overflows, show_every_view, shown_as

pytestmark = pytest.mark.slow


def test_clicking_a_shelter_shows_whom_it_serves(visit, report, demo_run, query):
    file = report(demo_run)
    page = visit(file)
    site = query(
        "select built.*, x, y from run_sites built join runs using (run_id) "
        "join snapshot_sites using (snapshot_id, kind, site_id) "
        "where run_id = :run and built order by site_id limit 1",
        run=demo_run,
    ).iloc[0]
    walks = query(
        "select * from assignments where run_id = :run and kind = 'candidate' and site_id = :site",
        run=demo_run,
        site=site.site_id,
    )

    page.click(f'[data-pin="{site.site_id}"]')

    assert page.inner_text("#details h3") == site["name"]
    assert number(fact(page, "column.people")) == shown_as(site.people)
    assert number(fact(page, "column.longest_walk")) == shown_as(60 * walks.walk_hours.max())
    listed = [number(name) for name in page.locator("#details li button").all_inner_texts()]
    assert sorted(listed) == sorted(walks.cell_id)
    assert page.locator("#details li strong").count() == walks.too_deep.sum()
    assert page.locator(".chosen-cell").count() == len(walks)
    drawn = page.locator(".leaflet-chosen-pane .walks").evaluate_all(
        "paths => paths.map(path => path.getAttribute('d')).join('')"
    )
    assert drawn.replace("M0 0", "").count("M") == len(walks)

    # Zoomed in, the ring around the site is where the flood picture has the site.
    expected = on_screen(page, file, site.x, site.y)
    ring = page.locator(".leaflet-chosen-pane path").last.bounding_box()
    centre = (ring["x"] + ring["width"] / 2, ring["y"] + ring["height"] / 2)
    assert centre == pytest.approx(expected, abs=2)


def test_clicking_a_cell_shows_its_risk_and_where_its_people_go(visit, report, analysed, query):
    file = report(analysed["run"])
    page = visit(file)
    cells = query(
        "select cells.*, unserved.people as left_out, unserved.reason, sent.names "
        "from runs join snapshot_cells cells using (snapshot_id) "
        "left join unserved using (run_id, cell_id) "
        "left join (select run_id, cell_id, array_agg(name) as names from assignments "
        "  join run_sites using (run_id, kind, site_id) group by 1, 2) sent "
        "using (run_id, cell_id) where run_id = :run order by cells.demand desc",
        run=analysed["run"],
    )
    served, unserved = cells[cells.names.notna()].iloc[0], cells[cells.reason == "full"].iloc[0]
    page.uncheck("[name=overlay][value=shelters]")

    page.mouse.click(*on_screen(page, file, served.x, served.y))
    assert page.inner_text("#details h3") == f"Cell {served.cell_id}"
    assert number(fact(page, "details.inhabitants")) == shown_as(served.people)
    assert number(fact(page, "details.risk")) == shown_as(served.risk_norm, 2)
    assert sorted(page.locator("#details li button").all_inner_texts()) == sorted(served.names)

    page.keyboard.press("Escape")
    page.click("#canvas .whole")
    page.mouse.click(*on_screen(page, file, unserved.x, unserved.y))
    assert page.inner_text("#details h3") == f"Cell {unserved.cell_id}"
    assert number(page.locator("#details h4").last.inner_text()) == shown_as(unserved.left_out)
    assert "are full" in page.inner_text("#details")


def test_each_view_draws_its_own_classes(visit, report, demo_run, query):
    page = visit(report(demo_run))
    legends = show_every_view(page)
    assert {"plan", "flood", "hazard", "people", "wealth", "risk", "sites"} <= legends.keys()
    assert len(set(legends.values())) == len(legends)
    assert "Flood depth (m)" in legends["flood"]
    assert page.inner_text(".leaflet-control-scale-line").endswith("km")

    page.check("[name=view][value=hazard]")
    stored = query(
        "select hazard_class, cells, classes.people from snapshot_hazard_classes classes "
        "join runs using (snapshot_id) where run_id = :run",
        run=demo_run,
    ).set_index("hazard_class")
    stored = stored.loc[["safe", "low", "medium", "high"]]
    squares = [path.get_attribute("d").count("M") for path in page.locator(".cells path").all()]
    people = [number(text) for text in page.locator("#legend li b").all_inner_texts()]
    assert squares == stored.cells.tolist()
    assert people == shown_as(stored.people.tolist())

    assert page.locator(".leaflet-flood-pane img").count() == 0
    page.check("[name=overlay][value=flood]")
    assert page.locator(".leaflet-flood-pane img").count() == 1


def test_choosing_a_stored_plan_redraws_the_map(visit, report, analysed, query):
    page = visit(report(analysed["run"]))

    def pins():
        return sorted(pin.get_attribute("data-pin") for pin in page.locator("[data-pin]").all())

    def built(run_id):
        sites = query("select site_id from run_sites where run_id = :run and built", run=run_id)
        return sorted(sites.site_id)

    assert pins() == built(analysed["run"]) != built(analysed["coverage"])
    page.select_option("[name=plan]", str(analysed["coverage"]))
    assert pins() == built(analysed["coverage"])
    assert "not the plan described above" in page.inner_text("#showing")
    run = query("select * from runs where run_id = :run", run=analysed["coverage"]).iloc[0]
    unserved = page.inner_text("#showing [data-figure=people_unserved]")
    assert number(unserved) == shown_as(run.people_unserved)

    point = page.locator("#curve circle[data-run]").first
    point.click()
    assert pins() == built(int(point.get_attribute("data-run")))
    assert len(pins()) == 2


def test_each_flood_has_its_own_picture_and_dangers(visit, report, hard_run, query):
    page = visit(report(hard_run))
    floods = query(
        "select floods.*, (select count(*) from snapshot_cells cells where not has_safe_route and "
        "  (cells.snapshot_id, cells.flood) = (runs.snapshot_id, floods.flood)) as cut_off "
        "from run_floods floods join runs using (run_id) where run_id = :run",
        run=hard_run,
    )
    page.check("[name=view][value=danger]")
    pictures = set()
    for flood in floods.itertuples():
        page.select_option("[name=flood]", label=flood.flood)
        pictures.add(page.get_attribute(".leaflet-flood-pane img", "src"))
        assert page.locator(".cells path").first.get_attribute("d").count("M") == flood.cut_off > 0
        assert "leave early" in page.inner_text("#legend")
    assert len(pictures) == 3


def test_a_real_city_on_a_phone(visit, report, marikina_run):
    page = visit(report(marikina_run, "fr"), width=360, is_mobile=True, has_touch=True)
    boxes = [pin.bounding_box() for pin in page.locator("[data-pin]").all()]
    corners = [complex(box["x"], box["y"]) for box in boxes]
    assert len(corners) == 12
    assert min(abs(a - b) for at, a in enumerate(corners) for b in corners[:at]) >= 21

    page.locator("[data-pin]").last.tap()
    assert "Qui il accueille" in page.inner_text("#details")
    assert page.inner_text("h1") == (
        "Construire 12 abris pour 1\u202f200 personnes, au coût de 6\u202f720\u202f000."
    )
    assert "wealth" not in show_every_view(page)
    assert not overflows(page)


def test_the_map_fits_the_paper_and_comes_back(visit, report, analysed):
    page = visit(report(analysed["run"]))
    pins, width = (
        page.locator("[data-pin]").count(),
        page.locator("#canvas").bounding_box()["width"],
    )
    page.evaluate("""window.addEventListener("beforeprint", () => window.onPaper = [
        document.querySelector("#canvas").offsetWidth,
        document.querySelectorAll("[data-pin]").length,
    ])""")

    assert page.pdf(format="A4").startswith(b"%PDF")

    assert page.evaluate("window.onPaper") == [round(180 / 25.4 * 96), pins]
    assert page.locator("#canvas").bounding_box()["width"] == width
