"""A study file with a mistake fails by itself."""

import shutil

import pytest

from highground import stages
from highground.errors import InputError
from highground.flows.studies import distinct_files, own_name
from tests.faults.processes import complete
from tests.faults.tiny import TinyStudy

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def study(database, tmp_path_factory):
    study = TinyStudy(tmp_path_factory.mktemp("tiny"))
    stages.run(study.file)
    return study


@pytest.fixture
def twin(study, tmp_path):
    return shutil.copytree(study.file.parent, tmp_path / "twin") / "study.toml"


def test_a_single_pass_refreshes_the_good_file_and_names_each_bad_one(study, twin, tmp_path):
    (tmp_path / "syntax.toml").write_text("name = ")
    (tmp_path / "key.toml").write_text("nam = 'x'\n" + study.file.read_text())
    bad = [twin, *(tmp_path / f"{name}.toml" for name in ("syntax", "key", "missing")), "tinny"]
    result = complete("schedule", *bad, study.file, study.name, "--once")

    assert result.returncode == 2
    assert result.stdout.count("tiny: run") == 1
    message = result.stderr.partition("error: ")[2]
    assert all(str(file) in message for file in bad)
    assert f"{study.file} and {twin} are both named tiny" in message
    assert "Traceback" not in result.stderr


def test_a_name_stays_with_its_file_while_that_file_has_a_mistake(study, twin):
    files = distinct_files([str(twin), str(study.file)])
    content = study.file.read_text()
    try:
        study.file.write_text("name = ")
        with pytest.raises(InputError, match="are both named tiny"):
            own_name(str(twin), files)
        study.file.unlink()
        assert own_name(str(twin), files) == "tiny"
    finally:
        study.file.write_text(content)


def test_a_new_name_goes_to_the_first_file_that_has_it(study, tmp_path):
    _, first, second = files = [str(tmp_path / f"{name}.toml") for name in "abc"]
    (tmp_path / "a.toml").write_text("name = ")
    for name in "bc":
        (tmp_path / f"{name}.toml").write_text(study.file.read_text().replace("'tiny'", "'new'"))
    assert own_name(first, files) == "new"
    with pytest.raises(InputError, match="are both named new"):
        own_name(second, files)
