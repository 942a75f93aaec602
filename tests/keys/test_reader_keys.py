"""Each key of a layer changes what is read from its file. Needs no database."""

import pytest

from highground.errors import InputError
from highground.study import read_study
from tests.inputs.town import read_accepting_doubts
from tests.keys import own_keys, shared_keys
from tests.keys.cases import each, edited

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def read():
    """The inputs of a study file. Many cases share a study, which is read once."""
    known = {}

    def read(file):
        content = file.read_text("utf-8")
        if content not in known:
            known[content] = read_accepting_doubts(read_study(file))
        return known[content]

    return read


def assert_changes(case, unchanged, changed):
    before, after = case.result(unchanged), case.result(changed)
    assert before == pytest.approx(case.before)
    assert after == pytest.approx(case.after)
    assert after != before


@each(own_keys.CASES)
def test_a_layers_own_key_changes_what_is_read(case, village, read):
    assert_changes(case, *map(read, case.studies(village)))


@each(shared_keys.CASES)
def test_a_shared_key_changes_what_is_read_in_each_layer(case, village, read):
    # Reading is slow, so the key changes in all layers at once. Each layer has its own result.
    alike = shared_keys.CASES_BY_KEY[case.key.rpartition(".")[2]]
    unchanged, _ = case.studies(village)
    changed = edited(unchanged, {other.key: other.value for other in alike}, "changed.toml")

    assert_changes(case, read(unchanged), read(changed))


@each(own_keys.REFUSED_CASES)
def test_x_and_y_are_refused_where_a_layer_needs_areas_or_lines(case, village, read):
    unchanged, changed = case.studies(village)

    assert case.result(read(unchanged)) == case.before
    with pytest.raises(InputError):
        read(changed)
