"""highground why-not"""

import argparse
import json

from highground.analyses import why_not
from highground.analyses.summaries import why_not_record, why_not_text
from highground.cli.plan_options import add_study, ids
from highground.database.connection import open_database
from highground.terminal import show


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study(parser)
    parser.add_argument("sites", type=ids, metavar="ID,...|FILE", help="candidates, each in turn")
    parser.add_argument("--run", type=int, metavar="ID", help="the plan (default: the latest)")
    parser.add_argument("--json", action="store_true", help="print the answers as a JSON list")


def main(arguments: argparse.Namespace) -> None:
    answers = why_not(arguments.study, arguments.sites, run_id=arguments.run)
    with open_database().connect() as connection:
        if arguments.json:
            print(json.dumps([why_not_record(connection, answer) for answer in answers]))
        else:
            show("\n\n".join(why_not_text(connection, answer) for answer in answers))
