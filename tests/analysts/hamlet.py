"""Two villages of 100 people, one of them flooded, with a dry site and a wet one."""

import shutil

import pandas as pd
from sqlalchemy import text

from highground.database.working_schemas import work_schema
from tests.regions import HandRegion

WARNS = "{{ config(severity='warn') }}\n"
# One row for each village.
VILLAGES = "select cell_id, people from {{ ref('mart_cell_risk') }}"
BUILT = "select site_id, people from {{ ref('plan_sites') }} where built"


class Hamlet:
    def __init__(self, folder, name):
        self.name, self.schema, self.own = name, work_schema(name), folder / "mine"
        self.region = HandRegion(folder, 1500, 500)
        self.region.water(0, 0, 500, 500, 0.6)
        self.region.village(250, 250)
        self.region.village(1250, 250)
        self.region.candidate("dry", 750, 250)
        self.region.candidate("wet", 400, 250)
        self.region.road((250, 250), (400, 250), (750, 250), (1250, 250))
        self.write()

    def write(self, **tables):
        self.file = self.region.write(**{"name": self.name, "plan": {"shelters": 1}, **tables})
        return self.file

    def with_own(self, files, **tables):
        """Make these the only files of the analyst's folder, and name it in the study."""
        shutil.rmtree(self.own, ignore_errors=True)
        for name, content in files.items():
            (self.own / name).parent.mkdir(parents=True, exist_ok=True)
            (self.own / name).write_text(content, "utf-8")
        return self.write(dbt={"path": "mine"}, **tables)

    def rows(self, engine, relation, columns="*", rest=""):
        """The study's rows of a published relation."""
        query = f"select {columns} from highground.{relation} where study = :study {rest}"
        with engine.connect() as connection:
            return pd.read_sql(text(query), connection, params={"study": self.name})

    def latest_run(self, engine):
        return self.rows(engine, "studies").run_id.item()

    def last_refresh(self, engine):
        return self.rows(engine, "refreshes", rest="order by refresh_id").iloc[-1]

    def tests_of_last_refresh(self, engine):
        last = f"and refresh_id = {self.last_refresh(engine).refresh_id}"
        return self.rows(engine, "data_tests", rest=last).set_index("name")
