"""highground run"""

import argparse
from pathlib import Path

from highground.cli.plan_options import add_study
from highground.cli.plan_output import print_plan
from highground.plans.published import study_file
from highground.stages import Build


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study(parser)
    add_run_options(parser)


def main(arguments: argparse.Namespace) -> None:
    run_and_print(study_file(arguments.study), arguments)


def add_run_options(parser: argparse.ArgumentParser) -> None:
    """The flags that `run` and `demo` share."""
    parser.add_argument("--direct", action="store_true", help="call the stages without Prefect")
    parser.add_argument("--force", action="store_true", help="redo even what has not changed")
    parser.add_argument("--no-report", action="store_true", help="do not write the HTML report")
    parser.add_argument("--json", action="store_true", help="print the plan as JSON")


def run_and_print(file: Path, arguments: argparse.Namespace) -> None:
    """Run a study file, write its report, and print its plan."""
    with Build(file, force=arguments.force) as build:
        build.finish()
    print_plan(build.published_run_id, arguments.json, build.seconds)
