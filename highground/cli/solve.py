import argparse
import shlex

from highground.cli.plan_options import add_plan_options, add_study, plan_changes
from highground.cli.plan_output import add_output_options, print_plan
from highground.service.session import solve
from highground.terminal import show


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study(parser)
    add_plan_options(parser)
    parser.add_argument("--name", help="a name to store with the plan")
    parser.add_argument("--write-model", metavar="F.lp", help="also write the model, in LP format")
    add_output_options(parser)


def main(arguments: argparse.Namespace) -> None:
    own = {"name": arguments.name, "write_model": arguments.write_model}
    run_id = solve(arguments.study, **own, **plan_changes(arguments))
    print_plan(run_id, arguments)
    if not arguments.json:
        study = shlex.quote(arguments.study)
        show(f"See it:   highground report {study} --run {run_id}")
        show(f"Adopt it: highground adopt {study} {run_id}  # until then, the latest plan stays")
