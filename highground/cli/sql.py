"""highground sql"""

import argparse
import csv
import sys

import psycopg

from highground.database.connection import database_failure, driver, open_database
from highground.database.locks import search_first
from highground.errors import InputError
from highground.terminal import printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "query", metavar="QUERY", help="SQL; the schema highground is searched first"
    )


def main(arguments: argparse.Namespace) -> None:
    with open_database().begin() as connection:
        search_first(connection, "highground")
        cursor = driver(connection).cursor()
        try:
            cursor.execute(arguments.query)
        except (psycopg.ProgrammingError, psycopg.DataError, psycopg.IntegrityError) as error:
            hint = error.diag.message_hint or ""
            raise InputError(f"{database_failure(error)}. {hint}".strip()) from None
        while cursor.nextset():
            pass
    if cursor.description and (result := cursor.pgresult):
        # The server's own text for each value, so that numbers and arrays read as in psql.
        shown = printable if sys.stdout.isatty() else str
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(shown(column.name) for column in cursor.description)
        for row in range(result.ntuples):
            values = (result.get_value(row, column) for column in range(result.nfields))
            writer.writerow(shown((value or b"").decode()) for value in values)
