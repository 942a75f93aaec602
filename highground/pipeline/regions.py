"""Whether two regions are the same place. One name may have been given to several."""

from typing import NamedTuple

import numpy as np
import shapely
from pyproj import CRS
from shapely.geometry.base import BaseGeometry
from sqlalchemy import Connection

from highground.database.queries import execute
from highground.inputs.examination import region_of
from highground.inputs.longitudes import nearest_to
from highground.inputs.projection import WGS84, project
from highground.study import Study

_SLIVER = 0.1  # of a region. Neighbours whose boundaries come from two sources share less.
_MOST = 0.5


class Outline(NamedTuple):
    area: BaseGeometry
    crs: CRS


def overlaps(connection: Connection, outline: Outline, snapshot_id: int) -> bool:
    """Whether it shares more than a sliver with a snapshot's region."""
    return max(_shares(outline, stored_outline(connection, snapshot_id))) >= _SLIVER


def is_region_of(
    connection: Connection, study: Study, snapshot_id: int, *, closely: bool
) -> bool | None:
    """Whether the snapshot's region overlaps the study's, or `closely` is mostly the same.

    None if the study's region cannot be read.
    """
    if (region := region_of(study)) is None:
        return None
    outline = Outline(region.outline(study.grid.cell_m), region.crs)
    if not closely:
        return overlaps(connection, outline, snapshot_id)
    of_study, of_stored = _shares(outline, stored_outline(connection, snapshot_id))
    # The box round a population raster can be far larger than its inhabited cells.
    return of_stored >= _MOST and (of_study >= _MOST or not region.has_boundary)


def stored_outline(connection: Connection, snapshot_id: int) -> Outline:
    found = execute(connection, "results/outline", snapshot_id=snapshot_id).one()
    return Outline(shapely.from_wkb(found.area), CRS.from_epsg(found.srid))


def _shares(*pair: Outline) -> list[float]:
    """The share of each that lies in the other."""
    # In degrees, since one region's projection makes nonsense of a region far away.
    areas = np.concatenate([project(np.array([each.area]), each.crs, WGS84) for each in pair])
    xy = shapely.get_coordinates(areas)
    xy[:, 0] = nearest_to(xy[:, 0], xy[0, 0], 360)
    first, second = shapely.make_valid(shapely.set_coordinates(areas, xy))
    shared = first.intersection(second).area
    return [shared / first.area, shared / second.area]
