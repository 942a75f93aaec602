import argparse
import io
import sys
from typing import TextIO, cast

from highground.database.connection import open_database
from highground.database.user_sql.session import run_sql
from highground.terminal import printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("query", metavar="QUERY", help="SQL, which searches highground first")
    changes = "let the SQL change Highground's own tables and views"
    parser.add_argument("--allow-changes", action="store_true", help=changes)


def main(arguments: argparse.Namespace) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="surrogateescape")  # `copy` may send bytes that are no text
    out = cast(TextIO, _Screen()) if sys.stdout.isatty() else sys.stdout
    run_sql(open_database(), arguments.query, out, allow_changes=arguments.allow_changes)
    sys.stdout.flush()


class _Screen:
    """Standard output, where stored text cannot drive the terminal."""

    def write(self, text: str) -> None:
        sys.stdout.write("\t".join(map(printable, text.split("\t"))))
