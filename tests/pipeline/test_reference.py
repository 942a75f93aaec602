"""The reference region's answers come from a calculation that shares no code with the product."""

import json

import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely

from tests.conftest import REFERENCE

pytestmark = pytest.mark.usefixtures("reference_run")
PLANS = json.loads((REFERENCE / "expected/plans.json").read_text())


@pytest.mark.parametrize(
    ("table", "source", "key"),
    [
        ("cell_risk", "cell_risk", ["x", "y"]),
        ("site_risk", "site_risk", ["kind", "site_id"]),
        ("path_risk", "path_risk join (select study, cell_id, x, y from cell_risk) c "
         "using (study, cell_id)", ["x", "y", "site_id"]),
    ],
)  # fmt: skip
def test_every_risk_is_as_expected(query, table, source, key):
    expected = pd.read_csv(REFERENCE / f"expected/{table}.csv")
    published = query(f"select {', '.join(expected)} from {source} where study = 'reference'")

    pd.testing.assert_frame_equal(
        published.sort_values(key, ignore_index=True),
        expected.sort_values(key, ignore_index=True),
        check_dtype=False,
        rtol=1e-8,
        atol=1e-5,
    )


@pytest.mark.parametrize("expected", PLANS, ids=range(len(PLANS)))
def test_every_plan_is_as_expected(command, expected):
    flags = ["--model", expected["model"]]
    if "weights" in expected:
        flags += ["--weights", ",".join(map(str, expected["weights"]))]
    if "given" in expected:
        flags += ["--sites", ",".join(expected["given"])]
    else:
        flags += ["--shelters", expected["shelters"]]

    plan = json.loads(command("solve", "reference", *flags, "--json").stdout)

    assert plan["status"] == "optimal"
    assert plan["gap"] == pytest.approx(0, abs=1e-9)
    if "sites" in expected:
        assert plan["sites"] == expected["sites"]
    else:  # many sets of sites tie, but each is full and of the size asked for
        assert len(plan["sites"]) == expected["shelters"]
    for figure in {"objective", "people_new", "pr", "sr", "er", "people_existing", "covered_pct"}:
        if figure in expected:
            assert plan[figure] == pytest.approx(expected[figure], abs=1e-5), figure


def test_the_study_files_own_plan_is_the_first_expected(query, reference_run):
    run = query("select * from runs where run_id = :run", run=reference_run).iloc[0]

    assert run.objective == pytest.approx(PLANS[0]["objective"], abs=1e-5)
    assert (run.shelters, run.cost, run.spare_places) == (6, 3_360_000, pytest.approx(0, abs=1e-5))
    assert set(run.input_hashes["flood:flood"]) == {"flood.tif"}


def test_each_route_runs_from_its_cell_to_its_site_in_the_time_planned(query, reference_run):
    routes = query(
        """
        select
            st_transform(st_startpoint(a.geom), 32618) <-> st_point(c.x, c.y, 32618) as start_m,
            st_distance(st_endpoint(a.geom)::geography, s.geom::geography) as end_m,
            st_length(st_transform(a.geom, 32618)) - a.length_m as length_error,
            a.walk_hours - p.walk_hours as hours_error,
            a.length_m / 1000 / a.walk_hours as speed_kmh
        from assignments a
        join cell_risk c using (cell_id)
        join site_risk s using (study, kind, site_id)
        join path_risk p using (study, cell_id, kind, site_id)
        where study = 'reference' and run_id = :run
        """,
        run=reference_run,
    )

    assert len(routes) > 50
    assert routes.drop(columns="speed_kmh").abs().to_numpy().max() < 1e-5
    assert routes.speed_kmh.max() <= 3.3861 + 1e-9


def test_every_person_and_site_is_placed_or_has_a_reason(query, reference_run):
    people = query(
        """
        select demand, coalesce(sent, 0) + coalesce(left_out, 0) as accounted
        from cell_risk
        left join (select cell_id, sum(people) as sent from assignments
                   where run_id = :run group by 1) a using (cell_id)
        left join (select cell_id, people as left_out from unserved
                   where run_id = :run and reason is not null) u using (cell_id)
        where study = 'reference'
        """,
        run=reference_run,
    )
    sites = query(
        "select site_id from run_sites where run_id = :run union all "
        "select site_id from unused_sites where run_id = :run and reason is not null",
        run=reference_run,
    )

    assert people.accounted.tolist() == pytest.approx(people.demand.tolist(), abs=1e-6)
    in_files = [pd.read_csv(REFERENCE / f"{name}.csv").id for name in ("candidates", "existing")]
    assert sorted(sites.site_id) == sorted(pd.concat(in_files))


def test_tables_1_to_3_summarise_the_expected_values(query):
    summaries = query("select * from summaries where study = 'reference'")
    summaries = summaries.set_index(["subject", "measure"])
    cells, sites, paths = (
        pd.read_csv(REFERENCE / f"expected/{name}_risk.csv") for name in ("cell", "site", "path")
    )
    to_candidates = paths[paths.site_id.str.startswith("C")]

    for key, values in {
        ("cells", "demand"): cells.demand,
        ("cells", "risk_norm"): cells.risk_norm,
        ("existing sites", "capacity"): sites[sites.kind == "existing"].capacity,
        ("candidate pairs", "walk_hours"): to_candidates.walk_hours,
    }.items():
        row = summaries.loc[key]
        assert [row.observations, row["mean"], row.std_dev, row.maximum] == pytest.approx(
            [len(values), values.mean(), values.std(), values.max()]
        )
    assert summaries["mean"]["cells", "candidates_in_reach"] == pytest.approx(
        len(to_candidates) / len(cells)
    )


def test_hazard_classes_hold_the_people_of_their_cells(query):
    cells = pd.read_csv(REFERENCE / "expected/cell_risk.csv")
    wide, deep = cells.flooded_area_m2 > 50_000, cells.flood_depth_m > 2
    members = {
        "safe": ~wide & ~deep,
        "low": ~wide & deep,
        "medium": wide & ~deep,
        "high": wide & deep,
    }

    classes = query("select hazard_class, people from hazard_classes where study = 'reference'")

    assert dict(classes.to_numpy()) == {
        name: cells.people[rows].sum() for name, rows in members.items()
    }


def test_the_audit_of_each_route_agrees_with_rasterio(query, reference_run):
    routes = query(
        "select st_asbinary(st_transform(geom, 32618)) as wkb, max_depth_m, in_water_m "
        "from assignments where run_id = :run",
        run=reference_run,
    )

    with rasterio.open(REFERENCE / "flood.tif") as flood:
        depths = np.nan_to_num(flood.read(1, masked=True).filled(0))
        for wkb, max_depth_m, in_water_m in routes.to_numpy():
            line = shapely.from_wkb(wkb)
            steps = np.arange(0.1, line.length, 0.2)
            x, y = shapely.get_coordinates(shapely.line_interpolate_point(line, steps)).T
            along = depths[rasterio.transform.rowcol(flood.transform, x, y)]
            assert in_water_m == pytest.approx(0.2 * (along > 0).sum(), abs=2)
            # The audit also counts a pixel whose corner the route only grazes.
            assert along.max() <= max_depth_m + 1e-6 < along.max() + 0.5
    assert (routes.in_water_m > 100).sum() > 20
