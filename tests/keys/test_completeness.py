"""A new key of the study file fails here, until it has a case."""

from tests.keys import (
    own_keys,
    shared_keys,
    test_changed_inputs,
    test_default_keys,
    test_design_keys,
    test_find_keys,
    test_lives_keys,
    test_plan_keys,
    test_risk_keys,
    test_stress_keys,
    test_walking_keys,
)
from tests.keys.cases import keys_of

# Each of these cases is tested twice: for its result, and for its refresh.
CASES = [
    *own_keys.CASES,
    *own_keys.REFUSED_CASES,
    *shared_keys.CASES,
    *shared_keys.TABLE_CASES,
    *test_risk_keys.CASES,
    *test_walking_keys.PAPER_CASES,
    *test_walking_keys.SAFE_CASES,
    *test_design_keys.CASES,
    *test_plan_keys.CASES,
    *test_lives_keys.CASES,
    *test_find_keys.CASES,
    *test_default_keys.CASES,
]
# These change no figure. tests/analysts has their cases.
DBT_KEYS = {"dbt.path", "dbt.drift_share"}
# tests/defaults and tests/inputs have these.
DEFAULTS_KEYS = {"accept", "flood.beyond_edge", "flood.includes", "flood.unknown_path"}


def test_every_key_has_a_case():
    keys = {key for key, _ in keys_of()}

    assert (
        keys - {case.key for case in [*CASES, *test_stress_keys.CASES]} == DBT_KEYS | DEFAULTS_KEYS
    )
    assert {"name", "flood.unit", "population.join.key", "upgrade.cost"} < keys


def test_every_file_and_table_has_a_test_of_changed_content():
    inputs = {key for key, kind in keys_of() if "Path" in str(kind) or key.endswith(".table")}

    assert inputs - DBT_KEYS == set(test_changed_inputs.KEYS)
