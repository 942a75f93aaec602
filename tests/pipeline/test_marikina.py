"""A real city, from its files as published, against the figures of an independent calculation."""

import pytest

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("marikina_run")]


def test_the_region_is_measured_as_the_independent_calculation_has_it(query):
    cells = query("select * from cell_risk where study = 'marikina'")
    sites = query("select kind from site_risk where study = 'marikina'")
    walks = query("select * from path_risk where study = 'marikina' and kind = 'candidate'")

    assert len(cells) == 127
    assert sites.kind.value_counts().to_dict() == {"candidate": 62, "existing": 28}
    assert cells.people.sum() == pytest.approx(454_784, rel=0.001)
    assert cells.flooded_area_m2.sum() == pytest.approx(9.82e6, rel=0.02)
    assert walks.walk_hours.mean() == pytest.approx(0.58, rel=0.03)


def test_the_plan_is_the_independent_calculations(query, marikina_run):
    run = query("select * from runs where run_id = :run", run=marikina_run).iloc[0]
    built = query("select * from run_sites where run_id = :run and built", run=marikina_run)

    assert built.flood_depth_m.tolist() == [0] * 12
    assert run.people_new == pytest.approx(1200)
    assert run.objective == pytest.approx(-343.1, rel=0.02)
    assert [run.pr, run.sr, run.er] == pytest.approx([0.95, 0.00, 0.09], abs=0.015)
    assert [run.people_existing, run.covered_pct] == pytest.approx([34_568, 53.5], rel=0.01)


def test_exposure_is_the_independent_calculations(query):
    cells = query("select * from cell_exposure where study = 'marikina'")

    found = cells[["people_in_water", "people_displaced", "need"]].sum().tolist()
    assert found == pytest.approx([156_000, 60_000, 8800], rel=0.03)
    # That calculation spreads people over whole cells, which matters most in narrow, deep water.
    assert cells.people_in_deep_water.sum() == pytest.approx(10_200, rel=0.08)
