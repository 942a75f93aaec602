"""What must change a snapshot's fingerprint, and what must not. Needs no database."""

import shutil

import pytest

from highground import stages
from tests.keys.cases import edited
from tests.keys.village import JOIN, row, write_csv, write_village


def fingerprint(study_file, changes):
    return stages.Build(edited(study_file, changes, "edited.toml")).refresh.fingerprint


@pytest.fixture
def study_file(tmp_path):
    """The village, with a file of one name in each of the folders a and b."""
    for folder, east in ("a", 0), ("b", 100):
        (tmp_path / "study" / folder).mkdir(parents=True)
        write_csv(tmp_path / "study" / folder / "rows.csv", row("flood", east))
    return edited(write_village(tmp_path / "study"), {"walking.routes": "safe"}, "safe.toml")


@pytest.mark.parametrize("name", ["rows.csv", "*.csv"])
@pytest.mark.parametrize(
    ("first", "second"), [("flood.path", "flood.walking_path"), ("population.path", f"{JOIN}.path")]
)
def test_it_matters_which_of_two_files_of_one_name_a_key_names(study_file, first, second, name):
    one_way = fingerprint(study_file, {first: f"a/{name}", second: f"b/{name}"})
    other_way = fingerprint(study_file, {first: f"b/{name}", second: f"a/{name}"})

    assert one_way != other_way


def test_a_study_may_move_away_from_the_files_that_it_names_in_full(study_file, tmp_path):
    outside = {
        layer: str(shutil.copy(study_file.with_name(f"{layer}.csv"), tmp_path))
        for layer in ("flood", "roads")
    }
    keys = {
        "flood": [
            {"name": "near", "weight": 1, "path": "a/rows.csv", "walking_path": "b/rows.csv"},
            {"name": "far", "weight": 1, "path": outside["flood"]},
        ],
        "roads.path": outside["roads"],
    }
    moved = shutil.copytree(study_file.parent, tmp_path / "archive" / "moved") / study_file.name

    assert fingerprint(moved, keys) == fingerprint(study_file, keys)
