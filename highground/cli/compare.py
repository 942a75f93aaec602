import argparse

from highground.analyses import compare
from highground.cli.plan_options import add_plan_options, ids, plan_changes
from highground.cli.plan_output import add_output_options, print_result
from highground.present.records import comparison_records
from highground.present.text.comparison import comparison_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("study", nargs="?", metavar="STUDY", help="whose plan is compared")
    most_people = "with the plan for the most people (the default, but for the lives model)"
    add("--coverage", action="store_true", help=most_people)
    given = "with a given list of candidates; may be repeated"
    add("--sites", type=ids, action="append", default=[], metavar="ID,...|FILE", help=given)
    stored = "with stored runs; two or more alone are compared with each other"
    add("--runs", type=run_ids, default=[], metavar="RUN,...", help=stored)
    add_plan_options(parser, without=("sites",))
    add_output_options(parser)


def main(arguments: argparse.Namespace) -> None:
    rivals = {"given": arguments.sites, "runs": arguments.runs, "coverage": arguments.coverage}
    comparison_id = compare(arguments.study, **rivals, **plan_changes(arguments))
    print_result(arguments, comparison_id, comparison_records, comparison_text)


def run_ids(text: str) -> list[int]:
    return [int(part) for part in text.split(",")]
