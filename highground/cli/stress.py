import argparse

from highground.analyses import stress
from highground.cli.plan_options import add_run, add_study, whole_number
from highground.cli.plan_output import add_output_options, print_result
from highground.cli.sweep import fan_out_for
from highground.present.records import stress_record
from highground.present.text.stress import stress_text
from highground.study.ranges import MOST_DRAWS, MOST_SEED


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study(parser)
    add_run(parser)
    add, draws = parser.add_argument, "how many draws to solve (default: [stress] draws, or 100)"
    add("--draws", type=whole_number(1, MOST_DRAWS), metavar="N", help=draws)
    add("--seed", type=whole_number(0, MOST_SEED), metavar="N", help="for other draws")
    add("--dask", metavar="ADDRESS", help="solve on this Dask scheduler's workers")
    add_output_options(parser)


def main(arguments: argparse.Namespace) -> None:
    given = {"run_id": arguments.run, "draws": arguments.draws, "seed": arguments.seed}
    stress_id = stress(arguments.study, **given, fan_out=fan_out_for(arguments.dask))
    print_result(arguments, stress_id, stress_record, stress_text)
