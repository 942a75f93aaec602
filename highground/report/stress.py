"""The latest stress test of the report's plan."""

from dataclasses import dataclass
from typing import Any

from sqlalchemy import Row

from highground.report.source import Rows, Source


@dataclass(frozen=True)
class Stress:
    """Shelters are those of the design flood."""

    test: Row[Any]
    shelters: Rows
    sites: Rows
    assumptions: Rows  # the most important first


def read_stress(source: Source) -> Stress | None:
    if (test := source.ask("stress").one_or_none()) is None:
        return None
    parts = ("shelters", "sites", "assumptions")
    return Stress(test, *(source.ask(f"stress_{p}", stress_id=test.stress_id).all() for p in parts))
