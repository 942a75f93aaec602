"""[flood]: open a map of either kind, and say who and what lies off it."""

import numpy as np
import pandas as pd
import shapely

from highground.inputs.findings import Findings
from highground.inputs.flood.polygon_maps import polygon_map, read_zones
from highground.inputs.flood.raster_maps import raster_map, tally_values
from highground.inputs.formats.features import Features
from highground.inputs.formats.rasters import Raster, open_rasters
from highground.inputs.layers.population import Population
from highground.inputs.loaded import Bounds, FloodMap
from highground.inputs.projection import box_round
from highground.inputs.region import Region, box_of
from highground.study.layers import FloodLayer
from highground.study.settings import Grid
from highground.wording import counted, listed

QUICK_PIXELS = 50_000_000


class OpenedMap:
    """A flood map whose files have been found and opened."""

    def __init__(self, layer: FloodLayer, findings: Findings) -> None:
        self._layer, self._findings = layer, findings
        self._source: list[Raster] | Features
        if rasters := open_rasters(layer, findings):
            self._source, self.file = rasters, rasters[0].dataset.name
            self.box = box_round([raster.box for raster in rasters])
        else:
            self._source = zones = read_zones(layer, findings)
            self.file, self.box = zones.file, box_of(zones)

    def over(self, region: Region, bounds: Bounds, grid: Grid) -> FloodMap:
        """The map within `bounds`, its values checked."""
        if isinstance(self._source, Features):
            return polygon_map(self._source, region, bounds, grid)
        return raster_map(self._source, self._layer, self._findings, region, bounds, grid)

    def check_alone(self) -> None:
        """With no region to cut it to, check the values of a map that is quick to read whole."""
        rasters = [] if isinstance(self._source, Features) else self._source
        if sum(raster.width * raster.height for raster in rasters) <= QUICK_PIXELS:
            tally_values(
                [(raster, raster.whole) for raster in rasters], self._layer, self._findings
            )

    def report_off_map(
        self, flood: FloodMap, region: Region, population: Population, sites: pd.DataFrame
    ) -> None:
        """Unknown is not dry, though the method can only treat it so."""
        # A metre's grace, for people on the map's very edge.
        unmapped = region.area.difference(flood.extent.buffer(1, join_style="mitre"))
        people = population.people_in(unmapped) if unmapped.area else 0.0
        off_map = sites[~shapely.intersects(flood.extent, np.asarray(sites["geometry"]))]
        accounts = (
            [f"{people:,.0f} people ({people / population.people:.1%})"] if people >= 0.5 else []
        )
        for kind, noun in (("candidate", "candidate"), ("existing", "existing shelter")):
            if ids := off_map.loc[off_map["kind"] == kind, "site_id"].tolist():
                accounts.append(f"{counted(len(ids), noun)} ({listed(ids, 20)})")
        if accounts:
            self._findings.warn(
                f"{self.file} does not cover {' and '.join(accounts)}. Their flood depth is "
                "unknown, and the plan treats it as dry. Use a larger map or a smaller [boundary]."
            )
        else:
            self._findings.note("every person and site is on the map")
