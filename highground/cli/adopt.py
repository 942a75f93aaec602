import argparse

from highground import stages
from highground.cli.plan_options import add_study
from highground.cli.plan_output import add_output_options, print_plan
from highground.service.studies import study_file


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study(parser)
    parser.add_argument("run", metavar="RUN", help="the id of a stored plan, or its name")
    add_output_options(parser)


def main(arguments: argparse.Namespace) -> None:
    run_id = stages.adopt(study_file(arguments.study), arguments.run)
    kept = "This is now the latest plan. Each refresh keeps its shelters, until [plan] changes."
    print_plan(run_id, arguments, beside=kept)
