"""How the commands that publish a plan end."""

import json
from collections.abc import Mapping
from pathlib import Path

from highground.database.connection import database_url, open_database, without_password
from highground.plans.summary import plan_record, plan_summary
from highground.terminal import show


def print_plan(
    run_id: int,
    as_json: bool,
    seconds: Mapping[str, float] | None = None,
    report: Path | None = None,
) -> None:
    """Print the plan. `seconds` are this command's own, where they differ from those stored."""
    with open_database().connect() as connection:
        if as_json:
            record = plan_record(connection, run_id)
            if seconds:
                record["seconds"] = seconds
            if report:
                record["report"] = str(report)
            print(json.dumps(record))
            return
        show(plan_summary(connection, run_id))
    show("")
    if seconds:
        show("Seconds:  " + ", ".join(f"{stage} {spent:.1f}" for stage, spent in seconds.items()))
    show(f"Database: {without_password(database_url())}")
    show(f'Query:    highground sql "select name, people from run_sites where run_id = {run_id}"')
    if report:
        show(f"Report:   {report}")
