"""Regions for the solver's tests: generated from a seed, or written out by hand."""

import numpy as np
import pandas as pd

from highground.solver import PAPER_WEIGHTS, Region, Request

DISTRICTS = ("North", "South")


def generated(seed, *, cells, candidates, existing, floods=1, designs=False, reach_m=4500):
    """A 10 km square. Odd seeds have coarse risks, and so many ties."""
    rng = np.random.default_rng([seed, cells])
    count = candidates + existing

    def risks(size, zeros=0.0):
        risk = rng.integers(0, 4, size) / 3 if seed % 2 else rng.random(size)
        return risk * (rng.random(size) >= zeros)

    def districts(points):
        return np.where(
            rng.random(len(points)) < 0.1, None, np.take(DISTRICTS, points[:, 1] < 5000)
        )

    homes, places = rng.uniform(0, 10_000, (cells, 2)), rng.uniform(0, 10_000, (count, 2))
    homes[:2, 1], places[:2, 1] = (2500, 7500), (2500, 7500)
    demand = rng.integers(0, 25, cells) if seed % 2 else rng.lognormal(2, 0.8, cells)
    cell_rows = pd.DataFrame(
        {"cell_id": 3 * np.arange(cells) + 1, "demand": demand, "district": districts(homes)}
    )
    site_rows = pd.DataFrame(
        {
            "kind": ["candidate"] * candidates + ["existing"] * existing,
            "site_id": [f"S{n}" for n in [*range(candidates), *range(existing)]],
            "capacity": rng.integers(5, 50, count) if seed % 3 else 20,
            "cost": rng.integers(2, 9, count) * 100 if seed % 5 else 400,
            "district": districts(places),
            "x": places[:, 0],
            "y": places[:, 1],
        }
    )
    cell_rows.loc[:1, "district"] = site_rows.loc[:1, "district"] = DISTRICTS[::-1]
    distance_m = np.linalg.norm(homes[:, None] - places, axis=2)
    cell, site = np.nonzero(distance_m < reach_m)
    pair_rows = site_rows.loc[site, ["kind", "site_id"]].assign(
        cell_id=cell_rows.cell_id.to_numpy()[cell], walk_hours=distance_m[cell, site] / 3000
    )
    design_rows = site_rows.loc[rng.integers(0, count, 4), ["kind", "site_id"]].assign(
        design=list("abcd"), capacity=rng.integers(5, 60, 4), cost=rng.integers(1, 9, 4) * 100
    )

    def in_each_flood(rows, *columns, zeros=0.0, scale=1.0):
        frames = [
            rows.assign(flood=name, **{c: scale * risks(len(rows), zeros) for c in columns})
            for name in weights
        ]
        return pd.concat(frames, ignore_index=True)

    weights = {f"flood {n}": float(rng.integers(n == 0, 4)) for n in range(floods)}
    pairs = in_each_flood(pair_rows, "risk_norm", "upgrade_risk_norm", scale=0.75)
    design_rows = in_each_flood(
        design_rows, "risk_norm", "upgraded_risk_norm", zeros=0.4, scale=0.5
    )
    return Region(
        cells=in_each_flood(cell_rows, "risk_norm", "gross_risk_norm", zeros=0.15),
        sites=in_each_flood(site_rows, "risk_norm", zeros=0.4, scale=0.5),
        pairs=pairs[rng.random(len(pairs)) < 0.9],
        designs=design_rows if designs else None,
        floods=weights,
    )


def generated_request(seed, region, **settings):
    """Any of the paper's models and limits, with sites pinned now and then."""
    rng = np.random.default_rng([seed, 1])
    ids = rng.permutation(region.sites.site_id[region.sites.kind == "candidate"].unique()).tolist()
    count = int(rng.integers(1, max(2, len(ids) // 2) + 1))
    weights = [*PAPER_WEIGHTS, (0, 0.5, 0.5), (0, 0.2, 0.8)][rng.integers(27)]
    limits = [
        {"shelters": count},
        {"shelters": count},
        {"budget": 450 * count},
        {"budget": 400 * count},
        {"sites": tuple(ids[:count])},
        {} if weights[0] else {"shelters": count},
    ]
    return Request(
        model="coverage" if rng.random() < 0.12 else "risk",
        weights=weights,
        require=tuple(ids[:1]) if rng.random() < 0.25 else (),
        exclude=tuple(ids[-1:]) if rng.random() < 0.25 else (),
        **limits[rng.integers(len(limits))],
        **settings,
    )


def by_hand(cells, sites, pairs, **more):
    """Cells are (id, demand, risk), sites (id, capacity, risk, cost) and pairs (cell, site, risk).

    A site whose id starts with "old" is an existing shelter.
    """
    sites = pd.DataFrame(sites, columns=["site_id", "capacity", "risk_norm", "cost"])
    return Region(
        pd.DataFrame(cells, columns=["cell_id", "demand", "risk_norm"]),
        sites.assign(
            kind=["existing" if s.startswith("old") else "candidate" for s in sites.site_id]
        ),
        pd.DataFrame(pairs, columns=["cell_id", "site_id", "risk_norm"]),
        **more,
    )


def built(plan):
    return sorted(set(plan.sites.site_id[plan.sites.built]))


def assert_same_plan(one, other):
    for name, value in vars(one).items():
        if isinstance(value, pd.DataFrame):
            pd.testing.assert_frame_equal(value, getattr(other, name), check_exact=True)
        else:
            assert value == getattr(other, name), name
