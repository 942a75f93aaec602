"""Regions for the tests of the lives model: generated from a seed, or written out by hand."""

from dataclasses import replace

import numpy as np
import pandas as pd

from highground.solver import Lives, Region, Request, Rules
from tests.solver.regions import DISTRICTS, generated

SCALES = ("alike", "tiny", "spread", "large today", "large out of reach")


# The plain formulations find the best plan, and take nothing out of it.
ALL_THE_GAIN = Lives(shorten_walks=True)


def with_exposure(seed, region, scale):
    """Needs, deaths and floors for a generated region. Odd seeds have many ties."""
    rng = np.random.default_rng([seed, 2])
    cells, sites, pairs, designs = region.cells, region.sites, region.pairs, region.designs
    size = len(cells)
    mortality = rng.integers(1, 4, size) / 300 if seed % 2 else rng.uniform(0.001, 0.02, size)
    mortality *= rng.random(size) > 0.05
    is_large = (cells.cell_id % 4 == 0).to_numpy()
    to_large = pairs.cell_id % 4 == 0
    if scale == "tiny":
        mortality *= 10.0 ** -rng.integers(4, 7)
    elif scale == "spread":
        mortality *= 10.0 ** -rng.integers(0, 7, size)
    elif scale != "alike":
        mortality *= np.where(is_large, 10, 1e-6)
    if scale == "large today":  # only existing shelters can reach those in most danger
        pairs = pairs[~to_large | (pairs.kind == "existing")]
    if scale == "large out of reach":  # only one candidate can, which the rules may not allow
        pairs = pairs[~to_large | ((pairs.kind == "candidate") & (pairs.site_id == "S0"))]

    need = cells.demand * rng.choice([0, 0.5, 1, 1, 1], size)
    cells = cells.assign(
        need=need,
        people_displaced=7 * need,
        expected_deaths=7 * need * mortality,
        vulnerability=rng.uniform(0.5, 2, size),
    )
    part = rng.choice([0, 0.3, 1], size)
    needs = [
        cells[["flood", "cell_id"]].assign(district=district, need=need * share)
        for district, share in zip(DISTRICTS, (part, 1 - part), strict=True)
    ]

    def floored(rows):
        return rows.assign(usable_places=rows.capacity * (rng.random(len(rows)) > 0.2))

    sites = floored(sites)
    if designs is not None:
        designs = floored(designs)
        old = designs[["flood", "kind", "site_id"]].merge(sites, how="left")
        won_back = (old.capacity - old.usable_places) * (old.kind == "existing")
        designs["usable_places"] += won_back * (designs.usable_places > 0)
    hours = 3 * pairs.walk_hours
    return replace(
        region,
        cells=cells,
        sites=sites,
        pairs=pairs.assign(walk_hours=hours.round() if seed % 2 else hours),
        designs=designs,
        district_needs=pd.concat(needs),
    )


def generated_case(seed, *, cells=24, candidates=7, existing=3, reach_m=5000):
    """A region and a request that combine any of the extensions."""
    rng = np.random.default_rng([seed, 3])

    def sometimes(value, chance, otherwise=None):
        return value if rng.random() < chance else otherwise

    region = generated(
        seed,
        cells=cells,
        candidates=candidates,
        existing=sometimes(existing, 0.9, 0),
        floods=int(rng.integers(1, 4)),
        designs=sometimes(True, 0.6, False),
        reach_m=reach_m,
    )
    region = with_exposure(seed, region, SCALES[rng.integers(len(SCALES))])
    ids = [f"S{n}" for n in rng.permutation(candidates)]
    count = int(rng.integers(1, candidates // 2 + 2))
    limits = [
        {"shelters": count},
        {"budget": 400 * count},
        {"budget": 450 * count},
        {"cover_share": rng.integers(2, 10) / 10},
        {"cover_share": rng.integers(2, 8) / 10},
        sometimes({"sites": tuple(ids[:count])}, 0.6, {}),
    ]
    rules = Rules(
        min_shelters=sometimes({"North": 1}, 0.2),
        max_shelters=sometimes(sometimes(1, 0.5, {"North": 0, "South": 2}), 0.2),
        min_share=sometimes(sometimes(0.25, 0.5, {"South": 0.45}), 0.3),
        min_distance_m=sometimes(3000, 0.2),
    )
    return region, Request(
        model="lives",
        floods=sometimes("regret", 0.35, "expected"),
        require=sometimes(tuple(ids[:1]), 0.25, ()),
        exclude=sometimes(tuple(ids[-1:]), 0.25, ()),
        rules=rules,
        lives=Lives(
            sometimes(0.0, 0.1, 0.25),
            sometimes(float(rng.integers(1, 3)), 0.3, 0.0),
            shorten_walks=True,
        ),
        **limits[rng.integers(len(limits))],
    )


def by_hand(cells, sites, pairs, **more):
    """Cells are (id, need, mortality), sites (id, places, cost) and pairs (cell, site, hours).

    A site whose id starts with "old" is an existing shelter. One whose id ends with "wet" has its
    floor under water.
    """
    cells = pd.DataFrame(cells, columns=["cell_id", "need", "mortality"])
    sites = pd.DataFrame(sites, columns=["site_id", "capacity", "cost"])
    return Region(
        cells.assign(
            people_displaced=2 * cells.need, expected_deaths=2 * cells.need * cells.mortality
        ),
        sites.assign(
            kind=["existing" if s.startswith("old") else "candidate" for s in sites.site_id],
            usable_places=sites.capacity * [not s.endswith("wet") for s in sites.site_id],
        ),
        pd.DataFrame(pairs, columns=["cell_id", "site_id", "walk_hours"]),
        **more,
    )
