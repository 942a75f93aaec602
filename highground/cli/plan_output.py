"""How the commands that publish a plan end."""

import argparse
import json
from collections.abc import Mapping, Sequence
from pathlib import Path

from highground.database.connection import database_url, open_database, without_password
from highground.plans.record import plan_record
from highground.plans.summary import find_run, plan_brief, plan_summary
from highground.terminal import show, wrapped
from highground.wording import counted


def print_plan(
    run_id: int,
    arguments: argparse.Namespace,
    seconds: Mapping[str, float] | None = None,
    report: Path | None = None,
    warnings: Sequence[str] = (),
    beside: str = "",
) -> None:
    """Print the plan. `seconds` and `warnings` are this command's own, which are not stored.

    `beside` is a sentence about another plan.
    """
    with open_database().connect() as connection:
        if arguments.json:
            record = plan_record(connection, run_id)
            record["warnings"] = [*warnings, *record["warnings"]]
            if seconds:
                record["seconds"] = seconds
            if report:
                record["report"] = str(report)
            print(json.dumps(record))
            return
        show((plan_summary if arguments.verbose else plan_brief)(connection, run_id))
        count = len(warnings) + len(find_run(connection, run_id).warnings)
    for warning in warnings if arguments.verbose else ():
        show(wrapped(f"Warning: {warning}"))
    show(f"\n{wrapped(beside)}" if beside else "")
    if arguments.verbose:
        if seconds:
            show("Seconds:  " + ", ".join(f"{stage} {s:.1f}" for stage, s in seconds.items()))
        show(f"Database: {without_password(database_url())}")
    elif count:
        show(f"{counted(count, 'warning')}: see --verbose.")
    show(f'Query:    highground sql "select name, people from run_sites where run_id = {run_id}"')
    if report:
        show(f"Report:   {report}")
