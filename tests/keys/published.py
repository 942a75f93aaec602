"""All that a run published, and ways to pick one result from it."""

import json

from sqlalchemy import text

_IDS_AND_TIMES = ["fid", "snapshot_id", "run_id", "route_id", "created_at", "seconds"]
# The other views of a run only add these up, or pick their design flood.
_RUN_RELATIONS = [
    *("runs", "run_floods", "run_rule_costs", "unused_sites", "run_appraisal", "build_order"),
    *("flood_run_sites", "flood_assignments", "flood_unserved"),
]


def published(database, run_id):
    """The rows of each relation that describes the run or its snapshot, less ids and times."""
    with database.connect() as connection:
        snapshot_tables = connection.scalars(
            text(
                "select tablename from pg_tables "
                "where schemaname = 'highground' and tablename like 'snapshot%'"
            )
        ).all()
        snapshot_id = connection.scalar(
            text("select snapshot_id from highground.runs where run_id = :id"), {"id": run_id}
        )
        tables = {
            name: rows(connection, f"select * from highground.{name} where {own}", _IDS_AND_TIMES)
            for names, own in (
                (snapshot_tables, f"snapshot_id = {snapshot_id}"),
                (_RUN_RELATIONS, f"run_id = {run_id}"),
            )
            for name in names
        }
    # Drift is about the snapshot before, which a forced run no longer has.
    (run,) = tables["runs"]
    run["warnings"] = [warning for warning in run["warnings"] if "drift" not in warning]
    # A snapshot serves many plans, and keeps the settings of its first. Each run has its own.
    (snapshot,) = tables["snapshots"]
    del (
        snapshot["settings"]["plan"],
        snapshot["settings"]["fairness"],
        snapshot["settings"]["lives"],
        snapshot["settings"]["dbt"],
        snapshot["settings"]["stress"],
    )
    return tables


def rows(connection, query, without=()):
    """A query's rows in a fixed order. Numbers are rounded, as sums are added in any order."""
    found = connection.scalars(
        text(f"select cast(to_jsonb(t) - cast(:without as text[]) as text) from ({query}) as t"),
        {"without": list(without)},
    )
    return sorted((json.loads(row, parse_float=_rounded) for row in found), key=repr)


def _rounded(digits):
    return float(f"{round(float(digits), 10):.9g}")


def one(relation, column, **where):
    """The value in the only row that matches."""

    def result(tables):
        (row,) = _matching(tables[relation], where)
        return row[column]

    return result


def by(relation, key, column, **where):
    """The values of the rows that match, by another column."""
    return lambda tables: {row[key]: row[column] for row in _matching(tables[relation], where)}


def cells(column):
    """The value of each cell, from west to east."""
    return lambda tables: [
        row[column] for row in sorted(tables["snapshot_cells"], key=lambda row: row["x"])
    ]


def site(site_id, column):
    return one("snapshot_sites", column, site_id=site_id)


def walk(site_id, column="walk_hours"):
    return one("snapshot_paths", column, site_id=site_id)


def sites_in_reach(tables):
    return sorted(row["site_id"] for row in tables["snapshot_paths"])


def _matching(found, where):
    return [row for row in found if where.items() <= row.items()]
