import argparse

from highground.analyses import why_not
from highground.cli.plan_options import add_run, add_study, ids
from highground.cli.plan_output import add_output_options, print_result
from highground.present.records import why_not_records
from highground.present.text.comparison import why_not_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study(parser)
    parser.add_argument("sites", type=ids, metavar="ID,...|FILE", help="candidates, each in turn")
    add_run(parser)
    add_output_options(parser)


def main(arguments: argparse.Namespace) -> None:
    answers = why_not(arguments.study, arguments.sites, run_id=arguments.run)
    print_result(arguments, answers, why_not_records, why_not_text)
