"""The keys of [candidates] that find sites. See tests/find/knoll.py."""

import pytest

from tests.find.knoll import KNOLL, found_in, plain, write
from tests.keys.cases import Case, each

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def study_file(tmp_path_factory):
    region = plain(tmp_path_factory.mktemp("knolls"), KNOLL, (300, 530, 360, 590))
    region.water(0, 0, 3000, 1500, 0.6, on="hill")
    region.water(900, 440, 1060, 600, 0, on="hill")
    region.candidate("school", 1400, 550)
    return write(region)


def count(tables):
    return len(found_in(tables))


ONE_EACH = {"candidates.per_neighbourhood": 1}
HILL = {"flood.path": "hill.tif", "candidates.set_back_m": None}
CASES = [
    Case("candidates.find", False, count, 1, 0, HILL),
    Case("candidates.plot_m2", 2000, count, 2, 1),
    Case("candidates.set_back_m", 50, count, 2, 0),
    Case("candidates.per_neighbourhood", 1, count, 2, 1),
    Case("candidates.neighbourhood_m", 500, count, 1, 2, ONE_EACH),
]


@each(CASES)
def test_the_key_changes_what_is_found(case, study_file, check):
    check(case, study_file)
