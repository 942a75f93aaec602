"""How the commands that store plans end."""

import argparse
import json
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TypeVar

from sqlalchemy import Connection

from highground.cli.plan_options import add_language
from highground.database.connection import database_url, open_database, without_password
from highground.messages import Language
from highground.present.records import plan_record
from highground.present.text.plan import plan_brief, plan_in_full
from highground.service.results import read_result
from highground.terminal import show, wrapped

_Key = TypeVar("_Key")
_Reading = Callable[[Connection, _Key, Language], object]


def add_output_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    add_language(parser)


def print_result(
    arguments: argparse.Namespace, key: _Key, record: _Reading[_Key], text: _Reading[_Key]
) -> None:
    with open_database().connect() as connection:
        result = (record if arguments.json else text)(connection, key, Language(arguments.lang))
    show(json.dumps(result) if arguments.json else str(result))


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
        plan, t = read_result(connection, run_id), Language(arguments.lang)
    every_warning = [*warnings, *plan.run.warnings]
    if arguments.json:
        own = {"warnings": every_warning, "seconds": seconds or plan.run.seconds}
        show(json.dumps(plan_record(plan, t) | own | ({"report": str(report)} if report else {})))
        return
    show((plan_in_full if arguments.verbose else plan_brief)(plan, t))
    for warning in warnings if arguments.verbose else ():
        show(wrapped(t.labelled("about.warning", warning)))
    show(f"\n{wrapped(beside)}" if beside else "")
    if arguments.verbose:
        if seconds:
            show("Seconds:  " + ", ".join(f"{stage} {s:.1f}" for stage, s in seconds.items()))
        show(f"Database: {without_password(database_url())}")
    elif every_warning:
        show(t("text.warnings", n=len(every_warning)))
    show(f'Query:    highground sql "select name, people from run_sites where run_id = {run_id}"')
    if report:
        show(f"Report:   {report}")
