"""highground adopt"""

import argparse

from highground import stages
from highground.cli.plan_options import add_study
from highground.cli.plan_output import print_plan
from highground.plans.published import study_file


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study(parser)
    parser.add_argument("run", metavar="RUN", help="the id of a stored plan, or its name")
    parser.add_argument("--json", action="store_true", help="print the plan as JSON")


def main(arguments: argparse.Namespace) -> None:
    run_id = stages.adopt(study_file(arguments.study), arguments.run)
    kept = "This is now the latest plan. Each refresh keeps its shelters, until [plan] changes."
    print_plan(run_id, arguments, beside=kept)
