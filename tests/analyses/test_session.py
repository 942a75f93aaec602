"""A session previews without storing, can be cancelled, and words its results in any language."""

import json
import threading

import openpyxl
import pyscipopt
import pytest
from sqlalchemy import event

from highground.errors import CancelledError, InputError
from highground.messages import Language, Message
from highground.messages.message import from_json, to_json
from highground.service.session import Session
from highground.solver import Request, plan
from highground.solver.search import fixing
from highground.solver.search.watch import cancellable
from tests.solver.regions import generated


@pytest.fixture(scope="module")
def session(reference_run):
    return Session.open("reference")


def test_a_preview_does_not_touch_the_database(session, database):
    statements = []

    def record(*arguments):
        statements.append(arguments[2])

    event.listen(database, "before_cursor_execute", record)
    try:
        draft = session.preview({"shelters": 2})
        assert statements == []
        run_id = session.store(draft, "two")
    finally:
        event.remove(database, "before_cursor_execute", record)

    stored = session.result(run_id)
    assert statements
    assert (stored.run.name, stored.run.objective) == ("two", draft.plan.objective)
    assert [site.site_id for site in stored.built] == [step.site_id for step in stored.order]
    assert len(stored.built) == 2


def test_the_study_s_own_request_gives_the_plan_of_run(session, reference_run, query):
    run_id = session.store(session.preview())
    rows = "select cell_id, site_id, people from assignments where run_id = :id order by 1, 2, 3"
    assert query(rows, id=run_id).equals(query(rows, id=reference_run))
    assert session.result(run_id).order == session.result(reference_run).order
    latest = query("select run_id from studies where study = 'reference'").run_id.item()
    assert latest == reference_run


def test_previews_do_not_affect_each_other(session):
    asked = [{"shelters": 3}, {"model": "lives", "shelters": 3}, {"weights": (1, 0.5, 0)}]
    for changes in asked * 2:
        cold = plan(session.risks.region, session.request(**changes))
        assert session.preview(changes).plan.assignments.equals(cold.assignments)


def test_a_draft_is_stored_only_by_its_own_session(session):
    with pytest.raises(InputError, match="another session"):
        Session.open("reference").store(session.preview({"shelters": 1}))


def test_a_sink_hears_what_standard_error_would(reference_run, capsys):
    heard = []
    session = Session.open("reference", sink=heard.append)
    capsys.readouterr()
    session.store(session.preview({"shelters": 5}))
    assert ("Solver", "choosing sites") in {(news.work, news.text) for news in heard}
    assert capsys.readouterr().err == ""


def test_a_cancelled_preview_leaves_the_session_whole(session):
    (cancel := threading.Event()).set()
    with pytest.raises(CancelledError):
        session.preview({"shelters": 4}, cancel)
    assert session.preview({"shelters": 4}, threading.Event()).plan.status == "optimal"


def test_scip_stops_when_a_search_is_cancelled(monkeypatch):
    region = generated(1, cells=400, candidates=80, existing=0, designs=True, reach_m=6000)
    monkeypatch.setattr(fixing, "_ROUNDS", ())  # so that SCIP has work to do
    cancel, statuses = threading.Event(), []

    class Noting(pyscipopt.Model):
        def optimizeNogil(self):  # noqa: N802
            cancel.set()
            super().optimizeNogil()
            statuses.append(self.getStatus())

    monkeypatch.setattr(pyscipopt, "Model", Noting)
    with pytest.raises(CancelledError), cancellable(cancel):
        plan(region, Request(weights=(1, 0.2, 0.2), budget=9000))
    assert statuses == ["userinterrupt"]


def test_a_message_is_stored_as_its_code_and_values():
    why = Message("why.budget", budget=1200.5, cheapest=560_000.0)
    note = from_json(json.loads(json.dumps(to_json(Message("note.nothing", why=why)))))
    assert note == (
        "No shelter is built: the budget of 1,200.5 is too small for one, as the cheapest costs "
        "560,000."
    )
    assert "le budget de 1\u202f200,5 est trop faible" in Language("fr").written(note)


def test_every_interface_words_a_stored_note_in_french(reference_run, command, tmp_path):
    asked = ("solve", "reference", "--budget", 5, "--lang", "fr")
    record = json.loads(command(*asked, "--json").stdout)
    french = "Aucun abri n’est construit"
    assert record["notes"][0].startswith(french)
    assert french in command(*asked).stdout
    for verb, file in (("report", tmp_path / "plan.html"), ("export", tmp_path / "plan.xlsx")):
        command(verb, "reference", "--run", record["run_id"], "--lang", "fr", "--out", file)
    assert f">{french}" in (tmp_path / "plan.html").read_text()
    labels = [str(row[0]) for row in openpyxl.load_workbook(file)["Summary"].values]
    assert any(label.startswith(french) for label in labels)


def test_sql_and_json_give_the_same_dangers(reference_run, command, query):
    record = json.loads(command("solve", "reference", "--shelters", 6, "--json").stdout)
    stored = query("select message from run_dangers where run_id = :id", id=record["run_id"])
    assert sorted(record["dangers"]) == sorted(stored.message) != []


@pytest.mark.parametrize(
    "words",
    [
        ("solve", "--model", "lives", "--phases", "6e5,6e5", "--verbose"),
        ("sweep", "--shelters", "1,2", "--weights", "1,1,1;1,0.5,0.5"),
        ("sweep", "--shelters", "1,2", "--model", "lives"),
        ("compare", "--model", "lives", "--shelters", "2"),
        ("why-not", "C0001,C0002"),
        ("stress", "--draws", "2"),
    ],
)
def test_each_result_can_be_read_in_french(reference_run, command, words):
    result = command(words[0], "reference", *words[1:], "--lang", "fr")
    text = result.stdout.partition("Ce que supposent")[0]
    assert result.returncode == 0
    assert ("calcul" in text.lower(), "People" in text, "{" in text) == (True, False, False)
