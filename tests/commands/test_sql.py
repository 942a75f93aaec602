"""`highground sql` prints any result, and changes nothing of Highground's unless it is told to."""

import signal
import subprocess
import sys

import pytest

from highground.database.migrations import table_names
from highground.database.user_sql.statements import split
from highground.database.views import view_names
from highground.database.working_schemas import work_schema
from tests.faults.processes import start, wait_until

pytestmark = pytest.mark.usefixtures("reference_run")

ZERO = "update highground.snapshot_cells set demand = 0"
STATE = """
    select
        (select sum(demand) from snapshot_cells) as demand,
        (select count(*) from runs) as runs,
        (select count(*) from highground_store.assignments) as assignments,
        (select sum(last_value) from pg_sequences where sequencename = 'runs_run_id_seq') as next,
        (select string_agg(xmin::text, '' order by oid) from pg_class
         where relnamespace in ('highground'::regnamespace, 'highground_store'::regnamespace))
"""


@pytest.fixture
def sql(command):
    yield lambda *words: command("sql", *words)
    command("sql", "drop table if exists mine cascade; drop schema if exists analyst cascade")


def test_it_prints_csv_with_a_header(sql):
    result = sql("select 'a,\"b\" 100% :x' as text, null as nothing, '{1,2}'::int[] as list")

    assert result.stdout == 'text,nothing,list\n"a,""b"" 100% :x",,"{1,2}"\n'
    assert sql("select 1 as none where false").stdout == "none\n"


def test_it_finds_the_published_schema_with_or_without_its_name(sql):
    tail = "site_risk where study = 'reference' and kind = 'existing'"

    assert sql(f"select count(*) from {tail}").stdout == "count\n15\n"
    assert sql(f"select count(*) from highground.{tail}").stdout == "count\n15\n"


@pytest.mark.parametrize(
    "change",
    [
        "update snapshot_cells set demand = 0",
        "truncate studies, snapshots cascade",
        "with gone as (delete from highground_store.assignments returning 1) select * from gone",
        f"explain analyze {ZERO}",
        f"copy ({ZERO} returning fid) to stdout",
        f"commit; {ZERO}; commit",
        f"select 1; rollback and chain; /* /* ; */ */ {ZERO}; end",
        f"do $$ begin execute '{ZERO}'; end $$",
        f"create function pg_temp.f() returns void language sql as '{ZERO}'; select pg_temp.f()",
        "create view pg_temp.mine as table snapshot_cells; update pg_temp.mine set demand = 0",
        f"""create table mine (x int);
            create function pg_temp.f() returns trigger language plpgsql
                as 'begin {ZERO}; return null; end';
            create constraint trigger late after insert on mine initially deferred
                for each row execute function pg_temp.f();
            insert into mine values (1)""",
        "select setval('highground_store.runs_run_id_seq', 2147483647)",
        "drop view runs cascade",
        "drop schema highground cascade",
        "drop schema highground_gis cascade",
        "drop function highground_gis.in_degrees cascade",
        f"drop schema {work_schema('reference')} cascade",
        "alter schema highground_store rename to other",
        "alter table studies rename study to name",
        "alter index studies_pkey rename to other",
        "create or replace view unserved as select * from unserved where false",
        "create table highground_store.extra (x int)",
        "create table mine () inherits (studies)",
        "grant select (study) on studies to public",
        "comment on schema highground_store is null",
    ],
)
def test_a_change_to_highgrounds_own_objects_is_refused(sql, query, change):
    before = query(STATE)
    result = sql(change)

    assert (result.returncode, result.stdout) == (2, "")
    assert "would change Highground's own" in result.stderr
    assert "sweep_id_seq" not in result.stderr or "cascade" in change  # it names what changed
    assert query(STATE).equals(before)


def test_the_guard_knows_every_published_relation(query):
    published = query(
        "select relname from pg_class where relnamespace = 'highground'::regnamespace "
        "and relkind in ('r', 'v') and obj_description(oid) is not null"
    )

    known = {name for name in (*table_names(), *view_names()) if name.startswith("highground.")}
    assert {f"highground.{name}" for name in published["relname"]} == known


def test_the_flag_allows_a_change(sql):
    touch = "update studies set study = study where study = 'reference' returning study"

    assert sql(touch).returncode == 2
    assert sql(touch, "--allow-changes").stdout == "study\nreference\n"


def test_users_make_and_change_their_own_tables_and_views(sql):
    for statement in (
        "create table mine as select study from studies where study = 'reference'",
        "begin; alter table mine add id serial; create index on mine (id); commit",
        "create schema analyst; create view analyst.best as select * from runs",
        "create view of_mine as select * from mine natural join runs",
        "comment on table mine is 'x;'; grant select on mine to public; analyze studies",
        "savepoint a; delete from mine; rollback to a; select * from pg_sequences",
    ):
        assert sql(statement).stderr == ""

    assert sql("update mine set id = 7 returning *").stdout == "study,id\nreference,7\n"
    assert sql("delete from mine; savepoint a; rollback to a; select 1 / 0").returncode == 2
    assert sql("select id from mine").stdout == "id\n7\n"


def test_a_query_that_writes_late_prints_no_row_twice(sql):
    sql("""create table mine (x int); create schema analyst;
        create function analyst.f(x int) returns int language plpgsql
        as 'begin if x > 1 then insert into mine values (x); end if; return x; end'""")
    late = "select analyst.f(x) from generate_series(1, 2) as x"

    assert "Put `begin;` before it" in sql(late).stderr
    assert sql(f"begin; {late}").stdout == "f\n1\n2\n"


def test_copy(sql):
    assert sql("copy (select 'é,' as x) to stdout (format csv, header)").stdout == 'x\n"é,"\n'

    result = sql("create table mine (x int); copy mine from stdin")
    assert (result.returncode, "Use psql" in result.stderr) == (2, True)


def test_rows_are_printed_as_they_come_and_the_query_ends_with_its_reader(query):
    endless = "with recursive n(i) as (select 1 union all select i + 1 from n) table n"
    words = [sys.executable, "-m", "highground", "sql", endless]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.read(6) == b"i\n1\n2\n"
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)

    wait_until(lambda: not is_running(query, endless), "the end of the query")


def test_ctrl_c_ends_the_query(query):
    slow = "select pg_sleep(1000)"
    with start("sql", slow) as process:
        process.wait_for(lambda: is_running(query, slow), "the query")
        process.popen.send_signal(signal.SIGINT)

        assert process.finish().stderr.startswith("Stopped.")
    wait_until(lambda: not is_running(query, slow), "the end of the query")


def is_running(query, statement):
    return len(query("select 1 from pg_stat_activity where query = :q", q=statement)) > 0


@pytest.mark.parametrize(
    "statement",
    [
        r"select '\', 'a'';b', E'\';', 1 as " + '";"',
        "select $x$ $$; $x$, a$b$c -- ;\n from t",
        "select /* /* ; */ ; */ case when true then 1 end",
        "create rule r as on insert to t do (select 1; select 2)",
        "create function f() returns int begin atomic select case 1 when 1 then 1 end; end",
    ],
)
def test_statements_end_where_psql_ends_them(statement):
    script = f"begin;;{statement};end;{statement}; -- no more"

    assert [each.text for each in split(script)] == [
        "begin;",
        f"{statement};",
        "end;",
        f"{statement};",
    ]
