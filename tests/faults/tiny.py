"""A tiny generated study that tests may edit."""

import re

from sqlalchemy import text

from highground.database.working_schemas import work_schema
from highground.demo import TINY, write_region


class TinyStudy:
    """Tests that share a database share the name too, so that dbt parses its project once."""

    def __init__(self, folder, name="tiny"):
        self.name = name
        self.schema = work_schema(name)
        self.file = write_region(folder, TINY, method="paper")
        self.set(None, "name", f"'{name}'")
        self.budget = 2_000_000
        self.new_budget()

    def set(self, table, key, value):
        """Set a key of the study file. `value` is TOML."""
        content = self.file.read_text()
        line = f"{key} = {value}"
        if re.search(rf"(?m)^{key} = ", content):
            content = re.sub(rf"(?m)^{key} = .*", lambda _: line, content)
        elif f"[{table}]" in content:
            content = re.sub(rf"(?m)^\[{table}\].*", lambda _: f"[{table}]\n{line}", content)
        else:
            content += f"\n[{table}]\n{line}\n"
        self.file.write_text(content)

    def new_budget(self):
        self.budget += 1
        self.set("plan", "budget", self.budget)

    def scalar(self, engine, sql):
        with engine.connect() as connection:
            return connection.scalar(text(sql), {"study": self.name})

    def latest_run(self, engine):
        return self.scalar(engine, "select run_id from highground.studies where study = :study")

    def stored(self, engine, table):
        """How many rows of this study a table has."""
        return self.scalar(engine, f"select count(*) from {table} where study = :study")
