import argparse
import getpass
import secrets
import socket
import sys
from pathlib import Path

from highground.cli.plan_options import whole_number
from highground.database.backups import back_up
from highground.database.backups import restore as restore_backup
from highground.database.cluster import Cluster
from highground.database.connection import (
    database_url,
    named_url,
    open_database,
    without_password,
)
from highground.database.meanings import dictionary as data_dictionary
from highground.database.migrations import schema_version
from highground.database.queries import execute
from highground.database.readers import LOOPBACK, USUAL_PORT, Login, address_for_readers
from highground.errors import HighgroundError, InputError
from highground.events import say, warn
from highground.home import home
from highground.terminal import show
from highground.wording import listed


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(required=True, metavar="ACTION")
    parsers = {}
    every = start, stop, status, url, migrate, backup, restore, dictionary, login, open_, close
    for action in every:
        name = action.__name__.rstrip("_")
        parsers[name] = actions.add_parser(name, help=action.__doc__, description=action.__doc__)
        parsers[name].set_defaults(action=action)

    parsers["backup"].add_argument("file", type=Path, metavar="FILE", help="the file to write")
    parsers["restore"].add_argument("file", type=Path, metavar="FILE", help="a backup")
    parsers["login"].add_argument("name", metavar="NAME", help="the user name")
    how = parsers["login"].add_mutually_exclusive_group()
    typed = "read the password from standard input, instead of generating one"
    how.add_argument("--password-stdin", action="store_true", help=typed)
    how.add_argument("--remove", action="store_true", help="remove the login")
    port, usual = whole_number(1024, 65535), f"default: as it is, or else {USUAL_PORT}"
    parsers["open"].add_argument("--port", type=port, metavar="N", help=usual)


def main(arguments: argparse.Namespace) -> None:
    arguments.action(arguments)


def start(arguments: argparse.Namespace) -> None:
    """start the private cluster, and create it if there is none"""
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
    """bring the schema up to this release, and repair any changed view"""
    with open_database(repair=True).connect() as connection:
        show(f"schema version {schema_version(connection)}")


def backup(arguments: argparse.Namespace) -> None:
    """write the database to a file, without the working schemas"""
    unreadable, on_working_tables = back_up(arguments.file)
    if unreadable:
        names = listed(unreadable, len(unreadable))
        warn(f"the backup leaves out what this login may not read: {names}.")
    if on_working_tables:
        say(f"It also holds the working tables that are used by {listed(on_working_tables, 10)}.")
    show(str(arguments.file))


def restore(arguments: argparse.Namespace) -> None:
    """restore a backup into a database where Highground has never run"""
    for left_out in restore_backup(arguments.file):
        warn(f"left out {left_out}")
    show(f"Restored {arguments.file}. Make the logins again with `highground db login NAME`.")


def dictionary(_: argparse.Namespace) -> None:
    """print every published table and column with its meaning, as Markdown"""
    with open_database().connect() as connection:
        show(data_dictionary(connection))


def login(arguments: argparse.Namespace) -> None:
    """make a read-only login for QGIS or a BI tool, or give it a new password"""
    if arguments.remove:
        with open_database(write=True).begin() as connection:
            Login(connection, arguments.name).remove()
        show(f"Removed the login {arguments.name}.")
        return

    password = secrets.token_hex(16)
    if arguments.password_stdin:
        password = getpass.getpass() if sys.stdin.isatty() else sys.stdin.read().rstrip("\r\n")
    with open_database(write=True).begin() as connection:
        reader = Login(connection, arguments.name)
        reader.grant(password)
        if not named_url():
            reader.withdraw_public_rights()
        rights, missing_grant = reader.public_rights(), reader.missing_grant()
        host, port = address_for_readers(connection)

    say("Changed the password." if reader.exists else "Made a read-only login.")
    show(f"Host:     {host}\nPort:     {port or 'none yet; run `highground db open`'}")
    show(f"Database: {reader.database}\nUser:     {reader.name}")
    if not arguments.password_stdin:
        show(f"Password: {password}")
        say("Keep the password now: it cannot be shown again.")
    if missing_grant:
        warn(
            "the login cannot use PostGIS, which maps, reports and exports need. Have "
            f"the administrator run: {missing_grant}"
        )
    if rights:
        warn(
            f"this database lets every role {', '.join(rights)}. The login cannot "
            "change Highground's tables, but only the administrator can take those rights away."
        )


def open_(arguments: argparse.Namespace) -> None:
    """let programs on this machine log in to the private cluster, with a password"""
    port = arguments.port or _private_cluster().loopback_port or USUAL_PORT
    _listen(port)
    show(f"open: {LOOPBACK}:{port}, to logins made by `highground db login NAME`")


def close(_: argparse.Namespace) -> None:
    """close the port that `open` opened; the logins stay"""
    _listen(None)
    show("closed")


def _listen(port: int | None) -> None:
    cluster = _private_cluster()
    if port and port != cluster.loopback_port:
        try:
            socket.create_server((LOOPBACK, port)).close()
        except OSError:
            cause = f"port {port} is in use by another program, or reserved."
            raise InputError(f"{cause} Choose another with --port.") from None
    if port != cluster.loopback_port and cluster.is_running():
        with open_database().connect() as connection:
            if execute(connection, "admin/locks/count_runs").scalar():
                cause = "a run is under way, and this would restart the database."
                raise HighgroundError(f"{cause} Try again when it ends.")
    cluster.listen(port)


def _private_cluster() -> Cluster:
    if named_url():
        raise InputError(
            "HIGHGROUND_DATABASE_URL names a server, which Highground does not manage. "
            "Unset it to use the private cluster."
        )
    return Cluster(home())
