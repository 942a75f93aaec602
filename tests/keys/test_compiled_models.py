"""The shortcut that the tests of this folder take gives the same results as dbt."""

import pytest

from highground import stages
from tests.keys.cases import edited
from tests.keys.published import published
from tests.keys.village import write_village

pytestmark = pytest.mark.slow
# Unlike the study that the models were compiled for, this one has every layer and option.
KEYS = {
    "walking.routes": "safe",
    "design": [{"name": "large", "area_m2": 900, "cost": 500}],
    "upgrade": {"cost": 200, "added_places": 50},
}


def test_the_compiled_models_publish_what_dbt_does(
    tmp_path, database, compiled_models, monkeypatch
):
    # The name that the other hand-drawn regions have, so that dbt need not parse again.
    study_file = edited(write_village(tmp_path), KEYS | {"name": "by hand"}, "full.toml")

    with_dbt = published(database, stages.run(study_file, force=True))
    monkeypatch.setattr("highground.pipeline.build.Dbt", compiled_models.in_place_of_dbt)
    without = published(database, stages.run(study_file, force=True))

    assert without == with_dbt
    assert len(without["snapshot_designs"]) == 2
