"""Hold a run at a chosen point, or make it fail there, by locks and triggers in its database."""

from contextlib import contextmanager

from sqlalchemy import text

_GATE = 20_260_001  # an advisory lock


def sql(engine, script):
    with engine.begin() as connection:
        connection.exec_driver_sql(script, execution_options={"no_parameters": True})


class Gate:
    """A lock that a run will have to wait for, held until the end of the `with` block."""

    def __init__(self, engine, statement):
        self._engine, self._statement = engine, statement

    def __enter__(self):
        self._holder = self._engine.connect()
        self._holder.execute(text(self._statement))
        self._pid = self._holder.scalar(text("select pg_backend_pid()"))
        return self

    def __exit__(self, *_):
        self._holder.invalidate()  # the server may be gone, and a rollback would then raise
        self._holder.close()

    def waiting(self):
        """The server processes that stand at the gate."""
        query = text("select pid from pg_stat_activity where :pid = any(pg_blocking_pids(pid))")
        with self._engine.connect() as connection:
            return connection.scalars(query, {"pid": self._pid}).all()

    def catch(self, process):
        return process.wait_for(self.waiting, f"a wait for: {self._statement}")


def before_writing(engine, table):
    return Gate(engine, f"lock table {table} in share mode")


def before_reading(engine, table):
    return Gate(engine, f"lock table {table} in access exclusive mode")


@contextmanager
def while_dbt_builds(engine, model):
    """A gate just after dbt has made a model's table, and before it commits. Needs a superuser."""
    sql(
        engine,
        f"""
        create function public.gate() returns event_trigger language plpgsql as $$ begin
            perform pg_advisory_xact_lock_shared({_GATE}) from pg_event_trigger_ddl_commands()
            where object_identity like '%.{model}';
        end $$;
        create event trigger gate on ddl_command_end execute function public.gate()
        """,
    )
    try:
        with Gate(engine, f"select pg_advisory_xact_lock({_GATE})") as gate:
            yield gate
    finally:
        sql(engine, "drop function public.gate cascade")


@contextmanager
def after_stage(engine, stage):
    """A gate where a refresh stores that it has done a stage."""
    is_done = f"new.outcome is null and new.seconds ? '{stage}'"
    wait = f"perform pg_advisory_xact_lock_shared({_GATE}) where {is_done}"
    with (
        on_insert(engine, "highground_store.refreshes", wait, "update"),
        Gate(engine, f"select pg_advisory_xact_lock({_GATE})") as gate,
    ):
        yield gate


@contextmanager
def on_insert(engine, table, action, event="insert"):
    """Run PL/pgSQL on each row, `new`, that is about to enter a table."""
    sql(
        engine,
        f"""
        create function public.planted() returns trigger language plpgsql as $$
        begin {action}; return new; end $$;
        create trigger planted before {event} on {table}
        for each row execute function public.planted()
        """,
    )
    try:
        yield
    finally:
        sql(engine, "drop function public.planted cascade")
