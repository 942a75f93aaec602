"""A small generated region that uses every setting, and whose names are all hostile markup."""

import json

import pandas as pd
import pyogrio.raw
import shapely

from highground.demo import TINY, write_region
from highground.demo.region import write_geopackage

MARKUP = "</script><img src=x onerror=alert(1)>{n}`&amp;"

SETTINGS = """fill = true

[walking]
routes = "safe"

[fairness]
min_distance_m = 2500
max_shelters = 3

[upgrade]
cost = 150_000
added_places = 60

[[design]]
name = {small}
area_m2 = 300
cost = 560_000

[[design]]
name = "large"
area_m2 = 750
cost = 1_100_000
"""


CURRENCY = "<i>{n}`&amp;"
LIVES = """
[lives]
mortality = [[0.5, 0.001], [3, 0.02]]
years = 25
discount_rate = 0.045
value_of_life = 1_234_567
"""


def write_hard_region(folder, model="risk"):
    file = write_region(folder, TINY, name=f"{model} {MARKUP}", floods=3, method="paper")
    for layer in ("candidates.csv", "existing.csv"):
        sites = pd.read_csv(folder / layer)
        sites.assign(name=sites["name"] + MARKUP).to_csv(folder / layer, index=False)
    _, _, outlines, (names,) = pyogrio.raw.read(folder / "boundary.gpkg")
    districts = pd.DataFrame({"geometry": shapely.from_wkb(outlines), "district": names + MARKUP})
    write_geopackage(folder / "boundary.gpkg", districts, "MultiPolygon")

    study = file.read_text("utf-8").replace('-year"', f'-year {MARKUP}"')
    settings = SETTINGS.format(small=json.dumps(f"small {MARKUP}"))
    if model == "lives":
        study = f'currency = "{CURRENCY}"\n{study}model = "lives"\n'
        settings += LIVES
    file.write_text(study + settings, "utf-8")
    return file
