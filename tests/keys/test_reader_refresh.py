"""After a layer's key changes, a refresh equals a forced run.

There are too many such keys to run each to the end twice, and a shorter check is as sound. A
refresh differs from a forced run only where it reuses something:

- A snapshot and its plan. Each test shows that none is reused, so that every stage is done again.
- Flood tiles. Each test of a [flood] or [water] key compares them with those of a forced load.
  Other layers bear on the tiles only through the region's bounds.
- A walking network. Its key is a hash of the nodes, edges and pairs, whatever made them.

test_changed_inputs.py changes the bounds, nodes, edges and pairs, and compares whole runs.
"""

import pytest

from highground import stages
from highground.inputs.examination import read_inputs
from highground.study import read_study
from tests.keys import own_keys, shared_keys
from tests.keys.cases import each
from tests.keys.published import rows

pytestmark = pytest.mark.slow
TILES = """
    select extent, grid_column, grid_row, depth, deepest, permanent
    from floods
    join highground_store.flood_maps using (map_id)
    join highground_store.flood_tiles using (map_id)
"""


def loaded_tiles(study_file, force=False):
    with stages.Build(study_file, force=force) as build:
        build.do("load")
        return rows(build.refresh.connection, TILES)


def assert_no_snapshot_is_reused(study_file):
    with stages.Build(study_file) as build:
        assert (build.refresh.snapshot_id, build.pending) == (None, tuple(stages.STAGES))


def assert_nothing_stale_is_reused(case, study_file):
    assert_no_snapshot_is_reused(study_file)
    if case.key.startswith(("flood.", "water.")):
        refreshed = loaded_tiles(study_file)
        assert refreshed
        assert refreshed == loaded_tiles(study_file, force=True)


@pytest.fixture(scope="module")
def changed_study(village, run):
    """A case's changed study, once the unchanged one is published. Many cases share that."""
    already_run = []

    def changed_study(case):
        unchanged, changed = case.studies(village)
        if case.given not in already_run:
            run(unchanged)
            already_run.append(case.given)
        return changed

    return changed_study


@each(own_keys.CASES + shared_keys.CASES)
def test_a_refresh_reuses_nothing_that_the_key_bears_on(case, changed_study):
    assert_nothing_stale_is_reused(case, changed_study(case))


@each(own_keys.REFUSED_CASES)
def test_a_refresh_does_not_pass_over_a_key_that_must_be_refused(case, changed_study):
    assert_no_snapshot_is_reused(changed_study(case))


@each(shared_keys.TABLE_CASES)
def test_another_postgis_table_is_read_and_refreshed(case, village, village_tables, changed_study):
    before, after = (case.result(read_inputs(read_study(file))) for file in case.studies(village))

    assert (before, after) == (case.before, case.after)
    assert after != before
    assert_nothing_stale_is_reused(case, changed_study(case))
