"""What can be known of the team set-up from its files. tests/flows runs its commands."""

import re
import subprocess
import tomllib
from fnmatch import fnmatch
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parents[2]
TEXT = (ROOT / "docker-compose.yml").read_text()
SERVICES = yaml.safe_load(TEXT)["services"]
EXAMPLE = dict(re.findall(r"(?m)^(\w+)=(.*)", (ROOT / ".env.example").read_text()))


@pytest.mark.parametrize("name", SERVICES)
def test_each_service_has_a_health_check_and_ports_on_loopback_only(name):
    service = SERVICES[name]
    assert service["healthcheck"]["test"][0] == "CMD"
    assert [port for port in service.get("ports", []) if not port.startswith("127.0.0.1:")] == []
    for needed in service.get("depends_on", {}).values():
        assert needed == {"condition": "service_healthy"}


def test_no_password_has_a_default_or_stands_in_a_command():
    for service in SERVICES.values():
        assert "$" not in repr([service.get("command"), service["healthcheck"]])
        for key, value in service["environment"].items():
            if re.search("PASS|AUTH", key):
                required = re.fullmatch(r"(?:admin:)?\$\{(\w+):\?.*\}", value)
                assert required, key
                assert EXAMPLE[required[1]] == ""


def test_the_example_lists_every_variable_and_no_other():
    assert set(re.findall(r"\$\{(\w+)", TEXT)) == EXAMPLE.keys()


def test_the_image_is_given_all_that_the_package_needs_and_no_secret():
    everything, *rules = re.findall(r"(?m)^[^#\n].*", (ROOT / ".dockerignore").read_text())
    let_in = {rule[1:] for rule in rules if rule.startswith("!")}
    packaging = tomllib.loads((ROOT / "pyproject.toml").read_text())
    needed = {*packaging["tool"]["setuptools"]["package-dir"].values(), "constraints.txt"}
    assert everything == "*"
    assert needed | {packaging["project"]["readme"], "docker"} <= let_in
    assert not any(fnmatch(".env", rule) for rule in let_in)


def test_the_worker_says_so_when_it_has_no_studies(tmp_path):
    (tmp_path / "shared maps").mkdir()
    worker = ["sh", ROOT / "docker/worker.sh", tmp_path]
    result = subprocess.run(worker, capture_output=True, text=True)
    assert result.returncode == 2
    assert "STUDIES_FOLDER" in result.stderr
