"""Every Python name that a release has documented still imports, and takes its arguments."""

import inspect
from pkgutil import resolve_name

import pytest

# With the arguments that were documented. Never remove or change an entry.
RELEASED = {
    "analyses:solve": "study",
    "analyses:sweep": "study weights shelters budgets cover_shares",
    "analyses:compare": "study given runs coverage",
    "analyses:stress": "study run_id draws seed",
    "analyses:why_not": "study sites run_id",
    "errors:HighgroundError": "",
    "errors:InputError": "",
    "export:write_export": "run_id out",
    "flows.refresh:refresh": "",  # stored in Prefect's deployments
    "report:write_report": "run_id",
    "solver:Cover": "shares status gap",
    "solver:Infeasible": "",
    "solver:Lives": "walk_loss_per_hour equity",
    "solver:PAPER_WEIGHTS": "",
    "solver:Plan": "request status gap objective sites assignments unserved unused indicators "
    "rule_costs notes",
    "solver:Region": "cells sites pairs designs floods districts district_needs",
    "solver:Request": "model weights budget shelters sites require exclude fill floods "
    "time_limit_s gap rules lives cover_share phases",
    "solver:Rules": "min_shelters max_shelters min_share min_distance_m",
    "solver:attempt_many": "region requests processes",
    "solver:build_order": "region built lives",
    "solver:cover": "region weights time_limit_s",
    "solver:judge": "region built request",
    "solver:plan": "region request",
    "solver:plan_many": "region requests processes",
    "solver:write_model": "region request path",
    "stages:Build": "study_file force",
    "stages:run": "study_file force",
}


@pytest.mark.parametrize("name", RELEASED)
def test_a_released_name(name):
    found, arguments = resolve_name(f"highground.{name}"), RELEASED[name].split()
    assert not inspect.ismodule(found)
    if arguments:
        assert set(arguments) <= inspect.signature(found).parameters.keys()
