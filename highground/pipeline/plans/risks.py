"""Read the coefficient tables, from dbt's marts or from a published snapshot."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd
from sqlalchemy import Connection, Row, text

from highground.database.frames import query_frame
from highground.database.meanings import MARTS
from highground.database.queries import execute
from highground.errors import InputError
from highground.solver import Region
from highground.solver.workspace import Workspace
from highground.study import Study

_COLUMNS = {
    "cells": "flood, cell_id, demand, risk_norm, gross_risk_norm, no_route_reason, is_on_map, "
    "people_in_deep_water, need, people_displaced, vulnerability, expected_deaths, "
    "expected_deaths_slow, expected_deaths_rapid, early_share",
    "cell_districts": "cell_id, district, share",
    "district_exposure": "flood, cell_id, district, need",
    "sites": "flood, kind, site_id, capacity, cost, risk_norm, district, x, y, left_out_reason, "
    "usable_places, is_found, name, list_position",
    "paths": "flood, cell_id, kind, site_id, walk_hours, leave_early, risk_norm, upgrade_risk_norm",
    "designs": "flood, kind, site_id, design, capacity, cost, risk_norm, upgraded_risk_norm, "
    "usable_places",
}


class NoExposureError(InputError):
    """The one refusal of a snapshot that was stored before exposure was measured."""


@dataclass(frozen=True)
class Risks:
    """What a plan is solved on, and what is needed to trace its routes."""

    region: Region
    left_out: dict[str, str]  # why a candidate is not in the region, by its id
    networks: dict[tuple[str, bool], int]  # network_id by flood and leave_early
    srid: int
    max_depth_m: float
    has_list: bool  # of candidates, usable or not; else they were all found

    @cached_property
    def workspace(self) -> Workspace:
        """What one plan on them passes on to the next."""
        return Workspace(self.region)

    def require_exposure(self) -> None:
        """The lives model, and so the order of building, needs the people at each depth."""
        if self.region.cells["need"].isna().any():
            raise NoExposureError(
                "this needs the people at each depth, which the study's snapshot does not have. "
                "The study must be run again: use `highground run`."
            )


def mart_risks(connection: Connection, study: Study) -> Risks:
    """The risks in the working schema, which must be first on the search path."""

    networks = connection.execute(text("select flood, leave_early, network_id from networks"))
    srid: int = connection.execute(text("select srid from settings")).scalar_one()
    tables = {table: query_frame(connection, _from_mart(table)) for table in _COLUMNS}
    return _risks(tables, _flood_weights(study), networks, srid, study.model_dump())


def snapshot_risks(connection: Connection, snapshot_id: int) -> Risks:
    key, query = (
        {"id": snapshot_id},
        "select {} from highground.snapshot_{} where snapshot_id = :id",
    )
    tables = {t: query_frame(connection, query.format(_COLUMNS[t], t), **key) for t in _COLUMNS}
    floods = execute(connection, "pipeline/risk/snapshot_floods", **key).all()
    networks = execute(connection, "pipeline/risk/snapshot_networks", **key)
    weights = {flood.flood: flood.weight for flood in floods}
    return _risks(tables, weights, networks, floods[0].srid, floods[0].settings)


def existing_region(connection: Connection, study: Study) -> Region:
    """What step 2 is solved on: gross risk, and the existing shelters alone."""
    queries = (
        "select flood, cell_id, demand, gross_risk_norm as risk_norm from int_gross_risk",
        f"{_from_mart('sites')} where kind = 'existing' and left_out_reason is null",
        f"{_from_mart('paths')} where kind = 'existing'",
    )
    cells, sites, pairs = (query_frame(connection, query) for query in queries)
    floods = _flood_weights(study)
    return Region(cells, sites, pairs, floods=floods, closes_flooded=not study.follows_paper)


def _from_mart(table: str) -> str:
    return f"select {_COLUMNS[table]} from {MARTS[f'snapshot_{table}']}"


def _flood_weights(study: Study) -> dict[str, float]:
    """The design flood first, as the solver expects."""
    weights = study.flood_weights
    return dict(sorted(weights.items(), key=lambda each: (each[0] != study.design_flood, each[0])))


def _risks(
    tables: dict[str, pd.DataFrame],
    floods: dict[str, float],
    networks: Iterable[Row[Any]],
    srid: int,
    settings: dict[str, Any],
) -> Risks:
    sites, designs, needs = tables["sites"], tables["designs"], tables["district_exposure"]
    usable = sites["left_out_reason"].isna()
    barred = sites[~usable & (sites["kind"] == "candidate")]
    region = Region(
        cells=tables["cells"],
        sites=sites[usable].drop(columns="left_out_reason"),
        pairs=tables["paths"],
        designs=None if designs.empty else designs,
        floods=floods,
        districts=tables["cell_districts"],
        district_needs=None if needs.empty else needs,
        closes_flooded=settings["method"] != "paper",
    )
    return Risks(
        region=region,
        left_out=dict(zip(barred["site_id"], barred["left_out_reason"], strict=True)),
        networks={(row.flood, row.leave_early): row.network_id for row in networks},
        srid=srid,
        max_depth_m=settings["walking"]["max_depth_m"],
        has_list=bool(((sites["kind"] == "candidate") & ~sites["is_found"]).any()),
    )
