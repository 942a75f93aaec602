"""highground db"""

import argparse

from highground.database.cluster import Cluster
from highground.database.connection import database_url, named_url, open_database, without_password
from highground.database.migrations import schema_version
from highground.errors import InputError
from highground.home import home
from highground.terminal import show


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(required=True, metavar="ACTION")
    for action in (start, stop, status, url, migrate):
        actions.add_parser(action.__name__, help=action.__doc__).set_defaults(action=action)


def main(arguments: argparse.Namespace) -> None:
    arguments.action(arguments)


def start(arguments: argparse.Namespace) -> None:
    """start the private cluster, creating it if need be"""
    _private_cluster().start()
    status(arguments)


def stop(_: argparse.Namespace) -> None:
    """stop the private cluster; its data stays"""
    _private_cluster().stop()
    show("stopped")


def status(_: argparse.Namespace) -> None:
    """say whether the database answers"""
    if not named_url() and not Cluster(home()).is_running():
        show(f"stopped: {Cluster(home()).folder}")
        return
    with open_database().connect() as connection:
        version = schema_version(connection)
    show(f"running: {without_password(database_url())} (schema version {version})")


def url(_: argparse.Namespace) -> None:
    """print the connection URL, without any password"""
    show(without_password(database_url()))


def migrate(_: argparse.Namespace) -> None:
    """bring the schema up to this release, as every other command also does"""
    with open_database().connect() as connection:
        show(f"schema version {schema_version(connection)}")


def _private_cluster() -> Cluster:
    if named_url():
        raise InputError(
            "HIGHGROUND_DATABASE_URL names a server, which Highground does not manage. "
            "Unset it to use the private cluster."
        )
    return Cluster(home())
