"""Stage 1: read and check the files, and COPY them into the study's working schema."""

import json
from functools import partial

import pandas as pd
import shapely
from pyproj import CRS
from sqlalchemy import Connection, text

from highground.database.frames import copy_frame
from highground.database.queries import execute
from highground.database.working_schemas import drop_working_schemas
from highground.inputs.loaded import SITE_COLUMNS, Inputs
from highground.inputs.read import read_inputs
from highground.plans.regions import Outline
from highground.stages.build import Build
from highground.stages.flood_tiles import store_floods
from highground.stages.guards import refuse_another_region
from highground.stages.layer_rows import copy_layer
from highground.stages.people_tiles import store_people
from highground.study import Study
from highground.study.layers import FIND_KEYS


def load(build: Build) -> None:
    """Replace the working schema. Bad input stops this before anything is touched."""
    inputs, build.inputs = build.inputs or read_inputs(build.study), None
    build.keep(inputs.warnings, inputs.notices)

    connection = build.connection
    with connection.begin():
        refuse_another_region(build, Outline(inputs.outline, CRS.from_epsg(inputs.srid)))
        dropped = drop_working_schemas(connection, build.schema)
        connection.execute(text(f"create schema {build.schema}"))
        execute(connection, "load/create_tables")
        copy_frame(connection, "floods", store_floods(build, inputs))
        _copy_layers(connection, inputs)
        store_people(connection, build.study, inputs)
        copy_frame(connection, "designs", _designs(build.study))
        settings = _settings(build.study, inputs)
        execute(connection, "load/finish", study=build.study.name, settings=settings)
    for warning in dropped:
        build.warn(warning)


def _copy_layers(connection: Connection, inputs: Inputs) -> None:
    copy = partial(copy_layer, connection, srid=inputs.srid)
    copy("districts", inputs.districts[["district", "geometry"]])
    copy("sites", inputs.sites[[*SITE_COLUMNS, "geometry"]])
    copy(
        "arcs", inputs.arcs[["source", "target", "bridge", "tunnel", "closes_in_flood", "geometry"]]
    )
    copy("soft_ground", pd.DataFrame({"geometry": inputs.soft_ground}))
    copy_frame(connection, "nodes", inputs.nodes[["node_id", "x", "y"]])
    for batch in inputs.wealth() if inputs.wealth else ():
        copy("wealth", batch[["wealth", "geometry"]])


def _designs(study: Study) -> pd.DataFrame:
    rows = [{"kind": "candidate", "design": each.name, **dict(each)} for each in study.design]
    if upgrade := study.upgrade:
        places = upgrade.added_places
        rows.append({"kind": "existing", "design": "upgrade", "capacity": places, **dict(upgrade)})
    columns = ["kind", "design", "area_m2", "capacity", "cost", "vulnerability", "floor_m"]
    return pd.DataFrame(rows, columns=columns, dtype=object)


def _settings(study: Study, inputs: Inputs) -> str:
    mortality = study.lives.mortality
    curve, table = (mortality, ()) if isinstance(mortality, str) else ("table", mortality)
    return json.dumps(
        {
            "srid": inputs.srid,
            "has_osm_data": inputs.has_osm_data,
            "follows_paper": study.follows_paper,
            "map_pixel_m": max(study.grid.pixel_m, *(flood.pixel_m for flood in inputs.maps)),
            "wealth_kind": inputs.wealth_kind,
            **study.grid.model_dump(),
            **study.risk.model_dump(),
            **study.shelters.model_dump(exclude={"max_depth_m"}),
            "max_site_depth_m": study.shelters.max_depth_m,
            **study.walking.model_dump(),
            "spread_m": inputs.spread_m,
            "mortality": curve,
            "mortality_depths_m": [depth_m for depth_m, _ in table],
            "mortality_shares": [share for _, share in table],
            "drift_share": study.dbt.drift_share,
            **study.candidates.model_dump(include={"find", *FIND_KEYS}),
            "bounds": f"SRID={inputs.srid};{shapely.box(*inputs.bounds).wkt}",
        }
    )
