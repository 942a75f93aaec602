"""Tell a login that may change Highground's tables from one that may only read the results."""

from sqlalchemy import Connection

from highground.database.queries import execute
from highground.errors import HighgroundError


def may_write(connection: Connection) -> bool:
    """False for an analyst's login, in a read-only session, and on a standby server."""
    return bool(execute(connection, "admin/catalog/rights").one().may_write)


def check_may_write(connection: Connection) -> None:
    """For a command that will write: stop now, and not after its work is done."""
    rights = execute(connection, "admin/catalog/rights").one()
    if not rights.may_write:
        raise HighgroundError(
            f"this command writes to the database, but the login {rights.login} is read-only "
            "there. It can use `sql`, `report` and `export`. For other commands, put the login "
            "that owns the database in HIGHGROUND_DATABASE_URL."
        )
