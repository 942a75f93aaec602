"""[candidates] find, on the plain of knoll.py."""

import numpy as np
import pyogrio
import pytest
from shapely import box

from highground import stages
from highground.errors import InputError
from highground.export import write_export
from highground.report import write_report
from highground.study import read_study
from tests.find.knoll import KNOLL, are_on, found_in, plain, write
from tests.keys.published import published
from tests.report.reading import figure, show_every_view, words

pytestmark = pytest.mark.slow
LABEL = "Place to look 1 (owner and ground unknown)"


def test_a_dry_knoll_is_found_and_built_on(database, tmp_path, query):
    run_id = stages.run(write(plain(tmp_path, KNOLL)))

    assert are_on(found_in(published(database, run_id)), KNOLL)
    (site,) = query("select * from latest_sites where study = 'knoll'").itertuples()
    assert (site.name, site.is_found, site.people) == (LABEL, True, pytest.approx(100))
    assert query("select * from found_site_gains where run_id = :id", id=run_id).empty


@pytest.mark.parametrize(
    ("dry", "is_found"),
    [
        pytest.param((980, 530, 1020, 560), True, id="1,200 m²"),
        pytest.param((980, 530, 1010, 560), False, id="900 m²"),
        pytest.param((600, 530, 900, 540), False, id="too narrow for a building"),
        pytest.param((980, 620, 1020, 660), True, id="140 m from the road"),
        pytest.param((980, 640, 1020, 680), False, id="160 m from the road"),
        pytest.param((600, 480, 900, 520), False, id="only the road itself"),
        pytest.param((1680, 530, 1720, 570), True, id="just within the radius"),
        pytest.param((1780, 530, 1820, 570), False, id="beyond the radius"),
    ],
)
def test_what_a_plot_needs(publish, tmp_path, dry, is_found):
    tables = publish(write(plain(tmp_path, dry)))

    assert are_on(found_in(tables), *[dry] * is_found)
    warnings = " ".join(tables["runs"][0]["warnings"])
    assert ("No site was found for the people in need" in warnings) != is_found


def test_a_plot_must_be_dry_in_every_flood(publish, tmp_path):
    other = (300, 530, 340, 570)
    region = plain(tmp_path, KNOLL, other)
    region.maps["second"] = np.zeros_like(region.maps["flood"])
    region.water(*KNOLL, 0.05, on="second")
    floods = [{"name": n, "path": f"{n}.tif", "unit": "m", "weight": 1} for n in region.maps]
    assert are_on(found_in(publish(write(region, flood=floods))), other)


def test_water_that_is_finer_than_a_pixel_still_counts(publish, tmp_path):
    """Pixels of 50 m take their depth from one point, and most would miss this ditch."""
    region = plain(tmp_path, (900, 500, 1000, 600))
    region.water(900, 540, 1000, 560, 1)
    assert found_in(publish(write(region, grid={"pixel_m": 50}))) == []


def test_no_plot_is_in_a_lake_on_unknown_ground_or_outside_the_boundary(publish, tmp_path):
    lake, abroad = (300, 530, 340, 570), (1400, 530, 1440, 570)
    region = plain(tmp_path, KNOLL, lake, abroad)
    region.water(600, 400, 640, 440, np.nan)
    region.vector("lake", [box(*lake)])
    region.vector("boundary", [box(0, 0, 1300, 1500)])
    layers = {"water": {"path": "lake.gpkg"}, "boundary": {"path": "boundary.gpkg"}}
    assert are_on(found_in(publish(write(region, **layers))), KNOLL)


def test_ground_beyond_what_was_read_is_not_taken_for_dry(publish, tmp_path):
    """The road runs along the edge of the study's bounds, and the map has water beyond them."""
    region = plain(tmp_path)
    region.roads.clear()
    region.road((520, 480), (980, 480))
    assert found_in(publish(write(region))) == []


