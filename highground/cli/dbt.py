import argparse

from highground.cli.plan_options import add_study
from highground.present.lineage import published_package
from highground.service.dbt_command import run_dbt
from highground.service.studies import study_file


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study(parser)
    words = "what follows `dbt`, such as: test, build, ls, show --select MODEL, docs generate"
    parser.add_argument("words", nargs=argparse.REMAINDER, metavar="ARGS", help=words)


def main(arguments: argparse.Namespace) -> int:
    return run_dbt(study_file(arguments.study), arguments.words or ["--help"], published_package)
