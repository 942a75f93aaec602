"""Read-only logins for QGIS and BI tools.

Roles belong to the whole server, so each database has a group of readers of its own, and a comment
marks the roles made here. Migrations make none, and so need no right to.
"""

import hashlib

from psycopg import errors, sql
from sqlalchemy import Connection, text

from highground.database.cluster import Cluster
from highground.database.connection import database_failure, driver, named_url
from highground.database.queries import execute, script_of
from highground.errors import HighgroundError, InputError
from highground.home import home

LOOPBACK = "127.0.0.1"
USUAL_PORT = 15432  # clear of the 5432, 5433, ... that installed servers take
_LONGEST_NAME_BYTES = 63  # PostgreSQL would cut a longer name short, perhaps to another role's
_SHORTEST_PASSWORD = 8


class Login:
    """One name, in the database of `connection`. Changes are part of the caller's transaction."""

    def __init__(self, connection: Connection, name: str) -> None:
        if not (name.isprintable() and 0 < len(name.encode()) <= _LONGEST_NAME_BYTES):
            rule = f"a login's name must be one line of 1 to {_LONGEST_NAME_BYTES} bytes"
            raise InputError(f"{rule}. Choose another.")
        if name in ("public", "none") or name.startswith("pg_"):
            raise InputError(f"PostgreSQL reserves the name {name}. Choose another.")
        self._connection = connection
        self._setting = execute(connection, "admin/roles/setting").one()
        self.name = name
        self.database: str = self._setting.database
        self.readers = readers_role(self.database)
        self._mark = f"Highground: a read-only login to the database {self.database}."
        self._readers_mark = f"Highground: reads the published schema of {self.database}."
        if name == self.readers:
            raise InputError(f"{name} is the group that all logins belong to. Choose another name.")
        self.exists = self._find(name, self._mark, "Choose another name.")

    def grant(self, password: str) -> None:
        """Make the login, or give it a new password."""
        if len(password) < _SHORTEST_PASSWORD or not password.isprintable():
            raise InputError(
                f"the password must be one line of at least {_SHORTEST_PASSWORD} characters."
            )
        has_readers = self._find(
            self.readers, self._readers_mark, "Highground needs that name: rename that role."
        )
        needed = {
            "create_readers": not has_readers,
            "grant_reading": True,
            "grant_postgis": not self._setting.postgis_is_public,
            "create_login": not self.exists,
        }
        script = "".join(self._script(name) for name, is_needed in needed.items() if is_needed)
        # Hashed here, so that the password reaches neither the server nor its log.
        verifier = driver(self._connection).pgconn.encrypt_password(
            password.encode(), self.name.encode(), b"scram-sha-256"
        )
        with_password = script + self._filled("alter role {login} password {}", verifier.decode())
        self._run(with_password, for_administrator=script + self._filled("\\password {login}"))

    def remove(self) -> None:
        if not self.exists:
            raise InputError(f"there is no login named {self.name}.")
        script = self._filled("drop role {login};")
        self._run(script, for_administrator=script)

    def withdraw_public_rights(self) -> None:
        """Take away what PostgreSQL lets every role write. For the private cluster alone."""
        driver(self._connection).execute(self._script("withdraw_public_rights").encode())

    def public_rights(self) -> list[str]:
        """What this database lets every role write, this login included."""
        return list(execute(self._connection, "admin/roles/public_rights").scalars())

    def missing_grant(self) -> str | None:
        """The SQL that lets the login use PostGIS, if this account could not grant that."""
        may_use = text("select has_schema_privilege(:login, :schema, 'usage')")
        if self._connection.scalar(may_use, {"login": self.name, "schema": self._setting.postgis}):
            return None
        return self._script("grant_postgis").strip()

    def _find(self, role: str, mark: str, fix: str) -> bool:
        """Whether the role exists. One that was made for another purpose is never touched."""
        comment = "select shobj_description(oid, 'pg_authid') from pg_roles where rolname = :role"
        found = self._connection.execute(text(comment), {"role": role}).one_or_none()
        if found and found[0] != mark:
            raise InputError(
                f"the server already has a role named {role}, which `highground db login` did "
                f"not make for the database {self.database}. {fix}"
            )
        return found is not None

    def _run(self, script: str, for_administrator: str) -> None:
        try:
            driver(self._connection).execute(script.encode())
        except errors.InsufficientPrivilege as error:
            raise HighgroundError(
                f"this account may not manage logins ({database_failure(error)}). Nothing was "
                f"changed. Ask the server's administrator to run this in psql, in the database "
                f"{self.database}:\n\n{for_administrator}"
            ) from None

    def _script(self, name: str) -> str:
        return self._filled(script_of(f"admin/roles/{name}"))

    def _filled(self, template: str, *values: str) -> str:
        """Statements about roles take no bound values, so psycopg quotes them instead."""
        statement = sql.SQL(template).format(
            *values,
            login=sql.Identifier(self.name),
            login_mark=self._mark,
            readers=sql.Identifier(self.readers),
            readers_mark=self._readers_mark,
            database=sql.Identifier(self.database),
            owner=sql.Identifier(self._setting.owner),
            postgis=sql.Identifier(self._setting.postgis),
        )
        return statement.as_string(driver(self._connection))


def address_for_readers(connection: Connection) -> tuple[str, int | None]:
    """The host and port that a login connects to. The private cluster has no port until opened."""
    if named_url():
        return driver(connection).info.host, driver(connection).info.port
    return LOOPBACK, Cluster(home()).loopback_port


def readers_role(database: str) -> str:
    if database == "highground":
        return "highground_reader"
    name = f"highground_reader_{database}"
    if len(name.encode()) > _LONGEST_NAME_BYTES:
        return f"highground_reader_{hashlib.sha256(database.encode()).hexdigest()[:16]}"
    return name
