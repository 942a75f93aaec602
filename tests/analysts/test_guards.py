"""Nothing good is replaced or dropped in silence."""

import re
import shutil
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
import shapely

from highground import analyses, stages
from highground.database.working_schemas import work_schema
from highground.solver.fan_out import on_cores
from tests.analysts.hamlet import BUILT, Hamlet
from tests.defaults.scenes import street, write

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("guarded")]


def latest(database):
    return database.execute("select run_id from highground.studies").fetchone()[0]


def cut_people(region):
    region.rows["population"][0]["people"] = 400


def cut_flood(region):
    region.water(0, 0, 500, 200, 0)


def cut_roads(region):
    (region.folder / "roads.gpkg").unlink()
    region.roads = [(shapely.LineString([(250, 250), (1500, 250)]), None, None)]


def cut_sites(region):
    region.rows["candidates"].pop()


def cut_places(region):
    region.rows["existing"][0]["area_m2"] = 60


@pytest.fixture
def region(tmp_path, empty_database):
    (tmp_path / "first").mkdir()
    region = street(tmp_path / "first")
    region.candidate("A", 750, 250)
    region.candidate("B", 1250, 250)
    region.existing("hall", 1000, 250, area_m2=90)
    stages.run(write(region))
    return region


@pytest.mark.parametrize(
    ("cut", "fall"),
    [
        (cut_people, "people from 600 to 400 (-33%)"),
        (cut_flood, "flooded area in square metres from 250,000 to 150,000 (-40%)"),
        (cut_roads, "metres of road from 2,500 to 1,250 (-50%)"),
        (cut_sites, "usable candidates from 2 to 1 (-50%)"),
        (cut_places, "places in existing shelters from 30 to 20 (-33%)"),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_a_cut_file_keeps_the_old_plan_until_it_is_accepted(region, empty_database, run, cut, fall):
    good = latest(empty_database)
    cut(region)

    refused = run(write(region))

    assert (refused.returncode, latest(empty_database)) == (2, good)
    assert fall in refused.stderr
    assert run(write(region), "--accept-drift").returncode == 0
    stored = "select message from highground.notices join highground.studies using (run_id)"
    assert any(fall in message for (message,) in empty_database.execute(stored))


def test_only_a_large_fall_with_the_same_keys_is_refused(region, empty_database, run):
    region.rows["population"][0]["people"] = 450  # exactly a quarter
    assert "(-25%)" in run(write(region)).stderr
    quarter = latest(empty_database)

    region.rows["population"][0]["people"] = 600
    assert run(write(region)).returncode == 0
    assert run(write(region, population={"scale": 0.5})).returncode == 0
    assert latest(empty_database) > quarter


def test_a_return_to_a_cut_file_is_refused_too_from_any_folder(region, empty_database, tmp_path):
    good = latest(empty_database)
    cut_people(region)
    stages.run(write(region), accept_drift=True)
    moved = shutil.copytree(region.folder, tmp_path / "moved")
    region.rows["population"][0]["people"] = 600
    assert stages.run(write(region)) == good

    words = ["-m", "highground", "run", moved / "study.toml", "--direct", "--force"]
    for flags in (words, words[:-1]):
        refused = subprocess.run([sys.executable, *flags], capture_output=True, text=True)
        assert (refused.returncode, "--accept-drift" in refused.stderr) == (2, True)
    assert latest(empty_database) == good


def test_a_second_region_is_refused_with_a_name_for_it(region, empty_database, run, tmp_path):
    good = latest(empty_database)
    elsewhere = shutil.copytree(region.folder, tmp_path / "second") / "study.toml"
    text = re.sub(r'("flood.tif"|"roads.gpkg")', r'\1, crs = "EPSG:32618"', elsewhere.read_text())
    elsewhere.write_text(text.replace("32618", "32619"))

    refused = run(elsewhere, "--accept-drift", "--force")

    assert (refused.returncode, latest(empty_database)) == (2, good)
    line = refused.stderr.splitlines()[-1]
    elsewhere.write_text(elsewhere.read_text().replace('name = "by hand"', line))
    assert run(elsewhere).returncode == 0


def test_a_view_on_a_working_table_outlasts_prune_and_a_refresh_tells_of_it(
    region, empty_database, command, run
):
    empty_database.execute(
        f"create view public.mine as select cell_id from {work_schema('by hand')}.mart_cell_risk"
    )

    pruned = command("prune", "--keep", 0, "--delete")

    assert "stay, as they are used by public.mine" in pruned.stderr
    assert empty_database.execute("select count(*) from public.mine").fetchone() == (1,)
    assert run(write(region), "--force").returncode == 0
    (warnings,) = empty_database.execute(
        "select warnings from highground.refreshes order by refresh_id desc"
    ).fetchone()
    assert re.search("public.mine was dropped.*SELECT.*cell_id", warnings[0])


def test_prune_waits_for_a_stress_test(region, empty_database):
    tested = analyses.solve("by hand", sites=["B"])
    is_solving, may_go_on = threading.Event(), threading.Event()

    def held_up(*jobs):
        is_solving.set()
        assert may_go_on.wait(60)
        return on_cores(*jobs)

    words = [sys.executable, "-m", "highground", "prune", "--keep", "1", "--delete"]
    with ThreadPoolExecutor() as pool:
        stress = pool.submit(analyses.stress, "by hand", run_id=tested, draws=2, fan_out=held_up)
        assert is_solving.wait(60)
        analyses.solve("by hand", sites=["A"])
        with subprocess.Popen(words, stderr=subprocess.PIPE, text=True) as prune:
            said = prune.stderr.readline()
            may_go_on.set()

    assert "An analysis is under way" in said
    kept = empty_database.execute("select stress_id, run_id from highground.stresses").fetchall()
    assert (prune.returncode, kept) == (0, [(stress.result(), tested)])


class TestTheAnalystsFolder:
    MACRO = "{% macro generate_schema_name(custom, node) %}highground{% endmacro %}"
    SNAPSHOT = """
snapshots:
  - name: shelter_load
    relation: ref('mine')
    config: {target_schema: highground, unique_key: site_id, strategy: check, check_cols: all}
"""

    @pytest.fixture
    def hamlet(self, tmp_path, empty_database):
        hamlet = Hamlet(tmp_path, "guarded")
        stages.run(hamlet.file)
        empty_database.execute("create view public.mine as table highground.shelter_load")
        return hamlet

    @pytest.mark.parametrize(
        ("files", "cause"),
        [
            (
                {"macros/schema.sql": MACRO, "models/shelter_load.sql": BUILT},
                "already has that name",
            ),
            (
                {"models/mine.sql": BUILT, "models/history.yml": SNAPSHOT},
                "in the schema highground",
            ),
        ],
        ids=["macro", "snapshot"],
    )
    def test_no_node_leaves_its_schema(self, hamlet, empty_database, run, command, files, cause):
        file = hamlet.with_own(files)

        refused = run(file)
        command("dbt", file, "build", "--select", "package:own")

        assert (refused.returncode, cause in refused.stderr) == (2, True)
        assert empty_database.execute("select count(*) from public.mine").fetchone() == (1,)

    def test_a_seeds_codes_stay_text(self, hamlet, empty_database):
        files = {
            "macros/schema.sql": self.MACRO,
            "seeds/lists/codes.csv": "code,phone,n,share,typed\n0801,+509,0,0.5,07\n12,+1,10,2,8\n",
            "seeds/types.yml": "seeds: [{name: codes, config: {column_types: {typed: integer}}}]",
            "models/codes_out.sql": "select * from {{ ref('codes') }}",
        }
        stages.run(hamlet.with_own(files))

        query = "select code, phone, n, share, typed from highground.codes_out order by code"
        assert empty_database.execute(query).fetchone() == ("0801", "+509", 0, 0.5, 7)
