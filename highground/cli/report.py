import argparse
from pathlib import Path

from highground.cli.plan_options import add_language, add_run, add_study
from highground.report import write_report
from highground.service.studies import find_study
from highground.terminal import show
from highground.wording import file_stem


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study(parser)
    written = "the file to write (default: STUDY-report.html)"
    parser.add_argument("--out", type=Path, metavar="F.html", help=written)
    add_run(parser)
    add_language(parser)


def main(arguments: argparse.Namespace) -> None:
    study = find_study(arguments.study, arguments.run)
    stem = file_stem(study.name, 60)
    show(str(write_report(study.run_id, arguments.out or f"{stem}-report.html", arguments.lang)))
