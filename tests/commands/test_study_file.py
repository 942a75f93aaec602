import pytest

from highground.errors import InputError
from highground.study import read_study
from tests.conftest import REFERENCE

STUDY = (REFERENCE / "study.toml").read_text()


def study_with(tmp_path, text):
    file = tmp_path / "study.toml"
    file.write_text(text)
    return read_study(file)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (STUDY + "budgett = 1", "unknown key [plan] budgett. Did you mean budget?"),
        (STUDY + "[walkng]", "unknown key walkng. Did you mean walking?"),
        (STUDY + "shelters = 3", "give only one of budget and shelters"),
        (STUDY + "weights = [1, 2]", "[plan] weights takes three numbers"),
        (
            STUDY + "weights = [1, -2, 0]",
            "[plan] weights is -2, but should be greater than or equal",
        ),
        (STUDY.replace("3400000", '"3,400,000"'), "[plan] budget is '3,400,000', but should be a"),
        (STUDY.replace("3400000", "nan"), "[plan] budget is nan"),
        (STUDY + "[grid]\npixel_m = 30", "cell_m must be a whole multiple of pixel_m"),
        (STUDY + "[fairness]\nmin_share = 0.2", "[fairness] min_share needs districts"),
        (STUDY.replace("[roads]", "[boundary]"), "[roads] is missing"),
        (STUDY + "[plan]", "is not valid TOML"),
        (
            STUDY.replace("[flood]", '[[flood]]\nname = "a"\npath = "a.tif"\n[[flood]]'),
            "give every [[flood]] a return_period, or every one a weight",
        ),
    ],
)
def test_a_mistake_names_the_file_the_key_and_the_mend(tmp_path, text, message):
    with pytest.raises(InputError, match=r"study\.toml") as refusal:
        study_with(tmp_path, text)

    assert message in str(refusal.value)
    assert "\n" not in str(refusal.value)


def test_paths_start_from_the_study_file_and_the_budget_has_its_default(tmp_path):
    study = study_with(tmp_path, "\ufeff" + STUDY.partition("[plan]")[0])

    assert study.roads.path == tmp_path / "roads.gpkg"
    assert study.plan.budget == 7_000_000


def test_a_new_limit_replaces_the_old_one(tmp_path):
    plan = study_with(tmp_path, STUDY).plan

    assert (plan.changed(shelters=3).budget, plan.changed(fill=True).budget) == (None, 3_400_000)


def test_the_docs_name_every_setting():
    page = (REFERENCE.parents[1] / "docs/study.md").read_text()
    study = read_study(REFERENCE / "study.toml")

    for table in (
        study.grid,
        study.risk,
        study.shelters,
        study.walking,
        study.fairness,
        study.plan,
    ):
        assert [key for key, _ in table if f"`{key}`" not in page] == []
