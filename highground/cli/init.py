"""`highground init`: draft a study file from a folder of downloads."""

import argparse
import shlex
from pathlib import Path

from highground.errors import InputError
from highground.events import say
from highground.terminal import show


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", metavar="DIR", nargs="?", type=Path, default=Path(), help="default: this folder"
    )
    parser.add_argument("--out", metavar="FILE", type=Path, help="default: DIR/study.toml")


def main(arguments: argparse.Namespace) -> None:
    folder: Path = arguments.folder
    out: Path = arguments.out or folder / "study.toml"
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Name the one that holds your downloads.")
    if out.exists():
        raise InputError(f"{out} exists, and was not changed. Name another file with --out.")
    from highground.inputs.draft.study_text import draft_study  # slow, and --help needs no GDAL

    say(f"Looking through {folder} ...")
    draft = draft_study(folder.absolute(), out.absolute().parent)
    try:
        out.write_text(draft.text, encoding="utf-8")
    except OSError as error:
        raise InputError(f"{out}: {error.strerror}. Name another file with --out.") from None
    show(f"Wrote {out}, with these guesses:")
    for table, files in draft.files.items():
        show(f"  {f'[{table}]':<18}{files}")
    if draft.edits:
        show("\nIt asks for these edits, each marked EDIT:")
        show("\n".join(f"  - {edit}" for edit in draft.edits))
    show(f"\nThen run: highground check {shlex.quote(str(out))}")
