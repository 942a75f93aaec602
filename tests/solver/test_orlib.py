"""Published optima of Beasley's OR-Library for the capacitated location problem."""

import numpy as np
import pandas as pd
import pytest

from highground.solver import Region, Request, plan

OPTIMA = {"cap41": 1040444.375, "cap64": 1045650.250, "cap92": 855733.500}


@pytest.mark.parametrize("name", OPTIMA)
def test_reaches_the_published_optimum(shared_data, name):
    numbers = np.array((shared_data / "orlib" / f"{name}.txt").read_text().split(), dtype=float)
    sites, cells = numbers[:2].astype(int)
    capacity, fixed_cost = numbers[2 : 2 + 2 * sites].reshape(sites, 2).T
    customers = numbers[2 + 2 * sites :].reshape(cells, sites + 1)
    demand, walk = customers[:, 0], customers[:, 1:] / customers[:, :1]
    site_risk = fixed_cost / capacity
    cell, site = np.indices(walk.shape).reshape(2, -1)
    region = Region(
        pd.DataFrame({"cell_id": range(cells), "demand": demand, "risk_norm": 1}),
        pd.DataFrame(
            {
                "site_id": range(sites),
                "capacity": capacity,
                "risk_norm": site_risk / site_risk.max(),
            }
        ),
        pd.DataFrame({"cell_id": cell, "site_id": site, "risk_norm": walk.ravel() / walk.max()}),
    )
    reward = 100 * walk.max()  # for each person, so that everyone is served

    found = plan(region, Request(weights=(reward, site_risk.max(), walk.max())))

    assert found.status == "optimal"
    assert found.unserved.empty
    assert found.objective + reward * demand.sum() == pytest.approx(OPTIMA[name], abs=1e-3)
