"""The arguments that commands share, above all the flags that change a study's [plan]."""

import argparse
import os
import re
from collections.abc import Callable
from pathlib import Path
from types import NoneType
from typing import Any, Literal, get_args, get_origin, get_type_hints

from highground.errors import InputError
from highground.messages import LANGUAGES
from highground.study.plan_keys import PlanKeys
from highground.study.settings import PlanTable
from highground.terminal import printable


def ids(text: str) -> tuple[str, ...]:
    """ID,ID,... or a file that lists them."""
    # Path.is_file would raise for a list of ids that is too long to be a file's name.
    if os.path.isfile(text) or text.lower().endswith((".csv", ".txt", ".xlsx")):  # noqa: PTH113
        # Its readers are slow to import.
        from highground.inputs.layers.sites.ids import read_site_list

        try:
            return read_site_list(Path(text))
        except InputError as error:
            raise argparse.ArgumentTypeError(printable(str(error))) from None
    return tuple(part.strip() for part in text.split(",") if part.strip())


def weights(text: str) -> tuple[float, ...]:
    try:
        first, second, third = map(float, text.split(","))
    except ValueError:
        raise argparse.ArgumentTypeError("give three numbers, such as 0.5,0.25,0.25") from None
    return first, second, third


def sums(text: str) -> tuple[float, ...]:
    refuse_thousands(text)
    try:
        return tuple(map(float, text.split(",")))
    except ValueError:
        raise argparse.ArgumentTypeError("give a sum for each year, such as 2e6,2e6,3e6") from None


def refuse_thousands(text: str) -> None:
    """7,000,000 would be read as three sums."""
    if re.search(r",0\d", text):
        raise argparse.ArgumentTypeError("commas separate budgets, so write 7000000, not 7,000,000")


def whole_number(least: int, most: int) -> Callable[[str], int]:
    """The type of a flag that takes one in this range."""

    def number(text: str) -> int:
        if not text.isdecimal() or not least <= int(text) <= most:
            raise argparse.ArgumentTypeError(f"give a whole number from {least} to {most}")
        return int(text)

    return number


# How a value of each type is typed on the command line.
_FORMS: dict[object, dict[str, Any]] = {
    bool: {"action": argparse.BooleanOptionalAction},
    int: {"type": int, "metavar": "N"},
    float: {"type": float, "metavar": "X"},
    tuple[float, float, float]: {"type": weights, "metavar": "A,B,C"},
    tuple[float, ...]: {"type": sums, "metavar": "B,B,..."},
    tuple[str, ...]: {"type": ids, "metavar": "ID,...|FILE"},
}


def add_plan_options(parser: argparse.ArgumentParser, without: tuple[str, ...] = ()) -> None:
    """Add a flag for each key of [plan] but those that the command defines itself."""
    for key, hint in get_type_hints(PlanKeys).items():
        if key not in without:
            kind = get_args(hint)[0] if NoneType in get_args(hint) else hint
            form = {"choices": get_args(kind)} if get_origin(kind) is Literal else _FORMS[kind]
            flag = "--" + key.removesuffix("_s").replace("_", "-")
            meaning = PlanTable.model_fields[key].description
            parser.add_argument(flag, dest=f"plan_{key}", help=meaning, **form)


def file_ending_in(*suffixes: str) -> Callable[[str], Path]:
    """An argument type for a file with one of these suffixes. The first is the usual one."""

    def convert(path: str) -> Path:
        if Path(path).suffix.lower() not in suffixes:
            raise argparse.ArgumentTypeError(f"give a file name that ends in {suffixes[0]}")
        return Path(path)

    return convert


def add_study(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("study", metavar="STUDY", help="a study file, or a study's name")


def add_run(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--run", type=int, metavar="ID", help="a stored plan (default: the latest)")


def add_language(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--lang", choices=LANGUAGES, default="en", help="the language of results")


def plan_changes(arguments: argparse.Namespace) -> dict[str, Any]:
    given = {key: getattr(arguments, f"plan_{key}", None) for key in PlanTable.model_fields}
    return {key: value for key, value in given.items() if value is not None}
