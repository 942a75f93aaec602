"""The settings and files behind a run, as the page lists them."""

import json
from collections.abc import Iterator
from pathlib import PureWindowsPath
from typing import Any

_FIRST = ("plan", "fairness", "walking", "shelters", "design", "upgrade", "risk", "grid")
_PATHS = ("path", "walking_path")


def setting_tables(settings: dict[str, Any]) -> Iterator[tuple[str, list[tuple[str, str]]]]:
    """Each table of the study file with the keys that have a value, written as in that file."""
    for name in (*_FIRST, *sorted(settings.keys() - set(_FIRST))):
        value = settings.get(name)
        for table in value if isinstance(value, list) else [value]:
            if isinstance(table, dict) and (keys := list(_keys(table))):
                is_one_of_many = isinstance(value, list) and len(value) > 1
                yield f"[[{name}]]" if is_one_of_many or name == "design" else f"[{name}]", keys


def _keys(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in sorted(table.items()):
        if value is None or value == []:
            continue
        if isinstance(value, dict):
            yield from _keys(value, f"{prefix}{key}.")
        else:
            yield prefix + key, json.dumps(_shown(value, key in _PATHS), ensure_ascii=False)


def _shown(value: Any, is_path: bool) -> Any:
    if is_path and isinstance(value, list):
        return [_shown(path, is_path) for path in value]
    if is_path:  # the page is sent to others, who have no use for the author's folders
        return PureWindowsPath(value).name  # parts at / and \\
    return int(value) if isinstance(value, float) and value.is_integer() else value
