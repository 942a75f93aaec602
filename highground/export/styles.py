"""QGIS styles. The colours are Okabe and Ito's, and ColorBrewer's: safe for colour-blind eyes."""

from collections.abc import Mapping
from importlib.resources import files
from typing import NamedTuple

from jinja2 import Environment, StrictUndefined

from highground.export.contents import BY_FLOOD, Column, Table, Value

BLUE, SKY, GREEN, VERMILLION, BLACK = "#0072b2", "#56b4e9", "#009e73", "#d55e00", "#000000"
GREY, PALE, WHITE = "#777777", "#f2f2f2", "#ffffff"
ORANGES = ("#fff7bc", "#fee391", "#fec44f", "#fe9929", "#cc4c02")
PURPLES = ("#dadaeb", "#bcbddc", "#9e9ac8", "#756bb1", "#54278f")


class Rule(NamedTuple):
    """One line of a legend: which features, and how they are drawn. Later rules lie on top."""

    label: str
    where: str
    symbol: Mapping[str, str | float]


def _marker(
    shape: str, colour: str, size_mm: float, outline: str = WHITE
) -> dict[str, str | float]:
    return {"name": shape, "color": colour, "size": size_mm, "outline_color": outline}


def _line(colour: str, width_mm: float, style: str = "solid") -> dict[str, str | float]:
    return {"line_color": colour, "line_width": width_mm, "line_style": style}


def _fill(colour: str) -> dict[str, str | float]:
    return {"color": colour, "outline_style": "no"}


def _classes(
    column: str, zero: str, breaks: tuple[float, ...], colours: tuple[str, ...]
) -> list[Rule]:
    rules = [Rule(zero, f"{column} = 0", _fill(PALE))]
    for low, high, colour in zip((0, *breaks), (*breaks, None), colours, strict=True):
        label = f"Over {low}" if high is None else f"{low} to {high}"
        where = f"{column} > {low}" + ("" if high is None else f" and {column} <= {high}")
        rules.append(Rule(label, where, _fill(colour)))
    return rules


_ROLES = [
    Rule("Existing shelter in use", "role = 'existing'", _marker("square", GREEN, 2.2)),
    Rule("Shelter to upgrade", "role = 'upgraded'", _marker("diamond", SKY, 4.6, BLACK)),
    Rule("New shelter", "role = 'new'", _marker("triangle", BLUE, 5.5, BLACK)),
]
_UNUSED = "role is null and kind"

# The first style of each layer is its default.
STYLES: dict[str, dict[str, list[Rule]]] = {
    "shelters": {"Shelters of the plan": _ROLES},
    "sites": {
        "All sites": [
            Rule(
                "Candidate, not built",
                f"{_UNUSED} = 'candidate'",
                _marker("circle", WHITE, 1.2, GREY),
            ),
            Rule("Existing, not used", f"{_UNUSED} = 'existing'", _marker("square", GREY, 1.4)),
            *_ROLES,
        ]
    },
    "routes": {
        "Danger on the way": [
            Rule("Within the depth limit", "not too_deep and not leave_early", _line(BLUE, 0.35)),
            Rule("No safe route: leave early", "leave_early", _line(BLACK, 0.4, "dot")),
            Rule("Crosses water that is too deep", "too_deep", _line(VERMILLION, 0.35)),
        ]
    },
    "cells": {
        "Risk, from 0 to 1": _classes("risk_norm", "Least risk", (0.2, 0.4, 0.6, 0.8), PURPLES),
        "People with no shelter": _classes("people_unserved", "Nobody", (5, 20, 100, 500), ORANGES),
        "Hazard class": [
            Rule(name.capitalize(), f"hazard_class = '{name}'", _fill(colour))
            for name, colour in zip(
                ("safe", "low", "medium", "high"), (PALE, *ORANGES[::2]), strict=True
            )
        ],
    },
    "districts": {
        "Districts": [
            Rule("District", "true", {"style": "no", "outline_color": GREY, "outline_width": 0.4})
        ]
    },
}
_LABELS = {"shelters": "if(role = 'existing', null, name)", "districts": "district"}

# The table that QGIS reads styles from.
_COLUMNS = [
    *(Column(f"f_{name}", "text", "") for name in ("table_catalog", "table_schema", "table_name")),
    *(
        Column(name, "text", "")
        for name in ("f_geometry_column", "styleName", "styleQML", "styleSLD")
    ),
    Column("useAsDefault", "boolean", ""),
    *(Column(name, "text", "") for name in ("description", "owner", "ui", "update_time")),
]


def layer_styles(tables: Mapping[str, Table]) -> Table:
    """The styles of those tables that are map layers."""
    source = files("highground.export").joinpath("style.qml.j2").read_text(encoding="utf-8")
    template = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    ).from_string(source)
    floods = [row["flood"] for row in tables["floods"].records()] if "floods" in tables else []

    rows: list[tuple[Value, ...]] = []
    for name, table in tables.items():
        topic = name.removesuffix(BY_FLOOD)
        for at, (title, rules) in enumerate(STYLES.get(topic, {}).items()):
            qml = template.render(
                geometry_type=table.geometry_type,
                rules=rules,
                floods={flood: _is_flood(flood) for flood in floods if name != topic},
                label=_LABELS.get(name),
            )
            rows.append(("", "", name, "geom", title, qml, "", at == 0, title, "", None, None))
    return Table("layer_styles", "Styles for QGIS.", _COLUMNS, rows)


def _is_flood(name: str) -> str:
    """A QGIS expression, in which the user's name for the flood stays text."""
    escaped = name.replace("\\", "\\\\").replace("'", "''")
    return f"flood = '{escaped}'"
