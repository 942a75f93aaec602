import json

import pytest

from highground.cli import main
from tests.inputs.conftest import town  # noqa: F401
from tests.report.conftest import browser, visit  # noqa: F401


@pytest.fixture
def check(town):  # noqa: F811
    """Run `check --map` on the town with some keys changed. Returns the file."""

    def run(exit_code=0, **changes):
        tables = dict(town.tables)
        for name, keys in changes.items():
            tables[name] = tables.get(name, {}) | keys if isinstance(keys, dict) else keys
        lines = (f"{key} = {_toml(value)}\n" for key, value in ({"name": "town"} | tables).items())
        study, out = town.folder / "study.toml", town.folder / "map.html"
        study.write_text("".join(lines), encoding="utf-8")
        assert main(["check", str(study), "--map", str(out)]) == exit_code
        return out

    return run


def _toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f'"{key}" = {_toml(each)}' for key, each in value.items()) + "}"
    return f"[{', '.join(map(_toml, value))}]" if isinstance(value, list) else json.dumps(value)
