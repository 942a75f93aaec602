"""highground stress"""

import argparse
import json
from functools import partial

from highground.analyses import stress
from highground.analyses.stress_summary import stress_record, stress_text
from highground.cli.plan_options import add_study, whole_number
from highground.database.connection import open_database
from highground.solver.fan_out import FanOut, on_cores
from highground.study.ranges import MOST_DRAWS, MOST_SEED
from highground.terminal import show


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study(parser)
    parser.add_argument("--run", type=int, metavar="ID", help="the plan (default: the latest)")
    parser.add_argument(
        "--draws",
        type=whole_number(1, MOST_DRAWS),
        metavar="N",
        help="how many draws of the evidence to solve (default: [stress] draws, or 100)",
    )
    parser.add_argument(
        "--seed", type=whole_number(0, MOST_SEED), metavar="N", help="for other draws"
    )
    parser.add_argument("--dask", metavar="ADDRESS", help="solve on this Dask scheduler's workers")
    parser.add_argument("--json", action="store_true", help="print the test as JSON")


def main(arguments: argparse.Namespace) -> None:
    fan_out: FanOut = on_cores
    if arguments.dask is not None:
        from highground.flows.dask import on_dask

        fan_out = partial(on_dask, arguments.dask)
    stress_id = stress(
        arguments.study,
        run_id=arguments.run,
        draws=arguments.draws,
        seed=arguments.seed,
        fan_out=fan_out,
    )
    with open_database().connect() as connection:
        if arguments.json:
            print(json.dumps(stress_record(connection, stress_id)))
        else:
            show(stress_text(connection, stress_id))
