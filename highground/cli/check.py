"""`highground check`: examine a study's inputs, without a database."""

import argparse
import sys
from pathlib import Path

from highground.errors import InputError
from highground.study import read_study
from highground.terminal import show
from highground.wording import counted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("study", metavar="STUDY", help="a study file")
    drawn = "also draw every layer, as it was understood"
    parser.add_argument("--map", type=Path, metavar="F.html", help=drawn)


def main(arguments: argparse.Namespace) -> None:
    # GDAL is slow to load, and --help needs none.
    if arguments.map:
        from highground.present.check_map.page import check_and_draw

        findings = check_and_draw(Path(arguments.study), arguments.map.expanduser())
    else:
        study = read_study(arguments.study)
        from highground.inputs.examination import examine

        findings = examine(study).findings
    for title, texts in findings.by_title().items():
        if lines := [line for text in texts for line in text.splitlines()]:
            # An indented line is an answer to the doubt above it.
            show(title + "".join(f"\n  {'  ' if line[0] == ' ' else '- '}{line}" for line in lines))
            show("")
    if any(findings.facts.values()):
        show("Understood")
    for key, facts in findings.facts.items():
        if facts:
            show(f"  {key}" + "".join(f"\n    {fact}" for fact in facts))
    if arguments.map:
        show(f"\nThe map is in {arguments.map}")
    if stops := findings.stops:
        # Whoever keeps only one of the two streams must still learn the causes.
        is_seen = sys.stdout.isatty() and sys.stderr.isatty()
        count = f"{counted(len(stops), 'problem')}, listed at the top."
        raise InputError(count if is_seen else "\n".join(stops))
    show(f"\nReady to run, with {counted(len(findings.warnings), 'warning')}.")
