"""highground solve"""

import argparse

from highground.cli.plan_options import add_plan_options, add_study, plan_changes
from highground.cli.plan_output import print_plan
from highground.plans.planner import solve


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study(parser)
    add_plan_options(parser)
    parser.add_argument("--write-model", metavar="F.lp", help="also write the model, in LP format")
    parser.add_argument("--json", action="store_true", help="print the plan as JSON")


def main(arguments: argparse.Namespace) -> None:
    run_id = solve(arguments.study, write_model=arguments.write_model, **plan_changes(arguments))
    print_plan(run_id, arguments)
