"""A case changes one key of a study, and says what one result is before and after."""

import tomllib
from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass, field
from hashlib import sha256
from typing import Any, get_args

import pytest
from pydantic import BaseModel

from highground.study import Study
from tests.regions import write_study


@dataclass(frozen=True)
class Case:
    key: str  # such as "walking.radius_m"
    value: Any
    result: Callable
    before: Any
    after: Any
    given: dict = field(default_factory=dict)  # keys that both studies have

    def studies(self, file):
        """The unchanged and the changed study, written beside `file`."""
        unchanged = edited(file, self.given, "unchanged.toml", renamed=True)
        return unchanged, edited(unchanged, {self.key: self.value}, "changed.toml")


def each(cases):
    return pytest.mark.parametrize("case", cases, ids=lambda case: case.key)


def edited(file, changes, file_name, renamed=False):
    """A copy of a study file with some keys set. Of several floods or designs, the first is set.

    A renamed copy is a study of its own in the database, so it finds no other copy's results.
    """
    study = tomllib.loads(file.read_text("utf-8"))
    for key, value in deepcopy(changes).items():
        *tables, last = key.split(".")
        table = study
        for name in tables:
            table = table.setdefault(name, {})
            table = table[0] if isinstance(table, list) else table
        if value is None:
            del table[last]
        else:
            table[last] = value
    if renamed:
        study["name"] += " " + sha256(repr(changes).encode()).hexdigest()[:8]
    return write_study(file.with_name(file_name), study)


def keys_of(model=Study, prefix=""):
    """Every key that a study file may have, with its type."""
    for name, about in model.model_fields.items():
        if table := _table_in(about.annotation):
            yield from keys_of(table, f"{prefix}{name}.")
        else:
            yield prefix + name, about.annotation


def _table_in(annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_table_in, get_args(annotation))), None)
