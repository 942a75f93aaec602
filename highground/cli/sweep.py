import argparse
import math
from functools import partial

from highground.analyses import sweep
from highground.cli.plan_options import (
    add_plan_options,
    add_study,
    plan_changes,
    refuse_thousands,
    weights,
)
from highground.cli.plan_output import add_output_options, print_result
from highground.database.connection import open_database
from highground.events import say, warn
from highground.present.records import sweep_records
from highground.present.text.sweep import sweep_text, sweep_warnings
from highground.service.analyses.sweep import MOST_PLANS
from highground.solver import PAPER_WEIGHTS
from highground.solver.fan_out import FanOut, on_cores

_STEPS_OF_A_RANGE = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study(parser)
    vectors = "the paper's 25 vectors, all that sum to 1 in steps of STEP, or one; may be repeated"
    many = partial(parser.add_argument, action="extend", default=[])
    many("--weights", type=weight_vectors, metavar="paper|grid:STEP|A,B,C", help=vectors)
    limit = partial(parser.add_mutually_exclusive_group().add_argument, default=[])
    limit("--shelters", type=counts, metavar="6,12|4..20[:STEP]")
    limit("--budget", type=budgets, metavar="B,B|LOW..HIGH[:STEP]")
    least_cost = "the least cost of sheltering each share of the need"
    limit("--cover-share", type=shares, metavar="0.5,0.9|LOW..HIGH[:STEP]", help=least_cost)
    add_plan_options(parser, without=("weights", "shelters", "budget", "cover_share"))
    parser.add_argument("--dask", metavar="ADDRESS", help="solve on this Dask scheduler's workers")
    add_output_options(parser)


def main(arguments: argparse.Namespace) -> None:
    say("Solving the plans of the sweep.")
    sweep_id = sweep(
        arguments.study,
        weights=arguments.weights,
        shelters=arguments.shelters,
        budgets=arguments.budget,
        cover_shares=arguments.cover_share,
        fan_out=fan_out_for(arguments.dask),
        **plan_changes(arguments),
    )
    print_result(arguments, sweep_id, sweep_records, sweep_text)
    with open_database().connect() as connection:
        for warning in sweep_warnings(connection, sweep_id):
            warn(warning)


def weight_vectors(text: str) -> list[tuple[float, ...]]:
    """paper, grid:STEP, or A,B,C;A,B,C"""
    if text == "paper":
        return list(PAPER_WEIGHTS)
    if not text.startswith("grid:"):
        return [weights(vector) for vector in text.split(";")]
    step = float(text.removeprefix("grid:"))
    if not (0.02 <= step <= 1 and math.isclose((parts := round(1 / step)) * step, 1)):
        raise argparse.ArgumentTypeError("the step must divide 1 and be 0.02 or more, like 0.25")
    return [
        (a / parts, b / parts, (parts - a - b) / parts)
        for a in range(parts + 1)
        for b in range(parts + 1 - a)
    ]


def counts(text: str) -> list[int]:
    """6,12 or 4..20 or 4..20:2"""
    numbers = _series(text, step=1)
    if not all(number.is_integer() for number in numbers):
        raise argparse.ArgumentTypeError("shelters are counted in whole numbers")
    return [int(number) for number in numbers]


def budgets(text: str) -> list[float]:
    """2e6,7e6 or 2e6..7e6 or 2e6..7e6:1e6"""
    refuse_thousands(text)
    return _series(text, step=None)


def shares(text: str) -> list[float]:
    """0.5,0.9 or 0.5..1 or 0.5..1:0.25"""
    return [round(share, 12) for share in _series(text, step=None)]


def _series(text: str, step: float | None) -> list[float]:
    return [number for part in text.split(",") for number in _range(part, step)]


def _range(text: str, step: float | None) -> list[float]:
    if ".." not in text:
        return [float(text)]
    span, _, given_step = text.partition(":")
    low, high = map(float, span.split(".."))
    step = float(given_step) if given_step else step or (high - low) / _STEPS_OF_A_RANGE or 1
    if not (step > 0 and 0 <= (high - low) / step <= MOST_PLANS):
        raise argparse.ArgumentTypeError(f"a range must rise, in at most {MOST_PLANS:,} steps")
    return [low + count * step for count in range(math.floor((high - low) / step + 1e-9) + 1)]


def fan_out_for(dask: str | None) -> FanOut:
    """Share work among this machine's cores, or the workers of that Dask scheduler."""
    if dask is None:
        return on_cores
    from highground.flows.dask import on_dask

    return partial(on_dask, dask)
