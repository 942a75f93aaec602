import argparse

from highground.analyses import compare
from highground.cli.plan_options import add_plan_options, ids, plan_changes
from highground.cli.plan_output import add_output_options, print_result
from highground.present.records import comparison_records
from highground.present.text.comparison import comparison_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("study", nargs="?", metavar="STUDY", help="whose plan is compared")
    parser.add_argument(
        "--coverage",
        action="store_true",
        help="with the plan for the most people (the default, but for the lives model)",
    )
    parser.add_argument(
        "--sites",
        type=ids,
        action="append",
        default=[],
        metavar="ID,...|FILE",
        help="with a given list of candidates; may be repeated",
    )
    parser.add_argument(
        "--runs",
        type=run_ids,
        default=[],
        metavar="RUN,...",
        help="with stored runs; two or more alone are compared with each other",
    )
    add_plan_options(parser, without=("sites",))
    add_output_options(parser)


def main(arguments: argparse.Namespace) -> None:
    comparison_id = compare(
        arguments.study,
        given=arguments.sites,
        runs=arguments.runs,
        coverage=arguments.coverage,
        **plan_changes(arguments),
    )
    print_result(arguments, comparison_id, comparison_records, comparison_text)


def run_ids(text: str) -> list[int]:
    """RUN,RUN,..."""
    return [int(part) for part in text.split(",")]
