"""A reader who never stops querying, through a view of the kind that an analyst would make."""

from threading import Event, Thread

from sqlalchemy import text

ANALYSTS_VIEW = """
create or replace view public.dashboard as
select
    plans.study,
    plans.run_id,
    round(plans.objective::numeric, 6) as objective,
    round(plans.demand::numeric, 3) as demand,
    (select round(sum(demand)::numeric, 3) from highground.cell_risk
     where study = plans.study) as demand_of_cells,
    (select round(sum(walk_hours)::numeric, 6) from highground.path_risk
     where study = plans.study) as hours_of_paths,
    (select round(sum(people)::numeric, 3) from highground.run_sites
     where run_id = plans.run_id) as people_at_sites,
    (select round(sum(people)::numeric, 3) from highground.assignments
     where run_id = plans.run_id) as people_walking,
    (select count(*) from highground.runs where study = plans.study) as runs,
    (select count(*) from highground.snapshots where study = plans.study) as snapshots
from highground.latest_plans as plans
"""
_QUERY = text("select * from public.dashboard where study = :study")


def published(engine, study):
    with engine.connect() as connection:
        return connection.execute(_QUERY, {"study": study}).one()


def figures(row):
    """What two runs of the same files must agree on."""
    return row[2:-2]


def is_whole(row):
    return (
        row.demand == row.demand_of_cells > 0
        and row.people_at_sites == row.people_walking > 0
        and row.hours_of_paths > 0
    )


class Reader(Thread):
    """Collects in `seen` each answer, and each error, until the end of the `with` block."""

    def __init__(self, engine, study):
        super().__init__()
        self._database, self._study, self._done = engine, study, Event()
        self.seen = set()

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self._done.set()
        self.join()

    def run(self):
        with self._database.connect() as connection:
            connection.execute(text("set lock_timeout = '1ms'"))  # being kept waiting is an error
            connection.commit()
            is_last = False
            while not is_last:
                is_last = self._done.wait(0.25)
                try:
                    self.seen.add(connection.execute(_QUERY, {"study": self._study}).one())
                except Exception as error:
                    self.seen.add(repr(error))
                connection.rollback()
