"""highground dbt"""

import signal
from contextlib import ExitStack

import pytest

from highground import stages
from highground.database.working_schemas import lock_study
from tests.analysts.hamlet import VILLAGES, Hamlet
from tests.faults.planting import before_reading
from tests.faults.processes import complete, start, wait_until

pytestmark = pytest.mark.slow


def test_dbts_output_and_exit_code_are_passed_on(hamlet):
    passed = complete("dbt", hamlet.name, "test")
    assert (passed.returncode, passed.stderr) == (0, "")
    assert "PASS budget_is_respected" in passed.stdout

    file = hamlet.with_own(
        {"tests/villages.sql": "table {{ ref('mine') }}", "models/mine.sql": VILLAGES}
    )
    failed = complete("dbt", file, "build", "--select", "package:own")
    assert (failed.returncode, "FAIL 2 villages" in failed.stdout) == (1, True)
    assert "`highground run` publishes" in failed.stderr

    shown = complete("dbt", file, "show", "--inline", "select sum(people) from {{ ref('mine') }}")
    assert (shown.returncode, "| 200 |" in shown.stdout) == (0, True)
    assert complete("dbt", file, "tset").returncode == 2


MART = "ref('mart_site_risk')"


@pytest.mark.parametrize(
    ("words", "sql", "first_stage"),
    [
        (["test"], "''", "plan"),
        (["run", "--select", "mart_site_risk"], "''", "load"),
        (["run-operation", "change"], f"'update ' ~ {MART} ~ ' set cost = 1; commit'", "load"),
        (
            ["compile", "--inline", "{{ own.change() }}"],
            f"'delete from ' ~ {MART} ~ '; commit'",
            "load",
        ),
    ],
    ids=["test", "run", "run-operation", "compile"],
)
def test_a_later_run_trusts_only_marts_that_are_untouched(hamlet, words, sql, first_stage):
    macro = "{% macro change() %}{% do run_query(" + sql + ") %}{% endmacro %}"
    stages.run(hamlet.write(), force=first_stage == "load")

    result = complete("dbt", hamlet.with_own({"macros/change.sql": macro}), *words)

    assert result.returncode == 0, result.stdout
    with stages.Build(hamlet.write(plan={"shelters": 2})) as build:
        assert build.pending[0] == first_stage


def test_it_waits_for_the_studys_lock_and_holds_it_until_it_is_stopped(hamlet, database):
    stages.run(hamlet.write(), force=True)
    with ExitStack() as held:
        gate = held.enter_context(before_reading(database, f"{hamlet.schema}.plan_limits"))
        with database.connect() as holder:
            lock_study(holder, hamlet.name)
            dbt = held.enter_context(start("dbt", hamlet.file, "test", "-s", "budget_is_respected"))
            dbt.wait_to_say("is under way")
            assert not dbt.descendants("dbt.worker")
        gate.catch(dbt)
        run = held.enter_context(start("run", hamlet.file, "--direct", "--no-report"))
        run.wait_to_say("is under way")

        dbt.popen.send_signal(signal.SIGINT)

        stopped = dbt.finish()
        assert (stopped.returncode, "Traceback" in stopped.stderr) == (1, False)
        wait_until(lambda: not gate.waiting(), "the end of dbt's query")
        assert run.finish().returncode == 0


def test_it_says_when_the_working_tables_are_not_the_studys(hamlet, run):
    def warnings(file):
        return complete("dbt", file, "show", "--inline", "select 1").stderr

    assert run(hamlet.with_own({"tests/villages.sql": VILLAGES})).returncode == 1
    said = warnings(hamlet.write(risk={"demand_share": 0.5}))

    assert "(failed), and not from the published plan" in said
    assert "not those that its working tables were made from" in said


def test_a_study_that_has_not_run_can_be_listed_but_not_tested(database, tmp_path):
    file = Hamlet(tmp_path, "never run").file

    refused = complete("dbt", file, "test")
    listed = complete("dbt", file, "ls", "--quiet", "--select", "mart_cell_risk")

    assert (refused.returncode, "has no working tables" in refused.stderr) == (2, True)
    assert (listed.returncode, "highground.marts.mart_cell_risk\n" in listed.stdout) == (0, True)
