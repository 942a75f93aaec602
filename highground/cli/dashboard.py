import argparse
from pathlib import Path

from sqlalchemy import URL, Connection

from highground.cli.plan_options import file_ending_in, whole_number
from highground.database.connection import driver, open_database
from highground.database.queries import execute
from highground.database.readers import USUAL_PORT, address_for_readers
from highground.errors import InputError
from highground.events import say, warn
from highground.present.dashboard.bundle import write_bundle
from highground.terminal import show


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add, usual = parser.add_argument, Path("highground-dashboard.zip")
    written = f"the file to write (default: {usual})"
    add("--out", type=file_ending_in(".zip"), default=usual, metavar="F.zip", help=written)
    login = "the read-only login that Superset uses (default: %(default)s)"
    add("--user", default="superset", metavar="NAME", help=login)
    how = "as Superset reaches it, if that is not as you do"
    add("--host", metavar="HOST", help=f"the database's host, {how}")
    add("--port", type=whole_number(1, 65535), metavar="N", help=f"its port, {how}")


def main(arguments: argparse.Namespace) -> None:
    with open_database().connect() as connection:
        _check_login(connection, arguments.user)
        url = _address(connection, arguments)
        write_bundle(connection, url, arguments.out)
    show(str(arguments.out))
    say(
        "In Superset, open Dashboards, choose Import, and select this file. It asks for the "
        f"password of {url.username}, and connects to {url.host}:{url.port}."
    )


def _check_login(connection: Connection, login: str) -> None:
    rights = execute(connection, "admin/roles/login_rights", login=login).one_or_none()
    if rights and rights.may_write:
        raise InputError(
            f"{login} may change the results, and so could anyone who writes SQL in Superset. "
            "Make a read-only login with `highground db login NAME`, and give that as --user."
        )
    if not (rights and rights.may_read):
        warn(f"no login named {login} can read the results yet. See `highground db login`.")


def _address(connection: Connection, arguments: argparse.Namespace) -> URL:
    usual_host, usual_port = address_for_readers(connection)
    host = arguments.host or usual_host
    if host.startswith(("/", "@")):
        raise InputError("Superset cannot use the database's socket. Give its address with --host.")
    if usual_port is None:
        warn("the private database has no port yet. Open one with `highground db open`.")
    server = driver(connection).info
    return URL.create(
        "postgresql+psycopg2",
        username=arguments.user,
        host=host,
        port=arguments.port or usual_port or USUAL_PORT,
        database=server.dbname,
        query={key: value for key, value in server.get_parameters().items() if key == "sslmode"},
    )