def test_a_site_keeps_back_from_the_water(publish, tmp_path):
    region = plain(tmp_path, (1000, 300, 1500, 590))
    ((x, _),) = found_in(publish(write(region, candidates={"find": True})))
    assert 1000 + 50 + 13 < x < 1070


def test_the_largest_design_must_fit(publish, tmp_path):
    design = [{"name": "hall", "area_m2": 1600, "cost": 1}]
    assert found_in(publish(write(plain(tmp_path, KNOLL), design=design))) == []


def with_a_list(tmp_path, **tables):
    """The school shelters 30 of the village's 100. A second village's 50 can reach no school."""
    region = plain(tmp_path, KNOLL, (200, 530, 240, 570), (2600, 530, 2640, 570))
    region.candidate("school", 220, 550, area_m2=90)
    region.village(2750, 450, 500)
    return write(region, **tables)


def test_beside_a_list_it_says_what_the_found_sites_add(run, printed, said, tmp_path):
    study = with_a_list(tmp_path, plan={"model": "lives", "shelters": 2})
    run(study)

    found = printed("solve", study)

    assert len(found["found_sites"]) == 2  # and none on the school's own knoll
    expected = {
        "listed_need_out_of_reach": 50,
        "need_out_of_reach": 0,
        "listed_people_added": 30,
        "extra_people": 120,
        "extra_deaths_avoided": 1.2,
        "extra_cost": 560_000,
    }
    assert {key: found["found_site_gains"][key] for key in expected} == pytest.approx(expected)
    text = said("solve", study, "--verbose")
    assert "More people in need that this plan shelters 120" in text
    assert "Their ownership and ground are unknown" in text

    only_listed = ("--exclude", ",".join(found["found_sites"]))
    assert "They add nothing to this plan" in said("solve", study, "--verbose", *only_listed)
    assert "No plan of the listed sites alone" in said(
        "solve", study, "--verbose", "--cover-share", 0.9
    )


def test_they_are_labelled_in_the_report_and_the_exports(run, visit, tmp_path):
    run_id = run(with_a_list(tmp_path))

    page = visit(write_report(run_id, tmp_path / "en.html"))
    assert "ownership and ground are unknown" in words(page, "#opening [data-alert=found]")
    assert figure(page, "#found", "extra_people") == ["120"]
    assert "Place to look" in show_every_view(page)["sites"]

    french = visit(write_report(run_id, tmp_path / "fr.html", "fr"))
    french.click("#built a >> nth=0")
    assert "Lieu à examiner 1 (propriétaire et sol inconnus)" in words(french, "#details")
    assert "Place to look" not in words(french, "main")

    (file,) = write_export(run_id, tmp_path / "plan.gpkg")
    for name in ("shelters", "sites", "build_order"):
        sites = pyogrio.read_arrow(file, layer=name)[1].to_pandas()
        assert list(sites.is_found) == list(sites.name.str.contains("owner and ground unknown"))
        assert sites.is_found.sum() == 2


def test_check_needs_no_list_and_says_what_will_be_done(command, tmp_path):
    result = command("check", write(plain(tmp_path, KNOLL)), "--map", tmp_path / "map.html")
    assert result.returncode == 0, result.stderr
    assert "will look for dry plots of 1,000 m²" in result.stdout
    assert "does not say where rivers" in result.stdout


@pytest.mark.parametrize(
    ("keys", "words_said"),
    [
        ({"find": False}, "path is missing.*find = true"),
        ({"find": "yes"}, "find is 'yes'"),
        ({"find": True, "where": "a = 1"}, "where is about a list of sites"),
        ({"path": "a.csv", "plot_m2": 2000}, "plot_m2 needs find = true"),
    ],
)
def test_keys_that_would_do_nothing_are_refused(tmp_path, keys, words_said):
    with pytest.raises(InputError, match=words_said):
        read_study(write(plain(tmp_path), candidates=keys))
