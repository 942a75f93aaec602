"""Reading the folder that [dbt] path names, which needs no database."""

import os
import shutil

import pytest

from highground import cli
from highground.errors import InputError
from highground.inputs.layers.dbt_folder import read_own_folder
from highground.study import read_study
from tests.analysts.hamlet import Hamlet


@pytest.fixture
def unrun(tmp_path):
    return Hamlet(tmp_path, "unrun")


def read(file):
    return read_own_folder(read_study(file))


def test_the_hash_follows_names_and_content_but_not_dates_or_places(unrun, tmp_path_factory):
    first = read(unrun.with_own({"tests/a.sql": "select 1"})).hash
    os.utime(unrun.own / "tests/a.sql", (0, 0))
    moved = shutil.copytree(unrun.file.parent, tmp_path_factory.mktemp("moved") / "there")

    assert read(moved / "study.toml").hash == first
    assert read(unrun.with_own({"tests/a.sql": "select 2"})).hash != first
    assert read(unrun.with_own({"tests/b.sql": "select 1"})).hash != first


def test_a_file_that_dbt_would_pass_over_is_named(unrun):
    passed_over = ["dbt_project.yml", "seeds/d.sql", "test/b.sql", "tests/c.sql.txt", "tests/e.SQL"]
    harmless = ["README.md", "data.csv", ".git/hook.sql", "tests/.DS_Store", "tests/a.sql~"]

    folder = read(
        unrun.with_own(dict.fromkeys(["tests/a.sql", *passed_over, *harmless], "select 1"))
    )

    assert list(folder.files) == ["tests/a.sql"]
    assert list(folder.unused) == passed_over


def test_an_empty_test_is_named_since_dbt_would_pass_over_it(unrun):
    folder = read(unrun.with_own({"tests/a.sql": "select 1", "tests/b.sql": " \n"}))

    assert folder.unused == ("tests/b.sql",)


def test_a_linked_folder_and_a_file_from_windows_are_read(unrun, tmp_path):
    file = unrun.with_own({"macros/a.sql": "-- nothing yet"})
    (tmp_path / "shared").mkdir()
    (tmp_path / "shared/b.sql").write_bytes("\ufeff-- é\r\nselect 1".encode())
    (unrun.own / "tests").symlink_to(tmp_path / "shared")

    assert read(file).files["tests/b.sql"] == "-- é\nselect 1"


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (shutil.rmtree, "No such file"),
        (lambda own: (own / "tests").rename(own / "test"), "nothing for dbt to run"),
        (lambda own: (own / "tests/a.sql").write_text("é", "utf-16"), r"a\.sql is not UTF-8"),
        (lambda own: (own / "tests/b.sql").symlink_to("gone"), r"b\.sql: No such file"),
    ],
)
def test_a_folder_that_cannot_be_used_is_refused(unrun, spoil, cause, capsys):
    file = unrun.with_own({"tests/a.sql": "select 1"})
    spoil(unrun.own)

    with pytest.raises(InputError, match=cause):
        read(file)
    assert cli.main(["check", str(file)]) == 2
    assert "[dbt] path" in capsys.readouterr().err


@pytest.mark.parametrize("number", ["1346,5", "1,346", "1.346,5", "-0,5", ",5", " 12,5 %", "€1,5"])
def test_a_number_in_a_seed_that_dbt_would_read_without_its_comma_is_refused(unrun, number):
    file = unrun.with_own({"seeds/census.csv": f'town,people\nLot,7\nAnse,"{number}"\n'})

    with pytest.raises(InputError, match=rf'census\.csv, line 3: .* "{number}"'):
        read(file)


def test_so_is_one_in_a_seed_with_semicolons(unrun):
    with pytest.raises(InputError, match=r'line 2: .* "1346,5"'):
        read(unrun.with_own({"seeds/census.csv": "town;people\nAnse;1346,5\n"}))


def test_other_commas_in_a_seed_are_kept(unrun):
    seed = 'town,people,homes\n"Anse, zone 1,2",1346.5,346\n'

    assert read(unrun.with_own({"seeds/census.csv": seed})).files == {"seeds/census.csv": seed}


def test_check_says_that_a_named_folder_is_code(unrun, capsys):
    def checked(file):
        assert cli.main(["check", str(file)]) == 0
        return capsys.readouterr().out

    named = checked(unrun.with_own({"tests/a.sql": "{{ broken", "test/b.sql": ""}))

    assert "mine/ has 1 file in tests/\n    This folder is code." in named
    assert "not used: test/b.sql" in named
    assert "[dbt]" not in checked(unrun.write())
