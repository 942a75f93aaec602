import json

import openpyxl
import pytest

from highground.analyses import solve
from tests.pipeline.test_reference import PLANS

pytestmark = pytest.mark.usefixtures("reference_run")
BEST_SIX, GIVEN = PLANS[0], PLANS[-1]


def records(result):
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)


def test_the_risk_plan_stands_beside_the_coverage_plan(command, query):
    risk, coverage = records(command("compare", "reference", "--json"))

    assert (risk["label"], risk["sites"]) == ("risk", BEST_SIX["sites"])
    assert (coverage["model"], coverage["objective"]) == ("coverage", pytest.approx(600))
    sites = query(
        "select * from comparison_sites where comparison_id = :id", id=risk["comparison_id"]
    )
    assert set(sites.site_id) == {*risk["sites"], *coverage["sites"]}
    assert set(sites.site_id[sites.is_shared]) == set(risk["sites"]) & set(coverage["sites"])


@pytest.mark.parametrize("form", ["ids", "lines", "csv", "xlsx"])
def test_a_given_list_is_set_beside_a_risk_plan_of_its_size(command, tmp_path, form):
    ids, file = GIVEN["given"], tmp_path / f"list.{'txt' if form == 'lines' else form}"
    if form == "xlsx":
        workbook = openpyxl.Workbook()
        for row in [("The ministry's list",), (), ("Name", "ID"), *(("A school", i) for i in ids)]:
            workbook.active.append(row)
        workbook.save(file)
    else:
        file.write_text("\n".join(ids if form == "lines" else ["nom;id", *(f"É;{i}" for i in ids)]))

    sites = ",".join(ids) if form == "ids" else file
    risk, given = records(command("compare", "reference", "--sites", sites, "--json"))

    assert given["sites"] == ids
    assert given["objective"] == pytest.approx(GIVEN["objective"], abs=1e-5)
    assert (risk["shelters"], risk["objective"] < given["objective"]) == (4, True)


def test_stored_runs_are_compared_as_they_are(command, reference_run, query):
    larger = solve("reference", shelters=12)

    result = command("compare", "--runs", f"{reference_run},{larger}")

    assert "6 sites in every plan" in result.stdout
    assert query("select max(run_id) from runs").iloc[0, 0] == larger
    assert command("compare", "--runs", "1,999999").returncode == 2


def test_why_not_prices_a_site_and_names_what_it_displaces(command, reference_run):
    sites = "C0003," + BEST_SIX["sites"][0]
    forced, built = records(
        command("why-not", "reference", sites, "--run", reference_run, "--json")
    )
    required = records(command("solve", "reference", "--require", "C0003", "--json"))

    assert forced["plan"]["sites"] == required["sites"]
    assert forced["objective_lost"] == pytest.approx(required["objective"] - BEST_SIX["objective"])
    assert forced["displaces"] == sorted(set(BEST_SIX["sites"]) - set(required["sites"])) != []
    assert (built["objective_lost"], built["displaces"]) == (0, [])


def test_why_not_says_which_limit_an_impossible_site_breaks(command):
    run_id = solve("reference", shelters=1, require=("C0007",))

    result = command("why-not", "reference", "C0003", "--run", run_id)

    assert result.returncode == 0
    assert "cannot be forced" in result.stdout
    assert "1 shelter" in " ".join(result.stdout.split())
    assert command("why-not", "reference", "C9999").returncode == 2


def test_an_excluded_site_is_not_built_and_says_so(command, query):
    plan = records(command("solve", "reference", "--exclude", "C0007", "--json"))

    reasons = query("select site_id, reason from unused_sites where run_id = :r", r=plan["run_id"])
    assert dict(reasons.to_numpy())["C0007"] == "excluded"


def test_fill_seats_more_people_and_moves_nobody(command, query, reference_run):
    plan = records(command("solve", "reference", "--fill", "--json"))

    def sent(run_id, where):
        columns = "cell_id, kind, site_id, people"
        return query(
            f"select {columns} from assignments where run_id = :r and {where} order by 1, 2, 3",
            r=run_id,
        )

    assert sent(plan["run_id"], "step <> 'fill'").equals(sent(reference_run, "true"))
    assert sent(plan["run_id"], "step = 'fill'").people.sum() == pytest.approx(
        plan["people_filled"]
    )
    # With nearly all weight on people, the model itself fills every place that can be reached.
    assert plan["people_existing"] + plan["people_filled"] == pytest.approx(
        PLANS[4]["people_existing"]
    )
    assert plan["covered_pct"] == pytest.approx(BEST_SIX["covered_pct"])
