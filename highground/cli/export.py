import argparse
from pathlib import Path

from highground.cli.plan_options import add_language, add_run, add_study
from highground.events import say
from highground.present.export.files import FORMATS, MAIN_TABLE, export_files
from highground.service.studies import find_study
from highground.terminal import show, table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study(parser)
    formats = f"its extension sets the format: {', '.join(FORMATS)}"
    parser.add_argument("--out", type=Path, required=True, metavar="FILE", help=formats)
    add_run(parser)
    add_language(parser)


def main(arguments: argparse.Namespace) -> None:
    study, out = find_study(arguments.study, arguments.run), arguments.out
    files = export_files(study.run_id, out, study.name, arguments.lang)
    say(f"Exported run {study.run_id} of {study.name}.")
    if len(files) > 1:
        others = f"{out.stem}-TABLE{out.suffix}"
        say(f"A file per table: {MAIN_TABLE} in {out.name}, others in {others}.")
    rows = [(each.name, f"{len(each.rows):,}") for tables in files.values() for each in tables]
    say(table(("Table", "Rows"), rows))
    show("\n".join(map(str, files)))
