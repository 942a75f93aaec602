"""The run that a report describes, and the way to ask the database about it."""

from typing import Any

from sqlalchemy import Connection, CursorResult

from highground.database.queries import execute
from highground.service.results import Rows, read_result


class Queries:
    def __init__(self, connection: Connection, run_id: int) -> None:
        self.connection, self.plan = connection, read_result(connection, run_id)
        self.run, self.settings = self.plan.run, self.plan.run.settings
        self._known: dict[str, Any] = {"run_id": run_id, "snapshot_id": self.run.snapshot_id}
        self.snapshot = self.ask("snapshot").one()
        self._known |= {
            "flood": self.snapshot.design_flood,
            "need": self.run.chosen_by.need,
            "srid": self.snapshot.srid,
            "cell_m": self.settings["grid"]["cell_m"],
        }
        self.floods: Rows = self.ask("floods").all()

    def ask(self, name: str, **values: Any) -> CursorResult[Any]:
        """Run sql/results/report/NAME.sql, by default for this run in its design flood."""
        return execute(self.connection, f"results/report/{name}", **self._known | values)
