"""A small generated study with every feature on, and names that a careless export would run."""

from functools import cache

import pandas as pd

from highground import cli, stages
from highground.demo import write_region
from highground.demo.size import TINY

NAME = "rich"
FLOOD = 'l\'eau \\ <5> & "co"'
NAMES = [
    '=HYPERLINK("x","click")',
    '+1 école, "Nord"',
    "@SUM(A1)",
    "-2+3",
    "a;=1+1",
    "#N/A",
    "<b>Lycée</b> & co",
    "[1, 2]",
]
FEATURES = """
[walking]
routes = "safe"
max_depth_m = 0.3

[[design]]
name = "small"
area_m2 = 150
cost = 300_000

[[design]]
name = "large"
area_m2 = 600
cost = 900_000

[upgrade]
cost = 100_000
added_places = 50

[fairness]
min_distance_m = 2000
"""


@cache
def publish(folder, milder_flood=FLOOD):
    """Publish the study, once for all who ask. Returns its first run, which stays its latest."""
    file = write_region(folder / NAME, TINY, name=NAME, floods=2, method="paper")
    study = file.read_text(encoding="utf-8")
    study = study.replace("budget = 7_000_000", "fill = true\nbudget = 1_100_000")
    study = study.replace("[0.33, 0.33, 0.33]", "[0.3, 0.1, 0.6]")
    study = study.replace('"25-year"', f"'''{milder_flood}'''")
    file.write_text(study + FEATURES, encoding="utf-8")

    candidates = pd.read_csv(file.with_name("candidates.csv"))
    candidates["id"] = [f"{number:03}" for number in candidates.index]
    candidates["name"] = [NAMES[number % len(NAMES)] for number in candidates.index]
    candidates.to_csv(file.with_name("candidates.csv"), index=False)

    run_id = stages.run(file)
    assert cli.main(["sweep", NAME, "--shelters", "1,2"]) == 0
    assert cli.main(["compare", NAME]) == 0
    assert cli.main(["why-not", NAME, "001"]) == 0
    assert cli.main(["stress", NAME, "--draws", "6"]) == 0
    return run_id
