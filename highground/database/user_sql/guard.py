"""Notice that a transaction has changed Highground's own objects, before it commits.

The guard does not read the SQL. It asks the server what the SQL did, so a change made inside a
function, a trigger, a `with` clause or a cascade counts like any other.
"""

from sqlalchemy import Connection, text

from highground.database.migrations import table_names
from highground.database.queries import execute, run_script
from highground.database.views import view_names
from highground.errors import InputError
from highground.wording import listed


class Guard:
    """Watches one transaction. That must be `repeatable read`, to see no changes but its own."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        # Users keep tables and views of their own in the schema highground too.
        own = (name.partition(".") for name in (*table_names(), *view_names()))
        self._published = [name for schema, _, name in own if schema == "highground"]
        self._sequences = self._restoring_statements()
        connection.commit()  # reading a sequence takes the same lock as writing it
        self._before = self._definitions()

    def check_rows(self) -> None:
        """Refuse a write to a table or sequence. No write can be made without a lock on it."""
        locked = set(execute(self._connection, "admin/guard/write_locks").scalars())
        if locked & self._sequences.keys():
            now = self._restoring_statements()
            locked -= {oid for oid in now if now[oid] == self._sequences.get(oid)}
        if names := {name for oid, name, _ in self._before if oid in locked}:
            self._connection.rollback()
            # A rollback does not undo `setval`, and ids given twice would stop every later run.
            for oid in locked & self._sequences.keys():
                run_script(self._connection, self._sequences[oid])
            raise _refusal(names)

    def check_all(self) -> None:
        """Also refuse changed definitions, comments and rights. Call it just before a commit."""
        # Else deferred triggers and held cursors would run during the commit, after the check.
        run_script(self._connection, "set constraints all immediate; close all")
        self.check_rows()
        if not self._connection.scalar(text("select pg_current_xact_id_if_assigned()")):
            return
        if changed := self._before ^ self._definitions():
            raise _refusal({name for _, name, _ in changed})

    def _definitions(self) -> set[tuple[int, str, str]]:
        rows = execute(self._connection, "admin/guard/definitions", published=self._published)
        return {(row.oid, row.name, row.versions) for row in rows}

    def _restoring_statements(self) -> dict[int, str]:
        rows = execute(self._connection, "admin/guard/sequences")
        return {row.oid: row.restoring for row in rows}


def _refusal(names: set[str]) -> InputError:
    return InputError(
        f"this would change Highground's own {listed(sorted(names))}, so it was undone. "
        "You may make and change tables and views of your own. To delete old runs, use "
        "`highground prune`. If you do mean this change, add --allow-changes."
    )
