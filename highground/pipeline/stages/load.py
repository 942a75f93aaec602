"""Stage 1: read and check the files, and COPY them into the study's working schema."""

import json
from functools import partial

import pandas as pd
import shapely
from pyproj import CRS
from sqlalchemy import Connection, text

from highground.database.frames import copy_frame, copy_layer
from highground.database.queries import execute
from highground.database.working_schemas import drop_working_schemas
from highground.errors import RetryableError
from highground.inputs.examination import read_inputs
from highground.inputs.fingerprint import input_hashes
from highground.inputs.loaded import SITE_COLUMNS, Inputs
from highground.pipeline.guards import refuse_another_region
from highground.pipeline.refresh import Refresh
from highground.pipeline.regions import Outline
from highground.pipeline.stages.tiles import store_floods, store_people
from highground.study import Study
from highground.study.layers import FIND_KEYS


def load(refresh: Refresh) -> None:
    """Replace the working schema. Bad input stops this before anything is touched."""
    inputs, refresh.inputs = refresh.inputs or read_inputs(refresh.study), None
    refresh.keep(inputs.warnings, inputs.notices)

    connection = refresh.connection
    with connection.begin():
        refuse_another_region(refresh, Outline(inputs.outline, CRS.from_epsg(inputs.srid)))
        dropped = drop_working_schemas(connection, refresh.schema)
        connection.execute(text(f"create schema {refresh.schema}"))
        execute(connection, "pipeline/load/create_tables")
        copy_frame(connection, "floods", store_floods(refresh, inputs))
        _copy_layers(connection, inputs)
        store_people(connection, refresh.study, inputs)
        copy_frame(connection, "designs", _designs(refresh.study))
        refresh.execute("pipeline/load/finish", settings=_settings(refresh.study, inputs))
    for warning in dropped:
        refresh.warn(warning)
    _check_files_held_still(refresh)


def _check_files_held_still(refresh: Refresh) -> None:
    """What is stored under the hash of other content would be reused wrongly ever after."""
    now = input_hashes(refresh.study)
    if changed := [layer for layer in now if now[layer] != refresh.input_hashes[layer]]:
        with refresh.connection.begin():
            refresh.execute("pipeline/publish/discard_unused")
        raise RetryableError(
            f"the files of [{changed[0].partition(':')[0]}] changed while they were being "
            "read, so nothing was published. Run again."
        )


def _copy_layers(connection: Connection, inputs: Inputs) -> None:
    copy = partial(copy_layer, connection, srid=inputs.srid)
    copy("districts", inputs.districts[["district", "geometry"]])
    copy("sites", inputs.sites[[*SITE_COLUMNS, "geometry"]])
    flags = ["bridge", "tunnel", "closes_in_flood"]
    copy("arcs", inputs.arcs[["source", "target", *flags, "geometry"]])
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
