"""What an export holds: the tables of one run, read from the snapshot it was solved on."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import partial
from typing import Any, Literal, NamedTuple

from psycopg import postgres
from sqlalchemy import Connection, CursorResult

from highground.database.meanings import doc, meanings_of
from highground.database.queries import execute, script_of
from highground.messages import Language
from highground.present.text.deaths import assumptions, death_figures
from highground.service.results import PlanResult

Kind = Literal["text", "integer", "number", "boolean"]
Value = str | int | float | bool | None


class Topic(NamedTuple):
    """One table of an export. The first line of sql/results/export/NAME.sql describes it."""

    geometry_type: str | None = None
    floods: Literal["design", "both", "several"] = "design"
    keep_empty: bool = False


# "both" adds a table NAME_by_flood where there are several floods; "several" exists only then.
TOPICS = {
    "shelters": Topic("Point", "both", True),
    "build_order": Topic("Point"),
    "exposure": Topic(floods="both"),
    "existing_shelters": Topic("Point", "both"),
    "districts": Topic("MultiPolygon", "both"),
    "district_exposure": Topic(floods="both"),
    "unserved": Topic(floods="both"),
    "floods": Topic(floods="several"),
    "lives": Topic(),
    "rule_costs": Topic(),
    "routes": Topic("LineString", "both", True),
    "cells": Topic("Polygon", "both"),
    "sites": Topic("Point"),
    "budget_curve": Topic(),
    "sweep_plans": Topic(),
    "sweep_groups": Topic(),
    "sweep_sites": Topic(),
    "comparison_plans": Topic(),
    "comparison_sites": Topic(),
    "why_not": Topic(),
    "found_site_gains": Topic(),
    "stress": Topic(),
    "stress_floods": Topic(floods="several"),
    "stress_shelters": Topic("Point", "both"),
    "stress_failures": Topic(floods="both"),
    "stress_sites": Topic("Point"),
    "stress_assumptions": Topic(),
    "stress_draws": Topic(),
    "hazard_classes": Topic(),
    "statistics": Topic(),
    "plan": Topic(),
    "settings": Topic(),
    "inputs": Topic(),
}
BY_FLOOD = "_by_flood"
NAMES = (*TOPICS, *(name + BY_FLOOD for name, topic in TOPICS.items() if topic.floods == "both"))

# A column read from a published relation means what its comment says. These are computed.
_MEANINGS = {
    "run_id": doc("run_id"),
    "lon": doc("lon"),
    "lat": doc("lat"),
    "people_unserved_in_deep_water": "Those in deep water who need a shelter, and get none.",
    "setting": "The table and key in the study file.",
    "value": "Its value in this plan.",
    "layer": "The table of the study file that names the file.",
    "file": "The name of the file.",
    "sha256": "The SHA-256 hash of its content.",
}
_TYPES: dict[Kind, str] = {"integer": "int2 int4 int8", "number": "float8", "boolean": "bool"}
_KINDS: dict[object, Kind] = {postgres.types[t].oid: k for k in _TYPES for t in _TYPES[k].split()}


class Column(NamedTuple):
    name: str
    kind: Kind
    meaning: str


_WORDS = (
    Column("dangers", "text", "What the plan leaves unsafe, one danger a line."),
    Column("deaths", "text", "The deaths that it avoids, as rounded ranges, one figure a line."),
    Column("assumptions", "text", "What every figure of deaths in this export rests on."),
    Column("accepted_doubts", "text", "The doubts that the study accepts, one a line."),
)


@dataclass(frozen=True)
class Table:
    """Rows, with a shape for each where the table is a map layer."""

    name: str
    purpose: str
    columns: list[Column]
    rows: list[tuple[Value, ...]]
    geometry_type: str | None = None
    shapes: tuple[str | None, ...] = ()  # hexadecimal EWKB, in EPSG:4326

    def records(self) -> list[dict[str, Any]]:
        names = [column.name for column in self.columns]
        return [dict(zip(names, row, strict=True)) for row in self.rows]


def read_tables(connection: Connection, plan: PlanResult, t: Language) -> dict[str, Table]:
    """The tables that apply to a run, in the order of TOPICS, and then those by flood."""
    ask = partial(execute, connection, run_id=plan.run.run_id, snapshot_id=plan.run.snapshot_id)
    floods, tables = list(ask("results/export/flood_names").scalars()), {}
    for name in NAMES:
        topic = TOPICS[query := name.removesuffix(BY_FLOOD)]
        is_by_flood = name != query or topic.floods == "several"
        if is_by_flood and not floods[1:]:
            continue
        with ask(f"results/export/{query}", floods=floods if is_by_flood else floods[:1]) as result:
            columns, names = _columns(connection, result), list(result.keys())
            kept, rows = [names.index(column.name) for column in columns], result.all()
        purpose = script_of(f"results/export/{query}").partition("\n")[0].removeprefix("-- ")
        if rows or topic.keep_empty:
            tables[name] = Table(
                name,
                purpose + (", flood by flood." if name != query else "."),
                columns,
                [tuple(_plain(row[at]) for at in kept) for row in rows],
                topic.geometry_type,
                tuple(row.geom for row in rows) if topic.geometry_type else (),
            )
    return tables | {"plan": _with_words(tables["plan"], plan, t)}


def _with_words(table: Table, plan: PlanResult, t: Language) -> Table:
    run, has_money = plan.run, plan.lives is not None and plan.lives.present_cost is not None
    (row,) = table.records()
    row["notes"] = _plain([t.written(note) for note in run.coded(run.notes)])
    words = (
        [danger.worded(t) for danger in plan.dangers],
        [t("unit.named", label=label, value=shown) for label, shown in death_figures(plan, t)],
        [assumptions(run, t, of_money=has_money)],
        [notice.message for notice in plan.accepted_doubts],
    )
    rows = [(*row.values(), *map(_plain, words))]
    return replace(table, columns=[*table.columns, *_WORDS], rows=rows)


def _columns(connection: Connection, result: CursorResult[Any]) -> list[Column]:
    """Each name once: a query may list columns for their order, and end in * for any others."""
    kinds = {name: _KINDS.get(oid, "text") for name, oid, *_ in result.cursor.description}
    return [
        Column(name, kinds[name], meaning or _MEANINGS[name])
        for name, meaning in meanings_of(connection, result).items()
        if name not in ("fid", "geom", "route_id")
    ]


def _plain(value: Value | list[str] | datetime) -> Value:
    if isinstance(value, list):
        return "\n".join(value)
    if isinstance(value, datetime):
        return f"{value.astimezone(UTC):%Y-%m-%d %H:%M:%S} UTC"
    return value
