"""The flags that change a study's [plan], shared by the commands that solve."""

import argparse
import os
from pathlib import Path
from typing import Any

from highground.errors import InputError
from highground.terminal import printable


def ids(text: str) -> tuple[str, ...]:
    """ID,ID,... or a file that lists them."""
    # Path.is_file would raise for a list of ids that is too long to be a file's name.
    if os.path.isfile(text) or text.lower().endswith((".csv", ".txt", ".xlsx")):  # noqa: PTH113
        from highground.inputs.site_list import read_site_list  # its readers are slow to import

        try:
            return read_site_list(Path(text))
        except InputError as error:
            raise argparse.ArgumentTypeError(printable(str(error))) from None
    return tuple(part.strip() for part in text.split(",") if part.strip())


def weights(text: str) -> tuple[float, ...]:
    """A,B,C"""
    try:
        first, second, third = map(float, text.split(","))
    except ValueError:
        raise argparse.ArgumentTypeError("give three numbers, such as 0.5,0.25,0.25") from None
    return first, second, third


_FLAGS: dict[str, dict[str, Any]] = {
    "model": {"choices": ["risk", "coverage"], "help": "least risk, or most people"},
    "weights": {
        "type": weights,
        "metavar": "A,B,C",
        "help": "of population, shelter and walk risk",
    },
    "budget": {"type": float, "metavar": "B", "help": "spend at most this"},
    "shelters": {"type": int, "metavar": "N", "help": "build at most this many"},
    "sites": {"type": ids, "metavar": "ID,...|FILE", "help": "build exactly these candidates"},
    "require": {"type": ids, "metavar": "ID,...|FILE", "help": "candidates that must be built"},
    "exclude": {"type": ids, "metavar": "ID,...|FILE", "help": "candidates that must not be built"},
    "fill": {"action": argparse.BooleanOptionalAction, "help": "seat others in spare places"},
    "floods": {"choices": ["expected", "regret"], "help": "what to optimise over several floods"},
    "time_limit_s": {"type": float, "metavar": "S", "help": "then take the best plan found"},
    "gap": {"type": float, "metavar": "G", "help": "stop within this share of the optimum"},
}


def add_plan_options(parser: argparse.ArgumentParser, without: tuple[str, ...] = ()) -> None:
    """Add a flag for each key of [plan] but those that the command defines itself."""
    for key, options in _FLAGS.items():
        if key not in without:
            flag = "--time-limit" if key == "time_limit_s" else f"--{key}"
            parser.add_argument(flag, dest=f"plan_{key}", **options)


def add_study(parser: argparse.ArgumentParser) -> None:
    """Add the argument STUDY."""
    parser.add_argument(
        "study", metavar="STUDY", help="a study file, or the name of one already run"
    )


def plan_changes(arguments: argparse.Namespace) -> dict[str, Any]:
    """The keys of [plan] that the flags set."""
    given = {key: getattr(arguments, f"plan_{key}", None) for key in _FLAGS}
    return {key: value for key, value in given.items() if value is not None}
