"""`make` picks a Python that Highground runs on, in a copy of the checkout with no environment."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
THIS_PYTHON = Path(sys.executable).resolve()
MINOR = sys.version_info.minor


@pytest.fixture
def machine(tmp_path):
    """Its python3 says that it is 3.14, and it has no other."""
    shutil.copytree(ROOT / "scripts", tmp_path / "scripts")
    for name in ("Makefile", "pyproject.toml", "constraints.txt"):
        shutil.copy(ROOT / name, tmp_path)
    (tmp_path / "bin").mkdir()
    for name in ("bash", "dirname", "make", "sed"):
        (tmp_path / "bin" / name).symlink_to(shutil.which(name))
    too_new = tmp_path / "bin/python3"
    too_new.write_text(
        f'#!/bin/sh\nexec "{THIS_PYTHON}" -c "import sys; sys.version_info = (3, 14, 0); $3"\n'
    )
    too_new.chmod(0o755)
    return tmp_path


def run(machine, *words, **settings):
    settings |= {"PATH": f"{machine}/bin", "HOME": machine}
    return subprocess.run(words, cwd=machine, env=settings, capture_output=True, text=True)


def install(machine, place):
    (machine / place).parent.mkdir(parents=True, exist_ok=True)
    (machine / place).symlink_to(THIS_PYTHON)


@pytest.mark.parametrize(
    "place", [f"bin/python3.{MINOR}", f".pyenv/versions/3.{MINOR}.1/bin/python", ".venv/bin/python"]
)
def test_another_python_is_found_when_python3_is_too_new(machine, place):
    install(machine, place)
    assert run(machine, "scripts/find-python").stdout == f"{THIS_PYTHON}\n"


def test_a_named_python_is_used_wherever_it_is(machine):
    install(machine, "elsewhere/snake")
    found = run(machine, "scripts/find-python", PYTHON=machine / "elsewhere/snake")
    assert found.stdout == f"{THIS_PYTHON}\n"


def test_a_named_python_that_is_too_new_is_refused_and_not_replaced(machine):
    install(machine, f"bin/python3.{MINOR}")
    result = run(machine, "make", "install", "PYTHON=python3")
    assert result.returncode == 2
    assert "needs Python 3.11 to 3.13, and PYTHON=python3 is not one" in result.stderr


def test_make_installs_nothing_without_a_python_in_range(machine):
    result = run(machine, "make", "demo")
    assert result.returncode == 2
    assert "needs Python 3.11 to 3.13, and none was found" in result.stderr
    assert not (machine / ".venv").exists()


def test_an_environment_made_by_a_python_that_is_too_new_is_made_again(machine):
    install(machine, f"bin/python3.{MINOR}")
    (machine / ".venv/bin").mkdir(parents=True)
    (machine / ".venv/pyvenv.cfg").touch()
    (machine / ".venv/bin/python").symlink_to(machine / "bin/python3")
    assert run(machine, "scripts/make-venv", ".venv").returncode == 0
    assert (machine / ".venv/bin/python").resolve() == THIS_PYTHON
