"""A plan never passes for newer than it is, nor for another region's."""

import json

import pytest

from tests import regions
from tests.regions import HandRegion


def town(folder, name, **tables):
    folder.mkdir(exist_ok=True)
    region = HandRegion(folder, 2000, 500)
    region.water(0, 0, 500, 500, 0.5)
    region.village(250, 250)
    region.village(1750, 250)
    region.candidate("A", 700, 250)
    region.candidate("B", 1500, 250)
    region.road((0, 260), (2000, 260))
    return region.write(name=name, plan={"shelters": 1}, **tables)


@pytest.fixture
def record(command):
    def run(*words):
        flags = ("--direct", "--no-report") if words[0] == "run" else ()
        result = command(*words, *flags, "--json")
        assert result.returncode == 0, result.stderr
        return json.loads(result.stdout)

    return run


def having(words, plan):
    return [warning for warning in plan["warnings"] if words in warning]


def test_a_plan_from_outdated_files_says_so_everywhere(record, command, query, tmp_path):
    study = town(tmp_path, "by hand")
    first = record("run", study)
    assert having("out of date", record("solve", "by hand")) == []

    candidates = study.with_name("candidates.csv")
    header, _, last = candidates.read_text().splitlines(keepends=True)
    candidates.write_text(header + last)
    plans = [
        record("solve", "by hand"),
        record("solve", study),
        *record("sweep", "by hand", "--shelters", "1,2"),
        *record("compare", "by hand"),
        record("why-not", "by hand", "B")[0]["plan"],
    ]

    assert all(having("the files of [candidates] changed", plan) for plan in plans)
    stored = query("select * from runs where snapshot_id = :id", id=first["snapshot_id"])
    outdated = stored[stored["is_outdated"]]
    assert set(outdated["run_id"]) == {plan["run_id"] for plan in plans}
    assert all("out of date" in warnings[0] for warnings in outdated["warnings"])
    page = tmp_path / "report.html"
    for plan, is_marked in (first, False), (plans[0], True):
        command("report", "by hand", "--run", plan["run_id"], "--out", page)
        assert ('data-alert="outdated"' in page.read_text()) == is_marked

    town(tmp_path, "by hand", risk={"demand_share": 0.5})
    assert having("the settings of [risk] changed", record("solve", "by hand"))
    study.unlink()
    assert having("cannot be read", record("solve", "by hand"))


def test_one_name_for_two_regions(guarded, record, command, tmp_path, monkeypatch):
    west = town(tmp_path / "west", "downloads")
    monkeypatch.setattr(regions, "EAST", regions.EAST + 2000)  # the neighbour
    east = town(tmp_path / "east", "downloads")
    out = tmp_path / "sites.csv"

    record("run", east)
    assert "belongs to another region" in command("run", west, "--direct").stderr

    for words in (
        ("export", west, "--out", out),
        ("report", west, "--out", tmp_path / "report.html"),
        ("solve", west),
        ("sweep", west, "--shelters", "1,2"),
        ("compare", west),
        ("why-not", west, "B"),
    ):
        result = command(*words)
        assert (result.returncode, result.stdout) == (2, "")
        assert "does not match the region of" in result.stderr

    monkeypatch.setattr(regions, "EAST", regions.EAST - 2000)
    town(east.parent, "downloads")  # the same folder, now with the other region's files
    assert "does not match the region of" in command("solve", east).stderr
    assert "belongs to another region" in command("run", east, "--direct").stderr
