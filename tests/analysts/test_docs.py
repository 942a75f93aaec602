"""docs/dbt.md and docs/operations.md, done as they are written."""

import os
import re
import subprocess
from pathlib import Path

import pytest

from highground.database.meanings import MARTS
from tests.faults.processes import SCRIPTS

pytestmark = pytest.mark.slow
DOCS = Path(__file__).parents[2] / "docs"
PAGE = (DOCS / "dbt.md").read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"(?s)```{language}\n(.*?)```", page)


@pytest.fixture
def shell(empty_database, tmp_path):
    """On a database of its own, as other tests have a study named demo."""

    def run(script, folder=""):
        env = os.environ | {"PATH": f"{SCRIPTS}{os.pathsep}{os.environ['PATH']}"}
        options = {"cwd": tmp_path / folder, "env": env, "capture_output": True, "text": True}
        return subprocess.run(["bash", "-ec", script], **options)

    return run


def test_from_nothing_to_a_passing_test_and_the_example(shell, empty_database, tmp_path):
    (start, refresh, by_hand), [test], [keys] = (
        blocks(PAGE, each) for each in ("sh", "sql", "toml")
    )
    study = tmp_path / "my-demo/study.toml"
    test_file = study.parent / re.search(r"`(mine/tests/\w+\.sql)`", PAGE)[1]

    assert shell(start).returncode == 0
    test_file.write_text(test)
    study.write_text(study.read_text() + keys)
    assert shell(refresh, "my-demo").stdout.endswith(blocks(PAGE, "text")[0])
    assert shell(by_hand, "my-demo").returncode == 0

    test_file.write_text(test.replace("< 50", "< 150"))
    assert shell(refresh, "my-demo").returncode == 1
    for query in blocks((DOCS / "operations.md").read_text(encoding="utf-8"), "sql")[:2]:
        assert empty_database.execute(query).fetchall(), query

    study.write_text(study.read_text().replace('"mine"', '"dbt"'))
    results = shell(refresh, "my-demo").stdout.splitlines()
    assert "people_match_the_census,pass,0" in results
    assert any(line.startswith("new_shelters_stand_on_dry_ground,warn") for line in results)
    supplies = "select sum(people), sum(water_litres) from highground.shelter_supplies"
    [(people, litres)] = empty_database.execute(supplies)
    [(sheltered,)] = empty_database.execute(
        "select people_sheltered from highground.dashboard_plans"
    )
    assert (people, litres) == pytest.approx((sheltered, 45 * sheltered), rel=1e-3)


def test_the_stable_names_have_the_columns_that_the_page_gives(hamlet, query):
    def columns(relation):
        return set(query(f"select * from {relation} limit 0").columns)

    rows = dict(re.findall(r"(?m)^\| `((?:mart|plan)_\w+)` \|.*\| (.*) \|$", PAGE))

    assert set(MARTS.values()) < set(rows)
    for model, said in rows.items():
        names = re.findall(r"`(\w+)`", said)
        promised = columns(names[0]) - {"snapshot_id", "fid"} if "[" in said else set(names)
        assert columns(f"{hamlet.schema}.{model}") == promised, model
